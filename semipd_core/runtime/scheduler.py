"""Sharing a few cores among many resumable searches."""

import heapq
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from time import monotonic, sleep
from typing import TypeAlias

from semipd_core.errors import CancelledError
from semipd_core.runtime.budget import POLL_SECONDS, Background, Budget

Task: TypeAlias = Iterator[float]
"""Does a slice of work, then yields the share of time that it now deserves; 1 is ordinary."""

_IDLE_SECONDS = 0.005
_IDLE_SHARE = 0.2


class Scheduler:
    """Runs tasks in slices on a few threads, as a fair operating system would.

    Each task is charged the seconds of its slices, divided by the share that it asked for. A free
    thread resumes the task that has been charged least.
    """

    def __init__(self, budget: Budget, threads: int) -> None:
        self.budget = budget
        self.threads = threads
        self._waiting: list[tuple[float, int, Task, Budget]] = []
        self._turn = count()
        self._running = 0
        self._error: BaseException | None = None
        self._changed = threading.Condition()

    def add(self, task: Task, budget: Budget, delay: float = 0.0) -> None:
        """Run ``task`` while ``budget`` lasts, once all others have had ``delay`` seconds each."""
        if delay:
            task = _not_before(monotonic() + delay, task)
        with self._changed:
            heapq.heappush(self._waiting, (delay, next(self._turn), task, budget))
            self._changed.notify()

    def run(self) -> None:
        """Work, on this thread and others, until no task is left or the budget ends."""
        for _ in range(self.threads - 1):
            Background(self._work)
        self._work()
        if self._error is not None:
            raise self._error

    @contextmanager
    def idle_threads(self) -> Iterator[int]:
        """Lend a running task the threads that have nothing to do, for workers of its own."""
        with self._changed:
            idle = max(self.threads - self._running - len(self._waiting), 0)
            self._running += idle
        try:
            yield idle
        finally:
            with self._changed:
                self._running -= idle
                self._changed.notify_all()

    def _work(self) -> None:
        while not self.budget.is_set():
            with self._changed:
                if not self._waiting or self._running >= self.threads:
                    if not self._running:
                        return
                    self._changed.wait(POLL_SECONDS)
                    continue
                used, _, task, budget = heapq.heappop(self._waiting)
                self._running += 1
            began, share = monotonic(), None
            try:
                share = None if budget.is_set() else next(task, None)
            except (CancelledError, MemoryError):
                pass  # The other tasks go on without it.
            except BaseException as error:
                self._error = error
                self.budget.halt()
            with self._changed:
                self._running -= 1
                if share is not None:
                    used += (monotonic() - began) / share
                    heapq.heappush(self._waiting, (used, next(self._turn), task, budget))
                self._changed.notify()


def idle() -> float:
    """Wait a moment for another task or process, and return the share to yield."""
    sleep(_IDLE_SECONDS)
    return _IDLE_SHARE


def _not_before(start: float, task: Task) -> Task:
    """Hold a task back until ``start``, or an idle thread would begin it and slow the others."""
    while (wait := start - monotonic()) > 0:
        sleep(min(wait, _IDLE_SECONDS))
        yield 1.0
    yield from task
