import io
import re
import subprocess
import sys
import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest
from PIL import Image

from semipd_core import FIGURE_FORMATS, InputError, render, write_figure
from semipd_core.figures.scene import Lines, Markers, Scene, Stroke
from semipd_core.formats import figure_files as export
from tests.core.figures.export_scenes import (
    AWKWARD_LABELS,
    array,
    labels_scene,
    needs,
    pixels,
    shapes_scene,
)

DRAWN_BY_OTHERS = [
    pytest.param("svg", marks=needs("rsvg-convert")),
    pytest.param("pdf", marks=needs("pdftoppm")),
    pytest.param("tikz", marks=[needs("pdflatex", "pdftoppm"), pytest.mark.slow]),
]


def test_png_puts_colours_where_the_scene_says():
    image = Image.open(io.BytesIO(render(shapes_scene(), "png", scale=3))).convert("RGB")
    assert image.size == (1200, 720)
    for (x, y), colour in {
        (2, 2): "fdf6e3",
        (50, 130): "e69f00",
        (380, 20): "fdf6e3",
        (20, 80): "d55e00",
        (35, 80): "fdf6e3",
        (200, 210): "cc79a7",
    }.items():
        assert bytes(image.getpixel((3 * x, 3 * y))).hex() == colour


@pytest.mark.parametrize("format", DRAWN_BY_OTHERS)
@pytest.mark.slow
def test_every_format_draws_the_same_shapes(format, tmp_path):
    expected = pixels(render(shapes_scene(), "png"), "png", tmp_path)
    actual = pixels(render(shapes_scene(), format), format, tmp_path)[:480, :800]
    assert (np.abs(actual - expected).max(axis=2) > 128).mean() < 0.001


@pytest.mark.parametrize("format", ["png", *DRAWN_BY_OTHERS])
@pytest.mark.slow
def test_text_is_centred_and_its_halo_hides_a_line(format, tmp_path):
    image = pixels(
        render(labels_scene(["HIH"], bold=True, halo="#ff0000"), format), format, tmp_path
    )
    rows, columns = np.nonzero(image.max(axis=2) < 60)
    assert (columns.min() + columns.max()) / 4 == pytest.approx(200, abs=1)
    assert (rows.min() + rows.max()) / 4 == pytest.approx(20, abs=1)
    assert (rows.max() - rows.min()) / 2 == pytest.approx(14, abs=1.5)
    assert tuple(image[40, columns[rows == 40].min() - 3]) == (255, 0, 0)


def test_svg_keeps_labels_as_text():
    root = ET.fromstring(render(labels_scene(AWKWARD_LABELS), "svg"))
    texts = [element.text for element in root.iter("{http://www.w3.org/2000/svg}text")]
    assert len(texts) == len(AWKWARD_LABELS)
    assert texts[:7] == AWKWARD_LABELS[:7]
    assert texts[8:10] == ["nul\ufffdesc\ufffd\ufffd\ufffd.", "two lines and gaps"]


@needs("pdftotext")
@pytest.mark.slow
def test_pdf_keeps_labels_as_text_whatever_the_users_matplotlib_settings():
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight"}):
        data = render(labels_scene([r"$\alpha^2$", "Kőnig"]), "pdf")
        assert matplotlib.rcParams["text.usetex"]
    text = subprocess.run(["pdftotext", "-", "-"], input=data, capture_output=True).stdout
    assert text.decode().split() == [r"$\alpha^2$", "Kőnig"]
    assert b"/Type3" not in data


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("format", ["png", "pdf", "tikz"])
def test_a_character_that_no_font_has_is_reported(format, tmp_path, caplog):
    scene = labels_scene(AWKWARD_LABELS, bold=True, halo="#ffffff")
    (note,) = write_figure(scene, tmp_path / "figure", format)
    assert "\U0010fffd" in note and "γ" not in note
    assert not caplog.records


@pytest.mark.slow
def test_workers_can_render_at_once():
    jobs = [(labels_scene([f"label {n} γ"]), format) for n in range(3) for format in FIGURE_FORMATS]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda job: render(*job), jobs)) == [render(*job) for job in jobs]


@pytest.mark.slow
def test_rendering_needs_neither_qt_nor_pyplot():
    code = (
        "import sys, semipd_core as spd; from semipd_core.figures.scene import Scene;"
        "[spd.render(Scene(9, 9, '#ffffff', []), format) for format in spd.FIGURE_FORMATS];"
        "print('PySide6' in sys.modules, 'matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [b"False"] * 2


def test_a_huge_scene_is_shrunk_and_that_is_said(tmp_path, monkeypatch):
    monkeypatch.setattr(export, "MAX_PNG_PIXELS", 20_000)
    line = Lines(array([[[0, 0], [2e6, 1e6]]]), Stroke("#000000", 1, (4, 4)))
    scene = Scene(2e6, 1e6, "#ffffff", [line])
    for name in ("huge.png", "huge.pdf"):
        assert "shrunk" in write_figure(scene, tmp_path / name)[0]
    assert Image.open(tmp_path / "huge.png").size == (200, 100)
    assert re.search(rb"MediaBox \[ 0 0 14400 7200 \]", (tmp_path / "huge.pdf").read_bytes())


@pytest.mark.parametrize(
    ("scene", "name", "scale"),
    [
        (shapes_scene(), "figure.bmp", 2),
        (shapes_scene(), "figure.png", 0),
        (Scene(0, 10, "#ffffff", []), "figure.png", 2),
        (
            Scene(9, 9, "#ffffff", [Markers(array([[np.nan, 0]]), 1, "cross", None, None)]),
            "f.svg",
            2,
        ),
    ],
)
def test_a_refusal_leaves_the_old_file(scene, name, scale, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError):
        write_figure(scene, tmp_path / name, scale=scale)
    assert (tmp_path / name).read_text() == "old"
