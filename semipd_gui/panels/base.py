"""What the panels have in common."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QLabel, QPushButton, QSlider, QWidget

from semipd_core.errors import CancelledError, SemiPDError, counted
from semipd_core.figures.overlay import NOTHING, Overlay
from semipd_core.graph.topology import Topology
from semipd_gui.editing.editor import Editor
from semipd_gui.editing.worker import INSTANT, Job, Worker
from semipd_gui.ui.widgets import FLUSH, LayoutItem, button, column, icon_button, row, sentence

T = TypeVar("T")


class Panel(QWidget):
    """A tab beside the drawing. The one in front decides what is drawn on the graph."""

    title = ""
    suits_any_document = True
    gives_answer_away = True
    """Whether the panel is covered up while the answer is hidden."""
    names_vertices = True

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.editor = editor
        self.in_front = False
        self._outdated = True
        editor.document.graph_changed.connect(self.outdate)
        if self.names_vertices:
            editor.document.labels_changed.connect(self.relabel)

    def lay_out(self, *items: LayoutItem, stretch: LayoutItem = None) -> None:
        self.setLayout(column(*items, stretch=stretch, margins=(14, 12, 14, 12), spacing=8))

    def overlay(self) -> Overlay:
        """What to draw on the graph while this panel is in front."""
        return NOTHING

    def hover(self, index: int) -> tuple[Overlay, str] | None:
        """A highlight and a sentence for the vertex under the pointer."""
        return None

    def recompute(self) -> None:
        """Catch up with the document. Only called while in front."""

    def relabel(self) -> None:
        """Catch up with changed labels. By default that recomputes everything."""
        self.outdate()

    def outdate(self) -> None:
        """Recompute now if in front, and otherwise when next brought there."""
        self._outdated = not self.in_front
        if self.in_front:
            self.recompute()
        else:
            self.stop_work()

    def bring_to_front(self) -> None:
        self.in_front = True
        if self._outdated:
            self.outdate()

    def stop_work(self) -> None:
        for worker in self.findChildren(Worker):
            worker.abandon()


class Analysis(Worker, Generic[T]):
    """A worker that keeps a panel's value, which reads as ``None`` once the graph has changed.

    ``changed`` is called whenever the value, ``busy`` or ``problem`` (the error as a sentence)
    changes.
    """

    def __init__(self, panel: Panel, changed: Callable[[], None]) -> None:
        super().__init__(panel)
        self._editor, self._changed = panel.editor, changed
        self._value: T | None = None
        self._topology: Topology | None = None
        self.problem = ""

    @property
    def value(self) -> T | None:
        return self._value if self._topology is self._editor.document.topology else None

    @property
    def caveat(self) -> str:
        """The problem, or else a warning if the graph has isolated vertices."""
        return self.problem or isolated_text(self._editor.document.topology)

    def run(self, work: Callable[[Job], T] | None) -> None:
        """Forget the value and compute another; the job may report interim values."""
        self.abandon()
        self._value, self._topology, self.problem = None, self._editor.document.topology, ""
        if work is not None:
            self.start(work, self._arrived, self._failed, self._arrived, INSTANT)
        if work is None or self.busy:
            self._announce()

    def _arrived(self, value: T) -> None:
        self._value = value
        self._announce()

    def _failed(self, error: SemiPDError) -> None:
        self.problem = sentence(error)
        if isinstance(error, CancelledError):
            self.problem += " The time limit is set in the Result tab."
        self._announce()

    def _announce(self) -> None:
        self._changed()
        self._editor.refresh_overlay()


def why_not_fewer_button(on_click: Callable[[], object]) -> QPushButton:
    """The button that stands beside a proved minimum."""
    why = button("Why not fewer?", on_click, "Show a proof that you can check yourself")
    why.hide()
    return why


def value_text(symbol: str, lower_bound: int, size: int) -> str:
    """Either "γ = 4, proved" or "γ between 3 and 4"."""
    if lower_bound >= size:
        return f"{symbol} = {size:,}, proved"
    return f"{symbol} between {lower_bound:,} and {size:,}"


def isolated_text(topology: Topology) -> str:
    """The caveat that goes with any result on a graph with isolated vertices."""
    if not (count := len(topology.isolated)):
        return ""
    flagged = counted(count, "isolated vertex", "isolated vertices")
    if count == len(topology):
        return f"No semi-PD-set exists: {flagged} (dotted), and no edge yet."
    return f"With {flagged} (dotted), the whole graph has no semi-PD-set. This is for the rest."


class Pager(QWidget):
    """Shows "Step 3 of 12"; ``index`` counts from 0."""

    moved = Signal()

    def __init__(self, noun: str) -> None:
        super().__init__()
        self._noun, self._count = noun, 0
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(noun)
        self._label = QLabel()
        self.first = icon_button("first", "First", lambda: self.slider.setValue(0))
        self.back = icon_button("previous", "Back", lambda: self.slider.setValue(self.index - 1))
        self.forward = icon_button("next", "Forward", lambda: self.slider.setValue(self.index + 1))
        self.last = icon_button("last", "Last", lambda: self.slider.setValue(self._count))
        steps = row(self.first, self.back, None, self._label, None, self.forward, self.last)
        self.setLayout(column(steps, self.slider, margins=FLUSH))
        self.setFocusProxy(self.slider)
        self.slider.valueChanged.connect(self._show_place)
        self.slider.valueChanged.connect(self.moved)

    @property
    def index(self) -> int:
        return self.slider.value()

    def reset(self, count: int) -> None:
        """Go to the start of a sequence of ``count``, without announcing a move."""
        self._count = count
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, max(count - 1, 0))
            self.slider.setValue(0)
        self._show_place()

    def _show_place(self) -> None:
        place = f"{self._noun} {self.index + 1:,} of {self._count:,}"
        self._label.setText(place if self._count else "")
        for backwards in (self.first, self.back):
            backwards.setEnabled(self.index > 0)
        for forwards in (self.forward, self.last):
            forwards.setEnabled(self.index < self._count - 1)
