"""From a label as it is stored to the text that is drawn, its font and the room that it takes.

A label may hold anything. :func:`printable` makes one safe line of it, and a :class:`Lettering`
decides whether that line is set as a formula, in the serif font or in the sans-serif one.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from semipd_core.figures.geometry import VERTEX_RADIUS
from semipd_core.figures.maths.fonts import glyph
from semipd_core.figures.maths.parser import parse_label
from semipd_core.figures.maths.typesetter import Box, typeset_label
from semipd_core.graph.styling import VertexStyle
from semipd_core.types import FloatArray, Point

LONGEST_TEXT = 300  # characters of a label in a figure
LONGEST_SHOWN = 40  # on a screen, whose tooltips have the rest
REPLACEMENT = "\ufffd"  # drawn for a character that cannot be
FONT = "DejaVu Sans"  # the sans-serif font of exported figures
BASELINE_DROP = 0.35  # in em, from a text's centre to its baseline: half the height of a capital
HALO_WIDTH = 0.25  # in em, of the stroke round a haloed text
SERIF_ZOOM = 1.15  # the serif font has small letters, and is enlarged to match the sans-serif one
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_CAPITAL_HEIGHT = 0.68  # of the serif font, in ems
_PLAIN_HEIGHT = 0.95  # of a line of sans-serif text, in ems

_SMALLEST_HOLDING = 0.7  # a vertex of a smaller size has its label outside, unless told otherwise
_INNER_RADIUS = {"circle": 1.0, "square": 1.0, "diamond": 0.9, "triangle": 0.75}
# The font sizes that are tried inside a vertex, by the label's side.
_SIZES_INSIDE = {"auto": (12.5, 10.0), "inside": (12.5, 10.0, 8.5, 6.5)}


def one_line(label: str) -> str:
    """A label as a screen shows it: printable, and cut short with an ellipsis."""
    is_fine = label.isprintable() and len(label) <= LONGEST_SHOWN
    return label if is_fine else printable(label, LONGEST_SHOWN)


def printable(text: str, longest: int = LONGEST_TEXT) -> str:
    """The text as one line that XML, TeX and a font can all hold."""
    if len(text) > longest:
        text = text[: longest - 1] + "…"
    text = _UNPRINTABLE.sub(REPLACEMENT, " ".join(text.split()))
    return unicodedata.normalize("NFC", text)


@dataclass(frozen=True)
class Lettering:
    """How texts are set: ``v_1`` as a formula if ``maths``; in Computer Modern if ``serif``."""

    maths: bool = False
    serif: bool = False

    def shown(self, label: str, *, whole: bool) -> str:
        """The text to draw: ``whole`` in a figure, and cut on a screen unless it is a formula."""
        is_whole = whole or (len(label) > LONGEST_SHOWN and self.maths and parse_label(label))
        return printable(label) if is_whole else one_line(label)

    def box(self, text: str) -> Box | None:
        """The text as typeset here; ``None`` for sans-serif text, which each format sets itself."""
        return _box(text, self.maths, self.serif)

    def size(self, text: str) -> Point:
        """About how wide and high the text is, in ems of the sans-serif font."""
        if (box := self.box(text)) is None:
            return em_width(text), _PLAIN_HEIGHT
        return box.width * SERIF_ZOOM, (box.top - box.bottom) * SERIF_ZOOM

    def sizes(self, texts: Sequence[str]) -> FloatArray:
        """The (k, 2) sizes of several texts."""
        return np.array([self.size(text) for text in texts], dtype=np.float64).reshape(-1, 2)


PLAIN = Lettering()


@lru_cache(maxsize=8192)
def size_inside(text: str, lettering: Lettering, style: VertexStyle) -> float:
    """The font size at which a label fits into its vertex; 0 if it belongs outside."""
    if style.label_side == "auto" and style.size < _SMALLEST_HOLDING:
        return 0.0
    room = 2 * VERTEX_RADIUS * style.size * _INNER_RADIUS[style.shape]
    diagonal = math.hypot(*lettering.size(text))  # in ems; 0 for a formula such as ${}$
    sizes = _SIZES_INSIDE.get(style.label_side, ())
    return next((size for size in sizes if (size + 0.4) * diagonal <= room), 0.0)


@lru_cache(maxsize=32_768)
def _box(text: str, maths: bool, serif: bool) -> Box | None:
    if maths and (label := parse_label(text)):
        return typeset_label(label, computer_modern=serif)
    if not (serif and text) or not all(glyph(character, "roman") for character in text):
        return None
    box = typeset_label((text,), computer_modern=True)
    # Words keep to one baseline, whichever letters they have.
    depth = 0.0 if text.isdecimal() else 0.15
    return Box(box.width, -depth, _CAPITAL_HEIGHT, box.runs)


@lru_cache(maxsize=8192)
def em_width(text: str) -> float:
    """About how wide sans-serif text is in ems; each format measures with a different font."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF" or character in "mwMW":
        return 1.0
    if unicodedata.category(character) in ("No", "Lm") or character in "fijlrtI .,:;'()-":
        return 0.4
    return 0.7 if character.isupper() else 0.62
