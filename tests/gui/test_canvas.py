import networkx as nx
import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from semipd_gui.model.placement import GRID
from semipd_gui.ui import theme
from tests.gui.driver import LEFT, MIDDLE, PLAIN, RIGHT, SHIFT


def edges(text):
    return {frozenset(edge.split("-")) for edge in text.split()}


def draw_path(ui, length):
    for step in range(length - 1):
        ui.drag((60 + 90 * step, 100), (150 + 90 * step, 100))


def test_an_empty_document_offers_examples(ui):
    button = ui.window.workspace.welcome.buttons[0]
    ui.push(button)
    assert ui.headline == "γ_pr2 = 4, proved"
    assert not button.isVisible()


@pytest.mark.slow
def test_drawing_solves_live_and_each_gesture_is_one_undo_step(ui):
    draw_path(ui, 6)
    assert ui.edges() == edges("1-2 2-3 3-4 4-5 5-6")
    assert ui.headline == "γ_pr2 = 4, proved"
    ui.key("Ctrl+Z")
    assert ui.headline == "γ_pr2 = 2, proved"
    assert ui.arcs() == edges("2-4")
    ui.key(*["Ctrl+Z"] * 4)
    assert len(ui.document.topology) == 0
    assert not ui.window.isWindowModified()
    ui.key("Ctrl+Y")
    assert ui.edges() == edges("1-2")
    assert ui.window.isWindowModified()


def test_isolated_vertices_are_flagged_and_the_rest_is_solved(ui):
    ui.click((100, 500))
    assert ui.headline == "No set exists"
    draw_path(ui, 2)
    assert ui.badged("isolated") == {"1"}
    assert ui.headline == "The rest: γ_pr2 = 2, proved"
    assert "1 isolated vertex" in ui.result.caveat.text()


def test_no_loops_or_parallel_edges_are_drawn(ui):
    draw_path(ui, 2)
    ui.drag("2", "1")
    ui.drag("1", (66, 103))
    assert ui.edges() == edges("1-2")
    assert ui.document.undo_stack.count() == 1


def test_clicks_draw_a_path_until_escape(ui):
    ui.click((100, 100), (300, 100), (300, 300))
    assert ui.edges() == set()
    ui.click("1")
    ui.move((200, 400))
    assert ui.canvas.sketch()[-1].centres.round().tolist() == [[100, 100], [200, 400]]
    assert "Esc ends the path" in ui.window.status.hint.text()
    ui.click("2", "3", (100, 300), "1")
    assert ui.edges() == edges("1-2 2-3 3-4 4-1")
    ui.click("2")
    assert ui.document.undo_stack.count() == 7
    ui.key("Esc")
    ui.click((500, 500))
    assert (len(ui.document.topology), len(ui.edges())) == (5, 4)


@pytest.mark.parametrize("how", ["Esc", "Ctrl+Z", "V E", "F2 Esc", "Ctrl+A Esc", "again", "drag"])
def test_a_path_ends_with_anything_else(ui, how):
    ui.click((100, 100), (300, 100), (300, 300), (500, 500), "1")
    if how == "again":
        ui.click("1")
    elif how == "drag":
        ui.drag("3", "4")
    else:
        ui.key(*how.split())
    ui.click("2")
    assert ui.edges() == (edges("3-4") if how == "drag" else set())


@pytest.mark.parametrize("tool", "VE")
def test_a_click_that_slips_on_an_edge_selects_it(ui, tool):
    draw_path(ui, 2)
    ui.key(tool)
    ui.drag((100, 100), (106, 101))
    assert (ui.names(ui.editor.selection.edges), ui.edges()) == ({"1", "2"}, edges("1-2"))


def test_a_click_that_slips_on_its_vertex_is_a_click(ui):
    ui.click((100, 100), (300, 100))
    ui.drag((96, 100), (104, 100))
    ui.drag((296, 100), (304, 100))
    assert ui.edges() == edges("1-2")


@pytest.mark.parametrize("by_clicks", [False, True])
def test_drawing_ends_an_old_selection_and_delete_takes_the_clicked_edge(ui, by_clicks):
    draw_path(ui, 2)
    ui.click("2")
    for x in (240, 330, 420):
        if by_clicks:
            ui.click((x, 100))
        else:
            ui.drag((x - 90, 100), (x, 100))
    assert not ui.editor.selection
    ui.click((375, 101))
    ui.key("Del")
    assert (ui.edges(), len(ui.document.topology)) == (edges("1-2 2-3 3-4"), 5)


@pytest.mark.parametrize("tool", "SVE")
def test_a_click_on_an_edge_selects_it_in_every_tool(ui, tool):
    draw_path(ui, 3)
    ui.key(tool)
    ui.click("3", (105, 102))
    selection = ui.editor.selection
    assert (ui.names(selection.edges), len(selection.indices)) == ({"1", "2"}, 0)
    assert ui.document.undo_stack.count() == 2


@pytest.mark.parametrize(
    ("tool", "place", "more"),
    [
        ("V", lambda ui: ui.double_click((200, 103)), ""),
        ("E", lambda ui: ui.double_click((200, 103)), ""),
        ("V", lambda ui: ui.drag((250, 250), (200, 103)), ""),
        ("E", lambda ui: ui.drag("3", (200, 103)), "3-4"),
        ("E", lambda ui: ui.drag((200, 103), "3"), "3-4"),
        ("S", lambda ui: ui.drag("3", (200, 103), RIGHT), "3-4"),
        ("S", lambda ui: ui.context_menu((200, 103), "Add Vertex"), ""),
    ],
)
def test_a_vertex_placed_on_an_edge_subdivides_it(ui, tool, place, more):
    ui.drag((100, 100), (400, 100))
    ui.click((300, 300))
    ui.key(tool)
    ui.editor.snap_to_guides = False
    place(ui)
    assert (ui.edges(), ui.point("4")) == (edges(f"1-4 4-2 {more}"), QPoint(200, 100))
    ui.key("Ctrl+Z")
    assert (ui.edges(), len(ui.document.topology)) == (edges("1-2"), 3)


def test_a_drag_between_edges_subdivides_both_and_one_along_an_edge_neither(ui):
    ui.drag((100, 100), (400, 100))
    ui.drag((100, 300), (400, 300))
    ui.drag((150, 100), (300, 100))
    ui.drag((200, 100), (250, 300))
    assert ui.edges() == edges("1-5 5-2 3-6 6-4 5-6")


def test_the_click_that_ends_a_renaming_draws_nothing(ui):
    draw_path(ui, 2)
    ui.double_click("1")
    ui.key("A")
    QTest.mouseClick(ui.canvas, LEFT, PLAIN, QPoint(400, 400))
    assert list(ui.document.content.labels) == ["a", "2"]


def test_the_right_button_draws_with_the_select_tool(ui):
    ui.key("S")
    for at in (100, 100), (300, 100):
        assert ui.context_menu(at, "Add Vertex")[0] == "Add Vertex"
        ui.key("Esc")
    assert ui.point("2") == QPoint(300, 100)
    ui.drag("1", "2", RIGHT)
    assert ui.edges() == edges("1-2")


def test_moving_does_not_solve_again_and_escape_cancels(ui):
    draw_path(ui, 3)
    ui.key("S")
    result = ui.editor.solver.result
    ui.drag("2", (200, 300))
    assert ui.point("2") == QPoint(200, 300)
    assert ui.editor.solver.result is result
    ui.press("2")
    ui.move((400, 400))
    ui.key("Esc")
    ui.release((400, 400))
    assert ui.point("2") == QPoint(200, 300)
    assert ui.document.undo_stack.count() == 3


def test_undo_during_a_drag_ends_the_drag(ui):
    draw_path(ui, 3)
    ui.key("S")
    ui.press("3")
    ui.move((400, 400))
    ui.key("Ctrl+Z")
    ui.move((420, 420))
    ui.release((420, 420))
    assert ui.edges() == edges("1-2")
    assert ui.document.undo_stack.canRedo()


def test_a_drag_on_the_number_line_survives_an_edit_that_drops_the_model(ui):
    ui.load_intervals({"a": (0, 2), "b": (1, 4), "c": (3, 5)})
    ui.press("a")
    ui.command("select_all")
    ui.command("clique")
    ui.move((5, 5))
    ui.release((5, 5))
    assert ui.edges() == edges("a-b b-c a-c")


def test_selecting_and_deleting(ui):
    draw_path(ui, 5)
    ui.key("S")
    ui.drag((20, 40), (180, 160))
    ui.click("5", keys=SHIFT)
    assert ui.names(ui.editor.selection.indices) == {"1", "2", "5"}
    ui.key("Del")
    assert ui.edges() == edges("3-4")
    ui.click((285, 101))
    ui.key("Del")
    assert (ui.edges(), len(ui.document.topology)) == (set(), 2)


def test_arrows_nudge_and_the_grid_snaps(ui):
    ui.key("G", "V")
    ui.click((113, 121))
    (start,) = ui.document.content.positions
    assert (start % GRID == 0).all()
    ui.key("Ctrl+A", "Right")
    assert (ui.document.content.positions[0] - start).tolist() == [GRID, 0]


def test_renaming_keeps_markup_as_text(ui):
    draw_path(ui, 2)
    QTest.mouseDClick(ui.canvas, LEFT, PLAIN, ui.point("1"))
    ui.release("1")
    ui.type("<b>x</b>")
    assert list(ui.document.content.labels) == ["<b>x</b>", "2"]
    assert "&lt;b&gt;x" in ui.canvas.tooltip(0)
    assert ui.result.model.index(0, 0).data() == "<b>x</b> – 2"
    ui.click("2")
    ui.key("F2", "A", "Esc")
    assert ui.document.content.labels[1] == "2"


def test_copy_cut_and_paste(ui):
    draw_path(ui, 3)
    ui.key("Ctrl+A", "Ctrl+C", "Ctrl+V")
    assert ui.edges() == edges("1-2 2-3 4-5 5-6")
    ui.key("Ctrl+X")
    assert ui.edges() == edges("1-2 2-3")
    ui.key("Ctrl+V")
    assert ui.headline == "γ_pr2 = 4, proved"


@pytest.mark.parametrize(("text", "counts"), [("IheA@GUAo", (10, 15)), ("a b\nb c\n", (3, 2))])
def test_pasting_text(ui, text, counts):
    QApplication.clipboard().setText(text)
    ui.key("Ctrl+V")
    assert (len(ui.document.topology), ui.document.topology.edge_count) == counts


def test_copy_as_graph6(ui):
    ui.load(nx.petersen_graph())
    ui.command("copy_graph6")
    assert QApplication.clipboard().text() == "IheA@GUAo"


def test_zoom_keeps_the_point_under_the_pointer_and_fit_restores(ui):
    ui.load(nx.petersen_graph())
    at, fitted = ui.point("3"), ui.canvas.camera
    no_button, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(QPointF(at), at, QPoint(), QPoint(0, 240), no_button, PLAIN, phase, False)
    QApplication.sendEvent(ui.canvas, wheel)
    assert ui.canvas.camera.scale > fitted.scale
    assert (ui.point("3") - at).manhattanLength() <= 2
    before = ui.point("3")
    ui.drag((10, 10), (60, 30), MIDDLE)
    QTest.keyPress(ui.canvas, Qt.Key.Key_Space)
    ui.drag("3", (ui.point("3") + QPoint(10, 10)).toTuple())
    assert ui.point("3") - before == QPoint(60, 30)
    assert not ui.document.modified
    ui.key("Ctrl+0")
    assert ui.canvas.camera == fitted


def test_hovering_a_pair_shows_what_it_dominates(ui):
    draw_path(ui, 5)
    ui.move("2")
    badges = {badge: ui.names(indices) for badge, indices in ui.canvas.hovered.badges}
    assert badges == {"lit": {"2", "4"}, "reached": {"1", "3", "5"}}
    assert ui.canvas.hovered.captions == ((ui.index("3"), "via"),)


@pytest.mark.parametrize("name", ["dark", "light"])
def test_paired_vertices_are_painted_in_their_colour(ui, name):
    draw_path(ui, 2)
    ui.command(name)
    image, style = ui.canvas.grab().toImage(), theme.manager().style
    assert image.pixelColor(ui.point("1") + QPoint(-8, 0)) == QColor(style.pairs[0])
    assert image.pixelColor(500, 500) == QColor(style.background)
    assert (QColor(style.background).lightness() < 128) == (name == "dark")


@pytest.mark.slow
def test_a_large_drawing_is_painted_from_the_worker_and_follows_a_drag(ui):
    ui.load(nx.path_graph(900))
    ui.canvas.zoom(1 / ui.canvas.camera.scale, ui.canvas.anchor(450))
    ui.settle()
    ui.settle()
    was, to = ui.point("450"), ui.point("450") + QPoint(20, 150)
    background = QColor(ui.editor.style.background)
    ui.press("450")
    ui.move(to.toTuple())
    ui.settle()
    ui.settle()
    during = ui.canvas.grab().toImage()
    ui.release(to.toTuple())
    assert during.pixelColor(to + QPoint(0, 10)) != background
    assert during.pixelColor(was + QPoint(0, -10)) == background
    assert np.allclose(ui.canvas.anchor(450), to.toTuple(), atol=1)


def test_only_the_selected_edges_are_copied(ui):
    ui.load(nx.cycle_graph(4))
    ui.editor.selection.select(edges=np.array([[0, 1], [2, 3]]))
    ui.key("Ctrl+C", "Ctrl+V")
    assert (len(ui.document.topology), len(ui.edges())) == (8, 6)


def test_a_paste_says_when_it_renames(ui):
    draw_path(ui, 3)
    QApplication.clipboard().setText("3 4\n4 5\n5 6\n")
    ui.key("Ctrl+V")
    assert "Renamed 1 pasted vertex" in ui.banner


def test_a_drawing_stays_in_view_when_the_canvas_shrinks(ui):
    ui.drag((60, 30), (80, ui.canvas.height() - 30))
    ui.key("Ctrl+I")
    assert all(ui.canvas.rect().contains(ui.point(label)) for label in "12")


def test_a_selected_edge_says_what_can_be_done_with_it(ui):
    ui.drag((100, 100), (300, 100))
    ui.click((200, 100))
    assert "F2 labels it" in ui.window.status.hint.text()
    ui.key("Esc")
    assert "F2" not in ui.window.status.hint.text()
