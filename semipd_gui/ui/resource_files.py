"""Where the icons, the style sheet, the example graphs and the manual are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def resource_path(*parts: str, folder: str = "resources") -> Path:
    """The path of a shipped file or folder, such as ``resource_path("icons", "open.svg")``.

    A wheel carries the ``folder`` inside this package; a checkout keeps it beside it.
    """
    root = _PACKAGE if (_PACKAGE / folder).is_dir() else _PACKAGE.parent
    return root.joinpath(folder, *parts)
