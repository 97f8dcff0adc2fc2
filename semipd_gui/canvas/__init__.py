"""The view in which the graph is drawn and edited.

``view.GraphView`` paints it and finds what lies at a pixel. ``canvas.Canvas`` adds editing: it
hands each press to the current tool, which starts one of the ``gestures``. ``notes`` edits what
is drawn but is no part of the graph.
"""
