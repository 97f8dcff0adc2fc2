"""Scenes as TikZ that plain pdflatex compiles with no library and no package but ``tikz``.

Begin with :func:`scene_to_tikz`. It prefers the ``readable`` form, with named nodes and styles that
an author can edit, and else writes the ``shapes`` one by one. ``text`` writes the labels of both.
"""

from semipd_core.figures.scene import Scene, moved, number
from semipd_core.figures.sizing import POINTS_PER_PIXEL
from semipd_core.figures.tikz.readable import can_be_readable, readable_picture
from semipd_core.figures.tikz.shapes import ShapeWriter, length

SOURCE_PER_PICTURE = 100_000
"""TeX keeps a picture in its fixed memory until the page ends. A longer one is cut into sheets,
which are written out one by one and laid over each other."""


def scene_to_tikz(scene: Scene, scale: float = 1.0, *, fragment: bool = False) -> bytes:
    """The picture in ASCII, magnified by ``scale``: alone, or as a document of its size."""
    if scale == 1 and can_be_readable(scene):
        picture = readable_picture(scene, framed=not fragment)
    else:
        picture = _compact_picture(scene, scale)
    if fragment:
        return f"{picture}\n".encode("ascii")
    sides = (max(side, 1) * scale * POINTS_PER_PIXEL for side in (scene.width, scene.height))
    # A picture that is taller than its page, if only by rounding, would go on a second one.
    paper = ",".join(f"{number(side + 0.1)}bp" for side in sides)
    is_white = scene.background == "#ffffff"
    document = [
        "% Compile this file with pdflatex, or copy the picture into a paper that loads tikz.",
        r"\documentclass{article}",
        rf"\usepackage[papersize={{{paper}}},margin=0pt]{{geometry}}",
        r"\usepackage{tikz}",
        r"\pagestyle{empty}",
        *([] if is_white else [rf"\pagecolor[HTML]{{{scene.background[1:].upper()}}}"]),
        r"\topskip=0pt",
        r"\begin{document}",
        r"\noindent",
        picture,
        r"\end{document}",
        "",
    ]
    return "\n".join(document).encode("ascii")


def _compact_picture(scene: Scene, scale: float) -> str:
    """Any scene shape by shape, in a form that TeX can hold however large it is."""
    size = scale * complex(scene.width, scene.height)
    writer = ShapeWriter(1j * size.imag, decimals=3)
    sheets: list[list[str]] = []
    room = 0
    for layer in scene.layers:
        for command in writer.commands(moved(layer, scale=scale)):
            if room <= 0:
                sheets.append([])
                room = SOURCE_PER_PICTURE
            sheets[-1].append(command)
            room -= len(command)
    if len(sheets) <= 1:
        return writer.picture(sheets[0] if sheets else [], size)
    forms = "%\n".join(
        f"\\setbox0\\hbox{{%\n{writer.picture(sheet, size)}%\n}}"
        r"\immediate\pdfxform0 \rlap{\pdfrefxform\pdflastxform}"
        for sheet in sheets
    )
    return f"\\makebox[{length(size.real)}][l]{{%\n{forms}}}"
