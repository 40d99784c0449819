"""Tables whose dates run across the page, turned to have a row for each value."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ryzyko.data.reader.cells import spellings
from ryzyko.data.reader.cells.numerals import is_number, unflagged
from ryzyko.data.reader.cells.spellings import is_date, is_year, part_of_year
from ryzyko.data.reader.layouts import date_columns, header
from ryzyko.data.reader.layouts.dated_layout import Layout
from ryzyko.data.reader.sheet import HEAD, TEXT, Cells, Grid, Sheet
from ryzyko.data.reader.vocabulary import is_summary, role


def _period(label: str) -> tuple[str, str] | None:
    """Split ``2019 [YR2019]`` or ``luty;ceny;2019;[zł]`` into a date and the rest."""
    parts = re.sub(r" ?\[YR\w+\]|^(YR|[XY])(?=\d{4})", "", label).split(";")
    date = next((part for part in parts if is_year(part) or is_date(part)), None)
    if date is None:
        return None
    parts.remove(date)
    if is_year(date):
        within = next(filter(part_of_year, parts), "")
        date = date[:4] + part_of_year(within)
        parts = [part for part in parts if part != within]
    return date, " ".join(parts)


def _parts(cells: list[str]) -> dict[int, str]:
    """Return the named months or quarters of a row, by place."""
    named = {j: c for j, c in enumerate(cells) if not is_number(c) and part_of_year(c)}
    quarter = set(named.values()) == {"I", "II", "III", "IV"}
    return {j: part_of_year(cell, quarter=quarter) for j, cell in named.items()}


def _periods(head: Grid, row: int) -> tuple[dict[int, tuple[str, str]], int]:
    """Return a header's periods by place, and the first row under it."""
    found = {j: period for j, c in enumerate(head[row]) if (period := _period(c))}
    if found and len(parts := _parts(head[row + 1])) > 1:
        years = header.filled_right(head[row])
        both = {
            j: (years[j][:4] + p, "") for j, p in parts.items() if is_year(years[j])
        }
        if both:
            return both, row + 2
    # Values may look like years, but not all of a row's values, and not in order.
    rest = [c for j, c in enumerate(head[row]) if j not in found]
    years = [date for date, other in found.values() if is_year(date) and not other]
    if any(map(is_number, rest)) or years not in (sorted(years), sorted(years)[::-1]):
        return {}, row + 1
    return found, row + 1


def _is_dated(rows: Grid, place: int) -> bool:
    """Tell whether the first of two rows is data, with its date in a given column."""
    if place == 0:
        date, *values = rows[0]
        return (is_date(date) or is_number(date)) and any(map(is_number, values))
    return all(is_date(cells[place]) or is_year(cells[place]) for cells in rows)


def header_of(sheet: Sheet) -> tuple[int, int, dict[int, tuple[str, str]]] | None:
    """Return the header's row, the next row, and the date or its suffix by place."""
    head = sheet.cells[:HEAD].tolist()
    down = date_columns.first(head, None)
    for row, cells in enumerate(head[:-1]):
        if is_year(head[row + 1][0]):
            parts = _parts(cells)
            whole = 4 if all("Q" in part for part in parts.values()) else 12
            if len(parts) == len(set(parts.values())) == whole:
                return row, row + 1, {j: (part, "") for j, part in parts.items()}
        if down and down[1] <= row and _is_dated(head[row : row + 2], down[0]):
            return None
        periods, start = _periods(head, row)
        if len(set(periods.values())) > 1 and start < len(head):
            place = min(periods)
            dates_below = any(is_date(cells[place]) for cells in head[start:][:3])
            if not dates_below and not (down and down[1] > row):
                return row, start, periods
    return None


def _span(date: str) -> int:
    found = spellings.stamp(date)
    return found[0].span if found else 12


def _names(labels: list[str], cells: Cells) -> tuple[list[str], Cells]:
    r"""Return the columns that name the rows; Eurostat's ``unit,geo\time`` is two."""
    names = pd.DataFrame(cells.astype(object)).replace("", None).ffill().fillna("")
    if len(labels) == 1 and "\\" in labels[0]:
        labels = labels[0].split("\\")[0].split(",")
        names = names[0].str.split(",", n=len(labels) - 1, expand=True)
        names = names.reindex(columns=range(len(labels))).fillna("")
    # A corner cell that says "Time" names the columns, not the rows.
    labels = ["" if role(label) in ("date", "time") else label for label in labels]
    return labels, names.to_numpy().astype(TEXT)


def find(sheet: Sheet) -> Layout | None:
    """Find a table with a row for each series or year, and a column for each period.

    Parameters
    ----------
    sheet : Sheet
        The whole file. Its notes gain what was skipped.

    Returns
    -------
    Layout or None
        Its columns are the date, the value, and whatever names the series.
    """
    if not (found := header_of(sheet)):
        return None
    row, start, periods = found
    head = sheet.cells[:start].tolist()
    # Years beside months or quarters only sum them up.
    finest = min(_span(date) for date, _ in periods.values())
    places = [j for j, (date, _) in periods.items() if _span(date) == finest]
    values = unflagged(sheet.cells[start:, places], sheet.notes)
    kept = np.array([any(map(is_number, cells)) for cells in values.tolist()])
    kept[-1] &= len(kept) < 3 or not is_summary(str(sheet.cells[-1, 0]))
    if not kept.any():
        return None
    sheet.notes.append("The dates run across the page.")
    if len(places) < len(periods):
        sheet.notes.append("Only the columns of the shortest periods were used.")
    sheet.note_skipped(range(row), "above the data")
    sheet.note_skipped((start + np.flatnonzero(~kept)).tolist(), "as empty or a total")
    rows = sheet.take(start + np.flatnonzero(kept))
    rows = header.regular(rows, sheet.take(slice(row, row + 1)))
    labels = header.labels(head[row])
    keys = [j for j, label in enumerate(labels) if label or j < min(periods)]
    keys = [place for place in keys if place not in periods]
    labels, names = _names([labels[place] for place in keys], rows.cells[:, keys])
    dates, measures = np.array([periods[place] for place in places], TEXT).T
    if str(dates[0]).startswith("-"):
        dates = np.strings.slice(names[:, :1], 4) + dates
        labels, names = labels[1:], names[:, 1:]
    shape = len(rows), len(places)
    columns = [dates, values[kept], *(name[:, None] for name in names.T), measures]
    cells = np.stack([np.broadcast_to(c, shape).ravel() for c in columns], axis=1)
    stored = None
    if rows.stored is not None:
        stored = np.full(cells.shape, np.nan)
        stored[:, 1] = rows.stored[:, places].ravel()
    lines, widths = rows.lines.repeat(shape[1]), np.full(len(cells), len(columns))
    body = replace(rows, cells=cells, lines=lines, widths=widths, stored=stored)
    only = next((n for n in names[0].tolist() if not is_number(n)), "value")
    labels = ["date", only if len(rows) == 1 else "value", *labels, "measure"]
    return Layout(body, labels, [0], remarks=header.prose(head[:row]), value=1)
