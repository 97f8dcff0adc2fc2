"""Uses a window as a person does: through mouse and key events."""

import time

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit

import semipd_core as spd
from semipd_gui.editing.worker import Worker
from semipd_gui.files.loading import LoadedDocument
from semipd_gui.model.document import DocumentOrigin
from semipd_gui.model.placement import content_of

LEFT, RIGHT, MIDDLE = (
    Qt.MouseButton.LeftButton,
    Qt.MouseButton.RightButton,
    Qt.MouseButton.MiddleButton,
)
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


def drawing_of(graph):
    edges = [(str(u), str(v)) for u, v in graph.edges]
    return spd.Drawing(vertices=[str(v) for v in graph], edges=edges)


class Driver:
    """A target is a pixel or a vertex label. ``view`` is where the pointer is."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.editor, self.document = window.editor, window.editor.document
        self.canvas = window.workspace.canvas
        self.result, self.marks = window.side.result, window.side.marks
        self.view = self.canvas
        self.messages = []
        self._answers, self._answered = [], None
        self._answering = QTimer(window, interval=5)
        self._answering.timeout.connect(self._answer_dialog)
        self._answering.start()
        window.resize(1200, 720)
        window.show()
        self.activate()

    @property
    def line(self):
        return self.window.workspace.line

    def activate(self):
        self.window.activateWindow()
        QApplication.processEvents()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def load(self, graph):
        self.load_drawing(drawing_of(graph))

    def load_intervals(self, model):
        self.load_drawing(spd.Drawing(vertices=list(model), intervals=model))
        self.view = self.line
        self.line.setFocus()

    def load_drawing(self, drawing):
        self.window.files.show(LoadedDocument(content_of(drawing), DocumentOrigin()))
        self.settle()

    def settle(self):
        """Wait for every worker, and paint."""

        def idle():
            workers = self.window.findChildren(Worker)
            return not self.editor.solver.running and not any(w.busy for w in workers)

        deadline = time.monotonic() + 120
        QApplication.processEvents()
        while not idle():
            assert time.monotonic() < deadline, "the window's workers did not finish"
            self.qtbot.wait(2)
        self.window.repaint()

    def index(self, label):
        return list(self.document.content.labels).index(label)

    def names(self, indices):
        return {self.document.content.labels[index] for index in np.ravel(indices).tolist()}

    def edges(self):
        return {frozenset(self.names(edge)) for edge in self.document.topology.edges}

    def intervals(self):
        ends = map(tuple, self.document.topology.intervals.tolist())
        return dict(zip(self.document.content.labels, ends, strict=True))

    def badged(self, badge):
        flagged = [indices for kind, indices in self.editor.overlay().badges if kind == badge]
        return set().union(*map(self.names, flagged))

    def arcs(self, kind="pair"):
        shown = (arcs.pairs for arcs in self.editor.overlay().arcs if arcs.kind == kind)
        return {frozenset(self.names(pair)) for indices in shown for pair in indices}

    @property
    def headline(self):
        return self.result.headline.accessibleName()

    @property
    def banner(self):
        banner = self.window.workspace.banner
        return banner.label.text() if banner.isVisible() else ""

    def point(self, target):
        x, y = self.view.anchor(self.index(target)) if isinstance(target, str) else target
        return QPoint(round(x), round(y))

    def on_line(self, value, lane=0):
        frame = self.line.frame()
        return (value - frame.left) * frame.scale, frame.baseline - (lane + 0.7) * frame.lane_height

    def press(self, target, button=LEFT, keys=PLAIN):
        self.view.setFocus()
        QTest.mousePress(self.view, button, keys, self.point(target))

    def move(self, target):
        QTest.mouseMove(self.view, self.point(target))

    def release(self, target, button=LEFT, keys=PLAIN):
        QTest.mouseRelease(self.view, button, keys, self.point(target))

    def click(self, *targets, button=LEFT, keys=PLAIN):
        for target in targets:
            self.press(target, button, keys)
            self.release(target, button, keys)
        self.settle()

    def double_click(self, target):
        at = self.point(target).toTuple()
        self.click(at)
        QTest.mouseDClick(self.view, LEFT, PLAIN, self.point(at))
        self.release(at)
        self.settle()

    def drag(self, start, end, button=LEFT, keys=PLAIN):
        start, end = self.point(start).toTuple(), self.point(end).toTuple()
        self.press(start, button, keys)
        self.move(np.mean([start, end], axis=0))
        self.move(end)
        self.release(end, button, keys)
        self.settle()

    def key(self, *sequences):
        for sequence in sequences:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(sequence))
            self.settle()

    def type(self, text):
        field = QApplication.focusWidget()
        field.selectAll()
        field.insert(text)
        self.key("Return")

    def push(self, button):
        QTest.mouseClick(button, LEFT, PLAIN, QPoint(8, button.height() // 2))
        self.settle()

    def choose_row(self, view, row):
        middle = view.visualRect(view.model().index(row, 0)).center()
        QTest.mouseClick(view.viewport(), LEFT, PLAIN, middle)
        self.settle()

    def command(self, name):
        self.window.commands[name].trigger()
        self.settle()

    def context_menu(self, target, choice=None):
        """Right-click, choose an entry or none, and return all that were offered."""
        if target is not None:
            self.click(target, button=RIGHT)
        menu = QApplication.activePopupWidget()
        entries = {a.text().replace("&", ""): a for a in menu.actions() if not a.isSeparator()}
        if choice is None:
            menu.close()
        else:
            QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(entries[choice]).center())
        self.settle()
        self.activate()
        return list(entries)

    def will_answer(self, *answers):
        """Queue replies to coming dialogs: a button's text, a path, or a function of the dialog."""
        self._answers += answers

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog in (None, self._answered) or not self._answers:
            return
        self._answered = dialog
        answer = self._answers.pop(0)
        self.messages.append(dialog.text() if hasattr(dialog, "text") else dialog.windowTitle())
        if callable(answer):
            answer(dialog)
        elif isinstance(dialog, QFileDialog):
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
            dialog.accept()
        else:
            buttons = dialog.findChildren(QAbstractButton)
            next(b for b in buttons if b.text().replace("&", "") == answer).click()
        QTimer.singleShot(0, self.window, self.window.activateWindow)
