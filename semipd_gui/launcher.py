"""The ``semipd-gui`` command, and all that it does before Qt is loaded.

It starts the log, and finds out whether Qt can open a window, since Qt's own way of failing is to
abort. That check loads only libraries that Qt is about to load anyway, so it costs almost nothing.
"""

import argparse
import ctypes
import faulthandler
import gc
import logging
import os
import shlex
import socket
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from platformdirs import user_log_path

from semipd_core.version import __version__
from semipd_gui.system_packages import library_advice, load_error, missing_libraries

X11_SOCKETS = Path("/tmp/.X11-unix")
_MOST_BYTES = 1_000_000  # a longer log is begun afresh at the next start
_ERROR_ICON = 0x10  # MB_ICONERROR


def main(arguments: Sequence[str] | None = None) -> int:
    """Open the editor and return its exit status, or say why it cannot open and return 2."""
    parser = argparse.ArgumentParser(
        prog="semipd-gui", description="Draw graphs and find their minimum semi-PD-sets."
    )
    parser.add_argument("file", metavar="FILE", nargs="?", help="a graph or an interval table")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    path: str | None = parser.parse_args(arguments).file

    start_log()
    try:
        if problem := start_problem(_command_line(path)):
            print(f"semipd-gui: {problem}", file=sys.stderr)
            return 2

        gc.disable()  # Imports leave no garbage, and the window does its own collecting.
        from semipd_gui.app.application import run

        return run(path)
    except Exception as error:
        show_start_failure(error)
        return 2


def _command_line(path: str | None) -> str:
    """A line that starts the editor again in the same way."""
    script = sys.argv[0]
    start = [script] if script.endswith("semipd-gui") else [sys.executable, "-m", "semipd_gui"]
    return shlex.join(start if path is None else [*start, path])


def log_path() -> Path:
    return user_log_path("SemiPD", appauthor=False) / "semipd.log"


def start_log() -> None:
    """Send warnings, errors and the traceback of a crash to the log, and to a terminal if any."""
    handlers: list[logging.Handler] = [] if sys.stderr is None else [logging.StreamHandler()]
    with suppress(OSError):
        path = log_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        is_full = path.exists() and path.stat().st_size > _MOST_BYTES
        stream = path.open(
            "w" if is_full else "a", buffering=1, encoding="utf-8", errors="backslashreplace"
        )
        handlers.append(logging.StreamHandler(stream))
        faulthandler.enable(stream)
        if sys.stderr is None:  # as under pythonw
            sys.stdout = sys.stderr = stream
    logging.basicConfig(format="%(asctime)s %(name)s: %(message)s", handlers=handlers)


def show_start_failure(error: Exception) -> None:
    """Log why the editor could not start. Windows shows no console, so there a box says it too."""
    logging.getLogger(__name__).error("SemiPD could not start", exc_info=error)
    if sys.platform == "win32":
        text = f"SemiPD could not start.\n\n{error}\n\nThe details are in {log_path()}"
        ctypes.windll.user32.MessageBoxW(None, text, "SemiPD", _ERROR_ICON)


def start_problem(command: str) -> str | None:
    """Why no window can open and the line that mends it, or ``None`` when all is well.

    ``command`` is how the user started the editor, for repeating in the advice.
    """
    if sys.platform != "linux":
        return None
    first_problem = None
    for platform in _platforms():
        problem = _library_problem(platform, command) or _display_problem(platform, command)
        if problem is None:
            return None
        first_problem = first_problem or problem
    return first_problem


def _platforms() -> list[str]:
    """The platforms Qt will try; it needs only one of them to work."""
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return [entry.partition(":")[0].lower() for entry in chosen.split(";")]
    return ["wayland", "xcb"] if _wayland_answers() else ["xcb"]


def _library_problem(platform: str, command: str) -> str | None:
    """Why Qt's plugin for a platform cannot load, with advice; ``None`` if it can."""
    folder = Path(str(files("PySide6") / "Qt" / "plugins" / "platforms"))
    if not folder.is_dir():
        return None  # A distribution's own Qt keeps its plugins elsewhere, and has its libraries.
    file_names = (f"libq{platform}.so", f"libq{platform}-generic.so")
    if platform == "wayland-egl":
        file_names = ("libqwayland-egl.so", "libqwayland.so")
    plugin = next((folder / name for name in file_names if (folder / name).is_file()), None)
    if plugin is None:
        return (
            f"Qt has no platform called {platform!r}, which QT_QPA_PLATFORM asks for. Run:\n\n"
            f"    env -u QT_QPA_PLATFORM {command}\n"
        )
    error = load_error(str(plugin))
    if error is None:
        return None
    if missing := missing_libraries(platform.partition("-")[0]):
        return library_advice(missing)
    cause = f"Qt's {platform} plugin does not load: {error}"
    if os.environ.get("LD_LIBRARY_PATH"):
        return (
            f"{cause}\nAnother Qt may be in its way. Run:\n\n    env -u LD_LIBRARY_PATH {command}\n"
        )
    return cause


def _display_problem(platform: str, command: str) -> str | None:
    """Why the platform has no display to open a window on, with advice; ``None`` if it has one."""
    if platform.startswith("wayland") and not _wayland_answers():
        return f"No Wayland display answers. Run:\n\n    QT_QPA_PLATFORM=xcb {command}\n"
    if platform != "xcb":
        return None
    display = os.environ.get("DISPLAY")
    if display and _x_server_answers():
        return None
    cause = f"The display {display} does not answer" if display else "There is no display"
    lines = [f"{cause}, so the editor cannot open its window.", ""]
    local = [f":{path.name[1:]}" for path in sorted(X11_SOCKETS.glob("X[0-9]*"))]
    if other := next((name for name in local if name != display), None):
        lines += ["To use this machine's screen:", f"    DISPLAY={other} {command}"]
    lines += [
        "From another machine, log in with X forwarding and start it again:",
        f"    ssh -X {socket.gethostname()}",
        "On a virtual screen (package xvfb):",
        f"    xvfb-run -a {command}",
        "The command line needs no display:",
        f"    {Path(sys.executable).with_name('semipd')} --help",
    ]
    return "\n".join(lines)


def _x_server_answers() -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # A Qt that finds its libraries by itself: leave the verdict to it.
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open on purpose: a server resets when its last client leaves, and refuses Qt meanwhile.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)


def _wayland_answers() -> bool:
    if "WAYLAND_SOCKET" in os.environ:
        return True
    in_session = os.environ.get("XDG_SESSION_TYPE") == "wayland"
    name = os.environ.get("WAYLAND_DISPLAY") or ("wayland-0" if in_session else None)
    if name is None:
        return False
    with socket.socket(socket.AF_UNIX) as probe:
        probe.settimeout(1)
        try:
            probe.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", "")) / name))
        except OSError:
            return False
    return True
