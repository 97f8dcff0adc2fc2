"""Help ▸ Tutorial: the pages of ``docs``, read from the copy that is installed with the program."""

import re
from functools import cache
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextCharFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QTextBrowser, QWidget

from semipd_gui.ui import theme
from semipd_gui.ui.resource_files import resource_path
from semipd_gui.ui.widgets import button, column, row

_PICTURE_WIDTH = 560  # pixels


class ManualBrowser(QTextBrowser):
    """Shows Markdown, and follows its links to other pages and their headings."""

    def __init__(self) -> None:
        super().__init__(openExternalLinks=True)
        self.document().setDocumentMargin(16)
        self.sourceChanged.connect(self._finish_page)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        data = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource:
            return data
        ratio, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
        picture = QImage.fromData(data).scaledToWidth(round(_PICTURE_WIDTH * ratio), smooth)
        picture.setDevicePixelRatio(ratio)
        return picture

    def _finish_page(self, address: QUrl) -> None:
        """Wrap long lines of code, and give the headings the anchors that GitHub gives them."""
        for number in range(self.document().blockCount()):
            cursor = QTextCursor(block := self.document().findBlockByNumber(number))
            layout = block.blockFormat()
            layout.setNonBreakableLines(False)
            if layout.headingLevel():
                layout.setTopMargin(16)
                anchor = QTextCharFormat()
                anchor.setAnchor(True)
                anchor.setAnchorNames(
                    [re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")]
                )
                cursor.mergeBlockCharFormat(anchor)
            cursor.setBlockFormat(layout)
        self.scrollToAnchor(address.fragment())


class Manual(QWidget):
    """A window of its own, so that it can lie beside or behind the editor whose steps it gives."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("SemiPD Tutorial")
        self.setWindowIcon(theme.icon("app"))
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.browser = ManualBrowser()
        back = button("Back", self.browser.backward)
        self.browser.backwardAvailable.connect(back.setEnabled)
        self.setLayout(column(self.browser, row(back, None, button("Close", self.close))))
        self.resize(_PICTURE_WIDTH + 80, 640)


@cache
def manual() -> Manual:
    return Manual()


def show_tutorial() -> None:
    manual().browser.setSource(QUrl.fromLocalFile(resource_path("tutorial.md", folder="docs")))
    manual().showNormal()
    manual().activateWindow()
