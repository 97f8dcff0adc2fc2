"""What to show on top of a graph, such as a solution or the faults of a hand-made set.

An overlay names vertices by their indices and says what they mean, not how they look. So the same
one serves the graph, the number line and every export, and a panel can make one without painting.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import compress
from typing import TYPE_CHECKING, Literal

import numpy as np

from semipd_core.graph.topology import Topology
from semipd_core.types import BoolArray, IntArray, Pair

if TYPE_CHECKING:
    from semipd_core.checking.verdict import Fault, Verdict

ArcKind = Literal["pair", "found", "ghost", "too_far"]
"""A pair that was given; one that the checker found for unpaired vertices; one that is shown only
for comparison; and two vertices that are too far apart to be a pair."""
Fill = Literal["chosen", "washed"]
"""Solid for a vertex of the set, or lightly tinted."""
Tone = Literal["accent", "fault", "muted"]
"""The name of a colour in a ``Style``."""
Badge = Literal[
    "selected",
    "lit",
    "reached",
    "compared",
    "forbidden",
    "isolated",
    "undominated",
    "paired_twice",
    "unpartnered",
    "no_pairing",
]
"""An outline round a vertex; ``symbols.BADGES`` has the look of each."""
Extent = Literal["all", "pairs", "set"]
"""How much of an overlay is shown: all of it, the set with its arcs, or the set alone."""


@dataclass(frozen=True)
class Arcs:
    """Curved lines of one kind, each joining the two vertices of a pair.

    Attributes:
        pairs: The (k, 2) indices of their ends.
        between: A common neighbour of each pair at distance 2, and -1 for any other pair.
        colours: An index into the style's colours for each.
        notes: For "too_far", the text on each, such as "d = 3".
    """

    kind: ArcKind
    pairs: IntArray
    between: IntArray
    colours: IntArray
    notes: Sequence[str] = ()

    def where(self, kept: BoolArray) -> Arcs:
        places = np.flatnonzero(kept)
        pairs, notes = np.take(self.pairs, places, axis=0), list(compress(self.notes, kept))
        return Arcs(self.kind, pairs, self.between[places], self.colours[places], notes)


@dataclass(frozen=True, eq=False)
class Overlay:
    """All that is shown on top of a graph. ``a + b`` shows both.

    ``paths`` are edges to highlight, and ``captions`` short texts such as weights in a proof.
    """

    arcs: tuple[Arcs, ...] = ()
    fills: tuple[tuple[Fill, IntArray], ...] = ()
    badges: tuple[tuple[Badge, IntArray], ...] = ()
    paths: tuple[tuple[Tone, IntArray], ...] = ()
    captions: tuple[tuple[int, str], ...] = ()

    def __add__(self, other: Overlay) -> Overlay:
        return Overlay(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))

    def cut_to(self, extent: Extent) -> Overlay:
        """Without the faults, hints and weights, or without the arcs as well."""
        if extent == "all":
            return self
        arcs = tuple(arcs for arcs in self.arcs if arcs.kind in ("pair", "found"))
        chosen = [indices for fill, indices in self.fills if fill == "chosen"]
        chosen += [each.pairs.ravel() for each in arcs]
        return Overlay(arcs if extent == "pairs" else (), tuple(("chosen", v) for v in chosen))

    def restricted_to(self, kept: BoolArray) -> Overlay:
        """The overlay of the subgraph that the ``kept`` vertices induce, with its indices."""
        new_index = np.cumsum(kept) - 1

        def among(indices: IntArray) -> IntArray:
            return np.asarray(new_index[indices[kept[indices]]])

        def part(arcs: Arcs) -> Arcs:
            arcs = arcs.where(kept[arcs.pairs[:, 0]] & kept[arcs.pairs[:, 1]])
            # A pair stays at distance 2 when the vertex between is left out.
            middle = np.where(kept[arcs.between], arcs.between, arcs.pairs[:, 0])
            between = np.where(arcs.between < 0, -1, new_index[middle])
            return replace(arcs, pairs=new_index[arcs.pairs], between=between)

        fills = self.fills + self.cut_to("set").fills  # a vertex stays chosen without its partner
        return Overlay(
            tuple(map(part, self.arcs)),
            tuple((fill, among(indices)) for fill, indices in fills),
            tuple((badge, among(indices)) for badge, indices in self.badges),
            tuple((tone, new_index[ends[kept[ends].all(axis=1)]]) for tone, ends in self.paths),
            tuple((int(new_index[index]), text) for index, text in self.captions if kept[index]),
        )

    def pair_of(self, index: int) -> tuple[int, int] | None:
        """The valid pair that a vertex is drawn in, if any."""
        for arcs in self.arcs:
            hits = np.flatnonzero(arcs.pairs.ravel() == index)
            if len(hits) and arcs.kind in ("pair", "found"):
                u, v = arcs.pairs[hits[0] // 2].tolist()
                return u, v
        return None


NOTHING = Overlay()


def badge_overlay(badge: Badge, indices: IntArray) -> Overlay:
    return Overlay(badges=((badge, indices),))


def pairs_overlay(
    topology: Topology, pairs: Sequence[Pair], colours: Sequence[int] = (), kind: ArcKind = "pair"
) -> Overlay:
    """Arcs for pairs of ids."""
    ends = topology.pair_indices(pairs)
    indices = np.array(colours, dtype=np.int64) if colours else np.zeros(len(ends), np.int64)
    return Overlay(arcs=(Arcs(kind, ends, topology.between(ends), indices),))


def solution_overlay(topology: Topology, pairs: Sequence[Pair], colours: Sequence[int]) -> Overlay:
    """A solution's arcs, with the isolated vertices it leaves out flagged."""
    return pairs_overlay(topology, pairs, colours) + badge_overlay("isolated", topology.isolated)


def reach_overlay(topology: Topology, u: int, v: int) -> Overlay:
    """A pair lit up, with the route between its vertices and all that it dominates."""
    pair = np.array([[u, v]])
    middle = int(topology.between(pair)[0])
    route = pair if middle < 0 else np.array([[u, middle], [middle, v]])
    reached = np.setdiff1d(np.append(topology.neighbours(u), topology.neighbours(v)), pair)
    return Overlay(
        badges=(("reached", reached), ("lit", pair[0])),
        paths=(("accent", route),),
        captions=() if middle < 0 else ((middle, "via"),),
    )


def verdict_overlay(topology: Topology, verdict: Verdict, colours: Sequence[int]) -> Overlay:
    """A hand-made set with all its faults; ``colours`` has an entry for each of its pairs."""
    distant = [fault for fault in verdict.faults if fault.kind == "too_far"]
    overlay = Overlay(fills=(("chosen", topology.indices(verdict.vertices)),))
    overlay += _valid_pairs_overlay(topology, verdict, colours, distant)
    overlay += _distant_overlay(topology, distant)
    for badge in ("isolated", "undominated", "paired_twice", "unpartnered", "no_pairing"):
        flagged = (v for fault in verdict.faults if fault.kind == badge for v in fault.vertices)
        overlay += badge_overlay(badge, topology.indices(flagged))
    for fault in verdict.faults:
        # Lone vertices have their diamonds already, and need no group number.
        if fault.kind == "no_pairing" and (fault.vertices or max(map(len, fault.groups)) > 1):
            # Why the set has no pairing: a Tutte set, and the odd groups that outnumber it.
            captions = [(topology.index[vertex], "Tutte set") for vertex in fault.vertices]
            for number, group in enumerate(fault.groups, start=1):
                captions += [(topology.index[vertex], f"group {number}") for vertex in group]
            overlay += Overlay(captions=tuple(captions))
    return overlay


def _valid_pairs_overlay(
    topology: Topology, verdict: Verdict, colours: Sequence[int], distant: Sequence[Fault]
) -> Overlay:
    """The arcs of the pairs that were given, and of those that the checker found."""
    too_far = {frozenset(fault.vertices) for fault in distant}
    found = set(verdict.found_pairs)
    arcs = pairs_overlay(topology, verdict.pairs, colours).arcs[0]
    is_valid = np.array([frozenset(pair) not in too_far for pair in verdict.pairs], bool)
    is_found = np.array([pair in found for pair in verdict.pairs], bool)
    given = arcs.where(is_valid & ~is_found)
    return Overlay(arcs=(given, replace(arcs.where(is_valid & is_found), kind="found")))


def _distant_overlay(topology: Topology, faults: Sequence[Fault]) -> Overlay:
    """Pairs that are too far apart, each with its distance and a shortest path."""
    indices = topology.indices(v for fault in faults for v in fault.vertices).reshape(-1, 2)
    notes = ["d > 2" if f.distance is None else f"d = {f.distance}" for f in faults]
    notes = [note.replace("inf", "∞") for note in notes]
    steps = (step for f in faults for step in zip(f.path, f.path[1:], strict=False))
    none = np.full(len(indices), -1)
    return Overlay(
        arcs=(Arcs("too_far", indices, none, none, notes),),
        paths=(("fault", topology.pair_indices(steps)),),
    )
