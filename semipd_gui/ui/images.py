"""Images to paint on, and formulas painted as the typesetter placed them."""

import math
import threading
from functools import cache, lru_cache

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontDatabase, QImage, QPainter

from semipd_core.figures.maths.fonts import font_file
from semipd_core.figures.maths.typesetter import RULE, Box


def blank_image(width: float, height: float, ratio: float, colour: str | None = None) -> QImage:
    """An image of so many logical pixels, transparent or of one colour."""
    size = math.ceil(width * ratio), math.ceil(height * ratio)
    image = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(colour or "transparent"))
    return image


def paint_box(painter: QPainter, box: Box, x: float, baseline: float, em: float) -> None:
    """Draw a typeset formula in the pen's colour, ``em`` pixels to the em."""
    for run in box.runs:
        painter.setFont(_font(run.face, max(round(run.scale * em), 1), threading.get_ident()))
        painter.drawText(QPointF(x + run.x * em, baseline - run.y * em), run.text)
    for left, height, length in box.bars:
        top = math.floor(baseline - (height + RULE) * em)
        bar = QRectF(x + left * em, top, length * em, max(RULE * em, 1))
        painter.fillRect(bar, painter.pen().color())


@lru_cache(maxsize=256)
def _font(face: str, size: int, _thread: int) -> QFont:
    """A cached font. Finding one is slow, and Qt ties it to the thread that found it."""
    font = QFont(_family(face), italic=face == "italic")
    font.setBold(face == "bold")
    font.setPixelSize(size)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font


@cache
def _family(face: str) -> str:
    loaded = QFontDatabase.addApplicationFont(str(font_file(face)))
    return next(iter(QFontDatabase.applicationFontFamilies(loaded)), "serif")
