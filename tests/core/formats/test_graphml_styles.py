"""Styles, bends and free text in GraphML."""

import io
import math
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import igraph
import networkx as nx
import pytest

from semipd_core import formats
from semipd_core.graph.drawing import Drawing
from semipd_core.graph.styling import Bends, Decoration, EdgeStyle, FreeText, Styling, VertexStyle
from tests.core.formats.helpers import graphml, read, saved

# Never regenerate this file: it stands for every file that users have saved in version 2.
VERSION_2 = Path(__file__).parent / "fixtures" / "version-2.graphml"

STYLED = Drawing(
    vertices=["d", "b", "c", "a"],
    edges=[("d", "b"), ("c", "b"), ("c", "a")],
    positions={"d": (0.0, 0.0), "b": (70.0, 0.0), "c": (140.0, 0.0), "a": (140.0, 70.0)},
    source_format="semipd",
    styling=Styling(
        default=VertexStyle(0.3, fill="#000000"),
        vertices={"a": VertexStyle(), "b": VertexStyle(1.5, "diamond", "#ffe08a", "left")},
        edges={("b", "d"): EdgeStyle(dashed=True), ("a", "c"): EdgeStyle(thick=True)},
        edge_bends=Bends({("b", "d"): 30.0, ("b", "c"): -75.0}),
        arc_bends=Bends({("a", "b"): 20.0, ("b", "c"): -45.0}),
        texts=(FreeText('G_1 <"&> …\x07', (35.0, -50.5)),),
    ),
)


def test_version_2_is_read_for_ever():
    assert formats.read_drawing(VERSION_2) == STYLED == read(saved(STYLED))


def test_only_a_graph_that_needs_version_2_is_written_in_it():
    drawings = (STYLED, replace(STYLED, styling=Styling()))
    assert [nx.parse_graphml(saved(d)).graph["semipd_version"] for d in drawings] == [2, 1]


def through_networkx(change):
    graph, stream = nx.parse_graphml(saved(STYLED)), io.BytesIO()
    change(graph)
    nx.write_graphml(graph, stream)
    return read(stream.getvalue())


def test_networkx_keeps_the_styles_though_it_turns_edges_round():
    drawing = through_networkx(lambda graph: None)
    assert drawing.edges != STYLED.edges
    assert nx.utils.graphs_equal(drawing.to_graph(), STYLED.to_graph())
    assert drawing.styling == STYLED.styling


def through_igraph(original, folder):
    """The drawing as igraph saves it again, and the new id of each vertex."""
    path = str(folder / "graph.graphml")
    formats.write_drawing(original, path)
    igraph.Graph.Read_GraphML(path).write_graphml(path)
    drawing = formats.read_drawing(path)
    return drawing, dict(zip(original.vertices, drawing.vertices, strict=True))


def test_igraph_keeps_the_styles_though_it_renames_the_vertices(tmp_path):
    drawing, names = through_igraph(STYLED, tmp_path)
    empty = Styling(STYLED.styling.default, texts=STYLED.styling.texts)
    assert (drawing.styling, drawing.notes) == (empty.with_copy(STYLED.styling, names), [])


@pytest.mark.parametrize(
    "change",
    [
        lambda g: g.nodes["c"].update(semipd_size=-1.0),
        lambda g: g.nodes["c"].update(semipd_shape="star"),
        lambda g: g.nodes["c"].update(semipd_fill='red"/><script'),
        lambda g: g.nodes["d"].update(semipd_arc_bends="7:x"),
        lambda g: g.edges["a", "c"].update(semipd_bend=float("inf")),
    ],
)
def test_a_senseless_value_is_left_out_with_a_note(change):
    drawing = through_networkx(change)
    assert (drawing.styling, drawing.lossy) == (STYLED.styling, True)
    assert drawing.notes == ["Left out 1 unreadable style value."]


@pytest.mark.parametrize("text", ["[", "7", '[{"text": 1, "x": 0, "y": 0}]', "[" * 5000], ids=len)
def test_senseless_free_text_is_left_out(text):
    drawing = through_networkx(lambda graph: graph.graph.update(semipd_texts=text))
    assert (drawing.styling, drawing.lossy) == (replace(STYLED.styling, texts=()), True)


def test_yed_is_shown_the_styles_and_they_come_back():
    data = saved(STYLED, "yed")
    root = ElementTree.fromstring(data)
    dot, diamond = root.findall(".//{*}ShapeNode")[:2]
    assert (dot.find("{*}Geometry").get("width"), dot.find("{*}Fill").get("color")) == (
        "9.0",
        "#000000",
    )
    assert diamond.find("{*}Shape").get("type") == "diamond"
    assert diamond.find("{*}NodeLabel").get("modelPosition") == "w"
    lines = [(line.get("type"), line.get("width")) for line in root.findall(".//{*}LineStyle")]
    assert lines == [("dashed", "1.0"), ("line", "1.0"), ("line", "3.0")]
    assert replace(read(data), notes=[], lossy=False) == STYLED


def test_yed_is_shown_bends_and_bows_from_source_to_target():
    positions = {**STYLED.positions, "a": (210.0, 0.0)}
    drawing = replace(STYLED, edges=[*STYLED.edges, ("a", "d")], positions=positions)
    bent, _, straight, bowed = (
        [(float(point.get("x")), float(point.get("y"))) for point in edge.findall(".//{*}Point")]
        for edge in ElementTree.fromstring(saved(drawing, "yed")).findall(".//{*}edge")
    )
    assert bent == sorted(bent)
    assert min(y for _, y in bent) > 0
    assert straight == []
    assert bowed == sorted(bowed, reverse=True)
    assert min(math.dist(point, positions["c"]) for point in bowed) > 20


# Never regenerate this file either.
VERSION_3 = VERSION_2.with_name("version-3.graphml")
NEW_IN_3 = {
    "vertices": {"c": VertexStyle(label_side="none")},
    "edges": {("b", "d"): EdgeStyle(label=" <e_1> \x07"), ("a", "c"): EdgeStyle(label="nan")},
    "decorations": (
        Decoration("box", frozenset("abc"), 'G_1 <"&>'),
        Decoration("ellipse", frozenset("a")),
        Decoration("continuation", frozenset("ad"), "k"),
    ),
}
DECORATED = replace(STYLED, styling=Styling(**NEW_IN_3))


def test_version_3_is_read_for_ever():
    assert formats.read_drawing(VERSION_3) == DECORATED == read(saved(DECORATED))
    assert read(saved(DECORATED, "yed")).styling == DECORATED.styling
    assert read(saved(DECORATED, "yed")).foreign is None


@pytest.mark.parametrize("part", [*NEW_IN_3, "default"])
def test_each_new_thing_needs_version_3_and_adds_nothing_to_the_graph(part):
    styling = Styling(**{part: NEW_IN_3.get(part, VertexStyle(label_side="none"))})
    graph = nx.parse_graphml(saved(replace(STYLED, styling=styling)))
    assert graph.graph["semipd_version"] == 3
    assert nx.utils.edges_equal(graph.edges, STYLED.edges) and len(graph) == 4


def test_decorations_outlive_the_renaming_of_vertices(tmp_path):
    drawing, names = through_igraph(DECORATED, tmp_path)
    assert drawing.styling.decorations == Styling().with_copy(DECORATED.styling, names).decorations


@pytest.mark.parametrize(
    "text",
    [
        "[",
        '[{"kind": "star", "name": ""}]',
        '[{"kind": [], "name": ""}]',
        '[{"kind": "box"}]',
        '[{"kind": "box", "name": "round nothing"}]',
    ],
)
def test_a_senseless_decoration_is_left_out_with_a_note(text):
    drawing = through_networkx(lambda graph: graph.graph.update(semipd_decorations=text))
    assert drawing.styling == STYLED.styling
    assert drawing.notes == ["Left out 1 unreadable style value."]


def yed_file(nodes, line):
    body = "".join(
        f'<node id="{vertex}"><data key="g"><y:ShapeNode><y:Fill {fill}/>'
        f'<y:Shape type="{shape}"/></y:ShapeNode></data></node>'
        for vertex, (fill, shape) in nodes.items()
    )
    edge = f'<data key="e"><y:PolyLineEdge>{line}</y:PolyLineEdge></data>'
    return read(graphml(f'{body}<edge source="b" target="a">{edge}</edge>'))


def test_a_yed_file_keeps_its_fills_shapes_dashes_and_edge_labels():
    nodes = {
        "a": ('color="#000000" transparent="false"', "ellipse"),
        "b": ('color="#FFCC0080"', "roundrectangle"),
        "c": ('hasColor="false"', "diamond"),
        "d": ('color="#FF0000" transparent="true"', "octagon"),
    }
    line = '<y:LineStyle type="dotted" width="3.0"/><y:EdgeLabel>e</y:EdgeLabel>'
    drawing = yed_file(nodes, line)
    assert drawing.styling == Styling(
        vertices={
            "a": VertexStyle(fill="#000000"),
            "b": VertexStyle(shape="square", fill="#ffcc00"),
            "c": VertexStyle(shape="diamond"),
        },
        edges={("a", "b"): EdgeStyle(dashed=True, thick=True, label="e")},
    )
    assert read(saved(drawing)).styling == drawing.styling


def test_what_all_of_yeds_vertices_share_is_the_default():
    nodes = {"a": ('color="#FFCC00"', "rectangle"), "b": ('color="#FFCC00"', "ellipse")}
    assert yed_file(nodes, '<y:LineStyle type="line" width="1.0"/>').styling == Styling(
        VertexStyle(fill="#ffcc00"), {"a": VertexStyle(shape="square", fill="#ffcc00")}
    )
