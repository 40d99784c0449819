"""Dates that occur twice: copies, trades in one second, and the end of summer time."""

from typing import Any

import numpy as np
import pandas as pd

from ryzyko.data.reader.cells import times
from ryzyko.data.reader.options import hint
from ryzyko.data.reader.sheet import Rows, Sheet

_BAR = {"open": "first", "high": "max", "low": "min"}


def when(stamp: Any) -> str:
    """Write a date, with its time if it has one."""
    return str(pd.Timestamp(stamp)).removesuffix(" 00:00:00")


def _days(index: pd.Index) -> str:
    days = [when(day) for day in pd.DatetimeIndex(index).normalize().unique()]
    return ", ".join(days[:10]) + (f" and {len(days) - 10} more" if days[10:] else "")


def without_spring_hour(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Drop the empty rows that some sources give to the hour that clocks skip."""
    index = pd.DatetimeIndex(frame.index)
    night = times.spring_day(index)
    if not night.any():
        return frame
    night[night] = np.isin(index[night].hour, (1, 2, 3))
    empty = night.copy()
    empty[night] = frame[night].isna().all(axis=1)
    hours = index[night & ~empty].floor("h").unique()
    counts = hours.normalize().value_counts().sort_index()
    short = counts.index[counts == 2]
    if len(short):
        notes.append(
            f"Days of 23 hours, as summer time starts: {_days(short)}. The hour that "
            "clocks skip has no row."
        )
        empty[empty] = index[empty].normalize().isin(short)
    return frame[~empty] if len(short) and empty.any() else frame


def are_trades(index: pd.DatetimeIndex) -> bool:
    """Tell a record of trades: it alone has several stamps a day, between minutes."""
    between = np.mean(index.second != 0) > 0.5
    return bool(between and index.normalize().nunique() < index.nunique())


def _trades(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    groups = frame.groupby(level=0)
    merged = groups.agg({label: _BAR.get(label, "last") for label in frame})
    if "volume" in frame:
        merged["volume"] = groups["volume"].sum(min_count=1)
    notes.append(
        "Trades with the same time stamp were merged into one bar, with the last "
        f"price as its close and the volumes added: {len(frame):,} rows became "
        f"{len(merged):,}."
    )
    return merged


def _conflict(sheet: Sheet, frame: pd.DataFrame, rows: Rows, at: int) -> Exception:
    old, new = frame.iloc[at - 1], frame.iloc[at]
    differing = frame.columns[(old != new) & (old.notna() | new.notna())]
    label = "close" if "close" in differing else differing[0]
    advice = "remove one, or give"
    if (count := frame.index.duplicated().sum()) >= max(2, len(frame) / 4):
        advice = (
            f"{count:,} of {len(frame):,} rows repeat a date, so add a column that "
            "names each row's series or time; only if they are all one series, give"
        )
    return sheet.error(
        rows[at],
        f"{when(frame.index[at])} has two values of {label}: {new[label]:g} here and "
        f"{old[label]:g} on {sheet.place(rows[at - 1])}; {advice} "
        f"{hint('duplicates', 'first, last or mean')}",
    )


def settle(
    frame: pd.DataFrame, sheet: Sheet, rows: Rows, keep: str | None
) -> pd.DataFrame:
    """Sort one instrument's rows by date, and leave one for each date.

    Parameters
    ----------
    frame : pandas.DataFrame
        The values, in the file's order.
    sheet : Sheet
        The rows of data. Its notes gain what was merged.
    rows : numpy.ndarray
        The row of `sheet` behind each row of `frame`.
    keep : {"first", "last", "mean"}, optional
        What to keep of a date with different values; first and last are the file's.

    Returns
    -------
    pandas.DataFrame

    Raises
    ------
    InputError
        If a date has different values that neither `keep` nor a rule explains.
    """
    newest_first = (
        frame.index.is_monotonic_decreasing and frame.index[0] > frame.index[-1]
    )
    if not frame.index.is_monotonic_increasing:
        order = np.argsort(frame.index.to_numpy(), kind="stable")
        frame, rows = frame.iloc[order], rows[order]
    if frame.index.is_unique:
        return frame
    index = pd.DatetimeIndex(frame.index)
    again = index.duplicated()
    if keep:
        sheet.notes.append(
            f"Repeated dates, of which the {keep} was kept: {again.sum():,}."
        )
        if keep == "mean":
            return frame.groupby(level=0).mean()
        return frame[~index.duplicated("first" if keep == "first" else "last")]
    if are_trades(index):
        return _trades(frame.iloc[::-1] if newest_first else frame, sheet.notes)
    values = frame.to_numpy()
    before = np.roll(values, 1, axis=0)
    copy = again & ((values == before) | np.isnan(values) & np.isnan(before)).all(
        axis=1
    )
    autumn = again & times.autumn_hour(index) & ~np.roll(again, 1)
    for at in np.flatnonzero(again & ~copy & ~autumn)[:1]:
        raise _conflict(sheet, frame, rows, at)
    if copies := np.count_nonzero(copy & ~autumn):
        sheet.notes.append(f"Exact copies of another row, dropped: {copies:,}.")
    if autumn.any():
        at = autumn.argmax()
        sheet.notes.append(
            f"Days of 25 hours, as summer time ends: {_days(index[autumn])}. The two "
            f"values of the repeated hour were averaged (at {when(index[at])}, "
            f"{before[at, 0]:g} and {values[at, 0]:g})."
        )
    return frame[~copy].groupby(level=0).mean()
