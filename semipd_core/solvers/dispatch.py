"""The course of a solve, in three stages.

1. Every component gets a first set and bound in linear time; a tree gets its minimum.
2. Pure Python does what it can: greedy, interval and GP4 graphs, and small components.
3. The compiled engine works on all that is left, until it is proved or the budget ends.

Meanwhile a ``Reporter`` repairs and checks the best pairs, and hands them to the caller. A
component with constraints has methods of its own for each stage, in ``pairing.constrained``.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from time import monotonic
from typing import TYPE_CHECKING

from semipd_core.errors import CancelledError, MethodError, UnsoundResultError
from semipd_core.graph.simple import Neighbours
from semipd_core.recognition.classes import gp4_pairs
from semipd_core.results.solution import Solution
from semipd_core.runtime.budget import POLL_SECONDS, Background, Budget
from semipd_core.solvers import exact
from semipd_core.solvers.heuristics.first_set import adopt_start, first_bound, first_pairs
from semipd_core.solvers.heuristics.greedy import greedy_choices, greedy_ratio
from semipd_core.solvers.heuristics.repair import repair
from semipd_core.solvers.incumbent import Improvement, Incumbent, IncumbentSum
from semipd_core.solvers.linear.interval import interval_graph_pairs
from semipd_core.solvers.linear.tree import tree_pairs
from semipd_core.solvers.parts import PairDistance, Part, is_large, merge, split
from semipd_core.types import Pair, Vertex

if TYPE_CHECKING:
    from semipd_core.solvers.pairing.constrained import ConstrainedComponent

_LARGE_FROM_EDGE_ENDS = 40_000  # From here on, the first set takes long enough to be stopped.
_DUALS_FROM_VERTICES = 50  # Below this, a greedy solve does not load SciPy for a better bound.
_DUAL_ROUNDS = 60  # the first three stages, which give nearly all of that bound
_ROUNDING = 1e-6  # keeps a bound computed in floating point on the safe side
_MOST_SHARERS = 3  # CP-SAT gives a component a third of the time left or more, as most end soon.
_METHOD_ORDER = ("tree", "interval", "gp4", "greedy", "exact")
_ADVICE = "the methods auto, exact and greedy take any graph"
_REPORT_SECONDS = 0.1  # the least time between two calls of ``progress``
_QUICK_CHECK_SECONDS = 0.03  # Slower checks run in the background.
_GRACE_SECONDS = 0.2  # how long a stop waits for such a check
_CHECKS_RESERVED = 1.5  # The search ends this many slow checks early, so that its best set counts.
_CHECKS_APART = 3  # The pause after a check, in checks, so that checking takes little of the time.

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SolveRequest:
    """What to search for. ``check`` raises on a wrong result; ``target`` is the k of ``decide``."""

    distance: PairDistance
    method: str
    check: Callable[[list[Pair]], None]
    threads: int
    ignored: tuple[Vertex, ...] = ()
    start: Sequence[Pair] = ()
    target: int | None = None  # in pairs
    progress: Callable[[Solution], None] | None = None
    fixed: Sequence[Pair] = ()  # the pairs that the caller requires
    constrained: Sequence[ConstrainedComponent] = ()  # each with a first set


def search(neighbours: Neighbours, request: SolveRequest, budget: Budget) -> Solution:
    """The best checked solution found within ``budget``."""
    large = is_large(neighbours) or sum(map(len, neighbours.values())) >= _LARGE_FROM_EDGE_ENDS
    # No time limit applies until there is a set to return, and a small graph always gets one.
    until_first = Budget(None, budget.cancel if large else None)
    parts = split(_without_constrained(neighbours, request), until_first)
    for part in parts:
        until_first.check()
        _give_first_set(part, request, until_first)
    if request.start:
        adopt_start(parts, request.start, until_first)
    state = SolveState(parts, request, budget)
    reporter = Reporter(state, request, budget)
    try:
        if request.constrained or any(_needs_work(part, request) for part in parts):
            reporter.begin(large=large)
            if large:
                reporter.supervise(lambda: _solve_in_python(state, request, budget, lambda: None))
            else:
                _solve_in_python(state, request, budget, reporter.poll)
        if request.method in ("auto", "exact") and not state.budget.is_set():
            reporter.supervise(lambda: _run_engine(state, request))
    except CancelledError:
        if not state.budget.is_set():
            raise
    finally:
        budget.halt()
    solution = reporter.finish()
    state.total.listener = None  # ends a cycle, so that the parts are freed without the collector
    # The guarantee holds for any set that is no larger than that of a whole greedy run.
    is_whole_run = request.method == "greedy" and all(part.is_final for part in parts)
    if is_whole_run and len(solution.pairs) <= state.total.size:
        return replace(solution, ratio=greedy_ratio(max(map(len, neighbours.values()), default=0)))
    return solution


def _without_constrained(neighbours: Neighbours, request: SolveRequest) -> Neighbours:
    if not request.constrained:
        return neighbours
    taken = {vertex for component in request.constrained for vertex in component.vertices}
    return {vertex: around for vertex, around in neighbours.items() if vertex not in taken}


def _needs_work(part: Part, request: SolveRequest) -> bool:
    """Even a proved part is offered to the other methods, so that it reports the right one."""
    return not part.is_final and (request.method != "exact" or not part.best.is_optimal)


def _solve_in_python(
    state: SolveState, request: SolveRequest, budget: Budget, between_parts: Callable[[], None]
) -> None:
    if request.method == "greedy":
        _run_greedy(state, budget)
        return
    if request.method == "auto":
        _solve_special_classes(state.parts, budget if request.target is None else state.budget)
    for component in request.constrained:
        component.search_exhaustively(state.budget)
        between_parts()
    exact.solve_small_parts(state.parts, request.distance, state.budget, between_parts)


def _run_engine(state: SolveState, request: SolveRequest) -> None:
    from semipd_core.runtime.scheduler import Scheduler
    from semipd_core.solvers.cover.portfolio import schedule_part

    scheduler = Scheduler(Budget(None, state.budget), request.threads)
    if unproved := [part for part in state.parts if not part.best.is_optimal]:
        schedule_part(state.merged(unproved), request.distance, scheduler)
    for component in request.constrained:
        budget = component.best.until_optimal(scheduler.budget)
        scheduler.add(component.use_engine(scheduler, budget), budget)
    scheduler.run()
    left = [component for component in request.constrained if not component.best.is_optimal]
    for done, component in enumerate(left):
        state.budget.check()
        seconds = state.budget.seconds_left / min(len(left) - done, _MOST_SHARERS)
        turn = component.best.until_optimal(Budget(seconds, state.budget))
        with suppress(CancelledError):
            component.use_cp_sat(turn, request.threads)


def _give_first_set(part: Part, request: SolveRequest, budget: Budget) -> None:
    """Give the part its first pairs and bound; a minimum, if a linear method is in order."""
    method = request.method
    if method in ("auto", "tree") and part.is_forest:
        part.set_optimal(tree_pairs(part.adjacency, budget), "tree")
    elif method == "tree":
        raise MethodError(f"the tree method needs a forest, but this graph has a cycle; {_ADVICE}")
    elif method == "interval":
        if (found := interval_graph_pairs(part.adjacency, budget)) is None:
            raise MethodError(
                "the interval method needs an interval graph, but this one has a chordless cycle "
                f"or an asteroidal triple; {_ADVICE}"
            )
        part.set_optimal(found, "interval")
    else:
        pairs = first_pairs(part.adjacency, request.distance, budget)
        part.best.improve("first set", pairs, first_bound(part.adjacency, request.distance, budget))
        part.method = "greedy" if method == "greedy" else "exact"


def _solve_special_classes(parts: list[Part], budget: Budget) -> None:
    for part in parts:
        if not part.is_final:
            budget.check()
            if (pairs := interval_graph_pairs(part.adjacency, budget)) is not None:
                part.set_optimal(pairs, "interval")
            elif (pairs := gp4_pairs(part.adjacency)) is not None:
                part.set_optimal(pairs, "gp4")


def _run_greedy(state: SolveState, budget: Budget) -> None:
    for part in state.parts:
        choices = [(u, v, len(fresh)) for u, v, fresh in greedy_choices(part.adjacency, budget)]
        # No pair dominates more than the first choice, and the guarantee read backwards is a bound.
        largest = choices[0][2]
        by_counting = -(-len(part.labels) // largest)
        by_ratio = math.ceil(len(choices) / (1 + math.log(largest)) - _ROUNDING)
        part.set_final([(u, v) for u, v, _ in choices], max(by_counting, by_ratio))
    for part in state.parts:
        if len(part.labels) >= _DUALS_FROM_VERTICES and not part.best.is_optimal:
            from semipd_core.graph.csr import CSR
            from semipd_core.solvers.cover.pair_duals import pair_bounds

            for bound in islice(pair_bounds(CSR.of(part.adjacency), state.budget), _DUAL_ROUNDS):
                part.best.improve("pair duals", bound=bound)


class SolveState:
    """The parts of the graph being solved, and the sum of their incumbents.

    Its own ``budget`` also ends once the total is proved minimum or, given a ``target`` number of
    pairs, is known to be on one side of it. ``version`` rises whenever a part's pairs change.
    """

    def __init__(self, parts: list[Part], request: SolveRequest, budget: Budget) -> None:
        self.parts = parts
        self.budget = Budget(None, budget)
        self.version = 0
        self.total = IncumbentSum(self._note)
        self._target = request.target
        self._began = monotonic()
        self.total.add(Incumbent(request.fixed, len(request.fixed)))
        for best in [part.best for part in parts] + [each.best for each in request.constrained]:
            self.total.add(best)
        self._log_and_halt("set and bound", "first set")

    def merged(self, unproved: list[Part]) -> Part:
        """Replace the parts that are not proved by one that stands for them all, and return it."""
        union = unproved[0] if len(unproved) == 1 else merge(unproved)
        self.total.follow(union.best)
        self.parts = [*(part for part in self.parts if part.best.is_optimal), union]
        return union

    def _note(self, change: Improvement) -> None:
        if change.has_new_pairs:
            self.version += 1
            self._log_and_halt("set", change.source)
        if change.bound_change:
            self._log_and_halt("bound", change.source)

    def _log_and_halt(self, found: str, source: str) -> None:
        """Log the totals, and end the budget if they answer the question."""
        figures = monotonic() - self._began, self.total.bound, self.total.size
        _log.debug("%.3f s: %d to %d pairs; %s by %s", *figures, found, source)
        if self.total.is_decided(self._target):
            self.budget.halt()


class Reporter:
    """Turns the state into checked solutions, on the caller's thread and on time.

    Checking a set of a very large graph takes longer than a stop may. It is then done in the
    background as the search goes, and a stop returns the last set that passed.
    """

    def __init__(self, state: SolveState, request: SolveRequest, budget: Budget) -> None:
        self._state = state
        self._request = request
        self._budget = budget
        self._checked: tuple[Pair, ...] = ()
        self._checked_version = -1
        self._check_seconds = 0.0
        self._checking: Background | None = None
        self._next_check = self._next_report = 0.0
        self._reported = (-1, -1)
        self._deadline = budget.deadline

    @property
    def _is_current(self) -> bool:
        return self._checked_version == self._state.version

    def begin(self, *, large: bool) -> None:
        """Release the first set, unless the graph is small and nobody is listening."""
        if large or self._request.progress is not None:
            self._check_pairs()
            self._report()
        if self._check_seconds > _QUICK_CHECK_SECONDS:
            spare = max(self._deadline - monotonic(), 0.0)
            self._budget.deadline -= min(_CHECKS_RESERVED * self._check_seconds, spare / 2)

    def supervise(self, work: Callable[[], None]) -> None:
        """Run ``work`` in the background, reporting until it or the budget ends."""
        running = Background(work)
        while not running.finished(POLL_SECONDS) and not self._budget.is_set():
            self.poll()

    def poll(self) -> None:
        """Check and report what has improved, if it is time to."""
        slow = self._check_seconds > _QUICK_CHECK_SECONDS
        now = monotonic()
        if not self._is_current and now >= self._next_check:
            if not slow:
                if self._request.progress is not None:
                    self._check_pairs()
            elif self._checking is None or self._checking.finished():
                self._checking = Background(self._check_pairs)
        if now >= self._next_report and self._checked_version >= 0:
            self._report()

    def finish(self) -> Solution:
        """The best checked solution, once the search has ended."""
        if self._check_seconds > _QUICK_CHECK_SECONDS:
            self._finish_slow_checks()
        elif not self._is_current:
            self._check_pairs()
        return self._report()

    def _finish_slow_checks(self) -> None:
        caller = Budget(None, self._budget.cancel)
        caller.deadline = self._deadline
        grace = Budget()
        while not grace.is_set():
            if self._checking is None or self._checking.finished(POLL_SECONDS):
                if self._is_current:
                    return
                self._checking = Background(self._check_pairs)
            if caller.is_set():
                grace.deadline = min(grace.deadline, monotonic() + _GRACE_SECONDS)

    def _check_pairs(self) -> None:
        began = monotonic()
        version, pairs = self._state.version, list(self._request.fixed)
        for component in self._request.constrained:
            pairs += component.best.pairs
        for part in self._state.parts:
            numbered, labels = part.best.pairs, part.labels
            if self._request.distance.forms_pairs and part.method != "tree":
                numbered = repair(part.adjacency, numbered)
            pairs += [(labels[u], labels[v]) for u, v in numbered]
        self._request.check(pairs)
        self._checked, self._checked_version = tuple(pairs), version
        seconds = monotonic() - began
        self._check_seconds = self._check_seconds or seconds
        self._next_check = monotonic() + max(_REPORT_SECONDS, _CHECKS_APART * self._check_seconds)

    def _report(self) -> Solution:
        request = self._request
        used = {part.method for part in self._state.parts if not request.constrained}
        asked = "exact" if request.method == "auto" else request.method
        method = "+".join(name for name in _METHOD_ORDER if name in used) or asked
        solution = Solution(self._checked, 2 * self._state.total.bound, method, request.ignored)
        if solution.lower_bound > solution.size:
            raise UnsoundResultError("a solver's lower bound exceeds the size of a valid set")
        figures = (solution.size, solution.lower_bound)
        if request.progress is not None and figures != self._reported:
            self._reported = figures
            request.progress(solution)
        self._next_report = monotonic() + _REPORT_SECONDS
        return solution
