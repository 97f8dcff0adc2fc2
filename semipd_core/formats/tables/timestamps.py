"""Dates and times of day as people and programs write them.

:func:`is_timestamp` tells whether a cell looks like one, and :func:`read_timestamp` gives its
value. The second accepts more spellings: under the heading "start" a bare "March" is a month, but
in a table without headings it is as likely a name.

Nothing here depends on today's date, the locale or the machine's time zone.
"""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from semipd_core.figures.axes import DAY, HOUR, MINUTE, SECOND

# The kinds of timestamp. The last two may go on with YEARLESS, and with a zone as in " in CET".
TIME = "time"
WEEKLY = "day of the week"
DATE = "date"
WHOLE_MONTH = "month"
YEARLESS = " without a year"

# For dates without a year: a leap year, so that every day exists, which starts on a Monday.
ASSUMED_YEAR = 2024
# Two digits stand for one of the hundred years from this one on, as in POSIX.
FIRST_SHORT_YEAR = 1969

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)
_LONGEST_TIMESTAMP = 100  # characters; prose is not searched for dates

# English, then German, French, Spanish, Portuguese, Italian and Dutch.
_MONTH_NAMES = (
    "jan january januar jänner janvier janv enero ene janeiro gennaio gen januari",
    "feb february februar février févr fév febrero fevereiro fev febbraio februari",
    "mar march märz mär mrz mars marzo março maart mrt",
    "apr april avril avr abril abr aprile",
    "may mai mayo maio maggio mag mei",
    "jun june juni juin junio junho giugno giu",
    "jul july juli juillet juil julio julho luglio lug",
    "aug august août agosto ago augustus",
    "sep sept september septembre septiembre setembro settembre",
    "oct october oktober okt octobre octubre outubro ottobre ott",
    "nov november novembre noviembre novembro",
    "dec december dezember dez décembre déc diciembre dic dezembro dicembre",
)
MONTH_NUMBERS = {
    name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()
}
# The first two letters of each day's names in English, German and French.
_WEEK = ("mo lu", "tu di ma", "we mi me", "th do je", "fr ve", "sa", "su so")
_WEEKDAY_NUMBERS = {day: number for number, days in enumerate(_WEEK, 1) for day in days.split()}
_NAMED_TIMES = {"noon": "12:00", "12 noon": "12:00", "midnight": "0:00"}
_FILLER_WORDS = {"at", "on", "of", "de", "and", "t", "ad", "st", "nd", "rd", "th", "er"}
_UTC_NAMES = {"UTC", "GMT", "Z"}

# What timestamps look like. The long patterns stay text until a table needs them, because every
# start of the program would pay for compiling them.
MONTH = "(?:" + "|".join(sorted(MONTH_NUMBERS, key=len, reverse=True)) + r")\.?"
WEEKDAY = (
    r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch|(?:lun|mar|mercre|jeu|vendre|same)di)\.?"
)
_AM_PM = r"[ap]\.? ?m\.?"
_TIME = rf"(?:\d{{1,2}}(?:[:.]\d\d){{0,2}} ?{_AM_PM}|\d{{1,2}}:\d\d(?::\d\d)?)"
_NTH = r"\d{1,2}(?:st|nd|rd|th|er|\.)?"
_NAMED_DATE = (
    rf"(?:{_NTH}[ /-]?(?:of |de )?{MONTH}(?:,?[ /-]?(?:de )?(?:\d{{4}}|\d\d(?![:\d])))?"
    rf"|{MONTH}[ /-]{_NTH}(?:,?[ /-]\d{{4}})?|{MONTH},?[ /-]\d{{4}}|\d{{4}}[ /-]{MONTH}[ /-]\d\d?)"
)
# A bare minus is an offset only in its usual forms, since 9:00-10:30 is a range.
_ZONE = (
    r"(?: ?(?:utc|gmt)[-−]\d\d?(?::?\d\d)?"
    r"|(?: ?[a-z]{1,4})?(?: ?(?:\+\d\d?:?\d*|-0\d:?[03]0|-0\d))?)"
)
_TIMESTAMP = (
    rf"(?i)(?:{WEEKDAY},? )?"
    rf"(?:{_NAMED_DATE}|\d{{1,4}}([/.-]) ?\d\d?\1 ?\d{{1,4}}|\d{{4}}[年년].*[日일])"
    rf"(?:(?:T|,? (?:at )?)\d[\dh:.,]*(?:\s?{_AM_PM}| uhr)?{_ZONE}(?: \d{{4}})?)?"
)
# Dates, times and ranges that have spaces inside, in a table whose cells spaces separate.
PHRASE = rf"(?:{_TIME}|{_NAMED_DATE})(?: ?(?:-|–|to) ?(?:{_TIME}|{_NAMED_DATE}))?"

# Their parts, for reading them.
NUMERIC_DATE = re.compile(
    r"(?<![\d:])(\d{1,4})([/.-]) ?(\d{1,2})\2 ?(\d{4}|\d{1,2})(?![\d:])", re.A
)
_YEAR_FIRST_DATE = re.compile(r"(\d{4})(?:-(\d\d)-(\d\d)|[年년] ?(\d\d?)[月월] ?(\d\d?)[日일])")
_DAY_AND_MONTH = re.compile(r"(\d{1,2})[/.](\d{1,2})\.?", re.A)
_YEAR_AND_MONTH = re.compile(r"(\d{4})-(0\d|1[0-2])|(0?[1-9]|1[0-2])/((?:19|20)\d\d)", re.A)
_COMPACT_ISO = re.compile(r"\d{8}T\d{4,6}Z?", re.A)
_ISO = re.compile(
    r"\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[-+]\d\d:?\d\d)?)?", re.A
)
_ON_A_WEEKDAY = re.compile(rf"({WEEKDAY})(?:,? (.+))?", re.I)
_CLOCK = re.compile(
    r"(\d{1,4})(?:(?::|h|\.(?=\d\d\s*[apu]))([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?)?"
    rf"\s*(?:({_AM_PM})|(uhr|h))?",
    re.I | re.A,
)
# The next two have the first five groups of _CLOCK: hour, minute, second, decimals, am or pm.
_MARKED_TIME = r"""(?ix) (?<![\d+'’]) (\d\d?)
    (?= :\d | (?:\.\d\d){0,2} \s* (?:[ap]m?|h|uhr) (?:utc|z)? (?![^\W\d]) )  # unlike a day
    (?: (?:[:.]|h|\sh\s) ([0-5]?\d) (?: [:.m] ([0-5]?\d) (?:[.,](\d+))? )? )? (?![\d:])
    (?: \s* (?: ([ap])(?:\.?\s?m)? | uhr | (?-i:[hms]) ) (?=utc|z|[\W\d]|$) \.? )?
"""
# Such as 1030 or 10.30, which is a time only after a whole date.
_UNMARKED_TIME = r"""(?x) (?<=[ T_-]) (\d\d?)
    (?: \.?([0-5]\d) (?: \.?([0-5]\d) (?:[.,](\d+))? )? )? ()
    (?! \s?(?:[APH]\b|AM|PM|UHR) ) (?= [\sA-Zz()]* (?:[-+][\d:]+ [\sA-Z()]*)? $ )
"""
# No year or day has six digits, so 105041 is a time wherever it stands.
_SIX_DIGIT_TIME = r"(?<=[ T_:-])(\d\d)([0-5]\d)([0-5]\d)(?!\d)"
_OFFSET = (
    rf"(?i)(?:^|\s|(?<![^\W\d])(?!{MONTH}-)[a-z]{{1,5}})"
    r"([-+−])([01]?\d)(?::?([0-5]\d)(?::00)?)?(?![\d:]|\.\d)(?: \(.*\))?"
)


class Timestamp(NamedTuple):
    """A point in time. Only timestamps of one kind can be compared.

    Attributes:
        kind: What the text gives, such as "time", "date without a year" or "date in CET".
        microseconds: Since midnight for a time, and since the start of 1970 for all others.
        shifted: Whether the text has an offset from UTC, which has been taken off.
        short_year: Whether the text leaves the century open.
    """

    kind: str
    microseconds: int
    shifted: bool = False
    short_year: bool = False


_NO_TIME = Timestamp("", 0)


def is_timestamp(cell: str) -> bool:
    """Whether a cell looks like a date or a time, even one that does not exist, as 30 Feb."""
    if (weekly := _ON_A_WEEKDAY.fullmatch(cell)) and is_clock(weekly[2] or ""):
        return True
    short = _YEAR_AND_MONTH.fullmatch(cell) or _COMPACT_ISO.fullmatch(cell)
    return bool(short or is_clock(cell) or re.fullmatch(_TIMESTAMP, cell))


def is_clock(cell: str) -> bool:
    """Whether a cell is a time without a date."""
    return clock(cell) is not None


def clock(cell: str) -> int | None:
    """The microseconds since midnight of a time such as 9:30, 9h30, 2 pm or noon.

    Hours may pass 24, as in timetables and recordings. A bare number is no time.
    """
    found = _CLOCK.fullmatch(cell) or _CLOCK.fullmatch(_NAMED_TIMES.get(cell.lower(), ""))
    return _since_midnight(found) if found and found.lastindex != 1 else None


def weekdays(cell: str) -> list[str]:
    """The days in a cell such as Monday, Mon/Wed or MWF, each by its first two letters."""
    if re.fullmatch(r"(?:M|Tu|Th|T|W|R|F|Sa|Su){1,7}", cell):
        initials = {"M": "mo", "T": "tu", "W": "we", "R": "th", "F": "fr"}
        return [initials.get(day, day.lower()) for day in re.findall("[A-Z][a-z]?", cell)]
    days = re.split(r"[ ,/&+;]+", cell.lower().replace(" and ", " "))
    return [day[:2] for day in days] if all(re.fullmatch(WEEKDAY, day) for day in days) else []


def read_timestamp(cell: str, order: str = "", *, month_year: bool = False) -> Timestamp | None:
    """The date or time in a cell, or ``None`` if it holds none that exists.

    A date such as 01/02/2024 needs an ``order``: "dmy", "mdy" or "ymd". With ``month_year``,
    Jan-23 is January 2023 and not the 23rd of January.
    """
    with suppress(ValueError, ArithmeticError):
        if _ISO.fullmatch(cell) or _COMPACT_ISO.fullmatch(cell):
            written = datetime.fromisoformat(cell)
            epoch = _EPOCH.replace(tzinfo=UTC) if written.tzinfo else _EPOCH
            return Timestamp(DATE, (written - epoch) // _MICROSECOND, bool(written.utcoffset()))
        if (time := clock(cell)) is not None:
            return Timestamp(TIME, time)
        if len(cell) < _LONGEST_TIMESTAMP:
            return _read_date(cell, order, month_year)
    return None


def _read_date(cell: str, order: str, month_year: bool) -> Timestamp | None:
    weekday = None
    if found := _ON_A_WEEKDAY.fullmatch(cell):
        weekday = _date(_NO_TIME, m=1, d=_WEEKDAY_NUMBERS[found[1][:2].lower()]).microseconds
        if (time := clock(found[2] or "0:00")) is not None:
            return Timestamp(WEEKLY, weekday + time)
        cell = found[2]
    if found := _DAY_AND_MONTH.fullmatch(cell):
        order = order.removesuffix("y")
    elif found := _YEAR_AND_MONTH.fullmatch(cell):
        order = "ym" if found[1] else "my"
    elif found := _YEAR_FIRST_DATE.match(cell) or NUMERIC_DATE.match(cell):
        order = "ymd" if len(found[1]) > 2 else order
    else:
        return _read_named_date(cell, month_year, weekday)
    parts = dict(zip(order, re.findall(r"\d+", found[0]), strict=True))
    rest = re.sub("^:", " ", cell[found.end() :])  # as in the logs of web servers
    if (since_midnight := clock(rest.strip() or "0:00")) is not None:
        return _date(Timestamp("", since_midnight), **parts)
    at, rest = _take_time(rest, date_words=0)
    return None if _words(rest) else _date(at, **parts)


def _read_named_date(cell: str, month_year: bool, weekday: int | None) -> Timestamp | None:
    """A text that names its month. The time may stand anywhere: Thu Mar 14 21:05 UTC 2024.

    ``weekday`` is the start of some day that falls on the weekday named before the text, if any.
    """
    time, rest = _take_time(cell, date_words=3)
    words = _words(rest)
    months = [MONTH_NUMBERS[word] for word in words if word in MONTH_NUMBERS]
    years, days = _years_and_days([word for word in words if word not in MONTH_NUMBERS], month_year)
    if len(months) != 1 or len(years) > 1 or len(days) > 1 or not (days or time is _NO_TIME):
        return None
    date = _date(time, "".join(years).lstrip("'’"), months[0], "".join(days))
    # In Mon Nov 10 1431 2059 either number could be the year, and the weekday must confirm it.
    in_doubt = weekday is not None and re.search(r"\d \d+ \d{4}(?!\d)", cell)
    is_off = (date.microseconds - time.microseconds - (weekday or 0)) % (7 * DAY)
    return None if in_doubt and is_off else date


def _years_and_days(numbers: list[str], month_year: bool) -> tuple[list[str], list[str]]:
    """Sort out the numbers beside a month's name. Of two that could be days, the last is a year."""
    years = [number for number in numbers if len(number) > 2 or not 1 <= int(number) <= 31]
    days = [number for number in numbers if number not in years]
    if not years and (len(days) == 2 or (days and month_year)):
        years.append(days.pop())
    return years, days


def _words(text: str) -> list[str]:
    """The words and numbers of a date that bear on its value, in lower case."""
    words = re.findall(r"[^\W\d_]+|['’]\d\d(?!\d)|\d+|[^\s,.;:/'()_|@-]", text.lower())
    return [word for word in words if word not in _FILLER_WORDS and not re.fullmatch(WEEKDAY, word)]


def _take_time(text: str, date_words: int) -> tuple[Timestamp, str]:
    """The first time in a text whose date takes ``date_words`` words, and the rest of the text."""
    text = re.sub(r"(?i)\b(?:(?:12 )?noon|midnight)\b", lambda m: _NAMED_TIMES[m[0].lower()], text)
    text = re.sub(_SIX_DIGIT_TIME, r"\1:\2:\3", text)
    found = re.search(_MARKED_TIME, text)
    for unmarked in re.finditer(_UNMARKED_TIME, text):
        first = found is None or unmarked.start() < found.start()
        if first and len(_words(text[: unmarked.start()])) == date_words:
            found = unmarked
    if not found or (time := _since_midnight(found)) is None or time >= DAY + HOUR:
        return _NO_TIME, text
    zoned, rest = _take_zone(time, text[found.end() :])
    return zoned, f"{text[: found.start()]} {rest}"


def _take_zone(time: int, text: str) -> tuple[Timestamp, str]:
    """A ``time`` in the zone that a text names, and the text without the zone.

    An offset is east of Greenwich if positive, after a name too: 10:00 UTC+1 is 9:00 UTC. A bare
    name has no known offset, and becomes the kind " in CET", which is appended to the date's.
    """
    if offset := re.search(_OFFSET, text):
        text = text.replace(offset[0], " ", 1)
    capitals = re.findall(r"(?<![^\W\d])(?:[A-Z]{1,5}|utc|gmt|z)\b", text)
    name = next((w for w in capitals if _words(w) and w.lower() not in MONTH_NUMBERS), "")
    text = re.sub(rf"(?<![^\W\d]){name}\b", "", text, count=1)
    if offset:
        size = int(offset[2]) * HOUR + int(offset[3] or 0) * MINUTE
        return Timestamp("", time - size if offset[1] == "+" else time + size, size > 0), text
    return Timestamp(f" in {name}" if name and name.upper() not in _UTC_NAMES else "", time), text


def _since_midnight(found: re.Match[str]) -> int | None:
    """The microseconds of a matched time, or ``None`` for one such as 13 pm."""
    hours = int(found[1])
    if found[5]:
        if hours > 12:
            return None
        hours = hours % 12 + (12 if found[5][0] in "pP" else 0)
    seconds = 3600 * hours + 60 * int(found[2] or 0) + int(found[3] or 0)
    return seconds * SECOND + (int(found[4].ljust(6, "0")[:6]) if found[4] else 0)


def _date(time: Timestamp, y: str = "", m: str | int = 1, d: str | int = "") -> Timestamp:
    """A ``time`` on a day, or the start of a month. The year is as written: 0024 is not 24."""
    if len(y) > 4:
        raise ValueError(y)
    kind = (DATE if d else WHOLE_MONTH) + ("" if y else YEARLESS)
    year, is_short = int(y or ASSUMED_YEAR), 0 < len(y) <= 2
    if is_short:
        year = FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR) % 100
    midnight = (datetime(year, int(m), int(d or 1)) - _EPOCH).days * DAY
    return Timestamp(kind + time.kind, midnight + time.microseconds, time.shifted, is_short)
