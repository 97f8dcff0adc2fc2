"""The full verdict on a set that somebody claims is a semi-PD-set."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from semipd_core.checking.matching import NOBODY, maximum_matching
from semipd_core.checking.verdict import DistantPair, Obstruction, Verdict, Vertices
from semipd_core.errors import InputError
from semipd_core.graph.overlaps import overlapping_pairs
from semipd_core.graph.simple import Neighbours, known_pairs, known_vertices, simple_neighbours
from semipd_core.runtime.budget import poll, polled
from semipd_core.types import CancelFlag, FloatArray, Graph, Interval, Pair, Vertex

# Measuring a distant pair may search the whole graph, so all share a budget of edge visits.
_FREE_VISITS = 2_000_000
_WHOLE_SEARCHES = 4


def check(
    G: Graph,
    vertices: Iterable[Vertex] | None = None,
    pairs: Iterable[Pair] | None = None,
    *,
    ignore_isolated: bool = False,
    cancel: CancelFlag | None = None,
) -> Verdict:
    """Say whether a set is a semi-PD-set of ``G``, and everything that is wrong with it.

    A semi-PD-set dominates the graph and splits into pairs at distance at most 2. The set is
    ``vertices`` together with the ends of ``pairs``. The given pairs are held fixed, and the
    other vertices are paired by a maximum matching. ``ignore_isolated`` excuses isolated
    vertices from being dominated.

    >>> check(nx.path_graph(5), [1, 3]).pairs
    ((1, 3),)
    >>> [fault.describe() for fault in check(nx.path_graph(5), pairs=[(0, 3)]).faults]
    ['0 and 3 are too far apart: distance 3, along 0 – 1 – 2 – 3.']

    A given pairing takes time linear in the graph, whatever the degrees. The matching takes
    near-linear time for each of its phases, of which there are seldom more than a few dozen.

    Raises:
        InputError: A vertex is not in the graph, or a pair does not have two members.
        CancelledError: ``cancel`` was set.
    """
    neighbours = simple_neighbours(G)
    given = known_pairs(neighbours, () if pairs is None else pairs)
    ends = list(chain.from_iterable(given))
    chosen = dict.fromkeys(known_vertices(neighbours, () if vertices is None else vertices))
    paired = dict.fromkeys(ends)
    loose = [vertex for vertex in chosen if vertex not in paired]
    chosen.update(paired)

    reached = chain.from_iterable(neighbours[vertex] for vertex in polled(chosen, cancel))
    dominators = Counter(chain(chosen, reached))
    isolated = tuple(vertex for vertex, around in neighbours.items() if not around)
    undominated = tuple(
        vertex
        for vertex in (neighbours if len(dominators) < len(neighbours) else ())
        if vertex not in dominators and (neighbours[vertex] or not ignore_isolated)
    )
    found, unpartnered, obstruction = _pair_up(neighbours, loose, dominators, cancel)
    verdict = Verdict(
        vertices=frozenset(chosen),
        given_pairs=given,
        found_pairs=found,
        isolated=() if ignore_isolated else isolated,
        ignored=isolated if ignore_isolated else (),
        undominated=undominated,
        distant_pairs=_distant_pairs(neighbours, given, cancel),
        paired_twice=_paired_twice(given) if len(paired) < len(ends) else {},
        unpartnered=unpartnered,
        obstruction=obstruction,
        private_neighbours={
            vertex: tuple([w for w in (vertex, *neighbours[vertex]) if dominators[w] == 1])
            for vertex in polled(chosen, cancel)
        },
    )
    if not verdict.valid:
        return verdict
    return replace(verdict, removable_pairs=_removable(neighbours, verdict, dominators, cancel))


def check_intervals(
    model: Mapping[Vertex, Interval],
    vertices: Iterable[Vertex] | None = None,
    pairs: Iterable[Pair] | None = None,
    *,
    ignore_isolated: bool = False,
    cancel: CancelFlag | None = None,
) -> Verdict:
    """:func:`check` on the graph in which closed intervals that meet are adjacent.

    >>> check_intervals({"a": (0, 2), "b": (2, 3)}, ["a", "b"]).valid
    True

    The graph is built, so the cost is linear in the number of overlaps.
    """
    names, overlaps = list(model), overlapping_pairs(_ranked_ends(model)).tolist()
    graph: Graph = nx.empty_graph(names)
    graph.add_edges_from((names[u], names[v]) for u, v in polled(overlaps, cancel))
    return check(graph, vertices, pairs, ignore_isolated=ignore_isolated, cancel=cancel)


def _ranked_ends(model: Mapping[Vertex, Any]) -> FloatArray:
    """The intervals with ranks for ends, so that fractions and huge integers compare exactly."""
    for vertex, interval in model.items():
        try:
            low, high = interval
            usable = low <= high and not isinstance(low, str | bytes)
        except (TypeError, ValueError, ArithmeticError):
            usable = False
        if not usable:
            raise InputError(f"the interval of {vertex} must be (low, high), not {interval!r}")
    try:
        ends = sorted(set(chain.from_iterable(model.values())))
    except TypeError as error:
        raise InputError(f"the ends of the intervals cannot be compared: {error}") from None
    rank = {end: place for place, end in enumerate(ends)}
    return np.array([(rank[low], rank[high]) for low, high in model.values()], float).reshape(-1, 2)


def _paired_twice(pairs: Collection[Pair]) -> dict[Vertex, Vertices]:
    partners = defaultdict(list)
    for u, v in pairs:
        partners[u].append(v)
        partners[v].append(u)
    return {vertex: tuple(others) for vertex, others in partners.items() if len(others) > 1}


def _pair_up(
    neighbours: Neighbours,
    loose: list[Vertex],
    dominators: Mapping[Vertex, int],
    cancel: CancelFlag | None,
) -> tuple[tuple[Pair, ...], Vertices, Obstruction | None]:
    """Pair as many ``loose`` vertices as possible, each two within distance 2.

    Returns the pairs, the vertices left over, and Tutte's proof that some must be.
    """
    nearby: defaultdict[Vertex, list[int]] = defaultdict(list)
    for index, vertex in enumerate(polled(loose, cancel)):
        for middle in (vertex, *neighbours[vertex]):
            if dominators[middle] > 1:
                nearby[middle].append(index)
    cliques = dict.fromkeys(
        tuple(group) for group in polled(nearby.values(), cancel) if len(group) > 1
    )
    matching = maximum_matching(len(loose), list(cliques), cancel)

    def named(indices: Iterable[int]) -> Vertices:
        return tuple([loose[index] for index in indices])

    found = tuple([(loose[i], loose[j]) for i, j in enumerate(matching.mate) if i < j])
    left_over = named(index for index, mate in enumerate(matching.mate) if mate == NOBODY)
    if not left_over:
        return found, (), None
    groups = tuple(named(group) for group in matching.odd_groups)
    return found, left_over, Obstruction(named(matching.tutte_set), groups)


def _removable(
    neighbours: Neighbours,
    verdict: Verdict,
    dominators: Mapping[Vertex, int],
    cancel: CancelFlag | None,
) -> tuple[Pair, ...]:
    """The pairs on which no vertex depends, whether on one member or on both together."""
    private = verdict.private_neighbours
    return tuple(
        (u, v)
        for u, v in polled(verdict.pairs, cancel)
        if not private[u]
        and not private[v]
        and all(dominators[w] > 2 for w in {u, *neighbours[u]} & {v, *neighbours[v]})
    )


def _distant_pairs(
    neighbours: Neighbours, pairs: Iterable[Pair], cancel: CancelFlag | None
) -> tuple[DistantPair, ...]:
    """The pairs at distance more than 2, each once, in time linear in the graph."""
    distant: dict[frozenset[Vertex], Pair] = {}
    for u, v in polled(pairs, cancel):
        around = neighbours[u]
        # isdisjoint walks the smaller side, so a hub costs no more than its partner.
        if v not in around and around.keys().isdisjoint(neighbours[v].keys()) and v not in {u}:
            distant.setdefault(frozenset((u, v)), (u, v))
    if not distant:
        return ()
    budget = _FREE_VISITS + _WHOLE_SEARCHES * sum(map(len, neighbours.values()))
    measured = []
    for pair in distant.values():
        if budget <= 0:
            measured.append(DistantPair(pair, None))
            continue
        path, visits = _shortest_path(neighbours, pair, cancel)
        budget -= visits
        measured.append(DistantPair(pair, len(path) - 1 if path else math.inf, path))
    return tuple(measured)


def _shortest_path(
    neighbours: Neighbours, ends: Pair, cancel: CancelFlag | None
) -> tuple[Vertices, int]:
    """A shortest path, empty if there is none, and the number of edge visits it took.

    The search grows from both ends, always at the one whose next level is cheaper.
    """
    parents = [{end: end} for end in ends]
    levels = [[end] for end in ends]
    costs = [len(neighbours[end]) for end in ends]
    visits = 0
    while levels[0] and levels[1]:
        poll(cancel)
        side = 0 if costs[0] <= costs[1] else 1
        own, other = parents[side], parents[1 - side]
        visits += costs[side]
        reached = []
        for vertex in levels[side]:
            for onward in neighbours[vertex]:
                if onward in own:
                    continue
                own[onward] = vertex
                if onward in other:
                    back, forth = (_path_to_root(tree, onward) for tree in parents)
                    return (*reversed(back), *forth[1:]), visits
                reached.append(onward)
        levels[side] = reached
        costs[side] = sum(len(neighbours[vertex]) for vertex in reached)
    return (), visits


def _path_to_root(parents: dict[Vertex, Vertex], start: Vertex) -> list[Vertex]:
    way = [start]
    while (parent := parents[way[-1]]) is not way[-1]:
        way.append(parent)
    return way
