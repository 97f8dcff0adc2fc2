"""A small pairing problem put to the mask search: in Python at first, compiled if it drags on."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from semipd_core.graph.adjacency import numbering
from semipd_core.graph.masks import MAX_ORDER, Kind, mask_of
from semipd_core.runtime import jit
from semipd_core.runtime.budget import Background, Budget
from semipd_core.solvers.masks import search
from semipd_core.solvers.pairing.problem import PairingProblem
from semipd_core.types import Pair

_Pairing: TypeAlias = tuple[Pair, ...]

_COMPILED = "semipd_core.solvers.masks.compiled"
_SEARCHABLE_UP_TO = MAX_ORDER  # available vertices
ALWAYS_FINISHED_UP_TO = 20  # available vertices, without loading anything


class MaskSearchParameters(NamedTuple):
    """Effort, in steps of the search. Python makes 200,000 a second, compiled code 10 million."""

    python_slice: int = 1000  # between two looks at the budget
    compiled_slice: int = 200_000
    compiled_after: int = 50_000  # in Python, before the compiled search is loaded
    python_patience: int = 200_000  # before the search gives up
    compiled_patience: int = 5_000_000
    listing_factor: int = 10  # CP-SAT lists slowly, so listing compiles sooner and gives up later.
    sets_per_slice: int = 4096
    most_vertices: int = 1000  # next to the available ones; longer masks are too slow


EFFORT = MaskSearchParameters()


class TooMuchWorkError(Exception):
    """The search gave up; the problem is one for CP-SAT."""


class MaskSearch:
    """Solves a pairing problem with ``masks.search``. Bit i of a mask stands for ``vertices[i]``.

    It raises ``TooMuchWorkError`` if the problem is too large, and when the search gives up.
    """

    def __init__(self, problem: PairingProblem, budget: Budget) -> None:
        if len(problem.available) > _SEARCHABLE_UP_TO:
            raise TooMuchWorkError
        self.vertices = list(problem.middles())
        if len(self.vertices) > EFFORT.most_vertices:
            raise TooMuchWorkError
        number = numbering(self.vertices)
        self._budget, self._spent = budget, 0
        self._graph: Any = [
            mask_of(number[u] for u in problem.neighbours[v] if u in number) for v in self.vertices
        ]
        self._widest = max(map(int.bit_count, self._graph), default=0)
        groups = problem.to_dominate, problem.available, problem.required
        self._groups = [mask_of({number[v] for v in group}) for group in groups]
        self._is_tiny = len(problem.available) <= ALWAYS_FINISHED_UP_TO

    def first(self, most: int) -> list[Pair] | None:
        """A solution of at most ``most`` pairs, if there is one."""
        for found, pairs in self._slices(most, room=1, factor=1):
            if found:
                return list(pairs[: found[0].bit_count() // 2])
        return None

    def all_sets(self, fewest: int) -> Iterator[tuple[int, _Pairing]]:
        """The mask and a pairing of each solution, given the fewest pairs that will do."""
        for found, pairs in self._slices(fewest, EFFORT.sets_per_slice, EFFORT.listing_factor):
            for index, mask in enumerate(found):
                yield mask, pairs[index * fewest : (index + 1) * fewest]

    def _slices(self, pairs: int, room: int, factor: int) -> Iterator[tuple[list[int], _Pairing]]:
        """Yield the masks that each slice finds, up to ``room``, with ``pairs`` pairs for each.

        The lists become arrays when the compiled search takes over, and it goes on from there.
        """
        kind, most = Kind.SEMIPAIRED.value, 2 * pairs
        graph, advance, steps = self._graph, search.advance, EFFORT.python_slice
        patience = math.inf if self._is_tiny else EFFORT.python_patience
        stack: Any = [0] * search.STACK_SIZE
        near: Any = [0] * len(graph)
        found: Any = [0] * room
        members: Any = [0] * (room * most)
        to_dominate, available, required = self._groups
        search.begin(graph, kind, to_dominate, available, required, stack, near)
        at = 0
        while at != search.FINISHED:
            if graph is self._graph and self._should_compile(EFFORT.compiled_after // factor):
                from semipd_core.solvers.masks.compiled import advance

                words = (np.array(masks, np.uint64) for masks in (graph, stack, near, found))
                graph, stack, near, found = (array.view(np.int64) for array in words)
                members = np.array(members, np.int8)
                steps, patience = EFFORT.compiled_slice, factor * EFFORT.compiled_patience
            self._budget.check()
            if at == search.GAVE_UP or self._spent > patience:
                raise TooMuchWorkError
            at, left, sets = advance(
                graph, kind, most, self._widest, stack, near, at, steps, found, members
            )
            self._spent += steps - left
            masks, numbers = found[:sets], members[: sets * most]
            if graph is not self._graph:
                masks, numbers = masks.view("u8").tolist(), numbers.tolist()
            ends = map(self.vertices.__getitem__, numbers)
            yield masks, tuple(zip(ends, ends, strict=True))

    def _should_compile(self, after: int) -> bool:
        if self._is_tiny or len(self.vertices) > MAX_ORDER:
            return False
        if not jit.is_loaded(_COMPILED) and self._spent >= after:
            # Loading cannot be interrupted, but waiting for it can.
            Background(lambda: jit.ready(_COMPILED)).wait(self._budget)
        return jit.is_loaded(_COMPILED)
