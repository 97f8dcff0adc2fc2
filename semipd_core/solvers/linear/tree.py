"""The paper's algorithm for trees, mended. docs/intervals-and-trees.md proves it minimum."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from semipd_core.graph.adjacency import Adjacency
from semipd_core.results.solution import Step
from semipd_core.runtime.budget import polled
from semipd_core.types import CancelFlag, Namer, Vertex

_NOBODY = -1


class TreeCase(Enum):
    """What the sweep did at a vertex, with the paper's number for the case."""

    PARENT_WAITS = auto()  # 1.1
    PARENT_PAIRS = auto()  # 1.2
    ROOT_PAIRS = auto()  # 2
    TAKES_GRANDPARENT = auto()  # 4.1
    TAKES_PARENT = auto()  # 4.3
    TAKES_CHILD = auto()  # 4.3, where the paper would choose a vertex twice


class TreeMove(NamedTuple):
    """A record of the sweep: at vertex ``at``, ``joined`` entered the set.

    ``partner`` is -1 if it has to wait for one.
    """

    case: TreeCase
    at: int
    joined: int
    partner: int


def rooted(adjacency: Adjacency, cancel: CancelFlag | None = None) -> tuple[list[int], list[int]]:
    """The trees of a forest in breadth-first order, each from its first leaf, and the parents.

    Parents are places in that order, and a root is its own. Isolated vertices are left out.
    """
    order: list[int] = []
    parent: list[int] = []
    seen = bytearray(len(adjacency))
    for root in polled(range(len(adjacency)), cancel):
        if seen[root] or len(adjacency[root]) != 1:
            continue
        seen[root] = True
        parent.append(len(order))
        queue = [root]
        for place, vertex in enumerate(polled(queue, cancel), len(order)):
            for child in adjacency[vertex]:
                if not seen[child]:
                    seen[child] = True
                    queue.append(child)
                    parent.append(place)
        order += queue
    return order, parent


def sweep(
    parent: Sequence[int], log: list[TreeMove] | None = None, cancel: CancelFlag | None = None
) -> list[tuple[int, int]]:
    """The pairs, as places in the order of :func:`rooted`, found from the last to the first.

    A vertex that is still undominated when the sweep reaches it puts its parent into the set. The
    parent pairs with a waiting vertex within distance 2, or else waits itself. One that still waits
    when the sweep reaches its own parent takes a new partner, as high up as possible.
    """
    count = len(parent)
    chosen = bytearray(count)
    has_chosen_child = bytearray(count)
    waiting_child = [_NOBODY] * count  # a chosen child that has no partner yet
    chosen_for: dict[int, int] = {}  # the child for whose sake a waiting vertex was chosen
    pairs = []
    for v in polled(range(count - 1, -1, -1), cancel):
        up = parent[v]
        partner = waiting_child[v]
        if partner != _NOBODY:
            waiting_child[v] = _NOBODY
            if not chosen[up]:
                case, joined = TreeCase.TAKES_GRANDPARENT if up != v else TreeCase.TAKES_PARENT, up
            elif not chosen[v]:
                case, joined = TreeCase.TAKES_PARENT, v
            else:
                case, joined = TreeCase.TAKES_CHILD, chosen_for[partner]
        elif has_chosen_child[v] or chosen[up] or chosen[v]:
            continue
        elif parent[up] == up:
            case, joined, partner = TreeCase.ROOT_PAIRS, up + 1, up
            chosen[up] = True
        else:
            joined = up
            # Deepest first: below a sibling of v that is still to come, below up, beside up.
            holder = v - 1
            while parent[holder] == up and waiting_child[holder] == _NOBODY:
                holder -= 1
            if parent[holder] != up:
                holder = up if waiting_child[up] != _NOBODY else parent[up]
            partner = waiting_child[holder]
            if partner == _NOBODY:
                case, waiting_child[holder], chosen_for[up] = TreeCase.PARENT_WAITS, up, v
            else:
                case, waiting_child[holder] = TreeCase.PARENT_PAIRS, _NOBODY
        chosen[joined] = has_chosen_child[parent[joined]] = True
        if partner != _NOBODY:
            pairs.append((partner, joined))
        if log is not None:
            log.append(TreeMove(case, v, joined, partner))
    return pairs


def tree_pairs(adjacency: Adjacency, cancel: CancelFlag | None = None) -> list[tuple[int, int]]:
    """A minimum semi-PD-set of a forest on 0..n-1, less its isolated vertices, in O(n).

    >>> tree_pairs([[1], [0, 2], [1, 3], [2, 4], [3]])
    [(3, 1)]
    """
    order, parent = rooted(adjacency, cancel)
    return [(order[u], order[v]) for u, v in sweep(parent, cancel=cancel)]


# v is the vertex reached, u the one that joins the set, and s the partner that u gets.
_SENTENCES = {
    TreeCase.PARENT_WAITS: "{v} is not dominated, so its parent {u} joins the set and waits for a "
    "partner.",
    TreeCase.PARENT_PAIRS: "{v} is not dominated, so its parent {u} joins the set and pairs with "
    "{s}, the deepest vertex waiting within distance 2.",
    TreeCase.ROOT_PAIRS: "{v} is not dominated and the top is reached, so the root {s} and its "
    "child {u} make the last pair.",
    TreeCase.TAKES_GRANDPARENT: "{s} can wait no longer, so it pairs with its grandparent {u}, "
    "which dominates farthest up.",
    TreeCase.TAKES_PARENT: "{s} can wait no longer and has no grandparent outside the set, so it "
    "pairs with its parent {u}.",
    TreeCase.TAKES_CHILD: "{s} can wait no longer and has no parent or grandparent outside the "
    "set, so it pairs with its child {u}.",
}


def tree_steps(adjacency: Adjacency, labels: Sequence[Vertex], name: Namer) -> Iterator[Step]:
    """The steps of the sweep over a forest; a vertex at which nothing changes gets none."""
    order, parent = rooted(adjacency)
    log: list[TreeMove] = []
    sweep(parent, log)
    roots = [place for place, above in enumerate(parent) if place == above]
    root = len(order)
    dominated: set[int] = set()
    for move in log:
        if move.at < root:
            root = roots.pop()
            label = labels[order[root]]
            text = f"Hang the tree from its leaf {name(label)} and work up from the deepest level."
            yield Step(text, {"root": label})
        places = {"v": move.at, "u": move.joined, "s": move.partner}
        roles = {role: labels[order[at]] for role, at in places.items() if at >= 0}
        text = _SENTENCES[move.case].format_map({role: name(v) for role, v in roles.items()})
        joined = order[move.joined]
        fresh = [v for v in (joined, *adjacency[joined]) if v not in dominated]
        dominated.update(fresh)
        waits, both_new = move.case is TreeCase.PARENT_WAITS, move.case is TreeCase.ROOT_PAIRS
        yield Step(
            text,
            roles,
            tuple(labels[v] for v in fresh),
            added_pairs=() if waits else ((roles["s"], roles["u"]),),
            added_singles=(roles["u"],) if waits else (),
            removed_singles=() if waits or both_new else (roles["s"],),
        )
