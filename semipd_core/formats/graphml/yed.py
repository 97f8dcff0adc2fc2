"""The XML that yEd and yFiles put in ``data`` elements to say how a graph is drawn.

Labels, positions and styles are read from it; there, tags and attributes have no prefixes.
It is written for the format ``yed``, since without it yEd shows unlabelled boxes on one spot.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from semipd_core.formats.common.foreign import tidy
from semipd_core.formats.common.numbers import to_count, to_finite
from semipd_core.formats.graphml.schema import CANVAS_SOURCES, escape
from semipd_core.graph.drawing import Drawing
from semipd_core.graph.styling import VertexStyle
from semipd_core.types import FloatArray, Point

YED_NAMESPACE = ' xmlns:y="http://www.yworks.com/xml/graphml"'
YED_KEYS = (
    '  <key id="shape" for="node" yfiles.type="nodegraphics"/>\n'
    '  <key id="line" for="edge" yfiles.type="edgegraphics"/>\n'
)
DRAWN = "yEd's "  # before the name of an attribute that holds a part of a drawn style

_DIAMETER = 30.0  # yEd's own default
_LETTERS_INSIDE = 3  # A longer label goes beside its vertex.
_CURVE_SEGMENTS = 12
_SHAPES = {"circle": "ellipse", "square": "rectangle"}
_SHAPES_READ = {"rectangle": "square", "roundrectangle": "square"}
_SHAPES_READ |= {"diamond": "diamond", "triangle": "triangle"}
_SIDES = {"above": "n", "below": "s", "left": "w", "right": "e"}
_REFERENCE = re.compile(r"\{\w+:GraphMLReference (\w+)\}")


def _visible(data: Element) -> Iterator[Element]:
    """The elements in order, less those that describe a group's other, folded or open, state."""
    pending = [data]
    while pending:
        element = pending.pop()
        yield element
        children = list(element)
        if element.tag == "Realizers":
            active = to_count(element.get("active", "")) or 0
            children = children[active : active + 1]
        if element.tag != "ViewState":
            pending.extend(reversed(children))


def shared_texts(data: Element) -> dict[str, str]:
    """The strings that yFiles stores once, for labels to refer to."""
    return {item.get("Key", ""): item.text or "" for item in data.iter("String")}


def shown_label(data: Element, shared: Mapping[str, str]) -> str:
    """The first label that has text, or the empty string."""
    for element in _visible(data):
        if element.tag in ("NodeLabel", "EdgeLabel", "Label.Text"):
            text = element.text or ""
        elif element.tag == "Label":
            text = element.get("Text", "")
            if reference := _REFERENCE.fullmatch(text):
                text = shared.get(reference[1], "")
            # XAML puts {} before an attribute value that itself starts with a brace.
            text = text.removeprefix("{}")
            for child in element:
                if child.tag in ("Label.Text", "Text"):
                    text = "".join(child.itertext())
        else:
            continue
        if label := tidy(text):
            return label
    return ""


def shown_centre(data: Element) -> Point | None:
    """The centre of the node's box, which the file gives by its top left corner."""
    box = data.find("RectD")
    if box is None:
        box = next((item for item in _visible(data) if item.tag in ("Geometry", "Position")), None)
    if box is None:
        return None
    numbers = {name.lower(): to_finite(text) for name, text in box.attrib.items()}
    origin = 0.0 if box.tag == "RectD" else None  # XAML omits a value that is the default
    x, y = numbers.get("x", origin), numbers.get("y", origin)
    if x is None or y is None:
        return None
    return x + (numbers.get("width") or 0) / 2, y + (numbers.get("height") or 0) / 2


def shown_style(data: Element, tag: str) -> Iterator[tuple[str, str]]:
    """The parts of a node's or an edge's look that SemiPD has too, as its keys spell them."""
    for element in _visible(data):
        kind, colour = element.get("type", ""), element.get("color", "")
        if tag == "node" and element.tag == "Shape" and kind in _SHAPES_READ:
            yield "shape", _SHAPES_READ[kind]
        elif tag == "node" and element.tag == "Fill" and re.match("#[0-9A-Fa-f]{6}", colour):
            if element.get("transparent") != "true":
                yield "fill", colour[:7]
        elif tag == "edge" and element.tag == "LineStyle":
            if kind.startswith(("dashed", "dotted")):
                yield "dashed", "true"
            if (to_finite(element.get("width", "")) or 1) >= 2:
                yield "thick", "true"


class YedGraphics:
    """How yEd is to draw each vertex and edge of a drawing."""

    def __init__(self, drawing: Drawing) -> None:
        # Imported here so that reading and plain saving load neither the figures nor the layouts.
        from semipd_core.figures.palette import LIGHT, assign_colours, ink_on
        from semipd_core.layout.readable import readable_positions

        self._drawing, self._plain_fill, self._ink_on = drawing, LIGHT.vertex, ink_on
        positions = drawing.positions
        placed = all(map(positions.get, drawing.vertices))
        if drawing.source_format not in CANVAS_SOURCES or not placed:
            positions = readable_positions(drawing)
        self._positions, self._curves = positions, _curves(drawing, positions)
        pairs = drawing.solution.pairs if drawing.solution else ()
        colours = zip(
            pairs, assign_colours(pairs, positions, drawing.colours_by_pair()), strict=True
        )
        self._paired = {v: LIGHT.pair_colour(colour) for pair, colour in colours for v in pair}

    def vertex(self, vertex: str) -> str:
        """A paired vertex is outlined thickly, and has its pair's colour unless it has its own."""
        styling, label = self._drawing.styling, self._drawing.label(vertex)
        style, paired = styling.vertex(vertex), self._paired.get(vertex)
        own = style.fill if style.fill != styling.default.fill else ""
        fill, side = own or paired or style.fill or self._plain_fill, _DIAMETER * style.size
        x, y = (float(centre) - side / 2 for centre in self._positions[vertex])
        outline = paired if paired and own else "#000000"
        return (
            '<data key="shape"><y:ShapeNode>'
            f'<y:Geometry x="{x!r}" y="{y!r}" width="{side}" height="{side}"/>'
            f'<y:Fill color="{fill.upper()}" transparent="false"/>'
            f'<y:BorderStyle color="{outline.upper()}" type="line" width="{3 if paired else 1}.0"/>'
            f"<y:NodeLabel {self._label_place(style, label, fill)}>{_as_text(label)}"
            f'</y:NodeLabel><y:Shape type="{_SHAPES.get(style.shape, style.shape)}"/>'
            "</y:ShapeNode></data>"
        )

    def edge(self, u: str, v: str) -> str:
        """A bent edge is a smoothed line through points of its curve."""
        style, path, smoothing = self._drawing.styling.edge(u, v), "", ""
        if (points := self._curves.get((u, v))) is not None:
            corners = "".join(f'<y:Point x="{x:.2f}" y="{y:.2f}"/>' for x, y in points.tolist())
            path = f'<y:Path sx="0.0" sy="0.0" tx="0.0" ty="0.0">{corners}</y:Path>'
            smoothing = '<y:BendStyle smoothed="true"/>'
        kind, width = "dashed" if style.dashed else "line", 3.0 if style.thick else 1.0
        label = f"<y:EdgeLabel>{_as_text(style.label)}</y:EdgeLabel>" if style.label else ""
        return (
            f'<data key="line"><y:PolyLineEdge>{path}'
            f'<y:LineStyle color="#5B6573" type="{kind}" width="{width}"/>'
            f'<y:Arrows source="none" target="none"/>{label}{smoothing}</y:PolyLineEdge></data>'
        )

    def _label_place(self, style: VertexStyle, label: str, fill: str) -> str:
        fits = style.size >= 0.75 and len(label) <= _LETTERS_INSIDE * style.size
        if style.label_side == "inside" or (style.label_side == "auto" and fits):
            return f'modelName="internal" modelPosition="c" textColor="{self._ink_on(fill)}"'
        side, hidden = _SIDES.get(style.label_side, "s"), style.label_side == "none"
        place = f'modelName="sides" modelPosition="{side}" textColor="#000000"'
        return f'{place} visible="false"' if hidden else place


def _as_text(label: str) -> str:
    """yEd renders a label that starts with <html>; a zero-width space keeps it text."""
    return escape("\u200b" + label if label.lower().startswith("<html") else label)


def _curves(drawing: Drawing, places: Mapping[str, Point]) -> dict[tuple[str, str], FloatArray]:
    """The inner points of each edge that is bent or has to bow, in both directions."""
    from semipd_core.figures.geometry import FURTHEST, VERTEX_RADIUS, Camera, curve_points
    from semipd_core.figures.graph_picture import GraphPicture, Projection, routes_for
    from semipd_core.figures.overlay import NOTHING
    from semipd_core.figures.palette import LIGHT
    from semipd_core.graph.topology import Topology

    topology, enlargement = Topology.of_drawing(drawing), _DIAMETER / 2 / VERTEX_RADIUS
    points = np.array([places[vertex] for vertex in topology.ids], np.float64).reshape(-1, 2)
    points = np.nan_to_num(points).clip(-FURTHEST, FURTHEST) / enlargement
    picture = GraphPicture(topology, points, None, NOTHING, LIGHT, drawing.styling)
    picture = replace(picture, routes=routes_for(picture, Camera(), complete=True))
    view = Projection(picture, Camera())
    bows = view.routed_edges(view.special_edges)
    bows = bows[bows.angles != 0]
    inner = curve_points(view.curves(bows), _CURVE_SEGMENTS)[:, 1:-1] * enlargement
    forwards = dict(zip(topology.id_pairs(bows.pairs), inner, strict=True))
    return forwards | {(v, u): along[::-1] for (u, v), along in forwards.items()}
