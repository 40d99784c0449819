"""An undated table from a user's file."""

import re
import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from ryzyko.data.reader import summary, vocabulary
from ryzyko.data.reader.cells import dates, numerals, spellings
from ryzyko.data.reader.formats import sources
from ryzyko.data.reader.layouts import header, stated, table_layout
from ryzyko.data.reader.options import Options, markers
from ryzyko.data.reader.sheet import Floats, Sheet, quoted
from ryzyko.errors import DataWarning, InputError

_NUMERIC = 0.75  # the share of numbers from which the rest of a column is an error
_LABELS = ("date", "number", "code")  # roles of numbers that are no amounts
_TRUTH = {"true": True, "false": False, "prawda": True, "fałsz": False}


def _narrowed(values: Floats) -> Any:
    """Return whole numbers as integers, if none is missing."""
    whole = (values == values.round()).all() and np.abs(values).max() < 2**53
    return values.astype(np.int64) if whole else values


def _dates(body: Sheet, place: int, known: Any, label: str, options: Options) -> Any:
    """Return a column of whole dates as such; any other gives None."""
    first = spellings.stamp(str(body.cells[known.argmax(), place]))
    if not first or first[0].span or first[0].short:
        return None
    filled = body if known.all() else body.take(known)
    try:
        stamps = dates.parse(filled, place, options)
    except InputError as error:
        # Few methods of an undated table use its dates, so this is no reason to stop.
        body.notes.append(f"{label} was kept as text ({error}).")
        return None
    return pd.Series(stamps, np.flatnonzero(known)).reindex(range(len(body)))


def _worded(body: Sheet, place: int, label: str, options: Options) -> Any:
    """Read a column that is not of numbers: truth values, dates or text."""
    cells = pd.Series(body.cells[:, place].astype(object), dtype="str")
    cells = cells.mask(cells.isin([*numerals.NO_VALUE, *options.missing]))
    cells = cells.str.normalize("NFC")
    known = cells.notna().to_numpy()
    if all(cell.lower() in _TRUTH for cell in cells.dropna().unique()):
        return cells.str.lower().map(_TRUTH)
    stamps = _dates(body, place, known, label, options)
    return cells if stamps is None else stamps


def _totals(numbers: dict[int, Floats], names: list[str]) -> list[int]:
    """Return the columns that are called a total, and are the sum of the others."""
    totals = [
        j for j in numbers if vocabulary.is_summary(re.split(r" ?[(\[]", names[j])[0])
    ]
    parts = [j for j in numbers if j not in totals]
    parts = [j for j in parts if vocabulary.role(names[j]) not in _LABELS]

    def adds_up(total: Floats, places: list[int]) -> bool:
        difference = np.abs(np.nansum([numbers[j] for j in places], axis=0) - total)
        # Each part may have been rounded, at most to a whole number.
        close = difference <= np.minimum(len(places) / 2, 0.005 * np.abs(total))
        unknown = np.isnan([total, *(numbers[j] for j in places)]).any(axis=0)
        return len(places) > 1 and close.mean() >= 0.5 and (close | unknown).all()

    # A first column of numbers may only label the rows.
    choices = parts, [j for j in parts if j]
    return [j for j in totals if any(adds_up(numbers[j], some) for some in choices)]


def _columns(body: Sheet, labels: list[str], options: Options) -> pd.DataFrame:
    places = [
        place
        for place, label in enumerate(labels)
        if label or (body.cells[:, place] != "").any()
    ]
    names = [label or f"column {place + 1}" for place, label in enumerate(labels)]
    names = header.distinct(names, body.notes)
    scans = {place: numerals.scan(body, place, options) for place in places}
    numeric = {place: scan for place, scan in scans.items() if scan.share >= _NUMERIC}
    numbers = numerals.resolve(body, numeric, names, options)
    columns, units = {}, {}
    for place, scan in scans.items():
        name = names[place]
        if place in numbers:
            columns[name] = _narrowed(numbers[place])
            if scan.percent or stated.says_percent(name):
                units[name] = "fraction" if scan.percent else "percent"
            continue
        columns[name] = _worded(body, place, name, options)
        if scan.share >= 0.5:
            row = int(scan.text.argmax())
            cell = quoted(str(body.cells[row, place]))
            cause = f"{name} holds {cell} among numbers, so it is kept as text"
            warnings.warn(str(body.error(row, cause)), DataWarning, stacklevel=3)
    frame = pd.DataFrame(columns)
    # In a record of dated events, such as losses, the total is the event's size.
    if {kind.kind for kind in frame.dtypes} - {"i", "f"} != {"M"}:
        for name in (names[place] for place in _totals(numbers, names)):
            body.notes.append(f"Left out, as the sum of the other columns: {name}.")
            del frame[name]
            units.pop(name, None)
    frame.attrs["units"] = units
    return frame


def read_table(
    path: str | PathLike[str],
    *,
    day_first: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    missing: str | Iterable[str] = (),
) -> pd.DataFrame:
    """Read a table of cases, such as survey answers, statements or claims.

    Parameters
    ----------
    path : str or path-like
        Delimited text, ARFF, a workbook, or R or Stata data, perhaps compressed; at
        most 1 GB.
    day_first, decimal, encoding, sheet, missing
        As in :func:`read_prices`.

    Returns
    -------
    pandas.DataFrame
        The file's rows in its order, under its names, on a RangeIndex. A column holds
        integers, floats, truth values, dates or text. ``attrs["name"]`` is the file's
        stem, and ``attrs["notes"]`` lists what was read, assumed, dropped and missing.
        ``attrs["units"]`` is as in :func:`read_prices`.

    Raises
    ------
    InputError
        If the file cannot be read, or could be read in two ways, or a column of
        numbers holds stray text.

    Examples
    --------
    >>> from ryzyko.paths import DATA
    >>> read_table(DATA / "samples" / "liability-claims.csv").shape
    (1500, 4)
    """
    path = Path(path).expanduser()
    options = Options(day_first, decimal, encoding, sheet, markers(missing))
    whole = sources.open_sheet(
        path,
        options,
        lambda s: s.stored is not None and np.isfinite(s.stored).sum() > 1,
    )
    frame = _columns(*table_layout.find(whole), options)
    overview = (
        f"Read {summary.counted(len(frame), 'row')}: {summary.listed(list(frame))}."
    )
    notes = [overview, *whole.notes, summary.missing(frame)]
    frame.attrs |= {"name": path.stem, "notes": notes}
    return frame
