"""A picture as batches of shapes, which the screen and every exported format draw alike.

Coordinates are pixels (96 to the inch) with y growing downwards. Colours are ``#rrggbb``.
Layers are drawn in order.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from semipd_core.figures.geometry import curve_points
from semipd_core.figures.lettering import PLAIN, SERIF_ZOOM, Lettering, printable
from semipd_core.figures.maths.typesetter import RULE, GlyphRun
from semipd_core.types import FloatArray, IntArray, Point

Shape = Literal["circle", "square", "diamond", "triangle", "cross"]

SHAPE_OUTLINES: dict[Shape, tuple[Point, ...]] = {
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "diamond": ((0, -1), (1, 0), (0, 1), (-1, 0)),
    "triangle": ((0, -1), (0.866, 0.5), (-0.866, 0.5)),
    "cross": ((-1, -1), (1, 1), (0, 0), (-1, 1), (1, -1), (0, 0)),
}
"""The polygon of each shape but the circle, at radius 1."""
_FONT_SLACK = 1.08  # a document's font, or a viewer's, may be this much wider than the one measured


@dataclass(frozen=True)
class Stroke:
    """A line style. ``dash`` gives on and off lengths in pixels; line ends are cut flat."""

    colour: str
    width: float
    dash: tuple[float, ...] = ()


@dataclass(frozen=True)
class _LayerBase:
    """What every layer says of its meaning, by which TikZ names its styles and nodes.

    Attributes:
        role: Such as "vertex", "chosen", "edge", "pair", "label" or the name of a badge.
        indices: The index of the vertex that each shape is or belongs to; for lines and curves that
            run from one vertex to another, those of both.
    """

    role: str = field(default="", kw_only=True)
    indices: IntArray | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Lines(_LayerBase):
    """Straight segments: ``points`` has shape (k, 2, 2)."""

    points: FloatArray
    stroke: Stroke


@dataclass(frozen=True)
class Curves(_LayerBase):
    """Cubic Bézier curves: ``points`` has shape (k, 4, 2), or (k, 3m + 1, 2) for chains of m."""

    points: FloatArray
    stroke: Stroke


@dataclass(frozen=True)
class Markers(_LayerBase):
    """Copies of one shape: ``centres`` has shape (k, 2)."""

    centres: FloatArray
    radius: float
    shape: Shape
    fill: str | None
    stroke: Stroke | None


@dataclass(frozen=True)
class Boxes(_LayerBase):
    """Rectangles: each of the k rows of ``rects`` is left, top, width, height."""

    rects: FloatArray
    fill: str | None
    stroke: Stroke | None


@dataclass(frozen=True)
class Texts(_LayerBase):
    """Single lines of text, each centred on its row of ``centres``.

    ``size`` is the font's em in pixels. ``halo`` is the colour of a thin outline that keeps the
    text readable over lines. ``cramped`` texts found no free place. ``side`` says, by TikZ's name,
    where the texts stand from what they name.
    """

    centres: FloatArray
    strings: Sequence[str]
    size: float
    colour: str
    bold: bool = False
    halo: str | None = None
    lettering: Lettering = PLAIN
    cramped: bool = False
    side: str = ""

    @property
    def extents(self) -> FloatArray:
        """The (k, 2) width and height of each text, in pixels."""
        return self.size * self.lettering.sizes(self.strings)

    @property
    def rects(self) -> FloatArray:
        """The left, top, width and height of each text."""
        return np.hstack([self.centres - self.extents / 2, self.extents])


Layer = Lines | Curves | Markers | Boxes | Texts
"""Shapes of one kind and one look. A back end has to draw these five, and nothing else."""


@dataclass(frozen=True)
class Scene:
    """A whole figure, from (0, 0) to (``width``, ``height``).

    ``notes`` say where it falls short. With ``exact_width`` the width was asked for.
    """

    width: float
    height: float
    background: str
    layers: Sequence[Layer]
    notes: Sequence[str] = ()
    exact_width: bool = False

    def _repr_svg_(self) -> str:
        """The picture that a notebook shows."""
        from semipd_core.figures.svg import scene_to_svg

        return scene_to_svg(self).decode()


def bounds(layers: Sequence[Layer]) -> tuple[FloatArray, FloatArray]:
    """The top left and bottom right corners of all that is drawn."""
    parts = [part for layer in layers for part in _corners(layer) if len(part)]
    corners = np.vstack(parts or [np.zeros(2)])
    return corners.min(axis=0), corners.max(axis=0)


def cropped(
    layers: Sequence[Layer], background: str, margin: float, width: float | None = None
) -> Scene:
    """The layers with a margin round them, or in the middle of a ``width`` if they fit it."""
    low, high = bounds(layers)
    size = np.ceil(high - low + 2 * margin)
    exact = width is not None and high[0] - low[0] <= width
    if exact:
        size[0] = width
    shift = (size - low - high) / 2
    shifted = [moved(layer, shift) for layer in layers if len(coordinates(layer))]
    return Scene(float(size[0]), float(size[1]), background, shifted, exact_width=bool(exact))


def _corners(layer: Layer) -> Iterator[FloatArray]:
    match layer:
        case Lines():
            yield layer.points.reshape(-1, 2)
        case Curves():
            yield curve_points(layer.points, 16).reshape(-1, 2)
        case Markers():
            yield from (layer.centres - layer.radius, layer.centres + layer.radius)
        case Boxes():
            yield from (layer.rects[:, :2], layer.rects[:, :2] + layer.rects[:, 2:])
        case Texts():
            halves = layer.extents * _FONT_SLACK / 2
            yield from (layer.centres - halves, layer.centres + halves)


def moved(layer: Layer, shift: Point | FloatArray = (0, 0), scale: float = 1.0) -> Layer:
    """The layer magnified, all but its line widths, and then shifted."""
    match layer:
        case Lines() | Curves():
            return replace(layer, points=scale * layer.points + shift)
        case Boxes():
            return replace(layer, rects=scale * layer.rects + np.append(shift, [0, 0]))
        case Markers():
            layer = replace(layer, radius=scale * layer.radius)
        case Texts():
            layer = replace(layer, size=scale * layer.size)
    return replace(layer, centres=scale * layer.centres + shift)


def coordinates(layer: Layer) -> FloatArray:
    """The array that places a layer's shapes, one row for each."""
    if isinstance(layer, Lines | Curves):
        return layer.points
    return layer.rects if isinstance(layer, Boxes) else layer.centres


def reach(scene: Scene) -> float:
    """The largest coordinate or length in the scene; infinite or NaN if any is."""
    furthest = [np.abs(coordinates(layer)).max(initial=0) for layer in scene.layers]
    return float(np.max([scene.width, scene.height, *furthest]))


# What the export back ends share, so that their figures look alike

FONT = "DejaVu Sans"
POINTS_PER_PIXEL = 72 / 96
PIXELS_PER_UNIT = {"cm": 96 / 2.54, "mm": 96 / 25.4, "in": 96.0, "pt": 96 / 72.27}  # TeX's point
BASELINE_DROP = 0.35  # in em, from a text's centre to its baseline: half the height of a capital
HALO_WIDTH = 0.25  # in em, of the stroke round a haloed text


class SetTexts(NamedTuple):
    """In pixels: sans-serif texts by the middle of their baselines, formulas, and their bars."""

    plain: list[tuple[Point, str]]
    typeset: list[list[GlyphRun]]
    bars: Lines


def set_texts(layer: Texts) -> SetTexts:
    """Typeset the texts of a layer, each centred on its place."""
    plain, typeset, bars = [], [], []
    em = layer.size * SERIF_ZOOM
    for (x, y), text in zip(layer.centres.tolist(), map(printable, layer.strings), strict=True):
        if (box := layer.lettering.box(text)) is None:
            plain.append(((x, y + BASELINE_DROP * layer.size), text))
            continue
        x, y = x - em * box.width / 2, y + em * (box.top + box.bottom) / 2
        typeset.append(
            [GlyphRun(r.text, r.face, em * r.scale, x + em * r.x, y - em * r.y) for r in box.runs]
        )
        bars += [
            (x + em * (a + end), y - em * b) for a, b, length in box.bars for end in (0, length)
        ]
    lines = Lines(np.reshape(bars, (-1, 2, 2)), Stroke(layer.colour, RULE * em))
    return SetTexts(plain, typeset, lines)


def number(value: float, decimals: int = 2) -> str:
    """A short decimal without an exponent."""
    text = f"{value:.{decimals}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text
