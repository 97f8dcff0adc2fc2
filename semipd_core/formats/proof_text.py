"""A proof written out for a paper, as plain text or LaTeX.

A proof file lists each step after those that it cites. A reader wants the case split before the
cases, so here the steps come in the opposite order, and are numbered anew.
"""

import re
import textwrap
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cache

from semipd_core.errors import counted
from semipd_core.figures.proof_guide import ProofBranch, ProofGuide, Wording
from semipd_core.figures.tikz.text import label_tex
from semipd_core.graph.adjacency import components
from semipd_core.runtime.budget import polled
from semipd_core.types import CancelFlag, Namer, Point

_WIDTH = 96
_MOST_EDGES_LISTED = 3000  # about six pages; more are left to the proof file


def plain_proof(guide: ProofGuide, name: Namer, cancel: CancelFlag | None = None) -> str:
    """The statement and its proof as plain text, with one line for each paragraph."""
    writer = _ProofWriter(guide, Wording(lambda vertex: " ".join(name(vertex).split())))
    claim = f"Claim. {writer.claim('G', 'γ_pr2(G)', '≤', '')} {writer.edges()}"
    return "\n\n".join([claim, "Proof.", *writer.paragraphs(cancel)]) + "\n"


def latex_proof(
    guide: ProofGuide,
    name: Namer,
    cancel: CancelFlag | None = None,
    *,
    maths: bool = True,
    positions: Mapping[str, Point] | None = None,
) -> str:
    """The statement and its proof in ASCII LaTeX, with figures where they are clearer than lists.

    ``maths`` sets v_1 as a formula. Without ``positions``, the graph is laid out.
    """
    from semipd_core.figures.proof_figures import proof_figures

    @cache
    def label(vertex: str) -> str:
        text = " ".join(name(vertex).split())
        return text if label_tex(text, maths) else ascii(text)[1:-1]

    graph, weightings = proof_figures(guide.proof, label, maths, positions or {}, cancel)
    wording = Wording(cache(lambda vertex: label_tex(label(vertex), maths) or ""), _tex_braces)
    writer = _ProofWriter(guide, wording, weightings)
    claim = writer.claim("$G$", r"\gamma_{\mathrm{pr2}}(G)", r"\le", "$")
    if graph:
        head = f"{_filled(f'{claim} It is the graph shown here.')}\n{_centred(graph)}"
    else:
        head = _filled(f"{claim} {writer.edges()}")
    body = "\n\n".join(map(_filled, writer.paragraphs(cancel)))
    captioned = [
        f"\\begin{{tabular}}{{c}}\n{figure}\\\\ {writer.caption(number)}\n\\end{{tabular}}\n"
        for number, figure in sorted(weightings.items(), reverse=True)
    ]
    return (
        f"% Needs \\usepackage{{{'amsthm,tikz' if graph else 'amsthm'}}}\n"
        f"\\noindent\\textbf{{Claim.}} {head}\n\n\\begin{{proof}}\n{body}\n\\end{{proof}}\n"
        + (_centred("".join(captioned)) if captioned else "")
    )


def _filled(paragraph: str) -> str:
    tied = re.sub(r"(?<=\bstep) (?=\d)", "~", paragraph)
    return textwrap.fill(tied, _WIDTH, break_long_words=False, break_on_hyphens=False)


def _centred(figures: str) -> str:
    return f"\\begin{{center}}\n{figures}\\end{{center}}\n"


def _tex_braces(names: str) -> str:
    """A pair of names in braces: as one formula if both are formulas or numbers."""
    if re.fullmatch(r"(\$[^$]+\$|\d+), (\$[^$]+\$|\d+)", names):
        return rf"$\{{{names.replace('$', '')}\}}$"
    return rf"\{{{names}\}}"


class _ProofWriter:
    """The paragraphs of a proof. The weights of the ``drawn`` steps are left to figures."""

    def __init__(self, guide: ProofGuide, wording: Wording, drawn: Collection[int] = ()) -> None:
        self._guide, self._proof, self._wording, self._drawn = guide, guide.proof, wording, drawn

    def claim(self, graph: str, symbol: str, at_most: str, dollar: str) -> str:
        proof = self._proof
        bound, size = proof.bound, proof.solution.size
        bounds = f"{bound} {at_most} {symbol} {at_most} {size}"
        order = counted(len(proof.vertices), "vertex", "vertices")
        rest = ", its isolated vertices left out," if proof.solution.ignored else ""
        return (
            f"The graph {graph} with {order} and {counted(len(proof.edges), 'edge')}{rest} "
            f"has {dollar}{f'{symbol} = {size}' if proof.complete else bounds}{dollar}."
        )

    def edges(self) -> str:
        if len(self._proof.edges) > _MOST_EDGES_LISTED:
            return "Its edges are listed in the proof file."
        return f"Its edges are {', '.join(map(self._wording.pair, self._proof.edges)) or 'none'}."

    def caption(self, number: int) -> str:
        return f"Weights in step {self._shown(number)}" if self._guide.last > 1 else "The weights"

    def paragraphs(self, cancel: CancelFlag | None) -> Iterator[str]:
        guide, proof = self._guide, self._proof
        pairs = ", ".join(map(self._wording.pair, proof.solution.pairs)) or "none"
        yield (
            "Call two vertices at distance 1 or 2 a pair. These disjoint pairs dominate the graph, "
            f"and so form a semipaired dominating set of {proof.solution.size:,} vertices: {pairs}."
        )
        bound = f"every semipaired dominating set has at least {proof.bound:,} vertices."
        if guide.last == 1:
            yield f"{' '.join(self._argument(1))} Hence {bound}"
            return
        images = ", with all their images under its symmetries" if proof.version > 1 else ""
        yield (
            "Each step below shows how many pairs it takes to dominate its vertices: those that it "
            f"weighs or singles out, and those of the later steps that it cites{images}."
        )
        for number in polled(range(guide.last, 0, -1), cancel):
            first, *rest = self._argument(number)
            needs = counted(guide.step(number).needs, "pair")
            yield from [f"Step {self._shown(number)} ({needs}). {first}", *rest]
        yield f"By step 1, {bound}"

    def _shown(self, number: int) -> int:
        return self._guide.last + 1 - number

    def _argument(self, number: int) -> list[str]:
        guide, step = self._guide, self._guide.step(number)
        if step.kind == "cases" and step.needs > 1:
            return list(self._by_cases(number))
        sentence = guide.sentence(number, self._wording)
        if step.kind == "groups":
            cited = ", ".join(str(self._shown(each)) for each in step.cited)
            return [f"Take the vertices of steps {cited} as groups. {sentence}"]
        return [sentence if step.needs <= 1 else f"{self._weights(number)} {sentence}"]

    def _by_cases(self, number: int) -> Iterator[str]:
        guide, step = self._guide, self._guide.step(number)
        yield guide.split_sentence(number, self._wording)
        cases = sorted(guide.branches(number), key=lambda case: -case.step)
        for place, case in enumerate(cases, 1):
            yield f"Case {self._shown(number)}.{place}. {self._case(number, case)}"
        if too_light := guide.too_light_sentence(number, self._wording):
            yield f"{self._weights(number)} {too_light}"
        if step.symmetries:
            listed = " and by ".join(map(self._cycles, step.symmetries))
            yield f"The symmetries are the automorphisms generated by {listed}."

    def _case(self, number: int, case: ProofBranch) -> str:
        which = self._guide.case_sentence(number, case, self._wording, most=len(case.pairs))
        return f"{which} It dominates no vertex of step {self._shown(case.step)}."

    def _cycles(self, symmetry: Mapping[str, str]) -> str:
        cycles = components({vertex: [image] for vertex, image in symmetry.items()})
        return " ".join(f"({', '.join(map(self._wording.name, cycle))})" for cycle in cycles)

    def _weights(self, number: int) -> str:
        weights = self._guide.step(number).weights
        if number in self._drawn:
            return "Give the vertices the weights in the figure below, and all others weight 0."
        by_weight = defaultdict(list)
        for vertex, weight in weights.items():
            by_weight[weight].append(self._wording.name(vertex))
        everywhere = len(weights) == len(self._proof.vertices)
        if everywhere and len(by_weight) == 1:
            return f"Give every vertex weight {min(by_weight):,}."
        given = [
            f"weight {weight:,} to the {'vertices' if names[1:] else 'vertex'} {', '.join(names)}"
            for weight, names in sorted(by_weight.items(), reverse=True)
        ]
        return f"Give {'; '.join(given)}{'' if everywhere else '; and weight 0 to all others'}."
