"""The engine behind the exact method, which solves the problem as a minimum set cover.

The *elements* are the vertices to dominate, and each pair u, v gives the *set* N[u] ∪ N[v]. Begin
at ``portfolio``: it lists and reduces the sets (``reduction``), and schedules the searches on each
independent piece (``instance``). ``tasks`` drives those that find covers (``local_search``) and the
*provers*, which raise the bound (``relaxation``, ``branching``, ``dynamic_programme``,
``sat_models``). Small graphs need only ``small``. Modules with compiled kernels load Numba, so they
are imported late.
"""
