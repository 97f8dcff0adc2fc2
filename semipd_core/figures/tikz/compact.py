"""Any scene as TikZ, shape by shape, in a form that TeX can hold however large it is."""

from semipd_core.figures.scene import Scene, moved
from semipd_core.figures.tikz.shapes import ShapeWriter, length

SOURCE_PER_PICTURE = 100_000
"""TeX keeps a picture in its fixed memory until the page ends. A longer one is cut into sheets,
which are written out one by one and laid over each other."""


def compact_picture(scene: Scene, scale: float) -> str:
    """A box that holds the scene, magnified by ``scale``."""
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
