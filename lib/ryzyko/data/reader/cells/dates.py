"""A column of dates, with its order of day and month and its century settled."""

import datetime as dt
import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ryzyko.data.reader.cells import numerals, spellings
from ryzyko.data.reader.cells.spellings import Day
from ryzyko.data.reader.options import Options
from ryzyko.data.reader.sheet import Cells, Floats, Sheet, quoted

Stamps = NDArray[np.datetime64]
Integers = NDArray[np.int64]

_INVALID = -(10**7)  # in place of a day that is not in the calendar
_ORDER = "--day-first or --month-first (in Python, day_first=)"
_PERIODS = "Each month, quarter or year is dated at its last day."
_TIME = (
    r"(?:[ T](?P<hour>\d\d):?(?P<minute>\d\d)(?::?(?P<second>\d\d))?"
    r"(?:Z|[-+][\d:]+)?)?"
)
_UNIFORM = [
    re.compile(r"(?P<year>\d{4})[-./]?(?P<month>\d\d)[-./]?(?P<day>\d\d)" + _TIME),
    re.compile(r"(?P<day>\d\d)[-./](?P<month>\d\d)[-./](?P<year>\d{4})" + _TIME),
]


def _no_date(sheet: Sheet, row: int, place: int, how: str = "") -> Exception:
    cell = str(sheet.cells[row, place])
    cause = f"{quoted(cell)} is not a date{how}" if cell else "the date is missing"
    return sheet.error(row, cause)


def _digits(values: Floats, form: str) -> pd.DatetimeIndex:
    texts = values.astype(np.int64).astype(str)
    return pd.to_datetime(texts, format=form, errors="coerce")


def from_numbers(values: Floats) -> tuple[pd.DatetimeIndex, str] | None:
    """Read dates that are bare numbers, telling the kind from their size.

    Returns the dates and a note on their kind, or None if they are of no kind.
    """
    low, high, whole = values.min(), values.max(), (values == values.round()).all()
    if whole and low >= 1600 and high < 2200:
        return _digits(values, "%Y") + pd.offsets.YearEnd(), _PERIODS
    if low >= 3000 and high < 80_000:
        found = pd.to_datetime(values, unit="D", origin="1899-12-30").round("s")
        return found, "The dates are a spreadsheet's day numbers: 43831 is 2020-01-01."
    if whole and low >= 160_001 and high < 220_000:
        return _digits(values, "%Y%m") + pd.offsets.MonthEnd(), _PERIODS
    if whole and low >= 1.6e7 and high < 2.2e7:
        return _digits(values, "%Y%m%d"), "The dates are digits: year, month and day."
    if whole and any(low >= 1.9 * k and high < 2.1 * k for k in (1e11, 1e13)):
        found = _digits(values * (100 if high < 1e12 else 1), "%Y%m%d%H%M%S")
        return found, "The dates are digits: year, month, day and time."
    # An exchange may change from milliseconds to microseconds within one series.
    scales = np.select(
        [values < 3e11, values < 3e14, values < 3e17], [1e6, 1e3, 1], 1e-3
    )
    micro = (values * scales).round()
    if micro.min() >= 1e14 and micro.max() < 5e15:
        found = pd.DatetimeIndex(micro.astype(np.int64).astype("datetime64[us]"))
        return found, "The dates are Unix times, and are given in UTC."
    return None


def _counted(sheet: Sheet, place: int) -> Stamps | None:
    """Read a column of bare numbers, unless it holds other spellings too."""
    first = str(sheet.cells[0, place])
    if not numerals.is_number(first):
        return None
    values = numerals.scan(sheet, place, Options()).values
    unread = np.isnan(values)
    if unread.all() or (unread.any() and spellings.is_date(first)):
        return None
    if not (found := from_numbers(values[~unread])):
        return None
    unread[~unread] = found[0].isna()
    for row in np.flatnonzero(unread)[:1]:
        raise _no_date(sheet, row, place, " like the first" * bool(row))
    sheet.notes.append(found[1])
    return found[0].to_numpy()


def _uniform(cells: Cells) -> list[Any] | None:
    """Read by arithmetic dates that differ from the first only in their digits."""
    first = str(cells[0])
    found = _UNIFORM[0].fullmatch(first) or _UNIFORM[1].fullmatch(first)
    if not found or not (model := spellings.stamp(first)):
        return None
    try:
        # One byte more than the first cell has shows up any longer cell.
        raw = cells.astype(f"S{len(first) + 1}").view(np.uint8).reshape(len(cells), -1)
    except UnicodeError:
        return None
    digit = raw[0] - np.uint8(48) <= 9
    raw = (raw - np.where(digit, np.uint8(48), raw[0])).T.copy()
    if (raw.max(axis=1) > 9 * digit).any():
        return None

    def number(group: str) -> Integers:
        total = np.zeros(len(cells), np.int64)
        for place in range(*found.span(group)):
            total = total * 10 + raw[place]
        return total

    year, month, day, hour, minute, second = map(
        number, ("year", "month", "day", "hour", "minute", "second")
    )
    seconds = (hour * 60 + minute) * 60 + second
    odd = (minute > 59) | (second > 59) | (seconds > 86_400)
    if odd.any() or year.min() < 1600 or year.max() >= 2200:
        return None
    return [year, month, day, *model[0][3:], seconds * 10**6, model[2]]


def _each(sheet: Sheet, place: int) -> list[Any]:
    """Read each distinct cell by the full grammar."""
    codes, distinct = pd.factorize(sheet.cells[:, place].astype(object))

    def fields(code: int, cell: str) -> tuple[int, ...]:
        if not (found := spellings.stamp(cell)):
            raise _no_date(sheet, int((codes == code).argmax()), place)
        return (*found[0], *found[1:])

    each = map(fields, range(len(distinct)), distinct)
    return list(np.fromiter(each, (np.int64, len(Day._fields) + 2))[codes].T)


def _days(year: Integers, month: Integers, day: Integers, last: np.bool_) -> Integers:
    """Count the days since 1970; with `last`, to the end of each month."""
    months = (year - 1970) * 12 + np.clip(month, 1, 12) - 1
    table = np.arange(months.min(), months.max() + 2).astype("datetime64[M]")
    starts = table.astype("datetime64[D]").astype(np.int64)
    start, end = starts[months - months.min()], starts[months - months.min() + 1] - 1
    days = end if last else start + day - 1
    real = (year > 0) & (month >= 1) & (month <= 12) & (day >= 1) & (days <= end)
    return np.where(real, days, _INVALID)


def _centuries(year: Integers, month: Integers, day: Integers, short: Any) -> Integers:
    """Put two-digit years as late as the present and the file's order allow."""
    if not np.any(short):
        return year
    limit = dt.date.today() + dt.timedelta(2)  # power is priced a day ahead
    latest = limit.year - (month * 100 + day > limit.month * 100 + limit.day)
    each = np.where(short, latest - (latest - year) % 100, year)
    # Where the years run on, as 25, 26, 27, they must not fall back by a century.
    run = np.unwrap(each, period=100)
    steps = np.diff(run)
    run -= 100 * -((latest - run).min() // 100)
    ordered = (steps >= 0).all() or (steps <= 0).all()
    smooth = (np.abs(steps[steps != np.diff(each)]) <= 10).all()
    return run if np.all(short) and ordered and smooth and run.min() > 1850 else each


def _day_is_first(
    sheet: Sheet, place: int, readings: dict[bool, Integers], day_first: bool | None
) -> bool:
    """Choose between the day first and the month first."""
    cells = sheet.cells[:, place]
    unsure = np.flatnonzero(readings[True] != readings[False])
    faults = {key: np.flatnonzero(days == _INVALID) for key, days in readings.items()}
    if day_first is None:
        day_first = len(faults[True]) <= len(faults[False])
        if len(unsure) and not len(faults[True]) and not len(faults[False]):
            example = str(cells[unsure[0]])
            # No country puts the month first between points.
            if "." not in example[:3]:
                raise sheet.error(
                    unsure[0],
                    f"day and month cannot be told apart in {quoted(example)} or in "
                    f"any other row; give {_ORDER}",
                )
    which = "day" if day_first else "month"
    for row in faults[day_first][:1]:
        how = f" with the {which} first" if row in unsure else ""
        raise _no_date(sheet, row, place, how)
    if len(unsure):
        example = quoted(str(cells[unsure[0]]))
        sheet.notes.append(f"Dates such as {example} were read with the {which} first.")
    return day_first


def _assembled(
    sheet: Sheet, place: int, fields: list[Any], day_first: bool | None
) -> Stamps:
    """Make dates of the fields of `Day`, the times and the marks of a zone."""
    year, month, day, span, short, swappable, time, zoned = fields
    for row in np.flatnonzero(span != np.ravel(span)[0])[:1]:
        raise _no_date(sheet, row, place, " like the first")

    def reading(year: Integers, month: Integers, day: Integers) -> Integers:
        return _days(_centuries(year, month, day, short), month, day, np.any(span))

    readings = dict.fromkeys((True, False), reading(year, month, day))
    if np.any(swappable):
        readings[False] = reading(
            year, *np.where(swappable, [day, month], [month, day])
        )
    days = readings[_day_is_first(sheet, place, readings, day_first)]
    if day_first is None and np.all(short & swappable):
        turned = reading(day, month, year)
        if (turned != _INVALID).all() and np.ptp(turned) < np.ptp(days):
            raise sheet.error(
                0,
                f"{quoted(str(sheet.cells[0, place]))} may start with the year; write "
                f"years with four digits, or if it does not, give {_ORDER}",
            )
    for applies, note in (
        (span, _PERIODS),
        (short, "Two-digit years were put in the past, and as late as possible."),
        (zoned, "Times are on the file's own clock; their time zone was set aside."),
    ):
        if np.any(applies):
            sheet.notes.append(note)
    return (days * (86_400 * 10**6) + time).view("datetime64[us]")


def parse(sheet: Sheet, place: int, options: Options) -> Stamps:
    """Read a column of dates.

    Parameters
    ----------
    sheet : Sheet
        The rows of data.
    place : int
        The column.
    options : Options
        Its ``day_first`` is used.

    Returns
    -------
    numpy.ndarray
        On the file's own clock.

    Raises
    ------
    InputError
        If a cell is no date, or day and month cannot be told apart.
    """
    fields = _uniform(sheet.cells[:, place])
    if fields is None and (stamps := _counted(sheet, place)) is not None:
        return stamps.astype("datetime64[us]")
    return _assembled(sheet, place, fields or _each(sheet, place), options.day_first)
