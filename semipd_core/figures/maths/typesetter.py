"""Where each symbol of a label goes, after TeX's rules for scripts, accents and spaces.

As in TeX, each part of a formula becomes a :class:`Box`, and boxes are put beside and above each
other. Lengths are ems of the label's font.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from semipd_core.figures.maths import parser
from semipd_core.figures.maths.fonts import Glyph, glyph, in_computer_modern

RULE = 0.05  # the thickness of a bar, in ems
_SCRIPT_SCALES = (1.0, 0.7, 0.55)
# The spaces of TeX: after a comma, round an operator and round a relation.
_THIN_SPACE = 0.17
_MEDIUM_SPACE = 0.22
_THICK_SPACE = 0.28
_BEFORE_A_SIGN = {*parser.RELATIONS, *"([,"}
_UNKNOWN = Glyph(1.0, 0.0, 1.0, -0.1, 0.8)  # the room left for a character that the font lacks


class GlyphRun(NamedTuple):
    """Characters of one face and size; ``x`` and ``y`` are the start of their baseline."""

    text: str
    face: str
    scale: float
    x: float
    y: float

    @property
    def advance(self) -> float:
        return self.scale * sum(each.advance for each in _glyphs(self.text, self.face))


class Box(NamedTuple):
    """A typeset formula or a part of one, in ems from the start of its baseline, with y upwards.

    Both its sides may be 0, as in ``${}$``. The ``bars`` are the lines of fractions, roots and
    accents: each one's left end, height and length.
    """

    width: float = 0.0
    bottom: float = 0.0
    top: float = 0.0
    runs: tuple[GlyphRun, ...] = ()
    bars: tuple[tuple[float, float, float], ...] = ()

    def with_box(self, other: Box, x: float, y: float = 0.0) -> Box:
        """With another box whose baseline starts at the given point."""
        return Box(
            max(self.width, x + other.width),
            min(self.bottom, y + other.bottom),
            max(self.top, y + other.top),
            self.runs + tuple(GlyphRun(*run[:3], run.x + x, run.y + y) for run in other.runs),
            self.bars + tuple((left + x, at + y, length) for left, at, length in other.bars),
        )


class _Font(NamedTuple):
    """The family, and the ``level``: 0 on the line, 1 in a script and 2 in a script's script."""

    computer_modern: bool
    level: int = 0

    @property
    def scale(self) -> float:
        return _SCRIPT_SCALES[min(self.level, 2)]

    @property
    def smaller(self) -> _Font:
        return self._replace(level=self.level + 1)

    def face_of(self, character: str, face: str = "roman") -> str:
        return in_computer_modern(character, face) if self.computer_modern else face


def typeset_label(label: parser.Label, *, computer_modern: bool = False) -> Box:
    """The label's symbols in their places."""
    font = _Font(computer_modern)
    return _in_line(
        _characters(part, "roman", font) if isinstance(part, str) else _formula(part, font)
        for part in label
    )


def _in_line(boxes: Iterable[Box]) -> Box:
    line = Box()
    for box in boxes:
        if box.width:
            line = line.with_box(box, line.width) if line.width else box
    return line


def _glyphs(text: str, face: str) -> list[Glyph]:
    return [glyph(character, face) or _UNKNOWN for character in text]


def _characters(text: str, face: parser.Face, font: _Font) -> Box:
    if face in parser.ALPHABETS:
        text = _capital(text, parser.ALPHABETS[face])
        face = "italic" if face == "script" else "roman"
    runs = groupby(text, lambda character: font.face_of(character, face))
    return _in_line(_run("".join(run), own, font.scale) for own, run in runs)


def _run(text: str, face: str, scale: float) -> Box:
    glyphs = _glyphs(text, face)
    # An italic f or j reaches back past its start.
    start = max(-glyphs[0].left, 0.0)
    return Box(
        scale * (start + sum(each.advance for each in glyphs)),
        scale * min(each.bottom for each in glyphs),
        scale * max(each.top for each in glyphs),
        (GlyphRun(text, face, scale, scale * start, 0.0),),
    )


def _capital(letter: str, alphabet: str) -> str:
    try:
        return unicodedata.lookup(f"MATHEMATICAL {alphabet} CAPITAL {letter}")
    except KeyError:  # The commonest letters are in an older block.
        return unicodedata.lookup(f"{alphabet} CAPITAL {letter}")


def _formula(formula: parser.Formula, font: _Font) -> Box:
    boxes: list[Box] = []
    for index, atom in enumerate(formula):
        is_spaced = font.level == 0 and index < len(formula) - 1
        before, after = _spaces(atom, formula[:index]) if is_spaced else (0.0, 0.0)
        boxes += Box(before), _atom(atom, font), Box(after)
    return _in_line(boxes)


def _spaces(atom: parser.Atom, earlier: parser.Formula) -> tuple[float, float]:
    """The space before and after an atom. A sign, as the minus in (−1), gets none."""
    if atom.body in parser.RELATIONS:
        return (_THICK_SPACE if earlier else 0.0), _THICK_SPACE
    if atom.body in parser.OPERATORS and earlier and earlier[-1].body not in _BEFORE_A_SIGN:
        return _MEDIUM_SPACE, _MEDIUM_SPACE
    return 0.0, _THIN_SPACE if atom.body in (",", ";") or atom.command in parser.WORDS else 0.0


def _atom(atom: parser.Atom, font: _Font) -> Box:
    base = _nucleus(atom, font)
    if atom.command in parser.ACCENTS:
        base = _accented(base, atom.command, font)
    # TeX's italic correction: a slanted letter leans out past its width.
    slanted = isinstance(atom.body, str) and atom.face in ("italic", "script")
    last = glyph(base.runs[-1].text[-1], base.runs[-1].face) if slanted else None
    overhang = font.scale * (max(last.right - last.advance, 0.0) + 0.03) if last else 0.0
    if atom.sub or atom.sup or atom.primes:
        return _with_scripts(base, overhang, atom, font)
    return base._replace(width=base.width + overhang)


def _nucleus(atom: parser.Atom, font: _Font) -> Box:
    """An atom without its accent and its scripts."""
    if isinstance(atom.body, str):
        if atom.body in parser.SPACES:
            return Box(font.scale * parser.SPACES[atom.body])
        return _characters(atom.body, atom.face, font)
    if atom.command == "frac":
        upper, lower = (_atom(part, font.smaller) for part in atom.body)
        return _fraction(upper, lower, font.scale)
    group = _formula(atom.body, font)
    return _root(group, font) if atom.command == "sqrt" else group


def _with_scripts(base: Box, overhang: float, atom: parser.Atom, font: _Font) -> Box:
    """A subscript tucks in under the ``overhang`` of a slanted base; a superscript clears it."""
    box, scale = base._replace(width=base.width + overhang), font.scale
    primes = [_prime(font) for _ in range(atom.primes)]
    upper = _in_line([*primes, _formula(atom.sup, font.smaller)])
    lower = _formula(atom.sub, font.smaller)
    rise = max(0.39 * scale, base.top - 0.3 * scale)
    drop = max(0.16 * scale, lower.top - 0.36 * scale)
    if upper.runs and lower.runs:  # they move apart, so as not to touch
        drop = max(drop, 0.25 * scale)
        rise = max(rise, lower.top - drop - upper.bottom + 0.14 * scale)
    if lower.runs:
        box = box.with_box(lower, base.width, -drop)
    if upper.runs:
        box = box.with_box(upper, base.width + overhang, rise)
    return box._replace(width=box.width + 0.04 * scale)


def _fraction(upper: Box, lower: Box, scale: float) -> Box:
    axis, gap, length = 0.26 * scale, 0.1 * scale, max(upper.width, lower.width) + 0.1 * scale
    box = Box(length + 2 * gap, bars=((gap, axis, length),))
    box = box.with_box(upper, (box.width - upper.width) / 2, axis + gap - upper.bottom)
    return box.with_box(lower, (box.width - lower.width) / 2, axis - gap - lower.top)


def _root(base: Box, font: _Font) -> Box:
    """The sign is magnified to reach from below the radicand up to its bar."""
    scale, face = font.scale, font.face_of("√")
    top, sign = max(base.top, 0.5 * scale) + 0.18 * scale, _glyphs("√", face)[0]
    size = (top - min(base.bottom, 0.0) + 0.15 * scale) / (sign.top - sign.bottom)
    rise, start = top - size * sign.top, size * sign.right
    run = GlyphRun("√", face, size, 0.0, rise)
    bar = start - RULE, top - RULE / 2, base.width + RULE
    return Box(start, rise + size * sign.bottom, top, (run,), (bar,)).with_box(base, start)


def _prime(font: _Font) -> Box:
    """The families have primes of unlike sizes and heights, so it is fitted to a superscript."""
    height, face = 0.32 * font.scale, font.face_of("′")
    mark = _glyphs("′", face)[0]
    size = height / (mark.top - mark.bottom)
    run = GlyphRun("′", face, size, 0.0, -size * mark.bottom)
    return Box(size * mark.advance, 0.0, height, (run,))


def _accented(base: Box, command: str, font: _Font) -> Box:
    scale, face = font.scale, font.face_of(parser.ACCENTS[command])
    slant = 0.12 * base.top if base.runs and base.runs[0].face in ("italic", "cmmi10") else 0.0
    middle, height = base.width / 2 + slant, base.top + 0.09 * scale
    if command in ("bar", "overline"):
        length = base.width if command == "overline" else 0.36 * scale
        bar = (max(middle - length / 2, 0.0), height + RULE / 2, length)
        return base._replace(top=height + RULE, bars=(*base.bars, bar))
    size = scale * (0.5 if command == "vec" else 1.0)
    mark = glyph(parser.ACCENTS[command], face) or _UNKNOWN
    x, y = middle - size * (mark.left + mark.right) / 2, height - size * mark.bottom
    run = GlyphRun(parser.ACCENTS[command], face, size, x, y)
    return base._replace(top=y + size * mark.top, runs=(*base.runs, run))
