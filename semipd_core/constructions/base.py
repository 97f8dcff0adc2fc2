"""What the constructions share: naming, checking both maps, and evaluating the identity."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain
from typing import ClassVar, Literal, NamedTuple

import networkx as nx

from semipd_core.checking.certify import certify
from semipd_core.checking.checker import check
from semipd_core.errors import InputError, UnsoundResultError, name_some
from semipd_core.graph.adjacency import numbered, numbering
from semipd_core.graph.points import Points
from semipd_core.graph.simple import known_vertices, simple_neighbours
from semipd_core.layout.plane import as_positions
from semipd_core.results.solution import Solution
from semipd_core.runtime.budget import Budget
from semipd_core.solvers.related import VertexSolution
from semipd_core.solvers.solve import solve
from semipd_core.types import CancelFlag, Graph, Namer, Pair, Point, Vertex

MAX_EDGES = 2_000_000


@dataclass(frozen=True, kw_only=True)
class IdentityReport:
    """Both sides of an identity, each computed on its own graph.

    Attributes:
        lines: The identity and the values in words, with bounds where a value is not proved.
        holds: ``None`` when the bounds allow the identity and do not settle it.
        source_set: The best cover, dominating set or paired dominating set of the source graph.
        solution: The best semi-PD-set of the constructed graph.
    """

    lines: tuple[str, ...]
    holds: bool | None
    source_set: frozenset[Vertex]
    solution: Solution


class KnownRange(NamedTuple):
    """The bounds proved for a number, which is known exactly if they are equal."""

    low: int
    high: int

    def stated(self, formula: str) -> str:
        """Say that the formula has this value."""
        if self.low == self.high:
            return f"{formula} = {self.low:,}"
        return f"{formula} is between {self.low:,} and {self.high:,}"


Comparison = tuple[str, bool | None]
"""A sentence on the two sides of an equation, and whether they are equal, if that is known."""


def compare(left: str, value: KnownRange, right: str, predicted: KnownRange) -> Comparison:
    sides = f"{value.stated(left)}, and {predicted.stated(right)}"
    if value.high < predicted.low or predicted.high < value.low:
        return f"{sides}: they differ.", False
    if value.low == value.high == predicted.low == predicted.high:
        return f"{sides}: equal, both proved.", True
    return f"{sides}: consistent, not proved in the time given.", None


class Construction(ABC):
    """A graph G′ built from a source graph G, with the maps between their solutions.

    Attributes:
        graph: G′. The vertex labelled ``v_3^2`` has the id "v3.2".
        labels: The paper's name of each vertex, in TeX's notation.
        positions: A drawing in which the parts stand apart, in canvas units.
        identity: The equation that ties the two graphs together.
        source_parameter: The kind of set of G that ``forward`` takes and ``backward`` gives.
        subscripts: The i that each vertex of G goes by: its own number if all have one, as in
            "7", "v7" or "v_{7}", and otherwise its place in G, from 1.
    """

    title: ClassVar[str]
    identity: ClassVar[str]
    source_parameter: ClassVar[Literal["paired", "vertex_cover", "domination"]]
    _source_kind: ClassVar[str]
    _source_symbol: ClassVar[str]
    _solve_source: ClassVar[Callable[..., VertexSolution | Solution]]
    _formula: ClassVar[str]

    def __init__(self, G: Graph, name: Namer) -> None:
        neighbours = simple_neighbours(G)
        if not neighbours:
            raise InputError("the graph has no vertices to build on")
        self._name = name
        self._vertices = list(neighbours)
        self._number = numbering(neighbours)
        self._neighbours = [sorted(around) for around in numbered(neighbours)]
        self._edges = [(i, j) for i, around in enumerate(self._neighbours) for j in around if i < j]
        if (count := self._edge_count(len(self._neighbours), len(self._edges))) > MAX_EDGES:
            raise InputError(
                f"this construction would have {count:,} edges; at most {MAX_EDGES:,} are built"
            )
        self.subscripts = dict(zip(neighbours, _subscripts(map(name, neighbours)), strict=True))
        self.graph: Graph = nx.Graph()
        self.labels: dict[str, str] = {}
        self.positions: dict[str, Point] = {}
        self._build()

    def forward(self, vertices: Iterable[Vertex]) -> tuple[Pair, ...]:
        """The checked semi-PD-set of G′ that a set of G gives, minimum or not.

        Raises:
            InputError: The set is not of the kind ``source_parameter``; it says why.
        """
        chosen = {self._number[vertex] for vertex in known_vertices(self._number, vertices)}
        if flaw := self._why_invalid(chosen):
            raise InputError(f"this is not a {self._source_kind}: {flaw}")
        pairs = tuple(self._map_forward(sorted(chosen)))
        certify(simple_neighbours(self.graph), pairs)
        return pairs

    def backward(self, pairs: Iterable[Pair]) -> frozenset[Vertex]:
        """The checked set of G that any semi-PD-set of G′ gives, minimum or not.

        Raises:
            InputError: The pairs are not a semi-PD-set of G′; it says why.
        """
        verdict = check(self.graph, pairs=pairs)
        if not verdict.valid:
            reason = verdict.faults[0].describe(self.labels.__getitem__)
            raise InputError(f"this is not a semi-PD-set of the constructed graph: {reason}")
        chosen = self._map_backward(verdict.vertices, verdict.pairs)
        if flaw := self._why_invalid(chosen):
            raise UnsoundResultError(f"the map back gave no {self._source_kind}: {flaw}")
        return frozenset(self._vertices[index] for index in chosen)

    def evaluate(
        self, time_limit: float | None = None, *, cancel: CancelFlag | None = None
    ) -> IdentityReport:
        """Solve both graphs within ``time_limit`` seconds in all, and test the identity.

        Good sets cross over by the maps, but no bound does, so the identity is never assumed.
        """
        budget = Budget(time_limit, cancel)
        source_graph: Graph = nx.empty_graph(len(self._neighbours))
        source_graph.add_edges_from(self._edges)
        share = None if time_limit is None else time_limit / 3
        source = type(self)._solve_source(source_graph, share, cancel=cancel)
        source_set = frozenset(self._vertices[index] for index in source.vertices)
        start = self._starting_pairs(source_set)
        seconds = max(budget.seconds_left, 0)  # Unlike a cancel flag, this allows a first set.
        solution = solve(self.graph, "auto", seconds, start=start, cancel=cancel)
        source_set = min(source_set, self.backward(solution.pairs), key=len)

        known = KnownRange(source.lower_bound, len(source_set))
        comparisons = self._compare(known, solution, budget)
        verdicts = {equal for _, equal in comparisons}
        members = name_some((v for v in self._vertices if v in source_set), self._name)
        lines = (
            self.identity,
            f"G has n = {len(self._neighbours):,} and {known.stated(self._source_symbol)}, "
            f"with the {self._source_kind} {{{members}}}.",
            *(line for line, _ in comparisons),
            *self._legend(),
        )
        holds = False if False in verdicts else None if None in verdicts else True
        return IdentityReport(lines=lines, holds=holds, source_set=source_set, solution=solution)

    def _legend(self) -> list[str]:
        """Which vertex has which subscript, unless their names tell."""
        if all(_without_tex(self._name(v)).endswith(i) for v, i in self.subscripts.items()):
            return []
        entries = (f"{i} is {self._name(vertex)}" for vertex, i in self.subscripts.items())
        return [f"In the subscripts, {name_some(entries)}."]

    def _add_part(
        self, letter: str, copy: int, points: Points, subscripts: Iterable[str] | None = None
    ) -> list[str]:
        """Add a vertex at each point, by default one for each vertex of G; their ids."""
        names = {
            f"{letter}{i}.{copy}" if copy else f"{letter}{i}": _label(letter, i, copy)
            for i in (self.subscripts.values() if subscripts is None else subscripts)
        }
        self.graph.add_nodes_from(names)
        self.labels.update(names)
        self.positions.update(as_positions(names, points))
        return list(names)

    def _why_invalid(self, chosen: set[int]) -> str:
        """Why these vertices of G are not a set of the source kind; empty if they are."""
        reached = chosen.union(chain.from_iterable(self._neighbours[index] for index in chosen))
        missed = [vertex for index, vertex in enumerate(self._vertices) if index not in reached]
        return f"it does not dominate {name_some(missed, self._name)}" if missed else ""

    def _starting_pairs(self, source_set: frozenset[Vertex]) -> tuple[Pair, ...]:
        return self.forward(source_set)

    def _compare(self, source: KnownRange, solution: Solution, budget: Budget) -> list[Comparison]:
        """Each equation of the identity, evaluated."""
        found = KnownRange(solution.lower_bound, solution.size)
        predicted = KnownRange(*map(self._predicted, source))
        return [compare("γ_pr2(G′)", found, self._formula, predicted)]

    @abstractmethod
    def _edge_count(self, n: int, m: int) -> int:
        """The number of edges of G′, known before any is built."""

    @abstractmethod
    def _build(self) -> None:
        """Add the parts and the edges."""

    @abstractmethod
    def _map_forward(self, chosen: list[int]) -> Iterable[Pair]:
        """The pairs of G′ that a valid set of G gives."""

    @abstractmethod
    def _map_backward(self, chosen: frozenset[str], pairs: tuple[Pair, ...]) -> set[int]:
        """The set of G that a semi-PD-set of G′ gives."""

    @abstractmethod
    def _predicted(self, size: int) -> int:
        """γ_pr2(G′) by the ``_formula``, if a minimum set of G has this size."""


def _without_tex(name: str) -> str:
    return re.sub("[${}]", "", name)


def _label(letter: str, subscript: str, copy: int) -> str:
    lowered = subscript if len(subscript) == 1 else f"{{{subscript}}}"
    return f"{letter}_{lowered}^{copy}" if copy else f"{letter}_{lowered}"


def _subscripts(names: Iterable[str]) -> list[str]:
    matches = [re.fullmatch(r"[A-Za-z]?_?([0-9]{1,7})", _without_tex(name)) for name in names]
    own = [match[1] for match in matches if match]
    return own if len(set(own)) == len(matches) else [str(i + 1) for i in range(len(matches))]
