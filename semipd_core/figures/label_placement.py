"""Choosing the side of its vertex for each label: off lines, vertices and other labels."""

from collections import defaultdict
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from semipd_core.figures.geometry import offsets_from_segments
from semipd_core.types import BoolArray, FloatArray, IntArray

SIDES = {
    "above": (0, -1),
    "below": (0, 1),
    "right": (1, 0),
    "left": (-1, 0),
    "above right": (1, -1),
    "above left": (-1, -1),
    "below right": (1, 1),
    "below left": (-1, 1),
}
"""By TikZ's names, the best liked first."""
ANY_SIDE = -1
LABEL_GAP = 2.0  # pixels between a label and what it names
MOST_LABELS = 700  # a screen with more vertices in view shows no labels, to stay quick

_SIGNS = np.array(list(SIDES.values()), dtype=np.float64)
_DIRECTIONS = _SIGNS / np.hypot(*_SIGNS.T)[:, None]
# The costs of a side. Those of the first line only break ties, in the order of SIDES.
_DISLIKE = np.array([0.0, 0.01, 0.03, 0.04, 0.1, 0.11, 0.12, 0.13])
_CROSSING_COST = 10.0
_COST_A_PIXEL_OUTSIDE = 1.0
_NEAR = 8.0  # lines and vertices within about so many pixels push a label to another side
_LABELS_AT_ONCE = 96  # neighbouring labels, whose obstacles are looked up together
_MOST_NEAR = 1500
"""Where more lines pass a group of labels no side is free, and a sample of them decides."""
_CELL = 64.0  # the side of a grid cell in pixels, about the width of a label

_BoxesByCell = defaultdict[tuple[int, int], list[list[float]]]


class Discs(NamedTuple):
    """Circles that stand for vertices: (k, 2) centres and k radii, in pixels."""

    centres: FloatArray
    radii: FloatArray

    def rims(self) -> FloatArray:
        """The (k, 8, 2) points of the circles towards each of the :data:`SIDES`."""
        return np.asarray(self.centres[:, None] + self.radii[:, None, None] * _DIRECTIONS)


def rim_round(points: FloatArray) -> FloatArray:
    """How far an outline reaches towards each of the :data:`SIDES`; of a flat side, its middle."""
    reached = _DIRECTIONS @ points.T
    furthest = reached >= reached.max(axis=1, keepdims=True) - 1e-6
    return np.asarray(furthest @ points / furthest.sum(axis=1, keepdims=True))


class Placement(NamedTuple):
    """Each label's centre and side; whether it is clear of vertices and labels, and off lines."""

    centres: FloatArray
    clear: BoolArray
    off_lines: BoolArray
    sides: IntArray


def place_labels(
    rims: FloatArray,
    sizes: FloatArray,
    sides: IntArray,
    vertices: Discs,
    segments: FloatArray,
    x_range: tuple[float, float] = (-np.inf, np.inf),
    firmness: float = 1.0,
) -> Placement:
    """Put labels of the (k, 2) ``sizes`` beside their owners' ``rims``; the earlier choose first.

    ``sides`` has an index into :data:`SIDES` or :data:`ANY_SIDE` for each. Labels prefer to stay
    within ``x_range``, and off the (m, 2, 2) ``segments``. A high ``firmness`` keeps them above
    their owners unless something is in the way.
    """
    owners, halves = rims.mean(axis=1), sizes[:, None] / 2
    places = rims + _SIGNS * (halves + LABEL_GAP)
    probes = rims + _NEAR * _DIRECTIONS
    reach = np.abs(rims - owners[:, None]).max(axis=1) + sizes + 2 * _NEAR
    crossings, crowding = np.zeros((2, len(sizes), len(SIDES)))
    blocked = np.zeros(crossings.shape, dtype=bool)

    # Lines: how many cross each place, and how close they come.
    label, near = _near(owners, reach, segments.min(axis=1), segments.max(axis=1))
    np.add.at(crossings, label, _crosses(places[label], halves[label] + 1, segments[near, None]))
    offsets = offsets_from_segments(segments[near, None], probes[label])
    np.add.at(crowding, label, np.exp(-np.hypot(offsets[..., 0], offsets[..., 1]) / _NEAR))

    # Vertices: one that a place would cover blocks it, and others nearby crowd it.
    radii = vertices.radii[:, None]
    label, near = _near(owners, reach, vertices.centres - radii, vertices.centres + radii)
    centres = vertices.centres[near, None]
    outside = np.maximum(np.abs(places[label] - centres) - halves[label], 0)
    gaps = np.hypot(outside[..., 0], outside[..., 1])
    np.logical_or.at(blocked, label, gaps < radii[near] + 1)
    foreign = (np.abs(owners[label, None] - centres) > 1e-6).any(axis=2)
    np.add.at(crowding, label, foreign * np.maximum(1 - (gaps - radii[near]) / _NEAR, 0))

    beyond = np.maximum(x_range[0] - places[..., 0], places[..., 0] - x_range[1]) + halves[..., 0]
    costs = _CROSSING_COST * crossings + crowding.round(2) + firmness * _DISLIKE
    costs += _COST_A_PIXEL_OUTSIDE * np.maximum(beyond, 0)
    chosen, clear = _choose(places, sizes, np.argsort(costs, axis=1), blocked, sides)
    each = np.arange(len(sizes))
    return Placement(places[each, chosen], clear, crossings[each, chosen] == 0, chosen)


def are_crossed(centres: FloatArray, sizes: FloatArray, segments: FloatArray) -> BoolArray:
    """Whether a segment runs through each of the texts of these sizes."""
    text, near = _near(centres, sizes / 2, segments.min(axis=1), segments.max(axis=1))
    crossing = _crosses(centres[text], sizes[text] / 2, segments[near])
    return np.isin(np.arange(len(centres)), text[crossing])


def _near(
    centres: FloatArray, reach: FloatArray, low: FloatArray, high: FloatArray
) -> tuple[IntArray, IntArray]:
    """The pairs of a label and a box from ``low`` to ``high`` that is within its reach."""
    left, top = (centres - reach).T
    right, bottom = (centres + reach).T
    (x0, y0), (x1, y1) = low.T.copy(), high.T.copy()
    order = np.lexsort((centres[:, 1], centres[:, 0] // (4 * _CELL)))
    labels, boxes = [order[:0]], [order[:0]]
    for first in range(0, len(order), _LABELS_AT_ONCE):
        group = order[first : first + _LABELS_AT_ONCE]
        a, b, c, d = (side[group, None] for side in (left, top, right, bottom))
        some = np.flatnonzero((x1 > a.min()) & (y1 > b.min()) & (x0 < c.max()) & (y0 < d.max()))
        some = some[:: len(some) // _MOST_NEAR + 1]
        label, box = np.nonzero((x1[some] > a) & (y1[some] > b) & (x0[some] < c) & (y0[some] < d))
        labels.append(group[label])
        boxes.append(some[box])
    return np.concatenate(labels), np.concatenate(boxes)


def _crosses(centres: FloatArray, halves: FloatArray, segments: FloatArray) -> BoolArray:
    """Whether each box meets its segment: no axis separates them."""
    start, end = np.moveaxis(segments, -2, 0)
    x, y = np.moveaxis(centres - (start + end) / 2, -1, 0)
    (dx, dy), (width, height) = np.moveaxis(end - start, -1, 0), np.moveaxis(halves, -1, 0)
    beside = (np.abs(x) > width + np.abs(dx) / 2) | (np.abs(y) > height + np.abs(dy) / 2)
    return np.asarray(~beside & (np.abs(x * dy - y * dx) <= width * abs(dy) + height * abs(dx)))


def _choose(
    places: FloatArray, sizes: FloatArray, ranking: IntArray, blocked: BoolArray, sides: IntArray
) -> tuple[IntArray, BoolArray]:
    """For each label the best side that is still free, and whether there was one."""
    padded = sizes[:, None] / 2 + 1
    boxes = np.concatenate([places - padded, places + padded], axis=2)
    chosen = np.where(sides == ANY_SIDE, ranking[:, 0], sides)
    clear, taken = np.zeros(len(sizes), dtype=bool), _BoxesByCell(list)
    for label in np.argsort(sides == ANY_SIDE, kind="stable").tolist():
        for side in ranking[label].tolist() if sides[label] == ANY_SIDE else [sides[label]]:
            if not blocked[label, side] and _take(boxes[label, side].tolist(), taken):
                chosen[label], clear[label] = side, True
                break
    return chosen, clear


def _take(box: list[float], taken: _BoxesByCell) -> bool:
    """File a box under each grid cell that it covers, unless it meets one that is ``taken``."""
    left, top, right, bottom = box
    columns = range(int(left // _CELL), int(right // _CELL) + 1)
    lines = range(int(top // _CELL), int(bottom // _CELL) + 1)
    cells = [taken[cell] for cell in product(columns, lines)]
    for other in chain.from_iterable(cells):
        if left < other[2] and other[0] < right and top < other[3] and other[1] < bottom:
            return False
    for cell in cells:
        cell.append(box)
    return True
