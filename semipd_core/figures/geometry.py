"""The camera, which maps a drawing to pixels, and the outlines and curves that it shows.

A bent edge or arc is the curve that TikZ draws for ``bend left``. Its angle is in degrees, positive
to the left on the way from the first vertex to the second. ``Points`` are complex, y downwards.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from semipd_core.graph.points import Points, as_points, as_rows
from semipd_core.graph.styling import LARGEST_BEND, VertexShape
from semipd_core.types import BoolArray, FloatArray, IntArray, Point

VERTEX_RADIUS = 13.0  # in pixels, of a vertex of the usual size at 100% zoom
FURTHEST = 1e100  # what lies beyond is drawn as if it lay here, so that no arithmetic overflows
HANDLE = 0.3915
"""TikZ's distance from an end to its control point, as a share of the distance between ends."""

Shape = Literal["circle", "square", "diamond", "triangle", "cross"]
SHAPE_OUTLINES: dict[Shape, tuple[Point, ...]] = {
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "diamond": ((0, -1), (1, 0), (0, 1), (-1, 0)),
    "triangle": ((0, -1), (0.866, 0.5), (-0.866, 0.5)),
    "cross": ((-1, -1), (1, 1), (0, 0), (-1, 1), (1, -1), (0, 0)),
}
"""The polygon of each shape but the circle, at radius 1."""
SHAPES: tuple[VertexShape, ...] = ("circle", "square", "diamond", "triangle")
CORNER = np.array([1.0, 1.25, 1.25, 1.4])
"""How far each shape's corners lie from its centre, in radii, so that all look equally large."""
_SIDES = np.array([1, 4, 4, 3])
_FIRST_CORNER = np.radians([0, 45, 0, -90])
LEAST_GAP = 3.0  # vertices with less between them touch: an edge there could not be seen


@dataclass(frozen=True)
class Camera:
    """The map from drawing units to a ``width`` by ``height`` picture: scale, then shift."""

    scale: float = 1.0
    x: float = 0.0
    y: float = 0.0
    width: float = 0.0
    height: float = 0.0
    overhang: float = np.inf
    """How far labels may stand out to the left and right before they look for another side."""
    on_paper: bool = False
    """Whether vertices, lines and labels keep their size while the positions scale."""

    @property
    def size_factor(self) -> float:
        """How much vertices are magnified. They stop growing, so zooming in opens up crowds."""
        return 1.0 if self.on_paper else min(max(self.scale**0.75, 0.1), 1.35)

    @property
    def radius(self) -> float:
        """The vertex radius in pixels."""
        return VERTEX_RADIUS * self.size_factor

    def to_picture(self, points: FloatArray) -> FloatArray:
        """Drawing coordinates as pixels."""
        shifted = as_points(points * self.scale) + complex(self.x, self.y)  # quicker than on rows
        return as_rows(shifted).reshape(points.shape)

    def to_drawing(self, pixel: Point) -> Point:
        """A pixel as drawing coordinates."""
        return (pixel[0] - self.x) / self.scale, (pixel[1] - self.y) / self.scale

    def panned(self, dx: float, dy: float) -> Camera:
        """The view moved by so many pixels."""
        return replace(self, x=self.x + dx, y=self.y + dy)

    def zoomed(self, factor: float, pixel: Point) -> Camera:
        """The view magnified about a pixel."""
        scale = min(max(self.scale * factor, min(self.scale, 1e-3)), 200.0)
        x, y = self.to_drawing(pixel)
        return replace(self, scale=scale, x=pixel[0] - x * scale, y=pixel[1] - y * scale)

    def fitted(self, points: FloatArray, margin: float = 50, max_scale: float = 1.5) -> Camera:
        """The view centred on ``points`` and just holding them."""
        if not len(points):
            return replace(self, scale=1.0, x=self.width / 2, y=self.height / 2)
        low, high = points.min(axis=0), points.max(axis=0)
        room = np.maximum(np.array([self.width, self.height]) - 2 * margin, 20)
        scale = min(float((room / np.maximum(high - low, 1e-9)).min()), max_scale)
        x, y = ((low + high) / 2 * scale).tolist()
        return replace(self, scale=scale, x=self.width / 2 - x, y=self.height / 2 - y)


def outcodes(points: FloatArray, width: float, height: float, margin: float) -> IntArray:
    """Cohen–Sutherland codes: a bit for each side of the picture that a point lies beyond.

    A segment can only be seen when the codes of its ends have no bit in common.
    """
    x, y = points[..., 0], points[..., 1]
    sides = x < -margin, x > width + margin, y < -margin, y > height + margin
    return np.asarray(sum(beyond.view(np.uint8) << bit for bit, beyond in enumerate(sides)))


def curve_segments(curves: FloatArray, pieces: int) -> FloatArray:
    """The (k, pieces, 2, 2) straight segments that follow each Bézier curve."""
    points = curve_points(curves, pieces)
    return np.stack([points[:, :-1], points[:, 1:]], axis=2)


def curve_points(curves: FloatArray, pieces: int) -> FloatArray:
    """The (k, pieces + 1, 2) points that cut each Bézier curve into pieces; more for a chain."""
    t = np.linspace(0, 1, pieces + 1)[:, None]
    weights = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    links = [weights @ curves[:, start : start + 4] for start in range(0, curves.shape[1] - 1, 3)]
    return np.concatenate(links, axis=1)


def shortened(segments: FloatArray, by: float) -> FloatArray:
    """The (k, 2, 2) segments with ``by`` cut from both ends, never past the middle."""
    chord = segments[:, 1] - segments[:, 0]
    length = np.maximum(np.hypot(chord[:, 0], chord[:, 1]), 1e-9)[:, None]
    cut = chord * np.minimum(by / length, 0.5)
    return np.stack([segments[:, 0] + cut, segments[:, 1] - cut], axis=1)


def offsets_from_segments(segments: FloatArray, points: Point | FloatArray) -> FloatArray:
    """The vector to each point from the nearest point of its segment; the two broadcast."""
    start, end = np.moveaxis(as_points(segments), -1, 0)
    chord, reach = end - start, as_points(np.asarray(points)) - start
    along = (reach * chord.conj()).real / np.maximum(np.abs(chord) ** 2, 1e-12)
    return as_rows(reach - chord * np.clip(along, 0, 1))


def distances_to_segments(segments: FloatArray, point: Point) -> FloatArray:
    """How far ``point`` is from each of the (k, 2, 2) segments."""
    return np.asarray(np.hypot(*offsets_from_segments(segments, point).T))


@dataclass(frozen=True, eq=False)
class Outlines:
    """The outline of each vertex, at which its lines end. ``shapes`` index :data:`SHAPES`."""

    centres: Points
    radii: FloatArray
    shapes: IntArray

    def reach(self, indices: IntArray) -> FloatArray:
        """The radius of the circle round each of these vertices."""
        return np.asarray(self.radii[indices] * CORNER[self.shapes[indices]])

    def border(self, indices: IntArray, directions: Points) -> Points:
        """Where a line from each centre leaves its vertex."""
        distances, shapes = self.radii[indices], self.shapes[indices]
        if shapes.any():
            half = np.pi / _SIDES[shapes]
            turn = (np.angle(directions) - _FIRST_CORNER[shapes]) % (2 * half) - half
            polygons = self.reach(indices) * np.cos(half) / np.cos(turn)
            distances = np.where(shapes > 0, polygons, distances)
        return np.asarray(self.centres[indices] + directions * distances)

    def chords(self, pairs: IntArray) -> Points:
        """The vector from the first centre of each pair to the second."""
        return np.asarray(self.centres[pairs[:, 1]] - self.centres[pairs[:, 0]])

    def touch(self, pairs: IntArray) -> BoolArray:
        """Whether the vertices of each pair touch or overlap, at 100% zoom."""
        start, end = as_points(self.segments(pairs)).T
        return np.asarray(((end - start) / directions(self.chords(pairs))).real < LEAST_GAP)

    def segments(self, pairs: IntArray) -> FloatArray:
        """The (k, 2, 2) straight lines between the borders of the (k, 2) ``pairs``."""
        along = directions(self.chords(pairs))
        ends = self.border(pairs[:, 0], along), self.border(pairs[:, 1], -along)
        return as_rows(np.column_stack(ends))

    def curves(
        self, pairs: IntArray, angles: FloatArray, looseness: FloatArray | None = None
    ) -> Points:
        """The (k, 4) Bézier points of the curves between the borders of the (k, 2) ``pairs``."""
        along, left = directions(self.chords(pairs)), np.exp(-1j * np.radians(angles))
        start, end = self.border(pairs[:, 0], along * left), self.border(pairs[:, 1], -along / left)
        looseness = usual_looseness(angles) if looseness is None else looseness
        handle = HANDLE * looseness * (end - start)
        return np.column_stack([start, start + handle * left, end - handle / left, end])


def directions(vectors: Points) -> Points:
    """Vectors of length 1; to the right where there is no direction."""
    lengths = np.abs(vectors)
    return np.where(lengths > 1e-9, vectors / np.maximum(lengths, 1e-9), 1)


def usual_looseness(angles: FloatArray) -> FloatArray:
    """1 up to 45 degrees, as in TikZ; beyond that, what keeps the curve close to a circle."""
    circular = 1 / (3 * HANDLE * np.cos(np.radians(angles) / 2) ** 2)
    return np.asarray(np.maximum(np.round(circular, 2), 1.0))


def left_is_up(chords: Points) -> BoolArray:
    """Whether a bend to the left rises; an upright chord counts its left as up."""
    return np.asarray(chords.real - 1e-3 * chords.imag > 0)


def points_at(curves: Points, t: FloatArray, which: IntArray | slice = slice(None)) -> Points:
    """The points of the curves ``which``, each at its value of ``t``."""
    a, b, c, d = curves.T
    linear, square, cube = 3 * (b - a), 3 * (a - 2 * b + c), d - a + 3 * (b - c)
    return np.asarray(a[which] + t * (linear[which] + t * (square[which] + t * cube[which])))


def angle_through(outlines: Outlines, pair: IntArray, point: complex, step: int = 1) -> float:
    """The bend, in multiples of ``step`` degrees, whose curve passes nearest to a dragged point."""
    angles = np.arange(-LARGEST_BEND, LARGEST_BEND + 1, step)
    curves = outlines.curves(np.tile(pair, (len(angles), 1)), angles)
    samples = math.ceil(min(abs(outlines.chords(pair[None])[0]), 600)) + 2
    distances = np.abs(points_at(curves, np.linspace(0, 1, samples)[:, None]) - point)
    return float(angles[distances.min(axis=0).argmin()])
