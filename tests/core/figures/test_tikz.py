import subprocess

import numpy as np
import pytest

from semipd_core import render
from semipd_core.figures import tikz
from semipd_core.figures.scene import Curves, Markers, Scene, Stroke, Texts
from semipd_core.figures.tikz.text import label_tex
from tests.core.figures.export_scenes import (
    AWKWARD_LABELS,
    array,
    compile_tikz,
    labels_scene,
    needs,
    pixels,
    shapes_scene,
)

needs_tex = needs("pdflatex", "pdftoppm", "pdftotext")


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("v₁₂²", r"v\textsubscript{12}\textsuperscript{2}"),
        ("γ ≤ 5%", r"$\gamma$ $\leq$ 5\%"),
        (r"\x{}", r"$\backslash$x$\{$$\}$"),
        ("Kőnig", r"K\H{o}nig"),
        ("頂", None),
    ],
)
def test_tex_for_text(text, tex):
    assert label_tex(text, maths=False) == tex


@pytest.mark.slow
@needs_tex
@pytest.mark.parametrize("bold", [False, True])
def test_every_character_offered_to_tex_and_every_awkward_label_compiles(bold, tmp_path):
    typed = "".join(c for c in map(chr, range(32, 0x3000)) if label_tex(c, maths=False) is not None)
    labels = [typed[start : start + 30] for start in range(0, len(typed), 30)] + AWKWARD_LABELS
    source = render(labels_scene(labels, bold=bold, halo="#ffffff"), "tikz")
    assert source.isascii()
    assert b"/Type3" not in compile_tikz(source, tmp_path)


@pytest.mark.slow
@needs_tex
def test_tex_commands_in_a_label_are_printed_not_run(tmp_path):
    pdf = compile_tikz(render(labels_scene([r"\input{x}#1%&$"]), "tikz"), tmp_path)
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True).stdout
    assert b"".join(text.split()) == rb"\input{x}#1%&$"


@pytest.mark.slow
@needs_tex
def test_letters_that_tex_lacks_are_drawn_as_in_the_png(tmp_path):
    scene = labels_scene(["Граф Ж"])
    drawn, expected = (
        np.nonzero(pixels(render(scene, format), format, tmp_path).max(axis=2) < 128)
        for format in ("tikz", "png")
    )
    for measure in (np.min, np.mean, np.max):
        assert measure(drawn, axis=1) == pytest.approx(measure(expected, axis=1), abs=3)


@pytest.mark.slow
@needs_tex
@pytest.mark.parametrize("side", [2, 5e4, 1e12])
def test_any_size_compiles(side, tmp_path):
    stroke = Stroke("#000000", 1, (4, 3))
    corner = array([[side, side]])
    layers = [
        Curves(array([[[0, 0], [0, -3], [2, 3], [1, 1]]]) * side, stroke),
        Markers(corner, 13, "circle", "#ff0000", stroke),
        Texts(corner, ["far"], 12, "#000000", halo="#ffffff"),
    ]
    assert compile_tikz(render(Scene(side, side, "#ffffff", layers), "tikz"), tmp_path)


@pytest.mark.slow
@needs_tex
def test_a_picture_cut_into_sheets_looks_the_same(tmp_path, monkeypatch):
    whole = pixels(render(shapes_scene(), "tikz"), "tikz", tmp_path)
    monkeypatch.setattr(tikz, "SOURCE_PER_PICTURE", 300)
    source = render(shapes_scene(), "tikz")
    assert source.count(b"pdfxform") > 2
    assert (np.abs(pixels(source, "tikz", tmp_path) - whole).max(axis=2) > 128).mean() < 0.001
