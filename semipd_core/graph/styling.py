"""What the author of a drawing chose about its look: styles, bends, free text and decorations."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from semipd_core.types import Point

VertexShape = Literal["circle", "square", "diamond", "triangle"]
LabelSide = Literal["auto", "inside", "above", "below", "left", "right", "none"]
"""Where a label is drawn. With "none" it is not, though it still names the vertex."""
DecorationKind = Literal["box", "ellipse", "continuation"]
Axis = Literal["number", "time", "date"]
"""What the ends of intervals are: plain numbers, hours, or days since 1970."""

SMALLEST_SIZE = 0.2  # times the usual radius
LARGEST_SIZE = 2.0
LARGEST_BEND = 120.0  # degrees

Ends = tuple[str, str]
"""The two ids of an edge or an arc, as :func:`ends` orders them."""


def ends(u: str, v: str) -> Ends:
    """The key under which the edge or arc between two vertices is styled."""
    return (u, v) if u <= v else (v, u)


@dataclass(frozen=True)
class VertexStyle:
    """How a vertex is drawn.

    ``size`` is a multiple of the usual radius, and ``fill`` is ``#rrggbb``, or empty for none.
    """

    size: float = 1.0
    shape: VertexShape = "circle"
    fill: str = ""
    label_side: LabelSide = "auto"


@dataclass(frozen=True)
class EdgeStyle:
    """How an edge is drawn, and the text beside its middle."""

    dashed: bool = False
    thick: bool = False
    label: str = ""


@dataclass(frozen=True)
class FreeText:
    """Text that belongs to no vertex, centred on a point of the drawing."""

    text: str
    position: Point


@dataclass(frozen=True)
class Decoration:
    """A drawn aid that follows some vertices and is no part of the graph. It may have a name.

    A box or an ellipse goes round its vertices. A continuation is three dots between its two,
    which say "and so on".
    """

    kind: DecorationKind
    vertices: frozenset[str]
    name: str = ""

    @property
    def is_drawable(self) -> bool:
        return len(self.vertices) == 2 if self.kind == "continuation" else bool(self.vertices)


@dataclass(frozen=True)
class Bends:
    """Bends made by hand, in degrees to the left on the way from the first end to the second."""

    angles: Mapping[Ends, float] = field(default_factory=dict)

    def between(self, u: str, v: str) -> float:
        """The bend on the way from ``u`` to ``v``; 0 if there is none."""
        return self.angles.get((u, v), 0.0) or 0.0 - self.angles.get((v, u), 0.0)

    def updated(self, angles: Mapping[tuple[str, str], float]) -> Bends:
        """With further bends, each given in either direction. An angle of 0 takes one away."""
        merged = dict(self.angles)
        merged.update((ends(u, v), angle if u <= v else -angle) for (u, v), angle in angles.items())
        return Bends({key: angle for key, angle in merged.items() if angle})


@dataclass(frozen=True)
class Styling:
    """All that the author chose about the look of one drawing. An edit makes a new one.

    Entries are keyed by vertex id, and whatever has no entry looks as usual.

    Attributes:
        default: The style of every vertex that has none in ``vertices``, new ones included.
        arc_bends: Kept while both vertices exist, whether or not they are a pair just now.
        maths: Whether labels and texts such as ``v_1`` are set as mathematics.
        axis: How the ends of intervals are shown.
    """

    default: VertexStyle = VertexStyle()
    vertices: Mapping[str, VertexStyle] = field(default_factory=dict)
    edges: Mapping[Ends, EdgeStyle] = field(default_factory=dict)
    edge_bends: Bends = field(default_factory=Bends)
    arc_bends: Bends = field(default_factory=Bends)
    texts: tuple[FreeText, ...] = ()
    maths: bool = True
    axis: Axis = "number"
    decorations: tuple[Decoration, ...] = ()

    def __bool__(self) -> bool:
        return self != UNSTYLED

    def vertex(self, vertex: str) -> VertexStyle:
        return self.vertices.get(vertex, self.default)

    def edge(self, u: str, v: str) -> EdgeStyle:
        return self.edges.get(ends(u, v), EdgeStyle())

    def with_vertices(self, styles: Mapping[str, VertexStyle]) -> Styling:
        merged = {**self.vertices, **styles}
        return replace(self, vertices={v: s for v, s in merged.items() if s != self.default})

    def with_edges(self, styles: Mapping[tuple[str, str], EdgeStyle]) -> Styling:
        merged, plain = {**self.edges, **{ends(*e): s for e, s in styles.items()}}, EdgeStyle()
        return replace(self, edges={edge: s for edge, s in merged.items() if s != plain})

    def with_decorations(self, *added: Decoration) -> Styling:
        """With further decorations, but for repeats and those that lack vertices."""
        drawable = (each for each in (*self.decorations, *added) if each.is_drawable)
        return replace(self, decorations=tuple(dict.fromkeys(drawable)))

    def without_edges(self, edges: Container[Ends]) -> Styling:
        bends = {edge: angle for edge, angle in self.edge_bends.angles.items() if edge not in edges}
        styles = {edge: style for edge, style in self.edges.items() if edge not in edges}
        return replace(self, edges=styles, edge_bends=Bends(bends))

    def restricted_to(self, kept: Container[str]) -> Styling:
        """Without the entries of other vertices, and of the edges and arcs that end at them.

        A box or an ellipse shrinks to the vertices that it has left.
        """

        def inside(key: Ends) -> bool:
            return key[0] in kept and key[1] in kept

        shrunk = (
            replace(each, vertices=frozenset(v for v in each.vertices if v in kept))
            for each in self.decorations
        )
        return replace(
            self,
            decorations=tuple(each for each in shrunk if each.is_drawable),
            vertices={vertex: style for vertex, style in self.vertices.items() if vertex in kept},
            edges={edge: style for edge, style in self.edges.items() if inside(edge)},
            edge_bends=Bends({e: a for e, a in self.edge_bends.angles.items() if inside(e)}),
            arc_bends=Bends({e: a for e, a in self.arc_bends.angles.items() if inside(e)}),
        )

    def excerpt(self, kept: Container[str]) -> Styling:
        """What goes with a copy of some vertices: no free text, and only whole decorations."""
        whole = tuple(each for each in self.decorations if all(v in kept for v in each.vertices))
        return replace(self.restricted_to(kept), texts=(), decorations=whole)

    def reworded(self, reword: Callable[[str], str]) -> Styling:
        """With each free text, edge label and decoration's name passed through a function."""
        labelled = {e: replace(s, label=reword(s.label)) for e, s in self.edges.items() if s.label}
        named = (replace(d, name=reword(d.name)) if d.name else d for d in self.decorations)
        texts = tuple(replace(each, text=reword(each.text)) for each in self.texts)
        return replace(self.with_edges(labelled), texts=texts, decorations=tuple(named))

    def with_copy(self, piece: Styling, new_id: Mapping[str, str]) -> Styling:
        """With the :meth:`excerpt` of another drawing's styling on copies of its vertices."""
        piece = piece.excerpt(new_id)

        def copied(bends: Bends) -> dict[tuple[str, str], float]:
            return {(new_id[u], new_id[v]): angle for (u, v), angle in bends.angles.items()}

        styled = self.with_vertices({new: piece.vertex(old) for old, new in new_id.items()})
        for each in piece.decorations:
            copies = frozenset(new_id[vertex] for vertex in each.vertices)
            styled = styled.with_decorations(replace(each, vertices=copies))
        return replace(
            styled.with_edges({(new_id[u], new_id[v]): s for (u, v), s in piece.edges.items()}),
            edge_bends=self.edge_bends.updated(copied(piece.edge_bends)),
            arc_bends=self.arc_bends.updated(copied(piece.arc_bends)),
        )

    def mirrored(self, flipped: Container[str]) -> Styling:
        """With the bends among the ``flipped`` vertices reversed, as in a mirror image."""
        part = self.restricted_to(flipped)
        return replace(
            self,
            edge_bends=self.edge_bends.updated({e: -a for e, a in part.edge_bends.angles.items()}),
            arc_bends=self.arc_bends.updated({e: -a for e, a in part.arc_bends.angles.items()}),
        )


UNSTYLED = Styling()
