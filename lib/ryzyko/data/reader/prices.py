"""Dated series from a user's file."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from ryzyko.checks import require
from ryzyko.data.reader import (
    dated_layout,
    dates,
    jumps,
    quotes,
    repeats,
    sources,
    summary,
    vocabulary,
)
from ryzyko.data.reader.dated_layout import Layout
from ryzyko.data.reader.numerals import is_number
from ryzyko.data.reader.options import Options, markers
from ryzyko.data.reader.sheet import Rows

_MOST_VALUES = 250_000_000  # 2 GB, once instruments are set side by side


def _other_column(layout: Layout, role: str) -> int | None:
    places = vocabulary.best(layout.labels, role)
    return next((place for place in places if place != layout.date), None)


def _holds_fractions(layout: Layout, place: int) -> bool:
    cells = layout.body.cells[:20, place].tolist()
    return any(is_number(cell) and not cell.isdecimal() for cell in cells)


def _stamps(layout: Layout, options: Options) -> tuple[pd.DatetimeIndex, set[int]]:
    """Return each row's date and time, and the columns that gave them."""
    stamps, taken = dates.parse(layout.body, layout.date, options), {layout.date}
    time = _other_column(layout, "time")
    if time is not None:
        taken.add(time)
        if (stamps == stamps.astype("datetime64[D]")).all():
            stamps = stamps + dates.times_of_day(layout.body, time, layout.labels[time])
    return pd.DatetimeIndex(stamps, name="date"), taken


def _rows_by_ticker(layout: Layout, place: int | None) -> dict[str, Rows]:
    body = layout.body
    tickers = body.cells[:, place] if place is not None else None
    if tickers is None or (tickers == tickers[0]).all():
        return {"" if tickers is None else str(tickers[0]): np.arange(len(body))}
    for row in np.flatnonzero(tickers == "")[:1]:
        raise body.error(row, "the instrument's name is missing")
    # One ticker may be typed in several ways; its first spelling stands for all.
    codes, typed = pd.factorize(tickers.astype(object))
    first: dict[str, str] = {}
    spelled = [first.setdefault(vocabulary.key(name), name) for name in typed]
    names = pd.Series(np.array(spelled, object)[codes])
    groups = names.groupby(names, sort=False).indices
    return {str(name): np.asarray(rows) for name, rows in groups.items()}


def _instruments(layout: Layout, options: Options) -> dict[str, pd.DataFrame]:
    """Return a sheet's instruments, be they side by side or one under another."""
    index, taken = _stamps(layout, options)
    ticker = None if layout.owners else _other_column(layout, "instrument")
    if ticker is not None and _holds_fractions(layout, ticker):
        ticker = None  # an instrument that happens to be called FUND or NAME
    if ticker is not None:
        taken.add(ticker)
    owned = quotes.read(layout, taken, options)
    groups = _rows_by_ticker(layout, ticker)
    if len(groups) > 1:
        require(
            index.nunique() * len(groups) * sum(map(len, owned.values()))
            <= _MOST_VALUES,
            f"{layout.body.name} has too many instruments and dates to set side by "
            "side; split it by instrument",
        )
    found = {}
    for owner, fields in owned.items():
        whole = pd.DataFrame(fields, index)
        for name, rows in groups.items():
            part = whole if len(groups) == 1 else whole.iloc[rows]
            part = repeats.settle(part, layout.body, rows, options.duplicates)
            found[f"{name} {owner}".strip()] = part
    return found


def _side_by_side(instruments: dict[str, pd.DataFrame]) -> pd.DataFrame:
    first, *others = instruments.values()
    if not others:
        return first
    frame = pd.concat(instruments, axis=1, sort=True, names=["instrument", "field"])
    fields = frame.columns.unique("field")
    if len(fields) == 1 and fields[0] not in vocabulary.FIELDS:
        return frame.droplevel("field", axis=1).rename_axis(columns=None)
    return frame


def _closes(frame: pd.DataFrame, name: str) -> dict[str, pd.Series]:
    """Return the series in which a jump would mislead."""
    if frame.columns.nlevels == 2:
        return {
            f"{owner} {label}".removesuffix(f" {name}"): series
            for owner in frame.columns.unique(0)
            for label, series in _closes(pd.DataFrame(frame[owner]), name).items()
        }
    for field in ("adj_close", "close"):
        if field in frame:
            return {name: frame[field]}
    return {str(label): column for label, column in frame.items() if label != "volume"}


def _overview(frame: pd.DataFrame) -> str:
    what = summary.listed(list(frame.columns.unique(0)))
    if frame.columns.nlevels == 2:
        what += f", each with {summary.listed(list(frame.columns.unique(1)))}"
    first, last = repeats.when(frame.index[0]), repeats.when(frame.index[-1])
    return f"Read {summary.counted(len(frame), 'date')}, {first} to {last}: {what}."


def read_prices(
    path: str | PathLike[str],
    *,
    day_first: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    missing: str | Iterable[str] = (),
    date_column: str | None = None,
    duplicates: Literal["first", "last", "mean"] | None = None,
    check_jumps: bool = True,
) -> pd.DataFrame:
    """Read dated series from a file as it was downloaded or saved.

    The options are needed only where a file is ambiguous, and the error names them.

    Parameters
    ----------
    path : str or path-like
        Delimited text, a workbook or R data, perhaps compressed; at most 1 GB.
    day_first : bool, optional
        Whether 01/02/2020 is 1 February.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        Of text that is neither Unicode nor Windows-1250.
    sheet : str, optional
        A workbook's sheet, or an R file's object.
    missing : str or iterable of str
        Text that means no value, beside the usual markers.
    date_column : str, optional
        The name of the column of dates.
    duplicates : {"first", "last", "mean"}, optional
        What to keep of a date with different values.
    check_jumps : bool
        Whether to warn of a move that looks like a split or a slipped decimal point.

    Returns
    -------
    pandas.DataFrame
        Floats on an ascending ``DatetimeIndex`` without repeats, on the file's own
        clock. Columns are ``open``, ``high``, ``low``, ``close``, ``adj_close`` and
        ``volume`` where the file has such, and otherwise keep its names. Those of
        several instruments are a MultiIndex of instrument and field.
        ``attrs["name"]`` is the instrument, or else the file's stem, and
        ``attrs["notes"]`` lists what was read, assumed, dropped and missing.

    Raises
    ------
    InputError
        If the file cannot be read, or could be read in two ways.

    Warns
    -----
    DataWarning
        Of jumps, with their dates.

    Examples
    --------
    >>> from ryzyko.paths import DATA
    >>> read_prices(DATA / "samples" / "stocks.csv", check_jumps=False).shape
    (3270, 4)
    """
    path = Path(path).expanduser()
    options = Options(
        day_first, decimal, encoding, sheet, markers(missing), date_column, duplicates
    )
    whole = sources.open_sheet(
        path, options, lambda s: dated_layout.find_dates(s, date_column) is not None
    )
    instruments = _instruments(dated_layout.find(whole, options), options)
    frame = repeats.without_spring_hour(_side_by_side(instruments), whole.notes)
    name = next(iter(instruments)).lstrip("^") if len(instruments) == 1 else ""
    name = (
        name
        or (Path(path.stem) if path.suffix in (".gz", ".bz2", ".xz") else path).stem
    )
    notes = [_overview(frame), *dict.fromkeys(whole.notes), summary.missing(frame)]
    if check_jumps:
        notes += jumps.warn(_closes(frame, name), f"{path.name}: ")
    units = {label: "fraction" for label in frame if label in whole.fractions}
    frame.attrs = {"name": name, "notes": notes, "units": units}
    return frame
