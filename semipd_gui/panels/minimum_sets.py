"""All minimum sets: how many, each in turn, and which vertices they use."""

from PySide6.QtWidgets import QSpinBox

import semipd_core as spd
from semipd_core.errors import counted
from semipd_core.figures.overlay import NOTHING, Overlay
from semipd_gui.editing.editor import Editor
from semipd_gui.editing.solver import Result
from semipd_gui.editing.worker import Job
from semipd_gui.panels.base import Analysis, Pager, Panel
from semipd_gui.ui.widgets import Headline, button, check_box, form, show_text, text_label


class MinimumSetsPanel(Panel):
    """Pages through the minimum sets, or shades each vertex by whether all, some or none use it."""

    title = "All Sets"
    names_vertices = False

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.analysis: Analysis[spd.MinimumSets] = Analysis(self, self._present)
        self.headline, self.detail = Headline(), text_label(role="muted")
        self.caveat, self.pager, self.key = text_label(role="fault"), Pager("Set"), text_label()
        self.shade_box = check_box("Shade vertices by their use", lambda _: self._show_key())
        self.limit_box = QSpinBox(minimum=2, maximum=1_000_000, value=1000)
        self.limit_box.setKeyboardTracking(False)
        self._stop = button("Stop", self.analysis.stop)
        self.pager.moved.connect(self._show_set)
        self.shade_box.toggled.connect(editor.refresh_overlay)
        self.limit_box.valueChanged.connect(self.outdate)
        self.setFocusProxy(self.pager)
        summary, limit = (self.headline, self.detail), form({"Count up to": self.limit_box})
        shown = self.pager, self.shade_box, self.key
        self.lay_out(*summary, self.caveat, *shown, None, limit, self._stop)

    def recompute(self) -> None:
        topology, limit = self.editor.document.topology, self.limit_box.value()
        seconds = self.editor.solver.time_limit

        def work(job: Job) -> spd.MinimumSets:
            graph = topology.graph
            return spd.minimum_sets(graph, limit, seconds, ignore_isolated=True, cancel=job.cancel)

        self.analysis.run(work if topology.edge_count else None)

    def overlay(self) -> Overlay:
        found, content = self.analysis.value, self.editor.content
        if found is None or not found.sets:
            return NOTHING
        if not self.shade_box.isChecked():
            return Result.of(content, found.sets[self.pager.index], {}).overlay
        indices = content.topology.indices
        return Overlay(
            fills=(("chosen", indices(found.in_every)), ("washed", indices(found.in_some))),
            badges=(("reached", indices(found.in_some)),),
            captions=tuple((index, "?") for index in indices(found.undecided).tolist()),
        )

    def _show_set(self) -> None:
        self.shade_box.setChecked(False)
        self.editor.refresh_overlay()

    def _present(self) -> None:
        found, busy = self.analysis.value, self.analysis.busy
        self._stop.setVisible(busy)
        self.pager.reset(len(found.sets) if found else 0)
        show_text(self.caveat, self.analysis.caveat)
        if found is None:
            self.headline.setText("Counting…" if busy else "No sets to show")
            self.detail.clear()
            self.key.clear()
            return
        count = counted(len(found.sets), "minimum set")
        count = count if found.complete else f"At least {count}"
        self.headline.setText("The minimum set is unique" if found.unique else count)
        self.detail.setText(f"Size {found.size:,}. Sets that differ only in pairing count as one.")
        self._show_key()

    def _show_key(self) -> None:
        if (found := self.analysis.value) is None:
            return
        uses = [
            ("solid", found.in_every, "in every minimum set"),
            ("tinted, dashed ring", found.in_some, "in some"),
            ("plain", found.in_none, "in none"),
        ]
        if found.undecided:
            uses.append(("question mark", found.undecided, "not decided in time"))
        lines = []
        for look, vertices, use in uses:
            count = counted(len(vertices), "vertex is", "vertices are")
            shaded = f" ({look})" if vertices and self.shade_box.isChecked() else ""
            lines.append(f"{count if vertices else 'No vertex is'} {use}{shaded}.")
        self.key.setText("\n".join(lines))
