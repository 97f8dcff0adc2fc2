"""The gate that every solver result passes before anyone sees it.

``certify`` takes a graph, and ``certify_intervals`` the ends of intervals, whose edges may be too
many to list. Batches of small graphs have a compiled gate, in ``certify_masks``.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import chain

import numpy as np

from semipd_core.errors import UnsoundResultError
from semipd_core.graph.simple import Neighbours
from semipd_core.types import BoolArray, FloatArray, IntArray, Pair, Vertex


def certify(
    neighbours: Neighbours,
    pairs: Sequence[Pair],
    ignored: Collection[Vertex] = (),
    adjacent: bool = False,
) -> None:
    """Raise unless ``pairs`` is a semi-PD-set of the graph less the isolated ``ignored``.

    With ``adjacent``, each pair must be an edge. The cost is linear in the graph, hubs included.
    """
    dominated = set(chain.from_iterable(pairs))
    if len(dominated) != 2 * len(pairs):
        raise UnsoundResultError("a solver used a vertex twice")
    for u, v in pairs:
        try:
            around_u, around_v = neighbours[u], neighbours[v]
        except KeyError as unknown:
            raise UnsoundResultError(f"a solver used the unknown vertex {unknown}") from None
        if v not in around_u and (adjacent or around_u.keys().isdisjoint(around_v)):
            raise UnsoundResultError(f"a solver paired {u} and {v}, which are too far apart")
        dominated.update(around_u, around_v)
    if any(map(neighbours.__getitem__, ignored)):
        raise UnsoundResultError("a solver ignored a vertex that is not isolated")
    dominated.update(ignored)
    if len(dominated) != len(neighbours):
        raise UnsoundResultError("a solver left a vertex undominated")


def certify_constraints(
    pairs: Sequence[Pair], required: Iterable[Vertex], forbidden: Iterable[Vertex]
) -> None:
    """Raise unless the pairs hold all ``required`` vertices and no ``forbidden`` one."""
    chosen = set(chain.from_iterable(pairs))
    if not chosen.issuperset(required) or not chosen.isdisjoint(forbidden):
        raise UnsoundResultError("a solver broke a constraint")


def certify_dominating(neighbours: Neighbours, vertices: Iterable[Vertex]) -> None:
    """Raise unless every vertex is one of ``vertices`` or next to one."""
    dominated = {near for vertex in set(vertices) for near in (vertex, *neighbours[vertex])}
    if len(dominated) != len(neighbours):
        raise UnsoundResultError("a solver left a vertex undominated")


def certify_total(neighbours: Neighbours, vertices: frozenset[Vertex], *, semi: bool) -> None:
    """Raise unless ``vertices`` is a total, or semitotal, dominating set but for isolated ones."""
    if not all(neighbours.get(vertex) for vertex in vertices):
        raise UnsoundResultError("a solver used an unknown or isolated vertex")
    seen_from = Counter(chain.from_iterable(neighbours[vertex] for vertex in vertices))
    for vertex, around in neighbours.items():
        if around and not seen_from[vertex]:
            if vertex not in vertices or not semi:
                raise UnsoundResultError("a solver left a vertex undominated")
            if all(seen_from[near] == 1 for near in around):
                raise UnsoundResultError(f"a solver left {vertex} far from the rest of the set")


def _is_met(left: FloatArray, right: FloatArray, by: FloatArray, until: FloatArray) -> BoolArray:
    """For each query, whether some interval starts by ``by`` and lasts until ``until``."""
    order = np.argsort(left)
    farthest = np.concatenate([[-np.inf], np.maximum.accumulate(right[order])])
    return farthest[np.searchsorted(left[order], by, side="right")] >= until


def certify_intervals(
    left: FloatArray, right: FloatArray, pairs: IntArray, ignored: IntArray
) -> None:
    """Raise unless ``pairs`` is a semi-PD-set of the closed intervals less the ``ignored``.

    ``pairs`` is a (k, 2) array of places in ``left`` and ``right``. The cost is O(n log n).
    """
    chosen = pairs.ravel()
    if len(chosen) and not 0 <= chosen.min() <= chosen.max() < len(left):
        raise UnsoundResultError("a solver used an unknown interval")
    if len(chosen) and np.bincount(chosen).max() > 1:
        raise UnsoundResultError("a solver used an interval twice")
    # Two intervals are within distance 2 when some interval, perhaps one of them, meets both.
    if not _is_met(left, right, right[pairs].min(axis=1), left[pairs].max(axis=1)).all():
        raise UnsoundResultError("a solver paired two intervals that are too far apart")
    if len(ignored):
        started = np.searchsorted(np.sort(left), right[ignored], side="right")
        if (started - np.searchsorted(np.sort(right), left[ignored]) != 1).any():
            raise UnsoundResultError("a solver ignored an interval that is not isolated")
    dominated = _is_met(left[chosen], right[chosen], right, left)
    dominated[ignored] = True
    if not dominated.all():
        raise UnsoundResultError("a solver left an interval undominated")
