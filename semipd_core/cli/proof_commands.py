"""The subcommands ``prove`` and ``verify``. The typesetting of proofs is imported only on use."""

import argparse
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from semipd_core.checking.proofs import VERIFIER_NAME, ProofVerdict, verifier_source, verify
from semipd_core.checking.verify_proof import MOST_BYTES
from semipd_core.cli.inputs import GraphReport, Input, namer, standard_input
from semipd_core.cli.outputs import Output, check_side_file, choose_output
from semipd_core.cli.terminal import Status, Terminal, as_text, json_line
from semipd_core.errors import InputError, counted
from semipd_core.figures.proof_guide import ProofGuide, shortfall_sentence
from semipd_core.formats.streams.atomic import write_atomically
from semipd_core.graph.drawing import Drawing
from semipd_core.results.proof import Proof
from semipd_core.solvers.proving.prove import check_provable, prove

_MOST_STEPS_PRINTED = 50  # unless --print asks; more would scroll the result off the screen


def run_prove(options: argparse.Namespace, terminal: Terminal) -> Status:
    """Prove the minimum of every chosen graph, and print or save the proof."""
    output = choose_output(options, terminal, {".json": "proof", "": "proof", "-": "proof"})
    verifier = _verifier_path(options, output) if options.verifier else None
    graphs, answer = Input(options, terminal), partial(_answer, options, terminal)
    if output is None:
        return graphs.report(answer, "bound")
    if output.is_figure:
        options.overlay = options.overlay or "proof"
    elif output.format not in ("proof", "graphml", "yed"):
        raise InputError(f"{output.name} cannot hold a proof; write .json, .graphml or a figure")
    graphs.require_one("a proof is of one graph")
    output.check_fits(graphs)
    for proved in graphs.report_on_each(answer, "bound"):
        if output.takes_drawings:
            output.write_drawings([proved])
        else:
            output.write_text([cast(Proof, proved.proof).to_json(proved.labels)])
        if verifier is not None:
            write_atomically(verifier, verifier_source())
    return graphs.status


def _answer(options: argparse.Namespace, terminal: Terminal, drawing: Drawing) -> GraphReport:
    terminal.activity = lambda: "seeking a proof"
    proof = _prove(options, drawing, terminal)
    if not proof.complete and (options.json or options.print or options.output == "-"):
        terminal.note([shortfall_sentence(proof)])  # which standard output then lacks
    status = Status.DONE if proof.complete else Status.UNDECIDED
    proved = replace(drawing, solution=proof.solution, proof=proof)
    return GraphReport(_record(drawing, proof), _lines(options, drawing, proof), status, proved)


def _prove(options: argparse.Namespace, drawing: Drawing, terminal: Terminal) -> Proof:
    """Seek a proof. If the file has a better proof or set, that is kept."""
    stored, solution = drawing.proof, drawing.solution
    if stored and stored.complete and (options.ignore_isolated or not stored.solution.ignored):
        return stored
    check_provable(drawing.edge_count())
    with terminal.interrupt:
        proof = prove(
            drawing.to_graph(),
            options.time_limit,
            ignore_isolated=options.ignore_isolated,
            start=solution.pairs if solution else None,
            cancel=terminal.interrupt,
        )
    if stored is None or stored.bound <= proof.bound:
        return proof
    known = max(stored.bound, proof.solution.lower_bound)
    return replace(stored, solution=replace(proof.solution, lower_bound=known))


def _verifier_path(options: argparse.Namespace, output: Output | None) -> Path:
    if output is None or output.path is None or output.format != "proof":
        raise InputError("--verifier is saved beside a proof file; add -o PROOF.json")
    path = output.path.with_name(VERIFIER_NAME)
    check_side_file(path, "the verifier", options)
    return path


def _lines(options: argparse.Namespace, drawing: Drawing, proof: Proof) -> Iterator[str]:
    from semipd_core.formats.proof_text import latex_proof, plain_proof

    name, steps = namer(drawing), counted(len(proof.steps), "step")
    if options.print == "latex":
        guide, maths = ProofGuide(proof), drawing.styling.maths
        yield from latex_proof(guide, name, maths=maths, positions=drawing.positions).splitlines()
        return
    if options.print is None:
        proved = f"γ_pr2 = {proof.bound:,}, with a verified proof of {steps}"
        yield proved if proof.complete else shortfall_sentence(proof)
        if proof.solution.ignored:
            yield "That is for the graph without its isolated vertices."
        if options.output is not None:
            return
        if len(proof.steps) > _MOST_STEPS_PRINTED:
            yield f"To have the {steps}, add --print text or -o PROOF.json."
            return
        yield ""
    yield from plain_proof(ProofGuide(proof), name).splitlines()


def _record(drawing: Drawing, proof: Proof) -> dict[str, Any]:
    return {
        "vertices": len(drawing.vertices),
        "edges": drawing.edge_count(),
        "size": proof.solution.size,
        "lower_bound": proof.solution.lower_bound,
        "optimal": proof.solution.optimal,
        "pairs": proof.solution.pairs,
        "bound": proof.bound,
        "complete": proof.complete,
        "steps": len(proof.steps),
        "weights": proof.weights,
    }


def run_verify(options: argparse.Namespace, terminal: Terminal) -> Status:
    """Say whether the given or stored proof is a valid proof about the graph."""
    if options.file == options.proof == "-":
        raise InputError("the graph and the proof cannot both come from standard input")
    graphs = Input(options, terminal)
    graphs.require_one("a proof is of one graph")
    ((_, drawing),) = graphs
    proof: Proof | bytes | None = drawing.proof
    if options.proof == "-":  # One byte more lets the verifier see that a proof is too long.
        proof = standard_input(terminal.interrupt).read(MOST_BYTES + 1)
    elif options.proof is not None:
        with Path(options.proof).open("rb") as file:
            proof = file.read(MOST_BYTES + 1)
    if proof is None:
        raise InputError("the file holds no valid proof; name a proof file after it")
    terminal.activity = lambda: "verifying"
    check_provable(drawing.edge_count())
    graph = drawing.to_graph()
    # A stored proof, like a stored set, is always for the graph without its isolated vertices.
    ignore = options.ignore_isolated or options.proof is None
    verdict = verify(graph, proof, ignore_isolated=ignore)
    if options.json:
        terminal.write(json_line(asdict(verdict)))
    if verdict.malformed:
        raise InputError(f"{options.proof} cannot be checked: {verdict.reason}")
    if not options.json:
        has_isolated = not all(degree for _, degree in graph.degree)
        terminal.write(as_text([_sentence(verdict, has_isolated)]))
    return Status.DONE if verdict.valid else Status.NO


def _sentence(verdict: ProofVerdict, has_isolated: bool) -> str:
    if not verdict.valid:
        return f"Invalid{f' at step {verdict.step:,}' if verdict.step else ''}: {verdict.reason}."
    scope = " for the graph without its isolated vertices" if has_isolated else ""
    if verdict.bound == verdict.size:
        return f"Valid: γ_pr2 = {verdict.size:,}{scope}."
    return (
        f"Valid, but it does not settle the minimum: γ_pr2 is between {verdict.bound:,} "
        f"and {verdict.size:,}{scope}."
    )
