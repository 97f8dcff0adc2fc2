"""Labels as TeX that needs no package and no font beyond Computer Modern."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from semipd_core.figures.maths import parser
from semipd_core.figures.maths.parser import COMMANDS, WORDS, Atom, Formula

_LETTER_COMMANDS = dict(zip("ßæÆœŒøØłŁı", ["ss", "ae", "AE", "oe", "OE", *"oOlLi"], strict=True))
# The TeX for each character that cannot stand for itself in text.
SPECIAL = {
    **{character: f"$\\{name}$" for character, name in COMMANDS.items() if character.strip()},
    "\\": r"$\backslash$",
    **{character: f"\\{character}" for character in "#%&_"},
    **{character: f"${character}$" for character in "<>|"},
    # The braces keep -- and '' from becoming a dash and a quotation mark.
    **{character: f"{character}{{}}" for character in "-'"},
    "$": r"\char36{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "–": "--{}",
    "—": "---{}",
    "‘": "{`}",
    "’": "'{}",
    "“": "{``}",
    "”": "''{}",
    "…": r"\dots{}",
    "−": "$-$",
    "′": "$'$",
    "″": "$''$",
    "°": r"$^\circ$",
    "ο": "$o$",
    **{character: f"\\{name}{{}}" for character, name in _LETTER_COMMANDS.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)),
}
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvc", strict=True))  # the command for each accent
_SCRIPTS = {"_": r"\textsubscript", "^": r"\textsuperscript"}
_SIGNS = {"−": "-", "∗": "*"}


class _NoFontError(Exception):
    """The text has a character that Computer Modern lacks."""


def label_tex(text: str, maths: bool = True) -> str | None:
    r"""TeX for a one-line label; ``None`` if its fonts lack a character.

    A formula is written from its parse, so nothing that was typed is ever run.

    >>> print(label_tex(r"\bar y_12"), label_tex(r"$\x$"))
    $\bar{y}_{12}$ \char36{}$\backslash$x\char36{}
    """
    try:
        parts = (parser.parse_label(text) if maths else None) or (text,)
        return "".join(_text(p) if isinstance(p, str) else f"${_formula(p)}$" for p in parts)
    except _NoFontError:
        return None


def stand_ins(commands: Sequence[str]) -> list[str]:
    """Definitions of what the commands use and a document without amssymb lacks."""
    needed = any(r"\mathbb{" in command for command in commands)
    return [r"\providecommand{\mathbb}{\mathbf}"] if needed else []


def _formula(formula: Formula) -> str:
    tex = ""
    for piece in map(_atom, formula):
        tex += " " + piece if piece[0].isalpha() and re.search(r"\\[A-Za-z]+$", tex) else piece
    return tex


def _atom(atom: Atom) -> str:
    if not isinstance(atom.body, str) and atom.command == "frac":
        tex = r"\frac" + "".join(map(_atom, atom.body))
    elif not isinstance(atom.body, str):
        # TeX drops the braces round a lone accented symbol, and then finds two subscripts.
        guard = "{}" if len(atom.body) == 1 and not isinstance(atom.body[0].body, str) else ""
        tex = ("\\" + atom.command if atom.command else "") + f"{{{_formula(atom.body)}{guard}}}"
    elif atom.command == "text":
        tex = rf"\textrm{{{_text(atom.body)}}}"
    elif atom.command in WORDS:
        tex = "\\" + atom.command
    else:
        name = COMMANDS.get(atom.body)
        tex = _SIGNS.get(atom.body) or ("\\" + name if name else atom.body)
    tex += "_" + _argument(atom.sub) if atom.sub else ""
    return tex + "'" * atom.primes + ("^" + _argument(atom.sup) if atom.sup else "")


def _argument(formula: Formula) -> str:
    tex = _formula(formula)
    return tex if len(tex) == 1 else f"{{{tex}}}"


def _text(text: str) -> str:
    parts = []
    for sign, run in groupby(text, parser.script_sign):
        written = "".join(run)
        body = "".join(map(_character, unicodedata.normalize("NFKC", written) if sign else written))
        parts.append(f"{_SCRIPTS[sign]}{{{body}}}" if sign else body)
    return "".join(parts)


def _character(character: str) -> str:
    if character in SPECIAL:
        return SPECIAL[character]
    if " " <= character <= "~":
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        dotless = "\\" if letter in "ij" else ""
        return f"\\{ACCENTS[marks[0]]}{{{dotless}{letter}}}"
    raise _NoFontError
