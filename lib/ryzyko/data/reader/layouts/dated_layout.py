"""Finding the header and the rows of data in a sheet whose dates run down."""

from dataclasses import dataclass, field

import numpy as np

from ryzyko.data.reader import vocabulary
from ryzyko.data.reader.cells import numerals
from ryzyko.data.reader.cells.numerals import is_missing, is_number
from ryzyko.data.reader.cells.spellings import clock, is_date
from ryzyko.data.reader.layouts import date_columns, header
from ryzyko.data.reader.options import hint
from ryzyko.data.reader.sheet import HEAD, Grid, Sheet, quoted
from ryzyko.data.reader.vocabulary import role
from ryzyko.errors import InputError

_FOOT = 30  # the most rows that are taken for a footer
_BAR = ["open", "high", "low", "close", "volume", "openint"]
_BAR_ORDERS = (_BAR[:5], ["low", "high", "open", "close", "volume"])


@dataclass(frozen=True)
class Layout:
    """Where things are in a sheet of dated series.

    Attributes
    ----------
    body : Sheet
        The rows of data.
    labels : list of str
        Each column's name; empty where it has none.
    dates : list of int
        The column of dates, or that of each series where they stand side by side.
    owners : list of str, optional
        Each column's instrument, where a second header row gives it.
    above : list of lists
        The other rows that say something of each column, nearest first.
    remarks : str
        The titles and the footer.
    value : int, optional
        The only column of values, where the other numbers describe it.
    """

    body: Sheet
    labels: list[str]
    dates: list[int]
    owners: list[str] | None = None
    above: Grid = field(default_factory=list)
    remarks: str = ""
    value: int | None = None


def _is_value(cell: str) -> bool:
    return is_date(cell) or is_number(cell)


def _header_row(sheet: Sheet, above: Grid, data: list[str]) -> int | None:
    """Choose the row of names: that with most known ones, then most words."""
    filled, start = sum(map(bool, data)), len(above)

    def merit(row: int) -> tuple[int, bool, int, int]:
        cells = [cell for cell in above[row] if cell]
        known = sum(role(cell) is not None for cell in cells)
        attached = sheet.lines[start] - sheet.lines[row] == start - row
        words = {c for c in above[row][1:] if c and c[0] != "[" and not _is_value(c)}
        return known, attached, len(words), row

    wide = [
        row
        for row in range(max(start - 4, 0), start)
        if sum(map(bool, above[row])) >= filled / 2
        and (any(above[row][1:]) or filled == 1)
    ]
    return max(wide, key=merit, default=None)


def _owners(above: Grid, row: int, date: int) -> int | None:
    """Return the row near the header that names each column's instrument."""
    labels = [label for label in above[row] if label]
    closes = vocabulary.best(labels, "close")
    repeated = len(closes) > 1 or len(set(labels)) <= len(labels) / 2 + 1 < len(labels)
    for other in (row + 1, row - 1, row - 2):
        names = above[other][1:] if 0 <= other < len(above) else []
        names = [name for name in names if name]
        if names and closes and role(above[other][date]) == "instrument":
            return other
        if repeated and len(set(names)) > 1 and not all(map(role, names)):
            return other
    return None


def _fields(rows: Grid) -> list[str]:
    """Name the first columns, if they behave as bars, or as a price and a volume."""
    values = np.array([[numerals.value(cell) for cell in row[:4]] for row in rows])
    values = values[(values > 0).all(axis=1)]
    if values.shape[1] == 2 and len(values) > 4:
        price, volume = np.median(np.abs(np.diff(np.log(values), axis=0)), axis=0)
        return ["close", "volume"] if price < 0.03 and volume > 0.25 else []
    for order in _BAR_ORDERS if values.shape[1] == 4 and len(values) else ():
        bar = dict(zip(order, values.T, strict=False))
        high, low = bar["high"], bar["low"]
        within = (values.max(axis=1) == high) & (values.min(axis=1) == low)
        # Four unrelated series may keep their ranks too, but not so closely.
        close = high < 1.25 * low
        close[1:] |= np.isclose(bar["open"][1:], bar["close"][:-1], rtol=0.005)
        if within.mean() >= 0.9 and close.mean() >= 0.5:
            return order[: len(rows[0])]
    return []


def _invented_labels(sheet: Sheet, rows: Grid, date: int) -> list[str]:
    """Name the columns of a file that has no header."""
    first = rows[0]
    start = {(7, 1): ["date"], (8, 1): ["date"], (10, 2): ["per", "date", "time"]}
    if not _is_value(first[0]) and (middle := start.get((len(first), date))):
        labels = ["ticker", *middle, *_BAR][: len(first)]
        sheet.notes.append(f"No header; bossa's order was used: {', '.join(labels)}.")
        return labels
    labels = ["time" if clock(cell) else "" for cell in first]
    after = date + 1 + (labels[date + 1 : date + 2] == ["time"])
    if fields := _fields([row[after:] for row in rows]):
        labels[after : after + len(fields)] = fields
        sheet.notes.append(f"No header; the values behave as {', '.join(fields)}.")
    else:
        sheet.notes.append("No header; the columns are numbered.")
    return labels


def _next_table(sheet: Sheet, start: int, date: int) -> int | None:
    """Return the title of a further table, whose dates do not continue the first's."""
    cells = sheet.cells[:, date]
    # A title follows an empty line, or stands over a header that leaves dates unnamed.
    titles, filled = np.diff(sheet.lines[start:]) > 1, cells[start + 1 :].astype(bool)
    titles[:-1] |= filled[:-1] & ~filled[1:]
    for row in start + 1 + np.flatnonzero(titles):
        if _is_value(str(cells[row])):
            continue
        following = sheet.cells[row : row + 12].tolist()
        dated = [i for i, later in enumerate(following) if _is_value(later[date])]
        # One line between is only the header again.
        if dated and dated[0] > 1:
            cell, last = following[dated[0]][date], str(cells[row - 1])
            if len(cell) < len(last) - 1 or (cells[start:row] == cell).any():
                return int(row)
    return None


def _end(sheet: Sheet, start: int, dates: list[int]) -> int:
    """Return where the data stop. A row that only has a bad date is still data."""

    def summary(row: int) -> bool:
        return any(map(vocabulary.is_summary, sheet.cells[row].tolist()))

    end = len(sheet)
    while end > max(start + 1, len(sheet) - _FOOT):
        cells = sheet.cells[end - 1, dates].tolist()
        short = any(cell[:1].isdecimal() and len(cell) < 26 for cell in cells)
        if any(map(is_date, cells)) or (short and not summary(end - 1)):
            break
        end -= 1
    if end < len(sheet) and sheet.lines[end] == sheet.lines[end - 1] + 1:
        last, following = sheet.cells[end - 1 : end + 1].tolist()
        alike = [
            is_number(b) for a, b in zip(last, following, strict=True) if is_number(a)
        ]
        if sum(alike) > len(alike) / 2 and not summary(end):
            return end + 1
    return end


def _undated(sheet: Sheet, head: Grid, wanted: str | None) -> InputError:
    first = quoted((sheet.separator or " ").join(filter(None, head[0])))
    if len(sheet) == 1:
        return sheet.error(0, f"there are no rows of data, only {first}")
    if wanted is not None:
        return sheet.error(
            0, f"no column {wanted!r} holds dates; the file starts {first}"
        )
    for place in vocabulary.best(head[0], "date")[:1]:
        label, cell = head[0][place], quoted(head[1][place])
        return sheet.error(1, f"{label} holds {cell}; one column must hold whole dates")
    cause = f"no column of dates was found in the table that starts {first}"
    for place in range(len(head[0])):
        if (row := date_columns.counted(head, place)) is not None:
            label = (row and head[row - 1][place]) or f"column {place + 1}"
            cause += f"; if numbers such as {head[row][place]} are dates, give " + hint(
                "date_column", repr(label)
            )
            break
    return sheet.error(0, cause)


def find(sheet: Sheet, wanted: str | None) -> Layout:
    """Find the parts of a sheet of dated series.

    Parameters
    ----------
    sheet : Sheet
        The whole file. Its notes gain what was skipped.
    wanted : str, optional
        The name of the column of dates.

    Returns
    -------
    Layout

    Raises
    ------
    InputError
        If there are no dates, or a row has too many or too few fields.
    """
    head = sheet.cells[: HEAD + 10].tolist()
    if not (found := date_columns.first(head[:HEAD], wanted)):
        raise _undated(sheet, head, wanted)
    date, start = found
    # Rows of units or long names hold no number; a row with a bad date does.
    while not any(map(_is_value, head[start])):
        start += 1
    footer = sheet.cells[-1:].tolist()
    if (title := _next_table(sheet, start, date)) is not None:
        sheet.note_skipped(range(title, len(sheet)), "all but the first table")
        sheet, head = sheet.take(slice(title)), head[:title]
    above = head[:start]
    row = _header_row(sheet, above, [c for c in head[start] if not is_missing(c)])
    rows = [cells for cells in head[start:] if _is_value(cells[date])] or head[start:]
    if row is None:
        labels = _invented_labels(sheet, rows, date)
    else:
        labels = header.labels(above[row])
    dates = date_columns.side_by_side(rows, labels, date)
    second = None if row is None or dates[1:] else _owners(above, row, date)
    for other in range(start if row is None else row + 1, start):
        if sum(map(is_number, above[other])) > len(labels) / 3 and other != second:
            start = other
            break
    idle = [i for i in range(start) if i not in (row, second)]
    end = _end(sheet, start, dates)
    sheet.note_skipped(
        [i for i in idle if head[i][date].lower() != "date"], "above the data"
    )
    sheet.note_skipped(range(end, len(sheet)), "below the data")
    names = None if row is None else sheet.take(slice(row, row + 1))
    body = sheet.take(slice(start, end))
    value = next(iter(vocabulary.best(labels, "observation")), None)
    if value is not None:
        body.cells[:, value] = numerals.unflagged(body.cells[:, value], sheet.notes)
    titles = [i for i in idle if head[i][0] and (row is None or i < row)]
    titles = [i for i in titles if sum(map(bool, head[i])) < max(len(labels), 3)]
    return Layout(
        header.regular(body, names, [j - gap for j in dates[1:] for gap in (0, 1)]),
        labels,
        dates,
        None if second is None else header.filled_right(header.labels(above[second])),
        [head[i] for i in reversed(idle) if i not in titles or dates[1:]],
        header.prose(
            [head[i] for i in titles] + footer * (end < len(sheet) or bool(title))
        ),
        value,
    )
