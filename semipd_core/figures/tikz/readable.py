"""A scene as the TikZ that a person would write: styles at the top, named nodes and centimetres.

Each vertex or interval becomes a :class:`_NamedNode` that carries its label, each edge a line from
one name to another, and each role of a layer a style.
"""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from semipd_core.figures.decorations import CORNER_RADIUS, DOT_SPACING
from semipd_core.figures.geometry import HANDLE
from semipd_core.figures.label_placement import LABEL_GAP, SIDES
from semipd_core.figures.lettering import printable
from semipd_core.figures.scene import Boxes, Curves, Layer, Lines, Markers, Scene, Texts, number
from semipd_core.figures.sizing import CENTIMETRE
from semipd_core.figures.tikz.shapes import (
    SMALLEST_FONT,
    Options,
    ShapeWriter,
    dash_pattern,
    in_points,
    length,
    outline_path,
    style_name,
    vector,
)
from semipd_core.figures.tikz.text import label_tex
from semipd_core.graph.points import Points, as_points

MOST_SHAPES = 2000  # more would strain TeX's memory, and nobody would read them

_PAIR_ROLES = ("pair", "found")
_LABEL_BOX = "inner sep=1.5pt"
_LONGEST_BEND = 25 * CENTIMETRE
"""TeX's arithmetic overflows in a ``bend`` that is much longer."""
_NODE_ROLES = ("vertex", "interval", "washed", "chosen")
_SIDE_NAMES = {signs: name for name, signs in SIDES.items()}
_LONGEST_NAME = 16  # of a node


def can_be_readable(scene: Scene) -> bool:
    """Whether the scene is a graph or an interval model, and small enough."""
    shapes = sum(len(each.rows) for each in scene.layers if not isinstance(each, Texts))
    return shapes <= MOST_SHAPES and any(map(_is_node_layer, scene.layers))


def readable_picture(scene: Scene, *, framed: bool) -> str:
    """The tikzpicture. With ``framed`` it is as large as the scene, whatever the fonts are."""
    writer = _ReadableWriter([layer for layer in scene.layers if len(layer.rows)])
    # TikZ counts a curve's control points as part of the picture.
    curves = [layer.points for layer in scene.layers if isinstance(layer, Curves)]
    protrudes = any(((c < 0) | (c > (scene.width, scene.height))).any() for c in curves)
    framed = framed or scene.exact_width or protrudes
    return writer.picture(writer.body(), complex(scene.width, scene.height) if framed else None)


class _ReadableWriter(ShapeWriter):
    """Names nodes where it can, and has the origin at their lower left."""

    def __init__(self, layers: Sequence[Layer]) -> None:
        shapes = [s for s in layers if isinstance(s, Markers | Boxes) and _is_node_layer(s)]
        left = min(layer.rows[:, 0].min() for layer in shapes)
        bottom = max(_centres(layer).imag.max() for layer in shapes)
        super().__init__(complex(left, bottom), decimals=2)
        self._layers, self._caption_box = layers, ""
        self._coloured = _is_coloured(layers)
        self._nodes: dict[int, _NamedNode] = {}
        self._loose: list[Texts] = []
        self._edge_labels: dict[frozenset[int], Texts] = {}
        # The commonest look of each role comes first, and so becomes its style.
        shapes.sort(key=lambda layer: (_NODE_ROLES.index(layer.role), -len(layer.rows)))
        plain = "interval" if isinstance(shapes[0], Boxes) else "vertex"
        self.styles.use(plain, self._node_options(shapes[0], ""))
        for shape in shapes:
            self._nodes.update(zip(_indices(shape), self._new_nodes(shape, plain), strict=True))
        self._nodes = dict(sorted(self._nodes.items()))
        for layer in layers:
            if isinstance(layer, Texts) and layer.role == "label":
                self._attach(layer)
            elif isinstance(layer, Texts) and layer.role == "edge_label":
                self._edge_labels[frozenset(_indices(layer)[0])] = layer
        _name_nodes(self._nodes)

    def _node_options(self, layer: Markers | Boxes, argument: str) -> Options:
        if isinstance(layer, Boxes):
            form = {"size": f"minimum height={length(layer.rects[0, 3])}"}
        else:
            shape = "rectangle" if layer.shape == "square" else "circle"
            form = {"shape": shape, "size": f"minimum size={length(2 * layer.radius)}"}
        paint = self.styles.paint(layer.fill, layer.stroke, argument)
        return form | paint | {"sep": "inner sep=0pt"}

    def _new_nodes(self, layer: Markers | Boxes, plain: str) -> Iterator[_NamedNode]:
        """In a set of several colours, the style of its vertices takes theirs as its argument."""
        fill = layer.fill if self._coloured and layer.role == "chosen" and layer.fill else ""
        argument = fill and self.styles.colour(fill)
        options = self.styles.use(layer.role, self._node_options(layer, fill), plain, argument)
        if isinstance(layer, Boxes):
            for at, width in zip(_centres(layer), layer.rects[:, 2], strict=True):
                yield _NamedNode(at, "bar", 0, [*options, f"minimum width={length(width, 'cm')}"])
            return
        polygon = []
        if layer.shape in ("diamond", "triangle"):
            # TikZ has these shapes only in a library, so they are painted into an unseen circle.
            body = (
                r"minimum size=2*#1+2pt, draw=none, fill=none, path picture={\filldraw"
                f" (path picture bounding box.center) {outline_path(layer.shape, '#1')};}}"
            )
            options = [option for option in options if not option.startswith("minimum size")]
            polygon = [f"{self.styles.declare(layer.shape, body)}={length(layer.radius)}"]
        for at in _centres(layer):
            yield _NamedNode(at, layer.shape, layer.radius, list(options), polygon)

    def _attach(self, layer: Texts) -> None:
        """Give each label to its node. Those that TeX cannot set stay loose."""
        # A smaller text would be scaled, and its whole node with it.
        look = self.styles.font(replace(layer, size=max(layer.size, SMALLEST_FONT)))
        centres = as_points(layer.centres).tolist()
        for index, centre, text in zip(_indices(layer), centres, layer.strings, strict=True):
            node = self._nodes[index]
            node.label = text
            if (tex := label_tex(printable(text), layer.lettering.maths)) is None:
                self._loose.append(layer.where(layer.indices == index))
                continue
            offset = centre - node.centre
            signs = np.sign(np.trunc([offset.real, offset.imag]))
            side = _SIDE_NAMES.get(tuple(signs))
            if side is None and node.shape != "bar":
                node.text = tex
                node.options += look
                continue
            self.styles.declare("every label", _LABEL_BOX)
            own = look + self.styles.halo(layer)
            if node.shape != "bar":
                half = np.array(layer.lettering.size(text)) * layer.size / 2 + LABEL_GAP
                beyond = abs(offset - complex(*(signs * half))) - node.radius
                if beyond > 2:  # it stands clear of a ring or a badge
                    own.append(f"label distance={in_points(beyond)}")
            # As a label, a text that is wider in the document's font cannot stretch an interval.
            placed = f"{side or 'center'}:" + (f"{{{tex}}}" if re.search("[][,:=]", tex) else tex)
            listed = f"[{', '.join(own)}]" if own else ""
            node.options.append(f"label={{{listed}{placed}}}")

    def body(self) -> list[str]:
        """The commands of the whole picture, in the order of the layers."""
        layers = self._layers
        # The commonest line of a role comes first, and so becomes its style.
        for layer in sorted(layers, key=lambda layer: -len(layer.rows)):
            if isinstance(layer, Lines | Curves) and layer.indices is not None:
                self._line_style(layer)
        first = next(index for index, layer in enumerate(layers) if _is_node_layer(layer))
        behind = [command for layer in layers[:first] for command in self._layer(layer)]
        in_front = [command for layer in layers[first:] for command in self._layer(layer)]
        nodes = []
        for node in self._nodes.values():
            options, place = ", ".join(node.options + node.last_options), self.point(node.centre)
            nodes.append(rf"\node[{options}] ({node.name}) at {place} {{{node.text}}};")
        if any(layer.indices is not None for layer in layers[:first]):
            # Lines can name their nodes only after them, and so need a layer to get behind them.
            body = [
                *nodes,
                r"\pgfdeclarelayer{lines}\pgfsetlayers{lines,main}",
                r"\begin{pgfonlayer}{lines}",
                *(f"  {command}" for command in behind),
                r"\end{pgfonlayer}",
            ]
        else:
            body = behind + nodes
        loose = [*self._loose, *self._edge_labels.values()]
        return body + in_front + [command for layer in loose for command in self.texts(layer)]

    def _line_style(self, layer: Lines | Curves) -> str:
        stroke, is_pair = layer.stroke, layer.role in _PAIR_ROLES
        colour = stroke.colour if is_pair and self._coloured else ""
        options = self.styles.paint(None, stroke, colour)
        argument = colour and self.styles.colour(colour)
        used = self.styles.use(style_name(layer), options, argument=argument)
        if stroke.dash and layer.role == "edge":
            used.append("dashed")
        elif stroke.dash:
            name = "distance two" if is_pair or layer.role == "ghost" else "broken"
            used.append(self.styles.declare(name, dash_pattern(stroke)))
        return ", ".join(used)

    def _layer(self, layer: Layer) -> Iterator[str]:
        if _is_node_layer(layer) or layer.role in ("label", "edge_label"):
            return
        match layer:
            case Lines() | Curves() if layer.indices is not None:
                yield from self._links(layer)
            case Curves(role="box" | "ellipse"):
                yield from self.paths(layer, [self._enclosure(layer)])
            case Markers(role="continuation"):
                yield self._continuation(layer)
            case Markers() if layer.indices is not None:
                names = [f"({self._nodes[index].name})" for index in _indices(layer)]
                yield from self.markers(layer, names)
            case Boxes(role="caption"):
                self._caption_box = f"{self.paint(layer)}, inner sep=2pt"
            case Texts(role="caption"):
                yield from self.texts(layer, self._caption_box)
            case Texts(role="name") if node := self._beside(layer):
                rim = layer.centres - SIDES[layer.side] * (layer.extents / 2 + LABEL_GAP)
                yield rf"\node[{node[0]}] at {self.point(as_points(rim)[0])} {{{node[1]}}};"
            case _:
                yield from self.commands(layer)

    def _beside(self, layer: Texts) -> tuple[str, str] | None:
        """The options and the TeX of a node that stands on its side of a point."""
        node = self.text_node(layer, layer.strings[0], _LABEL_BOX)
        return node and (f"{node[0]}, {layer.side}", node[1])

    def _enclosure(self, layer: Curves) -> str:
        chain = as_points(layer.points)[0]
        if layer.role == "box":
            (left, top), (right, bottom) = layer.points[0].min(axis=0), layer.points[0].max(axis=0)
            corners = self.point(complex(left, bottom)), self.point(complex(right, top))
            return "[rounded corners={}] {} rectangle {}".format(length(CORNER_RADIUS), *corners)
        # The chain begins at the end of one axis, and each curve is a quarter.
        centre = (chain[0] + chain[6]) / 2
        across, up = (length(abs(chain[end] - centre), "cm") for end in (0, 3))
        tilt = round(-math.degrees(cmath.phase(chain[0] - centre)))
        options = f"x radius={across}, y radius={up}" + (f", rotate={tilt}" if tilt else "")
        return f"{self.point(centre)} ellipse[{options}]"

    def _continuation(self, layer: Markers) -> str:
        """Dots along a path that is not drawn."""
        u, v = (self._nodes[index] for index in _indices(layer))
        first, middle, _ = as_points(layer.centres)
        look = [f"text={self.styles.colour(layer.fill or '')}"]
        look += [f"scale={number(abs(middle - first) / DOT_SPACING)}"]
        own = [option for option in look if option not in ("text=black", "scale=1")]
        style = self.styles.declare("continuation", ", ".join(["sloped", *own]))
        aside = ((middle - u.centre) / (middle - first)).imag
        side = ", above" if abs(aside) > 0.5 else ""
        return rf"\path ({u.name}) -- node[{style}{side}] {{$\cdots$}} ({v.name});"

    def _links(self, layer: Lines | Curves) -> Iterator[str]:
        """The edges or arcs of a layer. An edge takes its label along, if TeX can set that."""
        style = self._line_style(layer)
        for (u, v), points in zip(_indices(layer), as_points(layer.points).tolist(), strict=True):
            start, end = self._link(self._nodes[u], self._nodes[v], points)
            label = self._edge_labels.get(frozenset((u, v))) if layer.role == "edge" else None
            if label and (node := self._beside(label)):
                start += " node[{}] {{{}}}".format(*node)
                del self._edge_labels[frozenset((u, v))]
            yield rf"\draw[{style}] {start} {end};"

    def _link(self, u: _NamedNode, v: _NamedNode, points: list[complex]) -> tuple[str, str]:
        """The plainest path of an edge or an arc between two nodes: up to its end, and the end."""
        if len(points) == 2:
            one, other = (node.name + ("" if node.has_border else ".center") for node in (u, v))
            return f"({one}) --", f"({other})"
        start, first, second, end = points
        if u.shape == "bar":
            controls = f"+{vector(first - start)} and +{vector(second - end)}"
            return f"{_foot(u, start)} .. controls {controls} ..", _foot(v, end)
        if u.has_border and v.has_border and (bend := _bend(*points)):
            return f"({u.name}) to[{bend}]", f"({v.name})"
        # From centre to centre, with the controls moved to keep the middle of the curve in place.
        first, second = first + (start - u.centre) / 3, second + (end - v.centre) / 3
        controls = f"{self.point(first)} and {self.point(second)}"
        return f"({u.name}.center) .. controls {controls} ..", f"({v.name}.center)"


def _foot(bar: _NamedNode, at: complex) -> str:
    """The point on top of a bar at which an arc ends."""
    shift = at.real - bar.centre.real
    options = f"[xshift={length(shift)}]" if abs(shift) > 1 else ""
    return f"({options}{bar.name}.north)"


def _bend(start: complex, first: complex, second: complex, end: complex) -> str:
    """The options of ``to`` that give this curve; none unless it is symmetric."""
    if not 1 <= abs(end - start) <= _LONGEST_BEND:
        return ""
    leaving, arriving = (first - start) / (end - start), (end - second) / (end - start)
    if abs(leaving - arriving.conjugate()) > 1e-3:
        return ""
    angle, looseness = -math.degrees(cmath.phase(leaving)), number(abs(leaving) / HANDLE, 3)
    bend = f"bend {'left' if angle > 0 else 'right'}={number(abs(angle), 1)}"
    return bend if looseness == "1" else f"{bend}, looseness={looseness}"


@dataclass
class _NamedNode:
    """A vertex, or an interval of the shape "bar". Its ``options`` begin with its style."""

    centre: complex
    shape: str
    radius: float
    options: list[str]
    last_options: list[str] = field(default_factory=list)
    name: str = ""
    label: str = ""  # as it was typed
    text: str = ""  # the TeX inside

    @property
    def has_border(self) -> bool:
        """Whether TikZ knows its outline, and so where a line should stop."""
        return self.shape in ("circle", "square")


def _is_node_layer(layer: Layer) -> bool:
    """Whether the layer holds vertices or intervals."""
    return layer.role in _NODE_ROLES and layer.indices is not None


def _indices(layer: Layer) -> list[Any]:
    return [] if layer.indices is None else layer.indices.tolist()


def _centres(layer: Markers | Boxes) -> Points:
    if isinstance(layer, Markers):
        return as_points(layer.centres)
    return as_points(layer.rects[:, :2] + layer.rects[:, 2:] / 2)


def _is_coloured(layers: Sequence[Layer]) -> bool:
    """Whether the set has several colours. If it is ringed, its fills may be the author's."""
    shapes = [layer for layer in layers if isinstance(layer, Markers | Boxes)]
    rings = {layer.stroke for layer in shapes if layer.role == "ring"}
    return len(rings or {layer.fill for layer in shapes if layer.role == "chosen"}) > 1


def _name_nodes(nodes: dict[int, _NamedNode]) -> None:
    """Names like the labels: v1 for v_1 and for 1, v1-2 for v_1^2, and n7 for the 7th if blank."""
    taken: set[str] = set()
    for index, node in nodes.items():
        stem = re.sub(r"[^A-Za-z0-9^]", "", node.label.replace("'", "p")).replace("^", "-")
        stem = stem[:_LONGEST_NAME].strip("-") or f"n{index + 1}"
        node.name = stem = stem if stem[0].isalpha() else f"v{stem}"
        count = 1
        while node.name in taken:
            count += 1
            node.name = f"{stem}-{count}"
        taken.add(node.name)
