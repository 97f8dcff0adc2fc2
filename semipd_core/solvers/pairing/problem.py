"""Semipaired domination with pairs that must be disjoint, and the constraints that need it.

The set-cover form lets pairs overlap and repairs them afterwards, which keeps one optimum and no
more. Where vertices are required or forbidden, or all minimum sets are wanted, the pairs must be
disjoint from the start. This module states that problem and solves it greedily.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from semipd_core.graph.simple import Neighbours, known_pairs, known_vertices
from semipd_core.runtime.budget import Budget
from semipd_core.types import Pair, Vertex

_PARTNERS_TRIED = 12  # in each neighbourhood, which keeps hubs cheap
_MANY_DOMINATORS = 3  # Vertices with fewer go first, as they could be left without any.


@dataclass(frozen=True)
class Constraints:
    """What a caller asks of a set. The ends of the ``pairs`` are among the ``required``."""

    required: dict[Vertex, None]
    pairs: list[Pair]
    forbidden: dict[Vertex, None]

    @classmethod
    def of(
        cls,
        neighbours: Neighbours,
        required: Iterable[Vertex],
        pairs: Iterable[Pair],
        forbidden: Iterable[Vertex],
    ) -> Constraints:
        """The caller's arguments without repeats, checked against the graph."""
        fixed = list({frozenset(pair): pair for pair in known_pairs(neighbours, pairs)}.values())
        wanted = dict.fromkeys(chain(known_vertices(neighbours, required), *fixed))
        return cls(wanted, fixed, dict.fromkeys(known_vertices(neighbours, forbidden)))

    def __bool__(self) -> bool:
        return bool(self.required or self.forbidden)

    @cached_property
    def partner(self) -> dict[Vertex, Vertex]:
        """The second vertex of each pair, by its first."""
        return dict(self.pairs)


NO_CONSTRAINTS = Constraints({}, [], {})


@dataclass(frozen=True)
class PairingProblem:
    """Find fewest disjoint pairs of ``available`` vertices, each pair within distance 2.

    They must dominate the vertices ``to_dominate`` and include the ``required`` ones. Distances
    are those of the whole graph. ``available`` is a dict for the sake of a repeatable order.
    """

    neighbours: Neighbours
    available: dict[Vertex, None]
    to_dominate: Sequence[Vertex]
    required: Sequence[Vertex] = ()

    @classmethod
    def whole(cls, neighbours: Neighbours, component: Sequence[Vertex]) -> PairingProblem:
        """The problem on one component without constraints."""
        return cls(neighbours, dict.fromkeys(component), component)

    def around(self, vertex: Vertex) -> list[Vertex]:
        """The available vertices in a closed neighbourhood; any two of them may be paired."""
        return [v for v in (vertex, *self.neighbours[vertex]) if v in self.available]

    def middles(self) -> Collection[Vertex]:
        """The vertices at which a pair could meet: the available ones and their neighbours."""
        return closed_neighbourhood(self.neighbours, self.available)

    def given(self, pairs: Iterable[Pair]) -> PairingProblem:
        """What remains to be done once these pairs are in the set."""
        taken = dict.fromkeys(chain.from_iterable(pairs))
        dominated = closed_neighbourhood(self.neighbours, taken)
        return PairingProblem(
            self.neighbours,
            {v: None for v in self.available if v not in taken},
            [v for v in self.to_dominate if v not in dominated],
            [v for v in self.required if v not in taken],
        )


def closed_neighbourhood(
    neighbours: Neighbours, vertices: Collection[Vertex]
) -> dict[Vertex, None]:
    """The vertices and all their neighbours, as an ordered set."""
    around = chain.from_iterable(neighbours[vertex] for vertex in vertices)
    return dict.fromkeys(chain(vertices, around))


def complete_greedily(
    problem: PairingProblem, start: Iterable[Pair], budget: Budget
) -> list[Pair] | None:
    """Keep the usable pairs of ``start``, add what is missing and drop what is then spare.

    ``None`` means that a greedy choice left a vertex without a partner, not that there is no
    solution.
    """
    kept = [(u, v) for u, v in start if u in problem.available and v in problem.available]
    added = _GreedyPairing(problem.given(kept), budget).run()
    return None if added is None else _without_spares(problem, kept + added, budget)


class _GreedyPairing:
    """Partners the required vertices, then adds a pair for each vertex still undominated."""

    def __init__(self, problem: PairingProblem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        self.undominated = set(problem.to_dominate)
        self.single = set(problem.required)  # those without a partner yet
        self.used: set[Vertex] = set()
        self.pairs: list[Pair] = []
        self.waiting: dict[Vertex, list[Vertex]] = {}  # around each middle, the likeliest last
        self.gain: Counter[Vertex] = Counter()  # how many more each vertex would dominate
        for vertex in problem.to_dominate:
            budget.check()
            self.gain.update(problem.around(vertex))

    def run(self) -> list[Pair] | None:
        problem = self.problem
        for vertex in sorted(problem.required, key=lambda v: len(problem.neighbours[v])):
            if vertex in self.single and not self._take(vertex):
                return None
        # A stable sort leaves ties in search order, so that the pairs tile the graph.
        for vertex in sorted(
            problem.to_dominate, key=lambda v: min(len(problem.around(v)), _MANY_DOMINATORS)
        ):
            if vertex in self.undominated:
                dominators = sorted(problem.around(vertex), key=lambda v: -self.gain[v])
                if not any(map(self._take, dominators)):
                    return None
        return self.pairs

    def _merit(self, vertex: Vertex) -> tuple[bool, int]:
        return vertex in self.single, self.gain[vertex]

    def _free_around(self, middle: Vertex) -> list[Vertex]:
        if middle not in self.waiting:
            self.waiting[middle] = sorted(self.problem.around(middle), key=self._merit)
        stack = self.waiting[middle]
        free: list[Vertex] = []
        while stack and len(free) < _PARTNERS_TRIED:
            if (vertex := stack.pop()) not in self.used:
                free.append(vertex)
        stack += reversed(free)
        return free

    def _take(self, vertex: Vertex) -> bool:
        """Add the vertex with the best partner that is left, if there is one."""
        self.budget.check()
        middles = (vertex, *self.problem.neighbours[vertex])
        partners = dict.fromkeys(v for middle in middles for v in self._free_around(middle))
        partners.pop(vertex, None)
        if not partners:
            return False
        self._add(vertex)
        partner = max(partners, key=self._merit)
        self._add(partner)
        self.pairs.append((vertex, partner))
        return True

    def _add(self, vertex: Vertex) -> None:
        self.used.add(vertex)
        self.single.discard(vertex)
        for reached in (vertex, *self.problem.neighbours[vertex]):
            if reached in self.undominated:
                self.undominated.remove(reached)
                self.gain.subtract(self.problem.around(reached))


def _without_spares(problem: PairingProblem, pairs: list[Pair], budget: Budget) -> list[Pair]:
    """``pairs`` less those that hold no required vertex and dominate nothing alone, later first."""
    to_dominate, required = set(problem.to_dominate), set(problem.required)
    neighbours = problem.neighbours
    served = [
        to_dominate.intersection(chain((u, v), neighbours[u], neighbours[v])) for u, v in pairs
    ]
    servers = Counter(chain.from_iterable(served))
    needed = []
    for pair in reversed(pairs):
        budget.check()
        own = served.pop()
        if required.isdisjoint(pair) and 1 not in map(servers.__getitem__, own):
            servers.subtract(own)
        else:
            needed.append(pair)
    return needed[::-1]
