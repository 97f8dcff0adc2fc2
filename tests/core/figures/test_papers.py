"""Figures as an author uses them: a fragment in an article, at a width, with any label."""

import io
import re
import subprocess
import xml.etree.ElementTree as ET
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from PIL import Image
from scipy.spatial import KDTree

import semipd_core as spd
from semipd_core.figures import tikz
from semipd_core.figures.compose import scene_for
from semipd_core.figures.geometry import curve_points
from semipd_core.figures.maths.parser import parse_label
from semipd_core.figures.scene import Boxes, Curves, Markers, Texts
from semipd_core.figures.sizing import CENTIMETRE, parse_width
from semipd_core.figures.tikz import readable
from semipd_core.figures.tikz.text import label_tex, stand_ins
from semipd_core.graph.styling import Bends, EdgeStyle, FreeText, Styling, VertexStyle
from tests.core.figures.export_scenes import AWKWARD_LABELS, compile_tikz, needs, pixels
from tests.core.figures.test_labels import PROGRAMME
from tests.core.figures.test_maths import EVERY_COMMAND

needs_tex = needs("pdflatex", "pdftoppm", "pdftotext")
HOSTILE = [r"$\input{x}$", r"\def\a{\a}\a", "$^^5cinput$", "a]};\\end{x}", "$x$]:,=<b>", "<i>&$"]


def path(labels, chords=(), **fields):
    ids = [str(n) for n in range(len(labels))]
    edges = [*pairwise(ids), *((str(u), str(v)) for u, v in chords)]
    positions = {vertex: (70.0 * n, 0.0) for n, vertex in enumerate(ids)}
    drawing = spd.Drawing(ids, edges, dict(zip(ids, labels, strict=True)), positions, **fields)
    drawing.solution = spd.solve(drawing.to_graph())
    return drawing


def numbered(count, chords=(), **fields):
    return path([f"v_{{{n + 1}}}" for n in range(count)], chords, **fields)


def programme():
    solution = spd.solve_intervals(PROGRAMME)
    return spd.Drawing(list(PROGRAMME), intervals=PROGRAMME, solution=solution)


def fragment(scene):
    return spd.render(scene, "tikz", fragment=True).decode()


def article(body):
    start = r"\documentclass{article}\usepackage{tikz}\pagestyle{empty}\begin{document}"
    return f"{start}\n{body}\n\\end{{document}}".encode()


def widths_in_article(scenes, folder):
    """In centimetres, as TeX measures each fragment."""
    body = ""
    for number, scene in enumerate(scenes):
        (folder / f"f{number}.tikz").write_text(fragment(scene))
        body += (
            rf"\sbox0{{\input{{f{number}.tikz}}\unskip}}\typeout{{W=\the\wd0}}\noindent\usebox0\par"
        )
    compile_tikz(article(body), folder, pages=None)
    log = (folder / "figure.log").read_text(errors="replace")
    assert "Overfull \\hbox" not in log
    return [float(points) * 2.54 / 72.27 for points in re.findall(r"W=([\d.]+)pt", log)]


@pytest.mark.slow
@needs_tex
def test_fragments_have_the_width_asked_for_and_otherwise_fit_the_text(tmp_path, monkeypatch):
    ten = numbered(10, [(0, 9), (2, 5)])
    scenes = [
        spd.drawing_scene(ten, width=11),
        spd.drawing_scene(ten, width=8, style="journal"),
        spd.drawing_scene(programme(), view="line", width=9),
        scene_for("tikz", lambda width: spd.drawing_scene(ten, width=width), None),
        spd.drawing_scene(numbered(3)),
    ]
    assert widths_in_article(scenes, tmp_path) == pytest.approx([11, 8, 9, 12, 4.3], abs=0.04)
    monkeypatch.setattr(readable, "MOST_SHAPES", 5)
    monkeypatch.setattr(tikz, "SOURCE_PER_PICTURE", 500)
    assert "pdfxform" in fragment(scenes[0])
    assert widths_in_article(scenes[:1], tmp_path) == pytest.approx([11], abs=0.04)


def test_the_tikz_reads_as_if_written_by_hand():
    text = fragment(spd.drawing_scene(numbered(8, [(0, 3)])))
    assert text.startswith("\\begin{tikzpicture}[\n  vertex/.style={circle")
    assert re.search(r"\\node\[\w+.*\] \(v2\) at \(1\.8,0\) \{\$v_2\$\};", text)
    assert r"\draw[edge] (v1) -- (v2);" in text
    assert re.search(r"\\draw\[edge\] \(v1\) to\[bend (left|right)=\d+\] \(v4\);", text)
    assert not re.search(r"clip|rectangle|font=|document|usepackage|c[0-9A-F]{6}|\.\d{3}\)", text)


@pytest.mark.parametrize("style", ["light", "journal"])
def test_eight_vertices_take_under_sixty_lines_even_with_every_edge(style):
    drawing = numbered(8, [(u, v) for u, v in combinations(range(8), 2) if v > u + 1])
    assert fragment(spd.drawing_scene(drawing, style=style)).count("\n") < 60
    assert fragment(spd.drawing_scene(programme(), view="line", style=style)).count("\n") < 60


@pytest.mark.slow
@needs_tex
@pytest.mark.parametrize("style", ["print", "journal", "dark"])
def test_tikz_shows_the_same_picture_as_png(style, tmp_path):
    shapes = {"1": "square", "2": "diamond", "4": "triangle"}
    styling = Styling(
        vertices={v: VertexStyle(shape=shape) for v, shape in shapes.items()}
        | {"5": VertexStyle(0.4)},
        edges={("2", "3"): EdgeStyle(thick=True)},
        edge_bends=Bends({("0", "1"): -80.0}),
    )
    drawing = path(["", "", "i", "", "", ""], [(0, 5), (1, 3), (2, 4)], styling=styling)
    drawing.marks = spd.Marks(("0", "3"), (("0", "3"),), ("5",))
    for overlay in ("solution", "marks") if style == "journal" else ("solution",):
        scene = spd.drawing_scene(drawing, style=style, overlay=overlay, width=10)
        png, tikz = (pixels(spd.render(scene, f), f, tmp_path) for f in ("png", "tikz"))
        ink = [np.abs(image - png[0, 0]).max(axis=2) > 60 for image in (png, tikz)]
        points = [np.argwhere(mask[:-1, :-1]) for mask in ink]
        for one, other in (points, points[::-1]):
            assert np.quantile(KDTree(other).query(one)[0], 0.99) < 5


@pytest.mark.parametrize("view", ["graph", "line"])
def test_a_width_scales_positions_and_nothing_else(view):
    drawing = numbered(6, [(0, 2)]) if view == "graph" else programme()
    narrow, wide = (spd.drawing_scene(drawing, view=view, width=width) for width in (8, 16))

    def sizes(scene):
        kinds = {Markers: "radius", Texts: "size", Curves: "stroke"}
        return {getattr(s, kinds[type(s)]) for s in scene.layers if type(s) in kinds}

    assert sizes(narrow) == sizes(wide)
    image = Image.open(io.BytesIO(spd.render(narrow, "png")))
    assert image.width / image.info["dpi"][0] * 2.54 == pytest.approx(8, abs=0.02)
    inked = np.flatnonzero((np.asarray(image.convert("L")) < 250).any(axis=0))
    assert inked[0] > 0 and inked[-1] < image.width - 1 and np.ptp(inked) > 0.92 * image.width
    svg = ET.fromstring(spd.render(narrow, "svg"))
    assert float(svg.get("width")) / 96 * 2.54 == pytest.approx(8, abs=0.01)
    points = re.search(rb"MediaBox \[ 0 0 ([\d.]+)", spd.render(narrow, "pdf"))[1]
    assert float(points) / 72 * 2.54 == pytest.approx(8, abs=0.01)


def test_a_width_that_cannot_be_met_is_reported():
    assert "touch" in spd.drawing_scene(numbered(20), width=8).notes[0]
    assert not spd.drawing_scene(numbered(10), width=8, style="journal").notes
    scene = spd.drawing_scene(path(["a name that is far too long to fit", "b"]), width=2)
    assert scene.width > 2 * CENTIMETRE and "narrow" in scene.notes[-1]
    tall = numbered(9)
    tall.positions = {v: (x / 70 % 2, x) for v, (x, _) in tall.positions.items()}
    scene = spd.drawing_scene(tall, width=8)
    assert scene.height < 24 * CENTIMETRE and "tall" in scene.notes[0]


def test_long_labels_turn_inwards_to_meet_a_width():
    drawing = path(["Wolfgang Amadeus Mozart", "x", "y", "Johann Sebastian Bach"], [(0, 2), (1, 3)])
    drawing.positions = {"0": (0, 0), "1": (100, -90), "2": (100, 90), "3": (200, 0)}
    scene = spd.drawing_scene(drawing, style="journal", width=8)
    dots = np.vstack([layer.centres for layer in scene.layers if isinstance(layer, Markers)])
    assert not scene.notes and np.ptp(dots[:, 0]) > 3 * CENTIMETRE


def test_a_figure_that_cannot_fit_is_not_crushed():
    text = FreeText("the gadget, repeated many times", (105, 50))
    (note,) = spd.drawing_scene(numbered(4, styling=Styling(texts=(text,))), width=5).notes
    assert "narrow" in note


@pytest.mark.slow
@needs_tex
def test_long_bends_and_blackboard_letters_compile(tmp_path, monkeypatch):
    drawing = path([r"\mathbb{N}", "b", "c"], [(0, 2)])
    scene = spd.drawing_scene(drawing, width=100)
    pictures = [fragment(scene), fragment(spd.drawing_scene(drawing, width=24))]
    monkeypatch.setattr(readable, "MOST_SHAPES", 0)
    pictures.append(fragment(scene))
    assert all(r"$\mathbb{N}$" in picture for picture in pictures)
    assert compile_tikz(article("\n".join(pictures)), tmp_path, pages=None).startswith(b"%PDF")


@pytest.mark.parametrize("text", ["2.54cm", "25.4 mm", "1in", "72.27PT", "2,54 cm"])
def test_widths_in_every_unit(text):
    assert parse_width(text) == pytest.approx(2.54)


@pytest.mark.parametrize("text", ["9", "cm", "-9cm", "0cm", "9em", "1e9cm", "nan cm", "5000cm"])
def test_bad_widths_are_refused(text):
    with pytest.raises(spd.InputError, match="width"):
        parse_width(text)


def test_the_journal_look_has_small_dots_outside_labels_and_no_colour():
    styling = Styling(vertices={"0": VertexStyle(2.0, "square", "#ffffff", "inside")})
    scene = spd.drawing_scene(numbered(7, [(0, 2)], styling=styling), style="journal")
    dots = [layer for layer in scene.layers if isinstance(layer, Markers)]
    assert {d.fill for d in dots} == {"#ffffff", "#000000"} and all(d.radius < 4 for d in dots)
    assert fragment(scene).count("label={") == 7 and "definecolor" not in fragment(scene)
    strokes = {layer.role: layer.stroke for layer in scene.layers if isinstance(layer, Curves)}
    assert strokes["pair"].width > 3 * strokes["edge"].width


def test_an_arc_on_a_journal_line_meets_no_bar_but_at_its_feet():
    model = {"a": (0, 4), "b": (1, 3), "c": (2, 8), "d": (3, 7), "e": (7, 11), "f": (8, 10)}
    marks = spd.Marks(pairs=(("a", "c"), ("b", "d"), ("e", "f")))
    drawing = spd.Drawing(list(model), intervals=model, marks=marks)
    scene = spd.drawing_scene(drawing, view="line", style="journal", overlay="marks", width=8)
    bars = np.vstack([layer.rects for layer in scene.layers if isinstance(layer, Boxes)])
    arcs = np.vstack([layer.points for layer in scene.layers if isinstance(layer, Curves)])
    offsets = curve_points(arcs, 200)[:, 1:-1, None] - bars[:, :2]
    assert len(arcs) == 3 and not ((offsets > 0) & (offsets < bars[:, 2:])).all(axis=-1).any()
    assert "([xshift=" in fragment(scene)


@pytest.mark.parametrize("style", ["light", "journal"])
@pytest.mark.parametrize("overlay", ["solution", "marks", "proof"])
def test_the_picture_reads_back_as_the_same_graph(style, overlay):
    labels = ["v_1", "u_{i,j}", "x'", "a", "first_name", "50%", "7", r"\bar{y}_k"]
    labels += [r"\mathbb{Z}_n", r"$\frac{n}{2}$"]
    shapes = {"1": VertexStyle(0.3), "2": VertexStyle(shape="diamond", fill="#ff0000")}
    styling = Styling(vertices=shapes, texts=(FreeText("G_1", (0, 70)),))
    drawing = path(labels, [(0, 3), (2, 7)], styling=styling, marks=spd.Marks(pairs=(("0", "6"),)))
    drawing.proof = spd.prove(drawing.to_graph())
    (read,) = spd.parse_text(fragment(spd.drawing_scene(drawing, style=style, overlay=overlay)))

    def edges(each):
        return {frozenset(label_tex(each.label(v)) for v in edge) for edge in each.edges}

    assert len(read.vertices) == len(labels) and edges(read) == edges(drawing)


def printed(data):
    text = subprocess.run(["pdftotext", "-", "-"], input=data, capture_output=True).stdout
    return "".join(text.decode().split())


@pytest.mark.slow
@needs_tex
@pytest.mark.parametrize("style", ["light", "journal"])
def test_hostile_labels_stay_text_in_each_format(style, tmp_path):
    labels = HOSTILE + [label[:60] for label in AWKWARD_LABELS]
    drawing = path(labels, styling=Styling(texts=(FreeText(HOSTILE[0] + "!", (400, 0)),)))
    drawing.positions = {vertex: (0.0, x) for vertex, (x, _) in drawing.positions.items()}
    scene = spd.drawing_scene(drawing, style=style)
    svg = ET.fromstring(spd.render(scene, "svg"))
    assert {element.tag.rpartition("}")[2] for element in svg.iter()} <= {
        *("svg", "rect", "g", "path", "circle", "text", "tspan")
    }
    for shown in (
        "".join(svg.itertext()),
        printed(spd.render(scene, "pdf")),
        printed(compile_tikz(spd.render(scene, "tikz"), tmp_path)),
    ):
        for text in (HOSTILE[0] + "!", HOSTILE[1], HOSTILE[3], "]:,=<b>", HOSTILE[5]):
            assert text in shown
    assert spd.render(scene, "png").startswith(b"\x89PNG")


@pytest.mark.slow
@needs_tex
def test_every_formula_that_is_accepted_compiles(tmp_path):
    pieces = ["x", "_1", "^2", "'", "{", "}", r"\bar", r"\alpha", r"\mathrm"]
    soups = (f"${' '.join(soup)}$" for soup in product(pieces, repeat=4))
    nested = [r"${\bar x_1}_2$", r"$\bar{\bar x^1}^2$", r"${{\hat x'}}'$", r"$\text{50% #&}$"]
    formulas = [*EVERY_COMMAND, *nested, *filter(parse_label, soups)]
    assert all(map(parse_label, formulas)) and len(formulas) > 500
    lines = list(map(label_tex, formulas))
    pdf = compile_tikz(article("\n".join(stand_ins(lines) + lines)), tmp_path, pages=None)
    assert b"/Type3" not in pdf


@pytest.mark.slow
@pytest.mark.parametrize("view", ["graph", "line"])
def test_maths_is_set_in_every_format_unless_switched_off(view):
    model = {"u_{i,j}": (0, 2), "node_12": (1, 3)}
    on, off = (
        spd.drawing_scene(
            spd.Drawing(list(model), intervals=model, styling=Styling(maths=maths)), view=view
        )
        for maths in (True, False)
    )
    assert "$u_{i,j}$" in fragment(on) and r"u\_" in fragment(off) and r"node\_12" in fragment(on)
    assert b'font-style="italic">u<' in spd.render(on, "svg") and b"u_{i,j}" in spd.render(
        off, "svg"
    )
    assert [b"STIXGeneral-Italic" in spd.render(scene, "pdf") for scene in (on, off)] == [
        True,
        False,
    ]
