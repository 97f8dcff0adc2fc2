"""An exception in a method that Qt calls must reach the hook, and not end the process."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
import sys
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from semipd_gui.app.application import MainWindow, create_application
from semipd_gui.app.overrides import guard_overrides
from semipd_gui.canvas.gestures import DrawEdge

application = create_application()
guard_overrides()
from semipd_gui.panels.inspector import Inspector

sys.excepthook = lambda kind, *_: print(kind.__name__)
window = MainWindow()
window.show()
canvas, inspector = window.workspace.canvas, Inspector(window.editor, print, {})
DrawEdge.move = lambda *_: [][0]
Inspector._refresh = lambda *_: {}[0]
QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPoint(20, 20))
QTimer.singleShot(0, lambda: QTest.mouseMove(canvas, QPoint(90, 90)))
QTimer.singleShot(0, lambda: inspector.setVisible(True))
QTimer.singleShot(0, lambda: application.exit(0))
application.exec()
"""


@pytest.mark.slow
def test_an_error_from_c_in_a_gesture_or_a_late_widget_reaches_the_hook(tmp_path):
    homes = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"), str(tmp_path))
    environment = {**os.environ, **homes, "QT_QPA_PLATFORM": "offscreen"}
    command, root = [sys.executable, "-c", SCRIPT], Path(__file__).parents[2]
    output = subprocess.check_output(command, env=environment, cwd=root, text=True, timeout=120)
    assert output.split() == ["IndexError", "KeyError"]
