"""The records of the formats: their functions, what they load, and what they explain."""

import inspect
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import get_type_hints

import pytest

from semipd_core import formats
from semipd_core.formats import catalogue
from semipd_core.formats.candidates import Candidate, TextSample, by_signature
from semipd_core.formats.catalogue import FORMATS, Detector, Format
from semipd_core.formats.inspection import Reading
from semipd_core.formats.inspection import inspect as inspect_input
from semipd_core.formats.streams.source import Source
from semipd_core.graph.drawing import Drawing
from tests.core.formats.helpers import edge_set, edges, graphml, read


def has_type(lazy, arguments, item):
    """Whether the function takes these arguments, and gives an iterable of such items."""
    function = lazy.function
    is_class = inspect.isclass(function)
    hints = get_type_hints(function.__init__ if is_class else function)
    result = get_type_hints(function.__iter__ if is_class else function)["return"]
    given = [hints[name] for name in inspect.signature(function).parameters]
    return given == arguments and result in (Iterator[item], Iterable[item], list[item])


@pytest.mark.parametrize("format", FORMATS.values(), ids=FORMATS)
def test_a_record_names_functions_of_the_right_types(format):
    typed = [
        *((detector, [TextSample], Candidate) for detector in format.detectors),
        (format.reader, [Source], Drawing),
        (format.writer, [Drawing], str),
        (format.document_writer, [Sequence[Drawing], list[str]], str),
    ]
    assert [lazy for lazy, *kinds in typed if lazy and not has_type(lazy, *kinds)] == []
    writers = [format.writer, format.document_writer, format.is_figure]
    assert sum(map(bool, writers)) == bool(format.write_suffixes)


def test_one_record_adds_a_format(monkeypatch):
    def read_stars(source):
        centre, *leaves = "".join(source.chunks()).split()[1:]
        yield Drawing([centre, *leaves], [(centre, leaf) for leaf in leaves])

    def star_candidates(sample):
        if sample.text.startswith("STAR "):
            yield by_signature("star", read_stars, "it opens with STAR")

    monkeypatch.setattr(catalogue, "resolve_name", lambda _: star_candidates)
    detector = Detector("star:star_candidates")
    assert detector.function is star_candidates
    monkeypatch.undo()
    monkeypatch.setitem(FORMATS, "star", Format(key="star", title="Star", detectors=(detector,)))
    drawing = read("STAR a b c")
    assert edge_set(drawing) == edges("a-b a-c")
    assert drawing.explanation == ("Which format is it? Star: it opens with STAR.",)


@pytest.mark.slow
def test_only_the_code_that_is_used_is_loaded():
    script = f"""
import sys
def loaded():
    print(*(name.split(".", 2)[2] for name in sys.modules if "semipd_core.formats." in name))
from semipd_core import formats
from semipd_core.formats import catalogue, errors, figure_files, inspection
loaded()
formats.drawing_to_bytes(formats.parse_text({graphml('<node id="a"/>')!r})[0])
loaded()
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    at_start, after_graphml = (
        {name.partition(".")[0] for name in line.split()} for line in run.stdout.splitlines()
    )
    assert at_start == {"catalogue", "errors", "figure_files", "inspection", "streams"}
    assert after_graphml.isdisjoint({"tables", "notations", "exchange", "graph6", "gml"})


@pytest.mark.parametrize(
    ("text", "format", "words"),
    [
        (graphml('<node id="a"/>'), None, "GraphML: it is XML"),
        ("Bw\nBg\n", None, "graph6: its lines"),
        ("p edge 2 1\ne 1 2\n", None, "DIMACS: it opens with a “p” line"),
        ("p ds 2 1\n1 2\n", "gr", "PACE graph: that format was asked for"),
        ("a b\nb c\n", None, "Edge list: "),
        ("a b\nb c\n", "edgelist", "Edge list: that format was asked for"),
    ],
)
def test_every_drawing_says_what_decided_its_format(text, format, words):
    shown = inspect_input(text.encode(), Reading(format), None).drawings
    drawings = formats.parse_text(text, format=format)
    assert [d.explanation for d in shown] == [d.explanation for d in drawings]
    assert all(words in drawing.explanation[0] for drawing in drawings)


def test_words_that_are_graph6_by_chance_are_names_with_a_note():
    drawing = read("Dog Ann\nDug Ann\n")
    assert edge_set(drawing) == edges("Dog-Ann Dug-Ann")
    assert "A graph6 string in each row: 2 graphs" in drawing.notes[-1]
    assert "--format graph6" in drawing.notes[-1]


def test_an_own_edge_list_may_have_vertices_named_like_graph6():
    lone = Drawing(["Bw", "A_"])
    assert read(formats.drawing_to_bytes(lone, "edgelist")).vertices == lone.vertices


@pytest.mark.parametrize(
    "text", ["A_ x\nA_ y\n", "Br,EGFR\nEZH_,Ca\nCl,DKC\n", "A|B\nA|C\nB|C\n", "D|A\nD|B\nA|B\n"]
)
def test_names_that_are_no_column_of_graphs_make_an_edge_list(text):
    rows = [re.split("[ ,|]", line) for line in text.splitlines()]
    assert edge_set(read(text)) == set(map(frozenset, rows))


@pytest.mark.parametrize(
    ("text", "doubted"), [("A_ 2\nBw 2\n", True), ("Dan\n", True), ("C~ 2\n", False), ("Bw", False)]
)
def test_graph6_that_may_be_names_says_so(text, doubted):
    drawing = read(text)
    assert drawing.source_format == "graph6"
    assert any("--format edgelist" in note for note in drawing.notes) == doubted
