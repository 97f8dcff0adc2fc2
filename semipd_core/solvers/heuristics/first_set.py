"""A first set and lower bound in linear time, from nothing or from the caller's ``start``."""

from collections.abc import Iterable, Sequence
from typing import cast

from semipd_core.errors import InputError
from semipd_core.graph.adjacency import Adjacency, numbering
from semipd_core.graph.simple import Neighbours, are_close, as_pairs
from semipd_core.runtime.budget import Budget
from semipd_core.solvers.pairing.problem import PairingProblem, complete_greedily
from semipd_core.solvers.parts import OverlappingPairs, PairDistance, Part, is_large
from semipd_core.types import Pair, Vertex


def first_pairs(adjacency: Adjacency, distance: PairDistance, budget: Budget) -> OverlappingPairs:
    """Pairs that cover the graph.

    Each vertex still undominated, lowest degree first, brings in the closed neighbour that
    dominates the most, which pairs with an earlier such vertex nearby if one is waiting.
    """
    if is_large(adjacency):
        from semipd_core.graph.csr import CSR
        from semipd_core.solvers.heuristics.first_set_arrays import first_pairs_of_large

        return first_pairs_of_large(CSR.of(adjacency), distance, budget)
    degree = [len(around) for around in adjacency]
    # A vertex's merit is the undominated vertices that it would dominate, and then its degree.
    scale = len(degree)
    merit = [(count + 1) * scale + count for count in degree]
    dominated = bytearray(len(degree))
    pairs = []
    waiting_near = [-1] * len(degree)  # for each vertex, the last one to have waited there
    waiting: dict[int, None] = {}  # the chosen vertices without a partner
    for vertex in _by_degree(adjacency):
        if dominated[vertex]:
            continue
        budget.check()
        chosen = max((*adjacency[vertex], vertex), key=merit.__getitem__)
        closed = (chosen, *adjacency[chosen])
        for fresh in closed:
            if not dominated[fresh]:
                dominated[fresh] = 1
                merit[fresh] -= scale
                for near in adjacency[fresh]:
                    merit[near] -= scale
        partner = -1
        for near in closed:
            if waiting_near[near] in waiting:
                partner = waiting_near[near]
        if partner >= 0:
            del waiting[partner]
            pairs.append((partner, chosen))
        else:
            waiting[chosen] = None
            for near in _meeting_places(closed, distance):
                waiting_near[near] = chosen
    pairs.extend((single, single) for single in waiting)
    return pairs


def _meeting_places(closed: Sequence[int], distance: PairDistance) -> Sequence[int]:
    """Where the vertex ``closed[0]`` waits, for a partner that has one of these places near it."""
    if distance is PairDistance.SEMIPAIRED:
        return closed
    return closed[:1] if distance is PairDistance.PAIRED else ()


def first_bound(adjacency: Adjacency, distance: PairDistance, budget: Budget) -> int:
    """A lower bound on the number of pairs, from counting and from a packing.

    A pair dominates at most 2Δ + 1 vertices, and each of its vertices at most one of a family
    whose closed neighbourhoods are disjoint.
    """
    if is_large(adjacency):
        from semipd_core.graph.csr import CSR
        from semipd_core.solvers.heuristics.first_set_arrays import packing_of_large

        graph = CSR.of(adjacency)
        packed, largest = packing_of_large(graph, budget), int(graph.lengths.max())
    else:
        packed, largest = _packing(adjacency), max(map(len, adjacency))
    if not distance.forms_pairs:
        return max(-(-len(adjacency) // (largest + 1)), packed)
    most_dominated = 2 * largest if distance is PairDistance.PAIRED else 2 * largest + 1
    return max(-(-len(adjacency) // most_dominated), -(-packed // 2))


def _packing(adjacency: Adjacency) -> int:
    """The size of a family of disjoint closed neighbourhoods, favouring small ones."""
    used: set[int] = set()
    packed = 0
    for vertex in _by_degree(adjacency):
        if vertex not in used and used.isdisjoint(adjacency[vertex]):
            packed += 1
            used.add(vertex)
            used.update(adjacency[vertex])
    return packed


def _by_degree(adjacency: Adjacency) -> list[int]:
    return sorted(range(len(adjacency)), key=lambda vertex: len(adjacency[vertex]))


def usable_pairs(neighbours: Neighbours, start: Iterable[Pair]) -> list[Pair]:
    """The pairs of ``start`` that are disjoint, in the graph and within distance 2."""
    used: set[Vertex] = set()
    usable = []
    try:
        for u, v in as_pairs(neighbours, start):
            ends = {u, v}
            fits = len(ends) == 2 and used.isdisjoint(ends) and u in neighbours and v in neighbours
            if fits and are_close(neighbours, u, v):
                used |= ends
                usable.append((u, v))
    except (InputError, TypeError):
        raise InputError("start must be a collection of pairs of vertices") from None
    return usable


def adopt_start(parts: Sequence[Part], start: Sequence[Pair], budget: Budget) -> None:
    """Complete ``start`` to a solution of each part, and take it where that is no worse."""
    partner = dict(start)
    for part in parts:
        number = numbering(part.labels)
        kept = [(number[u], number[partner[u]]) for u in part.labels if u in partner]
        if kept:
            problem = PairingProblem.whole(cast(Neighbours, part.adjacency), range(len(number)))
            pairs = complete_greedily(problem, kept, budget)
            if pairs is not None and len(pairs) <= part.best.size:
                part.best.replace("start", pairs)
                part.from_start = True
