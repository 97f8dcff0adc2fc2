"""Check a proof that a graph has no smaller semipaired dominating set.

    python verify_proof.py proof.json

A PAIR is two vertices at distance 1 or 2; it dominates them and their neighbours. A semi-PD-set
is a union of disjoint pairs that together dominate the graph. A proof is a list of steps, numbered
from 1. Each shows that some vertices NEED k pairs: no k - 1 pairs dominate them all. A step is
about the vertices that it names and those of the earlier steps that it cites. There are 3 kinds.

Weights. The weights total T and no pair dominates more than W. If T > (k - 1)W, k are needed.
Groups.  If no pair dominates vertices of two of the cited steps, their needs add up.
Cases.   Suppose that k - 1 pairs were enough. One of them, of weight w, dominates the named vertex.
         The others fail if T - w > (k - 2)W, or if it misses a cited step that needs k - 1.
         The step may list SYMMETRIES, automorphisms of the graph. It is then about all images of
         its vertices too. If k - 1 pairs dominate these, so do the images of those pairs, so it is
         enough that some image of the pair misses a cited step.

The exit status is 0 for a valid proof, 1 for an invalid one, and 2 if it is malformed or too large.
This file comes with SemiPD but uses nothing of it, and computes with whole numbers only.
"""

import json
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

MOST_BYTES, MOST_WORK, LARGEST_NUMBER = 10**8, 10**9, 10**15
GRAPH = {"vertices": [str], "labels": {str: str}, "edges": [[str, str]], "set": [[str, str]]}
PROOF = {"format": str, "version": int, **GRAPH, "bound": int, "steps": [dict]}
WEIGHTS = {"needs": int, "weights": {str: int}}
GROUPS = {"needs": int, "groups": [int]}
CASES = {"needs": int, "weights": {str: int}, "vertex": str, "cases": [int]}
SYMMETRIC_CASES = {**CASES, "symmetries": [{str: str}]}
STEPS = {1: [WEIGHTS, GROUPS, CASES], 2: [WEIGHTS, GROUPS, CASES, SYMMETRIC_CASES]}  # by version


class Invalid(Exception):
    """The proof does not show what it claims."""


class Unusable(Invalid):
    """It is not a proof at all, or is too large to check."""


def require(holds: bool, otherwise: str, refusal: type[Invalid] = Invalid) -> None:
    if not holds:
        raise refusal(otherwise)


class Verifier:
    def __init__(self) -> None:
        self.around: dict[str, set[str]] = {}  # each vertex with its neighbours
        self.proved: list[tuple[set[str], int]] = []  # each step's vertices, and what they need
        self.step: int | None = None
        self.work = 0

    def verify(self, proof: Any) -> None:
        """Return only if the set is a semi-PD-set and none has fewer vertices than the bound."""
        check_form(proof)
        around = self.around = {v: {v} for v in proof["vertices"]}
        require(len(around) == len(proof["vertices"]), "a vertex is listed twice", Unusable)
        for u, v in proof["edges"]:
            require(u != v and u in around and v in around, f"{u!r} {v!r} is no edge", Unusable)
            around[u].add(v)
            around[v].add(u)
        chosen = self.known(v for pair in proof["set"] for v in pair)
        require(len(chosen) == 2 * len(proof["set"]), "the set uses a vertex twice")
        for u, v in proof["set"]:
            require(not around[u].isdisjoint(around[v]), f"{u!r} and {v!r} are too far apart")
        for v in around:
            require(not around[v].isdisjoint(chosen), f"the set does not dominate {v!r}")
        for self.step, step in enumerate(proof["steps"], 1):
            vertices = self.groups(step) if "groups" in step else self.weights_or_cases(step)
            self.spend(50 * len(vertices))  # they stay in memory
            self.proved.append((vertices, step["needs"]))
        self.step = None
        shown = 2 * self.proved[-1][1] if self.proved else 0
        require(proof["bound"] <= shown, f"the steps show a bound of {shown}, not {proof['bound']}")

    def weights_or_cases(self, step: Any) -> set[str]:
        """Check the step, and return the vertices that it is about; ``groups`` does likewise."""
        k, weight = step["needs"], step["weights"]
        vertices, total = self.known(weight), sum(weight.values())
        most = self.heaviest(weight)
        if "cases" not in step:
            require(k == 0 or total > (k - 1) * most, f"{total} is not more than {k - 1} * {most}")
            return vertices
        vertex, cases = step["vertex"], self.cited(step["cases"])
        require(all(needs >= k - 1 for _, needs in cases), f"a case needs under {k - 1} pairs")
        vertices = vertices.union(self.known([vertex]), *(case for case, _ in cases))
        symmetries = [self.automorphism(moves) for moves in step.get("symmetries", [])]
        vertices = self.with_images(vertices, symmetries)
        answered: set[frozenset[str]] = set()  # whole orbits, so that each is walked once
        for reach in self.reaches(vertices, self.around[vertex]):
            too_light = total - sum(weight.get(x, 0) for x in reach) > (k - 2) * most
            if not too_light and reach not in answered:
                images = self.orbits([reach], symmetries)
                self.spend(len(images) * len(reach) * len(cases))
                if not any(image.isdisjoint(case) for image in images for case, _ in cases):
                    raise Invalid(f"no case is for a pair that dominates {sorted(reach)[:12]}")
                answered |= images
        return vertices

    def automorphism(self, moves: dict[str, str]) -> dict[str, str]:
        """Check a map of some vertices, which leaves all others in place."""
        require(self.known(moves) == set(moves.values()), "a symmetry is not a permutation")
        for v, image in moves.items():
            self.spend(len(self.around[v]))
            moved = {moves.get(u, u) for u in self.around[v]}
            require(moved == self.around[image], f"a symmetry does not keep the edges at {v!r}")
        return moves

    def with_images(self, vertices: set[str], symmetries: Any) -> set[str]:
        """The vertices, and all that the symmetries take them to."""
        moved = vertices & {v for moves in symmetries for v in moves}
        return vertices.union(*self.orbits([frozenset([v]) for v in moved], symmetries))

    def orbits(self, sets: list[frozenset[str]], symmetries: Any) -> set[frozenset[str]]:
        """The sets, and all that the symmetries make of them when applied again and again."""
        found, waiting = set(sets), list(sets)
        while waiting:
            members = waiting.pop()
            self.spend(10 * (1 + len(members)) * len(symmetries))
            images = {frozenset(moves.get(x, x) for x in members) for moves in symmetries} - found
            found |= images
            waiting += images
        return found

    def groups(self, step: Any) -> set[str]:
        groups = self.cited(step["groups"])
        group_of = {x: number for number, (group, _) in enumerate(groups) for x in group}
        require(len(group_of) == sum(len(group) for group, _ in groups), "two groups overlap")
        for reach in self.reaches(set(group_of)):
            require(len({group_of[x] for x in reach}) == 1, "a pair reaches two groups")
        require(step["needs"] <= sum(needs for _, needs in groups), "the groups need fewer pairs")
        return set(group_of)

    def heaviest(self, weight: Any) -> int:
        return max((sum(map(weight.get, r)) for r in self.reaches(set(weight))), default=0)

    def reaches(self, vertices: set[str], only: set[str] | None = None) -> Iterator[frozenset[str]]:
        """What each pair dominates of the vertices, if any; or each pair that meets ``only``.

        A vertex may count as paired with itself: more pairs only make a step harder to pass.
        """
        nearby = self.dominated_by(vertices)
        firsts = nearby if only is None else only
        middles = self.dominated_by(firsts)
        self.spend(sum(len(self.around[v]) for v in nearby | middles))
        part = {u: frozenset(self.around[u] & vertices) for u in nearby}  # what u alone dominates
        one_copy = {each: each for each in part.values()}  # equal sets then compare in one step
        part = {u: one_copy[part[u]] for u in nearby}
        # Two vertices are a pair exactly when some middle vertex dominates both.
        beside = {m: {part.get(v, frozenset()) for v in self.around[m]} for m in middles}
        for u in firsts:
            self.spend(sum(len(beside[m]) for m in self.around[u]))
            partners = {other for m in self.around[u] for other in beside[m]}
            self.spend(len(partners) * len(part[u]) + sum(map(len, partners)))
            yield from {part[u] | other for other in partners}

    def dominated_by(self, vertices: set[str]) -> set[str]:
        self.spend(sum(len(self.around[v]) for v in vertices))
        return {u for v in vertices for u in self.around[v]}

    def known(self, names: Iterable[str]) -> set[str]:
        vertices = set(names)
        require(vertices <= self.around.keys(), "it names a vertex that is not in the graph")
        return vertices

    def cited(self, numbers: list[int]) -> list[tuple[set[str], int]]:
        require(all(1 <= n <= len(self.proved) for n in numbers), "it may cite only earlier steps")
        self.spend(sum(1 + len(self.proved[n - 1][0]) for n in numbers))
        return [self.proved[n - 1] for n in numbers]

    def spend(self, work: int) -> None:
        self.work += work
        require(self.work <= MOST_WORK, "it is too large to check", Unusable)


# The mathematics ends here. The rest reads the file strictly.


def fits(value: Any, form: Any) -> bool:
    """Whether the value looks like the form. Neither true, 1.0 nor -1 passes for a number."""
    if form is int:
        return type(value) is int and 0 <= value <= LARGEST_NUMBER
    if form is str or form is dict:
        return type(value) is form
    if type(value) is not type(form):
        return False
    if type(form) is list:
        return len(form) in (1, len(value)) and all(fits(item, form[0]) for item in value)
    if str in form:
        return all(fits(key, str) and fits(item, form[str]) for key, item in value.items())
    return value.keys() == form.keys() and all(fits(value[key], form[key]) for key in form)


def check_form(proof: Any) -> None:
    require(type(proof) is dict and proof.get("format") == "semipd-proof", "not a proof", Unusable)
    require(proof.get("version") in (1, 2), "this verifier reads only versions 1 and 2", Unusable)
    for key in [*PROOF, *proof]:
        good = key in PROOF and fits(proof.get(key), PROOF[key])
        require(good, f"{key!r} is missing, malformed or not expected", Unusable)
    for number, step in enumerate(proof["steps"], 1):
        good = any(fits(step, form) for form in STEPS[proof["version"]])
        require(good, f"step {number} is malformed", Unusable)


def parse(text: str | bytes) -> Any:
    def without_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(items)) == len(items), "a key occurs twice in one object", Unusable)
        return dict(items)

    require(len(text) <= MOST_BYTES, f"it is over {MOST_BYTES:,} bytes long", Unusable)
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except (ValueError, RecursionError) as error:
        raise Unusable(f"it cannot be read as JSON: {error}") from None


def main(path: str) -> int:
    verifier = Verifier()
    try:
        with Path(path).open("rb") as file:
            proof = parse(file.read(MOST_BYTES + 1))
        verifier.verify(proof)
    except (Invalid, OSError, MemoryError) as refusal:
        place = f" at step {verifier.step}" if verifier.step else ""
        reason = str(refusal) or "it is too large for the memory"
        print(f"Refused{place}: {reason.encode('ascii', 'backslashreplace').decode()}.")
        return 1 if type(refusal) is Invalid else 2
    bound, size = proof["bound"], 2 * len(proof["set"])
    value = size if bound == size else f"between {bound} and {size}"
    print(f"Valid: the file's graph on {len(verifier.around)} vertices has gamma_pr2 {value}.")
    return 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        print("usage: python verify_proof.py proof.json")
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else 2)
