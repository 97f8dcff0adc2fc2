"""The search as machine code, for graphs of up to 64 vertices."""

import semipd_core.graph.compiled_masks  # noqa: F401
from semipd_core.runtime.jit import kernel
from semipd_core.solvers.masks import search

advance = kernel("(i8[::1], i8, i8, i8, i8[::1], i8[::1], i8, i8, i8[::1], i1[::1])")(
    search.advance
)
solve_each = kernel("(i8[:, ::1], i8[::1], i8[::1], i8, b1, i8, i8, i8[::1], i1[:, ::1], i8[::1])")(
    search.solve_each
)
