import random

import networkx as nx
import pytest

import semipd_core as spd
from semipd_core.checking.certify import certify, certify_total
from semipd_core.solvers import related
from tests.brute_force import close_to, small_graphs, subsets, undominated


def is_total(G, chosen):
    return all(any(u in chosen for u in G[v]) for v in G)


def is_semitotal(G, chosen):
    close = close_to(G)
    return not undominated(G, chosen) and all(close[v] & set(chosen) for v in chosen)


KINDS = [(spd.solve_total, is_total), (spd.solve_semitotal, is_semitotal)]


@pytest.mark.parametrize(("solver", "holds"), KINDS)
@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.slow
def test_sizes_equal_brute_force(solver, holds, listed, monkeypatch):
    if not listed:
        monkeypatch.setattr(related, "_ENTRIES_LISTED", 0)
        monkeypatch.setattr(related, "_ENTRIES_LISTED_PER_VERTEX", 0)
    trees = [nx.random_labeled_tree(10, seed=seed) for seed in range(15)]
    for G in small_graphs(6) + trees:
        if not nx.number_of_isolates(G):
            found = solver(G)
            assert found.optimal and holds(G, found.vertices)
            assert found.size == next(len(s) for s in subsets(G) if holds(G, s))


def test_the_checker_agrees_with_the_definitions():
    G = nx.random_labeled_tree(8, seed=3)
    for chosen in map(frozenset, subsets(G)):
        for semi, holds in ((False, is_total), (True, is_semitotal)):
            if holds(G, chosen):
                certify_total(G._adj, chosen, semi=semi)
            else:
                with pytest.raises(spd.UnsoundResultError):
                    certify_total(G._adj, chosen, semi=semi)


def test_the_gate_agrees_with_the_verdict():
    G, rng = nx.cycle_graph(8), random.Random(1)
    valid = 0
    for _ in range(3000):
        pairs = [(u, (u + rng.randint(0, 3)) % 8) for u in rng.choices(range(8), k=2)]
        if len({*pairs[0], *pairs[1]}) == 4 and spd.check(G, pairs=pairs):
            certify(G._adj, pairs)
            valid += 1
        else:
            with pytest.raises(spd.UnsoundResultError):
                certify(G._adj, pairs)
    assert valid


@pytest.mark.slow
def test_large_graphs_with_known_values():
    assert spd.solve_total(nx.cycle_graph(202)).size == 102
    assert spd.solve_semitotal(nx.path_graph(201)).size == 81  # ⌈2n/5⌉
    assert spd.solve_semitotal(nx.star_graph(3000)).size == 2


@pytest.mark.parametrize(("solver", "holds"), KINDS)
def test_a_stop_gives_a_valid_set_and_bounds(solver, holds):
    G = nx.random_regular_graph(5, 300, seed=1)
    found = solver(G, 0)
    assert holds(G, found.vertices) and 300 / 6 <= found.lower_bound < found.size


@pytest.mark.parametrize("solver", [spd.solve_total, spd.solve_semitotal])
def test_isolated_vertices_and_the_empty_graph(solver):
    G = nx.Graph({"a": ["b"], "c": []})
    assert solver(G, ignore_isolated=True).vertices == {"a", "b"}
    assert solver(nx.Graph()).size == 0
    with pytest.raises(spd.IsolatedVerticesError):
        solver(G)
