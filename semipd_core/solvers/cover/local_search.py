"""Weighting local search for small covers, after Luo, Zhang, Su and Lü (IPEC 2025).

The search holds one set fewer than its best cover, so some elements are uncovered. Every element
has a weight. A step takes an uncovered element at random, and makes the swap that covers it and
leaves the least weight uncovered. If that gains nothing, an uncovered element gets heavier, which
in time pushes the search out of a local optimum. Once all is covered there is a new best cover,
and the set that is missed least is dropped.

Each set held sits in a *slot*. An element that one set alone covers is *owned* by that slot, and
the *loss* of a slot is the weight that it owns. A tournament tree finds the slot of least loss.

``LocalSearch`` works on listed sets. ``PairSearch`` keeps the same records but forms pairs as it
goes, for when they are too many to list. It is weaker, but its memory is linear in the graph.
"""

from typing import NamedTuple

import numpy as np

from semipd_core.graph.csr import CSR, Array, Arrays
from semipd_core.runtime.jit import CSR_TYPES, helper, kernel
from semipd_core.solvers.cover.instance import UNIT, Cover
from semipd_core.solvers.parts import PairDistance


class WeightingParameters(NamedTuple):
    """The weights, which rise by 1 at a time, and the choice of sets."""

    base_weight: int = 30  # An element's first weight is this, ...
    dual_weight: int = 200  # ... plus this times its dual value, which spares much learning.
    memory_per_element: int = 5  # Weights fade halfway after so many rises for each element, ...
    least_memory: int = 5000  # ... and so many more.
    tabu_steps: int = 4  # A dropped set stays out for so long.
    most_candidates: int = 100  # An element in more sets has a random stretch of them tried.


_WEIGHTING = WeightingParameters()

_MOST_PARTNERS = 20_000  # that a pair search looks at for one vertex, which matters next to hubs
# There a large graph begins heavier, or its first few uncovered vertices would outweigh the rest.
_VERTICES_PER_FIRST_WEIGHT = 20
_MOST_FIRST_WEIGHT = 2000
_MOST_WEIGHT = 1 << 20  # keeps the least loss within its key

# A search's `records` are the arrays `elements`, `lists`, `keys`, `tree` and `counters`.
_RECORD_TYPES = "Tuple((i4[:, ::1], i4[:, ::1], i8[::1], i8[:, ::1], i8[::1]))"

# Two further slots own the uncovered and the shared elements, so that rating a swap needs no `if`.
_UNCOVERED, _SHARED, _FIRST_SLOT = range(3)

# Columns of `elements`: the owner's slot, the weight, how many sets held cover it, and the XOR of
# their slots, which names the owner when only one is left.
_OWNER, _WEIGHT, _TIMES, _SLOT_XOR = range(4)
# Rows of `lists`. By element: its place in _OPEN. By slot: the set that it holds or -1, the second
# vertex in a pair search, both in the best cover, and whether it is in _JOURNAL. Then three stacks:
# the uncovered elements, the empty slots (from _SIZE on), and those changed since the best cover.
_PLACE, _SET, _PARTNER, _BEST_SET, _BEST_PARTNER, _IN_JOURNAL, _OPEN, _FREE, _JOURNAL = range(9)
# Entries of `counters`. _SIZE and _BEST count the sets held and those of the best cover. _NEWEST is
# the slot filled last, which must stay, or 0. _RISES counts weights raised since they faded,
# and _TURN a pair search's additions and drops.
_STEP, _SIZE, _BEST, _OPEN_COUNT, _JOURNAL_COUNT, _RANDOM, _NEWEST, _RISES, _TURN = range(9)
# Columns of `tree`. Node 1 is the root, and the leaves are the second half.
_KEY, _WINNER = range(2)
# Columns of `vertices` in a pair search: the step at which a vertex last joined or left, the
# uncovered weight in its closed neighbourhood, and the last turn to list it as a member.
_CHANGED_AT, _GAIN, _LISTED_AT = range(3)

# A slot's key is its loss, with the step that filled it in the low bits, so that ties go to the
# oldest. The keys of empty slots and of the newest are too large to win.
_SHIFT = 28
_LOW_BITS = (1 << _SHIFT) - 1
_EMPTY = 1 << 61
_TABU = 1 << 60


class _WeightingSearch:
    """The records of a search on ``count`` elements."""

    def __init__(self, count: int, seed: int) -> None:
        slots = count + _FIRST_SLOT + 1
        self._elements = np.zeros((count, 4), np.int32)
        self._lists = np.zeros((9, slots), np.int32)
        self._keys = np.empty(slots, np.int64)
        self._tree = np.zeros((2 * slots, 2), np.int64)
        self._counters = np.zeros(9, np.int64)
        self._counters[_RANDOM] = seed
        self._records = self._elements, self._lists, self._keys, self._tree, self._counters

    def _empty(self, uncovered: Array) -> None:
        """Hold nothing. The first cover will take the ``uncovered`` elements from the end."""
        count, lists = len(uncovered), self._lists
        self._elements[:, [_OWNER, _TIMES, _SLOT_XOR]] = 0
        lists[_OPEN, :count], lists[_PLACE, uncovered] = uncovered, np.arange(count)
        lists[_FREE, :-_FIRST_SLOT] = np.arange(_FIRST_SLOT, len(self._keys))
        lists[_SET] = lists[_BEST_SET] = -1
        lists[_IN_JOURNAL] = 0
        self._keys[:] = self._tree[:, _KEY] = _EMPTY
        self._counters[[_SIZE, _JOURNAL_COUNT, _NEWEST]] = 0
        self._counters[[_BEST, _OPEN_COUNT]] = _EMPTY, count

    @property
    def size(self) -> int:
        """The number of sets in the best cover; huge until there is one."""
        return int(self._counters[_BEST])


class LocalSearch(_WeightingSearch):
    """A resumable search on ``cover``; the same seed and calls give the same result."""

    def __init__(self, cover: Cover, seed: int = 0) -> None:
        super().__init__(len(cover.elements), seed)
        self._cover = cover
        self._dropped_at = np.full(len(cover.sets), -_WEIGHTING.tabu_steps, np.int64)
        self._first_weights = np.zeros(len(cover.elements), np.int32)
        self.guide(np.zeros(len(cover.elements)), cover.elements)
        self.restart(np.empty(0, np.int32))

    def guide(self, duals: Array, candidates: CSR) -> None:
        """Draw each element's sets from ``candidates``, and let weights fade towards ``duals``.

        The search must be restarted before it runs again.
        """
        weights = (_WEIGHTING.base_weight + _WEIGHTING.dual_weight / UNIT * duals).astype(np.int32)
        self._elements[:, _WEIGHT] += weights - self._first_weights
        self._first_weights, self._candidates = weights, candidates

    def restart(self, sets: Array) -> None:
        """Go on from ``sets``, which need not cover. Weights are kept, the best cover is not."""
        self._empty(np.arange(len(self._elements)))
        self._call(sets, 0, 0, 0)

    @property
    def has_cover(self) -> bool:
        """Whether there has been a cover since the last restart."""
        return self.size < _EMPTY

    @property
    def steps(self) -> int:
        """The steps taken in all."""
        return int(self._counters[_STEP])

    def best_sets(self) -> Array:
        """The best cover since the last restart."""
        return np.asarray(self._lists[_BEST_SET][self._lists[_BEST_SET] >= 0])

    def current_sets(self) -> Array:
        """The sets held now, made a cover by one more for each uncovered element."""
        uncovered = self._lists[_OPEN, : self._counters[_OPEN_COUNT]]
        patches = np.unique(self._candidates.items[self._candidates.start[uncovered]])
        return np.concatenate((self._lists[_SET][self._lists[_SET] >= 0], patches))

    def run(self, work: int, enough: int, last_step: int = _EMPTY) -> None:
        """Search for about ``work`` nanoseconds, or until ``enough`` sets cover.

        Once there is a cover, it also stops after ``last_step``.
        """
        self._call(np.empty(0), work, enough, last_step)

    def _call(self, given: Array, work: int, enough: int, last_step: int) -> None:
        sets, candidates = self._cover.sets, self._candidates
        rows = sets.start, sets.items, candidates.start, candidates.items, given.astype(np.int32)
        _search(
            *rows, self._records, self._first_weights, self._dropped_at, enough, last_step, work
        )


class PairSearch(_WeightingSearch):
    """A resumable search for pairs within ``distance``, given the ``closed`` neighbourhoods.

    It drops the pair whose loss is least. For an undominated vertex it then takes the closed
    neighbour that gains the most weight, and the best partner for that one. After each such step
    all undominated vertices get heavier.
    """

    def __init__(self, closed: CSR, distance: PairDistance) -> None:
        count, self._closed, self._distance = len(closed), closed, int(distance)
        super().__init__(count, 0)
        self._empty(np.argsort(-closed.lengths, kind="stable"))  # the lowest degrees go first
        weight = min(1 + count // _VERTICES_PER_FIRST_WEIGHT, _MOST_FIRST_WEIGHT, 2**31 // count)
        self._elements[:, _WEIGHT] = weight
        self._vertices = np.zeros((count, 3), np.int64)
        self._vertices[:, _GAIN] = weight * closed.lengths
        self._members = np.empty(count, np.int32)

    def best(self) -> Array:
        """The best cover, as two columns of vertices."""
        firsts, seconds = self._lists[_BEST_SET], self._lists[_BEST_PARTNER]
        return np.column_stack((firsts[firsts >= 0], seconds[firsts >= 0]))

    def run(self, work: int, enough: int) -> None:
        """Search for about ``work`` nanoseconds, or until ``enough`` pairs cover."""
        arrays = self._closed.start, self._closed.items, self._records, self._vertices
        _search_pairs(*arrays, self._members, self._distance, enough, work)


@helper
def _random(counters: Array, limit: int) -> int:
    """A number below ``limit``, from Knuth's linear congruential generator."""
    counters[_RANDOM] = counters[_RANDOM] * 6364136223846793005 + 1442695040888963407
    return int((((counters[_RANDOM] >> 33) & 0x7FFFFFFF) * limit) >> 31)


@helper
def _enter(keys: Array, tree: Array, slot: int) -> None:
    """Put a slot's key into the tournament. A key that has risen may wait until it wins."""
    node, key, winner = len(keys) + slot, keys[slot], slot
    while node and (tree[node, _KEY] != key or tree[node, _WINNER] != winner):
        tree[node, _KEY], tree[node, _WINNER] = key, winner
        if node > 1 and tree[node ^ 1, _KEY] < key:
            key, winner = tree[node ^ 1, _KEY], tree[node ^ 1, _WINNER]
        node >>= 1


@helper
def _least_missed(keys: Array, tree: Array) -> int:
    """The slot of least loss, after bringing up to date any winner whose key has risen."""
    while tree[1, _KEY] != keys[tree[1, _WINNER]]:
        _enter(keys, tree, tree[1, _WINNER])
    return int(tree[1, _WINNER])


@helper
def _assign(lists: Array, counters: Array, slot: int, row: int) -> None:
    """Put a set, or -1, into a slot, and note the slot in the journal."""
    lists[_SET, slot] = row
    if not lists[_IN_JOURNAL, slot]:
        lists[_IN_JOURNAL, slot] = 1
        lists[_JOURNAL, counters[_JOURNAL_COUNT]] = slot
        counters[_JOURNAL_COUNT] += 1


@helper
def _keep_if_best(lists: Array, counters: Array) -> None:
    """If the sets held are a new best cover, copy the slots that have changed."""
    if counters[_OPEN_COUNT] == 0 and counters[_SIZE] < counters[_BEST]:
        counters[_BEST] = counters[_SIZE]
        for index in range(counters[_JOURNAL_COUNT]):
            slot = lists[_JOURNAL, index]
            lists[_BEST_SET, slot], lists[_IN_JOURNAL, slot] = lists[_SET, slot], 0
            lists[_BEST_PARTNER, slot] = lists[_PARTNER, slot]
        counters[_JOURNAL_COUNT] = 0


@helper
def _release_newest(keys: Array, tree: Array, counters: Array) -> None:
    """Let the set that was added last be dropped again."""
    if counters[_NEWEST]:
        keys[counters[_NEWEST]] -= _TABU
        _enter(keys, tree, counters[_NEWEST])
        counters[_NEWEST] = 0


@helper
def _add(records: Arrays, row: int, members: Array) -> None:
    """Put the set ``row`` into a free slot, which becomes the newest."""
    elements, lists, keys, tree, counters = records
    slot, key = lists[_FREE, counters[_SIZE]], counters[_STEP] & _LOW_BITS
    counters[_SIZE] += 1
    _assign(lists, counters, slot, row)
    for element in members:
        weight, owner = elements[element, _WEIGHT] << _SHIFT, elements[element, _OWNER]
        if owner == _UNCOVERED:
            key += weight
            counters[_OPEN_COUNT] -= 1
            moved = lists[_OPEN, lists[_PLACE, element]] = lists[_OPEN, counters[_OPEN_COUNT]]
            lists[_PLACE, moved] = lists[_PLACE, element]
        elif owner != _SHARED:
            keys[owner] -= weight
            if keys[owner] < tree[len(keys) + owner, _KEY]:
                _enter(keys, tree, owner)
        elements[element, _OWNER] = slot if owner == _UNCOVERED else _SHARED
        elements[element, _TIMES] += 1
        elements[element, _SLOT_XOR] ^= slot
    keys[slot], counters[_NEWEST] = key + _TABU, slot
    _enter(keys, tree, slot)


@helper
def _drop(records: Arrays, slot: int, members: Array) -> None:
    """Empty a slot, whose set has these ``members``."""
    elements, lists, keys, _, counters = records
    counters[_SIZE] -= 1
    lists[_FREE, counters[_SIZE]], keys[slot] = slot, _EMPTY
    _assign(lists, counters, slot, -1)
    for element in members:
        elements[element, _TIMES] -= 1
        elements[element, _SLOT_XOR] ^= slot
        if elements[element, _TIMES] == 0:
            elements[element, _OWNER], place = _UNCOVERED, counters[_OPEN_COUNT]
            lists[_OPEN, place], lists[_PLACE, element] = element, place
            counters[_OPEN_COUNT] += 1
        elif elements[element, _TIMES] == 1:
            owner = elements[element, _OWNER] = elements[element, _SLOT_XOR]
            keys[owner] += elements[element, _WEIGHT] << _SHIFT


@kernel(f"void({CSR_TYPES}, {CSR_TYPES}, i4[::1], {_RECORD_TYPES}, i4[::1], i8[::1], i8, i8, i8)")
def _search(
    start: Array,
    items: Array,
    candidate_start: Array,
    candidates: Array,
    given: Array,
    records: Arrays,
    first_weights: Array,
    dropped_at: Array,
    enough: int,
    last_step: int,
    work: int,
) -> None:
    """Each turn chooses a set to add, a slot to empty or both, and then makes those changes.

    The ``given`` sets are added first. Until there is a cover, steps only add, which is greedy.
    ``work`` is lowered by measured costs in nanoseconds.
    """
    elements, lists, keys, tree, counters = records
    taken, memory = 0, _WEIGHTING.memory_per_element * len(elements) + _WEIGHTING.least_memory
    while True:
        _keep_if_best(lists, counters)
        added, dropped, stuck = -1, -1, False
        best, open_count = counters[_BEST], counters[_OPEN_COUNT]
        if taken < len(given):
            for at in range(start[given[taken]], start[given[taken] + 1]):
                if not elements[items[at], _TIMES]:
                    added = given[taken]
            taken += 1
        elif (
            work <= 0 or best <= max(enough, 1) or (best < _EMPTY and counters[_STEP] >= last_step)
        ):
            return
        elif open_count == 0:
            dropped = _least_missed(keys, tree)
        else:
            counters[_STEP] += 1
            step, swapping = counters[_STEP], best < _EMPTY
            element = lists[_OPEN, _random(counters, open_count) if swapping else open_count - 1]
            weakest = _least_missed(keys, tree) if swapping else _SHARED
            weakest_key, top = keys[weakest] if swapping else 0, -_EMPTY
            first, end = candidate_start[element], candidate_start[element + 1]
            place = first + (
                _random(counters, end - first) if end - first > _WEIGHTING.most_candidates else 0
            )
            for _ in range(min(end - first, _WEIGHTING.most_candidates)):
                row = candidates[place]
                place = place + 1 if place + 1 < end else first
                rest = step - dropped_at[row]
                if rest <= _WEIGHTING.tabu_steps and swapping:
                    continue
                # Take the set's elements off their owners' keys, and read each key on the way back.
                low, high = np.uint64(start[row]), np.uint64(start[row + 1])
                for spot in range(low, high):
                    member = np.uint32(items[spot])
                    keys[np.uint32(elements[member, _OWNER])] -= elements[member, _WEIGHT] << _SHIFT
                gain, loss, loser = _EMPTY - keys[_UNCOVERED], weakest_key, weakest
                for spot in range(low, high):
                    member = np.uint32(items[spot])
                    owner = np.uint32(elements[member, _OWNER])
                    key = keys[owner]
                    loser = int(owner) if key < loss else loser
                    loss = key if key < loss else loss
                    keys[owner] = key + (elements[member, _WEIGHT] << _SHIFT)
                # Ties go to the set that has been out longest.
                merit = gain - (loss & ~_LOW_BITS) + (rest if rest < _LOW_BITS else _LOW_BITS)
                if merit > top:
                    top, added, dropped = merit, row, loser if swapping else -1
                work -= 20 + 4 * (start[row + 1] - start[row])
            stuck = swapping and added >= 0 and top <= _LOW_BITS
        work -= 150

        _release_newest(keys, tree, counters)
        if added >= 0:
            _add(records, added, items[start[added] : start[added + 1]])
            work -= 25 * (start[added + 1] - start[added])
        if dropped >= 0:
            row = lists[_SET, dropped]
            dropped_at[row] = counters[_STEP]
            _drop(records, dropped, items[start[row] : start[row + 1]])

        # Raise a weight if the swap gained nothing, and now and then let all weights fade.
        if stuck and counters[_OPEN_COUNT]:
            elements[lists[_OPEN, _random(counters, counters[_OPEN_COUNT])], _WEIGHT] += 1
            counters[_RISES] += 1
        if counters[_RISES] > memory:
            counters[_RISES] = 0
            for element in range(len(elements)):
                fading = (elements[element, _WEIGHT] - first_weights[element] + 1) >> 1
                elements[element, _WEIGHT] -= fading
                if elements[element, _TIMES] == 1:
                    keys[elements[element, _OWNER]] -= fading << _SHIFT
                    _enter(keys, tree, elements[element, _OWNER])


@helper
def _merit(vertices: Array, vertex: int, step: int) -> int:
    """A key that orders vertices by their gain, and then by how long they have been left alone."""
    age = step - vertices[vertex, _CHANGED_AT]
    return int((vertices[vertex, _GAIN] << 24) + min(age, (1 << 24) - 1))


@helper
def _raise_gains(start: Array, items: Array, vertices: Array, element: int, weight: int) -> int:
    """Add ``weight`` to the gain of each vertex that dominates ``element``; return the work."""
    for at in range(start[element], start[element + 1]):
        vertices[items[at], _GAIN] += weight
    return int(2 * (start[element + 1] - start[element]))


@helper
def _best_first(start: Array, items: Array, records: Arrays, vertices: Array) -> int:
    """The dominator that gains most, for the heavier of two random undominated vertices."""
    elements, lists, _, _, counters = records
    step, open_count = counters[_STEP], counters[_OPEN_COUNT]
    element = lists[_OPEN, open_count - 1]
    if counters[_BEST] < _EMPTY:
        element = lists[_OPEN, _random(counters, open_count)]
        rival = lists[_OPEN, _random(counters, open_count)]
        if elements[rival, _WEIGHT] > elements[element, _WEIGHT]:
            element = rival
    best, top = -1, -1
    for vertex in items[start[element] : start[element + 1]]:
        just_dropped = step > 1 and vertices[vertex, _CHANGED_AT] == step - 1
        merit = 0 if just_dropped else _merit(vertices, vertex, step)
        if merit > top:
            best, top = vertex, merit
    return best


@helper
def _best_partner(
    start: Array, items: Array, counters: Array, vertices: Array, first: int, distance: int
) -> tuple[int, int]:
    """The vertex within ``distance`` of ``first`` that gains most, and how many were looked at."""
    best, top, seen = first, 0, 0
    width = start[first + 1] - start[first] if distance == 2 else 1
    shift = _random(counters, width)
    for turn in range(width):
        centre = items[start[first] + (turn + shift) % width] if distance == 2 else first
        for vertex in items[start[centre] : start[centre + 1]]:
            merit = _merit(vertices, vertex, counters[_STEP])
            if merit > top:
                best, top = vertex, merit
        seen += start[centre + 1] - start[centre]
        if seen > _MOST_PARTNERS:
            break
    return best, seen


@kernel(f"void({CSR_TYPES}, {_RECORD_TYPES}, i8[:, ::1], i4[::1], i8, i8, i8)")
def _search_pairs(
    start: Array,
    items: Array,
    records: Arrays,
    vertices: Array,
    members: Array,
    distance: int,
    enough: int,
    work: int,
) -> None:
    """Each turn drops the pair that is missed least, or adds the best for an undominated vertex."""
    elements, lists, keys, tree, counters = records
    while work > 0 and counters[_BEST] > max(enough, 1):
        counters[_TURN] += 1
        adding = counters[_OPEN_COUNT] > 0 and counters[_SIZE] + 1 < counters[_BEST]
        if adding or counters[_SIZE] == 1:
            _release_newest(keys, tree, counters)
        counters[_STEP] += adding
        slot = lists[_FREE, counters[_SIZE]] if adding else _least_missed(keys, tree)
        first = _best_first(start, items, records, vertices) if adding else lists[_SET, slot]

        # List what the pair dominates. A partner is chosen once the gains allow for the first.
        count = 0
        for half in range(2):
            if half and adding:
                partner, seen = _best_partner(start, items, counters, vertices, first, distance)
                lists[_PARTNER, slot] = partner
                work -= 3 * seen
            vertex = lists[_PARTNER, slot] if half else first
            vertices[vertex, _CHANGED_AT] = counters[_STEP]
            for element in items[start[vertex] : start[vertex + 1]]:
                if vertices[element, _LISTED_AT] != counters[_TURN]:
                    vertices[element, _LISTED_AT], members[count] = counters[_TURN], element
                    count += 1
                    if elements[element, _TIMES] == (0 if adding else 1):
                        change = (-1 if adding else 1) * elements[element, _WEIGHT]
                        work -= _raise_gains(start, items, vertices, element, change)
        work -= 80 + 30 * count
        if not adding:
            _drop(records, slot, members[:count])
        else:
            _add(records, first, members[:count])
            for element in lists[_OPEN, : counters[_OPEN_COUNT] if counters[_BEST] < _EMPTY else 0]:
                if elements[element, _WEIGHT] < _MOST_WEIGHT:
                    elements[element, _WEIGHT] += 1
                    work -= 3 + _raise_gains(start, items, vertices, element, 1)
        _keep_if_best(lists, counters)
