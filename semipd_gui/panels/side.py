"""The tabs beside the drawing."""

from collections.abc import Callable
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QTabBar, QTabWidget

from semipd_gui.editing.editor import Editor
from semipd_gui.panels.base import Panel
from semipd_gui.panels.marks import MarksPanel
from semipd_gui.panels.result import ResultPanel
from semipd_gui.ui.widgets import Headline, button, icon_button, text_label

# The places of the tabs.
_RESULT = 0
_MARKS = 1
_EXTRA = 2


class _HiddenAnswerPanel(Panel):
    """Stands in for a panel that would give the hidden answer away."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        headline = Headline(text="The answer is hidden")
        show = button("Show the Answer", lambda: editor.hide_answer(False))
        self.lay_out(headline, text_label("This tab would give it away."), show, None)


class SidePanel(QTabWidget):
    """The result, the hand-made set, and at most one further panel, which can be closed."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(usesScrollButtons=False)
        self.setMinimumWidth(310)
        self._editor = editor
        self.result, self.marks = ResultPanel(editor), MarksPanel(editor)
        self.reopen_identity: Callable[[], None] | None = None
        """Set while the document is a construction."""
        self._panels: list[Panel] = []
        self._add(self.result)
        self._add(self.marks)
        self.currentChanged.connect(self._switched)
        editor.tool_changed.connect(self._follow_tool)
        editor.hiding_changed.connect(self._switched)
        editor.document.loaded.connect(self._drop_unsuited)
        self._switched()

    @property
    def extra(self) -> Panel | None:
        return self._panels[_EXTRA] if len(self._panels) > _EXTRA else None

    def show_result(self) -> None:
        self.setCurrentIndex(_RESULT)

    def show_marks(self) -> None:
        self.setCurrentIndex(_MARKS)

    def type_marks(self) -> None:
        self.show_marks()
        self.marks.field.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def open_extra(self, panel: Panel) -> None:
        self.close_extra()
        self._add(panel)
        closer = icon_button("close", f"Close {panel.title}", self.close_extra)
        closer.setParent(self.tabBar())  # or PySide6 before 6.9 frees it while Qt still uses it
        self.tabBar().setTabButton(_EXTRA, QTabBar.ButtonPosition.RightSide, closer)
        self.setCurrentIndex(_EXTRA)
        panel.setFocus()

    def close_extra(self) -> None:
        if (panel := self.extra) is None:
            return
        if self.currentIndex() == _EXTRA:
            self.show_result()
        panel.stop_work()
        cast(QScrollArea, self.widget(_EXTRA)).deleteLater()
        self._panels.pop()
        self.removeTab(_EXTRA)

    def _drop_unsuited(self) -> None:
        self.reopen_identity = None
        if self.extra is not None and not self.extra.suits_any_document:
            self.close_extra()

    def _add(self, panel: Panel) -> None:
        self._panels.append(panel)
        page = QScrollArea(widgetResizable=True)
        page.setFrameShape(QFrame.Shape.NoFrame)
        if panel is self.extra and panel.gives_answer_away:
            stack = QStackedWidget()
            stack.addWidget(panel)
            stack.addWidget(_HiddenAnswerPanel(self._editor))
            page.setWidget(stack)
        else:
            page.setWidget(panel)
        self.addTab(page, panel.title)

    def _switched(self) -> None:
        front, editor = self._panels[self.currentIndex()], self._editor
        if isinstance(stack := front.parent(), QStackedWidget):
            stack.setCurrentIndex(int(editor.answer_hidden))
            front = cast(Panel, stack.currentWidget())
        for panel in self._panels:
            panel.in_front = False
        editor.set_overlay_source(front)
        front.bring_to_front()
        if front is self.marks:
            editor.choose_tool("mark")
        elif editor.tool == "mark":
            editor.choose_tool("select")

    def _follow_tool(self) -> None:
        if self._editor.tool == "mark":
            self.show_marks()
