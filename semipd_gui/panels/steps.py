"""Stepping forward and back through an algorithm's run."""

from dataclasses import dataclass
from functools import partial
from itertools import chain

from semipd_core.figures.overlay import NOTHING, Overlay, pairs_overlay
from semipd_core.figures.palette import assign_colours
from semipd_core.results.solution import Step
from semipd_core.solvers.trace import trace_topology
from semipd_core.types import Pair
from semipd_gui.editing.editor import Editor
from semipd_gui.editing.worker import Job
from semipd_gui.model.content import Content
from semipd_gui.panels.base import Analysis, Pager, Panel
from semipd_gui.panels.result import METHOD_TITLES
from semipd_gui.ui.widgets import Headline, choice_box, show_text, text_label

_KEY = (
    "Thick rings are in play, and dashed rings were just dominated. Tinted vertices are "
    "dominated; solid ones without an arc wait for a partner. The arrow keys step."
)


@dataclass(frozen=True)
class AlgorithmRun:
    """The recorded steps of one method, and a colour for every pair that they ever make."""

    method: str
    steps: list[Step]
    colours: dict[Pair, int]


class StepsPanel(Panel):
    """Shows a run of the interval, tree or greedy method, one step at a time."""

    title = "Steps"

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.analysis: Analysis[AlgorithmRun] = Analysis(self, self._present)
        methods = {key: METHOD_TITLES[key] for key in ("auto", "interval", "tree", "greedy")}
        self.method_box = choice_box(methods, name="Algorithm")
        self.method_box.currentIndexChanged.connect(self.outdate)
        self.pager, self.sentence = Pager("Step"), Headline(1.15)
        self.caveat = text_label(role="fault")
        self.pager.moved.connect(self._show_step)
        self.setFocusProxy(self.pager)
        key = text_label(_KEY, "muted")
        self.lay_out(self.method_box, self.pager, self.sentence, self.caveat, None, key)

    def recompute(self) -> None:
        self.analysis.run(partial(_trace, self.editor.content, self.method_box.currentData()))

    def overlay(self) -> Overlay:
        run, topology = self.analysis.value, self.editor.document.topology
        if run is None or not run.steps:
            return NOTHING
        past = run.steps[: self.pager.index + 1]
        pairs: set[Pair] = set()
        singles: set[str] = set()
        for step in past:
            pairs.difference_update(step.removed_pairs)
            pairs.update(step.added_pairs)
            singles.update(step.added_singles)
            singles.difference_update(step.removed_singles)
        roles: dict[int, list[str]] = {}
        for role, vertex in past[-1].roles.items():
            roles.setdefault(topology.index[vertex], []).append(role)
        dominated = topology.indices(chain.from_iterable(step.dominated for step in past))
        return pairs_overlay(topology, list(pairs), [run.colours[p] for p in pairs]) + Overlay(
            fills=(("washed", dominated), ("chosen", topology.indices(singles))),
            badges=(
                ("reached", topology.indices(set(past[-1].dominated) - {*past[-1].roles.values()})),
                ("lit", topology.indices(past[-1].roles.values())),
            ),
            captions=tuple((index, " = ".join(names)) for index, names in roles.items()),
        )

    def _present(self) -> None:
        run = self.analysis.value
        self.pager.reset(len(run.steps) if run else 0)
        if run is not None and self.method_box.currentData() == "auto":
            self.method_box.setItemText(0, f"Automatic: {METHOD_TITLES[run.method].lower()}")
        show_text(self.caveat, self.analysis.caveat)
        self._show_step()

    def _show_step(self) -> None:
        run = self.analysis.value
        if run is None or not run.steps:
            idle = "" if self.analysis.problem else "Draw a graph to step through."
            self.sentence.setText("Running…" if self.analysis.busy else idle)
            return
        step = run.steps[self.pager.index]
        self.sentence.setText(step.text)
        self.editor.refresh_overlay()
        self.editor.reveal(self.editor.document.topology.indices(step.roles.values()))


def _trace(content: Content, method: str, job: Job) -> AlgorithmRun:
    method, steps = trace_topology(
        content.topology, method, content.label, ignore_isolated=True, cancel=job.cancel
    )
    pairs = list(dict.fromkeys(pair for step in steps for pair in step.added_pairs))
    colours = assign_colours(pairs, content.places(list(chain.from_iterable(pairs))))
    return AlgorithmRun(method, steps, dict(zip(pairs, colours, strict=True)))
