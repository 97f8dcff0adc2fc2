"""The gates for paired and plain domination and for constraints refuse what they should."""

import networkx as nx
import pytest

from semipd_core.checking.certify import certify, certify_constraints, certify_dominating
from semipd_core.errors import UnsoundResultError

PATH = nx.path_graph(5)._adj


def test_a_pair_at_distance_two_is_not_adjacent():
    certify(PATH, [(1, 3)])
    certify(PATH, [(0, 1), (3, 4)], adjacent=True)
    with pytest.raises(UnsoundResultError, match="too far apart"):
        certify(PATH, [(1, 3)], adjacent=True)


def test_a_dominating_set_misses_no_vertex():
    certify_dominating(PATH, [0, 3])
    with pytest.raises(UnsoundResultError, match="undominated"):
        certify_dominating(PATH, [0, 4])


@pytest.mark.parametrize(("required", "forbidden"), [([1, 2], []), ([], [0, 3])])
def test_a_broken_constraint_is_refused(required, forbidden):
    certify_constraints([(1, 3)], [1], [2])
    with pytest.raises(UnsoundResultError, match="constraint"):
        certify_constraints([(1, 3)], required, forbidden)
