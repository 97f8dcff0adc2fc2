"""The ways to write a formula, in LaTeX, Unicode or plain text, brought to that of Python."""

import re
import unicodedata
from collections.abc import Callable

from semipd_core.sweeps.quantities import NUMBERS

_COMMANDS = {
    "γ": "gamma",
    "δ": "delta",
    "Δ": "Delta|varDelta",
    "≤": "le|leq|leqq|leqslant",
    "≥": "ge|geq|geqq|geqslant",
    "≠": "ne|neq",
    "<": "lt",
    ">": "gt",
    "·": "cdot|times",
    "%": "bmod",
    "⌈": "lceil",
    "⌊": "lfloor",
    ")": "rceil|rfloor",
    "|": "[lr]?vert",
    "∧": "land|wedge",
    "∨": "lor|vee",
    "¬": "neg|lnot",
    " frac": "[dt]?frac",
    " ": "left|right|[bB]igg?[lr]?|displaystyle|rm|it|q?quad",
}
"""Each symbol, with LaTeX's commands for it."""


def _unstyled(match: re.Match[str]) -> str:
    """The plain form of a character, such as the italic 𝛾 that is copied from a PDF."""
    return unicodedata.normalize("NFKC", match[0])


_Rules = dict[str, str | Callable[[re.Match[str]], str]]
_TO_SYMBOLS: _Rules = {
    r"[⁰¹²³⁴-⁹ⁿ⁺⁻]+": r"^{\g<0>}",
    r"[₀-₉ₐ-ₜᵢ-ᵥ]+": r"_{\g<0>}",
    r"[¼-¾⅐-⅞]": lambda match: f" frac{{{_unstyled(match)}}}".replace("⁄", "}{"),
    r"[^\0-\x7f]": _unstyled,
    r"\\(?=[_{}])": "",
    r"\$|\\[,;:! ()\[\]]": " ",
    r"\\(?:math(?:rm|it|sf)|text(?:rm|it)?|operatorname)\s*\{([\w\s-]*)\}": r" \1 ",
    **{rf"\\(?:{names})(?![a-zA-Z])": symbol for symbol, names in _COMMANDS.items()},
    r"\\(?=[a-zA-Z])": " ",  # as in \min; any unknown command is then refused by name
    r"\s+": " ",
    r" ?_ ?": "_",
    r"_\{((?:[^{}]|\{\w*\})*)\}": lambda match: f"_{re.sub('[{}_ ]', '', match[1])} ",
    r"frac ?(\w)": r"frac{\1}",
    r"(frac ?\{[^{}]*\}) ?(\w)": r"\1{\2}",
    r"\} ?\{": ",",  # which makes frac a function of two arguments
    r"\{": "(",
    r"\}": ")",
}
_TO_PYTHON: _Rules = {
    r"\| ?V ?\|": " n ",
    r"\| ?E ?\|": " m ",
    r"(γ|gamma)_?pr2": " size",
    r"γ_?(?=pr|t)": " gamma_",
    r"γ(?=_)": " gamma",
    "γ": " gamma ",
    "δ": " min_degree ",
    "[Δ∆]": " max_degree ",
    r"n_2\b": "degree_two",
    r"diam\b": "diameter",
    r"(?<=claw)-(?=free)|(?<=triangle)-(?=free)": "_",
    "GP4": "gp4",
    "[≤⩽≦]": "<=",
    "[≥⩾≧]": ">=",
    "≠": "!=",
    "[−–]": "-",
    "[·⋅×∗]": "*",
    "[÷⁄∕]": "/",
    r"\^": "**",
    "∧": " and ",
    "∨": " or ",
    "¬": " not ",
    "⌈": " ceil(",
    "⌊": " floor(",
    "[⌉⌋]": ")",
    r"(?<![<>=!])=(?!=)": "==",
    r"[.,]\s*$": "",  # the end of the paper's sentence
    # Two factors side by side, as in 2n, (2/3)n or n(m + 1).
    rf"(\b\d+|\)|(?<![a-z_])(?:{'|'.join(NUMBERS)})\b)\s*"
    r"(?=[a-z(])(?!(?:and|or|not|if|in|is)\b)": r"\1@",
}


def as_python(text: str) -> str:
    r"""Respell a formula. A product without a sign gets @, to tell it from one with a sign.

    >>> as_python(r"$\gamma_{pr2}(G) \le \frac{2}{3}n$").replace(" ", "")
    'size<=frac(2,3)@n'
    """
    text = _rewritten(text, _TO_SYMBOLS)
    if "#" in text or "@" in text:  # Python would drop all that follows a #.
        raise SyntaxError
    if graph := re.search(r"\( ?[A-Z] ?\)", text):  # A formula is about one graph, as in γ(G).
        text = text.replace(graph[0], " ")
    return _rewritten(text, _TO_PYTHON).strip()


def _rewritten(text: str, rules: _Rules) -> str:
    for written, meant in rules.items():
        text = re.sub(written, meant, text)
    return text
