"""The smallest changes to a document. Applying one gives the new content and its inverse."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Protocol

import numpy as np

from semipd_core.graph.styling import Styling, ends
from semipd_core.graph.topology import NO_PAIRS, Topology, canonical_edges, edge_keys
from semipd_core.results.marks import Marks
from semipd_core.types import FloatArray, IntArray
from semipd_gui.model.content import Content


class Change(Protocol):
    """An edit whose ``apply`` returns the new content and the change that undoes it.

    It holds only what it alters, never a copy of the graph, so a long undo history stays small.
    """

    def apply(self, content: Content) -> tuple[Content, Change]: ...


class Compound:
    """Several changes, applied in order and undone in reverse."""

    def __init__(self, *changes: Change) -> None:
        self.changes = changes

    def apply(self, content: Content) -> tuple[Content, Change]:
        return reduce(Prepared.then, self.changes, Prepared(content)).apply(content)


@dataclass(frozen=True)
class Prepared:
    """Changes that are applied already: on a worker, or because each needs the last one's outcome.

    It is valid only for the content that it began with, as ``Prepared(content)``.
    """

    content: Content
    inverse: Change = Compound()  # noqa: RUF009 (it never changes)

    def then(self, change: Change) -> Prepared:
        content, inverse = change.apply(self.content)
        return Prepared(content, Compound(inverse, self.inverse))

    def apply(self, content: Content) -> tuple[Content, Change]:
        return self.content, self.inverse


@dataclass(frozen=True)
class InsertVertices:
    """Inserts vertices so that they end up at the sorted ``indices``.

    ``intervals`` holds their ends if the graph has an interval model.
    """

    indices: IntArray
    ids: Sequence[str]
    labels: Sequence[str]
    positions: FloatArray
    intervals: FloatArray | None

    def apply(self, content: Content) -> tuple[Content, Change]:
        old = content.topology
        old_indices = np.delete(np.arange(len(old) + len(self.indices)), self.indices)
        order = np.argsort(np.concatenate([old_indices, self.indices]), kind="stable")
        ids, labels = [*old.ids, *self.ids], [*content.labels, *self.labels]
        model = self.intervals
        if model is not None and old.intervals is not None:
            model = np.vstack([old.intervals, model])[order]
        indices = order.tolist()
        inserted = replace(
            content,
            topology=Topology.of([ids[index] for index in indices], old_indices[old.listed], model),
            labels=[labels[index] for index in indices],
            positions=np.vstack([content.positions, self.positions])[order],
        )
        return inserted, RemoveVertices(self.indices)


@dataclass(frozen=True)
class RemoveVertices:
    """Takes out the sorted ``indices``, whose listed edges and marks must already be gone."""

    indices: IntArray

    def apply(self, content: Content) -> tuple[Content, Change]:
        gone = content.part(self.indices)
        kept = content.part(np.flatnonzero(~content.topology.mask(self.indices)))
        ids, intervals = gone.topology.ids, gone.topology.intervals
        inverse = InsertVertices(self.indices, ids, gone.labels, gone.positions, intervals)
        left = replace(kept, marks=content.marks, styling=content.styling)
        return _pruned(left, content.styling.restricted_to(kept.topology.index), inverse)


@dataclass(frozen=True)
class ToggleEdges:
    """Removes those of the canonical ``edges`` that are there and adds the others."""

    edges: IntArray

    def apply(self, content: Content) -> tuple[Content, Change]:
        old = content.topology
        staying = old.listed[~np.isin(edge_keys(old.listed), edge_keys(self.edges))]
        there = old.adjacent(self.edges)
        listed = canonical_edges(np.vstack([staying, self.edges[~there]]))
        styling = content.styling
        if styling.edges or styling.edge_bends.angles:
            styling = styling.without_edges(
                {ends(*edge) for edge in old.id_pairs(self.edges[there])}
            )
        return _pruned(replace(content, topology=replace(old, listed=listed)), styling, self)


def _pruned(content: Content, styling: Styling, inverse: Change) -> tuple[Content, Change]:
    """Set a styling from which deleted things were dropped, with an inverse that restores it."""
    if styling == content.styling:
        return content, inverse
    return replace(content, styling=styling), Compound(inverse, SetStyling(content.styling))


@dataclass(frozen=True)
class SetModel:
    """Gives the graph an interval model of itself, or drops the model and keeps its edges."""

    intervals: FloatArray | None

    def apply(self, content: Content) -> tuple[Content, Change]:
        old = content.topology
        listed = old.edges if self.intervals is None else NO_PAIRS
        topology = replace(old, listed=listed, intervals=self.intervals)
        return replace(content, topology=topology), SetModel(old.intervals)


@dataclass(frozen=True)
class MoveIntervals:
    indices: IntArray
    ends: FloatArray

    def apply(self, content: Content) -> tuple[Content, Change]:
        old = content.topology
        assert old.intervals is not None
        model = old.intervals.copy()
        model[self.indices] = self.ends
        inverse = MoveIntervals(self.indices, old.intervals[self.indices])
        return replace(content, topology=replace(old, intervals=model)), inverse


@dataclass(frozen=True)
class MoveVertices:
    indices: IntArray
    positions: FloatArray

    def apply(self, content: Content) -> tuple[Content, Change]:
        positions = content.positions.copy()
        positions[self.indices] = self.positions
        inverse = MoveVertices(self.indices, content.positions[self.indices])
        return replace(content, positions=positions), inverse


@dataclass(frozen=True)
class Relabel:
    labels: Mapping[int, str]

    def apply(self, content: Content) -> tuple[Content, Change]:
        labels = list(content.labels)
        for index, label in self.labels.items():
            labels[index] = label
        inverse = Relabel({index: content.labels[index] for index in self.labels})
        return replace(content, labels=labels), inverse


@dataclass(frozen=True)
class SetMarks:
    """A new hand-made solution."""

    marks: Marks

    def apply(self, content: Content) -> tuple[Content, Change]:
        return replace(content, marks=self.marks), SetMarks(content.marks)


@dataclass(frozen=True)
class SetStyling:
    """New styles, bends, free text and decorations."""

    styling: Styling

    def apply(self, content: Content) -> tuple[Content, Change]:
        return replace(content, styling=self.styling), SetStyling(content.styling)
