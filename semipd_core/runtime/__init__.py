"""Time limits, cancellation, threads and the loading of compiled code.

Begin with ``budget``, by which all long work is stopped. The ``scheduler`` shares the cores among
searches, and ``jit`` compiles the Numba kernels and caches them.
"""
