"""Draws a scene's layers with a QPainter, on any thread."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetrics,
    QIcon,
    QImage,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPixmap,
)
from PySide6.QtWidgets import QWidget
from shiboken6 import Shiboken

from semipd_core.figures.geometry import SHAPE_OUTLINES, curve_segments
from semipd_core.figures.graph_picture import GraphPicture
from semipd_core.figures.lettering import SERIF_ZOOM, Lettering
from semipd_core.figures.scene import Boxes, Curves, Layer, Lines, Markers, Scene, Stroke, Texts
from semipd_core.types import FloatArray
from semipd_gui.editing.worker import Worker
from semipd_gui.ui.images import blank_image, paint_box

# Where quality gives way to speed, in shapes of one layer.
_MANY_LINES = 1500  # thin lines become one device pixel wide
_TOO_MANY_TO_SMOOTH = 8000  # lines lose their antialiasing
_MANY_CURVES = 30  # thin, tiny curves are cut into straight lines
_MANY_LONG_CURVES = 300  # so are the longer ones, unless they are dashed
_MANY_MARKERS = 120  # one marker is drawn, and stamped at every centre
_TINY_CURVE = 25  # pixels from end to end

_BATCH = 1500  # shapes in one call; a longer call could hold the GIL against the GUI thread

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip | Qt.TextFlag.TextSingleLine
_HALO = ((-2, 0), (2, 0), (0, -2), (0, 2), (-1, -1), (1, 1), (-1, 1), (1, -1))
_TEXT_MARGIN = 4  # pixels on each side, for the halo and for letters that overhang

MOST_PREVIEWED = 6000
"""Vertices plus edges; a preview is drawn on the GUI thread."""
PREVIEW_WAIT = 0.05
"""The seconds that a dialog waits for a new preview, so that a quick one does not flicker."""


def paint_layers(painter: QPainter, layers: Iterable[Layer]) -> None:
    for layer in layers:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        match layer:
            case Lines():
                hairline = layer.stroke.width <= 1 and len(layer.points) > _MANY_LINES
                _lines(painter, layer.points, layer.stroke, hairline)
            case Curves():
                _curves(painter, layer)
            case Markers():
                _markers(painter, layer)
            case Boxes():
                # Upright edges are sharper, and much quicker, without antialiasing.
                _choose_tools(painter, layer.stroke, layer.fill, smooth=False)
                _draw_array(painter.drawRects, QRectF, layer.rects)
            case Texts():
                _texts(painter, layer)


def layers_icon(layers: Sequence[Layer], width: int, height: int) -> QIcon:
    """A small picture as an icon, for a key in a list."""
    image = blank_image(width, height, 3.0)
    with QPainter(image) as painter:
        paint_layers(painter, layers)
    icon = QIcon(QPixmap.fromImage(image))
    icon.addPixmap(QPixmap.fromImage(image), QIcon.Mode.Selected)
    return icon


def _choose_tools(painter: QPainter, stroke: Stroke | None, fill: str | None, smooth: bool) -> None:
    pen = QPen(Qt.PenStyle.NoPen)
    if stroke is not None:
        pen = QPen(QBrush(QColor(stroke.colour)), stroke.width)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
        if stroke.dash:
            pen.setDashPattern([length / stroke.width for length in stroke.dash])
    painter.setPen(pen)
    painter.setBrush(QBrush(QColor(fill)) if fill else QBrush())
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)


def _lines(painter: QPainter, segments: FloatArray, stroke: Stroke, hairline: bool) -> None:
    _choose_tools(painter, stroke, None, smooth=len(segments) < _TOO_MANY_TO_SMOOTH)
    pen = painter.pen()
    pen.setCosmetic(hairline)  # Qt has a far quicker path for lines one device pixel wide.
    painter.setPen(pen)
    _draw_array(painter.drawLines, QLineF, segments.reshape(-1, 4))


def _curves(painter: QPainter, layer: Curves) -> None:
    curves, stroke = layer.points, layer.stroke
    if stroke.width <= 1 and len(curves) > _MANY_CURVES:
        # Paths are slow, so thin curves are cut into lines; a tiny one's gaps serve as dashes.
        tiny = np.abs(curves[:, 3] - curves[:, 0]).max(axis=1) < _TINY_CURVE
        pieces = curve_segments(curves[tiny], 5)[:, :: 2 if stroke.dash else 1]
        _lines(painter, pieces.reshape(-1, 2, 2), Stroke(stroke.colour, 1.0), hairline=True)
        curves = curves[~tiny]
        if not stroke.dash and len(curves) > _MANY_LONG_CURVES:
            _lines(painter, curve_segments(curves, 24).reshape(-1, 2, 2), stroke, hairline=True)
            return
    _choose_tools(painter, stroke, None, smooth=True)
    for x, y, *controls in curves.reshape(len(curves), 2 * curves.shape[1]).tolist():
        path = QPainterPath(QPointF(x, y))
        for start in range(0, len(controls), 6):
            path.cubicTo(*controls[start : start + 6])
        painter.drawPath(path)


def _markers(painter: QPainter, layer: Markers) -> None:
    if len(layer.centres) <= _MANY_MARKERS:
        _draw_markers(painter, layer, layer.centres.tolist())
        return
    ratio = painter.device().devicePixelRatioF()
    side = 2 * math.ceil(layer.radius + (layer.stroke.width if layer.stroke else 0))
    image = blank_image(side, side, ratio)
    with QPainter(image) as stamp:
        _draw_markers(stamp, layer, [[side / 2, side / 2]])
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    _draw_sprites(painter, layer.centres, QPixmap.fromImage(image))


def _draw_markers(painter: QPainter, layer: Markers, centres: list[list[float]]) -> None:
    _choose_tools(painter, layer.stroke, layer.fill, smooth=True)
    radius = layer.radius
    for x, y in centres:
        if layer.shape == "circle":
            painter.drawEllipse(QPointF(x, y), radius, radius)
        else:
            corners = SHAPE_OUTLINES[layer.shape]
            painter.drawPolygon([QPointF(x + dx * radius, y + dy * radius) for dx, dy in corners])


def _draw_sprites(painter: QPainter, centres: FloatArray, sprite: QPixmap) -> None:
    # The fields of a PixmapFragment: centre, source rectangle, two scales, rotation and opacity.
    fragments, shrink = np.empty((len(centres), 10)), 1 / sprite.devicePixelRatio()
    fragments[:, :2] = centres
    fragments[:, 2:] = (0, 0, sprite.width(), sprite.height(), shrink, shrink, 0, 1)
    _draw_array(painter.drawPixmapFragments, QPainter.PixmapFragment, fragments, sprite)


def _draw_array(draw: Callable[..., None], kind: type, rows: FloatArray, *more: object) -> None:
    """Call a QPainter method that takes a C array of ``kind``, with a row for each element.

    A ``QLineF``, ``QRectF`` or ``PixmapFragment`` is just so many doubles, so Qt can read NumPy's
    memory, and no Python object is made for each shape. pyqtgraph paints in the same way.
    """
    # Memory of its own, which the wrappers do not outlive: PySide finds wrappers by address, and
    # would hand one to any other thread that asked for the same memory.
    buffer = np.empty((min(len(rows), _BATCH), rows.shape[1]))
    address = buffer.ctypes.data
    for start in range(0, len(rows), _BATCH):
        batch = rows[start : start + _BATCH]
        buffer[: len(batch)] = batch
        draw(Shiboken.wrapInstance(address, kind), len(batch), *more)


def _texts(painter: QPainter, layer: Texts) -> None:
    """Plain texts are drawn directly; formulas and haloed texts from images that are kept."""
    size, ratio = max(round(layer.size), 1), painter.device().devicePixelRatioF()
    look = layer.lettering, size, layer.bold, layer.colour, layer.halo
    painter.setFont(_font(size, layer.bold))
    painter.setPen(QColor(layer.colour))
    for (x, y), text in zip(layer.centres.tolist(), layer.strings, strict=True):
        if layer.halo is None and layer.lettering.box(text) is None:
            painter.drawText(QRectF(x - 1, y - 1, 2, 2), _CENTRED, text)
        else:
            image = _text_image(text, *look, ratio)
            corner = QPointF(x - image.width() / ratio / 2, y - image.height() / ratio / 2)
            painter.drawImage(corner, image)


def _font(size: int, bold: bool) -> QFont:
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    return font


@lru_cache(maxsize=4096)
def _text_image(
    text: str,
    lettering: Lettering,
    size: int,
    bold: bool,
    colour: str,
    halo: str | None,
    ratio: float,
) -> QImage:
    font, em = _font(size, bold), size * SERIF_ZOOM
    if (box := lettering.box(text)) is None:
        metrics = QFontMetrics(font)
        width, height = metrics.horizontalAdvance(text), metrics.height()
    else:
        width, height = round(box.width * em), round((box.top - box.bottom) * em)
    image = blank_image(width + 2 * _TEXT_MARGIN, height + 2 * _TEXT_MARGIN, ratio)
    passes = [(dx, dy, halo) for dx, dy in _HALO] if halo else []
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for dx, dy, ink in [*passes, (0, 0, colour)]:
            left, top = _TEXT_MARGIN + dx, _TEXT_MARGIN + dy
            painter.setPen(QColor(ink))
            if box is None:
                painter.setFont(font)
                painter.drawText(QRectF(left, top, width, height), _CENTRED, text)
            else:
                paint_box(painter, box, left, top + round(box.top * em), em)
    return image


class ScenePreview(QWidget):
    """Shows a whole scene, shrunk to fit."""

    def __init__(self, width: int, height: int) -> None:
        super().__init__()
        self.setMinimumSize(width, height)
        self.scene: Scene | None = None
        self._worker = Worker(self)

    def show_graph(self, picture: GraphPicture) -> None:
        """Show a figure of a graph, or nothing if it is too large."""
        from semipd_core.figures.compose import graph_scene

        if len(picture.topology) + picture.topology.edge_count > MOST_PREVIEWED:
            self.show_scene(None)
        else:
            self._worker.start(lambda _: graph_scene(picture), self.show_scene, wait=PREVIEW_WAIT)

    def show_scene(self, scene: Scene | None) -> None:
        self._worker.abandon()
        self.scene = scene
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if (scene := self.scene) is None:
            return
        scale = min(self.width() / scene.width, self.height() / scene.height, 1.0)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(self.rect(), QColor(scene.background))
            painter.translate(self.width() / 2, self.height() / 2)
            painter.scale(scale, scale)
            painter.translate(-scene.width / 2, -scene.height / 2)
            paint_layers(painter, scene.layers)
