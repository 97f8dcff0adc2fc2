"""Testing a conjecture on generated graphs, as the window does."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum

from semipd_core.graph.drawing import Drawing
from semipd_core.runtime.budget import poll
from semipd_core.sweeps.formula import Formula
from semipd_core.sweeps.generators import Shard
from semipd_core.sweeps.loop import GraphFilter, SingleGraph, sweep
from semipd_core.sweeps.quantities import Quantities, SolveSettings
from semipd_core.types import CancelFlag


class Finding(IntEnum):
    """What one graph says about a conjecture."""

    STRICT = 0
    """It holds, and not with equality."""
    EQUALITY = 1
    COUNTEREXAMPLE = 2
    UNDEFINED = 3
    """A formula has no value, as in a division by zero."""
    UNDECIDED = 4
    """A value is known only as a bound: the count of minimum sets was cut short."""


@dataclass
class Trial:
    """The test of a conjecture on the graphs that have a semi-PD-set and meet the ``assumptions``.

    Attributes:
        wanted: The finding whose graphs are to be listed.
        room: How many more may be listed. All are counted.
        counts: How many graphs have given each finding so far.
    """

    conjecture: Formula
    assumptions: tuple[Formula, ...]
    wanted: Finding
    room: int
    counts: Counter[Finding] = field(default_factory=Counter)

    def run(self, shard: Shard, cancel: CancelFlag) -> Iterator[list[Drawing]]:
        """Test a shard. Each time the counts grow, yield the graphs to list, which may be none."""
        graph_filter = GraphFilter(self.assumptions, self._finding_formula())
        for part in sweep(shard.graphs(cancel), graph_filter, cancel):
            if isinstance(part, SingleGraph):
                yield self._test_one(graph_filter, part.drawing, cancel)
                continue
            self.counts[Finding.UNDEFINED] += part.undefined
            for rank, rows in part.kept.items():
                drawings = map(part.batch.drawing, rows[: self.room].tolist())
                yield self._count(Finding(int(rank or 0)), len(rows), drawings)

    def _finding_formula(self) -> Formula:
        """A formula whose value is a graph's finding, so that a filter groups the graphs by it."""
        fails = f"{Finding.COUNTEREXAMPLE:d} * (not ({self.conjecture.plain_text}))"
        tight = self.conjecture.tightness()
        return Formula(f"max({fails}, {tight.text})" if tight else fails)

    def _test_one(
        self, graph_filter: GraphFilter, drawing: Drawing, cancel: CancelFlag
    ) -> list[Drawing]:
        quantities = Quantities(drawing, SolveSettings(), cancel)
        if not quantities.has_set:
            return []
        result = graph_filter.apply(quantities)
        poll(cancel)  # A solve that was stopped has proved nothing.
        if quantities.unproved:
            return self._count(Finding.UNDECIDED, 1, [])
        if result.undefined:
            return self._count(Finding.UNDEFINED, 1, [])
        return self._count(Finding(int(result.rank or 0)), 1, [drawing]) if result.kept else []

    def _count(self, finding: Finding, count: int, drawings: Iterable[Drawing]) -> list[Drawing]:
        """Count graphs with this finding, and return those of them that are to be listed."""
        self.counts[finding] += count
        listed = list(drawings) if finding is self.wanted and self.room else []
        self.room -= len(listed)
        return listed
