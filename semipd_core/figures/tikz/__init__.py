"""Scenes as TikZ that plain pdflatex compiles with no library and no package but ``tikz``.

Begin with :func:`scene_to_tikz`. It prefers the ``readable`` form, with named nodes and styles that
an author can edit, and falls back on the ``compact`` one, which holds a scene of any size. Both
build on ``shapes``, and ``text`` writes their labels.
"""

from semipd_core.figures.scene import POINTS_PER_PIXEL, Scene, number
from semipd_core.figures.tikz.compact import compact_picture
from semipd_core.figures.tikz.readable import can_be_readable, readable_picture


def scene_to_tikz(scene: Scene, scale: float = 1.0, *, fragment: bool = False) -> bytes:
    """The picture in ASCII, magnified by ``scale``: alone, or as a document of its size."""
    if scale == 1 and can_be_readable(scene):
        picture = readable_picture(scene, framed=not fragment)
    else:
        picture = compact_picture(scene, scale)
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
