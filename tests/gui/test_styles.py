"""Bows, bends, styles and free text, by mouse and keys."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtCore import QPoint

import semipd_core as spd
from semipd_core.figures.geometry import Camera, curve_points
from semipd_core.figures.graph_picture import routes_for
from semipd_core.graph.overlaps import overlapping_pairs
from semipd_core.graph.points import as_points
from semipd_core.graph.styling import UNSTYLED, EdgeStyle, VertexStyle
from semipd_core.layout.spacing import count_grazes
from semipd_gui.model.placement import positions_like_the_line
from semipd_gui.model.restyling import LOOKS
from semipd_gui.number_line.pane import put_intervals
from semipd_gui.panels.inspector import Inspector
from tests.gui.driver import SHIFT


@pytest.fixture
def ui(ui):
    """The path a, b, c, d in a row."""
    positions = {vertex: (100.0 * i, 0.0) for i, vertex in enumerate("abcd")}
    drawing = spd.Drawing(
        list("abcd"), list(pairwise("abcd")), {}, positions, source_format="semipd"
    )
    ui.load_drawing(drawing)
    return ui


def styling(ui):
    return ui.document.content.styling


def apex(ui, *ends):
    """The pixel at the middle of an edge, or else of the arc, once routing has caught up."""
    ui.canvas.picture()
    ui.settle()
    view = ui.canvas.projection()
    if not ends:
        curves = ui.canvas.curves(ui.editor.overlay().arcs[0])
    else:
        curves = view.curves(view.routed_edges(np.array([list(map(ui.index, ends))])))
    return curve_points(curves, 2)[0, 1]


def ink_at(ui, at):
    image = ui.canvas.grab().toImage()
    around = [ui.point(at) + QPoint(0, dy) for dy in (-1, 0, 1)]
    return {image.pixelColor(point).name() for point in around} - {ui.editor.style.background}


def test_an_edge_along_a_row_bows_and_is_picked_where_it_is_drawn(ui):
    ui.key("E")
    ui.drag("a", "d")
    ui.key("S")
    middle = apex(ui, "a", "d")
    assert abs(middle[1] - ui.point("a").y()) > 2 * ui.canvas.camera.radius
    assert ink_at(ui, middle)
    ui.click(middle)
    assert ui.names(ui.editor.selection.edges) == {"a", "d"}
    ui.command("straighten")
    assert "in its way" in ui.banner


def test_an_edge_makes_way_while_a_vertex_is_dragged_over_it(ui):
    straight = apex(ui, "a", "b")
    ui.press("d")
    ui.move(straight)
    assert abs(apex(ui, "a", "b")[1] - straight[1]) > ui.canvas.camera.radius + 2
    ui.key("Esc")
    assert apex(ui, "a", "b") == pytest.approx(straight)


def test_an_edge_is_bent_by_dragging_and_straightened_in_three_ways(ui):
    straight = apex(ui, "a", "b")
    for straighten in (
        lambda at: ui.drag(at, straight),
        ui.double_click,
        lambda at: ui.context_menu(at, "Straighten"),
    ):
        ui.drag(straight, straight + np.array([0, 40]))
        assert styling(ui).edge_bends.between("a", "b") < 0
        assert apex(ui, "a", "b") == pytest.approx(straight + np.array([0, 40]), abs=4)
        straighten(apex(ui, "a", "b"))
        assert styling(ui) == UNSTYLED
    assert ui.document.undo_stack.count() == 6


def test_an_arc_is_bent_without_its_edge_and_the_bend_is_saved(ui):
    top, edge = apex(ui), apex(ui, "b", "c")
    below = top[0], edge[1] + 50
    ui.drag(top, below)
    assert apex(ui) == pytest.approx(below, abs=5)
    assert apex(ui, "b", "c") == pytest.approx(edge)
    saved = spd.drawing_to_bytes(ui.editor.snapshot().to_drawing()).decode()
    assert spd.parse_text(saved)[0].styling == styling(ui) != UNSTYLED
    ui.key("Ctrl+Z")
    assert styling(ui) == UNSTYLED


def test_hovering_or_selecting_lights_the_edges_of_a_vertex_and_no_others(ui):
    near, far = apex(ui, "a", "b"), apex(ui, "c", "d")
    plain = ink_at(ui, near)
    ui.move("a")
    assert ink_at(ui, near) != plain == ink_at(ui, far)
    ui.click("d")
    ui.move((5, 5))
    assert ink_at(ui, far) != plain == ink_at(ui, near)


def test_the_inspector_styles_the_selection_or_else_everything(ui):
    assert ui.window.findChild(Inspector) is None
    ui.key("Shift+S")
    inspector = ui.window.findChild(Inspector)
    ui.click("a")
    ui.click("b", keys=SHIFT)
    ui.push(inspector.shapes.buttons[VertexStyle(shape="square")])
    ui.push(inspector.lines["dashed"])
    assert styling(ui).edges == {("a", "b"): EdgeStyle(dashed=True)}
    ui.click((5, 5))
    assert not inspector.lines["dashed"].isChecked()
    ui.push(inspector.looks.buttons[LOOKS["Dots"]])
    assert styling(ui).vertex("d") == LOOKS["Dots"]
    assert styling(ui).vertex("a") == VertexStyle(0.3, "square", "#000000")
    slider = inspector.size_slider
    slider.setSliderDown(True)
    for steps in (5, 8, 15):
        slider.setValue(steps)
    slider.setSliderDown(False)
    assert {styling(ui).vertex(vertex).size for vertex in "abcd"} == {1.5}
    ui.command("undo")
    assert slider.value() == 3
    assert ui.document.undo_stack.index() == 3


def test_free_text_is_added_moved_edited_and_deleted(ui):
    ui.context_menu((300, 150), "Add Text")
    ui.type("G_1")
    ui.key("E")
    ui.drag((300, 150), (200, 120))
    (text,) = styling(ui).texts
    assert ui.canvas.camera.to_picture(np.array(text.position)) == pytest.approx((200, 120), abs=5)
    ui.double_click((200, 120))
    ui.type("…")
    assert [text.text for text in styling(ui).texts] == ["…"]
    ui.key("Del")
    assert (styling(ui), len(ui.document.topology)) == (UNSTYLED, 4)
    ui.key("Ctrl+Z", "Ctrl+Z")
    assert styling(ui).texts == (text,)


def test_text_in_a_box_goes_along_when_the_selection_is_moved_or_duplicated(ui):
    below = np.array(ui.point("a").toTuple()) + np.array([20, 60])
    ui.context_menu(below, "Add Text")
    ui.type("H")
    ui.drag(below + np.array([-60, 30]), np.array(ui.point("b").toTuple()) + np.array([30, -30]))

    def offset(text, index):
        return styling(ui).texts[text].position - ui.document.content.positions[index]

    before = offset(0, 0)
    ui.drag("a", below + np.array([0, 100]))
    ui.key("Ctrl+D")
    assert offset(0, 0) == pytest.approx(before) == offset(1, 4)
    assert ui.editor.selection.texts == (1,)


def test_dragged_intervals_are_placed_so_that_no_edge_needs_to_bow(ui):
    ui.load_intervals({"1": (1, 5)})
    for ends in [(4, 9), (8, 12), (11, 16), (15, 19.5)]:
        put_intervals(ui.editor, [(None, *ends)])
    put_intervals(ui.editor, [(ui.document.content.labels[-1], 4, 8.5)])
    assert len(ui.edges()) == 6
    assert len(routes_for(replace(ui.canvas.picture(), routes=None), Camera()).edges) == 0


def test_pasted_intervals_are_placed_off_each_others_edges():
    ends = np.array([(i, i + 4.5) for i in range(12)], float)
    assert count_grazes(as_points(positions_like_the_line(ends)), overlapping_pairs(ends)) == 0
