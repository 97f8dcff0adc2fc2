"""Proof by cases: a branch and bound search that keeps the reason for each pruned branch.

To show that some vertices need k pairs, it first tries weights. Failing that, it takes one vertex,
and shows for each pair that could dominate it that the rest still need k - 1. Of pairs that
are images of each other under a symmetry of those vertices, it takes only one.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Set

from semipd_core.errors import CancelledError
from semipd_core.graph.adjacency import breadth_first, components, numbering
from semipd_core.graph.csr import CSR
from semipd_core.runtime.budget import Budget
from semipd_core.solvers.proving.dominated_sets import DominatedSets
from semipd_core.solvers.proving.lemmas import Lemma, LinearProgramme, Weighting, grouped
from semipd_core.solvers.proving.symmetries import Symmetry, images_of, set_orbits, symmetries_of

_MOST_KEPT_VERTICES = 3_000_000
"""Over all lemmas. It keeps a proof well inside what the verifier accepts."""
_MOST_DEPTH = 150
"""Of nested cases; deeper ones would overflow Python's stack."""


class CaseSearch:
    """Proves what one group of vertices needs. Every lemma is kept, to be cited where it fits."""

    def __init__(self, graph: CSR, system: DominatedSets, budget: Budget) -> None:
        self._graph, self._system, self._budget = graph, system, budget
        self._programme = LinearProgramme(system, budget)
        self._place = numbering(system.sets_with)
        self._masks: dict[Lemma, int] = {}
        self._by_needs: defaultdict[int, list[tuple[int, Lemma]]] = defaultdict(list)
        self._kept_vertices = 0
        self._may_be_symmetric = True

    def by_weights(self) -> Lemma:
        """The most that weights alone show."""
        weighting = Weighting(self._system, self._programme)
        return weighting.lemma(weighting.needs)

    def prove(self, needs: int) -> Lemma | None:
        """A lemma that the group needs so many pairs, or None if fewer dominate it.

        Raises:
            CancelledError: If the budget ends, or the proof grows too large.
        """
        return self._prove(self._system, (), needs, 0)

    def _prove(
        self, before: DominatedSets, dominated: Collection[int], needs: int, depth: int
    ) -> Lemma | None:
        """A lemma that the vertices of ``before``, less the ``dominated``, need so many pairs."""
        self._budget.check()
        if depth > _MOST_DEPTH or self._kept_vertices > _MOST_KEPT_VERTICES:
            raise CancelledError("the proof grew too large")
        left = before.sets_with.keys() - dominated
        mask = self._mask(left)
        if not mask:
            return None
        if lemma := self._recall(mask, needs):
            return lemma
        if needs <= 2:
            lemma = _beyond_one_pair(before, left, needs)
        elif (weighting := Weighting(before, self._programme, dominated)).needs >= needs:
            # Most cases end here, and are spared the reduction.
            lemma = weighting.lemma(needs)
        else:
            # Just above the last level, reducing costs more than trying every pair.
            system = before.on(left) if needs == 3 else before.without(dominated, self._budget)
            lemma = self._by_groups(system, needs, depth + 1)
        if lemma is not None:
            self._keep(lemma)
        return lemma

    def _by_groups(self, system: DominatedSets, needs: int, depth: int) -> Lemma | None:
        """Prove all that is true of each small group, and the remainder of the largest."""
        if len(system.sets_with) < needs:
            return None
        if len(groups := system.groups()) == 1:
            return self._by_cases(system, needs, depth)
        lemmas: list[Lemma] = []
        for group in groups:
            best = None
            first = needs if group is groups[-1] else 1
            for tried in range(first, needs + 1):
                if (lemma := self._prove(group, (), tried, depth)) is None:
                    break
                best = lemma
            if best is None:
                return None
            lemmas.append(best)
            if (needs := needs - best.needs) == 0:
                break
        return grouped(lemmas)

    def _by_cases(self, system: DominatedSets, needs: int, depth: int) -> Lemma | None:
        """Branch on the vertex with the least work left. Pairs that are too light need no case."""
        symmetries = self._symmetries(system)
        orbit = set_orbits(system, symmetries)
        weighting = Weighting(system, self._programme)
        weighting.average(components(images_of(system.sets_with, symmetries)))
        shortfall = weighting.shortfalls(needs)
        gap = needs - 1 - weighting.total

        def work_left(vertex: int) -> float:
            heavy = {orbit[n]: shortfall[n] for n in system.sets_with[vertex] if n in shortfall}
            return (gap + 0.05) * len(heavy) - sum(heavy.values())

        vertex = min(system.sets_with, key=work_left)
        numbers = system.sets_with[vertex]
        unanswered = {orbit[number] for number in numbers}
        masks = {
            n: self._mask(members) for n, members in system.sets.items() if orbit[n] in unanswered
        }
        missing: dict[Lemma, list[int]] = {}  # the sets that miss each case
        for number in sorted(numbers & shortfall.keys(), key=shortfall.__getitem__):
            if orbit[number] in unanswered:
                case = self._prove(system, system.sets[number], needs - 1, depth)
                if case is None:
                    return None
                missing[case] = [n for n, mask in masks.items() if not mask & self._masks[case]]
                unanswered.difference_update(orbit[n] for n in missing[case])
        cases = _needed({case: {orbit[n] for n in theirs} for case, theirs in missing.items()})
        light = [system.sets[n] for n in numbers if orbit[n] in unanswered]
        weights = weighting.ruling_out(light, needs) if light else {}
        answered = [n for n in numbers if orbit[n] not in unanswered]
        direct = [n for case in cases for n in missing[case]]
        return Lemma(
            "cases", needs, weights, cases, vertex, _fewest(system, symmetries, answered, direct)
        )

    def _symmetries(self, system: DominatedSets) -> list[Symmetry]:
        """Those of a case's vertices. Where the whole group has none, they are not sought again."""
        if not self._may_be_symmetric:
            return []
        found = symmetries_of(self._graph, system.sets_with, self._budget)
        self._may_be_symmetric = bool(found) or len(system.sets_with) < len(self._place)
        return found

    def _recall(self, mask: int, needs: int) -> Lemma | None:
        """An earlier lemma with this need, about vertices that all lie in ``mask``."""
        outside = ~mask
        return next((lemma for own, lemma in self._by_needs[needs] if not own & outside), None)

    def _keep(self, lemma: Lemma) -> int:
        """Remember a lemma, and give the mask of the vertices that it is about."""
        if lemma not in self._masks:
            mask = self._mask([*lemma.weights, *([] if lemma.vertex is None else [lemma.vertex])])
            for cited in lemma.cited:
                mask |= self._keep(cited)
            if lemma.symmetries:
                named = [vertex for vertex, place in self._place.items() if mask >> place & 1]
                mask = self._mask(breadth_first(images_of(self._place, lemma.symmetries), named))
            self._masks[lemma] = mask
            self._by_needs[lemma.needs].append((mask, lemma))
            self._kept_vertices += mask.bit_count()
        return self._masks[lemma]

    def _mask(self, vertices: Iterable[int]) -> int:
        return sum(1 << self._place[vertex] for vertex in set(vertices))


def _needed(answers: dict[Lemma, set[int]]) -> list[Lemma]:
    """The cases, less those whose pairs are all answered by others."""
    times = Counter(number for numbers in answers.values() for number in numbers)
    needed = []
    for case, numbers in answers.items():
        if all(times[number] > 1 for number in numbers):
            times.subtract(numbers)
        else:
            needed.append(case)
    return needed


def _fewest(
    system: DominatedSets, symmetries: list[Symmetry], sets: list[int], targets: list[int]
) -> list[Symmetry]:
    """The symmetries, less those that are not needed to take each of the sets to some target."""
    for spare in symmetries:
        rest = [symmetry for symmetry in symmetries if symmetry is not spare]
        orbit = set_orbits(system, rest)
        if {orbit[number] for number in sets} <= {orbit[number] for number in targets}:
            symmetries = rest
    return symmetries


def _beyond_one_pair(system: DominatedSets, left: Set[int], needs: int) -> Lemma | None:
    """A need of 1 or 2 takes no programme: just a few vertices that no pair dominates all of."""
    sets_with = system.sets_with
    few = [min(left, key=lambda vertex: len(sets_with[vertex]))]
    common = sets_with[few[0]]
    while needs == 2 and common:
        shared, vertex = min((len(common & sets_with[vertex]), vertex) for vertex in left)
        if shared == len(common):
            return None
        few.append(vertex)
        common = common & sets_with[vertex]
    return Lemma("weights", needs, dict.fromkeys(few, 1))
