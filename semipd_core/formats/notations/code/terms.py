"""The terms that code is parsed into, and tests of their shapes.

``G = Graph({0: [1]})`` is a :class:`Binding` of the word ``G`` to a :class:`Group` with the head
``Graph``, which holds further groups. What has no such structure, as ``n - 1 if odd``, stays a
:class:`Phrase`, which is an error only where a graph needs its meaning.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

CLOSING = {"(": ")", "[": "]", "{": "}", "<": ">"}
MATRICES = ("matrix", "array", "asarray")
EDGE_CALLS = ("undirectededge", "twowayrule", "directededge", "rule", "edge", "trail")


class Quoted(str):
    """What stood in quotes. A plain ``str`` is a bare word or number."""

    __slots__ = ()


@dataclass(slots=True)
class Sign:
    """An operator. The kind is ``link`` for a dash or arrow, and ``range`` for dots."""

    text: str
    kind: str


@dataclass(slots=True)
class Group:
    """Items in brackets, as ``[1, 2]``. With a ``head`` it is a call, as ``f(1, 2)``."""

    bracket: str
    items: list[Term]
    line: int
    head: str = ""


@dataclass(slots=True)
class Link:
    """Terms joined by dashes or arrows, as ``a -> b -> c``."""

    ends: list[Term]
    directed: bool
    line: int


@dataclass(slots=True)
class Binding:
    """An assignment, a keyword argument or an entry of a dictionary."""

    key: Term
    sign: str
    value: Term


@dataclass(slots=True)
class Phrase:
    """Terms and signs side by side, as ``for v in G`` or ``1 2 3``."""

    parts: list[Term]


Term: TypeAlias = str | Sign | Group | Link | Binding | Phrase
_WORDS = frozenset({str, Quoted})
Statement: TypeAlias = tuple[int, Term]  # a term outside all brackets, with its first line


def spread(term: Term) -> list[Term]:
    """The items of ``1 2 3`` or ``(1,2) (2,3)``, which spaces separate; else the term alone."""
    if isinstance(term, Phrase):
        kinds = set(map(type, term.parts))
        if len(kinds) == 1 and Sign not in kinds:
            return term.parts
    return [term]


def written(term: Term, most: int = 12, quoted: bool = True) -> str:
    """A term as text again, with at ``most`` so many items, and fewer in each inner list.

    Unless ``quoted``, what stood in quotes is left out, so that it cannot be taken for code.
    """
    match term:
        case Group(bracket, items, _, head):
            shown = ", ".join(written(item, most - 4, quoted) for item in items[: max(most, 0)])
            return f"{head}{bracket}{shown}{'…' * (len(items) > most)}{CLOSING[bracket]}"
        case Binding(key, sign, value):
            return f"{written(key, most, quoted)} {sign} {written(value, most, quoted)}"
        case Link(parts) | Phrase(parts):
            between = " - " if isinstance(term, Link) else " "
            return between.join(written(part, most - 4, quoted) for part in parts[: max(most, 1)])
        case Sign(text):
            return text
    return "''" if isinstance(term, Quoted) and not quoted else term


def called(term: Term) -> str:
    """The function of a call in lower case: “graph” for ``nx.Graph()``. Empty for other terms."""
    if not isinstance(term, Group) or not term.head:
        return ""
    return term.head.rpartition(".")[2].rpartition(":-")[2].lower()


def is_list(term: Term) -> bool:
    """Whether a term is brackets without a call."""
    return isinstance(term, Group) and not term.head


def is_flat(term: Term) -> bool:
    """Whether a term is a list of words."""
    return isinstance(term, Group) and not term.head and _WORDS.issuperset(map(type, term.items))


def is_dictionary(term: Term) -> bool:
    """Whether a term is a list of ``key: value``."""
    return isinstance(term, Group) and bool(term.items) and isinstance(term.items[0], Binding)


def is_vertices_and_edges(group: Group) -> bool:
    """Whether a pair of lists is (V, E): the items of the second lie one level deeper."""
    if group.head or len(group.items) != 2 or not all(map(is_list, group.items)):
        return False
    vertices, edges = map(_depth, group.items)
    return edges == vertices + 1 or not edges


def _depth(term: Term) -> int:
    if isinstance(term, Link):
        return 1 + _depth(term.ends[0])
    return 1 + _depth(term.items[0]) if isinstance(term, Group) and term.items else 0


def is_binary_square(term: Term) -> bool:
    """Whether a list can only be an adjacency matrix, since as edges it would be absurd."""
    rows = items_of(term)
    entries = (entry for row in rows for entry in items_of(row))
    square = len(rows) > 2 and all(len(items_of(row)) == len(rows) for row in rows)
    return square and all(isinstance(e, str) and e.rstrip(".") in ("0", "1") for e in entries)


def bracket_of(term: Term) -> str:
    """The opening bracket of a group; empty for any other term."""
    return term.bracket if isinstance(term, Group) else ""


def items_of(term: Term) -> list[Term]:
    """The items of a group as they are written; none for any other term."""
    return term.items if isinstance(term, Group) else []


def neighbour_base(rows: Sequence[Sequence[str]]) -> int | None:
    """The first vertex, 0 or 1, if row i lists the neighbours of vertex i and all are mutual.

    ``[[2], [1, 3], [2]]`` gives 1, and ``[[1, 2], [2, 3]]`` gives ``None``.
    """
    if len(rows) < 2 or not any(rows):
        return None
    for base in 1, 0:
        names = [str(base + place) for place in range(len(rows))]
        sets = dict(zip(names, map(set, rows), strict=True))
        if all(
            len(sets[v]) == len(row) and all(u != v and v in sets.get(u, ()) for u in row)
            for v, row in zip(names, rows, strict=True)
        ):
            return base
    return None
