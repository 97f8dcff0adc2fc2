"""How soon proofs are found, how large they are, and how long verifying takes beside that.

python -m tests.benchmarks.proofs [short] [drawn] [small] [named] [hard]
"""

import shutil
import subprocess
import sys
import time
from statistics import median

import networkx as nx

import semipd_core as spd
from tests.pictures import WELL_KNOWN, shuffled
from tests.shared_data import SHARED, answers, table

TIME_LIMIT = 10


def measure(G):
    """The proof, the seconds to find it (which include one verification), and those to verify."""
    began = time.perf_counter()
    proof = spd.prove(G, TIME_LIMIT)
    found = time.perf_counter()
    assert spd.verify(G, proof)
    return proof, found - began, time.perf_counter() - found


def graph_of(row):
    return nx.from_sparse6_bytes(row["sparse6"].encode())


def short():
    met = True
    for name, most in ("dodecahedron", 5), ("C5 □ C5", 10):
        steps = [len(measure(shuffled(WELL_KNOWN[name], seed))[0].steps) for seed in range(10)]
        print(f"{name}, in ten vertex orders: {min(steps)} to {max(steps)} steps (target: {most})")
        met &= max(steps) <= most
    return met


def drawn():
    met = True
    for order in (12, 25, 50, 100):
        rows = [row for row in answers("drawn.tsv") if int(row["vertices"]) == order]
        proofs, proving, verifying = zip(*(measure(graph_of(row)) for row in rows), strict=True)
        limit, wanted = (1, 25) if order <= 50 else (10, 24)
        in_time = sum(p.complete and s <= limit for p, s in zip(proofs, proving, strict=True))
        as_listed = all(
            (proof.weights is not None) == (row["weights_alone"] == "yes")
            for proof, row in zip(proofs, rows, strict=True)
        )
        share = sum(verifying) / sum(proving)
        met &= in_time >= wanted and as_listed and share < 1
        print(
            f"drawn, {order} vertices: {in_time} of {len(rows)} within {limit} s; "
            f"median {median(proving):.3f} s, longest {max(proving):.3f} s; "
            f"verifying takes {share:.2f} as long; one weighting as listed: {as_listed}; "
            f"at most {max(len(proof.steps) for proof in proofs)} steps"
        )
    return met


def small():
    lines = [row["graph6"].encode() for row in answers("connected-2-to-7.tsv")]
    if geng := shutil.which("geng") or shutil.which("nauty-geng"):
        lines += subprocess.check_output([geng, "-cq", "8"]).split()
    proofs, proving, verifying = zip(
        *(measure(nx.from_graph6_bytes(g)) for g in lines), strict=True
    )
    complete, weighted = sum(p.complete for p in proofs), sum(bool(p.weights) for p in proofs)
    print(
        f"connected, up to {8 if geng else 7} vertices: {complete} of {len(lines)}, {weighted} by "
        f"one weighting; {sum(proving):.1f} s to prove and {sum(verifying):.1f} s to verify"
    )
    return complete == len(lines)


def listed(graphs, wanted=0):
    complete = []
    for name, G in graphs:
        proof, proving, verifying = measure(G)
        complete.append(proof.complete)
        print(
            f"{name:22} bound {proof.bound:4}, solver {proof.solution.lower_bound:4} to "
            f"{proof.solution.size:4}; {len(proof.steps):5} steps, "
            f"{len(proof.to_json()) / 1000:6.1f} kB; {proving:5.2f} s, verifying {verifying:.3f} s",
            flush=True,
        )
    print(f"{sum(complete)} of {len(complete)} have a full proof")
    return sum(complete) >= wanted


def named():
    return listed(((row["name"], graph_of(row)) for row in answers("named.tsv")), wanted=18)


def hard():
    paths = [SHARED / row["file"] for row in table("answers/hard.tsv")]
    return listed((path.stem, spd.read_drawing(path).to_graph()) for path in paths)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (short, drawn, small, named, hard)}
    spd.prove(nx.grid_2d_graph(9, 9), 3)  # loads the libraries and the compiled code
    results = [parts[name]() for name in sys.argv[1:] or parts]
    sys.exit(not all(results))
