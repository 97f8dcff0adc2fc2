"""The first window loads only what it shows."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtWidgets import QApplication

from semipd_gui.number_line.pane import LinePane

START = """
import os, sys
from semipd_gui import launcher
from semipd_gui.app.application import MainWindow, create_application, offer_recovery
from semipd_gui.files import recovery
from pathlib import Path

recovery.recovery_folder = lambda: Path(sys.argv[1])
application = create_application()
window = MainWindow()
window.show()
offer_recovery(window, reuse=True)
application.processEvents()
window.grab()
print(*sys.modules, flush=True)
os._exit(0)
"""
LIBRARIES = "pyqtgraph scipy numba matplotlib ortools fontTools openpyxl pydot distributed"
CORE = """cli sweeps constructions families solvers recognition figures.compose figures.tikz
    formats.tables formats.notations formats.graphml formats.exchange"""
WINDOW = """number_line dialogs.adjusting
    dialogs.conjecture dialogs.figure dialogs.generate dialogs.importing dialogs.help
    panels.compare panels.construction panels.inspector panels.minimum_sets panels.obstacle
    panels.proof panels.steps"""
LOADED_LATE = {
    *LIBRARIES.split(),
    *(f"semipd_core.{name}" for name in CORE.split()),
    *(f"semipd_gui.{name}" for name in WINDOW.split()),
}


@pytest.mark.slow
def test_a_start_loads_nothing_that_the_first_screen_does_not_need(tmp_path):
    loaded = subprocess.check_output(
        [sys.executable, "-c", START, tmp_path],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"XDG_CONFIG_HOME": str(tmp_path)},
        text=True,
    ).split()
    assert "semipd_gui.canvas" in loaded
    assert LOADED_LATE.intersection(loaded) == set()


def test_a_number_line_that_is_built_late_catches_up_with_the_document(ui):
    QApplication.clipboard().setText("name,start,end\na,9:00,10:30\nb,10:00,12:00\n")
    ui.command("paste")
    ui.editor.selection.select(ui.document.topology.indices(["b"]))
    assert not ui.window.findChildren(LinePane)
    ui.key("Ctrl+2")
    pane = ui.window.workspace.pane
    assert pane.table.axis_box.currentText() == "Times of day"
    assert [index.row() for index in pane.table.view.selectionModel().selectedRows()] == [1]
    ui.view = ui.line
    assert all(0 < ui.point(name).x() < ui.line.width() for name in "ab")
    assert "Rename" in ui.context_menu("a")


def test_a_number_line_that_is_built_late_follows_the_canvas_in_the_tab_order(ui):
    ui.load_intervals({"a": (0, 2), "b": (1, 3)})
    pane = ui.window.workspace.pane
    ui.canvas.setFocus()
    for expected in (pane.step_box, pane.ends_box, pane.table_box, pane.line):
        ui.key("Tab")
        assert QApplication.focusWidget() is expected
