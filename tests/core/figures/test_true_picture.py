"""No picture suggests another graph. The drawn layers are measured, not the router's own gaps."""

from dataclasses import replace
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import semipd_core as spd
from semipd_core.figures.geometry import VERTEX_RADIUS, Camera, curve_points
from semipd_core.figures.graph_picture import GraphPicture, routes_for
from semipd_core.figures.graph_scene import graph_layers
from semipd_core.figures.overlay import NOTHING, pairs_overlay
from semipd_core.figures.palette import LIGHT
from semipd_core.figures.routing.routes import Routes
from semipd_core.figures.scene import Curves, Lines, Markers, Texts
from semipd_core.graph.styling import UNSTYLED, Bends, EdgeStyle, Styling, VertexStyle
from semipd_core.graph.topology import Topology

ORIGIN = 1000.0
CAMERA = Camera(1.0, ORIGIN, ORIGIN, 5000.0, 5000.0)


def picture_of(points, edges, pairs=(), styling=UNSTYLED):
    topology = Topology.of(list(map(str, range(len(points)))), np.array(edges).reshape(-1, 2))
    ids = [(str(u), str(v)) for u, v in pairs]
    overlay = pairs_overlay(topology, ids) if ids else NOTHING
    return GraphPicture(topology, np.array(points, float), None, overlay, LIGHT, styling)


def row(count):
    return [(70 * i, 0) for i in range(count)], list(pairwise(range(count)))


def lattice(side):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    return [(70 * (v % side), 70 * (v // side)) for v in graph], list(graph.edges)


def drawn(layers, role="edge", samples=150):
    """Points along each line of a role, as complex numbers, by its pair of indices."""
    found = {}
    for layer in layers:
        if layer.role == role and isinstance(layer, Lines | Curves):
            if isinstance(layer, Curves):
                points = curve_points(layer.points, samples)
            else:
                points = np.linspace(layer.points[:, 0], layer.points[:, 1], samples + 1, axis=1)
            found.update(
                zip(map(tuple, layer.indices.tolist()), (points - ORIGIN) @ [1, 1j], strict=True)
            )
    return found


def least_gap(lines, points, radius=VERTEX_RADIUS):
    centres = np.asarray(points) @ [1, 1j]
    gaps = (np.abs(line[:, None] - np.delete(centres, ends)) for ends, line in lines.items())
    return min(gap.min(initial=np.inf) for gap in gaps) - radius


def shared_length(line, other, centres):
    """How much of a line, outside the vertices, is within two pixels of the other."""
    steps, offsets = np.diff(other), line[:, None] - other[:-1]
    apart = np.abs(offsets - steps * (offsets / steps).real.clip(0, 1)).min(axis=1)
    in_the_open = np.abs(line[:, None] - centres).min(axis=1) > VERTEX_RADIUS
    return np.abs(np.diff(line))[((apart < 2) & in_the_open)[1:]].sum()


def assert_true_picture(picture, layers):
    lines, centres = drawn(layers, samples=80), picture.positions @ [1, 1j]
    assert sorted(lines) == list(map(tuple, picture.topology.edges.tolist()))
    assert least_gap(lines, picture.positions) > 1
    for one, other in combinations(lines.values(), 2):
        length = min(np.abs(np.diff(line)).sum() for line in (one, other))
        assert shared_length(one, other, centres) < max(0.2 * length, 20)


@st.composite
def grid_drawings(draw):
    step, height = draw(st.sampled_from([50, 70, 100])), draw(st.integers(1, 5))
    spots = [(step * x, step * y) for x in range(6) for y in range(height)]
    points = draw(st.lists(st.sampled_from(spots), min_size=3, max_size=14, unique=True))
    pairs = list(combinations(range(len(points)), 2))
    edges = draw(st.lists(st.sampled_from(pairs), min_size=2, max_size=20, unique=True))
    return picture_of(points, edges), draw(st.sampled_from(spots))


@pytest.mark.slow
@settings(max_examples=60)
@given(grid_drawings())
def test_on_a_coarse_grid_no_edge_touches_a_foreign_vertex_or_lies_along_another(drawn_and_spot):
    picture, spot = drawn_and_spot
    assert_true_picture(picture, graph_layers(picture, CAMERA, complete=True))
    if spot not in map(tuple, picture.positions.tolist()):
        positions = np.vstack([spot, picture.positions[1:]])
        moved = replace(picture, positions=positions, routes=routes_for(picture, CAMERA))
        moved = replace(moved, routes=routes_for(moved, CAMERA))
        assert_true_picture(moved, graph_layers(moved, CAMERA))


def test_a_cycle_drawn_in_a_row_does_not_look_like_the_path_in_a_figure():
    points, path = row(4)
    ids = list("abcd")
    edges = [(ids[u], ids[v]) for u, v in [*path, (0, 3)]]
    scene = spd.drawing_scene(spd.Drawing(ids, edges, {}, dict(zip(ids, points, strict=True))))
    bent = [layer.indices.tolist() for layer in scene.layers if isinstance(layer, Curves)]
    assert bent == [[[0, 3]]]


@pytest.mark.parametrize("outermost_first", [False, True])
@pytest.mark.parametrize("chords", [[(0, 7), (1, 6), (2, 5)], [(0, k) for k in range(2, 8)]])
def test_nested_chords_nest_in_whichever_order_they_are_drawn(chords, outermost_first):
    points, path = row(8)
    routes, chords = None, sorted(chords, key=np.ptp, reverse=outermost_first)
    for count in range(len(chords)):
        picture = replace(picture_of(points, path + chords[: count + 1]), routes=routes)
        routes = routes_for(picture, CAMERA)
    lines = drawn(graph_layers(replace(picture, routes=routes), CAMERA))
    for inner, outer in combinations(sorted(chords, key=np.ptp), 2):
        heights = np.interp(lines[inner].real, lines[outer].real, lines[outer].imag)
        times_as_high = (heights / lines[inner].imag)[5:]
        assert (times_as_high > 1).all() or (times_as_high < 0).all()


def test_a_vertex_dragged_across_an_edge_flips_it_once_however_the_hand_trembles():
    picture, sides = picture_of([(0, 0), (280, 0), (120, 60)], [(0, 1)]), []
    for step in range(120):
        positions = np.array([(0, 0), (280, 0), (120, 60 - step + 1.4 * (-1) ** step)])
        picture = replace(picture, positions=positions)
        picture = replace(picture, routes=routes_for(picture, CAMERA))
        lines = drawn(graph_layers(picture, CAMERA))
        assert least_gap(lines, positions) > 2
        sides.append(np.sign(lines[0, 1][75].imag))
    assert np.count_nonzero(np.diff(sides)) <= 3


def test_moving_one_vertex_leaves_distant_bows_alone():
    points, path = row(6)
    picture = picture_of([*points, (0, 900)], list(combinations(range(6), 2)), [(0, 5)])
    before = routes_for(picture, CAMERA)
    moved = replace(picture, positions=np.array([*points, (50, 800)], float), routes=before)
    assert routes_for(moved, CAMERA).looks_like(before)
    assert len(before.edges) == 15 - len(path)


def test_an_arc_keeps_clear_of_vertices_and_of_the_bowed_edge_between_its_ends():
    points, path = row(4)
    picture = picture_of([*points, (105, -45)], [*path, (0, 3)], [(0, 3)])
    layers = graph_layers(picture, CAMERA)
    arcs, edge = drawn(layers, "pair"), drawn(layers)[0, 3]
    assert least_gap(arcs, picture.positions) > 4
    assert abs(arcs[0, 3][75] - edge[75]) > 12


def test_a_bend_by_hand_is_kept_unless_a_vertex_lies_on_it():
    styling = Styling(edge_bends=Bends().updated({("1", "0"): -40.0}))
    free = picture_of([(0, 0), (210, 0), (105, 200)], [(0, 1)], styling=styling)
    line = drawn(graph_layers(free, CAMERA))[0, 1]
    assert np.angle(line[0], deg=True) == pytest.approx(-40)
    apex = line[75].real, line[75].imag
    blocked = replace(free, positions=np.array([(0, 0), (210, 0), apex]))
    assert least_gap(drawn(graph_layers(blocked, CAMERA)), blocked.positions) > 2


def test_edges_go_round_large_vertices_and_leave_small_ones_alone():
    def line(size):
        styling = Styling(vertices={"2": VertexStyle(size, "square")})
        picture = picture_of([(0, 0), (280, 0), (140, 16)], [(0, 1)], styling=styling)
        return drawn(graph_layers(picture, CAMERA))

    assert not line(0.3)[0, 1].imag.any()
    assert least_gap(line(2.0), [(0, 0), (280, 0), (140, 16)], 2.5 * VERTEX_RADIUS) > 2


def test_an_edge_with_no_room_is_drawn_over_the_vertices_that_it_passes():
    ring = [(60 * np.cos(a), 60 * np.sin(a)) for a in np.linspace(0, 2 * np.pi, 15)[1:]]
    layers = graph_layers(picture_of([(0, 0), (300, 0), *ring], [(0, 1)]), CAMERA)
    roles = [layer.role for layer in layers if layer.role != "caption" and len(layer.indices)]
    assert roles == ["vertex", "edge", "hidden"]


@pytest.mark.parametrize("complete", [False, True])
def test_vertices_that_hide_each_other_are_flagged_with_their_number(complete):
    picture = picture_of([(0, 0), (0, 0), (6, 5), (100, 0), (130, 0)], [(0, 3)])
    layers = graph_layers(picture, CAMERA, complete=complete)
    assert [layer.indices.tolist() for layer in layers if layer.role == "hidden"] == [[0, 1, 2]]
    assert [layer.strings for layer in layers if isinstance(layer, Texts)] == [["×3"]]


@pytest.mark.parametrize(("side", "scale"), [(54, 0.2), (120, 1.0)])
@pytest.mark.slow
def test_large_drawings_are_true_while_few_enough_vertices_are_in_view(side, scale):
    points, edges = lattice(side)
    chords = [(side + 1, side + 3), (2 * side, 2 * side + 9), (3 * side + 2, 6 * side + 5)]
    picture, camera = picture_of(points, edges + chords), Camera(scale, 10, 10, 900, 800)
    lines = drawn(graph_layers(picture, camera))
    pixels = camera.to_picture(picture.positions) - ORIGIN
    assert least_gap({chord: lines[chord] for chord in chords}, pixels, camera.radius) > 0


def test_edges_fade_on_a_crowded_drawing_only():
    def colour(graph):
        points = np.random.default_rng(1).uniform(0, 900, (len(graph), 2))
        picture = picture_of(points, list(graph.edges))
        return graph_layers(replace(picture, routes=Routes(picture.topology)), CAMERA)[
            0
        ].stroke.colour

    assert colour(nx.petersen_graph()) == LIGHT.edge < colour(nx.complete_graph(60))


def test_the_set_is_told_from_vertices_that_were_given_its_colour():
    styling = Styling(
        VertexStyle(0.3, fill=LIGHT.pair_colour(0)), {"1": VertexStyle(fill="#ffffff")}
    )
    layers = graph_layers(picture_of(*row(3), [(0, 1)], styling), CAMERA, complete=True)
    rings = [layer for layer in layers if layer.role == "ring"]
    assert sorted(index for ring in rings for index in ring.indices) == [0, 1]
    discs = {
        layer.indices[0]: layer for layer in layers if isinstance(layer, Markers) and layer.fill
    }
    assert discs[1].fill == "#ffffff"
    assert all(ring.radius > discs[ring.indices[0]].radius + 3 for ring in rings)


def test_edges_are_dashed_or_thick_as_styled():
    styling = Styling(edges={("0", "1"): EdgeStyle(dashed=True), ("1", "2"): EdgeStyle(thick=True)})
    layers = graph_layers(picture_of(*row(4), styling=styling), CAMERA)
    dashed, thick, plain = (
        next(layer.stroke for layer in layers if layer.role == "edge" and u in layer.indices[:, 0])
        for u in range(3)
    )
    assert (bool(dashed.dash), thick.dash, plain.dash) == (True, (), ())
    assert thick.width > 2 * plain.width
