"""Names for new vertices and for copies, and labels that clash."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple

from semipd_core.graph.styling import Styling
from semipd_core.results.notation import plain_name
from semipd_gui.model.content import Content

_NUMBERED = re.compile(r"([A-Za-z]?)\d+")
_SUBSCRIPTED = re.compile(r"([^_]+)_\{?(\d{1,9})\}?")
# A symbol is a word with its scripts or its number: v_{1,2}, x^1, u₁ or a1.
_SYMBOL = re.compile(r"[^\W\d_₀-₉]{1,20}[}']*(?:[0-9₀-₉]+|[_^]\{[^{}\n]*\}|[_^][0-9]*)+")
_INDEX = re.compile(r"(?<![-+0-9])([0-9]{1,9})(?![0-9])|([₀-₉]{1,9})")  # not the 1 of v_{n-1}
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def subscripted(stem: str, number: int) -> str:
    """``v_1`` or ``v_{10}``; without a stem, the bare number."""
    if not stem:
        return str(number)
    return f"{stem}_{number}" if 0 <= number < 10 else f"{stem}_{{{number}}}"


def fresh_names(content: Content, reserved: Container[str], how_many: int) -> list[str]:
    """Names that no id or label has, continuing the numbering in use (7, v7 or v_7)."""
    before, last = ["", "", *content.labels[-2:]][-2:]
    found = _SUBSCRIPTED.fullmatch(last)
    # After u_1 and w_1, the name w_2 belongs to the next copy of that piece.
    if found and ("_" not in before or before.startswith(f"{found[1]}_")):
        names: Iterable[str] = (subscripted(found[1], number) for number in count(int(found[2])))
    else:
        names = _numbers(content, found[1] if (found := _NUMBERED.fullmatch(last)) else "")
    return list(islice(_unused(names, content, reserved), how_many))


def clashing(labels: Sequence[str], among: Iterable[str]) -> list[str]:
    """The labels in ``among`` that several vertices have. ``v_1`` and ``v_{1}`` count as one."""
    uses = Counter(map(plain_name, labels))
    return [label for label in dict.fromkeys(among) if uses[plain_name(label)] > 1]


def renamed_copy(
    content: Content, reserved: Container[str], piece: Content
) -> tuple[list[str], Content]:
    """Ids for a copy of a piece, and the piece with the labels and texts that the copy gets.

    The index that the piece has in common is raised, so a copy of ``u_1``, ``v_{1,2}`` in a box
    ``G_1`` is ``u_2``, ``v_{2,2}`` in ``G_2``. Any other label that is in use becomes a number.
    """
    successors, used = _successors(content, piece), content.used_labels

    def raised(text: str) -> str:
        return _SYMBOL.sub(lambda found: successors.get(_short(found[0]), found[0]), text)

    labels = list(map(raised, piece.labels))
    wanted = set(labels)
    numbers = (name for name in _unused(_numbers(content), content, reserved) if name not in wanted)
    usable = set(_unused(wanted.difference(piece.labels), content, reserved))
    ids = []
    for label in labels:
        ids.append(label if label in usable else next(numbers))
        usable.discard(label)
    labels = [number if label in used else label for number, label in zip(ids, labels, strict=True)]
    return ids, replace(piece, labels=labels, styling=piece.styling.reworded(raised))


def _numbers(content: Content, prefix: str = "") -> Iterator[str]:
    counts_from_zero = f"{prefix}0" in content.used_labels
    first = len(content.labels) if counts_from_zero else len(content.labels) + 1
    return (f"{prefix}{number}" for number in count(first))


def _unused(names: Iterable[str], content: Content, reserved: Container[str]) -> Iterator[str]:
    used, ids = content.used_labels, content.topology.index
    return (name for name in names if not (name in used or name in ids or name in reserved))


class _Index(NamedTuple):
    """One of the numbers in a symbol, such as the 2 of ``v_{1,2}``, which is at ``place`` 1."""

    value: int
    place: int
    match: re.Match[str]

    def spellings(self, first: int) -> Iterator[str]:
        """The symbol with ``first`` here, and then with each higher value."""
        symbol, (start, end) = self.match.string, self.match.span()
        before, after, is_lowered = symbol[:start], symbol[end:], self.match[2]
        for digits in map(str, count(first)):
            yield before + (digits.translate(_LOWERED) if is_lowered else digits) + after


def _successors(content: Content, piece: Content) -> dict[str, str]:
    """What becomes of the symbols of a piece that the content has already, in a copy."""
    used = _symbols([*content.labels, *_texts(content.styling)]).keys()
    in_labels, in_texts = _symbols(piece.labels), _symbols(_texts(piece.styling))
    taken = {*used, *in_labels, *in_texts}
    successors: dict[str, str] = {}
    latest: Counter[str] = Counter()
    for (series, value), indices in sorted(_raised_together(in_labels | in_texts).items()):
        symbols = [index.match.string for index in indices]
        # A text such as K_4 is a name, and counts nothing, unless there is a K_3 too.
        counts = value <= 1 or next(indices[0].spellings(value - 1)) in used
        if used.isdisjoint(symbols) or not (counts or in_labels.keys() & symbols):
            continue
        first = max(value, latest[series] if series else 0) + 1
        tries = enumerate(zip(*(index.spellings(first) for index in indices), strict=True), first)
        latest[series], spelled = next(each for each in tries if taken.isdisjoint(each[1]))
        taken.update(spelled)
        successors.update(zip(symbols, map(_braced, spelled), strict=True))
    return successors


def _raised_together(symbols: Iterable[str]) -> dict[tuple[str, int], list[_Index]]:
    """The indices that a copy raises, grouped by their series and their value.

    Symbols that differ only in their numbers make a series. Where it keeps one index fixed, as
    ``v_{1,1}``, ``v_{1,2}`` does, that rises with all such of the same value, under the series "".
    In any other series, the first index counts on by itself.
    """
    members: defaultdict[str, list[list[_Index]]] = defaultdict(list)
    for symbol in symbols:
        found = enumerate(_INDEX.finditer(symbol))
        if indices := [_Index(int(plain_name(match[0])), place, match) for place, match in found]:
            members[_INDEX.sub("#", symbol)].append(indices)
    columns = {series: list(zip(*rows, strict=True)) for series, rows in members.items()}
    fixed = {
        series: [column for column in own if len({index.value for index in column}) == 1]
        for series, own in columns.items()
    }
    values = Counter(column[0].value for own in fixed.values() for column in own)
    places = Counter((len(columns[s]), c[0].place) for s, own in fixed.items() for c in own)
    groups = defaultdict(list)
    for series, own in columns.items():
        # The commonest value, and of equals the place that like series have fixed.
        votes = [(values[c[0].value], places[len(own), c[0].place]) for c in fixed[series]]
        for index in fixed[series][votes.index(max(votes))] if votes else own[0]:
            groups["" if votes else series, index.value].append(index)
    return groups


def _symbols(texts: Iterable[str]) -> dict[str, None]:
    return dict.fromkeys(_SYMBOL.findall(_short("\n".join(texts))))


def _short(text: str) -> str:
    """One spelling for ``v_{12}`` and ``v_12``."""
    return re.sub(r"(?<=[_^])\{([0-9]+)\}", r"\1", text)


def _braced(text: str) -> str:
    return re.sub(r"(?<=[_^])[0-9]{2,}", r"{\g<0>}", text)


def _texts(styling: Styling) -> Iterator[str]:
    yield from (each.text for each in styling.texts)
    yield from (each.name for each in styling.decorations)
    yield from (each.label for each in styling.edges.values())
