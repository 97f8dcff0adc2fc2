"""Why a graph has no interval model."""

from PySide6.QtCore import Signal

import semipd_core as spd
from semipd_core.errors import name_some
from semipd_core.figures.overlay import NOTHING, Overlay
from semipd_core.recognition.witnesses import AsteroidalTriple, ChordlessCycle
from semipd_gui.editing.editor import Editor
from semipd_gui.panels.base import Analysis, Panel
from semipd_gui.ui.widgets import Headline, button, show_text, text_label

Recognition = dict[str, tuple[int, int]] | ChordlessCycle | AsteroidalTriple


class ObstaclePanel(Panel):
    """Highlights a chordless cycle or an asteroidal triple.

    It follows edits, so that the obstacles can be removed one by one.
    """

    title = "Not Interval"
    suits_any_document = False
    gives_answer_away = False
    model_requested = Signal()

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.analysis: Analysis[Recognition] = Analysis(self, self._present)
        self.headline, self.reason = Headline(), text_label()
        self._button = button("Show as Intervals", self.model_requested.emit)
        self.lay_out(self.headline, self.reason, self._button, None)

    def recompute(self) -> None:
        topology = self.editor.document.topology
        self.analysis.run(lambda job: spd.recognise_intervals(topology.graph, cancel=job.cancel))

    def overlay(self) -> Overlay:
        witness, topology = self.analysis.value, self.editor.document.topology
        if witness is None or isinstance(witness, dict):
            return NOTHING
        key = witness.triple if isinstance(witness, spd.AsteroidalTriple) else witness.vertices
        washed, chosen = topology.indices(witness.vertices), topology.indices(key)
        return Overlay(
            fills=(("washed", washed), ("chosen", chosen)),
            paths=(("fault", topology.pair_indices(witness.edges)),),
        )

    def _present(self) -> None:
        witness, name = self.analysis.value, self.editor.content.label
        self._button.setVisible(isinstance(witness, dict))
        if witness is None or isinstance(witness, dict):
            self.headline.setText("Looking…" if witness is None else "Now an interval graph")
            show_text(self.reason, self.analysis.problem)
            return
        lines = [witness.describe(name)]
        if isinstance(witness, spd.AsteroidalTriple):
            for avoided, path in zip(witness.triple, witness.paths, strict=True):
                lines.append(f"Avoiding {name(avoided)}: {name_some(path, name)}.")
        self.headline.setText("Not an interval graph")
        show_text(self.reason, "\n\n".join(lines))
        self.editor.reveal(self.editor.document.topology.indices(witness.vertices))
