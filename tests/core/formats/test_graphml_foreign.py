"""GraphML as other tools write it."""

import codecs
import gzip
import io

import networkx as nx
import pytest

from semipd_core import formats
from tests.core.formats.helpers import (
    edge_set,
    edges,
    graphml,
    read,
    refusal,
    saved,
    with_attributes,
)

PAIR = '<node id="a"/><node id="b"/><edge source="a" target="b"/>'


@pytest.mark.parametrize(
    "text",
    [
        graphml(PAIR),
        f"<graphml><graph>{PAIR}</graph></graphml>",
        f'\n\n<?xml version="1.0"?><graphml xmlns="urn:wrong"><graph>{PAIR}</graph></graphml>',
        '<g:graphml><g:graph><g:node id="a"/><g:node id="b"/><g:edge source="a" target="b"/>'
        "</g:graph></g:graphml>",
        f'<!DOCTYPE graphml SYSTEM "absent.dtd"><graphml><graph>{PAIR}</graph></graphml>',
        f"<!-- Created by igraph --><graphml><graph>{PAIR}</graph></graphml>",
        f"<graph>{PAIR}</graph>",
        graphml('<edge source="b" target="a"/><node id="a"/><node id="b"/>'),
        graphml('<node id=" a"/><node id="b "/><edge source="a" target=" b"/>'),
    ],
)
def test_plain_graphs_open_without_remark(text):
    drawing = read(text)
    assert (drawing.vertices, edge_set(drawing)) == (["a", "b"], edges("a-b"))
    assert (drawing.source_format, drawing.notes, drawing.lossy) == ("graphml", [], False)


@pytest.mark.parametrize(
    ("declared", "actual", "mark"),
    [
        ("UTF-8", "utf-8", codecs.BOM_UTF8),
        ("UTF-16", "utf-16-le", codecs.BOM_UTF16_LE),
        ("UTF-16", "utf-16-be", b""),
        ("UTF-8", "utf-16-be", codecs.BOM_UTF16_BE),
        ("UTF-32", "utf-32-le", codecs.BOM_UTF32_LE),
        ("utf-16", "utf-8", b""),
        ("windows-1251", "cp1251", b""),
        ("Shift_JIS", "shift_jis", b""),
        ("GB2312", "gb2312", b""),
    ],
)
def test_encodings(declared, actual, mark):
    text = with_attributes(label=["Граф"]).replace("?>", f' encoding="{declared}"?>')
    drawing = read(mark + text.encode(actual))
    assert (drawing.labels, drawing.notes) == ({"a": "Граф"}, [])


def test_an_undeclared_code_page_is_guessed_aloud_or_named():
    guessed = read(with_attributes(label=["Café €"]).encode("cp1252"))
    assert (guessed.labels, guessed.lossy) == ({"a": "Café €"}, True)
    assert "Windows-1252" in guessed.notes[0]
    named = read(with_attributes(label=["Łódź"]).encode("cp1250"), options={"encoding": "cp1250"})
    assert (named.labels, named.notes) == ({"a": "Łódź"}, [])


@pytest.mark.parametrize(
    ("columns", "labels"),
    [
        ({"name": ["N", "M"], "Label": ["L", None]}, ["L", "M"]),
        ({"labelV": ["person"], "name": ["marko"]}, ["marko"]),
        ({"VertexLabel": ["V"], "colour": ["red"]}, ["V"]),
        ({"station_name": ["Bank"], "filename": ["f"]}, ["Bank"]),
        ({"label": ["\n  two\n  lines\n", "kept\nbreak"]}, ["two lines", "kept\nbreak"]),
        ({"label": ["<![CDATA[<b>&]]>", "a <i>b</i> c"]}, ["<b>&", "a b c"]),
        ({"label": ["_x0001_"]}, ["_x0001_"]),
        ({"colour": ["red"]}, []),
    ],
)
def test_labels(columns, labels):
    assert list(read(with_attributes(**columns)).labels.values()) == labels


@pytest.mark.parametrize(
    "columns",
    [
        {"x": [" 1.5 ", "3"], "y": ["-2", "4e0"]},
        {"X": ["1,5", "3"], "Y": ["-2", "4"]},
        {"x_coordinate": ["1.5", "3"], "y_coordinate": ["-2", "4"]},
        {"posX": ["1.5", "3", "NaN"], "posY": ["-2", "4", "1"]},
        {"x": ["0", "0"], "y": ["0", "0"], "pos": ["1.5,-2!", "3,4!"]},
        {"pos": ["0x1.8p+0, -0x1p+1", "[3. 4.]"]},
        {"VertexCoordinates": ["List[15.*^-1, -2.]", "List[3., 4.]"]},
        {"viewLayout": ["(1.5,-2,0)", "(3,4,0)"]},
    ],
)
def test_positions(columns):
    assert read(with_attributes(**columns)).positions == {"a": (1.5, -2), "b": (3, 4)}


@pytest.mark.parametrize(
    ("columns", "crs"),
    [
        ({"Longitude": [10, 12], "Latitude": [59, 61]}, ""),
        ({"lon": [10, 12], "lat": [59, 61], "x": [10, 12], "y": [59, 61]}, ""),
        ({"x": [10, 12], "y": [59, 61]}, '<data key="crs">epsg:4326</data>'),
    ],
)
def test_maps_have_north_up_and_keep_their_coordinates(columns, crs):
    drawing = read(with_attributes("double", crs, **columns))
    assert drawing.positions["a"] == pytest.approx((5, -59))
    assert drawing.positions["b"] == pytest.approx((6, -61))
    drawing.positions["a"] = (700.0, 800.0)
    after = nx.parse_graphml(saved(drawing)).nodes["a"]
    assert {name: after[name] for name in columns} == {n: v[0] for n, v in columns.items()}
    assert read(saved(drawing)).positions == drawing.positions


def test_keys_that_are_late_repeated_untyped_or_have_defaults():
    drawing = read(
        '<graphml><graph><data key="n">Title</data>'
        '<node id="a"><data key="n">A</data><data key="x">1.0</data><data key="own">7</data></node>'
        '<node id="b"><data key="x">3</data><data key="y">4</data></node></graph>'
        '<key id="n" for="graph" attr.name="name"/><key id="n" for="node" attr.name="label"/>'
        '<key id="x" for="node" attr.name="x" attr.type="int"/>'
        '<key id="y" attr.name="y" attr.type="real"><default>2</default></key></graphml>'
    )
    assert (drawing.name, drawing.labels) == ("Title", {"a": "A"})
    assert drawing.positions == {"a": (1, 2), "b": (3, 4)}
    assert nx.parse_graphml(saved(drawing)).nodes["a"]["own"] == 7


@pytest.mark.parametrize(
    ("kind", "values", "expected"),
    [
        ("int", ["339.0", " 2 "], [339.0, 2.0]),
        ("int", ["", "5000000000"], [None, 5000000000]),
        ("long", ["n/a", "1"], ["n/a", "1"]),
        ("float", ["0x1p+1", "inf"], [2.0, float("inf")]),
        ("boolean", ["FALSE", "1"], [False, True]),
        ("vector_int", ["1, 2", "3"], ["1, 2", "3"]),
        ("string", [" 007 ", "_x0001_"], [" 007 ", "_x005F_x0001_"]),
    ],
)
def test_mistyped_values_are_saved_so_that_networkx_reads_them(kind, values, expected):
    graph = nx.parse_graphml(saved(read(with_attributes(kind, value=values))))
    assert [graph.nodes[vertex].get("value") for vertex in "ab"] == expected


def test_attributes_survive_open_edit_and_save():
    graph = nx.Graph(author="Ann", year=2020)
    graph.add_nodes_from([("a", {"size": 1, "label": 7}), ("b", {"size": 2.5, "x": "high"}), "c"])
    graph.add_edges_from([("a", "b", {"weight": 3, "id": "e7"}), ("b", "c", {"weight": 4})])
    stream = io.BytesIO()
    nx.write_graphml(graph, stream)
    drawing = read(stream.getvalue())
    assert not drawing.lossy
    drawing.vertices, drawing.edges = ["b", "a", "d"], [("b", "a"), ("a", "d")]
    drawing.labels["a"], drawing.positions["b"] = "renamed", (1.0, 2.0)

    again = read(saved(drawing))
    assert (again.labels, again.positions) == (drawing.labels, drawing.positions)
    after = nx.parse_graphml(saved(again))
    assert graph.graph.items() <= after.graph.items()
    assert all(graph.nodes[v].items() <= after.nodes[v].items() for v in "ab")
    assert after.edges["a", "b"] == {"weight": 3, "id": "e7"}
    assert (after.nodes["d"], after.edges["a", "d"]) == ({}, {})


def test_xml_attributes_and_descriptions_become_data():
    drawing = read(
        graphml(
            '<desc>About</desc><node id="1" mainText="A" positionX="5" positionY="6"/>'
            '<node id="2" mainText="B" positionX="7" positionY="8"/>'
            '<edge source="1" target="2" weight="9" isDirect="false"/>'
        )
    )
    assert (drawing.labels["2"], drawing.positions["2"], drawing.lossy) == ("B", (7, 8), False)
    after = nx.parse_graphml(saved(drawing))
    assert (after.graph["desc"], after.edges["1", "2"]["weight"]) == ("About", 9)


def node(vertex, markup, inner=""):
    return f'<node id="{vertex}"><data key="g">{markup}</data>{inner}</node>'


def shape(label, x, tag="ShapeNode"):
    return (
        f'<y:{tag}><y:Geometry x="{x}" y="0" width="20" height="10"/><y:NodeLabel hasText="false"/>'
        f"<y:NodeLabel>{label}<y:LabelModel>\n</y:LabelModel></y:NodeLabel></y:{tag}>"
    )


def test_yed_labels_centres_and_groups():
    states = shape("Open", 0, "GroupNode") + shape("Folded", 90, "GroupNode")
    realizers = f'<y:Realizers active="1">{states}</y:Realizers>'
    folder = f"<y:ProxyAutoBoundsNode>{realizers}</y:ProxyAutoBoundsNode>"
    inner = node("a", shape("A", 0)) + node("b", shape("B", 40, "GenericNode"))
    line = '<data key="e"><y:PolyLineEdge><y:EdgeLabel>road</y:EdgeLabel></y:PolyLineEdge></data>'
    body = node("box", folder, f"<graph>{inner}</graph>") + node("used", folder, "<graph/>")
    drawing = read(graphml(f'{body}<edge source="a" target="used">{line}</edge>'))
    assert drawing.labels == {"a": "A", "b": "B", "used": "Folded"}
    assert drawing.positions == {"a": (10, 5), "b": (50, 5), "used": (100, 5)}
    assert "Flattened 2 groups; kept 1 with edges as a vertex." in drawing.notes
    assert drawing.lossy
    assert nx.parse_graphml(saved(drawing)).edges["a", "used"] == {
        "label": "road",
        "semipd_edge_label": "road",
    }


def test_yfiles_labels_and_rectangles():
    shared = '<y:SharedData><sys:String x:Key="1">Shared</sys:String></y:SharedData>'
    labels = {
        "a": '<y:Label Text="{}{a}"/>',
        "b": "<y:Label><y:Label.Text><![CDATA[B]]></y:Label.Text></y:Label>",
        "c": '<y:Label Text="{y:GraphMLReference 1}"/>',
    }
    folded = '<data key="v"><y:ViewState><y:Label Text="Folded"/></y:ViewState></data>'
    body = "".join(
        f'<node id="{vertex}">{folded}<data key="l"><x:List>{label}</x:List></data>'
        f'<data key="r"><y:RectD X="{x}" Y="2" Width="4" Height="6"/></data></node>'
        for x, (vertex, label) in enumerate(labels.items())
    )
    drawing = read(graphml(body, f'<data key="s">{shared}</data>'))
    assert drawing.labels == {"a": "{a}", "b": "B", "c": "Shared"}
    assert drawing.positions == {"a": (2, 5), "b": (3, 5), "c": (4, 5)}


@pytest.mark.parametrize(
    ("more", "notes"),
    [
        ('<edge source="a" target="a"/>', ["Left out 1 loop."]),
        (
            '<edge source="b" target="a" directed="true"/>',
            ["Ignored the direction of 1 edge.", "Merged 1 parallel or repeated edge."],
        ),
        ('<hyperedge><endpoint node="a"/></hyperedge>' * 2, ["Left out 2 hyperedges."]),
        ('<node id="a"/>', ["Merged 1 vertex with an earlier vertex of the same id."]),
        ('<node id="g"><graph/></node>', ["Flattened 1 group."]),
        ("<note>hello</note>", ["Left out 1 XML element that GraphML does not define."]),
        ("<!-- ask Bo about this -->", []),
    ],
)
def test_what_is_lost_is_said_once_and_makes_the_file_lossy(more, notes):
    drawing = read(graphml(PAIR + more))
    assert (drawing.vertices, drawing.edges) == (["a", "b"], [("a", "b")])
    assert (drawing.notes, drawing.lossy) == (notes, True)


def test_mixed_directions_ports_and_undeclared_vertices():
    body = (
        '<node id="a"><port name="p"><data key="label">P</data></port></node><node id="b"/>'
        '<edge source="a" sourceport="p" target="b" directed="false"/><edge source="b" target="c"/>'
    )
    drawing = read(graphml(body, graph='edgedefault="directed"'))
    assert (edge_set(drawing), drawing.labels) == (edges("a-b b-c"), {})
    assert drawing.notes == [
        "Ignored the direction of 1 edge.",
        "Added 1 vertex that only edges mention: “c”.",
        "Ignored 1 port; edges join the vertices themselves.",
    ]


def test_several_graphs_and_compressed_files_are_not_saved_over():
    text = f'<graphml><graph id="one">{PAIR}</graph><graph id="two"/></graphml>'
    assert [(d.name, d.lossy) for d in formats.parse_text(text)] == [("one", True), ("two", True)]
    assert read(text, index=1).vertices == []
    assert read(gzip.compress(graphml(PAIR).encode())).lossy


def test_raw_control_characters_do_not_make_a_file_unreadable():
    drawing = read(with_attributes(label=["a\x01b"]))
    assert (drawing.labels, drawing.lossy) == ({"a": "a\ufffdb"}, True)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (graphml(PAIR)[:-12], 4, "cut short"),
        ("\n\n" + graphml("\n<node/>"), 7, "has no id"),
        (graphml('<edge source="a"/>'), 4, "has no target"),
        (graphml('<node id="a&b"/>'), 4, "bare &"),
        (graphml('<node id="a">\n</edge>'), 5, "does not match"),
        ('<graphml>\n<node id="a"/></graphml>', 2, "outside any <graph>"),
        ("<catalogue><book/></catalogue>", 1, "not GraphML"),
        ("<graphml/>", None, "no <graph>"),
        ('<?xml version="1.0" encoding="rot13"?><graphml/>', None, "encoding “rot13” is unknown"),
    ],
)
def test_faults_have_line_and_cause(text, line, cause):
    error = refusal(text)
    assert error.line == line
    assert cause in str(error)
