"""A graph on the vertices 0..n-1: numbering, breadth-first search and components."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, TypeAlias

from semipd_core.runtime.budget import polled
from semipd_core.types import CancelFlag, Vertex

Adjacency: TypeAlias = Sequence[Sequence[int]]
"""The neighbours of each vertex. Lists and tuples serve, and for a large graph ``CSR``."""

Searchable: TypeAlias = Mapping[Vertex, Iterable[Vertex]] | Adjacency
"""A graph under its own labels, or numbered."""


def numbering(vertices: Iterable[Vertex]) -> dict[Vertex, int]:
    """Each vertex's place in ``vertices``."""
    return dict(zip(vertices, count()))


def numbered(
    graph: Searchable, vertices: Sequence[Vertex] | None = None, cancel: CancelFlag | None = None
) -> Adjacency:
    """The graph with its vertices numbered in order; ``vertices`` selects whole components."""
    vertices = list(_vertices_of(graph)) if vertices is None else vertices
    number = numbering(vertices).__getitem__
    return [tuple(map(number, graph[vertex])) for vertex in polled(vertices, cancel)]


def breadth_first(
    graph: Searchable, roots: Iterable[Vertex], most: int | None = None
) -> dict[Vertex, Vertex]:
    """The parent of each vertex reached from ``roots``, nearest first; a root is its own.

    The search ends once it has reached ``most`` vertices.
    """
    most = len(graph) if most is None else most  # spares most edges of a dense graph
    parent = {root: root for root in roots}
    queue = list(parent)
    for vertex in queue:
        for onward in graph[vertex]:
            if onward not in parent:
                parent[onward] = vertex
                queue.append(onward)
                if len(queue) >= most:
                    return parent
    return parent


def components(
    graph: Searchable, seeds: Iterable[Vertex] | None = None, cancel: CancelFlag | None = None
) -> Iterator[list[Vertex]]:
    """Each component once, in breadth-first order; with ``seeds``, those that hold one."""
    seen: set[Vertex] = set()
    for seed in polled(_vertices_of(graph) if seeds is None else seeds, cancel):
        if seed not in seen:
            component = list(breadth_first(graph, [seed]))
            yield component
            if len(component) == len(graph):
                return
            seen.update(component)


def _vertices_of(graph: Searchable) -> Iterable[Any]:
    return graph if isinstance(graph, Mapping) else range(len(graph))
