import math
import random
import threading
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from semipd_core import STYLES, arrange, readable_positions
from semipd_core.errors import CancelledError, InputError
from semipd_core.formats import read_drawing
from semipd_core.graph.drawing import Drawing
from semipd_core.layout import readable
from tests.geometry import crossings, least_edge_gap, least_gap
from tests.pictures import shuffled
from tests.shared_data import SHARED, needs_shared, table


def edge_lengths(edges, positions):
    return np.array([math.dist(positions[u], positions[v]) for u, v in edges])


def drawing_of(G, positions, **details):
    placed = {str(v): point for v, point in positions.items()}
    edges = [(str(u), str(v)) for u, v in G.edges]
    return Drawing([str(v) for v in G], edges, positions=placed, **details)


def grid(scale, shift=0.0):
    G = nx.grid_2d_graph(4, 5)
    return drawing_of(G, {(y, x): (shift + x * scale, shift + y * scale) for y, x in G})


GRAPHS = {
    "empty": nx.Graph(),
    "one vertex": nx.empty_graph(1),
    "no edges": nx.empty_graph(30),
    "odd vertices": nx.MultiDiGraph([(1, "a"), ("a", (2,)), ((2,), 1), (1, 1), (1, 2.5)]),
    "all small graphs": nx.disjoint_union_all(nx.graph_atlas_g()[1:53]),
    "dense": nx.complete_graph(70),
    "twins": nx.complete_bipartite_graph(2, 80),
    "hub": nx.star_graph(450),
    "scale-free": nx.barabasi_albert_graph(450, 2, seed=1),
}


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", GRAPHS)
def test_every_vertex_gets_a_place_of_its_own(name, style):
    positions = arrange(GRAPHS[name], style)
    assert list(positions) == list(GRAPHS[name])
    assert least_gap(positions) >= 31.8


@pytest.mark.parametrize("style", STYLES)
def test_layouts_repeat_exactly_and_can_be_stopped(style):
    G = nx.karate_club_graph()
    assert arrange(G, style) == arrange(G, style)
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(CancelledError):
        arrange(G, style, cancel=cancel)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("G", "style"),
    [
        (nx.grid_2d_graph(6, 7), "stress"),
        (nx.grid_2d_graph(6, 7), "force"),
        (nx.random_labeled_tree(50, seed=3), "stress"),
        (nx.random_labeled_tree(150, seed=3), "tree"),
        (nx.path_graph(50), "stress"),
        (nx.cycle_graph(20), "stress"),
        (nx.cycle_graph(21), "circle"),
        (nx.path_graph(15), "two_sided"),
        (nx.grid_2d_graph(3, 40), "stress"),
        (nx.grid_2d_graph(2, 60), "force"),
        (nx.grid_2d_graph(5, 120), "stress"),
        (nx.triangular_lattice_graph(3, 220), "stress"),
        (nx.hexagonal_lattice_graph(1, 110), "force"),
    ],
)
def test_simple_shapes_have_no_crossings_in_any_vertex_order(G, style):
    assert crossings(G.edges, arrange(shuffled(G), style)) == 0


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("seed", range(6))
def test_no_edge_grazes_a_vertex(style, seed):
    order = 8 + 3 * seed
    for G in nx.gnm_random_graph(order, 2 * order, seed), nx.barabasi_albert_graph(order, 1, seed):
        assert least_edge_gap(G.edges, arrange(G, style)) >= 19.8


@pytest.mark.parametrize("style", ["stress", "tree", "two_sided"])
def test_no_edge_grazes_a_vertex_of_a_larger_sparse_graph(style):
    for G in nx.star_graph(90), nx.random_labeled_tree(200, seed=1), nx.grid_2d_graph(9, 12):
        assert least_edge_gap(G.edges, arrange(G, style)) >= 19.8


def test_a_large_grid_unfolds():
    G = shuffled(nx.grid_2d_graph(22, 30))
    positions = arrange(G)
    lengths = edge_lengths(G.edges, positions)
    assert lengths.min() > 45 and lengths.max() < 100
    assert np.ptp(list(positions.values()), axis=0) / 70 == pytest.approx((29, 21), rel=0.15)


def test_two_sided_finds_the_bipartition():
    positions = arrange(shuffled(nx.complete_bipartite_graph(3, 4)), "two_sided")
    rows = [{positions[v][1] for v in side} for side in (range(3), range(3, 7))]
    assert len(rows[0]) == len(rows[1]) == 1 and rows[0] != rows[1]


def test_deep_trees_need_no_recursion():
    assert least_gap(arrange(nx.path_graph(5000), "tree")) >= 32


def test_components_are_packed_into_a_screen_shape_without_overlap():
    G = nx.disjoint_union_all([nx.cycle_graph(3 + i % 9) for i in range(40)])
    positions = arrange(G)
    width, height = np.ptp(list(positions.values()), axis=0)
    assert 1 < width / height < 2.2
    clouds = [np.array([positions[v] for v in part]) for part in nx.connected_components(G)]
    for a, b in combinations(clouds, 2):
        assert (a.max(axis=0) < b.min(axis=0)).any() or (b.max(axis=0) < a.min(axis=0)).any()


def test_an_unknown_style_is_named():
    with pytest.raises(InputError, match="choose from stress"):
        arrange(nx.path_graph(2), "spiral")


@pytest.mark.parametrize("scale", [25.03, 70, 412.345])
def test_positions_on_a_fine_scale_are_kept_exactly(scale):
    drawing = grid(scale, -1234.567)
    assert readable_positions(drawing) == drawing.positions


@pytest.mark.parametrize(
    ("scale", "shift"), [(1e-4, 51.45), (1, 0), (1e-200, 0), (5000, 5e6), (1e307, 0), (64, 1e12)]
)
def test_tiny_huge_and_far_pictures_are_scaled_without_turning(scale, shift):
    assert readable_positions(grid(scale, shift)) == grid(70).positions


def test_what_semipd_saved_is_never_touched():
    G = nx.path_graph(4)
    given = {0: (0.123, 0.0), 1: (0.123, 0.0), 2: (1e9, -1.5)}
    drawing = drawing_of(G, given, source_format="semipd")
    positions = readable_positions(drawing)
    assert positions.items() >= drawing.positions.items() and len(positions) == 4


@pytest.mark.parametrize("bad", [None, (math.nan, 0.0), (math.inf, 1.0), (1e15, -1e15)])
def test_a_vertex_without_a_usable_position_goes_among_its_neighbours(bad):
    drawing = grid(70)
    expected = dict(drawing.positions)
    drawing.positions["(1, 2)"] = bad
    drawing.positions = {v: point for v, point in drawing.positions.items() if point}
    assert readable_positions(drawing) == expected


def test_only_a_hidden_vertex_steps_aside():
    drawing = grid(70)
    drawing.positions["(3, 4)"] = drawing.positions["(3, 3)"]
    positions = readable_positions(drawing)
    assert [v for v in positions if positions[v] != drawing.positions[v]] == ["(3, 4)"]
    assert least_gap(positions) >= 31.8


def test_one_position_for_all_is_no_position():
    assert readable_positions(grid(0)) == readable_positions(drawing_of(nx.grid_2d_graph(4, 5), {}))


def test_unplaced_branches_and_components_join_the_picture():
    G = nx.path_graph(12)
    G.add_edges_from([(2, "leaf"), ("x", "y")])
    G.add_node("alone")
    drawing = drawing_of(G, {v: (80.0 * v, 0.0) for v in range(5)})
    positions = readable_positions(drawing)
    assert positions.items() >= drawing.positions.items()
    assert least_gap(positions) >= 31.8 and edge_lengths(drawing.edges, positions).max() < 120


def test_a_map_with_crowded_cities_stays_compact():
    rng = random.Random(1)
    cities = [(rng.uniform(-10, 20), rng.uniform(-60, -40)) for _ in range(8)]
    sites = [(x + rng.gauss(0, 0.003), y + rng.gauss(0, 0.003)) for x, y in cities * 6]
    positions = readable_positions(drawing_of(nx.path_graph(48), dict(enumerate(sites))))
    assert least_gap(positions) >= 31.8
    assert np.ptp(list(positions.values()), axis=0).max() < 2500


def test_a_model_with_too_many_overlaps_is_laid_out_without_listing_them(monkeypatch):
    monkeypatch.setattr(readable, "_MOST_OVERLAPS_LISTED", 10)
    monkeypatch.delattr(Drawing, "all_edges")
    model = {str(i): (i, i + 20) for i in range(40)}
    positions = readable_positions(Drawing(list(model), intervals=model))
    assert len(positions) == 40 and least_gap(positions) >= 31.8


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@given(st.dictionaries(st.integers(0, 7), st.tuples(st.floats(), st.floats())))
def test_any_coordinates_give_a_finite_picture(given_positions):
    positions = readable_positions(drawing_of(nx.wheel_graph(8), given_positions))
    assert len(positions) == 8 and np.abs(list(positions.values())).max() < 1e9
    assert least_gap(positions) >= 4


@pytest.mark.slow
@needs_shared
def test_the_corpus_is_readable():
    for row in table("corpus/manifest.tsv"):
        if int(row["vertices"]) > 200:
            continue
        drawing = read_drawing(SHARED / "corpus" / row["file"])
        positions = readable_positions(drawing)
        assert list(positions) == drawing.vertices and least_gap(positions) >= 4
        if row["writer"].startswith(("Gephi", "yEd")):
            assert positions == drawing.positions
