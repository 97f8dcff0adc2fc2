"""The Help menu's windows: the tutorial, the sheet of gestures and shortcuts, and About.

Their pages are Markdown, installed with the program: ``docs`` and ``resources/gestures.md``.
"""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QAction, QImage, QKeySequence, QTextCharFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QMessageBox, QTextBrowser, QWidget

from semipd_core.version import __version__
from semipd_gui.ui import theme
from semipd_gui.ui.resource_files import resource_path
from semipd_gui.ui.widgets import bind_keys, button, column, row

_PICTURE_WIDTH = 560  # pixels
_ABOUT = f"""<h3>SemiPD {__version__}</h3>
<p>A <i>semi-PD-set</i> of a graph is a dominating set that splits into pairs, each at distance
1 or 2. γ<sub>pr2</sub> is the least size of one.</p>
<p>The algorithms and constructions follow Henning, Pandey and Tripathi, <i>Complexity and
Algorithms for Semipaired Domination in Graphs</i> (arXiv:1904.00964), with corrections.</p>"""


class PageBrowser(QTextBrowser):
    """Shows Markdown, and follows its links to other pages and their headings."""

    def __init__(self) -> None:
        super().__init__(openExternalLinks=True)
        self.document().setDocumentMargin(16)
        self.sourceChanged.connect(self.finish_page)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        data = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource:
            return data
        ratio, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
        picture = QImage.fromData(data).scaledToWidth(round(_PICTURE_WIDTH * ratio), smooth)
        picture.setDevicePixelRatio(ratio)
        return picture

    def finish_page(self, address: QUrl) -> None:
        """Wrap long lines of code, and give the headings the anchors that GitHub gives them."""
        for number in range(self.document().blockCount()):
            cursor = QTextCursor(block := self.document().findBlockByNumber(number))
            layout = block.blockFormat()
            layout.setNonBreakableLines(False)
            if layout.headingLevel():
                layout.setTopMargin(16)
                anchor = QTextCharFormat()
                anchor.setAnchor(True)
                words = re.sub(r"[^\w -]", "", block.text().lower())
                anchor.setAnchorNames([words.replace(" ", "-")])
                cursor.mergeBlockCharFormat(anchor)
            cursor.setBlockFormat(layout)
        self.scrollToAnchor(address.fragment())


class HelpWindow(QWidget):
    """A window of its own, so that it can lie beside or behind the editor that it explains."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setWindowTitle(title)
        self.setWindowIcon(theme.icon("app"))
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.browser = PageBrowser()
        back = button("Back", self.browser.backward)
        back.hide()
        self.browser.backwardAvailable.connect(back.setVisible)
        bind_keys(self.browser, self.close, "Esc")
        self.setLayout(column(self.browser, row(back, None, button("Close", self.close))))
        self.resize(_PICTURE_WIDTH + 80, 640)


_window = cache(HelpWindow)  # one for each title, which all editors share


def _open(title: str) -> PageBrowser:
    _window(title).showNormal()
    _window(title).activateWindow()
    return _window(title).browser


def show_tutorial() -> None:
    _open("Tutorial").setSource(QUrl.fromLocalFile(resource_path("tutorial.md", folder="docs")))


def show_shortcuts(actions: Iterable[QAction]) -> None:
    """The page's last table is filled from the actions, so it cannot fall behind them."""
    page = resource_path("gestures.md").read_text(encoding="utf-8")
    for action in actions:
        if key := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
            page += f"| `{key}` | {action.iconText()} |\n"
    browser = _open("Gestures and Shortcuts")
    browser.setMarkdown(page)
    browser.finish_page(QUrl())


def show_about(parent: QWidget) -> None:
    QMessageBox.about(parent, "About SemiPD", _ABOUT)
