"""Edits of styles, bends, texts and decorations. Each gives the new styling."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from semipd_core.errors import InputError
from semipd_core.graph.styling import Bends, Decoration, Ends, FreeText, Styling, VertexStyle
from semipd_core.types import FloatArray, IntArray
from semipd_gui.model.content import Content

LOOKS = {
    "Plain": VertexStyle(),
    "Dots": VertexStyle(0.3, fill="#000000"),
    "Hollow": VertexStyle(0.4, fill="#ffffff"),
    "Large": VertexStyle(1.5),
}
_MOST_STYLED_EDGES = 50_000  # each styled edge is a Python object, made on the GUI thread


@dataclass(frozen=True)
class EdgeLabel:
    """An edge's label, as a thing to select apart from its edge."""

    vertices: Ends
    name: str


Attachment = Decoration | EdgeLabel
"""What has a name and follows some vertices, but is no part of the graph."""


def styles_of(content: Content, indices: IntArray) -> set[VertexStyle]:
    """The styles that some vertices have; for no vertices, the default."""
    styling = content.styling
    chosen = content.topology.ids_of(indices) if styling.vertices else ()
    return set(map(styling.vertex, chosen)) or {styling.default}


def restyle_vertices(content: Content, indices: IntArray, **parts: Any) -> Styling:
    """Set some fields of the vertices' style.

    If ``indices`` is empty or has every vertex, the default changes, so that new vertices match.
    """
    styling = content.styling
    if 0 < len(indices) < len(content.topology):
        chosen = content.topology.ids_of(indices)
    else:
        chosen = list(styling.vertices)
        styling = replace(styling, default=replace(styling.default, **parts))
    return styling.with_vertices({v: replace(styling.vertex(v), **parts) for v in chosen})


def show_label(content: Content, index: int, shown: bool) -> Styling:
    """Have a vertex's label drawn, where it was if it was, or not drawn."""
    vertex = content.topology.ids[index]
    style = content.styling.vertex(vertex)
    if shown != (style.label_side != "none"):
        style = replace(style, label_side="auto" if shown else "none")
    return content.styling.with_vertices({vertex: style})


def apply_look(content: Content, indices: IntArray, look: VertexStyle) -> Styling:
    """Give vertices one of the ``LOOKS``.

    Without ``indices`` it becomes the default, and each vertex keeps the ways in which it differed
    from the old default. Labels stay where they are, or away.
    """
    if len(indices):
        return restyle_vertices(content, indices, size=look.size, shape=look.shape, fill=look.fill)
    look = replace(look, label_side=content.styling.default.label_side)
    styling, usual = content.styling, asdict(content.styling.default).items()
    own = {v: replace(look, **dict(asdict(s).items() - usual)) for v, s in styling.vertices.items()}
    return replace(styling, default=look).with_vertices(own)


def restyle_edges(content: Content, edges: IntArray, **parts: Any) -> Styling:
    if len(edges) > _MOST_STYLED_EDGES:
        raise InputError(f"at most {_MOST_STYLED_EDGES:,} edges can be styled at once")
    styling, pairs = content.styling, content.topology.id_pairs(edges)
    return styling.with_edges({edge: replace(styling.edge(*edge), **parts) for edge in pairs})


def subdivided(styling: Styling, split: Mapping[str, tuple[str, str]]) -> Styling:
    """The styling once each new vertex has ``split`` its edge.

    Both halves keep the line and one the label, and a box round both ends takes the vertex in.
    """
    halves = {}
    for new, (u, v) in split.items() if styling.edges else ():
        halves[u, new], halves[new, v] = styling.edge(u, v), replace(styling.edge(u, v), label="")
    decorations = []
    for each in styling.decorations:
        inside = {new for new, edge in split.items() if each.vertices.issuperset(edge)}
        grown = replace(each, vertices=each.vertices | inside)
        decorations.append(grown if grown.is_drawable else each)
    return replace(styling.with_edges(halves), decorations=tuple(decorations))


def bend(content: Content, pair: IntArray, angle: float, *, arc: bool) -> Styling:
    """Bend an edge or an arc to the left on the way from the first vertex; 0 removes the bend."""
    styling, angles = content.styling, {content.topology.id_pairs(pair[None])[0]: angle}
    if arc:
        return replace(styling, arc_bends=styling.arc_bends.updated(angles))
    return replace(styling, edge_bends=styling.edge_bends.updated(angles))


def straighten(content: Content, indices: IntArray, edges: IntArray) -> Styling:
    """Remove the bends of the ``edges``, and of the edges and arcs among the ``indices``."""
    styling, inside = content.styling, set(content.topology.ids_of(indices))

    def outside(bends: Bends) -> Bends:
        return Bends({ends: a for ends, a in bends.angles.items() if not inside.issuperset(ends)})

    edge_bends = styling.edge_bends.updated(dict.fromkeys(content.topology.id_pairs(edges), 0.0))
    return replace(styling, edge_bends=outside(edge_bends), arc_bends=outside(styling.arc_bends))


def put_text(styling: Styling, index: int, text: FreeText) -> Styling:
    """Set a free text, or with the next index add one. One without words is deleted."""
    texts = list(styling.texts)
    texts[index : index + 1] = [text] if text.text else []
    return replace(styling, texts=tuple(texts))


def delete_texts(styling: Styling, indices: Container[int]) -> Styling:
    return replace(styling, texts=tuple(t for i, t in enumerate(styling.texts) if i not in indices))


def place_texts(styling: Styling, indices: Iterable[int], places: FloatArray) -> Styling:
    """Put some free texts at new places. Returns the same object if there are none."""
    texts = list(styling.texts)
    for index, (x, y) in zip(indices, places.tolist(), strict=True):
        texts[index] = replace(texts[index], position=(x, y))
    return replace(styling, texts=tuple(texts)) if len(places) else styling


def edge_label(content: Content, edge: IntArray) -> EdgeLabel:
    """The label of an edge, which may be empty."""
    u, v = sorted(content.topology.ids_of(edge))
    return EdgeLabel((u, v), content.styling.edge(u, v).label)


def exchange(styling: Styling, old: Attachment, new: Attachment | None) -> Styling:
    """Put another attachment of the same type in the place of one, or take it away."""
    if isinstance(old, EdgeLabel):
        style = replace(styling.edge(*old.vertices), label=new.name if new else "")
        return styling.with_edges({old.vertices: style})
    exchanged = (new if each == old else each for each in styling.decorations)
    return replace(styling, decorations=tuple(d for d in exchanged if isinstance(d, Decoration)))


def has_attachment(styling: Styling, attachment: Attachment) -> bool:
    if isinstance(attachment, EdgeLabel):
        return styling.edge(*attachment.vertices).label == attachment.name
    return attachment in styling.decorations
