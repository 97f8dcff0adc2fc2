"""Keeps an exception in a method that Qt calls, such as ``paintEvent``, from ending the process.

On Python 3.11, an error that C code raises, as in ``[][0]``, becomes an exception object only once
something catches it. Before that it crashes PySide 6.12, if the method was reached through a call
from Python such as ``show()``. Catching it on the way out lets it reach the exception hook.
"""

from collections.abc import Callable
from inspect import isfunction
from typing import Any

from shiboken6 import Shiboken


def guard_overrides() -> None:
    """Guard the Qt classes of this program, and those that are imported later."""
    Shiboken.Object.__init_subclass__ = classmethod(_guard)  # type: ignore[assignment]
    _guard(Shiboken.Object)


def _guard(kind: type) -> None:
    if kind.__module__.startswith("semipd_gui."):
        in_qt = next(base for base in kind.__mro__ if base.__module__.startswith("PySide6."))
        for name, method in vars(kind).items():
            is_bare = isfunction(method) and method.__name__ == name
            if is_bare and name != "__init__" and hasattr(in_qt, name):
                setattr(kind, name, _catching(method))
    subclasses: list[type] = kind.__subclasses__()
    for subclass in subclasses:
        _guard(subclass)


def _catching(method: Callable[..., Any]) -> Callable[..., Any]:
    def guarded(*arguments: Any, **keywords: Any) -> Any:
        try:
            return method(*arguments, **keywords)
        except Exception:
            raise

    return guarded
