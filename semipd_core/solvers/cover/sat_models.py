"""CP-SAT models that ask for a cover smaller than the incumbent."""

from collections.abc import Callable
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from semipd_core.graph.csr import Array
from semipd_core.runtime.budget import Budget, polled
from semipd_core.solvers import cp_sat
from semipd_core.solvers.cover.instance import UNIT, Subproblem
from semipd_core.solvers.parts import PairDistance

_SOURCE = "CP-SAT"


class SatTurn(NamedTuple):
    """One turn of CP-SAT. Its workers have stopped when it returns, unless ``budget`` is over."""

    seconds: float
    workers: int
    seed: int
    budget: Budget


def improve_cover(problem: Subproblem, turn: SatTurn) -> None:
    """Look for a cover smaller than the incumbent, or prove that there is none."""
    elements, most, duals = problem.cover.elements, problem.best.size - 1, problem.duals
    # A set whose reduced cost exceeds the gap is in no smaller cover.
    usable = problem.reduced_costs(duals) <= most * UNIT - duals.sum()
    sets, number = np.flatnonzero(usable), np.cumsum(usable) - 1
    model: Any = CpModel()
    taken = [model.new_bool_var("") for _ in polled(sets, problem.budget)]
    # Writing straight into the model's message is five times as fast as ``add_bool_or``.
    for row in polled(np.split(elements.items, elements.start[1:-1]), problem.budget):
        model.proto.constraints.add().bool_or.literals.extend(number[row[usable[row]]].tolist())
    if problem.sets is not None:
        model.proto.solution_hint.vars.extend(range(len(sets)))
        model.proto.solution_hint.values.extend(np.isin(sets, problem.sets).astype(int).tolist())
    _minimise(
        model, taken, most, problem, turn, lambda on: problem.offer_sets(_SOURCE, sets[on > 0])
    )


def improve_pairs(problem: Subproblem, distance: PairDistance, turn: SatTurn) -> None:
    """The same for closed neighbourhoods with too many pairs to list, in a model of linear size.

    A chosen vertex joins a centre in its closed neighbourhood, and a centre pays for a pair with
    every two that join it. For paired domination a pair is an edge with a variable of its own.
    """
    closed, most = problem.cover.sets, problem.best.size - 1
    model: Any = CpModel()
    chosen = [model.new_bool_var("") for _ in closed]
    joins = [model.new_bool_var("") for _ in polled(closed.items, problem.budget)]
    centres, by_member = closed.arcs[0], np.argsort(closed.items, kind="stable")
    paid = []
    for vertex, around in enumerate(closed):
        problem.budget.check()
        row = slice(*closed.start[vertex : vertex + 2].tolist())
        here, ways = joins[row], [joins[at] for at in by_member[row].tolist()]
        model.add_bool_or([chosen[near] for near in around])
        if distance is PairDistance.SEMIPAIRED:
            paid.append(model.new_int_var(0, most, ""))
            model.add_linear_constraint(2 * paid[-1] - LinearExpr.sum(here), 0, 1)
        else:
            paid += here
            ways += here
        model.add_bool_or([~chosen[vertex], *ways])

    def offer(values: Array) -> None:
        on = np.flatnonzero(values[len(chosen) : len(chosen) + len(joins)])
        members, at = closed.items[on], centres[on]
        if distance is PairDistance.PAIRED:
            problem.improve(_SOURCE, np.column_stack((members, at)))
            return
        firsts = np.flatnonzero((np.arange(len(at)) - np.searchsorted(at, at)) % 2 == 0)
        seconds = np.minimum(firsts + 1, np.searchsorted(at, at[firsts], "right") - 1)
        problem.improve(_SOURCE, np.column_stack((members[firsts], members[seconds])))

    _minimise(model, paid, most, problem, turn, offer)


def _minimise(
    model: Any,
    costs: list[Any],
    most: int,
    problem: Subproblem,
    turn: SatTurn,
    offer: Callable[[Array], None],
) -> None:
    """Seek ``costs`` that sum to ``most`` or less, until time is up or another task does better."""
    model.minimize(LinearExpr.sum(costs))
    model.proto.objective.domain.extend((min(problem.best.bound, most), most))
    places = [cost.index for cost in costs]
    allowed, found = Budget(turn.seconds, problem.budget), most + 1
    workers, seed = turn.workers, turn.seed
    updates = cp_sat.search(model, np.array, turn.budget, workers, seed=seed, proof_only=True)
    with closing(updates):
        for update in updates:
            if (values := update.solution) is not None:
                found = min(found, int(values[places].sum()))
                offer(values)
            problem.improve(_SOURCE, bound=found if update.exhausted else min(update.bound, found))
            if allowed.is_set() or problem.best.size < found:
                return
