import re
from pathlib import Path

import networkx as nx
import pytest

import semipd_core as spd
from semipd_core.cli import graph_commands, inputs
from tests.core.cli.running import graph6, graphml, path
from tests.shared_data import SHARED, needs_shared, table

INTERVALS = "name,start,end\na,0,2\nb,1,3\nc,9,9\n"


def test_info_has_the_fixed_keys(semipd):
    record = semipd("info", "-", "--json", stdin=graphml([("a", "b")], {"a": "Ada"})).record
    assert {"tree", "interval", "bipartite"} <= set(record.pop("classes"))
    assert record == {
        "vertices": 2,
        "edges": 1,
        "isolated": 0,
        "positioned": 0,
        "labels": {"a": "Ada", "b": "b"},
        "notes": [],
    }


def test_info_explains_how_a_file_was_read(semipd, monkeypatch):
    assert "Why: " in semipd("info", "-", "--explain", stdin=INTERVALS).out
    drawing = spd.Drawing(["a", "b"], [("a", "b")], explanation=("First rule.", "Second rule."))
    monkeypatch.setattr(inputs, "iter_graphs", lambda *_, **__: [drawing])
    assert semipd("info", "-", "--explain").out.endswith(
        "Why:        First rule.\nWhy:        Second rule.\n"
    )
    record = semipd("info", "-", "--explain", "--json").record
    assert record["explanation"] == ["First rule.", "Second rule."]
    assert "rule" not in semipd("info", "-").out


def test_info_explains_a_question_too(semipd):
    doubtful = "6 4\n1 2\n2 3\n3 4\n4 5\n"
    assert "Rule “counts that agree”" in semipd("info", "-", "--explain", stdin=doubtful).err
    assert "Rule" not in semipd("info", "-", stdin=doubtful).err


def test_info_in_words_with_bounds(semipd):
    out = semipd("info", "-", "--bounds", stdin=graph6(nx.petersen_graph())).out
    assert out.startswith("10 vertices, 15 edges\n")
    assert "γ_pr2 ≤ 2n/3 = 20/3" in out


def test_info_on_crowded_intervals_needs_no_edges(semipd, monkeypatch):
    monkeypatch.setattr(graph_commands, "MANY_OVERLAPS", 0)
    monkeypatch.delattr(spd.Drawing, "all_edges")
    record = semipd("info", "-", "--json", stdin=INTERVALS).record
    assert (record["edges"], record["isolated"]) == (1, 1)
    assert record["classes"] == ["interval", "chordal"]


@needs_shared
@pytest.mark.parametrize("row", table("corpus/manifest.tsv"), ids=lambda row: row["file"])
@pytest.mark.slow
def test_info_matches_the_manifest(semipd, row):
    record = semipd("info", SHARED / "corpus" / row["file"], "--json", "--graph", 1).record
    for key in ("vertices", "edges", "isolated"):
        assert record[key] == int(row[key])
    assert (record["positioned"] == 0) == (row["has_positions"] == "no")
    assert row["sample_label"] in ("", *record["labels"].values())


@pytest.mark.parametrize("name", ["g.graphml", "g.g6", "g.s6", "g.gr", "g.edges", "G.GRAPHML"])
def test_convert_keeps_the_graph(semipd, name):
    assert semipd("convert", "-", name, stdin=graph6(nx.petersen_graph())).status == 0
    assert nx.is_isomorphic(spd.read_drawing(name).to_graph(), nx.petersen_graph())


def test_convert_streams_many_graphs_to_standard_output(semipd):
    sparse = semipd("convert", "-", "-", "--to", "sparse6", stdin=path(3) + path(4)).out
    assert semipd("convert", "-", "-", "--to", "graph6", stdin=sparse).out == path(3) + path(4)


@pytest.mark.parametrize("name", ["one.gr", "one.svg"])
def test_a_file_for_one_graph_needs_a_choice(semipd, name):
    run = semipd("convert", "-", name, stdin=path(3) + path(4))
    assert (run.status, Path(name).exists()) == (2, False)
    assert "--graph N" in run.err
    assert semipd("convert", "-", name, "--graph", 2, stdin=path(3) + path(4)).status == 0


def test_what_a_format_leaves_out_is_said(semipd):
    run = semipd("convert", "-", "g.g6", stdin=graphml([("a", "b")], {"a": "Ada"}))
    assert run.status == 0 and "label" in run.err


@pytest.mark.parametrize(
    ("name", "start"),
    [("f.svg", b"<?xml"), ("f.pdf", b"%PDF"), ("f.png", b"\x89PNG"), ("f.tex", b"%")],
)
def test_figures_by_suffix(semipd, name, start):
    assert semipd("convert", "-", name, stdin=path(5)).status == 0
    assert Path(name).read_bytes().startswith(start)


def test_a_figure_is_solved_first_and_follows_its_flags(semipd):
    def figure(*flags):
        run = semipd("convert", "-", "-", "--to", "svg", *flags, stdin=path(5))
        assert run.status == 0
        return run.out

    (drawing,) = spd.parse_text(path(5))
    drawing.solution = spd.solve(drawing.to_graph())
    assert figure() == spd.render(spd.drawing_scene(drawing), "svg").decode()
    flags = ["--overlay=none", "--style=print", "--style=dark", "--view=line", "--layout=circle"]
    flags.append("--show=set")
    assert len({figure(), *map(figure, flags)}) == len(flags) + 1


def test_a_layout_that_falls_short_says_so(semipd):
    run = semipd("convert", "-", "out.graphml", "--layout", "planar", stdin="IheA@GUAo")
    assert run.status == 0 and "not planar" in run.err


def test_tikz_as_a_fragment_of_a_width(semipd):
    assert semipd("convert", "-", "whole.tikz", stdin=path(10)).status == 0
    assert r"\documentclass" in Path("whole.tikz").read_text()
    flags = ("--fragment", "--width", "90mm", "--style", "journal")
    assert semipd("convert", "-", "part.tex", *flags, stdin=path(10)).status == 0
    picture = Path("part.tex").read_text()
    left, right = re.search(r"useasboundingbox \((\S+),\S+ \((\S+),", picture).groups()
    assert picture.startswith(r"\begin{tikzpicture}")
    assert float(right) - float(left) == pytest.approx(9, abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["f.svg", "--fragment"], "TikZ"),
        (["f.g6", "--width", "9cm"], "figures"),
        (["f.pdf", "--width", "9"], "9cm"),
    ],
)
def test_misplaced_figure_flags_are_refused(semipd, arguments, cause):
    run = semipd("convert", "-", *arguments, stdin=path(4))
    assert run.status == 2 and cause in run.err and not Path(arguments[0]).exists()


def test_a_figure_with_isolated_vertices_says_what_it_shows(semipd):
    run = semipd("convert", "-", "f.svg", stdin=INTERVALS)
    assert run.status == 0 and "without its 1 isolated vertex" in run.err


def test_an_interval_table_from_a_graph_or_the_reason_why_not(semipd):
    assert semipd("convert", "-", "model.csv", stdin=path(4)).status == 0
    drawing = spd.read_drawing("model.csv")
    assert drawing.intervals and nx.is_isomorphic(drawing.to_graph(), nx.path_graph(4))
    run = semipd("convert", "-", "cycle.csv", stdin=graph6(nx.cycle_graph(4)))
    assert run.status == 2 and "cycle" in run.err


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (path(3) + path(4), ["--graph", "1"]),
        ("# a remark\na b 1.5\nb c 2.5\n", ["--to", "graphml"]),
    ],
)
def test_the_input_is_not_replaced_by_less_than_it_holds(semipd, text, flags):
    Path("in.txt").write_text(text)
    run = semipd("convert", "in.txt", "./in.txt", *flags)
    assert (run.status, Path("in.txt").read_text()) == (2, text)
    assert "another name" in run.err


def test_our_own_file_can_be_solved_in_place(semipd):
    semipd("convert", "-", "own.graphml", stdin=path(5))
    assert semipd("solve", "own.graphml", "-o", "own.graphml").status == 0
    assert spd.read_drawing("own.graphml").solution.size == 2
