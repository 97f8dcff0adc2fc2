"""Sizes on paper: reading a width, and finding the scale that fills it."""

import math
import re
from collections.abc import Callable

import numpy as np

from semipd_core.errors import InputError
from semipd_core.figures.scene import Layer, bounds
from semipd_core.types import FloatArray

POINTS_PER_PIXEL = 72 / 96
PIXELS_PER_UNIT = {"cm": 96 / 2.54, "mm": 96 / 25.4, "in": 96.0, "pt": 96 / 72.27}  # TeX's point
CENTIMETRE = PIXELS_PER_UNIT["cm"]
# Widths in centimetres.
COLUMN_WIDTH = 8.0  # fits a column of most two-column journals
TEXT_WIDTH = 12.0  # fits the text of LaTeX's class article
NARROWEST = 1.0
WIDEST = 100.0

_LENGTH = re.compile(r"(\d+[.,]?\d*|\.\d+) *(cm|mm|in|pt)")
_ROUND_STEPS = (0.5, 0.1, 0.05, 0.01)  # in centimetres, the roundest first
_SPARE = 0.02  # the share of a width that may stay empty for the sake of round coordinates
_MOST_TRIES = 8  # each one routes the picture and places its labels anew
_RELIEF = 1.3  # a picture that cannot fit gets this much more than the least width that it needs

Drawer = Callable[[float], list[Layer]]  # makes a picture at a scale


def parse_width(text: str) -> float:
    """A length such as "9cm", "90mm", "3.5in" or "252pt", in centimetres."""
    if not (match := _LENGTH.fullmatch(text.strip().lower())):
        raise InputError(f"expected a width in cm, mm, in or pt, such as 9cm, not “{text}”")
    return checked_width(float(match[1].replace(",", ".")) * PIXELS_PER_UNIT[match[2]] / CENTIMETRE)


def checked_width(centimetres: float) -> float:
    """Refuse a width that no figure can have."""
    if not NARROWEST <= round(centimetres, 6) <= WIDEST:
        raise InputError(f"the width must be from {NARROWEST:g} cm to {WIDEST:g} cm")
    return centimetres


def grid_step(values: FloatArray) -> float:
    """The spacing of the grid that points lie on, to a hundredth; 0 if there is none."""
    offsets = values - values[:1]
    if np.abs(offsets).max(initial=0) > 1e12:
        return 0.0
    return float(np.gcd.reduce(np.rint(100 * offsets).astype(np.int64).ravel())) / 100


def rounded_scale(scale: float, step: float, spare: float = _SPARE) -> float:
    """A slightly smaller scale, at which ``step`` is a round number of centimetres."""
    length = step * scale / CENTIMETRE
    for unit in _ROUND_STEPS:
        if 0 < (1 - spare) * length <= (lower := math.floor(length / unit + 1e-6) * unit):
            return lower * CENTIMETRE / step
    return scale


def fitted_layers(
    draw: Drawer, span: float, step: float, room: float, largest: float, relieved: bool = False
) -> tuple[list[Layer], float]:
    """The layers that ``draw`` makes at the scale at which they fill ``room``, and that scale.

    ``span`` is the width of the part that scales, and ``step`` its :func:`grid_step`. How far
    labels and curves stick out depends on the scale, so it takes a few tries.
    """
    span = max(span, 1e-6 * room / largest)
    smallest = min(0.2 * room / span, largest)
    overhang = 30.0  # a first guess at the pixels that stick out
    fitting: dict[float, list[Layer]] = {}
    tried: list[float] = []
    for attempt in range(_MOST_TRIES):
        caution = 1 - 0.02 * max(attempt - 2, 0)  # aim lower if the first tries overshoot
        scale = rounded_scale(min(max(caution * (room - overhang) / span, smallest), largest), step)
        if scale in tried and fitting:
            break
        tried.append(scale)
        low, high = bounds(layers := draw(scale))
        width = float(high[0] - low[0])
        overhang = width - span * scale + 0.1
        if width <= room:
            fitting[scale] = layers
        if (1 - _SPARE) * room <= width <= room:
            break
    if fitting:
        return fitting[max(fitting)], max(fitting)
    if relieved:
        return layers, scale
    # What cannot fit gets enough room to be read, since a crushed picture would still be too wide.
    return fitted_layers(draw, span, step, _RELIEF * width, largest, relieved=True)
