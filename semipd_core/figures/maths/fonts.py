"""The fonts that come with matplotlib: STIX, and Computer Modern for the journal look."""

import logging
import string
import threading
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

STIX = "STIXGeneral"
_STIX_ENDINGS = {"roman": "", "italic": "Italic", "bold": "Bol"}
_READING = threading.Lock()  # fontTools reads a font piece by piece, from one open file
# It would remark on the dates in Computer Modern's files each time that one is read.
logging.getLogger("fontTools.ttLib.tables._h_e_a_d").addFilter(lambda r: "timestamp" not in r.msg)

# Computer Modern has TeX's codes, not Unicode's. These are the characters from each code onwards.
_LETTERS = {65: string.ascii_uppercase, 97: string.ascii_lowercase}
_TEXT = _LETTERS | {32: " !”#$%&’()*+,-./0123456789:;¡=¿?@", 91: "[“]ˆ˙‘", 123: "–—˝˜"}
_TEXT |= {161: "ΓΔΘΛΞΠΣΥΦΨ", 173: "Ω", 188: "ßæœøÆŒØ", 196: "¨"}
_ITALIC = _LETTERS | {33: "ωεϑϖϱςφ", 60: "</>⋆∂", 96: "ℓ", 123: "ı"}
_ITALIC |= {174: "αβγδϵζηθι", 184: "λμνξπρστυϕχψ", 8729: "κ"}
_SYMBOLS = {33: "→↑↓↔", 39: "≃", 48: "′∞∈", 58: "¬∅", 62: "⊤⊥", 91: "∪∩", 94: "∧∨", 112: "√"}
_SYMBOLS |= {65: "𝒜ℬ𝒞𝒟ℰℱ𝒢ℋℐ𝒥𝒦ℒℳ𝒩𝒪𝒫𝒬ℛ𝒮𝒯𝒰𝒱𝒲𝒳𝒴𝒵", 98: "⌊⌋⌈⌉{}⟨⟩|", 110: "∖", 121: "†", 8729: "≤"}
_SYMBOLS |= {161: "−·×∗", 167: "±∓⊕", 173: "⊗", 177: "∘•", 180: "≡⊆⊇", 184: "≥"}
_SYMBOLS |= {187: "∼≈⊂⊃", 195: "←"}
_FACES = {"cmr10": _TEXT, "cmb10": _TEXT, "cmmi10": _ITALIC, "cmsy10": _SYMBOLS}
_CODES = {
    face: {ord(c): code for start, run in runs.items() for code, c in enumerate(run, start)}
    for face, runs in _FACES.items()
}
_COMPUTER_MODERN_FOR = {"roman": "cmr10", "bold": "cmb10", "italic": "cmmi10"}


class Glyph(NamedTuple):
    """How far a character moves the pen, and the box round its ink, in ems with y upwards."""

    advance: float
    left: float
    right: float
    bottom: float
    top: float


def in_computer_modern(character: str, face: str) -> str:
    """The face of Computer Modern that stands for one of STIX; the same if none has the letter."""
    faces = _COMPUTER_MODERN_FOR[face], "cmsy10", "cmmi10"
    return next((each for each in faces if ord(character) in _CODES[each]), face)


def font_file(face: str) -> Path:
    """The file of STIX's "roman", "italic" or "bold", or of a face such as "cmr10".

    Computer Modern is copied with Unicode's codes, or the α of a PDF would be read as ®.
    """
    if face not in _CODES:
        return _installed(STIX + _STIX_ENDINGS[face])
    with _READING:
        if not (copy := Path(_scratch().name, f"{face}.ttf")).exists():
            copy.parent.mkdir(mode=0o700, exist_ok=True)  # the system may have cleared it away
            _font(face).save(copy)
    return copy


@cache
def _scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="semipd-fonts-", ignore_cleanup_errors=True)


def _installed(name: str) -> Path:
    return _matplotlib_data() / "fonts" / "ttf" / f"{name}.ttf"


@cache
def _matplotlib_data() -> Path:
    """Only matplotlib knows where a Linux distribution or a bundler has put its data.

    Importing it would hold up the first formula by a fifth of a second, so it is not asked when
    the fonts lie where pip puts them.
    """
    spec = find_spec("matplotlib")
    if spec is not None and spec.origin is not None:
        usual = Path(spec.origin).with_name("mpl-data")
        if (usual / "fonts" / "ttf" / f"{STIX}.ttf").is_file():
            return usual
    import matplotlib

    return Path(matplotlib.get_data_path())


@cache
def glyph(character: str, face: str) -> Glyph | None:
    """A character's measures, if the face has it."""
    with _READING:
        font = _font(face)
        if (name := font.getBestCmap().get(ord(character))) is None:
            return None
        outline, em = font["glyf"][name], font["head"].unitsPerEm
        box = (getattr(outline, side, 0) for side in ("xMin", "xMax", "yMin", "yMax"))
        return Glyph(font["hmtx"][name][0] / em, *(side / em for side in box))


@cache
def _font(face: str) -> Any:
    from fontTools.ttLib import TTFont

    if face not in _CODES:
        return TTFont(font_file(face))
    from fontTools.fontBuilder import FontBuilder

    font = TTFont(_installed(face), recalcTimestamp=False)
    names = font.getBestCmap()
    FontBuilder(font=font).setupCharacterMap({c: names[code] for c, code in _CODES[face].items()})
    return font


def svg_outline(text: str, face: str, size: float, x: float, y: float) -> str:
    """The SVG path round the letters of a text, whose baseline starts at the given point."""
    from fontTools.pens.svgPathPen import SVGPathPen
    from fontTools.pens.transformPen import TransformPen

    with _READING:
        font = _font(face)
        glyphs, unit = font.getGlyphSet(), size / font["head"].unitsPerEm
        pen = SVGPathPen(glyphs, ntos="{:.2f}".format)
        for character in text:
            letter = glyphs[font.getBestCmap()[ord(character)]]
            letter.draw(TransformPen(pen, (unit, 0, 0, -unit, x, y)))
            x += unit * letter.width
    return str(pen.getCommands())
