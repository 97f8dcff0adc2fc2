"""Greedy, then ruin and recreate, in pure Python while the compiled searches are not loaded."""

import random
from collections.abc import Iterator
from functools import cache
from itertools import compress

from semipd_core.graph.adjacency import Adjacency
from semipd_core.graph.masks import first, lowest, mask_of
from semipd_core.runtime.budget import Budget
from semipd_core.solvers.heuristics.greedy import greedy_choices
from semipd_core.solvers.incumbent import Incumbent
from semipd_core.solvers.parts import PairDistance

_MOST_VERTICES = 3000  # Masks grow with the graph.
_MOST_CLOSE_PAIRS = 200_000  # Around hubs, listing the pairs of one vertex would take too long.
_TURNS_PER_VERTEX = 100  # More gain little, and would take a core from the compiler.
_MOST_RUINED = 4  # pairs in a turn; from 3 to 5 do equally well


def improve_in_python(
    adjacency: Adjacency, best: Incumbent, distance: PairDistance, budget: Budget
) -> Iterator[None]:
    """Improve ``best``, with a pause after each short turn. A large graph gets only greedy.

    A turn takes out a few pairs near one vertex, and covers greedily what they leave. The result
    is kept unless it is larger. A pair is known by the mask of what it dominates.
    """
    if distance is PairDistance.SEMIPAIRED:
        pairs = []
        for u, v, _ in greedy_choices(adjacency, budget):
            pairs.append((u, v))
            yield
        best.improve("greedy", pairs)
    order = len(adjacency)
    if order > _MOST_VERTICES or sum([len(row) ** 2 for row in adjacency]) > 2 * _MOST_CLOSE_PAIRS:
        return
    closed = [(vertex, *around) for vertex, around in enumerate(adjacency)]
    masks, rng = [mask_of(row) for row in closed], random.Random(0)
    pair_of = {masks[u] | masks[v]: (u, v) for u, v in best.pairs}
    cover = list(pair_of)

    @cache
    def dominating(vertex: int) -> tuple[list[int], int]:
        """The pairs that dominate the vertex, and all that they dominate."""
        found, union = {}, 0
        for u in closed[vertex]:
            partners = {u}
            for _ in range(distance):
                partners = {far for near in partners for far in closed[near]}
            for v in partners:
                found[masks[u] | masks[v]] = u, v
                union |= masks[v]
        pair_of.update(found)
        return list(found), union

    for _ in range(_TURNS_PER_VERTEX * order):
        region = dominating(rng.randrange(order))[1]
        near = [mask for mask in cover if mask & region]
        trial, covered = cover.copy(), 0
        for mask in set(rng.choices(near, k=_MOST_RUINED)):
            trial.remove(mask)
        for mask in trial:
            covered |= mask
        wanted = first(order) ^ covered
        while wanted and len(trial) < len(cover):
            shift = rng.randrange(wanted.bit_length())
            options = dominating(shift + lowest(wanted >> shift))[0]
            gains = [(mask & wanted).bit_count() for mask in options]
            most = max(gains)
            trial.append(rng.choice(list(compress(options, map(most.__eq__, gains)))))
            wanted &= ~trial[-1]
        if not wanted:
            if len(trial) < len(cover):
                best.improve("rebuilding", [pair_of[mask] for mask in trial])
            cover = trial
        yield
