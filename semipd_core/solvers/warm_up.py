"""Compile the solver's kernels ahead of their first use: python -m semipd_core.solvers.warm_up"""

import logging
import sys

from semipd_core.runtime import jit
from semipd_core.types import CancelFlag

__all__ = ["warm_up"]

KERNEL_MODULES = (
    "semipd_core.solvers.cover.reduction",
    "semipd_core.solvers.cover.local_search",
    "semipd_core.solvers.cover.dynamic_programme",
    "semipd_core.solvers.cover.branching",
    "semipd_core.solvers.cover.relaxation",
    "semipd_core.solvers.cover.reordering",
    "semipd_core.solvers.masks.compiled",
    "semipd_core.sweeps.batch",
)


def warm_up(cancel: CancelFlag | None = None) -> None:
    """Load every kernel, compiling those that are not cached, so that no search has to."""
    jit.load_all(KERNEL_MODULES, cancel)


if __name__ == "__main__":
    logging.basicConfig(format="%(message)s")
    logging.getLogger(jit.__name__).setLevel(logging.INFO)
    warm_up()
    print("The solver is compiled and ready.", file=sys.stderr)
