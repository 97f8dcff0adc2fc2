"""Proofs in GraphML, and as text for a paper."""

import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import networkx as nx
import pytest

import semipd_core as spd
from semipd_core.figures.proof_guide import ProofGuide, Wording
from semipd_core.formats.graphml import stored_results
from semipd_core.formats.proof_text import latex_proof, plain_proof
from semipd_core.results.proof import ProofStep
from tests.brute_force import close_to


def proved(drawing):
    proof = spd.prove(drawing.to_graph(), ignore_isolated=True)
    return replace(drawing, solution=proof.solution, proof=proof)


@cache
def example(name):
    G = {
        "cycle": nx.cycle_graph(11),
        "grid": nx.grid_2d_graph(6, 6),
        "dodecahedron": nx.dodecahedral_graph(),
        "dense": nx.complete_multipartite_graph(3, 3, 3, 3),
        "mixed": nx.disjoint_union_all(
            [nx.cycle_graph(6), nx.dodecahedral_graph(), nx.empty_graph(1)]
        ),
    }[name]
    G = nx.relabel_nodes(G, {vertex: str(place) for place, vertex in enumerate(G)})
    return proved(spd.Drawing(list(G), list(G.edges)))


def reopened(drawing, old="", new=""):
    text = spd.drawing_to_bytes(drawing).decode()
    assert old in text
    return spd.parse_text(text.replace(old, new))[0]


def test_a_file_opens_as_proved_and_saves_the_same():
    line = spd.Drawing(list("abcdef"), intervals={v: (i, i + 1) for i, v in enumerate("abcdef")})
    for drawing in (example("cycle"), example("mixed"), proved(line)):
        again = reopened(drawing)
        assert again.solution.optimal and not again.notes and not again.lossy
        assert again.proof.steps == drawing.proof.steps
        assert spd.verify(drawing.to_graph(), again.proof, ignore_isolated=True)
        assert reopened(again).proof.steps == again.proof.steps


def test_only_a_proof_makes_the_file_version_2_and_only_symmetry_3():
    version = re.compile(rb'"semipd_version">(\d)')
    assert version.search(spd.drawing_to_bytes(example("cycle")))[1] == b"2"
    assert version.search(spd.drawing_to_bytes(replace(example("cycle"), proof=None)))[1] == b"1"
    assert version.search(spd.drawing_to_bytes(example("dodecahedron")))[1] == b"3"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</graph>", '<edge source="0" target="5"/></graph>'),
        (":3,", ":4,"),
        (":3,", ":3.0,"),
        (">[{", ">[[{"),
        ("}}]<", "}},7]<"),
    ],
)
def test_a_stored_proof_is_not_trusted(old, new):
    again = reopened(example("cycle"), old, new)
    assert again.proof is None and again.solution.lower_bound == 2
    assert "Left out the stored proof" in again.notes[0]


def test_an_unchanged_proof_is_verified_once(tmp_path, monkeypatch):
    runs, verify = [], stored_results.verify_document
    monkeypatch.setattr(
        stored_results, "verify_document", lambda *a, **k: runs.append(1) or verify(*a, **k)
    )
    stored_results._verify.cache_clear()
    drawing, target = example("cycle"), tmp_path / "g.graphml"
    assert spd.write_drawing(drawing, target) == []
    opened = spd.read_drawing(target)
    opened.edges = [(v, u) for u, v in reversed(opened.edges)]
    opened.labels["0"] = "renamed"
    assert spd.write_drawing(opened, target) == [] and len(runs) == 1
    opened.edges[0] = ("0", "5")
    assert "Left out the proof" in spd.write_drawing(opened, target)[0] and len(runs) == 2


def test_a_proof_is_not_saved_with_an_edited_graph_or_past_a_modest_size(tmp_path, monkeypatch):
    drawing, target = example("cycle"), tmp_path / "g.graphml"
    edited = replace(drawing, edges=[*drawing.edges, ("0", "5")])
    assert "Left out the proof" in spd.write_drawing(edited, target)[0]
    assert "semipd_proof" not in target.read_text()
    monkeypatch.setattr(stored_results, "_MOST_WORK", 1)
    assert "Left out the proof" in spd.write_drawing(drawing, target)[0]


def test_the_words_of_one_weighting():
    text = plain_proof(ProofGuide(example("cycle").proof), str)
    assert "Give every vertex weight 1. The weights add up to 11. " in text
    assert "No pair dominates a weight of more than 5, so 2 pairs are too few." in text


@pytest.mark.parametrize("name", ["grid", "mixed"])
@pytest.mark.slow
def test_the_cases_told_are_all_the_pairs_that_the_sentence_leaves(name):
    drawing = example(name)
    G, guide = drawing.to_graph(), ProofGuide(drawing.proof)
    reach = {
        frozenset((u, v)): {u, v, *G[u], *G[v]} for u, near in close_to(G).items() for v in near
    }
    told = 0
    for number, step in enumerate(drawing.proof.steps, 1):
        if step.kind != "cases":
            continue
        least = re.search(r"at least (\d+)", guide.sentence(number, Wording()))
        weight = {pair: sum(step.weights.get(x, 0) for x in reach[pair]) for pair in reach}
        left = {
            p
            for p in reach
            if step.vertex in reach[p] and weight[p] >= (int(least[1]) if least else 0)
        }
        images = nx.Graph((pair, pair) for pair in reach)
        for each in step.symmetries:
            images.add_edges_from((p, frozenset(each.get(v, v) for v in p)) for p in reach)
        for case in guide.branches(number):
            for pair in map(frozenset, case.pairs):
                assert reach[pair].isdisjoint(guide.about(case.step))
                orbit = nx.node_connected_component(images, pair)
                assert orbit & left
                left -= orbit
                told += 1
        assert not left
    assert told


def test_the_text_gives_the_graph_and_then_the_case_split_before_the_weightings():
    drawing = example("dodecahedron")
    text = plain_proof(ProofGuide(drawing.proof), str)
    listed = re.findall(r"\{(\d+), (\d+)\}", text.partition("Proof.")[0])
    assert nx.utils.edges_equal(listed, drawing.edges)
    words = ["Step 1 (4 pairs). Suppose", "By symmetry", "Case 1.2.", "Step 2 (3 pairs). Give"]
    assert sorted(words, key=text.index) == words
    for symmetry in text.partition("generated by ")[2].partition(".")[0].split(" and by "):
        cycles = [cycle.split(", ") for cycle in re.findall(r"\((.*?)\)", symmetry)]
        moves = {cycle[i - 1]: vertex for cycle in cycles for i, vertex in enumerate(cycle)}
        assert moves in drawing.proof.steps[-1].symmetries


def test_an_exported_case_lists_all_its_pairs():
    G = nx.relabel_nodes(nx.path_graph(6), str)
    G.add_edges_from(("1", f"leaf{number}") for number in range(9))
    steps = ProofStep("weights", 1, {"5": 1}), ProofStep("cases", 2, {}, (1,), "0")
    guide = ProofGuide(replace(spd.prove(G), steps=steps))
    (case,) = guide.branches(2)
    assert "more like them" in guide.case_sentence(2, case, Wording())
    told = plain_proof(guide, str).partition("Case 1.1.")[2]
    assert "more like" not in told and all(Wording().pair(pair) in told for pair in case.pairs)


@pytest.mark.slow
def test_latex_draws_what_is_clearer_so_and_lists_the_rest():
    dense = latex_proof(ProofGuide(example("dense").proof), str)
    assert "tikz" not in dense and "Its edges are" in dense
    proof = example("grid").proof
    figures = latex_proof(ProofGuide(proof), str).split(r"\begin{tikzpicture}")[1:]
    labels = [re.findall(r"\\node.*\{(\d+)\};", figure) for figure in figures]
    long = [step.weights for step in reversed(proof.steps) if len(step.weights) > 15]
    assert long and labels[0] == list(proof.vertices)
    assert labels[1:] == [list(map(str, weights.values())) for weights in long]


def pages_of(text, folder):
    head = r"\documentclass{article}\usepackage{amsthm,tikz}\begin{document}"
    (folder / "p.tex").write_text(f"{head}\n{text}\\end{{document}}\n")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "p.tex"]
    log = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
    return int(re.search(rb"\((\d+) page", log)[1])


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")
@pytest.mark.parametrize("name", ["mixed", "cycle", "grid"])
def test_latex_compiles_whatever_the_labels(tmp_path, name):
    odd = [r"\input{x}", "50% & $", "v_12", "}{", "日本", "é", "a\n\nb", "#", r"\end{proof}", "^~"]
    text = latex_proof(ProofGuide(example(name).proof), lambda v: odd[int(v) % len(odd)])
    assert text.isascii() and "$v_{12}$" in text
    assert pages_of(text, tmp_path) >= 1


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")
def test_the_dodecahedrons_proof_fits_on_one_page_with_its_figure(tmp_path):
    text = latex_proof(ProofGuide(example("dodecahedron").proof), str)
    assert "tikzpicture" in text and pages_of(text, tmp_path) == 1
