import math
import random
from itertools import combinations

import networkx as nx
import pytest

import semipd_core as spd
from semipd_core.runtime.budget import Budget
from semipd_core.solvers.heuristics import greedy
from semipd_core.solvers.heuristics.repair import repair
from semipd_core.solvers.parts import PairDistance
from tests.brute_force import close_to, small_graphs
from tests.cover_cases import adjacency, cases, generated


def closed(G, *vertices):
    return set(vertices).union(*(G[v] for v in vertices))


@pytest.mark.parametrize(
    ("degree", "order"), [(99, 0), (0, 0), (0, 99)], ids=["plain", "hubs", "dense"]
)
def test_every_choice_is_a_best_pair(monkeypatch, degree, order):
    monkeypatch.setattr(greedy, "DENSE_FROM_DEGREE", degree)
    monkeypatch.setattr(greedy, "_DENSE_UP_TO_VERTICES", order)
    for G, _ in cases(PairDistance.SEMIPAIRED, 13):
        close, left = close_to(G), set(G)
        pairs = [(u, v) for u, v in combinations(G, 2) if v in close[u]]
        for u, v, fresh in greedy.greedy_choices(adjacency(G), Budget()):
            assert v in close[u]
            assert set(fresh) == closed(G, u, v) & left
            assert len(fresh) == max(len(closed(G, *pair) & left) for pair in pairs)
            left -= set(fresh)
        assert not left


@pytest.mark.slow
def test_the_ratio_and_the_bound_hold():
    for G, least in cases(PairDistance.SEMIPAIRED):
        solution = spd.solve(G, "greedy")
        assert solution.method == "greedy"
        assert solution.ratio == pytest.approx(1 + math.log(2 * max(d for _, d in G.degree) + 2))
        assert 0 < solution.lower_bound <= 2 * least <= solution.size <= solution.ratio * 2 * least


def test_the_steps_are_the_real_run():
    repeats = nx.Graph([(0, 4), (1, 5), (2, 3), (3, 4), (3, 5), (4, 5)])
    repairs = 0
    for G in [repeats, *(G for G, _ in generated())]:
        steps = spd.trace(G, "greedy", lambda v: f"<{v}>")
        assert tuple(p for step in steps for p in step.added_pairs) == spd.solve(G, "greedy").pairs
        assert sorted(v for step in steps for v in step.dominated) == sorted(G)
        singles = [v for step in steps for v in step.added_singles]
        assert singles == [v for step in steps for v in step.removed_singles]
        assert all(f"<{v}>" in step.text for step in steps for v in step.roles.values())
        repairs += len(singles)
    assert repairs


def test_repair_of_any_dominating_pairs():
    rng = random.Random(1)
    for G in small_graphs(6, connected=True, least=2):
        close = close_to(G)
        for reachable in (close, G.adj):
            for _ in range(10):
                pairs = []
                while (
                    len(closed(G, *(v for pair in pairs for v in pair))) < len(G)
                    or rng.random() < 0.6
                ):
                    u = rng.choice(list(G))
                    pairs.append((u, rng.choice([u, *reachable[u]])))
                repaired = repair(G.adj, pairs)
                assert len(repaired) <= len(pairs)
                assert spd.check(G, pairs=repaired).valid
                assert all(v in reachable[u] for u, v in repaired)
                assert repair(G.adj, repaired) == repaired
