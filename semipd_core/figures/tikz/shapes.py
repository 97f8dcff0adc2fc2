"""Layers as TikZ commands at coordinates in centimetres, with a named style for each look."""

import colorsys
import math
from collections.abc import Iterator, Sequence

from semipd_core.figures.geometry import SHAPE_OUTLINES, Shape
from semipd_core.figures.lettering import BASELINE_DROP, HALO_WIDTH, printable
from semipd_core.figures.scene import Boxes, Curves, Layer, Lines, Markers, Stroke, Texts, number
from semipd_core.figures.sizing import PIXELS_PER_UNIT
from semipd_core.figures.tikz.text import label_tex, stand_ins
from semipd_core.graph.points import as_points

# A colour is named after the nearest of these hues round the colour wheel, as in figblue.
_HUES = "red orange yellow lime green jade teal blue indigo violet purple pink"
_GREYISH = 28  # colours whose channels differ by less are written as a shade of black
# The least size in pixels for each command. Text of a size outside their range is scaled.
_FONT_SIZES = {15: r"\large", 11.5: "", 9.9: r"\footnotesize", 8: r"\scriptsize", 6: r"\tiny"}
SMALLEST_FONT = min(_FONT_SIZES)
_LARGEST_FONT = 18
_TEN_POINTS = 10 * PIXELS_PER_UNIT["pt"]
# A node's text goes over a copy whose letters are outlined. Only pdflatex draws the copy.
_HALO = (
    r"execute at begin node=\setbox0\hbox\bgroup, execute at end node=\egroup"
    "\n    "
    r"\ifdefined\pdfliteral\pdfliteral{q %s RG %s w 1 j 1 Tr}\rlap{\copy0}"
    r"\pdfliteral{Q}\fi\box0"
)
_PATHS_TO_A_LINE = 3

Options = dict[str, str]
"""TikZ options, each under a key that says which other it would replace."""


class ShapeWriter:
    """Turns layers into commands, with coordinates from ``origin`` to so many ``decimals``."""

    def __init__(self, origin: complex, decimals: int) -> None:
        self.styles, self._origin, self._decimals = StyleSheet(), origin, decimals

    def picture(self, body: list[str], frame: complex | None) -> str:
        """A tikzpicture of the commands. With a ``frame`` it has that size, whatever the fonts."""
        if frame is not None:
            corners = self.point(1j * frame.imag, 3), self.point(frame.real, 3)
            body = [r"\useasboundingbox {} {};".format(*corners), *body]
        return self.styles.picture(stand_ins(body) + body)

    def point(self, at: complex, decimals: int = 0) -> str:
        return vector(at - self._origin, decimals or self._decimals)

    def commands(self, layer: Layer) -> Iterator[str]:
        if isinstance(layer, Texts):
            return self.texts(layer)
        if isinstance(layer, Markers):
            return self.markers(layer, list(map(self.point, as_points(layer.centres).tolist())))
        if isinstance(layer, Boxes):
            corners = as_points(layer.rects.reshape(-1, 2, 2)).tolist()
            paths = [f"{self.point(at)} rectangle {self.point(at + size)}" for at, size in corners]
            return self.paths(layer, paths)
        return self.paths(layer, list(map(self._through, as_points(layer.points).tolist())))

    def _through(self, points: list[complex]) -> str:
        start, *rest = map(self.point, points)
        step = " -- {}" if len(rest) == 1 else " .. controls {} and {} .. {}" * (len(rest) // 3)
        return start + step.format(*rest)

    def markers(self, layer: Markers, places: Sequence[str]) -> Iterator[str]:
        outline = outline_path(layer.shape, length(layer.radius))
        return self.paths(layer, [f"{place} {outline}" for place in places])

    def paths(self, layer: Lines | Curves | Markers | Boxes, paths: Sequence[str]) -> Iterator[str]:
        """Commands that paint the paths as the layer is painted."""
        style = self.styles.declare(style_name(layer), self.paint(layer))
        for start in range(0, len(paths), _PATHS_TO_A_LINE):
            yield rf"\draw[{style}] {' '.join(paths[start : start + _PATHS_TO_A_LINE])};"

    def paint(self, layer: Lines | Curves | Markers | Boxes) -> str:
        fill, stroke = None if isinstance(layer, Lines | Curves) else layer.fill, layer.stroke
        dashes = [dash_pattern(stroke)] if stroke and stroke.dash else []
        return ", ".join([*self.styles.paint(fill, stroke).values(), *dashes])

    def texts(self, layer: Texts, box: str = "inner sep=1pt") -> Iterator[str]:
        for centre, text in zip(as_points(layer.centres).tolist(), layer.strings, strict=True):
            if node := self.text_node(layer, text, box):
                yield rf"\node[{node[0]}] at {self.point(centre)} {{{node[1]}}};"
            elif path := self._traced(text, centre, layer):
                if layer.halo:
                    halo = self.styles.paint(None, Stroke(layer.halo, HALO_WIDTH * layer.size))
                    yield rf"\path[{', '.join(halo.values())}, line join=round] {path};"
                yield rf"\fill[{self.styles.colour(layer.colour)}] {path};"

    def _traced(self, text: str, centre: complex, layer: Texts) -> str:
        """A label that pdflatex has no font for, as a path round its letters."""
        from semipd_core.figures.raster import letter_outlines

        origin = centre + 1j * BASELINE_DROP * layer.size
        contours = (origin + layer.size * each for each in letter_outlines(text, layer.bold))
        return "".join("\n  " + " -- ".join(self.point(at, 3) for at in c) for c in contours)

    def text_node(self, layer: Texts, text: str, box: str) -> tuple[str, str] | None:
        """The options and the TeX of a node with this text; ``None`` if TeX has no font for it."""
        if (tex := label_tex(printable(text), layer.lettering.maths)) is None:
            return None
        style = self.styles.declare(style_name(layer), ", ".join([box, *self.styles.font(layer)]))
        return ", ".join([style, *self.styles.halo(layer)]), tex


class StyleSheet:
    """Collects the styles and colours that stand at the top of a picture.

    The first use of a name declares its style, and later uses spell out only how they differ.
    """

    def __init__(self) -> None:
        self._options: dict[str, Options] = {}
        self._bodies: dict[str, str] = {}
        self._colours: dict[str, str] = {}

    def picture(self, body: list[str]) -> str:
        """A tikzpicture that declares the styles and colours, and goes on with the ``body``."""
        styles = ",\n".join(f"  {name}/.style={{{text}}}" for name, text in self._bodies.items())
        codes = {name: code[1:].upper() for code, name in self._colours.items()}
        colours = [rf"\definecolor{{{name}}}{{HTML}}{{{code}}}" for name, code in codes.items()]
        commands = "\n".join(f"  {line}" for line in colours + body)
        return f"\\begin{{tikzpicture}}[\n{styles}]\n{commands}\n\\end{{tikzpicture}}"

    def declare(self, name: str, body: str) -> str:
        """The name of a style with this body: the one given, numbered if it is in use."""
        free, count = name, 1
        while self._bodies.setdefault(free, body) != body:
            count += 1
            free = f"{name} {count}"
        return free

    def use(self, name: str, options: Options, parent: str = "", argument: str = "") -> list[str]:
        """The option list that gives ``options``, in which #1 stands for the ``argument``."""
        if name not in self._options:
            self._options[name] = options
            changes = _changes(self._options.get(parent, {}), options)
            self.declare(name, ", ".join([parent, *changes] if parent else changes))
        own = [change.replace("#1", argument) for change in _changes(self._options[name], options)]
        return [f"{name}={argument}" if argument else name, *own]

    def colour(self, code: str) -> str:
        """The name of a colour: a shade such as black!40, or one that is defined at the top."""
        channels = bytes.fromhex(code[1:])
        if max(channels) - min(channels) < _GREYISH:
            black = 100 - sum(channels) * 100 / 765
            if black < 4:
                return "white"
            return "black" if black > 85 else f"black!{5 * round(black / 5)}"
        if code not in self._colours:
            hue = _HUES.split()[round(12 * colorsys.rgb_to_hsv(*channels)[0]) % 12]
            alike = sum(name.startswith(f"fig{hue}") for name in self._colours.values())
            self._colours[code] = f"fig{hue}{alike + 1 if alike else ''}"
        return self._colours[code]

    def paint(self, fill: str | None, stroke: Stroke | None, as_argument: str = "") -> Options:
        """The options of a fill and an outline; the colour ``as_argument`` becomes #1."""

        def named(code: str | None) -> str:
            if code is None:
                return "none"
            return "#1" if code == as_argument else self.colour(code)

        outline = named(stroke.colour if stroke else None)
        options = {"draw": "draw" if outline == "black" else f"draw={outline}"}
        if stroke:
            options["width"] = f"line width={in_points(stroke.width)}"
        return options | ({"fill": f"fill={named(fill)}"} if fill else {})

    def font(self, layer: Texts) -> list[str]:
        """The options for text in the document's own font, in the nearest standard size."""
        colour, size = self.colour(layer.colour), layer.size - 1 if layer.bold else layer.size
        ink = [] if colour == "black" else [f"text={colour}"]
        if not SMALLEST_FONT <= size <= _LARGEST_FONT:
            return [*ink, f"scale={number(max(layer.size / _TEN_POINTS, 0.01))}"]
        command = next(command for least, command in _FONT_SIZES.items() if size >= least)
        return [*ink, f"font={command}"] if command else ink

    def halo(self, layer: Texts) -> list[str]:
        """The option for texts that have a halo."""
        if layer.halo is None:
            return []
        channels = " ".join(number(channel / 255) for channel in bytes.fromhex(layer.halo[1:]))
        return [self.declare("over lines", _HALO % (channels, number(10 * HALO_WIDTH)))]


def _changes(old: Options, new: Options) -> list[str]:
    return [option for key, option in new.items() if option != old.get(key)]


def style_name(layer: Layer) -> str:
    """The layer's role, unless TikZ has a use of its own for that word."""
    role = {"name": "title", "ellipse": "oval"}.get(layer.role, layer.role)
    return role.replace("_", " ") or f"plain {type(layer).__name__.lower()}"


def vector(pixels: complex, decimals: int = 2) -> str:
    upwards = pixels.conjugate() / PIXELS_PER_UNIT["cm"]
    return f"({number(upwards.real, decimals)},{number(upwards.imag, decimals)})"


def length(pixels: float, unit: str = "mm") -> str:
    return number(pixels / PIXELS_PER_UNIT[unit], 2 if unit == "cm" else 1) + unit


def in_points(pixels: float) -> str:
    """A width or a dash, which must not be rounded to nothing."""
    return length(max(pixels, 0.1), "pt")


def dash_pattern(stroke: Stroke) -> str:
    steps = (f"{'off' if i % 2 else 'on'} {in_points(step)}" for i, step in enumerate(stroke.dash))
    return f"dash pattern={' '.join(steps)}"


def outline_path(shape: Shape, radius: str) -> str:
    """A shape round the current point."""
    if shape == "circle":
        return f"circle[radius={radius}]"

    def corner(x: float, y: float) -> str:
        stretch = number(math.hypot(x, y))
        distance = radius if stretch == "1" else f"{stretch}*{radius}"
        return f"+({round(math.degrees(math.atan2(-y, x)))}:{distance})"

    return " -- ".join([*(corner(*point) for point in SHAPE_OUTLINES[shape]), "cycle"])
