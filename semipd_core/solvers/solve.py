"""Finding a minimum semi-PD-set, and deciding whether one of a given size exists."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from numbers import Integral

from semipd_core.errors import CancelledError, InputError, MethodError, NoSolutionError
from semipd_core.graph.simple import simple_neighbours
from semipd_core.results.solution import Solution
from semipd_core.runtime.budget import Budget
from semipd_core.solvers.dispatch import SolveRequest, search
from semipd_core.solvers.heuristics.first_set import usable_pairs
from semipd_core.solvers.pairing.problem import Constraints
from semipd_core.types import CancelFlag, Graph, Pair, Vertex

METHODS = ("auto", "tree", "interval", "greedy", "exact")


def solve(
    G: Graph,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    ignore_isolated: bool = False,
    required: Iterable[Vertex] = (),
    required_pairs: Iterable[Pair] = (),
    forbidden: Iterable[Vertex] = (),
    start: Iterable[Pair] | None = None,
    cancel: CancelFlag | None = None,
    progress: Callable[[Solution], None] | None = None,
    threads: int | None = None,
) -> Solution:
    """A smallest dominating set of ``G`` that splits into pairs at distance 1 or 2.

    Directions, loops and parallel edges are disregarded. Trees and interval graphs take
    near-linear time. In general the problem is NP-hard: when stopped, the result is the best set
    so far, and its ``lower_bound`` says how far from a minimum it can be.

    >>> import networkx as nx
    >>> result = solve(nx.petersen_graph())
    >>> result.size, result.optimal
    (4, True)

    Args:
        G: Any networkx graph. It must not be changed during the call.
        method: One of ``METHODS``. "auto" chooses for each component.
        time_limit: Seconds. A first valid set is always found, in linear time.
        ignore_isolated: Solve the graph without its isolated vertices.
        required: Vertices that the set must contain.
        required_pairs: Pairs that the result must contain.
        forbidden: Vertices that the set must avoid.
        start: Pairs to begin from, for "auto" and "exact" without constraints. Those that do not
            fit ``G`` are skipped. A valid start is returned unless a smaller set is found.
        cancel: Set it, from any thread, to stop with the best set so far.
        progress: Called on this thread with the first set, then as size or bound improve.
        threads: The number of cores to use; by default those available, up to 8.

    Raises:
        IsolatedVerticesError: If ``G`` has isolated vertices, unless ``ignore_isolated``.
        NoSolutionError: If no set meets the constraints.
        MethodError: If the method is unknown, or does not apply to the graph or to constraints.
        CancelledError: If stopped before there was any valid set.
    """
    if method not in METHODS:
        raise MethodError(f"unknown method {method!r}; the methods are {', '.join(METHODS)}")
    neighbours = simple_neighbours(G)
    constraints = Constraints.of(neighbours, required, required_pairs, forbidden)
    if constraints and method not in ("auto", "exact"):
        raise MethodError(
            f"the {method} method cannot keep or avoid given vertices; use auto or exact"
        )
    budget = Budget(time_limit, cancel)
    request = SolveRequest(neighbours, budget, threads, ignore_isolated, progress, constraints)
    if constraints:
        return search(request)
    hinted = []
    if start is not None and method in ("auto", "exact"):
        hinted = usable_pairs(neighbours, start)
    result = search(replace(request, method=method, start=hinted))
    if len(hinted) == len(result.pairs) and set(hinted) == set(result.pairs):
        return replace(result, pairs=tuple(hinted))
    return result


@dataclass(frozen=True)
class Decision:
    """The answer to "is there a semi-PD-set of at most k vertices?".

    Attributes:
        answer: True or False when proved, None when the search stopped first.
        solution: The best set found, if any; with a yes, it is the proof.
        lower_bound: No set is smaller.
        reason: One sentence on what proves the answer.
    """

    answer: bool | None
    solution: Solution | None
    lower_bound: int
    reason: str


def decide(
    G: Graph,
    k: int,
    time_limit: float | None = None,
    *,
    ignore_isolated: bool = False,
    required: Iterable[Vertex] = (),
    required_pairs: Iterable[Pair] = (),
    forbidden: Iterable[Vertex] = (),
    cancel: CancelFlag | None = None,
    progress: Callable[[Solution], None] | None = None,
    threads: int | None = None,
) -> Decision:
    """Whether ``G`` has a semi-PD-set of at most ``k`` vertices; the arguments are as in solve.

    The question is NP-complete. The search stops as soon as a set or a bound settles it. Where no
    set exists at all, because of isolated vertices or the constraints, the answer is no.

    >>> import networkx as nx
    >>> decide(nx.cycle_graph(11), 5).answer, decide(nx.cycle_graph(11), 6).answer
    (False, True)
    """
    if not isinstance(k, Integral):
        raise InputError(f"the size to decide must be a whole number, not {k!r}")
    neighbours = simple_neighbours(G)
    constraints = Constraints.of(neighbours, required, required_pairs, forbidden)
    budget = Budget(time_limit, cancel)
    request = SolveRequest(neighbours, budget, threads, ignore_isolated, progress, constraints)
    try:
        best = search(replace(request, target=int(k) // 2))
    except NoSolutionError as error:
        cause = str(error).rstrip(".")
        return Decision(False, None, max(int(k) + 1, 0), f"{cause[:1].upper()}{cause[1:]}.")
    except CancelledError:
        return Decision(None, None, 0, "The search stopped before it had found any set.")
    bound = best.lower_bound
    if best.size <= k:
        return Decision(True, best, bound, f"The checker accepts a set of {best.size:,} vertices.")
    kind = "set that meets the constraints" if constraints else "semi-PD-set"
    if bound > k:
        reason = (
            f"The {best.method} method proves that every {kind} has {bound:,} or more vertices."
        )
        return Decision(False, best, bound, reason)
    reason = f"The search stopped with the smallest {kind} between {bound:,} and {best.size:,}."
    return Decision(None, best, bound, reason)
