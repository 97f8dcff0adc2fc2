import string
from importlib.machinery import ModuleSpec

import pytest
from hypothesis import given
from hypothesis import strategies as st

import semipd_core as spd
from semipd_core.figures.maths import fonts
from semipd_core.figures.maths.fonts import glyph
from semipd_core.figures.maths.parser import ACCENTS, CHARACTERS, FACES, WORDS, parse_label
from semipd_core.figures.maths.typesetter import typeset_label
from semipd_core.figures.tikz.text import label_tex
from semipd_core.graph.styling import Styling

EVERY_COMMAND = (
    [f"$x\\{name} y$" for name in [*CHARACTERS, *WORDS]]
    + [f"$\\{name}{{AB}}_1$" for name in [*ACCENTS, *FACES, "sqrt", "frac{n}"]]
    + [f"$\\{name}{{{string.ascii_uppercase}}}$" for name in ("mathcal", "mathbb")]
)
_PIECES = [*"vA12_^'{}$,-( %#&~é", "\\", r"\bar", r"\alpha", r"\mathbf", r"\text{a_}", r"\input"]
_PIECES += [r"\frac", r"\sqrt", r"\mathbb"]
soups = st.lists(st.sampled_from(_PIECES), max_size=9).map("".join)


@pytest.mark.parametrize(
    ("label", "tex"),
    [
        ("v_1", "v_1"),
        ("v_12", "v_{12}"),
        ("u_{i,j}", "u_{i,j}"),
        ("w^2", "w^2"),
        ("w^2_1", "w_1^2"),
        ("x'", "x'"),
        ("x", "x"),
        (r"\alpha", r"\alpha"),
        (r"\alpha x", r"\alpha x"),
        (r"\bar{y}_k", r"\bar{y}_k"),
        (r"\bar y_k", r"\bar{y}_k"),
        ("$v_2$", "v_2"),
        ("$ ab - 1 $", "ab-1"),
        ("v₁₂²", "v_{12}^2"),
        (r"\mathbb Z_n", r"\mathbb{Z}_n"),
        (r"$\frac{n+1}2$", r"\frac{n+1}{2}"),
        (r"$\frac12$", r"\frac{1}{2}"),
        (r"\sqrt n", r"\sqrt{n}"),
        ("β′", r"\beta'"),
        ("(u_1,v_2)", "(u_1,v_2)"),
        (r"$\{a\le b\}$", r"\{a\leq b\}"),
    ],
)
def test_maths_is_written_from_its_parse(label, tex):
    assert label_tex(label) == f"${tex}$"


@pytest.mark.parametrize(
    "label",
    [
        *("first_name", "node_12", "50%", "$5", "$5 or $6", "$5-$6", "x_max", "it's", "I'm", "v1"),
        *("1_2", "a_1.txt", "a-b", "", "$$", "$ $", "\\", "v_", "v_{1", "v_1}", "v_{}", "$a^b^c$"),
        *(r"$\input{x}$", r"\input{x}", "$^^5c$", r"$\text{\x}$", r"$\mathcal{a}$", "$a%$"),
        *(r"$\mathbb{1}$", r"$\frac{a}$", r"$\sqrt[3]{x}$"),
        "$" + "{" * 140 + "a" + "}" * 140 + "$",
        "$" + r"\bar" * 70 + " a$",
    ],
)
def test_other_labels_stay_as_typed(label):
    assert parse_label(label) is None


def test_text_may_stand_round_a_formula():
    assert label_tex("50% of $x_1$") == r"50\% of $x_1$"


def test_scripts_are_stacked_and_only_letters_are_italic():
    base, lower, upper = typeset_label(parse_label("v_1^2")).runs
    assert (base.face, lower.face, upper.face) == ("italic", "roman", "roman")
    assert lower.y < 0 < upper.y and lower.scale == upper.scale < 1
    assert upper.x == pytest.approx(lower.x, abs=0.1)
    assert upper.y > lower.y + lower.scale * glyph("1", "roman").top


def test_a_fraction_is_stacked_round_its_bar_and_a_root_covers_its_radicand():
    box = typeset_label(parse_label(r"$\frac{1}{2}$"))
    (upper, lower), ((_, height, _),) = box.runs, box.bars
    assert upper.x == lower.x and lower.y + lower.scale * glyph("2", "roman").top < height < upper.y
    box = typeset_label(parse_label(r"$\sqrt{12}$"))
    (_, digits), ((left, height, length),) = box.runs, box.bars
    assert height > glyph("2", "roman").top
    assert left <= digits.x and left + length == pytest.approx(digits.x + digits.advance)


@pytest.mark.parametrize("computer_modern", [False, True])
def test_the_fonts_have_every_symbol(computer_modern):
    labels = map(parse_label, EVERY_COMMAND)
    runs = [
        r for label in labels for r in typeset_label(label, computer_modern=computer_modern).runs
    ]
    assert all(glyph(character, run.face) for run in runs for character in run.text)


@given(soups)
def test_the_tex_of_any_formula_reads_back_as_the_same_picture(source):
    label = parse_label(f"${source}$")
    if label and len(label) == 1 and "text" not in source:
        assert typeset_label(parse_label(label_tex(f"${source}$"))) == typeset_label(label)


def test_the_switch_is_saved_and_the_label_is_kept_as_typed():
    for maths in (True, False):
        drawing = spd.Drawing(["a"], labels={"a": "$v_1$"}, styling=Styling(maths=maths))
        (read,) = spd.parse_text(spd.drawing_to_bytes(drawing).decode())
        assert (read.styling.maths, read.labels) == (maths, {"a": "$v_1$"})


def test_matplotlib_is_asked_for_fonts_that_are_not_in_its_package(monkeypatch, tmp_path):
    moved = ModuleSpec("matplotlib", None, origin=str(tmp_path / "__init__.py"))
    monkeypatch.setattr(fonts, "find_spec", lambda name: moved)
    monkeypatch.setattr("matplotlib.get_data_path", lambda: str(tmp_path / "share"))
    monkeypatch.setattr(fonts, "_matplotlib_data", fonts._matplotlib_data.__wrapped__)
    assert fonts.font_file("bold") == tmp_path / "share" / "fonts" / "ttf" / "STIXGeneralBol.ttf"
