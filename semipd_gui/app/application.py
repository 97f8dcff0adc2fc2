"""Starting and ending the program, and keeping it and the user's work alive after a fault."""

from __future__ import annotations

import gc
import logging
import os
import signal
import sys
import traceback
from datetime import datetime
from functools import partial
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from semipd_core.errors import SemiPDError
from semipd_core.version import __version__
from semipd_gui.app.overrides import guard_overrides
from semipd_gui.dialogs import prompts
from semipd_gui.editing.worker import join_all, running_threads
from semipd_gui.files.loading import LoadedDocument
from semipd_gui.files.recovery import RecoverySlot, abandoned_slots
from semipd_gui.menus.bar import add_menus
from semipd_gui.menus.drawing import add_context_menu
from semipd_gui.menus.graph import show_as_intervals
from semipd_gui.shell.window import Window
from semipd_gui.ui.widgets import sentence

if TYPE_CHECKING:
    from semipd_gui.number_line.pane import LinePane

_COLLECTION_TICK_MS = 100
_MOST_YOUNG_OBJECTS = 2000  # few enough that collecting them is not felt
_IDLE_TICKS = 50  # without a worker before a full collection, whose pause then goes unnoticed
_YOUNG_COLLECTIONS = 10  # since the last full one, for another to be worth it


def create_application() -> QApplication:
    """The Qt application, set up so that workers cannot starve or crash the window."""
    application = QApplication(sys.argv[:1])
    application.setOrganizationName("SemiPD")
    application.setApplicationName("SemiPD")
    application.setApplicationVersion(__version__)
    # The GUI thread gives up the GIL in most Qt calls, and waits this long to get it back.
    # Windows waits in whole milliseconds, and would spin on anything less.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0002)
    collect_garbage_on_gui_thread(application)
    return application


def run(path: str | None) -> int:
    """Show a window, with ``path`` open in it, and return the exit status."""
    application = create_application()
    guard_overrides()
    sys.excepthook = ErrorReporter()
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, QApplication.closeAllWindows))
    window = MainWindow()
    window.show()

    def begin() -> None:
        if path is not None:
            window.files.open(Path(path))
        offer_recovery(window, reuse=path is None)

    QTimer.singleShot(0, begin)
    status = application.exec()
    QSettings().sync()
    if not join_all(seconds=3):
        # Shutting the interpreter down under a running solver would abort.
        os._exit(status)
    return status


class MainWindow(Window):
    """The window as the user sees it: a :class:`Window` with menus, toolbar and context menus."""

    def __init__(self) -> None:
        super().__init__()
        add_menus(self)
        add_context_menu(self, self.workspace.canvas)
        self.workspace.pane_built.connect(self._connect_pane)

    def _connect_pane(self, pane: LinePane) -> None:
        add_context_menu(self, pane.line)
        pane.paste_requested.connect(self.clipboard.paste_intervals)
        pane.model_requested.connect(lambda: show_as_intervals(self, self.workspace.mode))


class ErrorReporter:
    """An exception hook that shows a message and leaves the documents open."""

    def __init__(self) -> None:
        self._seen: set[str] = set()

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        # A fault in painting comes back with every frame, and must not bury the window.
        if details not in self._seen:
            self._seen.add(details)
            logging.getLogger(__name__).error("%s", details)
            QTimer.singleShot(0, partial(self._show, f"{kind.__name__}: {error}", details))

    def _show(self, cause: str, details: str) -> None:
        for window in Window.opened:
            window.editor.document.about_to_edit.emit()
            window.recovery.write_now()
        headline = "Something went wrong inside SemiPD. Your document is still open; save it."
        prompts.show_error(QApplication.activeWindow(), headline, cause, details)


def collect_garbage_on_gui_thread(parent: QObject) -> None:
    """Replace automatic collection, which may run on a worker and destroy a Qt object there.

    A collection halts every thread. So the newest objects are collected often, while they are few,
    and all objects only once the workers have been idle for a while.
    """
    idle_ticks = 0

    def collect() -> None:
        nonlocal idle_ticks
        idle_ticks = 0 if running_threads() else idle_ticks + 1
        young, young_collections, _ = gc.get_count()
        if idle_ticks >= _IDLE_TICKS and young_collections >= _YOUNG_COLLECTIONS:
            gc.collect()
        elif young > _MOST_YOUNG_OBJECTS:
            gc.collect(0)

    gc.disable()
    gc.freeze()
    timer = QTimer(parent, interval=_COLLECTION_TICK_MS)
    timer.timeout.connect(collect)
    timer.start()


def offer_recovery(window: Window, *, reuse: bool) -> None:
    """Offer back what crashed windows left; with ``reuse``, the first goes into ``window``."""
    if not (slots := abandoned_slots()):
        return
    times = (datetime.fromtimestamp(slot.graph.stat().st_mtime) for slot in slots)
    listed = "\n".join(
        f"  • {slot.origin().title}, {time:%d %b %H:%M}"
        for slot, time in zip(slots, times, strict=True)
    )
    question = f"SemiPD did not close normally. This unsaved work was kept:\n\n{listed}"
    answer = prompts.keep_or_discard(window, question, "&Recover", "&Discard", "&Later")
    for number, slot in enumerate(slots):
        if answer:
            _recover(window if reuse and number == 0 else window.open_another(), slot)
            continue
        if answer is False:
            slot.erase()
        slot.release()


def _recover(window: Window, slot: RecoverySlot) -> None:
    """Open a recovery copy, in another window if this one has been edited meanwhile."""

    def done(loaded: LoadedDocument) -> None:
        target = window.open_another() if window.editor.document.modified else window
        target.files.show(loaded, modified=True)
        target.recovery.take_over(slot)

    def failed(error: SemiPDError) -> None:
        slot.release()
        prompts.show_error(window, f"{slot.graph} could not be recovered.", sentence(error))

    window.editor.tasks.run("Recovering", slot.read, done, failed)
