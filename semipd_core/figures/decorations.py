"""The boxes, ellipses, continuations and edge labels of a picture, which follow its vertices.

Begin with :func:`decoration_shapes` and :func:`annotations`, which make their layers. The functions
at the end tell the window what lies under the pointer. Lengths are pixels at 100% zoom.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from semipd_core.figures import geometry, label_placement
from semipd_core.figures.graph_picture import Projection
from semipd_core.figures.label_placement import ANY_SIDE, LABEL_GAP, SIDES, Discs
from semipd_core.figures.lettering import size_inside
from semipd_core.figures.scene import Curves, Layer, Markers, Stroke, Texts
from semipd_core.graph.points import Points, as_points, as_rows
from semipd_core.graph.styling import Decoration
from semipd_core.types import FloatArray, IntArray, Point

CORNER_RADIUS = 7.0  # no edge turns such a corner, so a box's side is not taken for one
DOT_SPACING = 6.0  # that of TeX's \cdots
_PADDING = 8.0  # between an outline and the vertices inside
_REACH = 5.0  # the pointer is on an outline within this distance
_FIRMNESS_OF_NAMES = 100.0  # so that a name has the same side at every scale
_TILTS = np.exp(1j * np.radians(np.arange(-45, 45, 15)))  # round angles, as a person would write
_COST_OF_TILTING = 1.15  # an ellipse is tilted only if that makes it so many times smaller
_COMPASS = np.exp(1j * np.radians(np.arange(0, 360, 45)))
# The four quarters of the unit circle, each as a Bézier curve.
_QUARTERS = np.outer(1j ** np.arange(4), [1, 1 + 0.5523j, 0.5523 + 1j, 1j])

Shapes = Mapping[int, Curves | Markers]
"""The layer of each decoration, by its place in the styling."""
_Named = Mapping[Any, tuple[str, FloatArray]]  # texts, each with the points of what it names


def decoration_shapes(view: Projection) -> Shapes:
    """The outlines and dots. In a drag, they move if any of their vertices does."""
    decorations, layer = view.picture.styling.decorations, view.layer
    return {
        index: _shape(view, decorations[index], members)
        for index, members in view.arrays.decorated.items()
        if layer is None or layer.moving[members].any() == layer.touching
    }


def _shape(view: Projection, decoration: Decoration, members: IntArray) -> Curves | Markers:
    if (kind := decoration.kind) == "continuation":
        return _dots(view, members)
    # An outline makes room for those inside it, and for their names.
    outlines = (each for each in view.picture.styling.decorations if each.kind != "continuation")
    depth = len({len(each.vertices) for each in outlines if each.vertices < decoration.vertices})
    points = _room_round(view, members, depth * (view.text_size + _PADDING * view.factor))
    chain = _box(points, CORNER_RADIUS * view.factor) if kind == "box" else _ellipse(points)
    scale = max(view.factor, 0.5)
    stroke = Stroke(view.style.muted, max(scale, 1.0), (3 * scale, 3 * scale))
    return Curves(as_rows(chain[None]), stroke, role=kind)


def _dots(view: Projection, ends: IntArray) -> Markers:
    """Three dots in line with two vertices, or above the edge if there is one."""
    along = geometry.directions(view.outlines.chords(ends[None]))
    size = view.factor * (1 if view.style.journal else 4 / 3)
    steps = np.arange(-1, 2) + 0j
    if view.picture.topology.adjacent(ends[None])[0]:
        steps += -1j if geometry.left_is_up(along)[0] else 1j
    dots = as_rows(_middles(view, ends[None]) + DOT_SPACING * size * steps * along)
    radius = 0.8 if view.style.journal else max(1.2 * size, 0.8)
    return Markers(dots, radius, "circle", view.style.text, None, role="continuation", indices=ends)


def _room_round(view: Projection, members: IntArray, spare: float) -> Points:
    """Points that an outline has to hold: round each vertex, and with room for its label."""
    radii = view.outlines.reach(members) + spare
    across, up = np.full((2, len(members)), _PADDING * view.factor)
    labels, lettering = view.picture.labels, view.picture.lettering
    if labels is not None and view.shows_labels(len(members)):
        for place, index in enumerate(members.tolist()):
            style = view.arrays.styles[view.arrays.style_of[index]]
            text = lettering.shown(labels[index], whole=view.complete)
            if style.label_side != "none" and not size_inside(text, lettering, style):
                width, height = view.label_size * np.array(lettering.size(text))
                beside = style.label_side in ("left", "right")
                across[place] = max(width if beside else width / 2, height) + 3 * LABEL_GAP
                up[place] = height + 3 * LABEL_GAP
    rims = np.outer(radii + across, _COMPASS.real) + 1j * np.outer(radii + up, _COMPASS.imag)
    return np.asarray(view.outlines.centres[members, None] + rims).ravel()


def _bounding_box(points: Points) -> tuple[Points, Points]:
    """The centre of each row of points, and half its width and height."""
    low, high = as_rows(points).min(axis=-2), as_rows(points).max(axis=-2)
    return as_points(low + high) / 2, as_points(high - low) / 2


def _stretched(points: Points, half: complex) -> Points:
    return np.asarray(points.real * half.real + 1j * points.imag * half.imag)


def _box(points: Points, radius: float) -> Points:
    """A closed chain of Bézier curves: each rounded corner, and the side that follows it."""
    (centre,), (half,) = _bounding_box(points[None])
    pivots = _stretched(np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]), half - radius * (1 + 1j))
    corners = centre + pivots[:, None] + radius * _QUARTERS
    sides = np.column_stack([corners[:, -1], np.roll(corners[:, 0], -1)])
    return np.append(np.hstack([corners, sides]), corners[0, 0])


def _ellipse(points: Points) -> Points:
    """A closed chain of Bézier curves: at the best tilt, the bounding box's ellipse enlarged."""
    turned = points / _TILTS[:, None]
    centres, halves = _bounding_box(turned)
    offsets = as_rows(turned - centres[:, None]) / (as_rows(halves)[:, None] + 1e-9)
    halves = halves * np.abs(as_points(offsets)).max(axis=1)
    best = np.argmin(halves.real * halves.imag * np.where(_TILTS == 1, 1, _COST_OF_TILTING))
    circle = np.append(_QUARTERS[:, :3], 1)
    return np.asarray((centres[best] + _stretched(circle, halves[best])) * _TILTS[best])


def _middles(view: Projection, pairs: IntArray) -> Points:
    """Halfway along the edge between each pair, or along where it would be."""
    return as_points(geometry.curve_points(view.curves(view.routed_edges(pairs)), 2))[:, 1]


def _outline(shape: Curves | Markers) -> FloatArray:
    """Points along a shape, in their order."""
    if isinstance(shape, Markers):
        return shape.centres
    return np.asarray(geometry.curve_points(shape.points, 8)[0])


def shape_segments(shapes: Iterable[Curves | Markers]) -> FloatArray:
    """The (k, 2, 2) straight pieces that follow the shapes."""
    pieces = (np.stack([line[:-1], line[1:]], axis=1) for line in map(_outline, shapes))
    return np.vstack([np.empty((0, 2, 2)), *pieces])


def annotations(view: Projection, shapes: Shapes) -> dict[int | tuple[int, int], Texts]:
    """The names of the shapes, by their keys, and the labels of edges, by their ends."""
    styling, ids = view.picture.styling, view.picture.topology.ids
    names = {index: styling.decorations[index].name for index in shapes}
    named = {index: (name, _outline(shapes[index])) for index, name in names.items() if name}
    labelled, edges = {}, view.arrays.labelled_edges[view.visible(view.arrays.labelled_edges)]
    if view.shows_labels(len(edges)):
        for (u, v), middle in zip(edges.tolist(), as_rows(_middles(view, edges)), strict=True):
            labelled[u, v] = styling.edge(ids[u], ids[v]).label, middle[None]
    return _beside(view, named, "name", ()) | _beside(view, labelled, "edge_label", shapes.values())


def _beside(
    view: Projection, named: _Named, role: str, avoided: Iterable[Curves | Markers]
) -> dict[Any, Texts]:
    """For each text a layer of this role, on the freest side of what it names."""
    if not named:
        return {}
    size = view.text_size if role == "name" else view.label_size
    style, lettering = view.style, view.picture.lettering
    texts = [lettering.shown(text, whole=view.complete) for text, _ in named.values()]
    placed = label_placement.place_labels(
        np.array([label_placement.rim_round(points) for _, points in named.values()]),
        size * lettering.sizes(texts),
        np.full(len(texts), ANY_SIDE),
        Discs(view.points[view.indices], view.outlines.reach(view.indices)),
        np.vstack([view.segments, shape_segments(avoided)]),
        firmness=_FIRMNESS_OF_NAMES if role == "name" else 1,
    )
    layers = {}
    for key, text, centre, clear, off_lines, side in zip(named, texts, *placed, strict=True):
        layer = Texts(centre[None], [text], size, style.text, lettering=lettering, role=role)
        ends = None if role == "name" else np.array([key])
        halo, towards = None if off_lines else style.background, list(SIDES)[side]
        layers[key] = replace(layer, indices=ends, halo=halo, cramped=not clear, side=towards)
    return layers


# For the window


def decoration_at(view: Projection, pixel: Point) -> int | None:
    """The topmost decoration whose outline or dots are at a pixel."""
    for index, shape in reversed(list(decoration_shapes(view).items())):
        if geometry.distances_to_segments(shape_segments([shape]), pixel).min() <= _REACH:
            return index
    return None


def decoration_highlight(view: Projection, indices: Iterable[int]) -> list[Layer]:
    """The layers that show these decorations as selected."""
    shapes, stroke = decoration_shapes(view), Stroke(view.style.accent, 2.0)
    return [replace(shapes[index], stroke=stroke) for index in indices if index in shapes]


def name_place(view: Projection, index: int) -> Point:
    """The pixel at the top of a decoration, where its name is typed."""
    x, y = label_placement.rim_round(_outline(decoration_shapes(view)[index]))[0].tolist()
    return x, y


def edge_label_place(view: Projection, u: int, v: int) -> Point:
    """The pixel at the middle of an edge, where its label is typed."""
    x, y = as_rows(_middles(view, np.array([[u, v]])))[0].tolist()
    return x, y
