import random
from itertools import takewhile

import networkx as nx
import pytest

from semipd_core.checking.checker import check
from semipd_core.errors import CancelledError, InputError, IsolatedVerticesError
from semipd_core.runtime import jit
from semipd_core.solvers import minimum_sets as enumeration
from semipd_core.solvers.minimum_sets import MinimumSetEnumerator, minimum_sets
from semipd_core.solvers.pairing import mask_search, sat
from tests.brute_force import semipaired_sets
from tests.shared_data import answers


@pytest.mark.parametrize("name", ["connected-2-to-7.tsv", "trees-2-to-13.tsv"])
@pytest.mark.slow
def test_the_counts_of_the_answer_tables(name):
    for row in answers(name):
        found = minimum_sets(nx.from_graph6_bytes(row["graph6"].encode()))
        assert found.complete
        assert found.size == int(row["semipaired"])
        assert len(found.sets) == int(row["minimum_semipaired_sets"])


@pytest.mark.parametrize(
    ("route", "cases"),
    [
        *[("search", 200), ("compiled", 100), ("gives up", 15)],
        *[("pair variables", 40), ("hubs", 25), ("no walk", 25)],
    ],
)
@pytest.mark.slow
def test_sets_and_vertex_classes_equal_brute_force_at_any_limit(route, cases, monkeypatch):
    if route in ("compiled", "gives up"):
        jit.load_all([mask_search._COMPILED])
        monkeypatch.setattr(mask_search, "ALWAYS_FINISHED_UP_TO", 0)
        patience = 1 if route == "gives up" else 10**6
        effort = mask_search.EFFORT._replace(compiled_slice=3, compiled_patience=patience)
        monkeypatch.setattr(mask_search, "EFFORT", effort)
    elif route != "search":
        monkeypatch.setattr(mask_search, "_SEARCHABLE_UP_TO", 0)
    if route == "hubs":
        monkeypatch.setattr(sat, "_PAIRS_LISTED", 3)
        monkeypatch.setattr(sat, "_PAIRS_LISTED_PER_VERTEX", 0)
        monkeypatch.setattr(sat, "_LITERALS_LISTED", 20)
        monkeypatch.setattr(sat, "_LITERALS_LISTED_PER_VERTEX", 0)
    if route == "no walk":
        monkeypatch.setattr(MinimumSetEnumerator, "_swap_pairs", lambda *_: None)
        monkeypatch.setattr(enumeration, "_MOST_REPEATS", 0)
    rng = random.Random(route)
    for _ in range(cases):
        G = nx.gnp_random_graph(rng.randint(2, 11), rng.uniform(0.1, 0.4), seed=rng)
        G.add_edges_from([(v, (v + 1) % len(G)) for v in nx.isolates(G)])
        size = len(next(semipaired_sets(G)))
        expected = set(takewhile(lambda s, size=size: len(s) == size, semipaired_sets(G)))
        limit = rng.choice([1, 3, len(expected), 1000])
        found = minimum_sets(G, limit)

        listed = {each.vertices for each in found.sets}
        assert listed <= expected and len(listed) == len(found.sets) == min(limit, len(expected))
        assert all(each.optimal and check(G, pairs=each.pairs) for each in found.sets)
        assert (found.complete, found.unique) == (limit >= len(expected), len(expected) == 1)
        every, some = frozenset.intersection(*expected), frozenset.union(*expected)
        assert (found.in_every, found.in_some) == (every, some - every)
        assert (found.in_none, found.undecided) == (set(G) - some, set())


@pytest.mark.parametrize(
    ("G", "count"),
    [
        (nx.grid_2d_graph(6, 6), 38_857),
        (nx.grid_2d_graph(7, 7), 156),
        (nx.tutte_graph(), 48),
        (nx.hypercube_graph(5), 14_660),
        (nx.complete_graph(64), 64 * 63 // 2),
    ],
)
@pytest.mark.slow
def test_all_sets_of_larger_graphs_when_the_search_moves_to_compiled_code(G, count, monkeypatch):
    jit.load_all([mask_search._COMPILED])
    monkeypatch.setattr(mask_search.MaskSearch, "_should_compile", lambda self, _: self._spent > 0)
    found = minimum_sets(G, 10**6)
    assert (
        found.complete and len({each.vertices for each in found.sets}) == len(found.sets) == count
    )


@pytest.mark.slow
def test_long_paths_and_cycles_whose_sets_are_far_apart():
    assert minimum_sets(nx.path_graph(100)).unique
    around = minimum_sets(nx.cycle_graph(100))
    assert (len(around.sets), around.complete, len(around.in_some)) == (5, True, 100)


def test_many_components_are_classified_without_listing_their_product():
    G = nx.disjoint_union_all([nx.star_graph(3)] * 200)
    found = minimum_sets(G, limit=10)
    assert (len(found.sets), found.complete) == (10, False)
    assert found.in_every == set(range(0, 800, 4)) and len(found.in_some) == 600


def test_a_stop_leaves_the_rest_undecided(monkeypatch):
    def stopped(*_):
        raise CancelledError("stopped")

    monkeypatch.setattr(MinimumSetEnumerator, "classify_vertices", stopped)
    found = minimum_sets(nx.path_graph(100))
    assert (len(found.sets), found.complete, found.unique) == (1, False, None)
    assert len(found.undecided) == 100


def test_an_unproved_size_is_never_called_minimum():
    with pytest.raises(CancelledError, match="between"):
        minimum_sets(nx.grid_2d_graph(14, 14), time_limit=0)


def test_empty_graphs_isolated_vertices_and_bad_limits():
    assert minimum_sets(nx.Graph()).unique
    G = nx.Graph({0: [1], 2: []})
    assert minimum_sets(G, ignore_isolated=True).in_none == {2}
    with pytest.raises(IsolatedVerticesError):
        minimum_sets(G)
    with pytest.raises(InputError, match="1 or more"):
        minimum_sets(G, 0)
