"""DOT, GEXF, Pajek and node-link JSON, above all where their libraries would lose something."""

import json
import threading

import networkx as nx
import pytest

from semipd_core.errors import CancelledError
from semipd_core.formats import parse_text
from semipd_core.formats.streams import limits
from tests.core.formats.helpers import edge_set, edges, read, refusal


def gexf(body, namespace="http://gexf.net/1.3"):
    return f'<?xml version="1.0"?>\n<gexf xmlns="{namespace}"><graph>\n{body}</graph></gexf>'


NODES = '<nodes><node id="a"/><node id="b"/><node id="c"/><node id="z"/></nodes>'
AB, BC = '<edge source="a" target="b"/>', '<edge source="b" target="c" type="directed"/>'
IDS = [{"id": v} for v in "abcz"]
NAMES = [{"name": v} for v in "abcz"]
LINKS = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]
PLACES = [{"source": 0, "target": 1}, {"source": 1, "target": 2}]


@pytest.mark.parametrize(
    "text",
    [
        "graph { a -- b -- c; z }",
        '/* one\ntwo */ strict digraph "a b" {\n// c -> z\na:n -> "b":p:s; b -> c [w=1; x=2] z}',
        "graph G\n{ node [shape=box] edge [color=red] rankdir=LR; a; b -- {a c}; z }",
        "graph { subgraph cluster_0 { label=X; a -- b; subgraph inner { b -- c } } z }",
        "graph { subgraph s { a; c } b -- subgraph s {}; z }",
        'graph { a -- b; b -- c; c -- z [style="dashed,invis"] }',
        "graph { a [label=<<b>a</b>>]; a -- b; b -- c; { edge [style=invis] a -- z } }",
        gexf(f"{NODES}<edges>{AB}</edges><edges>{BC}</edges>"),
        gexf(
            f'<nodes><node id="g">{NODES}<edges>{AB}</edges></node></nodes><edges>{BC}</edges>', "x"
        ),
        json.dumps({"nodes": IDS, "links": LINKS}),
        json.dumps({"directed": False, "graph": {}, "edges": LINKS, "nodes": IDS}, indent=2),
        json.dumps({"nodes": IDS, "links": PLACES}),
        json.dumps({"nodes": NAMES, "links": LINKS}),
        json.dumps({"nodes": IDS * 2, "links": LINKS}),
        json.dumps({"nodes": NAMES * 2, "links": LINKS}),
        json.dumps({"nodes": IDS, "edges": [{"from": "a", "to": "b"}, {"from": "b", "to": "c"}]}),
        json.dumps({"elements": [{"data": item} for item in IDS + LINKS]}),
        json.dumps({"graph": {"nodes": {v: {} for v in "abcz"}, "edges": LINKS}}),
        json.dumps(nx.adjacency_data(nx.Graph({"a": "b", "b": "c", "z": ""}))),
        json.dumps(nx.cytoscape_data(nx.Graph({"a": "b", "b": "c", "z": ""}))),
        repr({"directed": False, "nodes": IDS, "links": LINKS}),
    ],
)
@pytest.mark.slow
def test_a_path_and_an_isolated_vertex(text):
    (drawing,) = parse_text(text)
    assert (sorted(drawing.vertices), edge_set(drawing)) == (list("abcz"), edges("a-b b-c"))


@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 4\n*Edges\n1 2\n2 3\n",
        '% note\n*Vertices 4\n1 "x"\n2 "x"\n3 O\'Hara\n\n*Arcs\n1 02 1 c Blue\n*Edges\n2 3',
        "*vertices 4\n*Arcs\n*Edgeslist\n2 1 3\n4\n",
        "*Vertices 4\n*Matrix\n0 0.5 0 0\n0 0 1\n0\n0 0 0 0\n0 0 0 0\n",
        "*Network n\n*Vertices 4\n*Edges\n1 2\n2 3\n\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
    ],
)
def test_pajek(text):
    (drawing,) = parse_text(text)
    assert (drawing.vertices, edge_set(drawing)) == (list("1234"), edges("1-2 2-3"))


def test_dot_names_that_pydot_would_mistake():
    drawing = read('graph { -1 -- "a:b" -- "say \\"x\\"" -- subgraph1 -- "node" -- né }')
    assert drawing.vertices == ["-1", "a:b", 'say "x"', "subgraph1", "node", "né"]
    assert len(drawing.edges) == 5


def test_dot_attributes_named_like_the_arguments_of_pydot():
    drawing = read("graph { a [name=Ann]; a -- name [self=1, src=2, dst=3, obj_dict=4] }")
    assert (drawing.edges, drawing.labels) == ([("a", "name")], {"a": "Ann"})


def test_labels_positions_and_attributes():
    position = '<viz:position x="1" y="-2"/><attvalues><attvalue for="0" value="[1]"/></attvalues>'
    keys = '<attributes class="node"><attribute id="0" title="key" type="liststring"/></attributes>'
    for text in (
        'graph { node [label="\\N"]; 1 [label="A", pos="1,-2!"]; 2 [pos="0,0"] }',
        gexf(f'{keys}<nodes><node id="1" label="A">{position}</node></nodes>'),
        '*Vertices 2\n1 "A" 1 2 0.5\n2 "B" 0 0\n',
        '{"nodes": [{"id": 1, "label": "A", "x": 1, "y": 2, "self": 0}], "links": []}',
    ):
        drawing = read(text)
        assert (drawing.labels["1"], drawing.positions["1"]) == ("A", (1, 2))


def test_json_lines_are_several_graphs():
    line = json.dumps({"nodes": IDS, "links": LINKS})
    assert len(parse_text(f"// two\n{line}\n{line} {line}\n")) == 3


def test_directions_loops_and_several_graphs():
    first, second = parse_text("digraph { a -> b -> a -> a }\ngraph H { c }")
    assert len(first.notes) == 3 and (second.name, second.vertices) == ("H", ["c"])
    two_mode = read("*Vertices 3 1\n*Matrix\n1 1\n")
    assert edge_set(two_mode) == edges("1-2 1-3")


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("graph {\na -- b\nb -- \n}", 3, "DOT does not allow"),
        ("graph { a -- b }\nc -- d", 2, "DOT does not allow"),
        ("graph {" + "{" * 50 + "}" * 51, 1, "nested"),
        (gexf('<edges><edge source="a"/></edges>'), 3, "no target"),
        (gexf(NODES).replace("\n", '\n<!DOCTYPE g [<!ENTITY e "x">]>', 1), 2, "entit"),
        ("*Vertices 2\n*Edges\n1 3\n", 3, "from 1 to 2"),
        ("*Vertices 2\n1 a\n2 b\n1 2\n", 4, "listed again"),
        ("*Vertices 99999999999\n", 1, "limit"),
        ("*Vertices 2\n*Events\n", 2, "not read"),
        ('{"nodes": [{"id": 1}],\n"links": [{"source": 1, ]}', 2, "broken"),
        (json.dumps({"nodes": IDS[1:], "links": LINKS}), None, "“a”"),
        (json.dumps({"nodes": IDS}), None, "links"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults(text, line, cause):
    error = refusal(text, index=5)
    assert error.line == line and cause in error.cause


def test_dot_has_a_size_limit_and_can_be_stopped(monkeypatch):
    class Later(threading.Event):
        asked = 0

        def is_set(self):
            self.asked += 1
            return self.asked > 20

    text = "graph {" + "a -- b;" * 100 + "!"
    refusal(text, CancelledError, cancel=Later())
    monkeypatch.setattr(limits, "MAX_DOT", 100)
    assert "limit" in str(refusal(text))


@pytest.mark.parametrize(
    ("document", "names"),
    [
        (
            {"nodes": IDS, "links": LINKS, "groups": [1], "legend": {}},
            "1 key of the JSON: “groups”",
        ),
        (
            {"title": "T", "graph": {"nodes": IDS, "edges": LINKS, "arcs": [["c", "z"]]}},
            "2 keys of the JSON: “title”, “arcs”",
        ),
        ({"graphs": [{"nodes": IDS, "links": LINKS}], "year": 1}, "1 key of the JSON: “year”"),
    ],
)
def test_unknown_keys_of_json_are_named(document, names):
    drawing = read(json.dumps(document))
    assert (edge_set(drawing), drawing.notes) == (edges("a-b b-c"), [f"Left out {names}."])


def test_the_direction_may_be_given_outside_the_elements():
    drawing = read(json.dumps(nx.cytoscape_data(nx.DiGraph([("a", "b")]))))
    assert drawing.notes == ["Ignored the direction of 1 edge."]


def test_gexf_keeps_an_attribute_that_is_titled_like_the_label():
    keys = '<attributes class="node"><attribute id="0" title="label"/></attributes>'
    drawing = read(gexf(f'{keys}<node id="a" label="A"><attvalue for="0" value="x"/></node>'))
    assert (drawing.labels, drawing.foreign.vertex["label_"].values) == ({"a": "A"}, {"a": "x"})
