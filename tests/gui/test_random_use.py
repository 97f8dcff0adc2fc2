"""Hurried, aimless use must never raise, and must always undo to the start."""

import random

import networkx as nx
import pytest
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

import semipd_core as spd
from tests.gui.driver import LEFT, PLAIN, RIGHT, SHIFT

COMMANDS = """select vertex edge mark mark undo redo cut copy paste delete select_all graph line
    both fit zoom_in zoom_out grid labels as_intervals subdivide contract clique complement solve
    stop check steps compare all_sets rename duplicate find add_vertex add_neighbour join identify
    attach_leaf turn_right flip_across enlarge align_row space_down put_in pair forbid
    box ellipse continuation label_edge add_text remove_labels restore_labels straighten style
    look_dots"""
KEYS = ["Left", "Up", "Esc", "Ctrl+Right", "PgDown", "Return"]


def act(ui, chance):
    ui.view = chance.choice([view for view in (ui.canvas, ui.line) if view.isVisible()] or [None])

    def target():
        size = len(ui.document.topology)
        if size and chance.random() < 0.6 and (ui.view is ui.canvas or len(ui.line.ends())):
            return ui.view.anchor(chance.randrange(size))
        return chance.uniform(1, ui.view.width()), chance.uniform(1, ui.view.height())

    def command():
        name = chance.choice(COMMANDS.split())
        if len(ui.document.topology) < 30 or name not in (
            "subdivide",
            "paste",
            "duplicate",
            "attach_leaf",
        ):
            ui.window.commands[name].trigger()

    if ui.canvas.rename_field.isVisible() and chance.random() < 0.7:
        ui.canvas.rename_field.setText(chance.choice(["", "G_1", "u_1"]))
        QTest.keySequence(ui.canvas.rename_field, QKeySequence("Return"))
    elif ui.view is None or chance.random() < 0.45:
        command()
    elif chance.random() < 0.1:
        QTest.keySequence(ui.view, QKeySequence(chance.choice(KEYS)))
    else:
        button, keys = chance.choice([LEFT, LEFT, RIGHT]), chance.choice([PLAIN, PLAIN, SHIFT])
        ui.move(at := target())
        ui.press(at, button, keys)
        for _ in range(chance.choice([0, 0, 1, 3])):
            ui.move(at := target())
            QApplication.processEvents()
            if chance.random() < 0.1:
                command()
        ui.release(at, button, keys)
        if (menu := QApplication.activePopupWidget()) is not None:
            menu.close()
    QApplication.processEvents()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_random_use(ui, seed):
    chance = random.Random(seed)
    ui.result.limit_box.setValue(1)
    ui.will_answer(*[QDialog.reject] * 100)
    if seed % 2:
        ui.load(nx.random_labeled_tree(9, seed=seed))
    else:
        ui.load_intervals({f"v{i}": (i, i + chance.randint(0, 4)) for i in range(9)})
    start = ui.document.content.to_drawing()
    for _ in range(150):
        act(ui, chance)
        if (result := ui.editor.solver.result) is not None:
            graph = ui.document.topology.graph
            assert spd.check(graph, pairs=result.solution.pairs, ignore_isolated=True)
    ui.settle()
    ui.document.undo_stack.setIndex(0)
    assert ui.document.content.to_drawing() == start
