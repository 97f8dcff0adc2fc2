"""Light and dark themes, and the icons that follow them."""

from functools import cache

from PySide6.QtCore import QByteArray, QObject, QSettings, Qt, Signal
from PySide6.QtGui import QAction, QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication, QMainWindow

from semipd_core.figures.palette import DARK, LIGHT, Style
from semipd_gui.ui.resource_files import resource_path

THEMES = {"system": "Follow the System", "light": "Light", "dark": "Dark"}
_NAME_PROPERTY = "semipd_icon"

_SHEET = """
QToolBar {{ border: 0; border-bottom: 1px solid {line}; padding: 4px 6px; spacing: 2px;
    background: {window}; }}
QToolBar::separator {{ background: {line}; width: 1px; margin: 6px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 6px; padding: 4px 6px; }}
QToolButton:hover {{ background: {hover}; }}
QToolButton:checked, QToolButton:pressed {{ background: {chosen}; }}
QToolButton:focus {{ border-color: {accent}; }}
QPushButton {{ border: 1px solid {border}; border-radius: 6px; padding: 5px 12px;
    background: {button}; }}
QPushButton:hover {{ background: {hover}; }}
QPushButton:pressed {{ background: {chosen}; }}
QPushButton:focus, QPushButton:default {{ border-color: {accent}; }}
QPushButton:disabled {{ border-color: {line}; background: transparent; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QCheckBox::indicator, QRadioButton::indicator {{ width: 13px; height: 13px; border-radius: 3px;
    border: 1px solid {edge}; background: {background}; }}
QRadioButton::indicator {{ border-radius: 7px; }}
QCheckBox::indicator:checked, QRadioButton::indicator:checked {{ background: #4263eb;
    border-color: #4263eb; image: url("{tick}"); }}
QMenu {{ background: {button}; border: 1px solid {border}; padding: 4px 0; }}
QMenu::item:selected {{ background: {chosen}; color: {text}; }}
QMenu::item:disabled {{ color: {edge}; }}
QMenu::separator {{ background: {border}; height: 1px; margin: 4px 8px; }}
QComboBox QAbstractItemView {{ background: {button}; border: 1px solid {border}; }}
QFileDialog QToolButton {{ padding: 1px; }}
QTabWidget::pane {{ border: 0; border-top: 1px solid {line}; }}
QTabBar::tab {{ padding: 8px 10px; border: 0; border-bottom: 2px solid transparent;
    color: {muted}; background: transparent; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar QToolButton, #qt_toolbar_ext_button {{ padding: 0; }}
QSplitter::handle {{ background: {line}; }}
QStatusBar {{ border-top: 1px solid {line}; }}
QStatusBar::item {{ border: 0; }}
QTableView, QListWidget, QTreeWidget {{ border: 1px solid {line}; border-radius: 4px; outline: 0; }}
QListWidget::item:selected {{ background: {chosen}; color: {text}; }}
QTableView, QTreeWidget {{ selection-background-color: {chosen}; selection-color: {text}; }}
QHeaderView::section {{ background: {window}; color: {muted}; border: 0; padding: 3px 4px;
    border-bottom: 1px solid {line}; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="fault"] {{ color: {fault}; }}
#banner {{ background: {button}; border: 1px solid {accent}; border-radius: 8px; }}
"""
# The colours that the window has beyond those of a picture's ``Style``: light, and dark.
_CHROME = {
    "window": ("#f4f5f8", "#22262e"),
    "button": ("#ffffff", "#2e333d"),
    "line": ("#dcdfe6", "#363c48"),
    "border": ("#c3c8d2", "#4a5261"),
    "hover": ("#e7eaf1", "#373d4a"),
    "chosen": ("#d7defa", "#38456e"),
}


class ThemeManager(QObject):
    """Applies the chosen theme to the whole application and remembers it."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.style: Style = LIGHT
        saved = str(QSettings().value("theme", "system"))
        self.name = saved if saved in THEMES else "system"
        QApplication.setStyle("Fusion")
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self._apply()

    def choose(self, name: str) -> None:
        self.name = name
        QSettings().setValue("theme", name)
        self._apply()

    def _apply(self) -> None:
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = self.name == "dark" or (self.name == "system" and system_is_dark)
        self.style = style = DARK if dark else LIGHT
        chrome = {name: colours[dark] for name, colours in _CHROME.items()}
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.setPalette(_palette(style, chrome))
        tick = resource_path("icons", "tick.svg").as_posix()
        application.setStyleSheet(_SHEET.format(**chrome, **vars(style), tick=tick))
        for window in (w for w in application.topLevelWidgets() if isinstance(w, QMainWindow)):
            targets: list[QAction | QAbstractButton] = [*window.findChildren(QAction)]
            for target in (*targets, *window.findChildren(QAbstractButton)):
                if name := target.property(_NAME_PROPERTY):
                    target.setIcon(_rendered(name, style.text, style.edge))
        self.changed.emit()


def _palette(style: Style, chrome: dict[str, str]) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(chrome["button"]), QColor(chrome["window"]))
    for colour, roles in (
        (style.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (style.background, (role.Base, role.HighlightedText)),
        (chrome["button"], (role.ToolTipBase, role.AlternateBase)),
        (style.accent, (role.Highlight, role.Link, role.Accent)),
        (style.muted, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(style.edge))
    return palette


@cache
def manager() -> ThemeManager:
    """The one theme manager; the application must exist first."""
    return ThemeManager()


def icon(name: str) -> QIcon:
    """The icon ``resources/icons/NAME.svg`` at any pixel density, in the theme's colour."""
    style = manager().style
    return _rendered(name, style.text, style.edge)


def set_icon(target: QAction | QAbstractButton, name: str) -> None:
    """Give an action or button an icon that follows the theme."""
    target.setProperty(_NAME_PROPERTY, name)
    target.setIcon(icon(name))


@cache
def _rendered(name: str, colour: str, disabled_colour: str) -> QIcon:
    source = resource_path("icons", f"{name}.svg").read_text(encoding="utf-8")
    result = QIcon()
    for mode, ink in ((QIcon.Mode.Normal, colour), (QIcon.Mode.Disabled, disabled_colour)):
        renderer = QSvgRenderer(QByteArray(source.replace("currentColor", ink).encode()))
        for size in (20, 40, 128 if name == "app" else 60):
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                renderer.render(painter)
            result.addPixmap(pixmap, mode)
    return result
