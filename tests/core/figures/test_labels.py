"""Where labels go, and that a figure has all of them."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import semipd_core as spd
from semipd_core.figures.compose import graph_scene
from semipd_core.figures.graph_picture import GraphPicture
from semipd_core.figures.label_placement import ANY_SIDE, SIDES, Discs, place_labels
from semipd_core.figures.overlay import Overlay
from semipd_core.figures.palette import LIGHT
from semipd_core.figures.scene import Boxes, Markers, Texts
from semipd_core.graph.styling import FreeText, Styling, VertexStyle
from semipd_core.graph.topology import Topology

PROGRAMME = {
    "Opening remarks": (0, 2),
    "Keynote lecture": (1, 9),
    "Coffee break": (8, 10),
    "Contributed talks": (9.5, 20),
    "Lunch break": (11, 13),
    "Poster session": (14, 16),
    "Panel debate": (17, 19),
    "Closing remarks": (19.5, 21),
}


def label_boxes(scene):
    boxes = {}
    for layer in scene.layers:
        if isinstance(layer, Texts) and layer.role in ("label", "caption", "note"):
            halves = layer.size * layer.lettering.sizes(layer.strings) / 2
            corners = np.hstack([layer.centres - halves, layer.centres + halves])
            boxes.update(zip(layer.strings, corners, strict=True))
    return boxes


def overlap(a, b):
    return (np.maximum(a[:2], b[:2]) < np.minimum(a[2:], b[2:])).all()


def side_of(scene, label):
    (dots,) = (layer for layer in scene.layers if isinstance(layer, Markers))
    box = label_boxes(scene)[label]
    return tuple(np.sign(np.round((box[:2] + box[2:]) / 2 - dots.centres[0])))


def star(neighbours, **style):
    positions = {"hub": (0.0, 0.0)} | {
        str(n): (70.0 * x, 70.0 * y) for n, (x, y) in enumerate(neighbours)
    }
    edges = [("hub", vertex) for vertex in list(positions)[1:]]
    styling = Styling(default=VertexStyle(size=0.3, **style))
    return spd.Drawing(list(positions), edges, {"hub": "v_1"}, positions, styling=styling)


@pytest.mark.parametrize(
    ("neighbours", "side"),
    [
        ([(-1, 0), (1, 0)], "above"),
        ([(-1, 0), (1, 0), (0, -1)], "below"),
        ([(0, -1), (0, 1), (1, 0)], "left"),
        ([(0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1)], "below left"),
    ],
)
def test_the_label_of_a_dot_goes_away_from_its_edges(neighbours, side):
    assert side_of(spd.drawing_scene(star(neighbours)), "v_1") == SIDES[side]


def test_a_side_that_the_style_sets_is_kept():
    assert side_of(spd.drawing_scene(star([(1, 0)], label_side="right")), "v_1") == SIDES["right"]


def test_a_label_gives_way_to_free_text():
    drawing = star([(-1, 0), (1, 0)])
    drawing.styling = Styling(drawing.styling.default, texts=(FreeText("G_1", (0, -16)),))
    assert side_of(spd.drawing_scene(drawing), "v_1") == SIDES["below"]


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(0, 10_000))
def test_labels_said_to_be_clear_touch_nothing(seed):
    rng = np.random.default_rng(seed)
    dots = Discs(rng.uniform(0, 300, (30, 2)), np.full(30, 4.0))
    sizes, segments = rng.uniform(8, 40, (30, 2)), dots.centres[rng.integers(0, 30, (12, 2))]
    placed = place_labels(dots.rims(), sizes, np.full(30, ANY_SIDE), dots, segments)
    boxes = np.hstack([placed.centres - sizes / 2, placed.centres + sizes / 2])
    along = np.linspace(segments[:, 0], segments[:, 1], 200).reshape(-1, 2)

    def covers(box, points):
        return ((points > box[:2]) & (points < box[2:])).all(axis=1).any()

    assert placed.clear.any() and placed.off_lines.any()
    assert not any(overlap(a, b) for a, b in combinations(boxes[placed.clear], 2))
    assert not any(covers(box, dots.centres) for box in boxes[placed.clear])
    assert not any(covers(box, along) for box in boxes[placed.off_lines])


@pytest.mark.parametrize("style", ["light", "journal"])
@pytest.mark.parametrize("width", [None, 7])
def test_the_number_line_makes_room_for_every_name(style, width):
    drawing = spd.Drawing(list(PROGRAMME), intervals=PROGRAMME)
    drawing.solution = spd.solve_intervals(PROGRAMME)
    scene = spd.drawing_scene(drawing, view="line", style=style, width=width)
    boxes = label_boxes(scene)
    assert boxes.keys() == PROGRAMME.keys() and not scene.notes
    assert not any(overlap(a, b) for a, b in combinations(boxes.values(), 2))
    for layer in (layer for layer in scene.layers if isinstance(layer, Boxes)):
        for index, (x, y, w, h) in zip(layer.indices, layer.rects, strict=True):
            others = (box for name, box in boxes.items() if name != drawing.vertices[index])
            assert not any(overlap(np.array([x, y, x + w, y + h]), box) for box in others)


def test_intervals_that_touch_never_share_a_lane():
    model = {f"a long name {n}": (n / 3, (n + 1) / 3) for n in range(6)} | {"z": (2, 9)}
    scene = spd.drawing_scene(spd.Drawing(list(model), intervals=model), view="line", width=30)
    (bars,) = (layer for layer in scene.layers if isinstance(layer, Boxes))
    assert all(a != b for a, b in pairwise(bars.rects[:, 1]))


def test_labels_without_room_or_cut_short_are_drawn_and_reported():
    ids = [f"a rather long name, number {n}" for n in range(25)] + ["x" * 400]
    positions = {vertex: (30.0 * (n % 5), 30.0 * (n // 5)) for n, vertex in enumerate(ids)}
    scene = spd.drawing_scene(spd.Drawing(ids, positions=positions))
    assert len(label_boxes(scene)) == len(ids)
    assert [note.split()[0] for note in scene.notes] == ["Found", "Cut"]


def test_two_captions_of_one_vertex_do_not_hide_each_other_in_a_figure():
    overlay = Overlay(captions=((0, "via"), (0, "group 1")))
    scene = graph_scene(GraphPicture(Topology.of(["a"]), np.zeros((1, 2)), None, overlay, LIGHT))
    ((one, other),) = (layer.rects for layer in scene.layers if isinstance(layer, Boxes))
    assert (one[:2] + one[2:] <= other[:2]).any() or (other[:2] + other[2:] <= one[:2]).any()
