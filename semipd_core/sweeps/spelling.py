"""The ways to write a formula, in LaTeX, Unicode or plain text, brought to that of Python."""

import re
import unicodedata
from collections.abc import Callable

from semipd_core.sweeps.quantities import NUMBERS

_BRACKETS = {"lc": "⌈", "rc": "⌉", "lf": "⌊", "rf": "⌋"}


def _unstyled(match: re.Match[str]) -> str:
    """The plain form of a character, such as the italic 𝛾 that is copied from a PDF."""
    return unicodedata.normalize("NFKC", match[0])


# Each pattern with its replacement. They are applied in order.
_RULES: dict[str, str | Callable[[re.Match[str]], str]] = {
    # Raised, lowered and styled characters become LaTeX.
    r"[⁰¹²³⁴-⁹ⁿ⁺⁻]+": r"^{\g<0>}",
    r"[₀-₉ₐ-ₜᵢ-ᵥ]+": r"_{\g<0>}",
    r"[¼-¾⅐-⅞]": lambda match: rf"\frac{{{_unstyled(match)}}}".replace("⁄", "}{"),
    r"[^\0-\x7f]": _unstyled,
    # Fonts and spacing mean nothing. Each command gets a space after it, to mark its end.
    # But what is set apart, as "(n ≥ 3)" may be, is no factor: a tab keeps it from becoming one.
    r"\s+": " ",
    r"\\q?quad(?![a-z])|\$ +\$": "\t",
    r"[.,] *(?=(\$*|\\[)\]]) *$)": "",  # the end of the paper's sentence
    r"\\(?=[_{}])": "",
    r"\\(?:math(?:rm|it|sf)|text(?:rm|it)?|operatorname)\s*\{([\w\s-]*)\}": r" \1 ",
    r"\\[a-zA-Z]+": r"\g<0> ",
    r"\\[(\[]": "(",  # They open mathematics, but in a shell \( is a plain bracket.
    r"\\[)\]]": ")",
    r"\$|\\[,;:! ]|\\(left|right|[bB]igg?[lr]?|displaystyle|rm|it) ": " ",
    " +": " ",
    # Subscripts join their names, and frac becomes a function of two arguments.
    r"\\gamma ": "γ",
    r" ?_ ?": "_",
    r"_\{((?:[^{}]|\{\w*\})*)\}": lambda match: f"_{re.sub('[{}_ ]', '', match[1])} ",
    r"\\[dt]?frac (\w|\\[a-zA-Z]+ )": r"\\frac {\1}",
    r"(frac \{[^{}]*\}) ?(\w|\\[a-zA-Z]+ )": r"\1{\2}",
    r"\\[dt]?frac ": " frac",
    r"\} ?\{": ",",
    r"\{": "(",
    r"\}": ")",
    # Names. A formula is about one graph, so γ(G) is γ, unless there is also a γ(H). Only a
    # plain power may come between, as γ^{-1}(G) and γ*(G) are other parameters.
    r"((?:[^\W\d]\w*|∆) *(?:\^\d|\^\(\d\))?) *\( ?([A-Z]) ?\)(?!.*\( ?(?!\2)[A-Z] ?\))": r"\1 ",
    r"\\[lr]?vert ": "|",
    r"\| ?V *\|": " n ",
    r"\| ?E *\|": " m ",
    r"(γ|gamma)_?pr2": " size",
    r"γ(_?(?=pr|t)|_)": " gamma_",
    "γ": " gamma ",
    r"δ|\\delta ": " min_degree ",
    r"[Δ∆]|\\(var)?Delta ": " max_degree ",
    r"n_2\b": "degree_two",
    r"diam\b": "diameter",
    r"(?<=claw)-(?=free)|(?<=triangle)-(?=free)": "_",
    "GP4": "gp4",
    # A ? makes an error of what would be misread: ⌈x⌋ for rounding, n^2_2, n--1 with TeX's dash,
    # 1,000 among arguments, 0·5, 50% n, the parameters γ×2 and γ∗, and all that follows a #.
    r"\\[lr](ceil|floor) ": lambda match: _BRACKETS[match[0][1:3]],
    "⌈[^⌈⌊⌉]*⌋|⌊[^⌈⌊⌋]*⌉": "?",
    r"\^\d+_|--|,000|\b[01]·\d|\b\d+% |gamma (×\d|∗ ?[−-])|[#@]": "?",
    # Signs. Any other command, such as \min, stands for its name.
    r"[≤⩽≦]|\\le(q|qq|qslant)? ": "<=",
    r"[≥⩾≧]|\\ge(q|qq|qslant)? ": ">=",
    r"≠|\\neq? ": "!=",
    r"\\lt ": "<",
    r"\\gt ": ">",
    r"(?<![<>=!])=(?!=)": "==",
    "[−–]": "-",
    r"[·⋅×∗]|\\(cdot|times) ": "*",
    "[÷⁄∕]": "/",
    r"\\bmod ": "%",
    r"\^": "**",
    r"∧|\\(land|wedge) ": " and ",
    r"∨|\\(lor|vee) ": " or ",
    r"¬|\\(neg|lnot) ": " not ",
    "⌈": " ceil(",
    "⌊": " floor(",
    "[⌉⌋]": ")",
    r"\\(?=[a-zA-Z])": " ",
    # Two factors side by side, as in 2n, (2/3)n or n(m + 1).
    rf"(\b\d+|\)|(?<![a-z_])(?:{'|'.join(NUMBERS)})\b) *"
    r"(?=[a-z(])(?!(?:and|or|not|if|in|is)\b)": r"\1@",
}


def as_python(text: str) -> str:
    r"""Respell a formula. A product without a sign gets @, to tell it from one with a sign.

    >>> as_python(r"$\gamma_{pr2}(G) \le \frac{2}{3}n$").replace(" ", "")
    'size<=frac(2,3)@n'
    """
    for written, meant in _RULES.items():
        text = re.sub(written, meant, text)
    return text.strip()
