"""Importing this lets compiled code call ``masks.count`` and ``masks.lowest``, as instructions."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core.cgutils import false_bit
from numba.extending import intrinsic, overload

from semipd_core.graph import masks


def _as_instruction(function: Callable[[int], int], emit: Callable[..., Any]) -> None:
    def typed(context: Any, mask: Any) -> Any:
        return types.int64(types.int64), lambda _, builder, __, words: emit(builder, words[0])

    instruction = intrinsic(typed)
    overload(function)(lambda mask: lambda mask: instruction(mask))


_as_instruction(masks.count, lambda builder, word: builder.ctpop(word))
_as_instruction(masks.lowest, lambda builder, word: builder.cttz(word, false_bit))
