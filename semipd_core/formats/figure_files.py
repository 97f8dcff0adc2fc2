"""Saving a scene as a figure file. The code that draws is loaded when a figure is made."""

from __future__ import annotations

import math
import os
from typing import TYPE_CHECKING

from semipd_core.errors import InputError, name_some
from semipd_core.formats.catalogue import FIGURE_FORMATS, figure_format_for_path
from semipd_core.formats.streams.atomic import write_atomically

if TYPE_CHECKING:
    from semipd_core.figures.scene import Scene

MAX_PNG_PIXELS = 64_000_000
MAX_PNG_SIDE = 32_000
MAX_PAGE_SIDE = {"pdf": 14_400, "tikz": 4_000}
"""In points: the largest page PDF readers take, and a quarter of the largest length in TeX."""


def render(scene: Scene, format: str, *, scale: float = 2.0, fragment: bool = False) -> bytes:
    """The contents of a figure file in one of the :data:`FIGURE_FORMATS`.

    ``scale`` is the number of PNG pixels to a pixel of the scene; the other formats ignore it.
    With ``fragment``, TikZ is the picture alone and not a whole document.
    A scene too large for its format is shrunk to fit. Needs no display, may be called from any
    thread, and takes time linear in the number of shapes.

    >>> from semipd_core.figures.scene import Scene
    >>> render(Scene(40, 30, "#ffffff", []), "pdf")[:4]
    b'%PDF'
    """
    fitted = _fitted_scale(scene, format, scale)
    if format == "svg":
        from semipd_core.figures.svg import scene_to_svg

        return scene_to_svg(scene)
    if format == "tikz":
        from semipd_core.figures.tikz import scene_to_tikz

        return scene_to_tikz(scene, fitted, fragment=fragment)
    from semipd_core.figures.raster import scene_to_image

    return scene_to_image(scene, "png" if format == "png" else "pdf", fitted)


def write_figure(
    scene: Scene,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    scale: float = 2.0,
    fragment: bool = False,
) -> list[str]:
    """Save :func:`render`'s result atomically, in the format of the suffix unless one is given.

    Returns a sentence for each way in which the figure falls short.
    """
    format = format or figure_format_for_path(path)
    if format is None:
        suffixes = ", ".join(s for info in FIGURE_FORMATS.values() for s in info.suffixes)
        raise InputError(f"the name of a figure must end in one of {suffixes}")
    write_atomically(path, render(scene, format, scale=scale, fragment=fragment))
    return figure_notes(scene, format, scale)


def figure_notes(scene: Scene, format: str, scale: float = 2.0) -> list[str]:
    """A sentence for each way in which the figure falls short in this format."""
    notes = list(scene.notes)
    shrunk = _fitted_scale(scene, format, scale) / (scale if format == "png" else 1)
    if shrunk < 1:
        title = FIGURE_FORMATS[format].title
        notes.append(f"The figure was shrunk to {100 * shrunk:.3g}% to fit the limits of {title}.")
    if missing := _characters_without_font(scene, format):
        notes.append(f"No installed font has {name_some(missing)}; a mark is drawn instead.")
    return notes


def _fitted_scale(scene: Scene, format: str, scale: float) -> float:
    """The scale at which the scene is drawn: as asked, or less if the format has no room."""
    from semipd_core.figures.sizing import POINTS_PER_PIXEL

    if format not in FIGURE_FORMATS:
        raise InputError(f"unknown figure format {format!r}; use {', '.join(FIGURE_FORMATS)}")
    if not 0 < scale < math.inf:
        raise InputError(f"the scale must be a positive number, not {scale}")
    reached = [scene.width, scene.height, *(abs(each.rows).max(initial=0) for each in scene.layers)]
    if not (all(map(math.isfinite, reached)) and scene.width > 0 and scene.height > 0):
        raise InputError("a figure needs finite coordinates and a positive width and height")
    if format == "png":
        by_area = math.sqrt(MAX_PNG_PIXELS / scene.width / scene.height)
        return min(scale, by_area, MAX_PNG_SIDE / max(scene.width, scene.height))
    return min(1.0, MAX_PAGE_SIDE.get(format, math.inf) / (float(max(reached)) * POINTS_PER_PIXEL))


def _characters_without_font(scene: Scene, format: str) -> list[str]:
    from semipd_core.figures.lettering import printable
    from semipd_core.figures.scene import Texts
    from semipd_core.figures.tikz.text import label_tex

    if format == "svg":
        return []  # The viewer chooses the fonts.
    texts = (
        (printable(text), layer.lettering)
        for layer in scene.layers
        if isinstance(layer, Texts)
        for text in layer.strings
    )
    drawn = "".join(t for t, how in texts if format != "tikz" or label_tex(t, how.maths) is None)
    if drawn.isascii():
        return []
    from semipd_core.figures.raster import characters_without_font

    return characters_without_font(drawn)
