"""A column of times of day, and the days on which clocks change."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ryzyko.data.reader.cells import spellings
from ryzyko.data.reader.sheet import Sheet, quoted

Mask = NDArray[np.bool_]

_HOUR = 3_600 * 10**6
_SLOTS = {"quarter-hour": 4, "half-hour": 2, "hour": 1}  # in an hour


def _sunday(index: pd.DatetimeIndex, month: int, first: int) -> Mask:
    """Tell which times are on the Sunday of the seven days from a given day."""
    found = index.to_numpy().astype("datetime64[D]").view(np.int64) % 7 == 3
    days = index[found]
    found[found] = (days.month == month) & (days.day >= first) & (days.day < first + 7)
    return found


def spring_day(index: pd.DatetimeIndex) -> Mask:
    """Tell which times are on the day when European summer time starts."""
    return _sunday(index, 3, 25)


def autumn_hour(index: pd.DatetimeIndex) -> Mask:
    """Tell which times a European or North American clock may show twice."""
    europe = _sunday(index, 10, 25) | (_sunday(index, 9, 24) & (index.year < 1996))
    america = _sunday(index, 11, 1)
    return (europe & np.isin(index.hour, (1, 2, 3))) | (america & (index.hour == 1))


def _numbered(
    numbers: NDArray[np.int64], days: pd.DatetimeIndex, in_hour: int
) -> NDArray[np.int64]:
    """Return the starts of a day's parts, numbered from 1; -1 where there is none."""
    # Some markets call the repeated hour 25, and list it where it happens.
    before, after = np.roll(numbers, 1), np.roll(numbers, -1)
    inserted = (numbers == 25) & (before < 4) & (after == before + 1)
    numbers = np.where(inserted & (days == np.roll(days, 1)), before, numbers)
    most = pd.Series(numbers).groupby(days).transform("max").to_numpy()
    starts = (numbers - 1) * (_HOUR // in_hour)
    europe = autumn_hour(days + pd.Timedelta(hours=2))
    long = (most > 24 * in_hour) & autumn_hour(days + pd.Timedelta(hours=1))
    short = (most == 23 * in_hour) & (spring_day(days) | _sunday(days, 3, 8))
    starts -= _HOUR * (long & (starts >= (2 + europe) * _HOUR))
    starts += _HOUR * (short & (starts >= 2 * _HOUR))
    return np.where(starts < 24 * _HOUR, starts, -1)


def _spelled(texts: list[str]) -> NDArray[np.int64]:
    """Return the starts of times or intervals; -1 where there is none."""
    if all(text.isdecimal() and len(text) <= 6 for text in texts):
        width = -(-max(map(len, texts)) // 2) * 2
        texts = [text.zfill(width).ljust(6, "0") for text in texts]
        texts = [f"{text[:2]}:{text[2:4]}:{text[4:]}" for text in texts]
    texts = [re.sub(r"^(\d\d?) ?[-–] ?(\d\d?)[aA]?$", r"\1:00-\2:00", t) for t in texts]
    start, end = np.array([spellings.clock(text) or (-1, -1) for text in texts]).T
    # As clocks change, an interval may start on the old clock: 03:00 - 02a:15.
    usual = int(np.median(end - start))
    back = (start == 3 * _HOUR) & (end - start == usual - _HOUR)
    forward = (start == 2 * _HOUR) & (end - start == usual + _HOUR)
    return np.where((back | forward) & (usual > 0), end - usual, start)


def parse(
    sheet: Sheet, place: int, label: str, days: pd.DatetimeIndex
) -> NDArray[np.timedelta64]:
    """Read 09:30, 93000, intervals, or the parts of a day numbered from 1.

    Parameters
    ----------
    sheet : Sheet
        The rows of data.
    place : int
        The column.
    label : str
        Its name.
    days : pandas.DatetimeIndex
        Each row's day, which tells whether it has 23, 24 or 25 hours.

    Returns
    -------
    numpy.ndarray
        The time since midnight on the clock.
    """
    codes, distinct = pd.factorize(sheet.cells[:, place].astype(object))
    # Poland's grid operator calls the repeated hour of autumn 2A.
    texts = [re.sub(r"^H?(\d\d?)[abAB]?$", r"\1", text) for text in distinct]
    numbers = [int(text) if text.isdecimal() and len(text) < 4 else 0 for text in texts]
    whole_day = max(numbers) >= 24 or len(set(numbers)) == 23
    if min(numbers) > 0 and whole_day and max(numbers) <= 100:
        part = next(
            name
            for name, count in _SLOTS.items()
            if count == 1 or len(set(numbers)) >= 23 * count
        )
        sheet.notes.append(f"In {label}, {part} 1 is the one that starts at 00:00.")
        times = _numbered(np.array(numbers)[codes], days, _SLOTS[part])
    else:
        times = _spelled(texts)[codes]
    for row in np.flatnonzero(times < 0)[:1]:
        cell = quoted(str(sheet.cells[row, place]))
        raise sheet.error(row, f"{label} holds {cell}, which is not a time of that day")
    return times.view("timedelta64[us]")
