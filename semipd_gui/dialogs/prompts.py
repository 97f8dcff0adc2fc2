"""Questions, errors and file choosers."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QToolButton, QWidget

import semipd_core as spd
from semipd_core.errors import name_some
from semipd_gui.editing.worker import Writes
from semipd_gui.ui import theme

_Icon = QMessageBox.Icon
_Role = QMessageBox.ButtonRole


def _box(parent: QWidget | None, icon: _Icon, text: str, buttons: dict[_Role, str]) -> QMessageBox:
    """A box with the buttons that have a text. Enter pushes the first, and Esc rejects."""
    box = QMessageBox(icon, "SemiPD", text, parent=parent, textFormat=Qt.TextFormat.PlainText)
    added = [box.addButton(title, role) for role, title in buttons.items() if title]
    box.setDefaultButton(added[0])
    return box


def _answer(box: QMessageBox) -> _Role:
    box.exec()
    box.deleteLater()
    return box.buttonRole(box.clickedButton())


def show_error(parent: QWidget | None, headline: str, cause: str, details: str = "") -> None:
    box = _box(parent, _Icon.Warning, f"{headline}\n\n{cause}", {_Role.RejectRole: "OK"})
    box.setDetailedText(details)
    _answer(box)


def keep_or_discard(
    parent: QWidget, text: str, keep: str, discard: str, neither: str
) -> bool | None:
    """Ask a question whose buttons have the given texts; an empty ``discard`` has no button.

    Returns true for ``keep``, false for ``discard``, and ``None`` for ``neither`` or Esc.
    """
    buttons = {_Role.AcceptRole: keep, _Role.DestructiveRole: discard, _Role.RejectRole: neither}
    answer = _answer(_box(parent, _Icon.Question, text, buttons))
    return {_Role.AcceptRole: True, _Role.DestructiveRole: False}.get(answer)


def wait_or_abandon(parent: QWidget, writes: Writes) -> bool:
    """Hold a closing window until its writes end or the user abandons them; false for Cancel."""
    buttons = {_Role.RejectRole: "Cancel", _Role.DestructiveRole: "Close &Anyway"}
    box = _box(parent, _Icon.Information, "", buttons)

    def follow() -> None:
        if not writes.paths:
            box.accept()
            return
        names = name_some([path.name for path in writes.paths])
        box.setText(
            f"Still writing {names}. The window will close once that is done.\n\n"
            "If you close it now, what is not yet written may be lost."
        )

    follow()
    writes.changed.connect(follow)
    answer = _answer(box)
    writes.changed.disconnect(follow)
    if answer == _Role.DestructiveRole:
        writes.abandon()
    return answer != _Role.RejectRole and not writes.paths


def file_to_open(parent: QWidget) -> Path | None:
    """Ask for a file to read; ``None`` if the user cancels."""
    patterns = sorted({f"*{end}" for info in spd.READ_FORMATS.values() for end in info.suffixes})
    filters = f"All files (*);;Graphs and interval tables ({' '.join(patterns)})"
    dialog = QFileDialog(parent, "Open", str(_last_folder()), filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen_file(dialog)


def file_to_write(
    parent: QWidget,
    title: str,
    stem: str,
    folder: Path | None,
    formats: Mapping[str, spd.FormatInfo],
) -> tuple[Path, str] | None:
    """Ask where to write. Returns the path and its format's key, or ``None`` if cancelled."""
    keys = {f"{info.title} (*{' *'.join(info.suffixes)})": key for key, info in formats.items()}
    dialog = QFileDialog(parent, title, str(folder or _last_folder()))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(keys))

    def suggest(name_filter: str) -> None:
        # The dialog adds the suffix itself, so that its overwrite question is about the real name.
        suffix = formats[keys[name_filter]].suffixes[0]
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(stem + suffix)

    dialog.filterSelected.connect(suggest)
    suggest(next(iter(keys)))
    if (path := _chosen_file(dialog)) is None:
        return None
    chosen = keys.get(dialog.selectedNameFilter(), next(iter(formats)))
    for key in (chosen, *formats):
        if path.name.lower().endswith(formats[key].suffixes):
            return path, key
    # The name must not promise another format than the file holds.
    path = path.with_name(path.name + formats[chosen].suffixes[0])
    question = f"{path.name} exists already."
    if path.exists() and not keep_or_discard(parent, question, "&Replace", "", "Cancel"):
        return None
    return path, chosen


def _last_folder() -> Path:
    return Path(str(QSettings().value("folder", str(Path.cwd()))))


def _chosen_file(dialog: QFileDialog) -> Path | None:
    # Where the system has no file dialog, Qt's own has black arrows whatever the theme.
    for name, icon in (("back", "previous"), ("forward", "next"), ("toParent", "up")):
        if (arrow := dialog.findChild(QToolButton, f"{name}Button")) is not None:
            theme.set_icon(arrow, icon)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path = Path(dialog.selectedFiles()[0])
    QSettings().setValue("folder", str(path.parent))
    return path
