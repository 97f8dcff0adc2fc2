"""graph6 and its relatives, DIMACS, PACE, Matrix Market and GML."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from semipd_core import formats
from tests.core.formats.helpers import edge_set, edges, read, refusal, saved


@pytest.mark.parametrize("order", [0, 1, 2, 3, 4, 8, 16, 17, 32, 33, 62, 63, 64, 300])
@pytest.mark.parametrize(
    ("format", "write", "parse"),
    [
        ("graph6", nx.to_graph6_bytes, nx.from_graph6_bytes),
        ("sparse6", nx.to_sparse6_bytes, nx.from_sparse6_bytes),
    ],
)
@pytest.mark.slow
def test_agrees_with_networkx(order, format, write, parse):
    for seed in range(12 if order < 20 else 1):
        graph = nx.gnp_random_graph(order, 0.1 + seed / 20, seed=seed)
        drawing = read(write(graph))
        assert len(drawing.vertices) == order
        assert edge_set(drawing) == {frozenset(map(str, edge)) for edge in graph.edges}
        assert nx.utils.graphs_equal(parse(saved(drawing, format).strip()), graph)


def test_many_lines_of_mixed_kinds():
    text = ">A geng\r\n>>graph6<<Bg\r\n\r\n  'C~' \r\n>>sparse6<<:Bd\r\n;f\r\n&BP_\r\n>Z done"
    drawings = formats.parse_text(text)
    assert [len(drawing.edges) for drawing in drawings] == [2, 6, 2, 1, 3]
    assert drawings[-1].notes == ["Ignored the direction of 3 edges."]


def test_a_pipe_is_answered_line_by_line():
    class Pipe(io.RawIOBase):
        served = 0

        def read(self, size):
            self.served += 1
            return b"Bg\n"

    pipe = Pipe()
    drawings = formats.iter_drawings(pipe)
    for count in (1, 2, 3):
        assert (len(next(drawings).edges), pipe.served) == (2, count)


def test_graphs_of_one_order_share_nothing_that_can_change():
    first, second = formats.parse_text("Bg\nBg\n")
    first.vertices.clear()
    first.edges.clear()
    assert (len(second.vertices), len(second.edges)) == (3, 2)


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("c a path\np edge 4 2\ne 1 2\ne 2 3\n", "dimacs"),
        ("c\nP COL 4 4\nn 1 5\nE 1 2\ne 2 1\nc more\ne 2 3\ne 3 2\n", "dimacs"),
        ("p edge 4 4\ne 1 2\ne 2 3\n", "dimacs"),
        ("p sp 4 2\na 1 2 10\na 3 2 20\n", "dimacs"),
        ('c {"name": "x"}\r\np ds 4 2\r\n1 2\r\n\r\n02\t3', "gr"),
        ("c filler\n" * 9000 + "p tw 4 2\n1 2\n2 3\n", "gr"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n% c\n4 4 2\n2 1\n3 2\n", "mtx"),
        ("%MatrixMarket matrix coordinate real general\n4 4 3\n1 2 1D0\n3 2 -2\n1 4 0.0\n", "mtx"),
        ("%%MatrixMarket matrix coordinate complex hermitian\n4 4 2\n2 1 0 1\n3 2 1 0\n", "mtx"),
        ("%%MatrixMarket matrix array real skew-symmetric\n4 4\n1\n0\n0\n1\n0\n0\n", "mtx"),
        (
            'Creator "me" Version 1\ngraph\n[ # remark\n node [id 1] node [id 2] node [id 3]\n'
            'edge [source 1 target 2] edge [source "2" target 3] node [id 4] ]',
            "gml",
        ),
    ],
    ids=lambda value: value[:30],
)
def test_a_path_and_an_isolated_vertex(text, format):
    drawing = read(text)
    assert (drawing.source_format, drawing.vertices) == (format, ["1", "2", "3", "4"])
    assert (edge_set(drawing), drawing.lossy) == (edges("1-2 2-3"), True)


@pytest.mark.parametrize("kind", [np.asarray, scipy.sparse.coo_array])
@pytest.mark.parametrize("symmetry", ["symmetric", "general"])
def test_matrix_market_from_scipy(kind, symmetry):
    graph, stream = nx.petersen_graph(), io.BytesIO()
    scipy.io.mmwrite(stream, kind(nx.to_numpy_array(graph)), symmetry=symmetry)
    drawing = read(stream.getvalue())
    assert edge_set(drawing) == {frozenset(str(v + 1) for v in edge) for edge in graph.edges}
    assert drawing.notes == []


def test_gml_from_networkx():
    graph = nx.MultiDiGraph([("é [a]", '"b"&\x01'), ('"b"&\x01', "é [a]")], name="Two")
    nx.set_node_attributes(graph, dict(zip(graph, [[1.5, 2], [3, 4]], strict=True)), "pos")
    graph.nodes["é [a]"].update(code="007", age=7)
    drawing = read("\n".join(nx.generate_gml(graph)))
    assert (list(drawing.labels.values()), drawing.name) == (list(graph), "Two")
    assert drawing.positions == {"0": (1.5, 2), "1": (3, 4)}
    assert drawing.notes == [
        "Ignored the direction of 2 edges.",
        "Merged 1 parallel or repeated edge.",
    ]
    assert {"code": "007", "age": 7}.items() <= nx.parse_graphml(saved(drawing)).nodes["0"].items()


def test_gml_from_yed():
    drawing = read(
        'graph [ node [ id 0 label "Box" isGroup 1 ]\n'
        'node [ id 1 gid 0 graphics [ x 1.0 y 2.0 w 30 ] LabelGraphics [ text "two\nlines" ] ]\n'
        'node [ id 2 label "B" graphics [ x 3.0 y 4.0 ] ]\n'
        "edge [ source 1 target 2 graphics [ Line [ point [ x 1 y 2 ] point [ x 3 y 4 ] ] ] ] ]"
    )
    assert drawing.labels == {"1": "two\nlines", "2": "B"}
    assert (drawing.vertices, drawing.positions) == (["1", "2"], {"1": (1, 2), "2": (3, 4)})


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("Bg\nD?\n", 2, "needs 2 characters"),
        ("D?{{\n", 1, "needs 2 characters"),
        ("Bg\nBg\nBg\nB!\n", 4, "“!” cannot be part"),
        ("Dhc\nnot one\n", 2, "cannot be part"),
        ("my graphs\nBg\nBw\n", 1, "cannot be part"),
        (">>graph6<<\n", None, "holds no graph"),
        ("p ds 3 1\n1 4\n", 2, "“4” is not a vertex number from 1 to 3"),
        ("p ds 3 1\n0 1\n", 2, "“0” is not a vertex number"),
        ("p ds 3 2\n1 2\n2\n", 3, "expected an edge"),
        ("c\np ds 3 2\n1 2\n", 2, "cut short"),
        ("p ds three 2\n", 1, "expected a header"),
        ("p cnf 3 1\n1 -2 0\n", 1, "not a graph"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 x\n", 3, "not a number"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n", 2, "square"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 ]\n]", 3, "source and a target"),
        ('graph [\nnode [ id 1 label "a ]\n]', 2, "never ends"),
        ('graph [\rnode [ id 1 label "a\r\nb" ]\redge [ source 1 ] ]', 4, "source and a target"),
        ("graph [\nnode [ id 1 ]\n", 2, "cut short"),
        (" \n\n", None, "empty"),
        ("# nothing\n", None, "not recognised"),
        ("target\nb\nc\n", 1, "not recognised"),
        ("garbage!\n", 1, "not recognised"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "not a text file"),
        (b"PK\x03\x04\x14\0", None, "workbook"),
    ],
)
def test_faults_have_line_and_cause(text, line, cause):
    data = io.BytesIO(text.encode() if isinstance(text, str) else text)
    with pytest.raises(formats.FormatError) as caught:
        formats.read_drawings(data)
    assert caught.value.line == line
    assert cause in str(caught.value)


def test_content_goes_before_the_name(tmp_path):
    path = tmp_path / "edges.g6"
    path.write_text("a b 1.5\nb c 2\n")
    assert formats.read_drawing(path).source_format == "edgelist"


def test_a_short_file_can_be_read_on_request():
    text = "p ds 3 2\n1 2\n"
    drawing = read(text, options=refusal(text, formats.AmbiguousInputError).choices[0].options)
    assert drawing.notes == ["The header announces 2 edges; the file lists 1."]
