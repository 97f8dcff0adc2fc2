"""The ``semipd`` command. Only :func:`main` is public.

It parses the ``arguments`` and calls the subcommand, such as ``graph_commands.run_info``, which
reads through ``inputs``, prints through ``terminal`` and saves through ``outputs``. Whatever stops
the subcommand becomes a message and an exit status here.

``solve`` and ``search`` share a path. A ``sweep`` puts a question to each graph (``solving``) and
adds up the outcomes, and a search also keeps them in a checkpoint.
"""

import argparse
import contextlib
import os
import pkgutil
import shlex
import sys
from collections.abc import Sequence

from semipd_core.cli.terminal import Status, Terminal, prepare_streams
from semipd_core.errors import SemiPDError, UnsoundResultError

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run ``semipd`` with the given arguments, or the process's, and return its exit status."""
    prepare_streams()
    try:
        return int(_run(arguments))
    except KeyboardInterrupt:
        return int(Status.INTERRUPTED)
    except BrokenPipeError:
        return int(Status.BROKEN_PIPE)
    finally:
        _drop_unwritable_output()


def _run(arguments: Sequence[str] | None) -> int:
    # Imported here, where Ctrl+C is caught: loading networkx takes a noticeable moment.
    from semipd_core.cli.arguments import build_parser

    try:
        options = build_parser().parse_args(arguments)
    except SystemExit as finished:
        return int(finished.code or 0)
    terminal = Terminal(options.progress)
    with contextlib.ExitStack() as undo:
        terminal.listen(undo)
        try:
            return int(pkgutil.resolve_name(options.run)(options, terminal))
        except BrokenPipeError:
            raise
        except Exception as error:
            if os.environ.get("SEMIPD_DEBUG"):
                raise
            return _report_error(error, options, terminal)


def _report_error(error: Exception, options: argparse.Namespace, terminal: Terminal) -> Status:
    """Say what stopped the command, and return the status that goes with it."""
    from semipd_core.formats import AmbiguousInputError, FormatError

    message, file = str(error), getattr(options, "file", "-")
    if isinstance(error, FormatError) and file != "-" and not isinstance(error.__cause__, OSError):
        message = f"{file}: {message}"
    if isinstance(error, AmbiguousInputError):
        lines = ["To read it, add one of:" if len(error.choices) > 1 else "To read it, add:"]
        for choice in error.choices:
            flags = ["--format", choice.format] if choice.format else []
            for key, value in choice.options.items():
                flags += ["--option", f"{key}={value}"]
            lines.append(f"  {shlex.join(flags)}    ({choice.title})")
        if getattr(options, "explain", False):
            lines += [f"Why: {reason}" for reason in error.explanation]
        terminal.say(message, *lines)
    elif isinstance(error, SemiPDError) and not isinstance(error, UnsoundResultError):
        terminal.say(message)
    elif isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        terminal.say(f"{place}{error.strerror or error}")
    elif isinstance(error, MemoryError):
        terminal.say("there is not enough memory for this input")
    else:
        terminal.say(
            f"a fault in SemiPD, not in your input: {type(error).__name__}: {error}",
            "Run it again with SEMIPD_DEBUG=1 to get the traceback for a bug report.",
        )
        return Status.FAULT
    return Status.UNUSABLE


def _drop_unwritable_output() -> None:
    """Keep Python from trying, and failing, to write the rest when it exits."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            with contextlib.suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
