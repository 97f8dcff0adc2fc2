"""Scenes as SVG, with one element for each shape so that the figure can be edited."""

from collections.abc import Iterable, Iterator
from html import escape
from typing import Any

import numpy as np

from semipd_core.figures.geometry import SHAPE_OUTLINES
from semipd_core.figures.lettering import FONT, HALO_WIDTH
from semipd_core.figures.maths.fonts import STIX, glyph, svg_outline
from semipd_core.figures.maths.typesetter import GlyphRun
from semipd_core.figures.scene import Boxes, Layer, Lines, Markers, Scene, Stroke, Texts, number

# STIX has the letter widths of Times, which stands in where it is not installed.
_SERIF = f"{STIX}, 'Times New Roman', Times, 'Liberation Serif', serif"
_FACES = {"italic": ' font-style="italic"', "bold": ' font-weight="bold"'}


def scene_to_svg(scene: Scene) -> bytes:
    """The scene as an SVG document in UTF-8."""
    width, height = number(scene.width), number(scene.height)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}">',
        f'<rect width="{width}" height="{height}" fill="{scene.background}"/>',
        *(line for layer in scene.layers for line in _layer(layer)),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def _layer(layer: Layer) -> Iterator[str]:
    if isinstance(layer, Texts):
        return _texts(layer)
    fill = layer.fill if isinstance(layer, Markers | Boxes) else None
    elements = (_shape(layer, row) for row in layer.rows.tolist())
    return _group(_paint(fill, layer.stroke), elements)


def _shape(layer: Layer, row: Any) -> str:
    """The element for one row of a layer's coordinates."""
    match layer:
        case Boxes():
            return '<rect x="{}" y="{}" width="{}" height="{}"/>'.format(*map(number, row))
        case Markers(shape="circle"):
            return '<circle cx="{}" cy="{}" r="{}"/>'.format(*map(number, (*row, layer.radius)))
        case Markers():
            corners = np.multiply(SHAPE_OUTLINES[layer.shape], layer.radius) + row
            return f'<path d="M{_points(corners.tolist())}Z"/>'
    command = "L" if isinstance(layer, Lines) else "C"
    return f'<path d="M{_points(row[:1])} {command}{_points(row[1:])}"/>'


def _group(attributes: str, elements: Iterable[str]) -> Iterator[str]:
    yield from (f"<g {attributes}>", *elements, "</g>")


def _at(x: float, y: float) -> str:
    return f'x="{number(x)}" y="{number(y)}"'


def _points(points: Iterable[Iterable[float]]) -> str:
    return " ".join(f"{number(x)},{number(y)}" for x, y in points)


def _paint(fill: str | None, stroke: Stroke | None) -> str:
    paint = f'fill="{fill or "none"}"'
    if stroke is not None:
        paint += f' stroke="{stroke.colour}" stroke-width="{number(stroke.width)}"'
        if stroke.dash:
            paint += f' stroke-dasharray="{" ".join(map(number, stroke.dash))}"'
    return paint


def _texts(layer: Texts) -> Iterator[str]:
    # Many SVG readers know neither dominant-baseline nor paint-order, so neither is used.
    plain, typeset, bars = layer.typeset()
    sans = (
        f'font-family="{FONT}, Verdana, sans-serif" font-size="{number(layer.size)}" '
        f'font-weight="{"bold" if layer.bold else "normal"}" text-anchor="middle"'
    )
    words = [f"<text {_at(*place)}>{escape(text, False)}</text>" for place, text in plain]
    formulas = list(map(_outlined if layer.lettering.serif else _formula, filter(None, typeset)))
    for font, elements in ((sans, words), (f'font-family="{_SERIF}"', formulas)):
        if elements and layer.halo is not None:
            halo = _paint(None, Stroke(layer.halo, HALO_WIDTH * layer.size))
            yield from _group(f'{font} {halo} stroke-linejoin="round" aria-hidden="true"', elements)
        if elements:
            yield from _group(f"{font} {_paint(layer.colour, None)}", elements)
    if len(bars.points):
        yield from _layer(bars)


def _formula(runs: list[GlyphRun]) -> str:
    """A run follows on from the last, so that the two do not overlap in a wider font."""
    x, y, spans = runs[0].x, runs[0].y, ""
    for run in runs:
        follows = run.x > x - 0.1 * run.scale and run.y == y
        shift = f'dx="{number(run.x - x)}"' if follows else _at(run.x, run.y)
        font = f'font-size="{number(run.scale)}"{_FACES.get(run.face, "")}'
        spans += f"<tspan {shift} {font}>{escape(run.text, False)}</tspan>"
        x, y = run.x + run.advance, run.y
    return f'<text {_at(runs[0].x, runs[0].y)} xml:space="preserve">{spans}</text>'


def _outlined(runs: list[GlyphRun]) -> str:
    """Viewers lack Computer Modern, so it is drawn, over unseen text that can be searched."""
    if not all(glyph(character, run.face) for run in runs for character in run.text):
        return _formula(runs)
    outlines = "".join(svg_outline(*run) for run in runs)
    return f'<g opacity="0">{_formula(runs)}</g><path d="{outlines}"/>'
