"""Named families of graphs, each with the drawing that people know it by.

To add one, write a function in ``catalogue``, and put ``@_family`` with its parameters above it.
"""
