"""The Proof tab, which shows on the picture why no smaller set exists."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QGridLayout, QTreeWidget, QTreeWidgetItem, QWidget

from semipd_core.errors import counted
from semipd_core.figures.overlay import NOTHING, Overlay, badge_overlay, reach_overlay
from semipd_core.figures.proof_guide import ProofGuide, Wording, group_name, shortfall_sentence
from semipd_core.formats.proof_text import latex_proof, plain_proof
from semipd_core.graph.topology import Topology
from semipd_core.results.notation import distinct_namer
from semipd_core.results.proof import Proof
from semipd_core.results.solution import Solution
from semipd_core.runtime.budget import Budget
from semipd_core.types import Pair
from semipd_gui.editing.editor import Editor
from semipd_gui.editing.worker import Job, lower_priority
from semipd_gui.panels.base import Analysis, Panel
from semipd_gui.ui.widgets import Headline, button, show_text, text_label

_INVITATION = "Point at a vertex and then at one close to it, to see what that pair dominates."

_ROWS_SHOWN = 8
_PLACE = Qt.ItemDataRole.UserRole  # under which an item of the tree keeps its ``ProofPlace``


class ProofPanel(Panel):
    """Finds a proof of the lower bound, and walks through its steps."""

    title = "Proof"
    save_wanted = Signal(object)
    figure_wanted = Signal()

    def __init__(self, editor: Editor, own_pairs: tuple[Pair, ...] = ()) -> None:
        """``own_pairs`` is a hand-made minimum set, for the proof to cite."""
        super().__init__(editor)
        self._own = editor.document.topology, own_pairs
        self._waiting = False
        self._pointed: list[int] = []
        self.analysis: Analysis[ProofGuide] = Analysis(self, self._present)
        self.headline, self.sentence = Headline(), Headline(1.15)
        self.caveat, self.context = text_label(role="fault"), text_label(role="muted")
        self.trial, self.tree = text_label(), ProofTree()
        self.tree.currentItemChanged.connect(self._show_step)
        self.run_button = button("Stop", self._stop_or_retry)
        self.text_button = button("Copy as Text", partial(self._copy, latex=False))
        self.latex_button = button(
            "Copy as LaTeX", partial(self._copy, latex=True), "Needs amsthm and tikz"
        )
        self.figure_button = button("Export Figure…", self.figure_wanted.emit)
        self.save_button = button(
            "Save Proof…", self._save, "A file that anyone can check, with the verifier beside it"
        )
        self._outputs = QWidget()
        grid = QGridLayout(self._outputs)
        grid.setContentsMargins(0, 0, 0, 0)
        buttons = self.text_button, self.latex_button, self.figure_button, self.save_button
        for place, widget in enumerate(buttons):
            grid.addWidget(widget, *divmod(place, 2))
        # The tree is above the sentences, whose length varies, so that it stays put when walked.
        top = self.headline, self.caveat, self.run_button, self.tree
        self.lay_out(*top, self.context, self.sentence, self.trial, None, self._outputs)
        editor.solver.changed.connect(self._follow_solver)
        editor.selection.changed.connect(self._follow_selection)

    def recompute(self) -> None:
        topology, solver = self.editor.document.topology, self.editor.solver
        result = solver.result
        held = result.proof if result else None
        if held is not None and result is not None:
            best = min(result.solution, held.solution, key=lambda solution: solution.size)
            bound = max(result.solution.lower_bound, held.solution.lower_bound)
            held = replace(held, solution=replace(best, lower_bound=bound))
        # Waiting spares a second search for the set.
        self._waiting = solver.running and not (held and held.complete)
        if self._waiting or not topology.edge_count:
            self.analysis.run(None)
        else:
            self._seek(held)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if not self.tree.isHidden():
            self.tree.setFocus()

    def relabel(self) -> None:
        self._present()

    def overlay(self) -> Overlay:
        guide, topology = self.analysis.value, self.editor.document.topology
        if guide is None:
            return NOTHING
        place = self.tree.place
        overlay = guide.overlay(topology, place.step, place.assumed)
        return overlay + badge_overlay("isolated", topology.isolated) + self._selected_pair()[0]

    def hover(self, index: int) -> tuple[Overlay, str] | None:
        if self.analysis.value is None:
            return None
        if index not in self._pointed[-1:]:
            self._pointed = [*self._pointed[-1:], index]
        selected = self.editor.selection.indices.tolist()
        first = selected[0] if len(selected) == 1 else self._pointed[0]
        overlay, text = self._try_pair(first, index)
        self.trial.setText(text)
        # The rings are drawn over the finished picture, so their vertices' weights come again.
        ringed = {ring for _, indices in overlay.badges for ring in indices.tolist()}
        weights = tuple(tag for tag in self.editor.overlay().captions if tag[0] in ringed)
        return replace(overlay, captions=weights), text

    def _seek(self, held: Proof | None) -> None:
        """Start the search for a proof, or only prepare the one that is ``held`` already."""
        topology, solver = self.editor.document.topology, self.editor.solver
        known = solver.result.solution if solver.result else None
        own = self._own[1] if self._own[0] is topology else ()
        self.analysis.run(partial(_find_proof, topology, known, held, own, solver.time_limit))

    def _follow_solver(self) -> None:
        guide, solver = self.analysis.value, self.editor.solver
        overtaken = False
        if guide is not None and solver.result is not None:
            told, known = guide.proof.solution, solver.result.solution
            overtaken = known.size < told.size or known.lower_bound > told.lower_bound
        if (self._waiting or overtaken) and not solver.running:
            self.outdate()

    def _stop_or_retry(self) -> None:
        if self._waiting:
            self._waiting = False
            self.editor.solver.stop()
            self._present()
        elif self.analysis.busy:
            self.analysis.stop()
        else:
            self._seek(None)

    def _present(self) -> None:
        guide, topology = self.analysis.value, self.editor.document.topology
        busy = self._waiting or self.analysis.busy
        caveats = [self.analysis.caveat]
        if guide is None:
            self.headline.setText("Seeking a proof…" if busy else "Why not fewer?")
        else:
            self.headline.setText(f"Why not fewer than {guide.proof.bound:,}?")
            caveats += [] if guide.proof.complete else [shortfall_sentence(guide.proof)]
        show_text(self.caveat, "\n".join(filter(None, caveats)))
        finished = guide.proof.complete if guide else not topology.edge_count
        self.run_button.setText("Stop" if busy else "Try Again")
        self.run_button.setToolTip("The time limit is set in the Result tab")
        self.run_button.setVisible(busy or not finished)
        self._outputs.setEnabled(guide is not None)
        self.tree.show_proof(guide, Wording(self.editor.content.label))
        if guide is not None and guide.last > 1 and self.hasFocus():
            self.tree.setFocus()
        self._show_step()
        if guide is not None:
            self.editor.solver.keep_proof(guide.proof)

    def _show_step(self) -> None:
        guide, wording = self.analysis.value, Wording(self.editor.content.label)
        self._pointed = []
        if guide is None:
            empty = not len(self.editor.document.topology)
            self.sentence.setText("Draw a graph to see why no smaller set exists." if empty else "")
            show_text(self.context, "")
            show_text(self.trial, "")
            return
        place = self.tree.place
        show_text(self.context, place.context)
        self.sentence.setText(guide.sentence(place.step, wording))
        show_text(self.trial, self._selected_pair()[1])
        self.editor.refresh_overlay()

    def _follow_selection(self) -> None:
        if self.in_front and self.analysis.value is not None:
            self._show_step()

    def _selected_pair(self) -> tuple[Overlay, str]:
        indices = self.editor.selection.indices
        return self._try_pair(*indices.tolist()) if len(indices) == 2 else (NOTHING, _INVITATION)

    def _try_pair(self, first: int, second: int) -> tuple[Overlay, str]:
        """Show and say what two vertices would dominate as a pair, to test the current step."""
        guide, content = self.analysis.value, self.editor.content
        topology, step = content.topology, self.tree.place.step
        pair = topology.ids[first], topology.ids[second]
        lit = badge_overlay("lit", topology.indices(pair[1:]))
        if guide is None or first == second:
            return lit, f"Now point at a vertex close to {content.labels[second]}."
        names = f"{content.labels[first]} and {content.labels[second]}"
        if not guide.are_close(*pair):
            return lit, f"{names} are too far apart to be a pair."
        reached = guide.dominated(pair)
        text = f"{names} dominate {counted(len(reached), 'vertex', 'vertices')}"
        if guide.step(step).weights:
            weight, most = guide.weight(step, pair), guide.heaviest(step)
            text += f", of weight {weight:,}; the most is {most:,}"
        else:
            text += f", {len(reached & guide.about(step)):,} of them tinted"
        # Its caption would hide the weight of the vertex between the two.
        return replace(reach_overlay(topology, first, second), captions=()), f"{text}."

    def _copy(self, *, latex: bool) -> None:
        if (guide := self.analysis.value) is not None:
            content = self.editor.content
            places = dict(zip(content.topology.ids, content.positions.tolist(), strict=True))
            as_latex = partial(latex_proof, maths=content.styling.maths, positions=places)
            write = as_latex if latex else plain_proof
            self.editor.tasks.run(
                "Copying the proof",
                lambda job: write(guide, distinct_namer(content.labels_by_id()), job.cancel),
                partial(self.editor.copy_text, "the proof as LaTeX" if latex else "the proof"),
            )

    def _save(self) -> None:
        if (guide := self.analysis.value) is not None:
            self.save_wanted.emit(guide.proof)


def _find_proof(
    topology: Topology,
    known: Solution | None,
    proof: Proof | None,
    own_pairs: tuple[Pair, ...],
    time_limit: float | None,
    job: Job,
) -> ProofGuide:
    """Prove the minimum unless ``proof`` is given, citing ``own_pairs`` if they are as few."""
    # Imported here, on the worker, as it takes a tenth of a second.
    from semipd_core.solvers.proving.prove import check_provable, prove, prove_solution

    if proof is None:
        check_provable(topology.edge_count)
        lower_priority()
        if known is not None and known.optimal:
            proof = prove_solution(topology.graph, known, Budget(time_limit, job.cancel))
        else:
            start = known.pairs if known else None
            proof = prove(
                topology.graph, time_limit, ignore_isolated=True, start=start, cancel=job.cancel
            )
    if len(own_pairs) == len(proof.solution.pairs):
        proof = replace(proof, solution=replace(proof.solution, pairs=own_pairs))
    guide = ProofGuide(proof)
    # These can be slow on a large graph; the steps below them are small or few.
    for step in (guide.last, *(branch.step for branch in guide.branches(guide.last))):
        guide.heaviest(step)
    return guide


@dataclass(frozen=True)
class ProofPlace:
    """A place in the proof's tree.

    Attributes:
        step: The number of the step. One step can be reached by several ways.
        assumed: The pair that each case on the way assumes.
        context: A sentence on the last case or group.
    """

    step: int
    assumed: tuple[Pair, ...] = ()
    context: str = ""


class ProofTree(QTreeWidget):
    """A proof's groups and cases as a tree.

    Items are made as they come into view, since one step may serve a great many cases.
    """

    def __init__(self) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setAccessibleName("Groups and cases")
        self._row_height = self.fontMetrics().height() + 8
        self.setFixedHeight(_ROWS_SHOWN * self._row_height + 2)
        self._guide: ProofGuide | None = None
        self._wording = Wording()
        self.itemExpanded.connect(self._fill)
        # Opening what is current lets the Down key alone walk the whole proof.
        self.currentItemChanged.connect(lambda item: item and item.setExpanded(True))

    @property
    def place(self) -> ProofPlace:
        item = self.currentItem()
        return item.data(0, _PLACE) if item else ProofPlace(0)

    def show_proof(self, guide: ProofGuide | None, wording: Wording) -> None:
        self._guide, self._wording = guide, wording
        with QSignalBlocker(self):
            self.clear()
        self.setVisible(guide is not None and guide.last > 1)
        if guide is not None:
            root = self._item(guide, "The graph", ProofPlace(guide.last))
            self.addTopLevelItem(root)
            self.setCurrentItem(root)

    def _item(self, guide: ProofGuide, title: str, place: ProofPlace) -> QTreeWidgetItem:
        step = guide.step(place.step)
        more = "more " if place.assumed else ""
        item = QTreeWidgetItem([f"{title} needs {counted(step.needs, more + 'pair')}"])
        item.setData(0, _PLACE, place)
        item.setSizeHint(0, QSize(0, self._row_height))
        if step.cited:
            item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        return item

    def _fill(self, item: QTreeWidgetItem) -> None:
        guide, above = self._guide, item.data(0, _PLACE)
        if guide is None or item.childCount():
            return
        children = []
        for number, branch in enumerate(guide.branches(above.step)):
            if branch.pairs:
                title = f"Case {self._wording.pair(branch.pairs[0])}"
                context = guide.case_sentence(above.step, branch, self._wording)
                context += " It dominates none of the tinted vertices."
            else:
                title = f"Group {group_name(number)}"
                context = f"{title} is the tinted vertices."
            place = ProofPlace(branch.step, above.assumed + branch.pairs[:1], context)
            children.append(self._item(guide, title, place))
        item.addChildren(children)
