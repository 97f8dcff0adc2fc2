"""Edge labels, boxes, ellipses and continuations: how they follow edits, and how they are drawn."""

from semipd_core.graph.styling import Decoration, EdgeStyle, FreeText, Styling

BOX = Decoration("box", frozenset("abc"), "G_1")
DOTS = Decoration("continuation", frozenset("cd"))
STYLING = Styling(
    edges={("a", "b"): EdgeStyle(label="e_1"), ("b", "c"): EdgeStyle(dashed=True)},
    texts=(FreeText("H_1", (0, 0)),),
    decorations=(BOX, DOTS),
)


def test_a_box_shrinks_and_a_continuation_goes_with_a_deleted_vertex():
    assert STYLING.restricted_to("abd").decorations == (Decoration("box", frozenset("ab"), "G_1"),)
    assert STYLING.restricted_to("d").decorations == ()


def test_a_copy_takes_only_whole_decorations():
    copied = STYLING.with_copy(STYLING, {"a": "x", "b": "y", "c": "z"})
    assert copied.decorations == (BOX, DOTS, Decoration("box", frozenset("xyz"), "G_1"))
    assert copied.edge("y", "x").label == "e_1"
    assert STYLING.with_copy(STYLING, {"a": "x", "b": "y"}).decorations == (BOX, DOTS)


def test_rewording_reaches_every_text_and_invents_none():
    reworded = STYLING.reworded(lambda text: text[:-1] + "2")
    assert [style.label for style in reworded.edges.values()] == ["e_2", ""]
    assert [each.name for each in reworded.decorations] == ["G_2", ""]
    assert reworded.texts[0].text == "H_2"


def test_repeated_and_undrawable_decorations_are_not_added():
    added = BOX, Decoration("ellipse", frozenset()), Decoration("continuation", frozenset("abc"))
    assert STYLING.with_decorations(*added) == STYLING
