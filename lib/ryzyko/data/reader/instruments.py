"""The instruments of a file, in whichever way it lays them out, as one table."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from ryzyko.checks import require
from ryzyko.data.reader import quotes, repeats, vocabulary
from ryzyko.data.reader.cells import dates, times
from ryzyko.data.reader.formats import sources
from ryzyko.data.reader.layouts import (
    across,
    date_columns,
    date_parts,
    dated_layout,
    side_by_side,
    stacked,
    stated,
)
from ryzyko.data.reader.layouts.dated_layout import Layout
from ryzyko.data.reader.options import Options
from ryzyko.data.reader.sheet import HEAD, Sheet
from ryzyko.data.reader.vocabulary import role
from ryzyko.errors import InputError

_MOST_VALUES = 250_000_000  # 2 GB, once instruments are set side by side
_NEEDED_AS_TEXT = ("date", "time", "instrument", "area", "unit")

Units = dict[tuple[str, str], str]  # by instrument and field


def _layout(sheet: Sheet, wanted: str | None) -> Layout:
    if wanted is None or vocabulary.date_part(wanted):
        joined = date_parts.joined(sheet)
        sheet, wanted = joined, wanted if joined is sheet else None
    return (wanted is None and across.find(sheet)) or dated_layout.find(sheet, wanted)


def _stamps(layout: Layout, options: Options) -> tuple[pd.DatetimeIndex, set[int]]:
    """Return each row's date and time, and the columns that gave them."""
    body, (date,) = layout.body, layout.dates
    index = pd.DatetimeIndex(dates.parse(body, date, options), name="date")
    time = date_columns.time_of_day(body.cells[:HEAD].tolist(), layout.labels, date)
    if time is None:
        return index, {date}
    if index.is_normalized:
        index += times.parse(body, time, layout.labels[time] or "time", index)
    return index.rename("date"), {date, time}


def _instruments(
    layout: Layout, options: Options, units: Units
) -> dict[str, pd.DataFrame]:
    """Return the instruments on one column of dates, and add their units to `units`."""
    body = layout.body
    index, taken = _stamps(layout, options)
    groups, keys = stacked.groups(layout, index, taken)
    owned = quotes.read(layout, taken | keys, options)
    if len(groups) > 1:
        require(
            index.nunique() * len(groups) * sum(map(len, owned.values()))
            <= _MOST_VALUES,
            f"{body.name} has too many instruments and dates to set side by side; "
            "split it by instrument",
        )
    of_units = [j for j, label in enumerate(layout.labels) if role(label) == "unit"]
    found = {}
    for owner, fields in owned.items():
        whole = pd.DataFrame({f: quote.values for f, quote in fields.items()}, index)
        for group, rows in groups.items():
            name = f"{group} {owner}".strip()
            part = whole if len(groups) == 1 else whole.iloc[rows]
            found[name] = repeats.settle(part, body, rows, options.duplicates)
            said = body.cells[rows[0], of_units].tolist() if len(fields) == 1 else []
            percent = "percent" if any(map(stated.is_percent, said)) else None
            for field, quote in fields.items():
                if unit := quote.unit or percent:
                    units[name, field] = unit
    return found


def _table(sheet: Sheet, options: Options) -> pd.DataFrame:
    layout, units = _layout(sheet, options.date_column), Units()
    found: dict[str, pd.DataFrame] = {}
    for part in side_by_side.split(layout):
        for name, frame in _instruments(part, options, units).items():
            if name in found:
                frame = pd.concat([found[name], frame], axis=1, sort=True)
                require(
                    frame.columns.is_unique,
                    f"{sheet.name}: series side by side have the same name",
                )
            found[name] = frame
    name, frame = next(iter(found.items()))
    pairs = [(owner, field) for owner in found for field in found[owner]]
    if len(found) > 1:
        frame = pd.concat(found, axis=1, sort=True, names=["instrument", "field"])
        fields = frame.columns.unique("field")
        if len(fields) == 1 and fields[0] not in vocabulary.FIELDS:
            frame = frame.droplevel("field", axis=1).rename_axis(columns=None)
        name = ""
    frame = repeats.without_spring_hour(frame, sheet.notes)
    french = stated.french_library(layout.remarks, layout.labels)
    frame.attrs = {
        "name": name.lstrip("^"),
        "notes": sheet.notes,
        "units": {
            label: units[pair]
            for label, pair in zip(frame, pairs, strict=True)
            if pair in units
        },
        "returns": french or "Mkt-RF" in layout.labels,
    }
    return frame


def _has_dates(sheet: Sheet, wanted: str | None) -> bool:
    top = date_parts.joined(replace(sheet.take(slice(HEAD)), notes=[]))
    return bool(date_columns.first(top.cells.tolist(), wanted) or across.header_of(top))


def _values(ends: Sheet, wanted: str | None) -> tuple[Sheet, list[int]]:
    """Return the rows of data in a file's two ends, and the columns of mere values."""
    layout = _layout(ends, wanted)
    # Other layouts move the cells about, or look for the empty ones.
    if layout.dates[1:] or across.header_of(ends):
        return ends, []
    return layout.body, [
        place
        for place, label in enumerate(layout.labels)
        if place not in layout.dates and role(label) not in _NEEDED_AS_TEXT
    ]


def read(path: Path, options: Options) -> pd.DataFrame:
    """Read a file as :func:`ryzyko.read_prices` does, without its last checks."""
    usable = partial(_has_dates, wanted=options.date_column)
    survey = partial(_values, wanted=options.date_column)
    plain = not (options.missing or options.duplicates or options.decimal)
    sheet = sources.open_sheet(path, options, usable, survey if plain else None)
    try:
        return _table(sheet, options)
    except InputError:
        if sheet.separator is None or sheet.stored is None:
            raise
    # What pandas read has lost its text, which may explain the fault or be quoted.
    return _table(sources.open_sheet(path, options, usable), options)
