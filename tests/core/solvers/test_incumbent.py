"""The record of the best solution and bound, and sums of such records."""

import pytest

from semipd_core.errors import UnsoundResultError
from semipd_core.solvers.incumbent import Incumbent, IncumbentSum


def pairs(count):
    return [(v, v) for v in range(count)]


def test_only_better_solutions_and_bounds_are_kept():
    best, first = Incumbent(), pairs(4)
    assert not best.has_solution and not best.is_optimal
    best.improve("a", first, 2)
    best.improve("b", pairs(4), 1)
    assert best.pairs is first and (best.size, best.bound, best.gap) == (4, 2, 2)
    best.improve("c", pairs(5), force=True)
    assert (best.size, best.bound) == (5, 2)


@pytest.mark.parametrize("offer", [{"bound": 5}, {"pairs": pairs(2)}])
def test_a_bound_above_a_solution_is_an_error(offer):
    with pytest.raises(UnsoundResultError):
        Incumbent(pairs(4), 3).improve("wrong", **offer)


def test_a_sum_follows_its_parts_and_decides_a_target():
    heard, parts = [], [Incumbent(pairs(4), 1), Incumbent(pairs(3), 2)]
    total = IncumbentSum(parts, lambda now: heard.append((now.source, total.bound, total.size)))
    parts[0].improve("set", pairs(2))
    parts[1].improve("nothing", pairs(3), 2)
    assert heard == [("set", 3, 5)]
    assert [total.is_decided(k) for k in (None, 2, 3, 4, 5)] == [False, True, False, False, True]
    parts[0].improve("bound", bound=2)
    parts[1].improve("bound", bound=3)
    assert total.is_decided(None)
