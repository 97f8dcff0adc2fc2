"""Turning overlapping pairs that dominate into disjoint ones."""

from collections.abc import Iterable, Iterator

from semipd_core.graph.adjacency import Searchable
from semipd_core.types import Pair, Vertex


def repair(adjacency: Searchable, pairs: Iterable[Pair]) -> list[Pair]:
    """Make dominating ``pairs`` disjoint without using more of them.

    The pairs may share vertices, and ``(v, v)`` is allowed; no vertex in them may be isolated.
    Pairs that are already disjoint come back unchanged, and every new pair is an edge, so this
    serves paired domination too. The cost is linear.

    >>> repair([[1], [0, 2], [1, 3], [2, 4], [3]], [(1, 2), (1, 3)])
    [(1, 2), (3, 4)]
    """
    members: set[Vertex] = set()
    kept: list[Pair] = []
    singles: list[Vertex] = []
    for u, v in pairs:
        if u in members:
            if v not in members:
                singles.append(v)
        elif v in members or u == v:
            singles.append(u)
        else:
            kept.append((u, v))
        members.add(u)
        members.add(v)
    kept.extend(
        pair for pair in partner_singles(adjacency, members, singles) if pair[1] is not None
    )
    return kept


def partner_singles(
    adjacency: Searchable, members: set[Vertex], singles: Iterable[Vertex]
) -> Iterator[Pair]:
    """Yield each single with a free neighbour, or with None if it leaves; updates ``members``.

    A single without a free neighbour dominates only members. It stays dominated itself, since a
    neighbour that is still single can no longer leave: it now has a free neighbour.
    """
    for single in singles:
        partner = next((w for w in adjacency[single] if w not in members), None)
        if partner is None:
            members.remove(single)
        else:
            members.add(partner)
        yield single, partner
