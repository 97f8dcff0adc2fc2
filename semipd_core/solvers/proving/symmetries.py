"""The automorphisms that a proof by cases can use, and the orbits that they make."""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from semipd_core.graph.adjacency import components
from semipd_core.graph.csr import CSR
from semipd_core.runtime.budget import Budget
from semipd_core.solvers.cover.symmetry import automorphisms
from semipd_core.solvers.proving.dominated_sets import DominatedSets

Symmetry = Mapping[int, int]
"""An automorphism of the graph, as the image of each vertex that it moves."""

_MOST_EDGES = 5000  # each search for symmetries reads the whole graph many times


def symmetries_of(graph: CSR, vertices: Collection[int], budget: Budget) -> list[Symmetry]:
    """Generators of the automorphisms that map the vertices onto themselves and move some."""
    if len(graph.items) > 2 * _MOST_EDGES:
        return []
    found = [
        {vertex: image for vertex, image in enumerate(images.tolist()) if image != vertex}
        for images in automorphisms(graph, budget, vertices)
    ]
    return [symmetry for symmetry in found if not symmetry.keys().isdisjoint(vertices)]


def images_of(vertices: Iterable[int], symmetries: Sequence[Symmetry]) -> dict[int, list[int]]:
    """The graph that joins each vertex to its images. Its components are the orbits."""
    return {vertex: [each.get(vertex, vertex) for each in symmetries] for vertex in vertices}


def set_orbits(system: DominatedSets, symmetries: Sequence[Symmetry]) -> dict[int, int]:
    """For the number of each set, a label that it shares only with its images."""
    if not symmetries:
        return {number: number for number in system.sets}
    # A set is known by the sum of random codes of its vertices.
    codes = np.random.default_rng(0).integers(1 << 48, size=max(system.sets_with) + 1)
    images = np.array([[v, *row] for v, row in images_of(system.sets_with, symmetries).items()])
    sums = np.add.reduceat(codes[images][system.rows.items], system.rows.start[:-1]).tolist()
    known = {own for own, *_ in sums}
    linked = {own: [image for image in theirs if image in known] for own, *theirs in sums}
    label = {code: orbit[0] for orbit in components(linked) for code in orbit}
    return {number: label[own] for number, (own, *_) in zip(system.sets, sums, strict=True)}
