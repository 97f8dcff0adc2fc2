"""Whether constraints can be met at all.

An undominated vertex with two available vertices around it can always take those two as a new
pair. So only the vertices that must be in the set matter: the required ones, and those that are
some vertex's last available dominator. There is a solution exactly when all these find partners.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from semipd_core.errors import CancelledError, NoSolutionError, name_some
from semipd_core.graph.adjacency import components
from semipd_core.runtime.budget import Budget
from semipd_core.solvers.pairing.mask_search import MaskSearch, TooMuchWorkError
from semipd_core.solvers.pairing.problem import (
    PairingProblem,
    closed_neighbourhood,
    complete_greedily,
)
from semipd_core.solvers.pairing.sat import PairingModel
from semipd_core.types import Namer, Pair, Vertex


class ImpossibleConstraintsError(NoSolutionError):
    """No semi-PD-set meets the constraints, for a reason that concerns ``vertices``."""

    def __init__(self, reason: str, vertices: Sequence[Vertex]) -> None:
        super().__init__(reason, vertices)
        self._reason = reason
        self.vertices = tuple(vertices)

    def describe(self, name: Namer = str) -> str:
        """The message, with ``name`` giving the text of a vertex."""
        reason = self._reason.format(name_some(self.vertices, name))
        return f"no semi-PD-set meets the constraints: {reason}"

    def __str__(self) -> str:
        return self.describe()


def with_forced(problem: PairingProblem) -> PairingProblem:
    """The same problem, in which every vertex's last available dominator is required."""
    required = dict.fromkeys(problem.required)
    undominable = []
    for vertex in problem.to_dominate:
        if not (dominators := problem.around(vertex)):
            undominable.append(vertex)
        elif len(dominators) == 1:
            required[dominators[0]] = None
    if undominable:
        raise ImpossibleConstraintsError(
            "every vertex that could dominate {} is forbidden", undominable
        )
    return replace(problem, required=list(required))


def partner_required(
    problem: PairingProblem, quick: Budget, budget: Budget, threads: int
) -> list[Pair]:
    """Disjoint close pairs that include all required vertices, or the proof that there are none.

    The greedy attempt runs on the ``quick`` budget, and a search, where needed, on the other.
    """
    pairs = []
    for cluster in _clusters(problem):
        found = complete_greedily(cluster, (), quick) or _search(cluster, budget, threads)
        if found is None:
            lone = len(cluster.required) == 1
            lack = "no partner is left" if lone else "too few partners are left"
            reason = f"{{}} must be in the set, and {lack} within distance 2"
            raise ImpossibleConstraintsError(reason, cluster.required)
        pairs += found
    return pairs


def _clusters(problem: PairingProblem) -> Iterator[PairingProblem]:
    """The groups of required vertices that compete for partners, each with those partners."""
    neighbours = problem.neighbours
    links: defaultdict[Vertex, list[Vertex]] = defaultdict(list)
    for middle in closed_neighbourhood(neighbours, problem.required):
        around = problem.around(middle)
        for vertex in around:
            links[vertex].append(around[0])
            links[around[0]].append(vertex)
    required = set(problem.required)
    for near in components(links, problem.required):
        yield PairingProblem(
            neighbours, dict.fromkeys(near), (), [v for v in near if v in required]
        )


def _search(cluster: PairingProblem, budget: Budget, threads: int) -> list[Pair] | None:
    with suppress(TooMuchWorkError):
        return MaskSearch(cluster, budget).first(len(cluster.required))
    sat = PairingModel(cluster, budget)
    for update in sat.search(sat.model, budget, threads):
        if update.solution is not None or update.exhausted:
            return update.solution
    raise CancelledError("stopped before any set that meets the constraints was found")
