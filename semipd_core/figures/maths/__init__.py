"""Labels as mathematics, so that ``v_1`` is shown with a subscript.

Begin with ``parser``, which tells whether a label is a formula in the subset of TeX that it lists.
``typesetter`` places its symbols in the ``fonts``, and ``tikz.text`` writes it back as TeX.

matplotlib's mathtext is not used: it is slow to load, far too slow for a canvas full of labels,
and unsafe across threads. Only its fonts are.
"""
