"""A small graph as one integer a vertex, whose bits are its neighbours.

Compiled code holds a mask in a signed 64-bit word, so it uses no arithmetic on one: vertex 63 is
the sign.
"""

from collections.abc import Iterable
from enum import IntEnum
from typing import Any, TypeAlias

from semipd_core.runtime.jit import helper

MAX_ORDER = 64
"""The most vertices that compiled code takes."""

Masks: TypeAlias = Any
"""Integers by index: a list in Python, an array in compiled code."""


class Kind(IntEnum):
    """The kinds of dominating set. The last two split into pairs."""

    PLAIN = 0
    TOTAL = 1
    SEMITOTAL = 2
    SEMIPAIRED = 3
    PAIRED = 4


def mask_of(vertices: Iterable[int]) -> int:
    """The mask of some distinct vertices."""
    return sum([1 << vertex for vertex in vertices])


def lowest(mask: int) -> int:
    """The first vertex of a mask that is not empty."""
    return (mask & -mask).bit_length() - 1


def count(mask: int) -> int:
    """The number of vertices in a mask."""
    return mask.bit_count()


@helper
def first(order: int) -> int:
    """The mask of the first ``order`` vertices, at least one."""
    return ~(-2 << order - 1)


@helper
def around(graph: Masks, vertices: int) -> int:
    """All neighbours of the ``vertices``."""
    reached = 0
    while vertices:
        vertex = lowest(vertices)
        vertices ^= 1 << vertex
        reached |= graph[vertex]
    return reached


@helper
def component(graph: Masks, vertex: int, within: int) -> int:
    """What ``vertex`` reaches by paths inside ``within``."""
    reached = front = 1 << vertex
    while front:
        front = around(graph, front) & within & ~reached
        reached |= front
    return reached
