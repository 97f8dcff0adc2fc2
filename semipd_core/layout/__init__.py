"""Positions for vertices, in canvas units: y grows downwards and a vertex has radius 13.

Begin with ``arranging``, which gives each component to a layout in ``springs`` or ``rows``, and
tidies and packs the results. ``choosing`` adds the ``planar`` and ``symmetric`` drawings, and ranks
them all by their ``quality``. ``spacing`` keeps vertices off each other and off edges, and
``plane`` has what all of these share. ``readable`` fits a file's own positions to the canvas.
``room`` and ``transforms`` serve the editor's commands.
"""
