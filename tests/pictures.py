"""Graphs whose pictures are measured, by the tests and by the benchmark."""

import random

import networkx as nx
import numpy as np

import semipd_core as spd


def shuffled(G, seed=1):
    H = nx.Graph()
    H.add_nodes_from(random.Random(seed).sample(list(G), len(G)))
    H.add_edges_from(G.edges)
    return H


def as_opened(G):
    """The positions that the graph gets when it comes without any."""
    drawing = spd.Drawing([str(v) for v in G], [(str(u), str(v)) for u, v in G.edges])
    return dict(zip(G, spd.readable_positions(drawing).values(), strict=True))


SYMMETRIC = {
    "Petersen": nx.petersen_graph(),
    "cube": nx.cubical_graph(),
    "dodecahedron": nx.dodecahedral_graph(),
    "icosahedron": nx.icosahedral_graph(),
    "Heawood": nx.heawood_graph(),
    "Möbius–Kantor": nx.moebius_kantor_graph(),
    "Pappus": nx.pappus_graph(),
    "Desargues": nx.desargues_graph(),
    "prism": nx.circular_ladder_graph(7),
    "circulant": nx.circulant_graph(13, [1, 5]),
}
WELL_KNOWN = SYMMETRIC | {
    "octahedron": nx.octahedral_graph(),
    "Grötzsch": nx.mycielski_graph(4),
    "Chvátal": nx.chvatal_graph(),
    "Frucht": nx.frucht_graph(),
    "Tutte": nx.tutte_graph(),
    "truncated cube": nx.truncated_cube_graph(),
    "4-cube": nx.hypercube_graph(4),
    "K3,3": nx.complete_bipartite_graph(3, 3),
    "Tutte–Coxeter": nx.LCF_graph(30, [-13, -9, 7, -7, 9, 13], 5),
    "C5 □ C5": nx.grid_2d_graph(5, 5, periodic=True),
}


def rotation_order(G, positions):
    """The highest order of a rotation that maps the picture onto itself, to within 2 units."""
    vertices = list(G)
    points = np.array([complex(*positions[v]) for v in vertices])
    points -= points.mean()
    for order in range(len(G), 1, -1):
        gaps = np.abs(points[:, None] * np.exp(2j * np.pi / order) - points)
        image = {v: vertices[index] for v, index in zip(vertices, gaps.argmin(axis=1), strict=True)}
        if gaps.min(axis=1).max() < 2 and all(G.has_edge(image[u], image[v]) for u, v in G.edges):
            return order
    return 1
