from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtWidgets import QApplication

from semipd_core.figures.line_scene import line_layers
from semipd_core.graph import overlaps
from semipd_gui.number_line.view import Snapping, shifted
from tests.gui.driver import SHIFT

CHAIN = {"a": (0, 4), "b": (3, 8), "c": (7, 12), "d": (14, 20)}


def at(ui, label, value):
    return ui.on_line(value, ui.line.lanes()[ui.index(label)])


def test_dragging_makes_intervals_and_their_edges(ui):
    ui.key("Ctrl+2")
    ui.view = ui.line
    ui.drag(ui.on_line(1), ui.on_line(5))
    ui.drag(ui.on_line(9, 2), ui.on_line(5, 2))
    assert ui.intervals() == {"1": (1, 5), "2": (5, 9)}
    assert ui.line.lanes().tolist() == [0, 2]
    assert ui.arcs() == ui.edges() == {frozenset("12")}
    ui.key("Ctrl+Z", "Ctrl+Z")
    assert len(ui.document.topology) == 0


def test_arcs_follow_during_a_drag_and_the_bar_keeps_its_lane(ui):
    ui.load_intervals(CHAIN)
    lane = ui.line.lanes()[3]
    ui.press(at(ui, "d", 17))
    ui.move(at(ui, "d", 14))
    ui.settle()
    assert ui.intervals()["d"] == (11, 17)
    assert ui.headline == "γ_pr2 = 2, proved"
    assert not ui.document.modified
    assert ui.line.lanes()[3] == lane != ui.line.lanes()[2]
    ui.release(at(ui, "d", 14))
    assert ui.line.lanes()[3] == lane
    ui.key("Ctrl+Z")
    assert ui.intervals() == CHAIN
    assert ui.badged("isolated") == {"d"}


def test_resizing_an_end_can_make_a_point(ui):
    ui.load_intervals(CHAIN)
    ui.drag(at(ui, "d", 20), at(ui, "d", 14))
    assert ui.intervals()["d"] == (14, 14)
    ui.drag("d", at(ui, "d", 16))
    assert ui.intervals()["d"] == (16, 16)


def test_decimal_ends_touch_exactly(ui):
    ui.load_intervals({"a": (-0.5, 0.3), "b": (0.6, 0.9)})
    pane = ui.window.workspace.pane
    pane.step_box.setCurrentText("0.1")
    pane.ends_box.setChecked(False)
    ui.drag(at(ui, "b", 0.75), at(ui, "b", 0.46))
    assert ui.intervals()["b"] == (0.3, 0.6)
    assert ui.edges() == {frozenset("ab")}


def test_ends_snap_to_other_ends(ui):
    ui.load_intervals({"a": (0, 1 / 3), "b": (0.6, 1)})
    ui.drag(at(ui, "b", 0.6), at(ui, "b", 0.337))
    assert ui.intervals()["b"] == (1 / 3, 1)


@given(st.integers(-999, 999), st.integers(0, 999), st.floats(-50, 50))
def test_a_snapped_move_keeps_round_ends(left, length, by):
    ends = np.array([left / 10, (left + length) / 10])
    moved = shifted(ends, Snapping(step=0.1).shift(ends, by, np.empty(0), 100))
    assert [round(end, 1) for end in moved.tolist()] == moved.tolist()
    assert round((moved[1] - moved[0]) * 10) == length


def test_several_move_together_and_the_views_share_the_selection(ui):
    ui.load_intervals(CHAIN)
    ui.drag(ui.on_line(9.5, 4), ui.on_line(15, -0.4), keys=SHIFT)
    assert ui.names(ui.editor.selection.indices) == {"c", "d"}
    assert ("selected", ui.editor.selection.indices) in ui.canvas.picture().overlay.badges[-1:]
    ui.drag(at(ui, "d", 17), at(ui, "d", 16))
    assert ui.intervals() == {**CHAIN, "c": (6, 11), "d": (13, 19)}
    ui.key("Del")
    assert ui.intervals() == {"a": (0, 4), "b": (3, 8)}


def test_editing_an_edge_drops_the_model_until_undone(ui):
    ui.load_intervals(CHAIN)
    ui.view = ui.canvas
    ui.key("E")
    ui.drag("c", "d")
    assert ui.document.topology.intervals is None
    assert len(ui.edges()) == 3
    assert "model was dropped" in ui.banner
    ui.push(ui.window.workspace.banner.button)
    assert ui.intervals() == CHAIN


def test_the_table_takes_exact_values_and_refuses_others(ui):
    ui.load_intervals(CHAIN)
    pane = ui.window.workspace.pane
    ui.push(pane.table_box)
    for text in ("11,25", "1,000", "soon"):
        pane.table.view.edit(pane.table.model.index(3, 1))
        ui.type(text)
        assert ui.intervals()["d"] == (11.25, 20)
    assert "“soon” is not a number" in ui.banner
    ui.choose_row(pane.table.view, 1)
    assert ui.names(ui.editor.selection.indices) == {"b"}


def test_a_paste_from_a_spreadsheet_adds_and_updates(ui):
    ui.load_intervals(CHAIN)
    QApplication.clipboard().setText("Name\tStart\tEnd\r\nd\t12\t20\r\ne\t-2.5\t0\r\n")
    ui.key("Ctrl+V")
    assert ui.intervals() == {**CHAIN, "d": (12, 20), "e": (-2.5, 0)}
    ui.key("Ctrl+Z")
    assert ui.intervals() == CHAIN


def test_show_as_intervals_builds_a_model_of_the_same_graph(ui):
    ui.load(nx.bull_graph())
    before = ui.edges()
    ui.key("Ctrl+I")
    assert ui.document.topology.intervals is not None
    assert ui.line.isVisible()
    assert ui.edges() == before


def test_a_refusal_highlights_the_cycle_until_it_is_mended(ui):
    ui.load(nx.Graph([(0, 1), (1, 2), (2, 3), (3, 0), (0, 4)]))
    ui.key("Ctrl+2")
    assert ui.window.commands["graph"].isChecked()
    assert "chordless cycle" in ui.window.side.extra.reason.text()
    assert ui.names(ui.editor.overlay().paths[0][1]) == set("0123")
    ui.key("E")
    ui.drag("0", "2")
    assert ui.window.side.extra.headline.accessibleName() == "Now an interval graph"


def test_a_refusal_highlights_an_asteroidal_triple(ui):
    ui.load(nx.Graph([(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6)]))
    ui.key("Ctrl+I")
    assert ui.names(dict(ui.editor.overlay().fills)["chosen"]) == set("246")
    assert ui.window.side.extra.reason.text().count("Avoiding") == 3


def test_stepping_through_the_worked_example(ui):
    ui.command("Sixteen intervals")
    ui.key("Ctrl+T")
    while not ui.arcs():
        ui.key("Right")
    roles = {text: ui.document.topology.ids[index] for index, text in ui.editor.overlay().captions}
    assert roles == {"i": "v16", "j": "v15", "k": "v13", "r": "v12"}
    ui.key("End")
    pairs = ("v_{15}", "v_{12}"), ("v_9", "v_6"), ("v_1", "v_2")
    assert ui.arcs() == set(map(frozenset, pairs))
    ui.key("Home")
    assert ui.arcs() == set()


@pytest.mark.parametrize("far", [1.7e308, 1e-320, 1e18])
@pytest.mark.slow
def test_extreme_ends_can_be_shown_and_edited(ui, far):
    ui.load_intervals({"a": (-far, far), "b": (0.0, far)})
    ui.drag(ui.on_line(0, 3), (30, ui.on_line(0, 3)[1]))
    ui.drag("b", (100, 100))
    assert np.isfinite(ui.document.topology.intervals).all()
    assert ui.headline == "γ_pr2 = 2, proved"


def test_an_edit_that_needs_too_many_edges_is_refused(ui, monkeypatch):
    ui.load_intervals(CHAIN)
    ui.key("Ctrl+2", "Ctrl+1", "E")
    ui.view = ui.canvas
    vars(ui.document.topology).pop("edges")
    with monkeypatch.context() as patch:
        patch.setattr(overlaps, "MAX_DERIVED_EDGES", 1)
        ui.press("c")
        ui.move("d")
        ui.release("d")
    assert "can be listed" in ui.banner
    assert ui.intervals() == CHAIN


SUBJECTS = [
    "Linear Algebra",
    "Graph Theory",
    "Real Analysis",
    "Probability",
    "Number Theory",
    "Logic",
]


def timetable(days, each_day):
    """Classes of 90 minutes between 9:00 and 16:00, in hours."""
    starts = [24 * day + 9 + 6 * k / each_day for day in range(days) for k in range(each_day)]
    return {f"{SUBJECTS[k % 6]} {k}": (start, start + 1.5) for k, start in enumerate(starts)}


def names_shown(ui):
    """The text at each labelled bar. None may leave the view, or cover another text or bar."""
    ui.settle()
    frame, shown, boxes = ui.line.frame(), {}, []
    for layer in line_layers(ui.line.picture(ui.editor.overlay()), frame):
        if layer.role == "label":
            labels = [ui.document.content.labels[index] for index in layer.indices]
            shown.update(zip(labels, layer.strings, strict=True))
            halves = layer.extents / 2
            boxes += zip(layer.indices, layer.centres - halves, layer.centres + halves, strict=True)
    assert all(min(low) >= 0 and high[0] <= frame.width for _, low, high in boxes)
    bars = frame.bars(ui.line.ends(), ui.line.lanes())
    boxes += [(index, bar[:2], bar[:2] + bar[2:]) for index, bar in enumerate(bars)]
    for (u, low, high), (v, other_low, other_high) in combinations(boxes, 2):
        assert u == v or (high <= other_low).any() or (other_high <= low).any()
    return shown


@pytest.mark.parametrize(("days", "each_day"), [(2, 4), (1, 9), (5, 5)])
def test_a_timetable_with_room_for_its_names_shows_them_all(ui, days, each_day):
    ui.load_intervals(model := timetable(days, each_day))
    assert names_shown(ui) == {name: name for name in model}


def test_a_crowded_timetable_names_its_solution_first_and_the_rest_when_given_room(ui):
    ui.load_intervals(model := timetable(5, 12))
    whole = {name for name, text in names_shown(ui).items() if name == text}
    assert set().union(*ui.arcs()) <= whole < set(model)
    ui.key("Ctrl+2")
    assert names_shown(ui) == {name: name for name in model}


def test_the_lanes_do_not_give_a_hidden_answer_away(ui):
    ui.load_intervals(timetable(2, 4))
    ui.editor.hide_answer(True)
    assert ui.line.lanes().tolist() == [0, 1, 2, 3] * 2


def test_a_name_without_room_is_cut_but_a_formula_is_not(ui):
    ui.load_intervals({"a": (0, 9), "b": (9.5, 11.5), "c": (12, 20)})
    ui.click("b")
    for label, shown in (("Linear Algebra", "Linear Alg…"), ("v_{1,2,3,4,5,6,7,8,9,10,11}", None)):
        ui.key("F2")
        ui.type(label)
        assert names_shown(ui).get(label) == shown


def test_intervals_that_only_touch_are_said_to_overlap(ui):
    ui.key("Ctrl+2")
    QApplication.clipboard().setText("class,start,end\nLogic,9:00,10:00\nAlgebra,10:00,11:30\n")
    ui.key("Ctrl+V")
    note = ui.window.workspace.pane.note
    assert "count as overlapping, such as Logic and Algebra at 10:00" in note.text()
    ui.load_intervals({**CHAIN, "point": (5, 5)})
    assert note.text() == ""
