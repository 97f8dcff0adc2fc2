"""Depth-first search for dominating sets of every kind, a vertex at a time.

The same source runs in Python on lists and, through ``compiled``, as machine code on arrays. So it
allocates nothing, and keeps its state on a stack that the caller owns, from which it can resume.

Each step finds a group of vertices of which every solution needs one more, and tries them in turn.
A vertex that has been tried is left out of the later branches, so no set is met twice. The
group is the smallest of these: the dominators of an undominated vertex (``_dominators_wanted``),
or the possible partners of chosen vertices that cannot pair among themselves
(``_partners_wanted``). Only a set that dominates is tested for a pairing (``_arrange``).

``graph[v]`` is the mask of the neighbours of v, and ``near[v]`` that of its possible partners,
filled in when v is chosen. ``kind`` is the value of a ``Kind``.
"""

from semipd_core.graph.masks import MAX_ORDER, Kind, Masks, around, component, count, lowest
from semipd_core.runtime.jit import helper

# A frame of the stack: the set so far, what it leaves undominated, the vertices that may still
# join it, and those of them that are yet to be tried next.
_CHOSEN, _MISSING, _ALLOWED, _BRANCHES, _FRAME = range(5)
STACK_SIZE = _FRAME * (MAX_ORDER + 2)

# What `advance` returns in place of a frame to resume from.
FINISHED, GAVE_UP = -1, -2

_MOST_CYCLES = 20  # More independent cycles do not raise a graph's budget in `solve_each`.
_TOO_MANY = 1 << 20  # as a number of partners wanted: more than any set has room for
_MOST_PAIRING_STEPS = 100_000  # enough for any 12 vertices; larger sets seldom need a hundred


@helper
def _dominated_by(graph: Masks, kind: int, vertex: int) -> int:
    """The vertices that ``vertex`` dominates, which are also those that would dominate it."""
    mask: int = graph[vertex]
    return mask if kind == Kind.TOTAL or kind == Kind.PAIRED else mask | 1 << vertex


@helper
def _note_partners(graph: Masks, kind: int, vertex: int, near: Masks) -> None:
    if kind == Kind.PAIRED:
        near[vertex] = graph[vertex]
    elif kind >= Kind.SEMITOTAL:
        near[vertex] = (graph[vertex] | around(graph, graph[vertex])) & ~(1 << vertex)


@helper
def begin(
    graph: Masks,
    kind: int,
    to_dominate: int,
    available: int,
    required: int,
    stack: Masks,
    near: Masks,
) -> None:
    """Set up a search for sets of ``available`` vertices that include the ``required``."""
    stack[_CHOSEN], stack[_ALLOWED] = required, available & ~required
    while required:
        vertex = lowest(required)
        required ^= 1 << vertex
        to_dominate &= ~_dominated_by(graph, kind, vertex)
        _note_partners(graph, kind, vertex, near)
    stack[_MISSING] = to_dominate


@helper
def advance(
    graph: Masks,
    kind: int,
    most: int,
    widest: int,
    stack: Masks,
    near: Masks,
    at: int,
    work: int,
    found: Masks,
    members: Masks,
) -> tuple[int, int, int]:
    """Go on from the frame ``at`` until ``found`` is full or ``work`` steps are spent.

    Sets have at most ``most`` vertices, and if none has fewer, all are found. ``widest`` is the
    largest degree. Each set's mask goes into ``found``, and its vertices, pair after pair, into
    the next ``most`` places of ``members``. Returns the frame, the work left and the sets found.
    """
    sets = 0
    while work > 0 and sets < len(found):
        work -= 1
        chosen, missing, allowed = stack[at + _CHOSEN], stack[at + _MISSING], stack[at + _ALLOWED]
        left = most - count(chosen)
        branches, partners, wanted = _partners_wanted(kind, near, chosen, allowed)
        if wanted > left or count(missing) > left * (widest + 1):
            branches = 0
        elif missing:
            allowed = partners if wanted == left else allowed
            branches = _dominators_wanted(
                graph, kind, missing, allowed, left, branches, partners, wanted
            )
        elif not wanted:
            steps = _arrange(kind, near, chosen, members, sets * most)
            if steps > _MOST_PAIRING_STEPS:
                return GAVE_UP, 0, sets
            work -= steps
            if not steps:
                found[sets] = chosen
                sets += 1
            elif left:
                branches = around(near, chosen) & allowed
        while not branches:
            if not at:
                return FINISHED, work, sets
            at -= _FRAME
            branches, allowed = stack[at + _BRANCHES], stack[at + _ALLOWED]
        vertex = lowest(branches)
        _note_partners(graph, kind, vertex, near)
        stack[at + _BRANCHES] = branches ^ 1 << vertex
        stack[at + _ALLOWED] = stack[at + _FRAME + _ALLOWED] = allowed ^ 1 << vertex
        stack[at + _FRAME + _CHOSEN] = stack[at + _CHOSEN] | 1 << vertex
        stack[at + _FRAME + _MISSING] = stack[at + _MISSING] & ~_dominated_by(graph, kind, vertex)
        at += _FRAME
    return at, work, sets


@helper
def _partners_wanted(kind: int, near: Masks, chosen: int, allowed: int) -> tuple[int, int, int]:
    """The fewest vertices of which a partner must come, all possible partners, and how many must.

    Among the chosen vertices, each odd component of the relation "near" needs a partner of its
    own from outside. In a semitotal set only a vertex that is alone needs one, and may share it.
    """
    fewest = partners = wanted = 0
    rest = chosen if kind >= Kind.SEMITOTAL else 0
    while rest:
        group = component(near, lowest(rest), rest)
        rest ^= group
        if count(group) == 1 or (kind != Kind.SEMITOTAL and count(group) & 1):
            own = around(near, group) & allowed
            if not own:
                return 0, 0, _TOO_MANY
            if kind != Kind.SEMITOTAL or not own & partners:
                wanted += 1
            partners |= own
            if not fewest or count(own) < count(fewest):
                fewest = own
    return fewest, partners, wanted


@helper
def _dominators_wanted(
    graph: Masks,
    kind: int,
    missing: int,
    allowed: int,
    left: int,
    fewest: int,
    partners: int,
    wanted: int,
) -> int:
    """The allowed dominators of the missing vertex that has fewest, unless ``fewest`` are fewer.

    Vertices without a common dominator need one each, so there are none to try if more than
    ``left`` such are found: by themselves, or beside the ``wanted`` among the ``partners``.
    """
    if left == 1:
        last = fewest if fewest else allowed
        while missing and last:
            vertex = lowest(missing)
            missing ^= 1 << vertex
            last &= _dominated_by(graph, kind, vertex)
        return last
    claimed = needed = 0
    while missing:
        vertex = lowest(missing)
        missing ^= 1 << vertex
        dominators = _dominated_by(graph, kind, vertex) & allowed
        if not dominators & claimed:
            claimed, needed = claimed | dominators, needed + 1
        if not dominators & partners:
            partners, wanted = partners | dominators, wanted + 1
        if not dominators or max(needed, wanted) > left:
            return 0
        if not fewest or count(dominators) < count(fewest):
            fewest = dominators
    return fewest


@helper
def _arrange(kind: int, near: Masks, chosen: int, members: Masks, start: int) -> int:
    """List the set from ``start`` on, paired if need be. Returns 0, or the steps spent in vain."""
    at, untried, steps = start, -1, 0
    while chosen:
        vertex = lowest(chosen)
        members[at] = vertex
        partners = near[vertex] & chosen & untried
        steps += 1
        if kind < Kind.SEMIPAIRED:
            chosen ^= 1 << vertex
            at += 1
        elif partners:
            members[at + 1] = lowest(partners)
            chosen ^= 1 << vertex | 1 << lowest(partners)
            at, untried = at + 2, -1
        elif at == start or steps > _MOST_PAIRING_STEPS:
            return steps
        else:
            at -= 2
            chosen |= 1 << members[at] | 1 << members[at + 1]
            untried = -2 << members[at + 1]
    return 0


@helper
def _any_two(graph: Masks, order: int, kind: int, to_dominate: int, members: Masks) -> bool:
    """Find a set of two, as most small graphs have, by a loop that is fast for having no ``if``."""
    for u in range(order - 1, 0, -1):  # nauty puts high degrees last
        mine, partners = _dominated_by(graph, kind, u), 0
        for v in range(u):
            theirs = _dominated_by(graph, kind, v)
            may_be_far = kind != Kind.SEMITOTAL and kind != Kind.SEMIPAIRED
            partners |= ((mine | theirs == to_dominate) & ((mine & theirs != 0) | may_be_far)) << v
        if partners:
            members[0], members[1] = lowest(partners), u
            return True
    return False


def solve_each(
    graphs: Masks,
    orders: Masks,
    rows: Masks,
    kind: int,
    counting: bool,
    steps: int,
    work: int,
    scratch: Masks,
    sets: Masks,
    results: Masks,
) -> int:
    """Find a minimum set for each of the ``rows`` of ``graphs``, leaving out isolated vertices.

    It goes into that row of ``sets``. ``results`` gets its size, or with ``counting`` the number
    of such sets; or -1 once the graph has had its budget. That is ``steps`` for a tree and grows
    with the number of independent cycles, as the general engine is quick on what is nearly a tree.
    Returns how many of the rows were dealt with before ``work`` was spent.
    """
    stack, near = scratch[:STACK_SIZE], scratch[STACK_SIZE : STACK_SIZE + MAX_ORDER]
    found = scratch[-1:]
    step = 2 if kind >= Kind.SEMIPAIRED else 1
    for index in range(len(rows)):
        row = rows[index]
        graph, members = graphs[row], sets[row]
        to_dominate = widest = ends = most = number = 0
        for vertex in range(orders[row]):
            to_dominate |= graph[vertex]
            widest, ends = max(widest, count(graph[vertex])), ends + count(graph[vertex])
        cycles = min(max(ends // 2 - orders[row] + 1, 0), _MOST_CYCLES)
        left = patience = steps * (cycles + 1) ** 2
        at = FINISHED
        while at == FINISHED and not number and most + step <= orders[row]:
            most += step
            if most == 2 and not counting:
                number = _any_two(graph, orders[row], kind, to_dominate, members)
                continue
            begin(graph, kind, to_dominate, to_dominate, 0, stack, near)
            at = 0
            while at >= 0 and left > 0 and (counting or not number):
                at, left, more = advance(
                    graph, kind, most, widest, stack, near, at, left, found, members
                )
                number += more
        if counting:
            results[index] = number if at == FINISHED else -1
        else:
            results[index] = most if number and to_dominate else -1
        work -= patience - left + 1
        if work <= 0:
            return index + 1
    return len(rows)
