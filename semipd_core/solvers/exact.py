"""What the exact method does in pure Python, before it turns to the compiled engine."""

from collections.abc import Callable
from contextlib import suppress

from semipd_core.errors import CancelledError
from semipd_core.runtime import jit
from semipd_core.runtime.budget import Budget
from semipd_core.solvers.cover.small import SmallCoverSearch
from semipd_core.solvers.heuristics.rebuilding import improve_in_python
from semipd_core.solvers.parts import PairDistance, Part, is_large

# The most vertices that the search in pure Python tries, and its seconds for a component, by
# whether the compiled engine is loaded already.
_PYTHON_LIMITS = {False: (1000, 0.25), True: (250, 0.004)}
_SEARCH_SHARE = 0.2  # the most of the time left for that search on one component

# With less time left than loading the engine may take, pure Python improves the sets instead.
_LOADING_SECONDS = 1.5
_STOPGAP_SHARE = 0.85  # The rest starts the loading, for the sake of later solves.
_STOPGAP_SECONDS = 0.35  # at most


def solve_small_parts(
    parts: list[Part], distance: PairDistance, budget: Budget, between_parts: Callable[[], None]
) -> None:
    """Prove what pure Python can in less time than the compiled engine would take."""
    loaded = jit.is_loaded("semipd_core.solvers.cover.local_search")
    most_vertices, seconds = _PYTHON_LIMITS[loaded]
    seconds = min(seconds, _SEARCH_SHARE * budget.seconds_left)
    for part in parts:
        if part.best.is_optimal or len(part.labels) > most_vertices:
            continue
        budget.check()
        search = SmallCoverSearch(list(part.adjacency), distance, budget, seconds)
        try:
            part.best.improve("small cover search", search.run(part.best.size), search.bound)
        except CancelledError:
            part.best.improve("small cover search", bound=search.bound)
            seconds = 0.0  # The engine is needed anyway.
        between_parts()
    if not loaded and budget.seconds_left < _LOADING_SECONDS:
        unproved = [part for part in parts if not part.best.is_optimal]
        _stopgap([part for part in unproved if not is_large(part.labels)], distance, budget)


def _stopgap(parts: list[Part], distance: PairDistance, budget: Budget) -> None:
    seconds = min(_STOPGAP_SHARE * budget.seconds_left, _STOPGAP_SECONDS)
    for part in parts:
        turn = Budget(seconds / len(parts), budget)
        with suppress(CancelledError):
            turn.check()
            for _ in improve_in_python(part.adjacency, part.best, distance, turn):
                turn.check()
