"""Dated series from a user's file."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Literal

import pandas as pd

from ryzyko.data.reader import bars, instruments, jumps, repeats, summary
from ryzyko.data.reader.options import Options, markers
from ryzyko.errors import DataWarning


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


def _impossible(frame: pd.DataFrame, name: str) -> list[str]:
    """Word the impossible bars of each instrument."""
    parts = {name: frame}
    if frame.columns.nlevels == 2:
        parts = {owner: pd.DataFrame(frame[owner]) for owner in frame.columns.unique(0)}
    return [text for owner in parts if (text := bars.describe(owner, parts[owner]))]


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
        Delimited text, a workbook, or R or Stata data, perhaps compressed; at most
        1 GB.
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
        The name of the column of dates, or ``"column 2"`` where there is no header.
    duplicates : {"first", "last", "mean"}, optional
        What to keep of a date with different values.
    check_jumps : bool
        Whether to warn of impossible bars, and of a move that looks like a split or a
        slipped decimal point.

    Returns
    -------
    pandas.DataFrame
        Floats on an ascending ``DatetimeIndex`` without repeats, on the file's own
        clock. Columns are ``open``, ``high``, ``low``, ``close``, ``adj_close`` and
        ``volume`` where the file has such, and otherwise keep its names. Those of
        several instruments are a MultiIndex of instrument and field.
        ``attrs["name"]`` is the instrument, or else the file's stem, and
        ``attrs["notes"]`` lists what was read, assumed, dropped and missing.
        ``attrs["units"]`` maps a column to ``"fraction"`` if it was written as 5%, or
        to ``"percent"`` if the file says that it is. ``attrs["returns"]`` is true if
        the file is known to hold returns.

    Raises
    ------
    InputError
        If the file cannot be read, or could be read in two ways.

    Warns
    -----
    DataWarning
        Of jumps and impossible bars, with their dates.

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
    frame = instruments.read(path, options)
    packed = path.suffix in (".gz", ".bz2", ".xz")
    name = frame.attrs["name"] or (Path(path.stem) if packed else path).stem
    attrs, frame.attrs = frame.attrs, {}  # pandas would copy them at every step
    notes = [_overview(frame), *dict.fromkeys(attrs["notes"]), summary.missing(frame)]
    if check_jumps and not attrs["returns"]:
        for text in _impossible(frame, name):
            warnings.warn(f"{path.name}: {text}", DataWarning, stacklevel=2)
            notes.append(text)
        notes += jumps.warn(_closes(frame, name), f"{path.name}: ")
    frame.attrs = attrs | {"name": name, "notes": notes}
    return frame
