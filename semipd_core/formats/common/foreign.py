"""Other tools' attributes, kept as text so that they are written back as they came.

Labels and positions are found among them by the names that tools give them. The attributes
``label``, ``x``, ``y`` and ``name`` are then taken out if they say nothing more, because saving
writes keys of those names.
"""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from semipd_core.formats.common.numbers import to_finite, to_float, without_mathematica
from semipd_core.types import Point

_INTEGER = re.compile(r"[+-]?[0-9]{1,19}")
_TRUTHS = {"true": "true", "1": "true", "false": "false", "0": "false"}
# In order of preference. A vertex without the first takes the next.
_LABELS = ("label", "name", "sharedname", "displayname", "title", "maintext", "text", "caption")
# Used only when no vertex has any of the above.
_LAST_RESORTS = (r".+label", r"(?!.*(file|font|class|type|shape|group)).+name", "desc", "id")
# What may stand before and after the x or y in the name of a coordinate, as in posX or YCOR.
_BEFORE = "(?:pos|position|coord|coords|coordinate|layout|graphics|graphicscenter|viz|node|center)?"
_AFTER = "(?:pos|position|cor|coord|coords|coordinate|location|axis)?"
_POINT = "pos|position|coords?|coordinates?|vertexcoordinates|viewlayout|layout|xyz?"
_NUMBER = re.compile(r"[+-]?(?:0x[\da-f.]+(?:p[+-]?\d+)?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)", re.I)


@dataclass
class Attribute:
    """One named value across the vertices, the edges or the graph.

    Attributes:
        values: Text by vertex id, by the edge's pair of ids, or under ``None`` for the graph.
        kind: The declared GraphML type, right or wrong; empty to have it inferred.
        default: The value of whatever has none.
        key: The id of the GraphML key, which is sometimes more telling than its name.
        extras: Further XML attributes of that key.
    """

    name: str
    values: dict[Any, str] = field(default_factory=dict)
    kind: str = ""
    default: str | None = None
    key: str = ""
    extras: dict[str, str] = field(default_factory=dict)

    def plain_kind(self) -> str:
        """The standard GraphML type, nearest the declared one, that holds every value."""
        if self.kind not in ("", "boolean", "int", "integer", "long", "short", "float", "double"):
            return "string"
        texts = {text.strip() for text in self.values.values()}
        texts = (texts | {(self.default or "").strip()}) - {""}
        if self.kind == "boolean":
            return "boolean" if all(text.lower() in _TRUTHS for text in texts) else "string"
        if not self.kind and (not texts or any(re.match(r"\+|0\w", text) for text in texts)):
            return "string"  # postcodes and phone numbers
        if self.kind not in ("float", "double") and all(
            text.lstrip("+-").isdigit() for text in texts
        ):
            return _integer_kind(texts, self.kind)
        if all(to_float(text) is not None for text in texts):
            return "float" if self.kind == "float" else "double"
        return "string"


def _integer_kind(texts: Collection[str], declared: str) -> str:
    """The smallest type that holds these whole numbers, and is no smaller than was declared."""
    if not all(map(_INTEGER.fullmatch, texts)):
        return "string"
    largest = max((abs(int(text)) for text in texts), default=0)
    if largest >= 2**63:
        return "string"
    return "long" if declared == "long" or largest >= 2**31 else "int"


def plain_value(text: str, kind: str) -> str | None:
    """``text`` spelt so that any GraphML reader takes it as ``kind``; ``None`` if it is blank."""
    if kind == "string":
        return text
    text = text.strip()
    if not text:
        return None
    if kind == "boolean":
        return _TRUTHS[text.lower()]
    return repr(to_float(text)) if "x" in text.lower() or not text.isascii() else text


class Attributes(dict[str, Attribute]):
    """The attributes of one kind of element, by name."""

    def put(self, name: str, owner: Any, text: str, kind: str = "") -> None:
        """Set one value, making the attribute if it is new."""
        if name not in self:
            self[name] = Attribute(name, kind=kind)
        self[name].values[owner] = text

    def add(self, new: Attribute) -> None:
        """Add an attribute. It joins one of the same name, or is renamed if their values differ."""
        name, number = new.name, 1
        while (old := self.get(name)) is not None:
            if all(old.values.get(owner, text) == text for owner, text in new.values.items()):
                # networkx declares one key for each type that an attribute's values have.
                old.values.update(new.values)
                if new.kind and new.kind != old.kind:
                    old.kind = "string" if "string" in (old.kind, new.kind) else ""
                old.default = new.default if old.default is None else old.default
                return
            number += 1
            name = f"{new.name}_{number}"
        new.name = name
        self[name] = new


@dataclass
class Foreign:
    """Other tools' data, as in ``Drawing.foreign``. It never changes once a reader returns it."""

    vertex: Attributes = field(default_factory=Attributes)
    edge: Attributes = field(default_factory=Attributes)
    graph: Attributes = field(default_factory=Attributes)
    edge_ids: dict[tuple[str, str], str] = field(default_factory=dict)
    graph_id: str = ""

    def __bool__(self) -> bool:
        return bool(self.vertex or self.edge or self.graph or self.edge_ids or self.graph_id)

    def take_name(self) -> str:
        """The graph's name, or the empty string."""
        title = next(_named(self.graph, "name|label|title|network"), None)
        if title and title.name == "name":
            del self.graph["name"]
        return tidy(title.values.get(None, "")) if title else ""

    def take_labels(self, vertices: Collection[str], shown: Mapping[str, str]) -> dict[str, str]:
        """Each vertex's label: what was ``shown``, or else the best attribute, or its default."""
        labels = {vertex: shown[vertex] for vertex in vertices if vertex in shown}
        defaults = []
        for pattern in _LABELS + _LAST_RESORTS:
            for attribute in _named(self.vertex, pattern):
                if labels and pattern in _LAST_RESORTS:
                    break
                for vertex, text in attribute.values.items():
                    if vertex not in labels and (label := tidy(text)):
                        labels[vertex] = label
                if pattern in _LABELS and (default := tidy(attribute.default or "")):
                    defaults.append(default)
        if defaults:
            labels = dict.fromkeys(vertices, defaults[0]) | labels
        if (plain := self.vertex.get("label")) and plain.kind in ("", "string"):
            given = ((vertex, tidy(text)) for vertex, text in plain.values.items())
            if all(not text or labels.get(vertex) == text for vertex, text in given):
                del self.vertex["label"]
        return labels

    def take_positions(self, vertices: list[str], shown: Mapping[str, Point]) -> dict[str, Point]:
        """The best positions that do not put all vertices on one spot, as some tools do."""
        fallback: dict[str, Point] = {}
        for positions in _placements(vertices, self, shown):
            if len(set(positions.values())) > 1 or (positions and len(vertices) == 1):
                if (x := self.vertex.get("x")) and (y := self.vertex.get("y")):
                    whole = positions.keys() >= {*x.values, *y.values}
                    if whole and positions == zip_points(x, y, vertices):
                        del self.vertex["x"], self.vertex["y"]
                return positions
            fallback = fallback or positions
        return fallback


def tidy(text: str) -> str:
    """A label without padding. Padded text was laid out by hand, so its inner breaks go too."""
    return text if text == text.strip() else " ".join(text.split())


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def _named(attributes: Attributes, pattern: str) -> Iterator[Attribute]:
    """The attributes whose name fits, whatever its case and punctuation; then those by key id."""
    for by_name in (True, False):
        for attribute in list(attributes.values()):
            if re.fullmatch(pattern, _squeezed(attribute.name if by_name else attribute.key)):
                yield attribute


def _values(attribute: Attribute, vertices: Collection[str]) -> Mapping[str, str]:
    if attribute.default is None:
        return attribute.values
    return {vertex: attribute.values.get(vertex, attribute.default) for vertex in vertices}


def _placements(
    vertices: Collection[str], foreign: Foreign, shown: Mapping[str, Point]
) -> Iterator[dict[str, Point]]:
    """Each set of positions that the file offers, best first."""
    attributes = foreign.vertex
    yield {vertex: shown[vertex] for vertex in vertices if vertex in shown}
    lon = next(_named(attributes, "(?:geo|node)?(?:longitude|long?|lng)"), None)
    lat = next(_named(attributes, "(?:geo|node)?(?:latitude|lat)"), None)
    degrees = zip_points(lon, lat, vertices) if lon and lat else {}
    x = attributes.get("x") or next(_named(attributes, f"{_BEFORE}x{_AFTER}"), None)
    y = attributes.get("y") or next(_named(attributes, f"{_BEFORE}y{_AFTER}"), None)
    if x and y:
        points = zip_points(x, y, vertices)
        is_osmnx = "crs" in foreign.graph or "osmid" in attributes or "street_count" in attributes
        if is_osmnx or points == degrees:
            points = _north_up(points)
        elif _squeezed(y.name) == "ycor":  # NetLogo's grows upwards
            points = {vertex: (across, 0.0 - up) for vertex, (across, up) in points.items()}
        yield points
    for attribute in _named(attributes, _POINT):
        found = ((v, _point(text)) for v, text in _values(attribute, vertices).items())
        yield {vertex: point for vertex, point in found if point}
    yield _north_up(degrees)


def zip_points(x: Attribute, y: Attribute, vertices: Collection[str]) -> dict[str, Point]:
    """The vertices that have a finite number in both attributes, with those numbers."""
    points = {}
    ys = _values(y, vertices)
    for vertex, text in _values(x, vertices).items():
        first, second = to_finite(text), to_finite(ys.get(vertex, ""))
        if first is not None and second is not None:
            points[vertex] = (first, second)
    return points


def _point(text: str) -> Point | None:
    """The first two of two or three numbers, however bracketed."""
    numbers = _NUMBER.findall(without_mathematica(re.sub(r"float\d\d", "", text[:200])))
    if len(numbers) not in (2, 3):
        return None
    x, y = to_finite(numbers[0]), to_finite(numbers[1])
    return None if x is None or y is None else (x, y)


def _north_up(points: Mapping[str, Point]) -> dict[str, Point]:
    """Map coordinates as canvas ones. Degrees of longitude shrink towards the poles."""
    shrink = 1.0
    if points and all(abs(x) <= 360 and abs(y) <= 90 for x, y in points.values()):
        latitudes = [y for _, y in points.values()]
        shrink = max(math.cos(math.radians((min(latitudes) + max(latitudes)) / 2)), 0.1)
    return {vertex: (x * shrink, -y) for vertex, (x, y) in points.items()}
