"""Small helpers for building widgets in which users' text stays text."""

import html
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from semipd_gui.ui import theme
from semipd_gui.ui.maths_text import MathsLabel

LayoutItem = QWidget | QLayout | int | None
"""In a row or column, a number is a gap of so many pixels, and ``None`` a gap that stretches."""
FLUSH = (0, 0, 0, 0)

_WIDEST = 620  # pixels
_MARGINS = 72  # pixels, with the close button
_BRIEF_CHARACTERS = 45  # a message no longer than this is read before it goes by itself


def text_label(text: str = "", role: str = "") -> QLabel:
    """A wrapping label that never reads its text as markup. ``role``: "muted" or "fault"."""
    label = MathsLabel(wordWrap=True)
    label.setText(text)
    label.setProperty("role", role)
    # Without a minimum of its own, one long word would widen the whole panel.
    label.setMinimumWidth(40)
    return label


def show_text(label: QLabel, text: str) -> None:
    """Set a label's text, hiding the label when there is none."""
    label.setText(text)
    label.setVisible(bool(text))


class Headline(MathsLabel):
    """A label in larger type, ``scale`` times the usual."""

    def __init__(self, scale: float = 1.5, text: str = "") -> None:
        super().__init__(wordWrap=True)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        self.setFont(font)
        self.setText(text)


def plain_tooltip(text: str) -> str:
    """A tooltip that shows ``text`` as it is; Qt would otherwise guess that it is HTML."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>"


def sentence(text: object) -> str:
    """An error message or other clause as a sentence."""
    words = str(text).strip()
    start = words[:1].upper() if words[:1].isascii() else words[:1]
    return start + words[1:] + ("" if words.endswith((".", "?")) else ".")


def button(text: str, on_click: Callable[[], object], tip: str = "") -> QPushButton:
    result = QPushButton(text, autoDefault=False)
    result.setToolTip(tip)
    result.clicked.connect(lambda: on_click())
    return result


def check_box(text: str, on_toggle: Callable[[bool], object], checked: bool = False) -> QCheckBox:
    box = QCheckBox(text)
    box.setChecked(checked)
    box.toggled.connect(on_toggle)
    return box


def icon_button(name: str, tip: str, on_click: Callable[[], object]) -> QToolButton:
    result = QToolButton()
    result.setToolTip(tip)
    result.setAccessibleName(tip)
    theme.set_icon(result, name)
    result.clicked.connect(lambda: on_click())
    return result


def bind_keys(widget: QWidget, on_press: Callable[[], object], *keys: str) -> None:
    """Have keys such as "Shift+F10" call a function while the widget has the focus."""
    for key in keys:
        # PySide ignores a context that is given to this constructor.
        QShortcut(QKeySequence(key), widget, on_press).setContext(Qt.ShortcutContext.WidgetShortcut)


def _box(
    kind: Callable[[], QBoxLayout],
    *items: LayoutItem,
    stretch: LayoutItem = None,
    margins: tuple[int, int, int, int] | None = None,
    spacing: int = -1,
) -> QBoxLayout:
    box = kind()
    for item in items:
        if item is None:
            box.addStretch()
        elif isinstance(item, int):
            box.addSpacing(item)
        elif isinstance(item, QLayout):
            box.addLayout(item, int(item is stretch))
        else:
            box.addWidget(item, int(item is stretch))
    if margins is not None:
        box.setContentsMargins(*margins)
    box.setSpacing(spacing)
    return box


row, column = partial(_box, QHBoxLayout), partial(_box, QVBoxLayout)
"""Items side by side, or one above another, of which ``stretch`` takes any spare room."""


def form(fields: Mapping[str, QWidget | QLayout]) -> QFormLayout:
    """Fields one above another, each beside its title."""
    layout = QFormLayout()
    for title, field in fields.items():
        layout.addRow(title, field)
    return layout


def splitter(*parts: QWidget, wide: int, sizes: Sequence[int]) -> QSplitter:
    """Parts side by side, with borders that can be dragged. Part ``wide`` takes any spare room."""
    result = QSplitter(childrenCollapsible=False, handleWidth=1)
    for part in parts:
        result.addWidget(part)
    result.setStretchFactor(wide, 1)
    result.setSizes(sizes)
    return result


class Dialog(QDialog):
    """The base of the program's own dialogs."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)

    def button_box(self, *own: QPushButton, close: bool = False) -> QDialogButtonBox:
        """The dialog's own buttons beside Cancel, or Close, in the order that the system uses."""
        standard = QDialogButtonBox.StandardButton
        box = QDialogButtonBox(standard.Close if close else standard.Cancel)
        box.rejected.connect(self.reject)
        for each in own:
            box.addButton(each, QDialogButtonBox.ButtonRole.AcceptRole)
        return box


def present(dialog: QDialog) -> None:
    """Show a dialog over its window, and free it once it closes."""
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def choice_box(titles: Mapping[Any, str], chosen: object = None, name: str = "") -> QComboBox:
    """A box that offers the titles, with keys as ``currentData``. Screen readers say its name."""
    box = QComboBox()
    box.setAccessibleName(name)
    set_choices(box, titles, chosen)
    return box


def set_choices(box: QComboBox, titles: Mapping[Any, str], chosen: object = None) -> None:
    box.clear()
    for key, title in titles.items():
        box.addItem(title, key)
    box.setCurrentIndex(max(box.findData(chosen), 0))


class Banner(QFrame):
    """A notice that floats over the drawing, so that nothing shifts under the pointer.

    A brief one without a button goes away by itself.
    """

    covering = Signal(int)
    """How far down the banner now reaches."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("banner")
        self._host, self.top = parent, 8
        self._action: Callable[[], object] | None = None
        self.label = text_label()
        self.button = button("", self._act)
        self.button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        parts = self.label, self.button, icon_button("close", "Dismiss", self.hide)
        self.setLayout(row(*parts, stretch=self.label, margins=(12, 5, 5, 5)))
        self._timer = QTimer(self, singleShot=True, interval=4000)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def say(self, text: str, title: str = "", action: Callable[[], object] | None = None) -> None:
        """Show a message, or none for empty text. An ``action`` adds a button with that title."""
        if text and action is None and self._action is not None and not self.isHidden():
            text = f"{self.label.text()} {text}"
        else:
            self._action = action
            self.button.setText(title)
        self.label.setText(text)
        self.button.setVisible(self._action is not None)
        self.setVisible(bool(text))
        self._timer.stop()
        if len(text) <= _BRIEF_CHARACTERS and self._action is None:
            self._timer.start()
        self.place()

    def warn(self, text: str) -> None:
        """Show a message that does not go by itself."""
        self.say(text)
        self._timer.stop()

    def place(self) -> None:
        buttons = _MARGINS + (self.button.sizeHint().width() + _MARGINS // 4 if self._action else 0)
        natural = self.fontMetrics().horizontalAdvance(self.label.text()) + buttons
        width = min(natural, _WIDEST, self._host.width() - 24)
        height = self.heightForWidth(width)
        self.setGeometry((self._host.width() - width) // 2, self.top, width, height)
        self.raise_()
        self.covering.emit(0 if self.isHidden() else self.geometry().bottom())

    def hideEvent(self, event: QHideEvent) -> None:
        self.covering.emit(0)

    def _act(self) -> None:
        self.hide()
        if self._action is not None:
            self._action()
