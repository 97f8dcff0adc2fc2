"""How far the exact engine gets on hard graphs, and what each of its searches adds.

python -m tests.benchmarks.searches [named] [pace] [kinds] [without] [cold]

Each part takes two minutes or less, but "without" takes four. "pace" and "cold" need ../shared.
"""

import json
import logging
import subprocess
import sys
import time
from contextlib import nullcontext
from unittest.mock import patch

import networkx as nx

import semipd_core as spd
from semipd_core.solvers.cover import branching, portfolio, relaxation, tasks
from tests.benchmarks.solver import judge, read, timed, warm
from tests.shared_data import SHARED, answers, table

KINDS = {
    "rook, 10 by 13": lambda: nx.cartesian_product(nx.complete_graph(10), nx.complete_graph(13)),
    "torus, 10 by 11": lambda: nx.grid_2d_graph(10, 11, periodic=True),
    "Petersen × Petersen": lambda: nx.cartesian_product(*[nx.petersen_graph()] * 2),
    "random 3-regular, 5,000": lambda: nx.random_regular_graph(3, 5000, seed=1),
    "random 8-regular, 5,000": lambda: nx.random_regular_graph(8, 5000, seed=1),
    "grid, 100 by 100": lambda: nx.grid_2d_graph(100, 100),
    "scale-free, 20,000": lambda: nx.barabasi_albert_graph(20_000, 3, seed=1),
    "geometric, 20,000": lambda: nx.random_geometric_graph(20_000, 0.01, seed=1),
}


class LastFinders(logging.Handler):
    """Reads from the debug log which searches gave the final set and bound."""

    def __init__(self):
        super().__init__()
        self.names = {}

    def emit(self, record):
        *_, found, source = record.args
        self.names.update(dict.fromkeys(found.split(" and "), source))


def show(name, G, limit):
    log, finders = logging.getLogger("semipd_core.solvers.dispatch"), LastFinders()
    log.setLevel(logging.DEBUG)
    log.addHandler(finders)
    found, seconds = timed(spd.solve, G, time_limit=limit, ignore_isolated=True)
    time.sleep(0.1)  # for the threads that wind down
    log.removeHandler(finders)
    figures = f"{found.lower_bound:7}{found.size:7}{seconds:7.2f} s"
    print(f"  {name:26}{figures}  {finders.names['set']}; {finders.names['bound']}", flush=True)
    return found


def named():
    proved = 0
    for row in answers("named.tsv"):
        found = show(row["name"], nx.from_sparse6_bytes(row["sparse6"].encode()), 10)
        assert int(row["lower_bound"]) <= found.size
        assert found.lower_bound <= int(row["best_known"])
        proved += found.optimal
    return judge(f"{proved} proved, target 24", proved >= 24)


def pace():
    met = []
    for row in table("answers/large.tsv"):
        found = show(row["file"].rsplit("/")[-1], read(row["file"]), 20)
        if peer := row["peer_size"]:
            met.append(judge(f"  no larger than the peer's {peer}", found.size <= int(peer)))
        else:
            gap = (int(row["size"]) - int(row["lower_bound"])) // 2
            met.append(judge(f"  a gap of at most {gap}", found.size - found.lower_bound <= gap))
    return all(met)


def kinds():
    for name, make in KINDS.items():
        show(name, make(), 10)
    return True


def nothing(*_, **__):
    yield from ()


def no_duals(_, on_usable, on_converged):
    on_usable()
    on_converged()
    yield from ()


def without():
    searches = {
        "nothing": nullcontext(),
        "local search": patch.object(tasks, "search_locally", nothing),
        "domination": patch.object(portfolio.Portfolio, "_dominate", nothing),
        "relaxation": patch.object(tasks, "relax", no_duals),
        "cliques": patch.object(relaxation, "clique_bound", return_value=0),
        "branching": patch.object(tasks, "branch", nothing),
        "symmetry": patch.object(branching, "set_orbits", return_value=None),
        "elimination": patch.object(tasks, "eliminate", nothing),
        "CP-SAT": patch.object(tasks, "run_cp_sat", nothing),
    }
    graphs = {
        "random 3-regular, 2,000": nx.random_regular_graph(3, 2000, seed=1),
        "random 8-regular, 2,000": nx.random_regular_graph(8, 2000, seed=1),
        "scale-free, 3,000": nx.barabasi_albert_graph(3000, 2, seed=1),
        "grid, 6 by 60": nx.grid_2d_graph(6, 60),
        "hypercube, 128": nx.hypercube_graph(7),
        "triangles on G(200, 0.2)": with_triangles(nx.gnp_random_graph(200, 0.2, seed=1)),
    }
    if SHARED.is_dir():
        graphs["geometric-500"] = read("answers/hard/geometric-500.gr")
    for search, switched_off in searches.items():
        print(f" without {search}")
        with switched_off:
            for name, G in graphs.items():
                show(name, G, 4)
    return True


def with_triangles(G):
    G.add_edges_from([(edge, end) for edge in G.edges for end in edge])
    return G


def cold():
    road, sizes = SHARED / "corpus/pace/road-bremen-300.gr", []
    if not road.exists():
        return True
    command = [sys.executable, "-m", "semipd_core", "solve", road, "--time-limit", "0.3", "--json"]
    for _ in range(5):
        sizes.append(json.loads(subprocess.run(command, capture_output=True).stdout)["size"])
    return judge(f"a new process with 0.3 s: sizes {sizes}, target 100", max(sizes) <= 100)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (named, pace, kinds, without, cold)}
    warm()
    sys.exit(not all([parts[name]() for name in sys.argv[1:] or parts]))  # noqa: C419
