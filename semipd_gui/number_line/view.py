"""The interval model as bars in lanes over a pyqtgraph axis, and how dragged ends are rounded."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import QWidget

from semipd_core.figures import line_scene
from semipd_core.figures.axes import axis_step, axis_ticks, exact_value, interval_text
from semipd_core.figures.geometry import FURTHEST
from semipd_core.figures.label_placement import MOST_LABELS
from semipd_core.figures.lanes import UNPLACED, pack_lanes, settle_lanes
from semipd_core.figures.line_scene import LANE_HEIGHT, LineFrame, LinePicture
from semipd_core.figures.overlay import NOTHING, Arcs, Overlay
from semipd_core.figures.palette import Style
from semipd_core.figures.scene import Texts
from semipd_core.graph.styling import Axis
from semipd_core.graph.topology import NO_VERTICES, Topology
from semipd_core.types import FloatArray, IntArray, Point
from semipd_gui.editing.editor import Editor
from semipd_gui.ui.widgets import FLUSH, column, plain_tooltip
from semipd_gui.views.interactive import InteractiveView
from semipd_gui.views.painting import paint_layers

_AUTOMATIC_STEP_PIXELS = 14  # about the width of one step when the step follows the zoom
_MAGNET_PIXELS = 6  # within which an end jumps to another interval's end

_GRIP = 5  # pixels within which the pointer catches the end of a bar
_ROOM_FOR_ARCS = 64  # pixels above the top lane
_LOWEST_SPREAD_LANE = 20  # pixels; more lanes would make the labels too small to be worth them
_MARGIN = 0.05  # on each side of the model, as a share of its width
_MARGIN_FOR_WORDS = 0.17  # on its right, where long labels stick out

AXIS_HEIGHT = 26  # pixels
_LARGER_TEXT = 1.25  # the window's lettering over a figure's, so that ticks need more room


def shifted(values: FloatArray, by: Fraction, axis: Axis = "number") -> FloatArray:
    """Add exactly, so that 0.1 moved by 0.2 is the 0.3 that another interval ends at."""
    moved = [float(exact_value(value, axis) + by) for value in values.ravel().tolist()]
    return np.array(moved).reshape(values.shape)


@dataclass(frozen=True)
class Snapping:
    """How dragged ends are rounded. ``step`` is ``None`` to follow the zoom, or 0 for a pixel."""

    step: float | None = None
    to_ends: bool = True
    axis: Axis = "number"

    def step_at(self, scale: float) -> Fraction:
        """The step in force at ``scale`` pixels to the unit."""
        pixels = _AUTOMATIC_STEP_PIXELS if self.step is None else 1
        return self._exact(self.step) if self.step else axis_step(pixels / scale, self.axis)

    def shift(self, grips: FloatArray, by: float, others: FloatArray, scale: float) -> Fraction:
        """Round a drag of ``by`` to an exact shift of the dragged ends, the ``grips``.

        If one comes near one of the ``others``, it lands on it. Otherwise the first lands on a
        multiple of the step.
        """
        if self.to_ends and len(others):
            with np.errstate(over="ignore"):
                gaps = np.abs(others[None, :] - (grips[:, None] + by))
            grip, other = divmod(int(gaps.argmin()), len(others))
            if gaps[grip, other] * scale <= _MAGNET_PIXELS:
                return self._exact(others[other]) - self._exact(grips[grip])
        step = self.step_at(scale)
        return round((float(grips[0]) + by) / float(step)) * step - self._exact(grips[0])

    def value(self, value: float, others: FloatArray, scale: float) -> float:
        """A single snapped value."""
        return float(self.shift(np.zeros(1), value, others, scale))

    def _exact(self, value: float) -> Fraction:
        return exact_value(float(value), self.axis)


class LineView(InteractiveView):
    """Bars stacked above an axis, with the pair arcs over them."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self.setAccessibleName("Number line")
        self.setMinimumSize(240, 130)
        self.snapping = Snapping()
        self.new_lane = UNPLACED
        self._plot = AxisPlot(self, self._paint)
        self.rename_field.raise_()
        self._committed = self._shown = _NO_LANES
        self._lane_height, self._scroll = LANE_HEIGHT, 0.0
        self._had_model = len(self.ends()) > 0
        editor.document.loaded.connect(self.fit)
        editor.document.graph_changed.connect(self._fit_new_model)
        editor.document.labels_changed.connect(self._fit_lanes)
        editor.solver.changed.connect(self._fit_lanes)
        editor.hiding_changed.connect(self._fit_lanes)
        self.fit()

    @property
    def axis(self) -> Axis:
        return self.editor.content.styling.axis

    def ends(self) -> FloatArray:
        model = self.editor.document.topology.intervals
        return np.empty((0, 2)) if model is None else model

    def lanes(self) -> IntArray:
        """The lane of each interval, counted up from the axis.

        Every step of a drag starts from the committed lanes, so bars that made way move back.
        """
        document = self.editor.document
        if self._shown.topology is not document.topology:
            self._committed = self._committed.following(document.committed.topology, self.new_lane)
            self._shown = self._committed.following(document.topology, self.new_lane)
        return self._shown.lanes

    def frame(self) -> LineFrame:
        left, right = self._span
        baseline = self.height() - AXIS_HEIGHT + self._scroll
        width = self.width()
        return LineFrame(left, width / (right - left), baseline, self._lane_height, width)

    def picture(self, overlay: Overlay) -> LinePicture:
        editor, maths = self.editor, self.editor.content.styling.maths
        labels = editor.content.labels if editor.show_labels else None
        ends, lanes = self.ends(), self.lanes()
        return LinePicture(ends, lanes, labels, overlay, editor.style, maths, self.axis)

    def vertex_at(self, at: Point) -> int | None:
        frame = self.frame()
        indices = np.flatnonzero(self.lanes() == frame.lane_at(at[1]))
        left, top, width, height = frame.bars(self.ends()[indices], self.lanes()[indices]).T
        gaps = np.maximum(left - at[0], at[0] - left - width)
        near = (gaps <= _GRIP) & (np.abs(top + height / 2 - at[1]) <= height / 2 + 3)
        return int(indices[near][gaps[near].argmin()]) if near.any() else None

    def vertices_in(self, low: FloatArray, high: FloatArray) -> IntArray:
        bars = self._bars()
        return np.flatnonzero(((bars[:, :2] <= high) & (bars[:, :2] + bars[:, 2:] >= low)).all(1))

    def anchor(self, index: int) -> Point:
        left, top, width, height = self._bars()[index].tolist()
        return (max(left, 0) + min(left + width, self.width())) / 2, top + height / 2

    def curves(self, arcs: Arcs) -> FloatArray:
        return line_scene.bar_curves(arcs, self._bars())

    def tooltip(self, index: int) -> str:
        left, right = self.ends()[index].tolist()
        return super().tooltip(index) + plain_tooltip(interval_text(left, right, self.axis))

    def pan(self, dx: float, dy: float) -> None:
        (left, right), shift = self._span, dx / self.frame().scale
        self._scroll_to(self._scroll + dy)
        self._look(left - shift, right - shift)

    def zoom(self, factor: float, at: Point) -> None:
        (left, right), frame = self._span, self.frame()
        value = frame.value_at(at[0])
        if not max(1e-11 * abs(value), 0.1 / FURTHEST) < (right - left) / factor < 10 * FURTHEST:
            return
        # Lanes that had to shrink to fit grow again on zooming in.
        height = min(max(self._lane_height * factor, self._fitting_height()), LANE_HEIGHT)
        self._scroll += (frame.baseline - at[1]) * (height / self._lane_height - 1)
        self._lane_height = height
        self._scroll_to(self._scroll)
        self._look(value - (value - left) / factor, value + (right - value) / factor)

    def fit(self) -> None:
        """Show the whole model, and go on doing so until the user moves the view or a bar."""
        self._committed = self._shown = _NO_LANES
        low, high = line_scene.span_to_show(self.ends()) if len(self.ends()) else (0.0, 20.0)
        after = _MARGIN_FOR_WORDS if line_scene.has_words(self.editor.content.labels) else _MARGIN
        self._look(low - _MARGIN * (high - low), high + after * (high - low))
        self._keep_fitted = True
        self._fit_lanes()

    def reveal(self, indices: IntArray) -> None:
        if not (len(indices) and len(self.ends())):
            return
        (left, right), ends, bars = self._span, self.ends()[indices], self._bars()[indices]
        if bars[:, 1].min() < 0 or bars[:, 1].max() > self.height() - AXIS_HEIGHT:
            self._scroll_to(self._scroll + self.height() / 2 - float(bars[:, 1].mean()))
        if ends.min() < left or ends.max() > right:
            low, high = line_scene.span_to_show(ends, (right - left) / (1 + 2 * _MARGIN))
            self._look(low - _MARGIN * (high - low), high + _MARGIN * (high - low))
        self.redraw()

    def keep_clear(self, covered: int) -> None:
        self.covered = covered
        self._fit_lanes()

    def redraw(self) -> None:
        self._plot.redraw(self._span, self.width(), self.axis, self.editor.style)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_lanes()
        self.redraw()

    def _fit_lanes(self) -> None:
        """Spread the bars over the height of a fitted view, as far as their labels need it."""
        if not self._keep_fitted:
            return
        editor, topology = self.editor, self.editor.document.topology
        if 0 < len(self.ends()) <= MOST_LABELS and not editor.document.previewing:
            solution = NOTHING if editor.answer_hidden else editor.solver.overlay()
            picture = replace(self.picture(solution), lanes=pack_lanes(self.ends()))
            most = self._room() // _LOWEST_SPREAD_LANE
            lanes = line_scene.lanes_with_room(picture, self.frame(), most)
            self._committed = self._shown = LaneAssignment(topology, lanes)
        self._lane_height, self._scroll = self._fitting_height(), 0.0
        self.redraw()

    def _paint(self, painter: QPainter) -> None:
        editor, frame = self.editor, self.frame()
        painter.setClipRect(0, 0, self.width(), self.height() - AXIS_HEIGHT)
        if len(self.ends()):
            overlay = editor.overlay() + editor.selection.overlay() + self.hovered
            paint_layers(painter, line_scene.line_layers(self.picture(overlay), frame))
        else:
            middle = np.array([[self.width() / 2, (self.height() - AXIS_HEIGHT) / 2]])
            invitation = ["Drag sideways here to make an interval"]
            paint_layers(painter, [Texts(middle, invitation, 15, editor.style.muted)])
        paint_layers(painter, self.sketch())

    def _bars(self) -> FloatArray:
        return self.frame().bars(self.ends(), self.lanes())

    def _end_at(self, index: int, at: Point) -> int | None:
        """Which end of a bar a pixel is on: 0 for the left, 1 for the right, or ``None``."""
        left, _, width, _ = self._bars()[index].tolist()
        inside = min(_GRIP + 1, width / 4) if width > 2 * _GRIP else 0
        if at[0] < left + inside:
            return 0
        return 1 if at[0] > left + width - inside else None

    def _lane_count(self) -> int:
        return int(self.lanes().max(initial=0)) + 1

    def _room(self) -> int:
        """The height that the lanes may take."""
        return self.height() - AXIS_HEIGHT - _ROOM_FOR_ARCS - self.covered

    def _fitting_height(self) -> float:
        return min(max(self._room() / self._lane_count(), 1.0), LANE_HEIGHT)

    def _scroll_to(self, scroll: float) -> None:
        needed = self._lane_count() * self._lane_height + _ROOM_FOR_ARCS + AXIS_HEIGHT
        self._scroll = max(min(scroll, needed - self.height()), 0.0)

    def _look(self, left: float, right: float) -> None:
        self.rename_field.accept()
        self._span, self._keep_fitted = (left, right), False
        self.redraw()

    def _fit_new_model(self) -> None:
        had, self._had_model = self._had_model, len(self.ends()) > 0
        if not had and len(self.ends()) > 1:
            self.fit()


@dataclass(frozen=True)
class LaneAssignment:
    """The lane of each interval in one state of the graph, so that the next can keep them."""

    topology: Topology
    lanes: IntArray

    def following(self, topology: Topology, new_lane: int = UNPLACED) -> LaneAssignment:
        """The lanes after an edit, with any new interval in ``new_lane``."""
        if topology is self.topology:
            return self
        old, new = self.topology.intervals, topology.intervals
        if old is None or new is None:
            lanes = NO_VERTICES if new is None else pack_lanes(new) + max(new_lane, 0)
            return LaneAssignment(topology, lanes)
        if topology.ids is self.topology.ids:
            was = np.arange(len(new))
        else:
            was = np.array([self.topology.index.get(vertex, -1) for vertex in topology.ids])
        lanes = np.where(was >= 0, self.lanes[was], new_lane)
        changed = np.flatnonzero((was < 0) | (old[was] != new).any(axis=1))
        return LaneAssignment(topology, settle_lanes(new, lanes, changed))


_NO_LANES = LaneAssignment(Topology.of([]), NO_VERTICES)
"""What follows these is packed afresh."""


class AxisPlot(pg.PlotWidget):  # type: ignore[misc]
    """The axis and grid of the number line, with the ticks that an exported figure has.

    It fills ``host`` and leaves all input to it. ``paint`` draws the bars, in pixels.
    """

    def __init__(self, host: QWidget, paint: Callable[[QPainter], None]) -> None:
        super().__init__(enableMenu=False)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        item = self.getPlotItem()
        item.layout.setContentsMargins(0, 0, 0, 0)
        item.hideAxis("left")
        item.hideButtons()
        item.showGrid(x=True, alpha=0.12)
        self._axis, self._paint = item.getAxis("bottom"), paint
        self._axis.setHeight(AXIS_HEIGHT)
        self._axis.setStyle(tickTextOffset=6)
        host.setLayout(column(self, margins=FLUSH))

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        self._paint(painter)

    def redraw(self, span: Point, width: int, axis: Axis, style: Style) -> None:
        """Show the values in ``span`` across so many pixels."""
        left, right = span
        self.setXRange(left, right, padding=0)
        self.setBackground(style.background)
        self._axis.setPen(style.outline)
        self._axis.setTextPen(style.muted)
        self._axis.setTicks([axis_ticks(left, right, width / (right - left) / _LARGER_TEXT, axis)])
        self.viewport().update()
