"""Pictures of graphs and interval models, shared by the screen and exported files.

A picture is made in four steps, so that what is shown, where it lies and how it is painted are
each decided in one place::

    picture (graph + Overlay + Style)  →  layers  →  Scene  →  back end

- An **Overlay** (``overlay``) says what to show on top of the graph, by meaning: these vertices are
  a pair, that one is undominated. It has no pixels in it; ``symbols`` gives each meaning its look.
- A **layer** (``scene``) is a batch of like shapes in pixels, such as all plain edges or all blue
  circles. ``graph_scene`` makes the layers of a ``GraphPicture`` as a ``Camera`` sees it, and
  ``line_scene`` those of an interval model. They get their curves from ``routing/``, and their
  labels from ``lettering``, ``maths/`` and ``label_placement``. ``decorations`` adds boxes,
  continuations and edge labels.
- A **Scene** is all the layers of a figure, cut to its size on paper (``compose``, ``sizing``).
- A **back end** only draws layers: ``svg``, ``tikz/``, ``raster`` for PNG and PDF, and the window's
  own painter, which takes the layers without a Scene.

Begin with ``compose.drawing_scene``, which goes from a file's drawing to a Scene.
"""
