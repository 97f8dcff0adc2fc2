"""Stepping through the run of the interval, tree or greedy method."""

from collections.abc import Sequence

from semipd_core.checking.certify import certify
from semipd_core.errors import InputError, MethodError, counted, name_some
from semipd_core.graph.simple import simple_neighbours
from semipd_core.graph.topology import Topology
from semipd_core.recognition.classes import graph_classes
from semipd_core.recognition.intervals import recognise_intervals
from semipd_core.results.solution import Step
from semipd_core.solvers.heuristics.greedy import greedy_steps
from semipd_core.solvers.linear import interval
from semipd_core.solvers.linear.tree import tree_steps
from semipd_core.solvers.parts import isolated_vertices, split
from semipd_core.types import CancelFlag, Graph, Namer, Pair


def trace(G: Graph, method: str, name: Namer = str, *, ignore_isolated: bool = False) -> list[Step]:
    """The run that ``solve(G, method)`` makes, one sentence a step.

    ``method`` is "tree", "interval" or "greedy". The steps' pairs together are the solve's result.
    The cost is that of the solve, and of writing the sentences.

    >>> import networkx as nx
    >>> trace(nx.path_graph(5), "tree")[1].text
    '4 is not dominated, so its parent 3 joins the set and waits for a partner.'

    Raises:
        MethodError: If ``G`` is not of the kind that the method needs.
        IsolatedVerticesError: If a vertex has no neighbour, unless ``ignore_isolated``.
    """
    if method not in ("tree", "interval", "greedy"):
        raise InputError(f"only tree, interval and greedy can be stepped through, not {method!r}")
    neighbours = simple_neighbours(G)
    ignored = isolated_vertices(neighbours, allowed=ignore_isolated)
    steps: list[Step] = []
    parts = split(neighbours)
    for part in parts:
        if method == "greedy":
            steps += greedy_steps(part.adjacency, part.labels, name, is_whole_graph=len(parts) == 1)
        elif method == "tree":
            if not part.is_forest:
                raise MethodError(
                    "the tree method needs a forest, but there is a cycle in the component of "
                    + name_some(part.labels, name, limit=4)
                )
            steps += tree_steps(part.adjacency, part.labels, name)
        elif (ends := interval.graph_ends(part.adjacency)) is not None:
            steps += interval.interval_steps(ends[0], ends[1], part.labels, name)
        else:
            witness = recognise_intervals(G)
            reason = "" if isinstance(witness, dict) else witness.describe(name)
            raise MethodError(f"the interval method needs an interval graph. {reason}")
    pairs = [pair for step in steps for pair in step.added_pairs]
    certify(neighbours, pairs, ignored)
    return steps if method == "greedy" else steps + _conclusion(pairs, len(ignored))


def trace_intervals(
    model: interval.Model, name: Namer = str, *, ignore_isolated: bool = False
) -> list[Step]:
    """The run that ``solve_intervals(model)`` makes, with the same errors, in O(n log n).

    >>> trace_intervals({"a": (0, 2), "b": (1, 3)})[0].text
    'Of the undominated intervals, i = b starts last.'
    """
    solved = interval.solve_intervals(model, ignore_isolated=ignore_isolated)
    steps = interval.interval_steps(*interval.read_ends(model), list(model), name)
    return [*steps, *_conclusion(solved.pairs, len(solved.ignored))]


def trace_topology(
    topology: Topology,
    method: str,
    name: Namer,
    *,
    ignore_isolated: bool,
    cancel: CancelFlag | None = None,
) -> tuple[str, list[Step]]:
    """The run on a drawing's graph, and its method; "auto" takes the first that suits."""
    if method in ("auto", "interval") and (model := topology.interval_model()) is not None:
        return "interval", trace_intervals(model, name, ignore_isolated=ignore_isolated)
    if method == "auto":
        classes = graph_classes(topology.graph, cancel=cancel)
        method = "interval" if "interval" in classes else "greedy"
        method = "tree" if "forest" in classes else method
    return method, trace(topology.graph, method, name, ignore_isolated=ignore_isolated)


def _conclusion(pairs: Sequence[Pair], ignored: int) -> list[Step]:
    if not pairs:
        return []
    everything = "Everything but the isolated vertices" if ignored else "Everything"
    count = counted(len(pairs), "pair")
    return [Step(f"{everything} is dominated by {count}, and no fewer would do.")]
