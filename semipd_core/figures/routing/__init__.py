"""Choosing the curve of every edge and arc, so that a picture never suggests another graph.

A straight edge that ran through a third vertex would look like two edges, so it is bent round.
Each curve is one of TikZ's ``bend left``, so a figure needs only its angle and looseness.
``routes`` holds the result, and each curve as it is *wanted* with nothing in its way. Begin with
``search.route``, which prices candidates against the obstacles that ``nearness`` measures. Those
two are loaded only when there is something to route.
"""
