"""Compare the readers of this checkout with those of a commit. Run it before changing a reader.

    python -m tests.compare_readers HEAD --wide # what does my change do?
    python -m tests.compare_readers 60c647f     # is all that a release read rightly still read?

Both read every sample file, every text of several lines in the tests of the formats, and tables
generated from random graphs. The exit status is 1 if an input that the commit read rightly is no
longer read so. Where the truth is not known, a difference is listed for you to judge.
"""

import argparse
import ast
import io
import json
import os
import pickle
import random
import subprocess
import sys
import tarfile
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
LARGEST_SAMPLE = 200_000

BROKEN = "read rightly before, and not now"
KINDS = (
    BROKEN,
    "misread now, and asked about or refused before",
    "another graph",
    "read before, and not now",
    "read now, and not before",
    "read rightly now, and not before",
    "other labels, positions or intervals",
    "other notes",
    "another question or refusal",
)
WORDING_ONLY = KINDS[-2:]

WORDS = """Alice Bob Carol Dave Eve Frank Grace Heidi Judy Mallory Peggy Trent Victor Walter May
    April Paris London Rome Berlin Oslo Nice Bath Reading oak ash elm fir yew TP53 EGFR MYC KRAS
    NA AO ZA US DE NO""".split()  # noqa: SIM905


class Case(NamedTuple):
    """An input: a file, or the bytes of a text. ``truth`` is its graphs, where they are known."""

    name: str
    content: Path | bytes
    truth: list | None = None


class Outcome(NamedTuple):
    """What a reader made of an input: graphs with their details and notes, or an error."""

    graphs: list | None = None
    details: list | None = None
    notes: list | None = None
    error: str = ""

    def __str__(self):
        if self.graphs is None:
            return self.error[:300]
        vertices, edges = self.graphs[0]
        listed = " ".join("–".join(edge) for edge in edges[:6])
        size = f"{len(self.graphs)} × ({len(vertices)} vertices, {len(edges)} edges: {listed})"
        return f"{size} {' '.join(self.notes[0])}"[:400]


def canonical(vertices, edges):
    return sorted(vertices), sorted(map(sorted, edges))


def sample_files():
    folders = [ROOT / "tests/inputs", ROOT / "resources/examples"]
    folders += [SHARED / "corpus/graphml", SHARED / "corpus/other"]
    for folder in folders:
        for path in sorted(folder.glob("*.*")):
            if path.stat().st_size < LARGEST_SAMPLE:
                yield Case(path.name, path)


def texts_in_tests():
    for path in sorted((ROOT / "tests/core/formats").glob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            text = node.value if isinstance(node, ast.Constant) else None
            if isinstance(text, str) and "\n" in text.strip():
                yield Case(f"{path.name}:{node.lineno}", text.encode("utf-8", "replace"))


def released_edge_lists():
    path = SHARED / "released/edge-lists.jsonl"
    for number, line in enumerate(path.read_text().splitlines() if path.exists() else [], 1):
        case = json.loads(line)
        truth = canonical({v for edge in case["edges"] for v in edge}, case["edges"])
        yield Case(f"{path.name}:{number}", case["text"].encode(), [truth])


def plain_edge_list(rng):
    """Edges as a script writes them: two names a row, perhaps a weight and a heading."""
    order, first = rng.randint(3, 15), rng.choice([0, 1])
    numbers = [str(first + i) for i in range(order)]
    names = rng.choice([numbers, numbers, rng.sample(WORDS, order), [f"v{i}" for i in numbers]])
    pairs = [[u, v] for i, u in enumerate(names) for v in names[i + 1 :]]
    edges = rng.sample(pairs, rng.randint(2, min(len(pairs), 2 * order)))
    if rng.random() < 0.5:
        edges.sort(key=pairs.index)
    else:
        edges = [rng.sample(edge, 2) for edge in edges]
    weights = [lambda: [str(rng.randint(1, 9))], lambda: [f"{rng.uniform(0.1, 5):.2f}"]]
    weight = rng.choice([list, list, *weights])
    rows = [edge + weight() for edge in edges]
    if rng.random() < 0.3:
        rows.insert(0, ["source", "target", "weight"][: len(rows[0])])
    delimiter = rng.choice(" ,\t;")
    text = "".join(delimiter.join(row) + "\n" for row in rows)
    return text, [canonical({v for edge in edges for v in edge}, edges)]


def generated_tables(count, seed, *, wide=False):
    from tests.core.formats import test_table_properties as dressed
    from tests.random_tables import WRITERS

    for number in range(seed, seed + 4 * count):
        text, truth = plain_edge_list(random.Random(number))
        yield Case(f"plain_edge_list {number}", text.encode(), truth)
    readable = dressed.as_edges, dressed.as_lists, dressed.as_matrix, dressed.as_intervals
    for write in (*readable, *WRITERS) if wide else readable:
        for number in range(seed, seed + count):
            text, graphs = write(random.Random(number))
            truth = [canonical(graph, graph.edges) for graph in graphs]
            yield Case(f"{write.__name__} {number}", text.encode(), truth)


def read_one(content):
    """Runs in a child process, with the readers of whichever source is on its path."""
    import semipd_core as spd

    try:
        drawings = spd.read_drawings(io.BytesIO(content) if isinstance(content, bytes) else content)
    except Exception as error:
        return Outcome(error=f"{type(error).__name__}: {error}")
    return Outcome(
        [canonical(d.vertices, d.all_edges()) for d in drawings],
        [(d.labels, d.positions, d.intervals) for d in drawings],
        [d.notes for d in drawings],
    )


def read_with(source, cases):
    """The outcome of each case with the package ``semipd_core`` in the folder ``source``."""
    child = subprocess.run(
        [sys.executable, "-P", __file__, "--read-standard-input"],
        input=pickle.dumps([case.content for case in cases]),
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": str(source)},
        check=True,
    )
    return [Outcome(*fields) for fields in pickle.loads(child.stdout)]


def read_with_commit(commit, cases):
    command = ["git", "-C", ROOT, "archive", commit, "semipd_core"]
    archive = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        return read_with(folder, cases)


def difference(truth, before, now):
    """Which of ``KINDS`` tells two outcomes apart; ``None`` if they are the same."""
    broken, misread, other, lost, gained, mended, details, notes, error = KINDS
    if before.graphs == now.graphs:
        changes = [(before.details != now.details, details), (before.notes != now.notes, notes)]
        changes.append((before.error != now.error, error))
        return next((kind for changed, kind in changes if changed), None)
    if truth is not None and truth in (before.graphs, now.graphs):
        return broken if truth == before.graphs else mended
    if before.graphs is None:
        return gained if truth is None else misread
    return lost if now.graphs is None else other


def report(differences, shown, *, wording):
    for kind in KINDS:
        if found := differences.get(kind):
            print(f"\n== {len(found)} {kind}")
            for case, before, now in found[: shown if wording or kind not in WORDING_ONLY else 0]:
                text = case.content[:200] if isinstance(case.content, bytes) else ""
                print(f"{case.name} {text}\n    before: {before}\n    now:    {now}")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("commit")
    parser.add_argument("files", nargs="*", type=Path, help="compare on these alone")
    parser.add_argument("--tables", type=int, default=250, help="how many of each kind")
    parser.add_argument("--seed", type=int, default=0, help="that of the first generated table")
    parser.add_argument("--wide", action="store_true", help="add tables that may be ambiguous")
    parser.add_argument("--show", type=int, default=5, help="examples of each kind of difference")
    parser.add_argument("--wording", action="store_true", help="show changed notes and errors too")
    options = parser.parse_args()
    cases = [Case(str(path), path.resolve()) for path in options.files] or [
        *sample_files(),
        *texts_in_tests(),
        *released_edge_lists(),
        *generated_tables(options.tables, options.seed, wide=options.wide),
    ]
    outcomes = zip(
        cases, read_with_commit(options.commit, cases), read_with(ROOT, cases), strict=True
    )
    differences = defaultdict(list)
    for case, before, now in outcomes:
        if kind := difference(case.truth, before, now):
            differences[kind].append((case, before, now))
    report(differences, options.show, wording=options.wording)
    print(f"\n{len(cases):,} inputs, {sum(map(len, differences.values())):,} read otherwise.")
    return BROKEN in differences


if __name__ == "__main__":
    if sys.argv[1:] == ["--read-standard-input"]:
        contents = pickle.load(sys.stdin.buffer)
        pickle.dump([tuple(read_one(content)) for content in contents], sys.stdout.buffer)
    else:
        sys.stdout.reconfigure(errors="backslashreplace")
        sys.exit(main())
