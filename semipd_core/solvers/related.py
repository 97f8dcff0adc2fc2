"""The parameters that γ_pr2 is compared with, on the same engine: γ, γ_pr, τ, γ_t and γ_t2."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from semipd_core.checking.certify import certify_total
from semipd_core.errors import UnsoundResultError
from semipd_core.graph.adjacency import Adjacency, numbered, numbering
from semipd_core.graph.simple import Neighbours, simple_neighbours
from semipd_core.results.solution import Solution
from semipd_core.runtime.budget import Budget, polled, thread_count
from semipd_core.solvers.dispatch import SolveRequest, search
from semipd_core.solvers.parts import PairDistance, is_large, isolated_vertices
from semipd_core.types import CancelFlag, Graph, Vertex

# For γ_t2: how many entries the groups of vertices within distance 2 may have at the start.
_ENTRIES_LISTED = 200_000
_ENTRIES_LISTED_PER_VERTEX = 16


@dataclass(frozen=True)
class VertexSolution:
    """A checked set of vertices, and a size that no set of its kind goes below."""

    vertices: frozenset[Vertex]
    lower_bound: int

    @property
    def size(self) -> int:
        """The number of vertices in the set."""
        return len(self.vertices)

    @property
    def optimal(self) -> bool:
        """Whether the set is proved to be a minimum."""
        return self.lower_bound >= self.size


def solve_domination(
    G: Graph,
    time_limit: float | None = None,
    *,
    cancel: CancelFlag | None = None,
    threads: int | None = None,
) -> VertexSolution:
    """A smallest set that every other vertex has a neighbour in; its size is γ.

    Isolated vertices belong to it. NP-hard; when stopped, it returns the best set so far.

    >>> import networkx as nx
    >>> solve_domination(nx.petersen_graph()).size
    3
    """
    return _dominate(simple_neighbours(G), Budget(time_limit, cancel), threads)


def solve_paired(
    G: Graph,
    time_limit: float | None = None,
    *,
    ignore_isolated: bool = False,
    cancel: CancelFlag | None = None,
    threads: int | None = None,
) -> Solution:
    """A smallest dominating set that splits into adjacent pairs; its size is γ_pr.

    NP-hard; when stopped, it returns the best set so far. The bound is one on γ_pr.

    >>> import networkx as nx
    >>> solve_paired(nx.path_graph(5)).size
    4

    Raises:
        IsolatedVerticesError: If ``G`` has isolated vertices, unless ``ignore_isolated``.
    """
    budget = Budget(time_limit, cancel)
    request = SolveRequest(simple_neighbours(G), budget, threads, ignore_isolated, method="exact")
    return search(replace(request, distance=PairDistance.PAIRED))


def solve_vertex_cover(
    G: Graph,
    time_limit: float | None = None,
    *,
    cancel: CancelFlag | None = None,
    threads: int | None = None,
) -> VertexSolution:
    """A smallest set that holds an end of every edge; its size is τ. Loops are disregarded.

    NP-hard; when stopped, it returns the best set so far.

    >>> import networkx as nx
    >>> solve_vertex_cover(nx.petersen_graph()).size
    6
    """
    budget = Budget(time_limit, cancel)
    neighbours = simple_neighbours(G)
    labels = [vertex for vertex, around in neighbours.items() if around]
    number = numbering(labels)
    # With a triangle raised on every edge, covering the edges is dominating the graph.
    raised: dict[int, dict[int, Any]] = {index: {} for index in range(len(labels))}
    for u, label in polled(enumerate(labels), cancel if is_large(labels) else None):
        for v in map(number.__getitem__, neighbours[label]):
            if u < v:
                apex = len(raised)
                raised[apex] = dict.fromkeys((u, v))
                raised[u][v] = raised[v][u] = raised[u][apex] = raised[v][apex] = None
    found = _dominate(raised, budget, threads)
    cover = frozenset(labels[v if v < len(labels) else min(raised[v])] for v in found.vertices)
    if not all(vertex in cover or cover.issuperset(neighbours[vertex]) for vertex in labels):
        raise UnsoundResultError("a solver left an edge uncovered")
    return VertexSolution(cover, found.lower_bound)


def _dominate(neighbours: Neighbours, budget: Budget, threads: int | None) -> VertexSolution:
    """The smallest dominating set found within the budget."""
    request = SolveRequest(neighbours, budget, threads, ignore_isolated=True, method="exact")
    found = search(replace(request, distance=PairDistance.DOMINATION))
    # The search counts every pair as two vertices, also one of the form (v, v).
    bound = found.lower_bound // 2 + len(found.ignored)
    return VertexSolution(found.vertices.union(found.ignored), bound)


def solve_total(
    G: Graph,
    time_limit: float | None = None,
    *,
    ignore_isolated: bool = False,
    cancel: CancelFlag | None = None,
    threads: int | None = None,
) -> VertexSolution:
    """A smallest set that every vertex, in it or not, has a neighbour in; its size is γ_t.

    NP-hard; when stopped, it returns the best set so far.

    >>> import networkx as nx
    >>> solve_total(nx.path_graph(5)).size
    3

    Raises:
        IsolatedVerticesError: If ``G`` has isolated vertices, unless ``ignore_isolated``.
    """
    return _solve_total(G, Budget(time_limit, cancel), ignore_isolated, threads, semi=False)


def solve_semitotal(
    G: Graph,
    time_limit: float | None = None,
    *,
    ignore_isolated: bool = False,
    cancel: CancelFlag | None = None,
    threads: int | None = None,
) -> VertexSolution:
    """A smallest dominating set whose every vertex has another within distance 2; its size is γ_t2.

    NP-hard; when stopped, it returns the best set so far.

    >>> import networkx as nx
    >>> solve_semitotal(nx.path_graph(5)).size
    2

    Raises:
        IsolatedVerticesError: If ``G`` has isolated vertices, unless ``ignore_isolated``.
    """
    return _solve_total(G, Budget(time_limit, cancel), ignore_isolated, threads, semi=True)


def _solve_total(
    G: Graph, budget: Budget, ignore_isolated: bool, threads: int | None, *, semi: bool
) -> VertexSolution:
    neighbours, threads = simple_neighbours(G), thread_count(threads)
    isolated_vertices(neighbours, allowed=ignore_isolated)
    labels = [vertex for vertex, around in neighbours.items() if around]
    if not labels:
        return VertexSolution(frozenset(), 0)
    adjacency = numbered(neighbours, labels)
    degree = max(map(len, adjacency))
    # On average a vertex of the set dominates at most Δ vertices, or Δ + 1/2 if it is semitotal.
    most_by_two = 2 * degree + 1 if semi else 2 * degree
    by_counting = max(2, -(-2 * len(labels) // most_by_two))
    if semi:
        chosen, bound = _semitotal(adjacency, budget, threads)
    else:
        chosen, bound = _meet_all(len(labels), adjacency, budget, threads)
    vertices = frozenset(labels[index] for index in chosen)
    certify_total(neighbours, vertices, semi=semi)
    return VertexSolution(vertices, max(bound, by_counting))


def _semitotal(adjacency: Adjacency, budget: Budget, threads: int) -> tuple[set[int], int]:
    """A small semitotal dominating set, and a lower bound.

    The set must meet each closed neighbourhood and, for each vertex, the others within distance 2.
    Around a hub the latter groups are too large to list for all, so they are added once a set
    misses them. The bound for fewer groups holds for all of them.
    """

    def within_two(vertex: int) -> set[int]:
        around = adjacency[vertex]
        return {*around, *chain.from_iterable(adjacency[near] for near in around)} - {vertex}

    order = len(adjacency)
    groups: list[Collection[int]] = [(v, *around) for v, around in enumerate(adjacency)]
    entries = [sum([len(adjacency[near]) for near in around]) for around in adjacency]
    allowance = _ENTRIES_LISTED + _ENTRIES_LISTED_PER_VERTEX * order
    for vertex in sorted(range(order), key=entries.__getitem__):
        if (allowance := allowance - entries[vertex]) < 0 or budget.is_set():
            break
        groups.append(within_two(vertex))
    best, bound = set(range(order)), 0
    while True:
        chosen, floor = _meet_all(order, groups, budget, threads)
        dominators = [0] * order
        for vertex in chosen:
            for near in (vertex, *adjacency[vertex]):
                dominators[near] += 1
        lonely = [v for v in chosen if all(dominators[u] == 1 for u in (v, *adjacency[v]))]
        best = min(best, chosen.union(adjacency[vertex][0] for vertex in lonely), key=len)
        bound = max(bound, floor)
        if len(best) <= bound or not lonely or budget.is_set():
            return best, bound
        groups += map(within_two, lonely)


def _meet_all(
    order: int, groups: Sequence[Collection[int]], budget: Budget, threads: int
) -> tuple[set[int], int]:
    """Few of the vertices 0..order-1 that meet every group, and a bound on how few will do.

    That is domination in the graph where a vertex for each group is joined to its members, and a
    hub with a leaf to all of those. A group's own vertex does no more than any member.
    """
    hub = order + len(groups)
    graph: dict[int, dict[int, None]] = {vertex: {hub: None} for vertex in range(order)}
    for own, group in enumerate(groups, order):
        graph[own] = dict.fromkeys(group)
        for member in group:
            graph[member][own] = None
    graph[hub], graph[hub + 1] = dict.fromkeys([*range(order), hub + 1]), {hub: None}
    # A search ends the budget that it is given.
    found = _dominate(graph, Budget(budget.seconds_left, budget.cancel), threads)
    chosen = {v if v < order else min(graph[v]) for v in found.vertices if v < hub}
    return chosen, found.lower_bound - 1
