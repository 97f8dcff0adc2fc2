"""Reading the TikZ source of a figure."""

import pytest

from semipd_core.formats import parse_text
from semipd_core.graph.styling import EdgeStyle
from tests.core.formats.helpers import edge_set, edges, read, refusal, saved

NODES = r"""\node[circle, draw] (a) at (0,0) {}; \node[circle, draw] (b) at (1,1) {};
\node[circle, draw] (c) at (2,0) {}; \node[circle, draw] (z) at (3,3) {};"""


def picture(body, options=""):
    return f"\\begin{{tikzpicture}}{options}\n{body}\n\\end{{tikzpicture}}"


def named(drawing):
    return {frozenset(map(drawing.label, edge)) for edge in drawing.edges}


@pytest.mark.parametrize(
    "text",
    [
        picture(NODES + r"\draw (a) -- (b) -- (c); % \draw (c) -- (z);"),
        NODES + r"\draw[thick] (a)--(b) (b.east) to[bend left] node[above] {e} (c);",
        picture(NODES + r"\path (b) edge node[fill=white] {3} (a) edge[->] (c); \path (c) -- (z);"),
        picture(NODES + r"\draw (a) .. controls (0,1) and +(1,0) .. (b) |- (c);"),
        picture(NODES + r"\draw (0,0) -- ++(1,1) -- (2,0); \draw[draw=none] (a) -- (z);"),
        picture(NODES.replace("node[circle, draw]", "vertex") + r"\path (b) edge (a) edge (c);"),
        picture(NODES + r"\draw (a) -- (b) -- (c); \node (t) at (1,-2) {$G_1$};"),
        picture(NODES + r"\draw (a) -- (b) -- (c); \draw[dashed] (1,0) ellipse (4 and 3);"),
        picture(NODES + r"\node[fill=red] (b) at (1,1) {}; \draw (a) -- (b) -- (c);"),
        picture(
            r"\node (a) {a}; \node (b) [right=of a] {b}; \node[below of=b] (c) {c};"
            r"\node (z) at ($(a)+(1,1)$) {z}; \draw (a) -- (b) -- (c);",
            "[node distance=2cm]",
        ),
        picture(
            r"\coordinate (a) at (90:1); \coordinate (b) at (210:1); \coordinate (c) at (330:1);"
            r"\coordinate (z) at (0,0); \coordinate (helper) at (5,5); \draw (a) -- (b) -- (c);"
            r"\fill (a) circle (2pt) (b) circle (2pt) (c) circle[radius=2pt] (z) circle (.1);"
        ),
        picture(
            r"\draw (0,0) -- (2,0); \filldraw (0,0) circle (2pt) node[below] {$a$};"
            r"\filldraw (1,0) circle (2pt); \node at (1,-0.3) {$b$};"
            r"\node[fill, label=below:$c$] at (2,0) {}; \node[fill, label={[red]90:z}] at (3,3) {};"
        ),
        picture(
            r"\draw (0,0) node {a} -- (1,1) node {b} -- (2,0) node {c} (3,3) node (z) {z};",
            r"[every node/.style={circle, draw, fill=white}]",
        ),
        "\\documentclass{article}\n\\tikzstyle{v}=[draw, circle]\\tikzset{e/.style={draw}}\n"
        "\\begin{document} A 50\\% figure: \\begin{figure}"
        + picture(NODES.replace("circle, draw", "v") + r"\path[e] (a) -- (b) -- (c);")
        + r"\caption{A path} \end{figure} \end{document}",
        picture(
            NODES.replace("circle, draw", "style=black dot")
            + r"\node [style=none] (4) at (9, 9) {$G$}; \begin{pgfonlayer}{edgelayer}"
            r"\draw [style=blue edge, in=90, out=0] (a.center) to (b); \draw (b) to (c);"
            r"\end{pgfonlayer}"
        ),
    ],
)
def test_a_path_and_an_isolated_vertex(text):
    (drawing,) = parse_text(text)
    assert sorted(map(drawing.label, drawing.vertices)) == list("abcz")
    assert named(drawing) == edges("a-b b-c")


def test_positions_follow_scopes_and_a_name_may_be_used_again():
    copy = r"\node[draw] (a) at (0,0) {$v_1$}; \node[draw] (b) at (10mm,1) {x\_y}; \draw (a)--(b);"
    shifted = rf"\begin{{scope}}[xshift=3cm, rotate=90]{copy}\end{{scope}}"
    drawing = read(picture(copy + shifted, "[scale=2]"))
    assert list(drawing.positions.values()) == [(0, 0), (140, -140), (420, 0), (280, -140)]
    assert [drawing.label(v) for v in drawing.vertices] == ["v_1", "x_y"] * 2
    assert len(drawing.edges) == 2


def test_cycles_fragments_and_several_pictures():
    assert edge_set(read(r"\draw (a) -- (b) -- (c) -- cycle;")) == edges("a-b b-c c-a")
    assert len(parse_text(picture(NODES) + "\n" + picture(NODES))) == 2


def test_an_edge_through_a_named_vertex_gets_a_note():
    drawing = read(picture(NODES + r"\draw (a) -- (z);"))
    assert drawing.edges == [("a", "z")] and "runs through" in drawing.notes[0]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (r"\foreach \x in {a,b} \draw (\x) -- (c);", "foreach"),
        (r"\myedge{a}{b}", "myedge"),
        (r"\graph { a -- b };", "graph"),
        (r"\draw (a) -- (d);", "“d”"),
        (r"\draw (a) -- (5,5);", "no vertex"),
        (r"\draw (a) -- ($(b)!0.5!(c)$);", "no vertex"),
        (r"\draw (a) grid (z);", "grid"),
        (r"\draw (a) rectangle (z);", "rectangle"),
        (r"\draw (1,0) circle (1);", "circle"),
        (r"\node[draw, regular polygon] (p) {}; \fill (p.corner 1) circle (2pt);", "polygon"),
        (r"\node[draw] {r} child {node {s}};", "child"),
        (r"\node[on chain, join] {r};", "on chain"),
        (r"\node[style=none] (n) at (7,7) {}; \draw (a) to (n.center);", "no vertex"),
        (r"\draw (a) -- (b", "never closed"),
    ],
)
def test_what_is_not_understood_is_refused_at_its_line(command, cause):
    error = refusal(picture(f"{NODES}\n{command}"))
    assert error.line == 4 and cause in error.cause


def notes(body):
    return read(picture(f"{NODES}\n{body}")).notes


@pytest.mark.parametrize(
    "body",
    [
        r"\path[link] (a) -- (b) -- (c);",
        r"\path[thick, style=link] (a) to (b); \path (b) [link] -- (c);",
        r"\tikzset{bold/.style={link, red}} \path[bold] (0,0) -- (1,1) -- (2,0);",
    ],
)
def test_a_style_from_an_absent_preamble_is_taken_to_draw(body):
    drawing = read(picture(NODES + body))
    assert edge_set(drawing) == edges("a-b b-c")
    (note,) = drawing.notes
    assert note == "Assumed that 2 edges are drawn by a style that is defined elsewhere: “link”."


@pytest.mark.parametrize(
    "start",
    [
        r"\path",
        r"\path[->, dashed]",
        r"\path[link=red]",
        r"\path[link, draw=none]",
        r"\fill[region]",
        r"\tikzset{link/.style={thick}} \path[link]",
    ],
)
def test_invisible_lines_between_vertices_are_counted(start):
    drawing = read(picture(NODES + rf"\draw (a) -- (b); {start} (a) -- (b) -- (c) -- (z);"))
    assert drawing.edges == [("a", "b")]
    assert drawing.notes == ["Left out 2 invisible edges."]


def test_the_nearest_text_becomes_the_label_and_a_note_names_it():
    drawing = read(picture(NODES + r"\node at (3,3.7) {Case 2}; \node at (3.3,3) {$w$};"))
    assert drawing.labels == {"z": "w"}
    assert drawing.notes == [
        "Took 1 text near a vertex for its label: “w”.",
        "Left out 1 text or shape.",
    ]


def test_an_isolated_text_may_be_a_caption():
    drawing = read(picture(r"\node (a) {a}; \node (b) at (1,0) {b}; \node (t) at (0,3) {Title};"))
    assert drawing.notes[0].startswith("Took 3 texts without an edge for a vertex")


@pytest.mark.parametrize(
    "command",
    [
        r"\draw (a) -- node[above] {$7$} (b);",
        r"\draw (a) -- (b) node[midway, fill=white] {7};",
        r"\path (a) edge node {7} (b);",
        r'\draw (a) to["7" swap] (b);',
        r"\draw (a) to[edge label=7] (b);",
    ],
)
def test_edge_labels_are_shown(command):
    drawing = read(picture(NODES + command))
    assert drawing.notes == []
    assert read(saved(drawing)).styling.edges == {("a", "b"): EdgeStyle(label="7")}


def test_dots_along_a_path_may_stand_for_more():
    body = r"\draw (a) -- (b); \path (b) -- node[sloped] {$\cdots$} (c);"
    assert "The dots on line 4 may stand for more of the graph." in notes(body)


def test_semipds_own_vertices_borrow_no_label():
    body = r"\pgfdeclarelayer{lines} \node (n1) at (0,0) {}; \node at (0,0.3) {G};"
    drawing = read(picture(body))
    assert (drawing.labels, drawing.notes) == ({}, ["Left out 1 text or shape."])


def test_labels_without_a_place_in_the_graph_are_counted():
    body = r"\draw (a) -- (b); \path (a) -- node {7} (b); \node[draw, label=x] (y) at (5,0) {y};"
    assert notes(body) == ["Left out 2 texts or shapes."]


def test_a_line_clear_of_all_vertices_is_left_out():
    assert notes(r"\draw (a) -- (b); \draw[dashed] (5,-1) -- (5,4);") == [
        "Left out 1 line without vertices."
    ]


@pytest.mark.parametrize(
    "line", ["(1.2,0.8) -- (1.8,0.2)", "(-2,0) -- (4,0)", "(a) -- (0,-2) -- (2,-2) -- (c)"]
)
def test_a_loose_line_that_may_be_an_edge_is_refused(line):
    assert "no vertex" in refusal(picture(NODES + rf"\draw (a) -- (b); \draw {line};")).cause


@pytest.mark.parametrize(
    "command", [r"\sffamily\Large", r"\color{red}", r"\newcommand{\gap}[1]{\hspace{#1}}"]
)
def test_commands_that_draw_nothing_are_passed(command):
    assert notes(command + r" \draw (a) -- (b);") == []


@pytest.mark.parametrize(
    "other",
    [
        picture(r"\draw[->] (0,0) -- (3,0) node[right] {$x$};"),
        picture(r"\begin{axis} \addplot {x^2}; \end{axis}"),
        picture(r"\foreach \x in {1,2} \node {" + picture(NODES) + "};"),
        picture(r"\draw (0,0 -- (1,1);"),
        r"\newcommand{\logo}{" + picture(NODES) + "}",
        r"\verb|\begin{tikzpicture}|",
    ],
)
def test_a_picture_that_is_no_graph_is_left_out_with_a_note(other):
    graph = picture(NODES + r"\draw (a) -- (b);")
    first, second = parse_text(f"{graph}\n{other}\n{graph}")
    assert first.edges == second.edges == [("a", "b")]
    assert first.notes[0].startswith("This is picture 1 of 3. Left out 1 picture: picture 2 (line")
    assert second.notes[0].startswith("This is picture 3 of 3.")


def test_a_document_without_a_graph_is_refused_at_its_first_fault():
    assert refusal(picture(r"\draw (0,0) grid (2,2);") + picture(r"\foreach")).line == 2


def test_a_logo_is_not_read_in_place_of_a_graph_that_cannot_be():
    logo, loop = picture(r"\node[draw] {Draft};"), picture(r"\foreach \x in {1,2} {}")
    assert "foreach" in refusal(logo + loop).cause
    (drawing,) = parse_text(logo + loop + picture(NODES + r"\draw (a) -- (b);"))
    assert "picture 1 (no edges)" in drawing.notes[0]


def test_commands_outside_the_pictures_are_counted():
    drawing = read(picture(NODES) + "\n" + r"A dot \tikz \draw (0,0) circle (1pt); in the text.")
    assert drawing.notes == ["Left out 1 TikZ command outside any picture."]
