"""What a single cell looks like, before anything is known about its column.

An *end* is a cell that can be one end of an interval: a number, a fraction, a quantity such as
3 km, a date or a time. A *range* holds two ends, as 9:00–10:30 does. A *value* is either. All else
is a name, unless :func:`likely_source` finds it to be a piece of code or markup.
"""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

from semipd_core.formats.tables.timestamps import is_timestamp

# For str.translate. East Asian keyboards type digits and signs in their full-width forms.
FULL_WIDTH_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF0B, 0xFF1B)}

# The pattern of a name that is a single letter.
LETTER = "letter"
UNKNOWN_SOURCE = "text that is not a table"
FRACTION = re.compile(r"([-+−]?)(?:(\d{1,15}) )?(\d{1,18}) ?[/⁄] ?(\d{1,18})", re.A)
# As numpy, R and spreadsheets may write a whole number: 3.000e+00, 1e+05, 2E+00.
WITH_EXPONENT = re.compile(r"\d(\.\d+)?[eE]\+\d\d?")
# A number with a unit before it (group 1) or after it (group 3): $5, week 3, 2.5 km.
QUANTITY = re.compile(
    r"([$€£¥]|(?:week|day|year|slot|period|page|ad) ?)?"
    r"([-+−]?[\d.,]*\d) ?([^\W\d_]{1,12}\.?|[%°€])?",
    re.I,
)

# Longer cells are text, and are not worth the patterns' time.
_LONGEST_END = 60
_LONGEST_RANGE = 2 * _LONGEST_END
_LONGEST_CODE = 1000

_VULGAR_FRACTIONS = {ord(sign): " " + unicodedata.normalize("NFKC", sign) for sign in "½⅓⅔¼¾⅕⅛⅜⅝⅞"}
_IP_ADDRESS = re.compile(r"\d+(\.\d+){3}")
_NUMBER = re.compile(
    r"[-+−–]?(?:\d(?:[\d,'’]|\.(?!\.)|[ \xa0\u202f](?=\d{3}))*|[.,]\d+)(?:[eE][-+]?\d+)?", re.A
)
_UNITS = re.compile(r"[kcm]?m|[mµn]?s|min|h|[kmg]?hz|[km]?bp|kg|bce?|ad|ce|[%°€]", re.I)
_RANGE_SEPARATOR = re.compile(r" ?(?:–|—|\.\.+|--?) ?| (?:to|until|bis) ")
_BRACKETED = re.compile(r"[\[(]([^][()]+)[])]")
# The dashes or the arrow of an edge.
LINK = r"<?--+>?|<?->|=>|[→↔⟷]|\\\["
_SIGNS_OF_CODE = (
    LINK,
    r"^[-–—=:&|~.…]+$",  # punctuation alone
    r"^[-*•>] ",  # an item of a list
    r"[:=;]$|^\w+ ?:?= ?\S",  # a statement
    r"^\d+([ ,;]+\d+)+$",  # a whole row of numbers
    r"\w\.\w+\(",  # a call of a method
    r"^\d+ ?[-–] \d+$|\S - \w$",  # an edge with a single dash
    r"^\\(draw|node|path|begin|end|item|edge|vertex|foreach|[lc]?dots)",
    r"^<\w+><|^</|/>$|^<\w+(,|$)|^<\w+ \w+=",  # a tag
)
_CODE = re.compile("|".join(_SIGNS_OF_CODE), re.I)
# What a spreadsheet shows for a formula that failed.
SPREADSHEET_ERROR = re.compile(
    r"#(?:N/A|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|ERROR)!|NAME\?)"
)
_SOURCE_OF_CODE = {
    r"\\\[|<->": "Mathematica",
    r"^\\": "LaTeX or TikZ",
    r"^</?[a-z]{2}|/>": "XML or HTML",
    rf"{LINK}|^[-–—]$| - ": "edges drawn with dashes or arrows",
    r"^[.…]+$": "a table that was printed with rows left out",
    r"^\d+([ ,;]+\d+)+$": "rows with different separators",
    r"[][(){}=;]": "program text",
}


def is_number(cell: str) -> bool:
    """Whether a cell looks like a number in any country's spelling."""
    cell = cell if cell.isascii() else cell.translate(FULL_WIDTH_TO_ASCII)
    return _NUMBER.fullmatch(cell) is not None and not _IP_ADDRESS.fullmatch(cell)


def fraction(cell: str) -> Fraction | None:
    """The value of a cell such as 3/2 or 1 1/2."""
    found = FRACTION.fullmatch(cell.translate(_VULGAR_FRACTIONS).strip())
    if not found or not int(found[4]):
        return None
    value = int(found[2] or 0) + Fraction(int(found[3]), int(found[4]))
    return -value if found[1] in ("-", "−") else value


def is_end(cell: str) -> bool:
    """Whether a cell is meant as the end of an interval, even if it will be refused as one."""
    if cell.isdigit() or is_number(cell):
        return True
    if len(cell) > _LONGEST_END or cell.isalpha():
        return cell.lower() in ("noon", "midnight")
    if found := QUANTITY.fullmatch(cell):
        # 3b is a name, and 3km and 3 weeks are not.
        unit = found[3] or ""
        if found[1] or _UNITS.fullmatch(unit) or (len(unit) > 1 and " " in cell):
            return True
    return bool(FRACTION.fullmatch(cell.translate(_VULGAR_FRACTIONS).strip())) or is_timestamp(cell)


def both_ends(cell: str) -> tuple[str, str] | None:
    """The two ends in a cell such as ``9:00–10:30`` or ``[0, 2]``."""
    if len(cell) > _LONGEST_RANGE or cell.isalnum():
        return None
    if bracketed := _BRACKETED.fullmatch(cell):
        inside = bracketed[1]
        ends = [end.strip() for end in inside.split(";" if ";" in inside else ",")]
        if len(ends) == 2 and all(map(is_end, ends)):
            return ends[0], ends[1]
        cell = inside
    for found in _RANGE_SEPARATOR.finditer(cell):
        first, second = cell[: found.start()], cell[found.end() :]
        if is_end(first) and is_end(second):
            return first, second
    return None


def is_range(cell: str) -> bool:
    """Whether a cell holds both ends of an interval."""
    return not is_end(cell) and both_ends(cell) is not None


def is_value(cell: str) -> bool:
    """Whether a cell holds one end of an interval or both."""
    return cell.isdigit() or _is_other_value(cell[: _LONGEST_RANGE + 1])


@lru_cache(maxsize=4096)
def _is_other_value(cell: str) -> bool:
    return is_end(cell) or both_ends(cell) is not None


def likely_source(cell: str) -> str | None:
    """The kind of text that a cell of code or markup comes from, such as "LaTeX or TikZ".

    It is for the message that refuses the cell as a name. ``None`` means that it can be a name.
    """
    if cell.isalnum():
        return None
    cell = cell[:_LONGEST_CODE]
    balanced = all(cell.count(left) == cell.count(right) for left, right in ("()", "[]", "{}"))
    if balanced and not _CODE.search(cell):
        return None
    likely = (name for pattern, name in _SOURCE_OF_CODE.items() if re.search(pattern, cell))
    return next(likely, UNKNOWN_SOURCE)


def pattern_of(name: str) -> str:
    """The shape of a name, by which a heading stands out from the names below it.

    ``v1`` and ``v20`` both give "a0", and ``Ann`` and ``Bo`` both give "Aa".
    """
    if name.isalpha():
        if len(name) == 1 and name.isascii():
            return LETTER
        if name.istitle():
            return "Aa"
        return "A" if name.isupper() else "a"
    if name[:1].isalpha() and name[1:].isdigit():
        return "A0" if name.isupper() else "a0"
    numbered, count = re.subn(r"\d+", "0", name)
    if count:
        return numbered
    return "Aa" if name.istitle() else "a"
