"""The command's side of the terminal: results, messages, progress, Ctrl+C and the exit status."""

import codecs
import errno
import io
import json
import os
import re
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from enum import IntEnum
from pathlib import Path
from typing import IO, Any

TICK_SECONDS = 0.2
"""How often the progress line is drawn, and a wait for input looks for Ctrl+C."""
_MOST_NOTES = 20  # A long stream could have a different note for each graph.
_SECONDS_BEFORE_PROGRESS = 0.5  # A quick run shows none.
_SECONDS_BETWEEN_LOG_LINES = 2.0  # where the progress line cannot be redrawn

# Controls, line separators, surrogates, and the marks that reorder a line.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
# For a terminal whose encoding lacks these.
_SPELLED = {
    **{"γ": "gamma", "δ": "delta", "Δ": "Delta", "≤": "<=", "≥": ">=", "×": "x", "…": "..."},
    **{"–": "-", "−": "-", "“": '"', "”": '"', "’": "'", "⌈": "ceil(", "⌉": ")"},
}


class Status(IntEnum):
    """The exit statuses. The last two are what a shell reports for SIGINT and SIGPIPE."""

    DONE = 0
    NO = 1
    UNUSABLE = 2
    UNDECIDED = 3
    FAULT = 4
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def overall(statuses: Iterable[Status]) -> Status:
    """The status of a whole run: the most serious among those of its graphs."""
    seen = set(statuses)
    by_seriousness = (Status.UNUSABLE, Status.NO, Status.UNDECIDED)
    return next((status for status in by_seriousness if status in seen), Status.DONE)


def escape_controls(text: str) -> str:
    """Spell out, as in ``\\x1b``, every character that a terminal would act on and not show."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def as_text(lines: Iterable[str]) -> str:
    """Join lines for :meth:`Terminal.write`, escaping the control characters of any names."""
    return "".join(f"{escape_controls(line)}\n" for line in lines)


def json_line(record: dict[str, Any]) -> str:
    """One line of JSON in ASCII, which suits any encoding and cannot drive a terminal."""
    return json.dumps(record) + "\n"


def prepare_streams() -> None:
    """Make the standard streams accept any text, whatever their encoding and if they are closed."""
    codecs.register_error("semipd-spell", _spell)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="semipd-spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_SPELLED.get(c) or ascii(c)[1:-1] for c in lacking), error.end


class Terminal:
    """Writes results to standard output and all else to standard error.

    Attributes:
        activity: Describes the work in hand; called from another thread, for the progress line.
        interrupt: Set by Ctrl+C.
    """

    def __init__(self, progress: bool | None) -> None:
        self._redraws = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self.shows_progress = self._redraws if progress is None else progress
        self.activity: Callable[[], str] = lambda: "working"
        self.interrupt = Interrupt(self._show_progress)
        self._started = time.monotonic()
        self._next_progress = _SECONDS_BEFORE_PROGRESS
        self._shown_width = 0
        self._notes: set[str] = set()
        self._lock = threading.Lock()
        self._shares_screen = sys.stdout.isatty()

    def listen(self, undo: ExitStack) -> None:
        """Catch Ctrl+C and show progress until ``undo`` is closed, and then leave a clean line."""
        undo.callback(self._clear_progress)
        self.interrupt.listen(undo)

    def write(self, text: str | bytes) -> None:
        """Put results on standard output at once, so that a pipeline streams."""
        self._put(sys.stdout.buffer if isinstance(text, bytes) else sys.stdout, text)

    def say(self, message: str, *more_lines: str) -> None:
        """Put a message on standard error."""
        self._put(sys.stderr, as_text([f"semipd: {message}", *more_lines]))

    def _put(self, stream: IO[Any], text: str | bytes) -> None:
        try:
            with self._lock:
                if self._shares_screen or stream is sys.stderr:
                    self._clear_progress()
                stream.write(text)
                stream.flush()
        except OSError as error:
            # Windows reports a pipe whose reader has gone as an invalid argument.
            if error.errno == errno.EINVAL and sys.platform == "win32":
                raise BrokenPipeError(errno.EPIPE, "the reader has closed the pipe") from error
            raise

    def note(self, notes: Iterable[str]) -> None:
        """Say each note once in the whole run, and only so many."""
        for note in notes:
            if note not in self._notes and len(self._notes) <= _MOST_NOTES:
                self._notes.add(note)
                crowded = len(self._notes) > _MOST_NOTES
                self.say("note: " + ("Further notes are left out." if crowded else note))

    def _show_progress(self) -> None:
        elapsed = time.monotonic() - self._started
        if not self.shows_progress or elapsed < self._next_progress:
            return
        state = "stopping (Ctrl+C again to quit)" if self.interrupt.is_set() else self.activity()
        line = f"{elapsed:.1f} s: {state}"
        with self._lock:
            if self._redraws:
                line = line[: _columns() - 1]
                sys.stderr.write(f"\r{line:{self._shown_width}}")
                self._shown_width = len(line)
            else:
                sys.stderr.write(f"semipd: {line}\n")
                self._next_progress = elapsed + _SECONDS_BETWEEN_LOG_LINES
            sys.stderr.flush()

    def _clear_progress(self) -> None:
        if self._shown_width:
            # Two more, for the ^C that the terminal echoes.
            sys.stderr.write(f"\r{'':{min(self._shown_width + 2, _columns() - 1)}}\r")
            sys.stderr.flush()
            self._shown_width = 0


def _columns() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:
        return 80


class Interrupt:
    """A cancel flag that Ctrl+C sets.

    Inside ``with interrupt:`` the first Ctrl+C only sets the flag, so that a solver can return
    its best set. Anywhere else, and the second time, it raises ``KeyboardInterrupt`` as usual.

    Python runs signal handlers on the main thread, which may be deep in a compiled solver. So a
    listening thread sets the flag too; it also calls ``tick`` a few times a second.
    """

    def __init__(self, tick: Callable[[], None]) -> None:
        self._tick = tick
        self._pressed = False
        self._handled = False
        self._deferring = False

    def is_set(self) -> bool:
        """Whether Ctrl+C was pressed."""
        return self._pressed

    def __enter__(self) -> None:
        self._deferring = True

    def __exit__(self, *_: object) -> None:
        self._deferring = False

    def listen(self, undo: ExitStack) -> None:
        """Take over SIGINT until ``undo`` is closed."""
        receiver, sender = socket.socketpair()
        receiver.settimeout(TICK_SECONDS)
        sender.setblocking(False)
        listener = threading.Thread(target=self._listen, args=(receiver,), daemon=True)
        listener.start()
        undo.callback(listener.join)
        undo.callback(sender.close)
        if threading.current_thread() is threading.main_thread():
            undo.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(sender.fileno()))
            undo.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, self._handle))

    def _handle(self, *_: object) -> None:
        again, self._handled, self._pressed = self._handled, True, True
        if again or not self._deferring:
            raise KeyboardInterrupt

    def _listen(self, receiver: socket.socket) -> None:
        with receiver:
            while True:
                try:
                    signals = receiver.recv(64)
                except TimeoutError:
                    with suppress(OSError):
                        self._tick()
                    continue
                if not signals:
                    return
                if signal.SIGINT in signals:
                    self._pressed = True
