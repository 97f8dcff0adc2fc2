"""Stopping long work: cancel flags, time limits, and threads that let their caller leave on time.

Every long function takes a flag and polls it, which raises ``CancelledError`` once it is set.
"""

import atexit
import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from numbers import Integral, Real
from time import monotonic
from typing import TypeVar

from semipd_core.errors import CancelledError, InputError
from semipd_core.types import CancelFlag

T = TypeVar("T")

POLL_SECONDS = 0.02
_ITEMS_BETWEEN_POLLS = 32

_exiting = threading.Event()
_running: set[threading.Thread] = set()


def poll(cancel: CancelFlag | None) -> None:
    """Raise :class:`CancelledError` if the flag is set."""
    if cancel is not None and cancel.is_set():
        raise CancelledError("stopped before there was a result")


def polled(items: Iterable[T], cancel: CancelFlag | None) -> Iterable[T]:
    """The items, with a look at the flag now and then. A list may grow meanwhile."""
    return items if cancel is None else _polling(items, cancel)


def _polling(items: Iterable[T], cancel: CancelFlag) -> Iterator[T]:
    for count, item in enumerate(items):
        if not count % _ITEMS_BETWEEN_POLLS:
            poll(cancel)
        yield item


class Budget:
    """A deadline and a cancel flag in one. It is a cancel flag itself, so budgets nest."""

    def __init__(self, time_limit: float | None = None, cancel: CancelFlag | None = None) -> None:
        if time_limit is None:
            time_limit = math.inf
        elif not isinstance(time_limit, Real) or not float(time_limit) >= 0:
            raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
        self.deadline = monotonic() + float(time_limit)
        self.cancel = cancel
        self._halted = False

    def is_set(self) -> bool:
        """Whether the work should stop."""
        return (
            self._halted
            or monotonic() >= self.deadline
            or (self.cancel is not None and self.cancel.is_set())
            or _exiting.is_set()
        )

    @property
    def seconds_left(self) -> float:
        """The time until this or an enclosing budget's deadline; 0 once that has passed."""
        outer = self.cancel.seconds_left if isinstance(self.cancel, Budget) else math.inf
        return max(min(self.deadline - monotonic(), outer), 0.0)

    def halt(self) -> None:
        """End the budget now."""
        self._halted = True

    def check(self) -> None:
        """Raise :class:`CancelledError` if the work should stop."""
        if self.is_set():
            raise CancelledError("stopped before any set was found")


def usable_cores() -> int:
    """The number of cores that this process may use."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None
    return usable or os.cpu_count() or 1


def thread_count(threads: int | None) -> int:
    """The number of cores to keep busy: as asked, or those this process may use, up to 8."""
    if threads is None:
        return min(usable_cores(), 8)
    if not isinstance(threads, Integral) or int(threads) < 1:
        raise InputError(f"the number of threads must be 1 or more, not {threads!r}")
    return int(threads)


class Background:
    """Work on another thread. It must poll a :class:`Budget`, as nobody has to wait for it."""

    def __init__(self, work: Callable[[], object]) -> None:
        self._error: BaseException | None = None
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(work,), name="semipd", daemon=True)
        self._thread.start()

    def _run(self, work: Callable[[], object]) -> None:
        _running.add(threading.current_thread())
        try:
            if not _exiting.is_set():
                work()
        except CancelledError:
            pass
        except BaseException as error:
            self._error = error
        finally:
            _running.discard(threading.current_thread())
            self._done.set()

    def finished(self, wait: float = 0.0) -> bool:
        """Whether the work has ended within ``wait`` seconds; raises what it raised."""
        if not self._done.wait(wait):
            return False
        if self._error is not None:
            raise self._error
        return True

    def wait(self, budget: CancelFlag) -> bool:
        """Wait until the work ends (True) or ``budget`` does (False)."""
        while not self.finished(POLL_SECONDS):
            if budget.is_set():
                return False
        return True


@atexit.register
def stop_background_work() -> None:
    """End every budget for good and wait; a thread left inside OR-Tools would abort the exit."""
    _exiting.set()
    for thread in list(_running):
        thread.join()
