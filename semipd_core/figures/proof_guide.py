"""Explains a verified proof of a lower bound: a sentence, the cases and an overlay for each step.

The window's Proof tab and the written proofs both take their words from here. docs/proofs.md
describes the kinds of step.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from semipd_core.checking.verify_proof import Verifier
from semipd_core.errors import counted, name_some
from semipd_core.figures.overlay import Overlay, pairs_overlay
from semipd_core.graph.adjacency import numbering
from semipd_core.graph.topology import Topology
from semipd_core.results.proof import Proof, ProofStep
from semipd_core.types import Namer, Pair

_MOST_TERMS = 8  # a sentence on screen lists no more numbers or pairs than this


@dataclass(frozen=True)
class Wording:
    """How vertices and pairs are written. All other words suit plain text and LaTeX alike."""

    name: Namer = str
    braces: Callable[[str], str] = "{{{}}}".format

    def vertex(self, vertex: str) -> str:
        """Such as "the vertex 3", since a bare number would be taken for a weight."""
        return f"the vertex {self.name(vertex)}"

    def pair(self, pair: Pair) -> str:
        return self.braces(", ".join(map(self.name, pair)))


@dataclass(frozen=True)
class ProofBranch:
    """A group or a case of a step: the step that proves it, and the pairs that a case covers.

    In a step with symmetries, each of those pairs stands for its whole orbit.
    """

    step: int
    pairs: tuple[Pair, ...] = ()


class ProofGuide:
    """Works out what a proof leaves to its verifier, such as the pairs that each case covers.

    Steps go by their numbers, from 1 to ``last``. ``heaviest(step)`` is the most weight that any
    pair dominates in a step, and ``branches(step)`` are its groups or cases.
    """

    def __init__(self, proof: Proof) -> None:
        self.proof, self.last = proof, len(proof.steps)
        self._place = numbering(proof.vertices)
        self._around = {vertex: {vertex} for vertex in proof.vertices}
        for u, v in proof.edges:
            self._around[u].add(v)
            self._around[v].add(u)
        self._about: list[set[str]] = []
        for step in proof.steps:
            named = {*step.weights, *([step.vertex] if step.kind == "cases" else [])}
            about = named.union(*map(self.about, step.cited))
            self._about.append(self._verifier().with_images(about, step.symmetries))
        self.heaviest, self.branches = cache(self._heaviest), cache(self._branches)

    def step(self, number: int) -> ProofStep:
        return self.proof.steps[number - 1]

    def about(self, number: int) -> set[str]:
        """The vertices of which the step claims that it takes so many pairs to dominate them."""
        return self._about[number - 1]

    def dominated(self, vertices: Iterable[str]) -> set[str]:
        """These vertices and their neighbours."""
        return set().union(*(self._around[vertex] for vertex in vertices))

    def are_close(self, u: str, v: str) -> bool:
        """Whether they are a pair; an isolated vertex, which the proof leaves out, is in none."""
        return u != v and not self._around.get(u, set()).isdisjoint(self._around.get(v, ()))

    def weight(self, number: int, pair: Iterable[str]) -> int:
        """The weight that the pair dominates in a step."""
        weights = self.step(number).weights
        return sum(weights.get(vertex, 0) for vertex in self.dominated(pair))

    def sentence(self, number: int, wording: Wording) -> str:
        """The argument of one step."""
        step = self.step(number)
        if step.needs == 0:
            return "No set has fewer than 0 vertices."
        if step.kind == "groups":
            needs = [self.step(cited).needs for cited in step.cited]
            terms = " + ".join(map(str, needs)) if len(needs) <= _MOST_TERMS else f"{sum(needs):,}"
            return (
                f"No pair dominates vertices of two of these {counted(len(needs), 'group')}. "
                f"The groups need {terms} pairs, so {too_few(step.needs)}."
            )
        if step.needs == 1:
            vertex = step.vertex if step.kind == "cases" else next(iter(step.weights))
            return f"It takes a pair to dominate {wording.vertex(vertex)}."
        if step.kind == "cases":
            too_light = self.too_light_sentence(number, wording)
            return f"{self.split_sentence(number, wording)} {too_light}".rstrip()
        if self.heaviest(number) == 1:
            count = len(step.weights)
            which = "both" if count == 2 else f"two of the {count:,}"
            return f"No pair dominates {which} vertices of weight 1, so {too_few(step.needs)}."
        return f"{self._totals(number)}, so {too_few(step.needs)}."

    def split_sentence(self, number: int, wording: Wording) -> str:
        """How a step by cases begins."""
        step, cases = self.step(number), len(self.branches(number))
        enough = "1 pair were" if step.needs == 2 else f"{step.needs - 1:,} pairs were"
        text = f"Suppose that {enough} enough. One of them dominates {wording.vertex(step.vertex)}."
        if not cases:
            return text
        left = "there is one case" if cases == 1 else f"there are {cases:,} cases"
        return (
            f"{text} {'By symmetry, ' + left if step.symmetries else left.capitalize()} for that "
            f"pair, and what it leaves {'then' if cases == 1 else 'always'} needs "
            f"{counted(step.needs - 1, 'more pair')}, which is too many."
        )

    def too_light_sentence(self, number: int, wording: Wording) -> str:
        """Why the weights of a step by cases leave no other pair; empty if they rule none out."""
        if (least := self._least_weight(number)) <= 0:
            return ""
        other = "other " if self.branches(number) else ""
        return (
            f"{self._totals(number)}, so each pair would have to dominate a weight of at least "
            f"{least:,}. No {other}pair that dominates {wording.vertex(self.step(number).vertex)} "
            "does."
        )

    def case_sentence(
        self, number: int, case: ProofBranch, wording: Wording, most: int = _MOST_TERMS
    ) -> str:
        """Which pairs a case of a step is for; ``most`` of them are named."""
        pairs = name_some(case.pairs, wording.pair, most)
        if len(case.pairs) > most:
            pairs += " like them"
        which = f"one of {pairs}" if len(case.pairs) > 1 else pairs
        if self.step(number).symmetries:
            return f"Up to symmetry, the pair is {which}."
        return f"The pair that dominates {wording.vertex(self.step(number).vertex)} is {which}."

    def overlay(self, topology: Topology, number: int, assumed: Sequence[Pair] = ()) -> Overlay:
        """The step's vertices tinted, with their weights or groups, and the pairs of its cases."""
        step = self.step(number)
        tags = {vertex: str(weight) for vertex, weight in step.weights.items()}
        if step.kind == "groups":
            for place, cited in enumerate(step.cited):
                tags |= dict.fromkeys(self.about(cited), group_name(place))
        return pairs_overlay(topology, assumed, range(len(assumed))) + Overlay(
            fills=(("washed", topology.indices(self.about(number))),),
            badges=(("lit", topology.indices([step.vertex] if step.kind == "cases" else [])),),
            captions=tuple(sorted((topology.index[vertex], tag) for vertex, tag in tags.items())),
        )

    def _totals(self, number: int) -> str:
        total, most = sum(self.step(number).weights.values()), self.heaviest(number)
        return f"The weights add up to {total:,}. No pair dominates a weight of more than {most:,}"

    def _least_weight(self, number: int) -> int:
        """What each pair must dominate, if one pair fewer than the step needs is to be enough."""
        step = self.step(number)
        return sum(step.weights.values()) - (step.needs - 2) * self.heaviest(number)

    def _verifier(self) -> Verifier:
        verifier = Verifier()
        verifier.around = self._around
        return verifier

    def _heaviest(self, number: int) -> int:
        return self._verifier().heaviest(self.step(number).weights)

    def _branches(self, number: int) -> list[ProofBranch]:
        step = self.step(number)
        if step.kind != "cases":
            return [ProofBranch(cited) for cited in step.cited]
        least, about = self._least_weight(number), self.about(number)

        def rank(pair: frozenset[str]) -> tuple[int, ...]:
            """Pairs that dominate the step's vertex come first, and then those that do most."""
            dominated = self.dominated(pair) & about
            return step.vertex not in dominated, -len(dominated), *sorted(map(place, pair))

        place, firsts = self._place.__getitem__, self._around[step.vertex]
        pairs = {frozenset((u, v)) for u in firsts for v in self.dominated(self._around[u]) - {u}}
        # Each pair that is heavy enough falls to the first case that it, or else an image, misses.
        cases: dict[int, list[Pair]] = {cited: [] for cited in step.cited}
        for pair in sorted(pairs, key=rank):
            if pair in pairs and self.weight(number, pair) >= least:
                orbit = self._verifier().orbits([pair], step.symmetries)
                pairs -= orbit
                (u, v), case = next(
                    (sorted(image, key=place), case)
                    for image in sorted(orbit, key=rank)
                    for case in cases
                    if self.dominated(image).isdisjoint(self.about(case))
                )
                cases[case].append((u, v))
        return [ProofBranch(cited, tuple(theirs)) for cited, theirs in cases.items() if theirs]


def too_few(needs: int) -> str:
    """Says that one pair fewer will not do."""
    return "1 pair is too few" if needs == 2 else f"{needs - 1:,} pairs are too few"


def group_name(place: int) -> str:
    """A, B, ..., Z, AA, ...: letters, so that they are not taken for weights."""
    return (group_name(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def shortfall_sentence(proof: Proof) -> str:
    """What an incomplete proof shows, kept apart from what the solver has proved."""
    solution = proof.solution
    shown = f"This argument shows only that no set has fewer than {proof.bound:,} vertices."
    if solution.optimal:
        return (
            f"The solver has proved that {solution.size:,} is the minimum, but no proof of that "
            f"which can be checked without it was found within the limits of time and size. {shown}"
        )
    return f"The set of {solution.size:,} vertices is not proved to be a minimum. {shown}"
