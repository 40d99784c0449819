"""One date or time of day, in any usual spelling."""

import datetime as dt
import re
from functools import lru_cache
from typing import NamedTuple

from ryzyko.data.reader.vocabulary import fold

_MONTHS = {
    name: number
    for number, names in enumerate(
        [
            "jan january sty styczen stycznia januar i",
            "feb february lut luty lutego februar ii",
            "mar march marzec marca marz mrz iii",
            "apr april kwi kwiecien kwietnia iv",
            "may maj maja mai v",
            "jun june cze czerwiec czerwca juni vi",
            "jul july lip lipiec lipca juli vii",
            "aug august sie sierpien sierpnia viii",
            "sep sept september wrz wrzesien wrzesnia ix",
            "oct october paz pazdziernik pazdziernika okt oktober x",
            "nov november lis listopad listopada xi",
            "dec december gru grudzien grudnia dez dezember xii",
        ],
        1,
    )
    for name in names.split()
}
_IDLE = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun|pon|wto|sro|czw|pia|sob|nie)[a-z]*\.?,? "
    r"|(?<=\d)((st|nd|rd|th)\b| ?r\.?$)"
)
_QUARTER = r"(?:[qk]|kw\.?|kwartal|quarter|qtr)"
_ORDINAL = r"([1-4]|i{1,3}|iv)"
# Grid operators mark the repeated hour of autumn with a letter, as 02a:15.
_CLOCK = r"(\d\d?)[abAB]?:(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?([AaPp][Mm])?"
_STAMP = re.compile(
    rf"(.{{4,40}}?),?(?:[ T]+{_CLOCK} ?(Z|[-+]\d\d:?(?:\d\d)?|\(?[A-Z]{{3,4}}\)?)?)?"
    r"(?: [-–] \d.*:.*)?"  # of an interval, the start is taken
)
_COMPACT = re.compile(r"(\d{8})[ T](\d\d)(\d\d)(\d\d)(\d{3})?")
_CONTRACT = re.compile(r"(.+)_(?:H(\d\d)[ab]?|Q(.+))")


class Day(NamedTuple):
    """A date as it is written, be it in the calendar or not.

    Attributes
    ----------
    year, month, day : int
        Of a period, the month is its last, and the day is 1.
    span : int
        The months in a period, or 0 for a day.
    short : bool
        Whether the year had two digits.
    swappable : bool
        Whether the spelling also allows the month before the day.
    """

    year: int
    month: int
    day: int = 1
    span: int = 0
    short: bool = False
    swappable: bool = False


def _fixed(year: str, month: int, day: str) -> Day:
    return Day(int(year), month, int(day), short=len(year) == 2)


def _numeric(text: str) -> Day | None:
    if found := re.fullmatch(r"(\d{4})([-./ ])(\d\d?)\2(\d\d?)\.?", text):
        return _fixed(found[1], int(found[3]), found[4])
    if found := re.fullmatch(
        r"(1[6-9]\d\d|2[01]\d\d)m?([01]\d)d?([0-3]\d)(\.0)?", text
    ):
        return _fixed(found[1], int(found[2]), found[3])
    if found := re.fullmatch(r"(\d\d?)([-./]) ?(\d\d?)\2 ?(\d{4}|\d\d)", text):
        return _fixed(found[4], int(found[3]), found[1])._replace(swappable=True)
    if found := re.fullmatch(r"([12]\d{3})(?:[-/]|[- ]?m|\.(?=\d\d))(\d\d?)", text):
        return Day(int(found[1]), int(found[2]), span=1)
    if found := re.fullmatch(r"m?(\d\d?)[-/.]([12]\d{3})", text):
        return Day(int(found[2]), int(found[1]), span=1)
    return None


def _period(text: str) -> Day | None:
    """Read a quarter, a half-year or a numbered week, with its year on either side."""
    found = re.fullmatch(r"([12]\d{3})[-/ :]*(.+)|(.+?)[-/ ]*([12]\d{3})", text)
    if not found:
        return None
    year, rest = int(found[1] or found[4]), found[2] or found[3]
    if found := re.fullmatch(
        rf"{_QUARTER} ?{_ORDINAL}|{_ORDINAL}\.? ?{_QUARTER}", rest
    ):
        number = found[1] or found[2]
        return Day(year, 3 * (_MONTHS.get(number) or int(number)), span=3)
    if re.fullmatch(r"[sh][12]", rest):
        return Day(year, 6 * int(rest[1]), span=6)
    if re.fullmatch(r"w\d\d?", rest):
        try:
            return Day(*dt.date.fromisocalendar(year, int(rest[1:]), 7).timetuple()[:3])
        except ValueError:
            return None
    return None


def _worded(text: str) -> Day | None:
    parts = re.findall(r"[a-z]+|[0-9]+|[^-./, ]", text)
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    numbers = [part for part in parts if part.isdecimal()]
    if len(months) != 1 or len(numbers) != len(parts) - 1:
        return None
    match [len(number) for number in numbers]:
        case [4]:
            return Day(int(numbers[0]), months[0], span=1)
        case [2] if re.fullmatch(r"[a-z]{3}[-.]\d\d", text):  # a spreadsheet's Jan-21
            return Day(int(numbers[0]), months[0], span=1, short=True)
        case [4, 1 | 2]:
            return _fixed(numbers[0], months[0], numbers[1])
        case [1 | 2, 2 | 4]:
            return _fixed(numbers[1], months[0], numbers[0])
    return None


@lru_cache(maxsize=4096)
def _day(text: str) -> Day | None:
    text = _IDLE.sub("", fold(text))
    return _numeric(text) or _period(text) or _worded(text)


def part_of_year(text: str, *, quarter: bool = False) -> str:
    """Spell a month as ``-03`` and a quarter as ``-Q1``; anything else is empty.

    With `quarter`, a bare numeral is a quarter's.
    """
    day = _day(f"{text} kw/2000") if quarter else None
    day = day or _day(f"{text}/2000")
    if day is None or day.span not in (1, 3):
        return ""
    return f"-{day.month:02}" if day.span == 1 else f"-Q{day.month // 3}"


def is_year(text: str) -> bool:
    """Tell whether a cell may be a year."""
    return re.fullmatch(r"(1[6-9]|2[01])\d\d(\.0)?", text) is not None


def _microseconds(*parts: str | None) -> int | None:
    """Return the time since midnight, from the groups of `_CLOCK`."""
    hours, minutes, seconds = (int(part or 0) for part in parts[:3])
    fraction, half = parts[3:]
    if half:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (half.lower() == "pm")
    total = (hours * 60 + minutes) * 60 + seconds
    if minutes > 59 or seconds > 59 or total > 86_400:
        return None
    return total * 10**6 + int((fraction or "").ljust(6, "0")[:6])


def clock(text: str) -> tuple[int, int] | None:
    """Return the start and end of ``9:30 - 9:45``, or ``9:30`` twice, in µs."""
    found = re.fullmatch(rf"{_CLOCK}(?: ?[-–] ?{_CLOCK})?", text)
    if not found or (start := _microseconds(*found.groups()[:5])) is None:
        return None
    return start, _microseconds(*found.groups()[5:]) or start


def stamp(text: str) -> tuple[Day, int, bool] | None:
    """Return a cell's day, its time in microseconds, and whether it names a zone."""
    # A power exchange names an hour or a quarter by its end: 2025-10-01_H01, _Q00:15.
    if "_" in text and (found := _CONTRACT.fullmatch(text)):
        day, end = _day(found[1]), clock(found[3] or f"{found[2]}:00")
        length = 60 * 10**6 * (15 if found[3] else 60)
        return (day, end[0] - length, False) if day and end else None
    if found := _COMPACT.fullmatch(text):
        text = "{} {}:{}:{}.{}".format(*found.groups("0"))
    found = _STAMP.fullmatch(text)
    if not found or not (day := _day(found[1])):
        return None
    time = _microseconds(*found.groups()[1:6]) if found[2] else 0
    return None if time is None else (day, time, bool(found[7]))


def is_date(text: str) -> bool:
    """Tell whether a cell is spelled as a date, be it in the calendar or not."""
    # 12.2020 is a month only in a column that is known to hold dates.
    number = len(text) < 8 and text.replace(".", "", 1).isdecimal()
    return len(text) > 5 and not number and stamp(text) is not None
