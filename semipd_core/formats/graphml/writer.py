"""Writing SemiPD's GraphML, plain or with yEd's graphics."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from semipd_core.formats.common.foreign import Attribute, Attributes, Foreign, plain_value
from semipd_core.formats.graphml import schema
from semipd_core.formats.graphml.schema import GraphmlKey, escape
from semipd_core.formats.graphml.stored_results import storable_proof
from semipd_core.formats.graphml.yed import YED_KEYS, YED_NAMESPACE, YedGraphics
from semipd_core.graph.adjacency import numbering
from semipd_core.graph.drawing import Drawing
from semipd_core.graph.styling import EdgeStyle, VertexStyle

# For each key, its texts: by vertex, by edge, or under None for the graph.
OwnValues = dict[GraphmlKey, dict[Any, str]]
# The id of each key element, by the rest of its text; graphs share the keys that are alike.
Keys = dict[str, str]
# Attributes ready to write: each one's key id, type and texts.
Columns = list[tuple[str, str, Mapping[Any, str]]]

_ROOT = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"{}>\n'
)


def write_yed(drawings: Sequence[Drawing], notes: list[str]) -> Iterator[str]:
    """As :func:`write_graphml`, with the shapes that yEd draws."""
    return _document(drawings, notes, yed=True)


def write_graphml(drawings: Sequence[Drawing], notes: list[str]) -> Iterator[str]:
    """The lines of one document with all the drawings. What it leaves out is added to ``notes``."""
    return _document(drawings, notes, yed=False)


def _document(drawings: Sequence[Drawing], notes: list[str], *, yed: bool) -> Iterator[str]:
    taken = {name for drawing in drawings if drawing.foreign for name in drawing.foreign.vertex}
    keys: Keys = {}
    bodies = []
    for number, drawing in enumerate(drawings):
        foreign = drawing.foreign or Foreign()
        graph = _graph_values(drawing, notes, yed=yed)
        vertex, edge = _vertex_values(drawing, taken), _edge_values(drawing)
        version = max(key.version for key in (*graph, *vertex, *edge))
        graph = {schema.VERSION: {None: str(version)}, **graph}
        columns = {
            "graph": _columns("graph", graph, foreign.graph, keys),
            "node": _columns("node", vertex, foreign.vertex, keys),
            "edge": _columns("edge", edge, foreign.edge, keys),
        }
        graph_id = foreign.graph_id or (f"G{number}" if number else "G")
        bodies.append(_graph(graph_id, drawing, columns, yed))
    yield _ROOT.format(YED_NAMESPACE if yed else "")
    for rest, key in keys.items():
        yield f'  <key id="{key}" {rest}\n'
    if yed:
        yield YED_KEYS
    for body in bodies:
        yield from body
    yield "</graphml>\n"


def _columns(tag: str, own: OwnValues, foreign: Attributes, ids: Keys) -> Columns:
    """The data for the elements ``tag``, ours and then other tools'. New keys go into ``ids``."""
    ours = {key.name: Attribute(key.name, values, key.kind) for key, values in own.items()}
    columns: Columns = []
    for attribute in [*ours.values(), *(a for a in foreign.values() if a.name not in ours)]:
        is_ours = attribute.name in ours
        kind = attribute.kind if is_ours else attribute.plain_kind()
        extras = "".join(f' {name}="{escape(text)}"' for name, text in attribute.extras.items())
        default = None if attribute.default is None else plain_value(attribute.default, kind)
        rest = f'for="{tag}" attr.name="{escape(attribute.name)}" attr.type="{kind}"{extras}'
        rest += "/>" if default is None else f"><default>{escape(default)}</default></key>"
        # Gephi knows label, x and y by their key ids.
        key = ids.setdefault(rest, attribute.name if is_ours else f"d{len(ids)}")
        columns.append((key, kind, attribute.values))
    return columns


def _data(columns: Columns, owner: Any, alias: Any = None) -> list[str]:
    """The ``data`` elements of a vertex or the graph, or of an edge given in both directions."""
    elements = []
    for key, kind, values in columns:
        text = values.get(owner, values.get(alias))
        if text is not None and (text := plain_value(text, kind)) is not None:
            text = escape(text) if kind == "string" else text
            elements.append(f'<data key="{key}">{text}</data>')
    return elements


def _graph(name: str, drawing: Drawing, columns: Mapping[str, Columns], yed: bool) -> Iterator[str]:
    """The lines of a ``graph`` element. ``columns`` has the data for each tag."""
    yield f'  <graph id="{escape(name)}" edgedefault="undirected">\n'
    yield from (f"    {element}\n" for element in _data(columns["graph"], None))
    ids = {vertex: escape(vertex) for vertex in drawing.vertices}
    graphics = YedGraphics(drawing) if yed else None
    for vertex, shown in ids.items():
        data = "".join(_data(columns["node"], vertex))
        data += graphics.vertex(vertex) if graphics else ""
        yield f'    <node id="{shown}">{data}</node>\n' if data else f'    <node id="{shown}"/>\n'
    edge_ids, edge_columns = (drawing.foreign or Foreign()).edge_ids, columns["edge"]
    for u, v in () if _omits_edges(drawing) else drawing.all_edges():
        tag = f'    <edge source="{ids[u]}" target="{ids[v]}"'
        data = ""
        if edge_ids or edge_columns:
            edge_id = edge_ids.get((u, v)) or edge_ids.get((v, u))
            tag += f' id="{escape(edge_id)}"' if edge_id else ""
            data = "".join(_data(edge_columns, (u, v), (v, u)))
        data += graphics.edge(u, v) if graphics else ""
        yield f"{tag}>{data}</edge>\n" if data else f"{tag}/>\n"
    yield "  </graph>\n"


def _omits_edges(drawing: Drawing) -> bool:
    """Whether the drawing is an interval model with too many edges to list."""
    return drawing.intervals is not None and drawing.edge_count() > schema.MAX_LISTED_OVERLAPS


def _graph_values(drawing: Drawing, notes: list[str], *, yed: bool) -> OwnValues:
    styling, has_model = drawing.styling, drawing.intervals is not None
    if omitted := _omits_edges(drawing):
        notes.append("The edges are too many to list; other programs will see only the intervals.")
    if not (proof := storable_proof(drawing)) and drawing.proof is not None:
        notes.append("Left out the proof: it is too large to check on opening, or no longer holds.")
    is_symmetric = drawing.proof is not None and drawing.proof.version > 1
    imported = drawing.positions and drawing.source_format not in schema.CANVAS_SOURCES and not yed
    rows = [{"text": t.text, "x": t.position[0], "y": t.position[1]} for t in styling.texts]
    kinds = [{"kind": each.kind, "name": each.name} for each in styling.decorations]
    default = _style_values(schema.DEFAULT_STYLE, {None: styling.default}, VertexStyle())
    given = {
        schema.NAME: drawing.name,
        schema.METHOD: drawing.solution is not None and drawing.solution.method,
        schema.SYMMETRIC_PROOF if is_symmetric else schema.PROOF: proof,
        schema.ANSWER_HIDDEN: drawing.answer_hidden,
        schema.EDGES_OMITTED: has_model and str(omitted).lower(),
        schema.IMPORTED_POSITIONS: bool(imported),
        schema.TEXTS: rows,
        schema.DECORATIONS: kinds,
        schema.PLAIN_LABELS: not styling.maths,
        schema.AXIS: has_model and styling.axis != "number" and styling.axis,
    }
    return {key: {None: _spelt(value)} for key, value in given.items() if value} | default


def _spelt(value: object) -> str:
    """A list as JSON. ``plain_value`` later gives flags and numbers GraphML's spelling."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list) else str(value)


def _vertex_values(drawing: Drawing, taken: set[str]) -> OwnValues:
    """Where another tool's attribute has ``taken`` a plain name, such as x, ours is prefixed."""
    label = "label" if "label" not in taken else schema.PREFIX + "label"
    axis = "" if taken.isdisjoint("xy") else schema.PREFIX
    positions = {v: p for v, p in drawing.positions.items() if all(map(math.isfinite, p))}
    model, marks, styling = drawing.intervals or {}, drawing.marks, drawing.styling
    arcs = defaultdict(list)
    for number, ((u, v), angle) in enumerate(styling.arc_bends.angles.items(), 1):
        arcs[u].append(f"{number}:{angle:g}")
        arcs[v].append(f"{number}:{-angle:g}")
    optional = {
        schema.LEFT: _coordinate(model, 0),
        schema.RIGHT: _coordinate(model, 1),
        schema.PAIR: _group_numbers(drawing.solution.pairs if drawing.solution else ()),
        schema.COLOUR: {vertex: str(colour) for vertex, colour in drawing.pair_colours.items()},
        schema.MARKED: dict.fromkeys(marks.vertices, "true"),
        schema.MARKED_PAIRS: _group_numbers(marks.pairs),
        schema.FORBIDDEN: dict.fromkeys(marks.forbidden, "true"),
        **_style_values(schema.VERTEX_STYLE, styling.vertices, styling.default),
        schema.ARC_BENDS: {vertex: " ".join(words) for vertex, words in arcs.items()},
        schema.DECORATED: _group_numbers(each.vertices for each in styling.decorations),
    }
    # These three are declared even when unused: a reader learns from them which names are ours.
    return {
        GraphmlKey(label): drawing.labels,
        GraphmlKey(axis + "x", "double"): _coordinate(positions, 0),
        GraphmlKey(axis + "y", "double"): _coordinate(positions, 1),
    } | {key: values for key, values in optional.items() if values}


def _edge_values(drawing: Drawing) -> OwnValues:
    """A bend is seen from the end that comes first among the vertices: tools may swap the ends."""
    own = _style_values(schema.EDGE_STYLE, drawing.styling.edges, EdgeStyle())
    if not (bends := drawing.styling.edge_bends).angles:
        return own
    place = numbering(drawing.vertices).__getitem__
    angles = {edge: repr(float(bends.between(*sorted(edge, key=place)))) for edge in bends.angles}
    return {schema.BEND: angles} | own


def _style_values(
    keys: Mapping[str, GraphmlKey], styles: Mapping[Any, object], usual: object
) -> OwnValues:
    """The parts in which each style differs from the ``usual`` one."""
    own: OwnValues = {}
    for part, key in keys.items():
        values = ((owner, getattr(style, part)) for owner, style in styles.items())
        if given := {owner: value for owner, value in values if value != getattr(usual, part)}:
            # Version 3 added the side "none" to keys that were there before.
            is_new = part == "label_side" and "none" in given.values()
            texts = {owner: _spelt(value or schema.NO_FILL) for owner, value in given.items()}
            own[key._replace(version=3) if is_new else key] = texts
    return own


def _coordinate(points: Mapping[str, tuple[float, float]], index: int) -> dict[Any, str]:
    return {vertex: repr(float(point[index])) for vertex, point in points.items()}


def _group_numbers(groups: Iterable[Iterable[str]]) -> dict[Any, str]:
    """For each vertex the numbers, from 1, of the pairs or other groups that hold it."""
    numbers = defaultdict(list)
    for number, group in enumerate(groups, 1):
        for vertex in group:
            numbers[vertex].append(str(number))
    return {vertex: " ".join(listed) for vertex, listed in numbers.items()}
