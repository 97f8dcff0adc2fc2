"""Recognising interval graphs, with a verified answer either way."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from semipd_core.errors import UnsoundResultError
from semipd_core.graph.adjacency import Adjacency, breadth_first, numbered, numbering
from semipd_core.graph.simple import simple_neighbours
from semipd_core.recognition import witnesses
from semipd_core.recognition.cliques import (
    CliqueForest,
    NoCliquePath,
    NotChordal,
    Spans,
    clique_forest,
    clique_path,
)
from semipd_core.runtime.budget import polled
from semipd_core.types import CancelFlag, Graph, Vertex


def chordal_spans(
    adjacency: Adjacency, forest: CliqueForest, cancel: CancelFlag | None = None
) -> Spans | NoCliquePath:
    """A verified model of a chordal graph on 0..n-1, or the vertex at which the attempt failed."""
    found = clique_path(forest, cancel)
    if isinstance(found, NoCliquePath):
        return NoCliquePath(forest.order[found.vertex])
    spans = found.by_vertex(forest.order)
    witnesses.verify_model(adjacency, spans.first, spans.last, cancel)
    return spans


def recognise_intervals(
    G: Graph, *, cancel: CancelFlag | None = None
) -> dict[Vertex, tuple[int, int]] | witnesses.ChordlessCycle | witnesses.AsteroidalTriple:
    """Closed intervals that meet exactly where ``G`` has edges, or the reason there are none.

    The ends are integers from 0 to 2n - 1 with lo < hi. The model or witness is verified against
    the graph before it is returned. The cost is near-linear in the vertices and edges.

    >>> import networkx as nx
    >>> recognise_intervals(nx.path_graph("abc"))
    {'a': (0, 1), 'b': (0, 3), 'c': (2, 3)}
    >>> len(recognise_intervals(nx.cycle_graph(5)).cycle)
    5

    Raises:
        CancelledError: If ``cancel`` is set first.
    """
    neighbours = simple_neighbours(G)
    vertices = list(neighbours)
    adjacency = numbered(neighbours, vertices, cancel)

    def named(numbers: list[int] | tuple[int, ...]) -> tuple[Vertex, ...]:
        return tuple(map(vertices.__getitem__, numbers))

    forest = clique_forest(adjacency, cancel)
    if isinstance(forest, NotChordal):
        cycle = [forest.vertex, *_path_avoiding(adjacency, *forest, cancel)]
        witnesses.verify_cycle(adjacency, cycle)
        return witnesses.ChordlessCycle(named(cycle))
    spans = chordal_spans(adjacency, forest, cancel)
    if isinstance(spans, NoCliquePath):
        a, b, c = triple = _asteroidal_triple(adjacency, spans.vertex, cancel)
        turns = (a, b, c), (b, c, a), (c, a, b)
        paths = [_path_avoiding(adjacency, *turn, cancel) for turn in turns]
        witnesses.verify_triple(adjacency, triple, paths)
        return witnesses.AsteroidalTriple(named(triple), tuple(map(named, paths)))
    return {v: (2 * lo, 2 * hi + 1) for v, lo, hi in zip(vertices, *spans, strict=True)}


# Finding a chordless cycle or an asteroidal triple, once the tests have shown that there is one

_FIRST_BALL = 32  # so many vertices round a suspect are searched first for an asteroidal triple


def _path_avoiding(
    adjacency: Adjacency, avoided: int, start: int, goal: int, cancel: CancelFlag | None
) -> list[int]:
    """A shortest path with no inner vertex in the closed neighbourhood of ``avoided``."""
    barred = {avoided, *adjacency[avoided]}
    towards = {goal: goal}
    queue = [goal]
    for vertex in polled(queue, cancel):
        for other in adjacency[vertex]:
            if other == start:
                path = [start, vertex]
                while path[-1] != goal:
                    path.append(towards[path[-1]])
                return path
            if other not in towards and other not in barred:
                towards[other] = vertex
                queue.append(other)
    raise UnsoundResultError("a path of a witness is missing")


def _asteroidal_triple(
    adjacency: Adjacency, suspect: int, cancel: CancelFlag | None
) -> tuple[int, int, int]:
    """An asteroidal triple of a chordal graph, in the component of ``suspect``, which has one.

    Bisection finds the first vertex of the search that spoils the model, at the cost of O(log n)
    recognitions. Its earlier neighbours form a clique, so it lies inside no chordless path and
    must be one of the triple.
    """
    ball, forest = _non_interval_ball(adjacency, suspect, cancel)
    good, bad, spans = 0, len(forest.cliques), Spans([], [])
    while bad - good > 1:
        middle = (good + bad) // 2
        found = clique_path(forest.prefix(middle), cancel)
        if isinstance(found, NoCliquePath):
            bad = middle
        else:
            good, spans = middle, found
    left, right = _other_two(spans, set(forest.separators[good]))
    a, b, c = (ball[forest.order[place]] for place in (left, len(spans.first), right))
    return a, b, c


def _non_interval_ball(
    adjacency: Adjacency, centre: int, cancel: CancelFlag | None
) -> tuple[list[int], CliqueForest]:
    """Vertices near ``centre`` that induce no interval graph, and the forest of that graph.

    Most obstructions are small, and then the bisection has little to do.
    """
    size = _FIRST_BALL
    while True:
        ball = list(breadth_first(adjacency, [centre], size))
        place = numbering(ball)
        induced = [[place[u] for u in adjacency[v] if u in place] for v in polled(ball, cancel)]
        forest = clique_forest(induced, cancel)
        if isinstance(forest, NotChordal):
            raise UnsoundResultError("a part of a chordal graph failed the chordality test")
        if len(ball) < size or isinstance(clique_path(forest, cancel), NoCliquePath):
            return ball, forest
        size *= 4


def _other_two(spans: Spans, clique: set[int]) -> tuple[int, int]:
    """Two intervals that make an asteroidal triple with a new vertex joined to ``clique``.

    They lie on either side of a point of the clique, in one component of what the clique leaves.
    The farther out one is, the farther the new vertex gets on the other side while avoiding it.
    So start from the outermost two, and move each inwards until it can be reached.
    """
    first, last = spans
    point = max(first[vertex] for vertex in clique)
    end = max(last)
    mirrored = Spans([end - stop for stop in last], [end - start for start in first])
    rights, right_reach = _one_side(spans, clique, point)
    lefts, left_reach = _one_side(mirrored, clique, end - point)
    while lefts and rights:
        left, right = lefts[-1], rights[-1]
        if first[right] > right_reach[last[left] + 1]:
            rights.pop()
        elif mirrored.first[left] > left_reach[mirrored.last[right] + 1]:
            lefts.pop()
        else:
            return left, right
    raise UnsoundResultError("a chordal graph has no interval model but shows no asteroidal triple")


def _one_side(spans: Spans, clique: set[int], point: int) -> tuple[list[int], list[int]]:
    """The candidates right of ``point``, innermost first, and how far right the new vertex gets.

    Entry a of the second list holds when only the intervals that start at a or later may be used.
    """
    first, last = spans
    size = max(last) + 1
    longest, longest_outside = [-1] * size, [-1] * size
    for vertex, start in enumerate(first):
        longest[start] = max(longest[start], last[vertex])
        if vertex not in clique:
            longest_outside[start] = max(longest_outside[start], last[vertex])
    covered = list(accumulate(longest_outside, max))
    limit = next(at for at in range(point, size) if covered[at] <= at)
    by_start = sorted(range(len(first)), key=first.__getitem__)
    low = bisect_right(by_start, point, key=first.__getitem__)
    high = bisect_left(by_start, limit + 1, key=first.__getitem__)

    reach = [-1] * (point + 1)
    farthest = used = point
    for start in range(point, -1, -1):
        farthest = max(farthest, longest[start])
        while used < farthest:
            used += 1
            farthest = max(farthest, longest[used])
        reach[start] = farthest
    entry = max(first[vertex] for vertex in clique)
    reach[entry + 1 :] = [-1] * (point - entry)
    return by_start[low:high], reach
