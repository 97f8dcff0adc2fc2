"""How small graphs look as they open: crossings, room, symmetry and time. It needs nauty's geng.

python -m tests.benchmarks.pictures [SHEET.png]
"""

import math
import random
import shutil
import subprocess
import sys
import time
from itertools import islice

import networkx as nx
import numpy as np

import semipd_core as spd
from tests.geometry import crossings, least_edge_gap
from tests.pictures import SYMMETRIC, WELL_KNOWN, as_opened, rotation_order, shuffled

KINDS = [
    "-c 9 9:21 3/20",
    "-C 10 16:22 7/400",
    "-c 11 11:15 5/60",
    "-c -d3 -D4 12 18:21 1/30",
    "-c -d3 -D3 14",
    "-c -D3 14 14:18 1/5",
]
EACH = 25
MOST_READ = 30_000


def planar_sample():
    """Planar graphs of 9 to 14 vertices, as many of each kind."""
    geng, rng = shutil.which("geng") or shutil.which("nauty-geng"), random.Random(1)
    for kind in KINDS:
        lines = subprocess.check_output([geng, "-q", *kind.split()]).split()
        graphs = map(nx.from_graph6_bytes, rng.sample(lines, min(len(lines), MOST_READ)))
        yield from islice(filter(nx.is_planar, graphs), EACH)


def room(G, positions):
    edge = np.mean([math.dist(positions[u], positions[v]) for u, v in G.edges])
    return least_edge_gap(G.edges, positions) / edge


def milliseconds(draw, graphs):
    times = []
    for G in graphs:
        began = time.thread_time()
        draw(G)
        times.append(1000 * (time.thread_time() - began))
    return f"median {np.median(times):.0f} ms, longest {max(times):.0f} ms"


def sheet(graphs, path, draw=as_opened):
    import matplotlib.pyplot as plt

    _, axes = plt.subplots(math.ceil(len(graphs) / 8), 8, figsize=(20, len(graphs) / 3))
    for ax, (name, G) in zip(axes.flat, graphs.items(), strict=False):
        positions = {v: (x, -y) for v, (x, y) in draw(G).items()}
        nx.draw(G, positions, ax, node_size=30)
        ax.set(title=name, aspect="equal")
    plt.savefig(path, bbox_inches="tight", dpi=90)


def main():
    sample = list(planar_sample())
    pictures = [(G, as_opened(G)) for G in sample]
    crossed = sum(crossings(G.edges, positions) > 0 for G, positions in pictures)
    low, median = np.quantile([room(*each) for each in pictures], [0.05, 0.5])
    print(f"{crossed} of {len(sample)} planar graphs have a crossing (target: none)")
    print(f"room: 5th percentile {low:.2f}, median {median:.2f} (target: 0.2, 0.33)")
    turned = sum(rotation_order(G, as_opened(shuffled(G))) >= 3 for G in SYMMETRIC.values())
    print(f"{turned} of {len(SYMMETRIC)} symmetric graphs show a rotation (target: 9)")
    known = [shuffled(G) for G in WELL_KNOWN.values() if len(G) <= 30]
    randoms = [nx.gnm_random_graph(30, edges, 1) for edges in range(30, 230, 10)]
    for name, graphs in ("planar", sample[::3]), ("well-known", known), ("random, 30", randoms):
        opening, stress = (milliseconds(draw, graphs) for draw in (as_opened, spd.arrange))
        print(f"{name}: {opening}; by stress alone {stress}")
    if sys.argv[1:]:
        swept = {nx.to_graph6_bytes(G, header=False).decode().strip(): G for G in sample[::7][:20]}
        sheet({name: shuffled(G) for name, G in WELL_KNOWN.items()} | swept, sys.argv[1])
    return crossed == 0 and low >= 0.2 and median >= 0.33 and turned >= 9


if __name__ == "__main__":
    sys.exit(not main())
