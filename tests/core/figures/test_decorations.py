"""Edge labels, boxes, ellipses and continuations: how they follow edits, and how they are drawn."""

import re
from itertools import cycle, pairwise
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.path import Path
from scipy.spatial import KDTree

import semipd_core as spd
from semipd_core.figures.compose import graph_scene
from semipd_core.figures.decorations import (
    annotations,
    decoration_at,
    decoration_shapes,
    name_place,
    shape_segments,
)
from semipd_core.figures.geometry import Camera, distances_to_segments
from semipd_core.figures.graph_picture import DragLayer, GraphPicture, Projection
from semipd_core.figures.graph_scene import graph_layers
from semipd_core.figures.overlay import NOTHING
from semipd_core.figures.palette import LIGHT, STYLES
from semipd_core.graph.styling import Bends, Decoration, EdgeStyle, FreeText, Styling, VertexStyle
from semipd_core.graph.topology import Topology
from tests.core.figures.export_scenes import compile_tikz, needs, pixels
from tests.core.figures.test_papers import HOSTILE, fragment, printed

BOX = Decoration("box", frozenset("abc"), "G_1")
DOTS = Decoration("continuation", frozenset("cd"))
STYLING = Styling(
    edges={("a", "b"): EdgeStyle(label="e_1"), ("b", "c"): EdgeStyle(dashed=True)},
    texts=(FreeText("H_1", (0, 0)),),
    decorations=(BOX, DOTS),
)


def test_a_box_shrinks_and_a_continuation_goes_with_a_deleted_vertex():
    assert STYLING.restricted_to("abd").decorations == (Decoration("box", frozenset("ab"), "G_1"),)
    assert STYLING.restricted_to("d").decorations == ()


def test_a_copy_takes_only_whole_decorations():
    copied = STYLING.with_copy(STYLING, {"a": "x", "b": "y", "c": "z"})
    assert copied.decorations == (BOX, DOTS, Decoration("box", frozenset("xyz"), "G_1"))
    assert copied.edge("y", "x").label == "e_1"
    assert STYLING.with_copy(STYLING, {"a": "x", "b": "y"}).decorations == (BOX, DOTS)


def test_rewording_reaches_every_text_and_invents_none():
    reworded = STYLING.reworded(lambda text: text[:-1] + "2")
    assert [style.label for style in reworded.edges.values()] == ["e_2", ""]
    assert [each.name for each in reworded.decorations] == ["G_2", ""]
    assert reworded.texts[0].text == "H_2"


def test_repeated_and_undrawable_decorations_are_not_added():
    added = BOX, Decoration("ellipse", frozenset()), Decoration("continuation", frozenset("abc"))
    assert STYLING.with_decorations(*added) == STYLING


def ring_of_gadgets(**more):
    """Three houses in an open ring, each on two black vertices; only the first has all labels."""
    house = {"u": -60 - 90j, "v": -35 - 160j, "x": 35 - 160j, "w": 60 - 90j, "p": -215j}
    places = {f"{n}_{i + 1}": at * 1j ** (4 * i / 3) for i in range(3) for n, at in house.items()}
    walls = ("uv", "vx", "xw", "uw", "vp", "xp")
    edges = [(f"{a}_{i}", f"{b}_{i}") for i in (1, 2, 3) for a, b in walls]
    styles = {v: VertexStyle(label_side="none") for v in places if not v.endswith("1")}
    styles |= {v: VertexStyle(fill="#000000") for v in places if v[0] in "uw"}
    decorations = (
        Decoration("box", frozenset(v for v in places if v.endswith("1")), "G_1"),
        Decoration("ellipse", frozenset({"v_2", "p_2"}), "T"),
        Decoration("continuation", frozenset({"w_2", "u_3"})),
    )
    styling = Styling(vertices=styles, decorations=decorations, **more)
    drawing = spd.Drawing(
        list(places),
        [*edges, ("w_1", "u_2"), ("w_3", "u_1")],
        positions={vertex: (at.real, at.imag) for vertex, at in places.items()},
        styling=styling.with_edges({("w_1", "u_2"): EdgeStyle(label="e_1")}),
        source_format="semipd",
    )
    drawing.solution = spd.Solution((("u_1", "v_1"), ("v_2", "x_2"), ("u_3", "v_3")), 2, "test")
    return drawing


def on_screen(drawing, layer=None):
    positions = np.array(list(drawing.positions.values()))
    topology = Topology.of_drawing(drawing)
    picture = GraphPicture(topology, positions, drawing.vertices, NOTHING, LIGHT, drawing.styling)
    return Projection(picture, Camera(1.0, 400, 400, 800, 800), layer=layer)


def with_role(scene, *roles):
    return [layer for layer in scene.layers if layer.role in roles]


def vertices_of(drawing, layers):
    return {drawing.vertices[index] for layer in layers for index in layer.indices}


@pytest.mark.parametrize("style", ["journal", "print"])
@pytest.mark.parametrize("show", ["all", "set"])
def test_without_colours_the_authors_vertices_are_black_and_the_set_is_ringed(style, show):
    drawing = ring_of_gadgets()
    scene = spd.drawing_scene(drawing, style=style, show=show)
    black = [layer for layer in with_role(scene, "vertex", "chosen") if layer.fill == "#000000"]
    assert vertices_of(drawing, black) == {v for v in drawing.vertices if v[0] in "uw"}
    assert vertices_of(drawing, with_role(scene, "ring")) == set(drawing.solution.vertices)
    assert bool(with_role(scene, "pair")) == (show == "all")


def test_a_hand_made_set_can_be_shown_without_its_faults():
    drawing = ring_of_gadgets()
    drawing.marks = spd.Marks(pairs=(("u_1", "v_1"), ("p_2", "p_3")), forbidden=("x_1",))
    scenes = [spd.drawing_scene(drawing, overlay="marks", show=s) for s in ("all", "pairs", "set")]
    whole, pairs, alone = ({layer.role for layer in scene.layers} for scene in scenes)
    assert whole - pairs == {"undominated", "too_far", "forbidden", "route", "caption"}
    assert pairs - alone == {"pair"}
    assert vertices_of(drawing, with_role(scenes[2], "chosen")) == set(drawing.marks.vertices)


def test_only_the_vertices_that_are_to_have_a_label_have_one():
    drawing = ring_of_gadgets()
    labelled = vertices_of(drawing, with_role(spd.drawing_scene(drawing), "label"))
    assert labelled == {v for v in drawing.vertices if v[0] in "uw" or v.endswith("1")}


@pytest.mark.parametrize("kind", ["box", "ellipse"])
@pytest.mark.parametrize("seed", range(5))
def test_an_outline_holds_its_vertices_and_the_outline_inside_it(kind, seed):
    places = np.random.default_rng(seed).uniform(-300, 300, (2 + seed, 2)).tolist()
    positions = {str(n): tuple(at) for n, at in enumerate(places)}
    both = Decoration(kind, frozenset(positions)), Decoration(kind, frozenset("0"))
    drawing = spd.Drawing(list(positions), positions=positions, styling=Styling(decorations=both))
    view = on_screen(drawing)
    outer, inner = (shape_segments([shape]) for shape in decoration_shapes(view).values())
    assert Path(outer[:, 0]).contains_points(np.vstack([view.points, inner[:, 0]])).all()
    assert all(distances_to_segments(outer, at).min() > view.radius for at in view.points)


def test_a_continuation_is_three_dots_that_touch_neither_a_vertex_nor_an_edge():
    drawing = ring_of_gadgets()
    on_an_edge = Decoration("continuation", frozenset({"u_1", "w_1"}))
    drawing.styling = drawing.styling.with_decorations(on_an_edge)
    view = on_screen(drawing)
    for dots in list(decoration_shapes(view).values())[2:]:
        assert len(dots.centres) == 3
        assert all(distances_to_segments(view.segments, at).min() > 5 for at in dots.centres)


def test_a_decoration_is_found_on_its_outline_and_not_inside_it():
    drawing = ring_of_gadgets()
    view = on_screen(drawing)
    assert [decoration_at(view, name_place(view, index)) for index in range(3)] == [0, 1, 2]
    assert decoration_at(view, (400, 270)) is None


def test_in_a_drag_each_decoration_is_painted_once_and_moves_with_any_of_its_vertices():
    moving = np.arange(15) == 3
    views = [
        on_screen(ring_of_gadgets(), DragLayer(moving, touching)) for touching in (True, False)
    ]
    assert [list(decoration_shapes(view)) for view in views] == [[0], [1, 2]]
    assert [list(annotations(view, decoration_shapes(view))) for view in views] == [
        [0, (3, 5)],
        [1],
    ]


@pytest.mark.parametrize("style", ["light", "journal"])
def test_text_beside_an_edge_stays_clear_of_it_and_text_on_one_has_a_halo(style):
    texts = FreeText("beside", (200, -11)), FreeText("on", (100, 0))
    positions = {"a": (0.0, 0.0), "b": (400.0, 0.0)}
    drawing = spd.Drawing(["a", "b"], [("a", "b")], positions=positions, source_format="semipd")
    drawing.styling = Styling(texts=texts)
    scene, view = spd.drawing_scene(drawing, style=style, width=5), on_screen(drawing)
    for layers in (scene.layers, graph_layers(view.picture, view.camera)):
        halos = {text: s.halo for s in layers if s.role == "note" for text in s.strings}
        assert halos == {"beside": None, "on": "#ffffff"}


def test_tikz_has_them_as_a_person_would_write_them():
    text = fragment(spd.drawing_scene(ring_of_gadgets(), style="journal", width=7))
    assert re.search(
        r"\\draw\[edge\] \(w1\) -- node\[edge label, [a-z ]+\] \{\$e_1\$\} \(u2\);", text
    )
    assert re.search(r"\\draw\[box\] \[rounded corners=.*\] \(.*\) rectangle \(.*\);", text)
    assert re.search(r"\\draw\[oval\] \(.*\) ellipse\[x radius=.*, rotate=-?\d+\];", text)
    assert r"\path (w2) -- node[continuation] {$\cdots$} (u3);" in text
    (read,) = spd.parse_text(text)
    assert nx.is_isomorphic(read.to_graph(), ring_of_gadgets().to_graph())


@pytest.mark.slow
@needs("pdflatex", "pdftoppm", "rsvg-convert")
@pytest.mark.parametrize("format", ["svg", "pdf", "tikz"])
def test_every_format_shows_the_same_ring(format, tmp_path):
    drawing = ring_of_gadgets(texts=(FreeText("on", (0, -90)),))
    scene = spd.drawing_scene(drawing, style="journal", width=7)
    images = (pixels(spd.render(scene, each), each, tmp_path) for each in ("png", format))
    points = [np.argwhere(image.min(axis=2)[:-1, :-1] < 200) for image in images]
    for one, other in (points, points[::-1]):
        assert np.quantile(KDTree(other).query(one)[0], 0.99) < 5


@pytest.mark.slow
@needs("pdftotext")
def test_the_journal_look_is_in_computer_modern_and_its_text_can_be_searched(caplog):
    drawing = spd.Drawing(["a"], labels={"a": r"$\alpha\leq\Omega$"})
    scene = spd.drawing_scene(drawing, style="journal")
    pdf, svg = spd.render(scene, "pdf"), scene._repr_svg_()
    assert b"+Cmmi10" in pdf and b"STIX" not in pdf and printed(pdf) == "α≤Ω"
    assert '</g><path d="M' in svg and ">α<" in svg
    assert not caplog.records


@pytest.mark.parametrize(("gap", "flagged"), [(-5, True), (0, True), (2, True), (4, False)])
@pytest.mark.parametrize(("shape", "side"), [("circle", 26), ("square", 23)])
def test_vertices_that_touch_are_flagged(gap, flagged, shape, side):
    drawing = spd.Drawing(["a", "b"], positions={"a": (0, 0), "b": (side + gap, 0)})
    drawing.styling = Styling(VertexStyle(shape=shape))
    view = on_screen(drawing)
    layers = graph_layers(view.picture, view.camera)
    assert any(layer.role == "hidden" for layer in layers) == flagged


@pytest.mark.slow
@needs("pdflatex")
@pytest.mark.parametrize(("style", "spacing"), [("journal", 0), ("dark", 90), ("print", 1e12)])
def test_any_name_at_any_place_is_drawn_in_every_format(style, spacing, tmp_path):
    names = [*HOSTILE, "Граф", "${}$", "\x00"]
    ids = [str(n) for n in range(len(names) + 1)]
    edges, kinds = list(pairwise(ids)), cycle(["box", "ellipse", "continuation"])
    styling = Styling(edge_bends=Bends({edges[0]: 40.0})).with_edges(
        {edge: EdgeStyle(label=name) for edge, name in zip(edges, names, strict=True)}
    )
    for edge, name in zip(edges, names, strict=True):
        styling = styling.with_decorations(Decoration(next(kinds), frozenset(edge), name))
    positions = np.outer(np.arange(len(ids)), [spacing, spacing / 3])
    topology = Topology.of_drawing(spd.Drawing(ids, edges))
    scene = graph_scene(GraphPicture(topology, positions, ids, NOTHING, STYLES[style], styling))
    assert len(with_role(scene, "name", "edge_label")) == 2 * len(names)
    assert ElementTree.fromstring(spd.render(scene, "svg")).tag.endswith("svg")
    assert spd.render(scene, "pdf").startswith(b"%PDF")
    assert compile_tikz(spd.render(scene, "tikz"), tmp_path).startswith(b"%PDF")
