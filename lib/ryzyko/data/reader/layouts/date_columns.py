"""Which columns of a sheet hold its dates, judged from the first rows."""

import re

import numpy as np

from ryzyko.data.reader import vocabulary
from ryzyko.data.reader.cells import dates, numerals, spellings
from ryzyko.data.reader.cells.numerals import is_missing, is_number
from ryzyko.data.reader.cells.spellings import is_date
from ryzyko.data.reader.sheet import Grid
from ryzyko.data.reader.vocabulary import fold, role

# A date of this name belongs to the same record, and starts no series of its own.
_SECOND_DATE = re.compile(
    r"settl|expir|matur|publi|pa(y|id)|updat|clos|valu|record|deliver|report|wykup"
    r"|zapad|rozlicz|wyplat|wygas|(?<![a-z])(ex|end|to|bis|do|utc)(?![a-z])"
)


def _named(head: Grid, wanted: str | None) -> tuple[int, int] | None:
    """Return the column that is called a date and holds dates, and its first row."""
    for row, cells in enumerate(head[:-1]):
        if wanted is not None:
            places = [j for j, c in enumerate(cells) if c.lower() == wanted.lower()]
        else:
            places = vocabulary.best(cells, "date") + vocabulary.best(cells, "time")
        # "Date: 2024-01-31" above the table is a remark, not the header.
        if not places or any(map(is_date, cells)):
            continue
        below = [later[places[0]] for later in head[row + 1 : row + 9]]
        # Bare numbers must be at least years, and yield to an unnamed index of dates.
        bare = wanted or cells[0] or not is_date(head[row + 1][0])
        dated = (is_date(c) or (bare and is_number(c) and len(c) > 3) for c in below)
        if any(dated) and role(below[0]) != "date":
            return places[0], row + 1
    return None


def _spelled(head: Grid, place: int) -> int | None:
    """Return the first row of data, if a column mostly holds dates."""
    rows = [i for i, cells in enumerate(head) if is_date(cells[place])]
    numbers = [i for i, cells in enumerate(head) if is_number(cells[place])]
    if not rows or len(rows) < max(len(head) - rows[-1], len(numbers)) / 2:
        return None
    for row in rows:
        if any(map(is_number, head[row][:place] + head[row][place + 1 :])):
            while row - 1 in rows:
                row -= 1
            return row
    return rows[0]


def _run(head: Grid, place: int) -> tuple[int, list[str]]:
    """Return the start and the cells of a column's first run of numbers."""
    cells = [row[place] for row in head]
    numeric = [is_number(row[place]) and sum(map(bool, row)) > 1 for row in head]
    start = [*numeric, True].index(True)
    return start, cells[start : [*numeric, False, False].index(False, start)]


def counted(head: Grid, place: int, *, sure: bool = False) -> int | None:
    """Return the first row, if a column's bare numbers are dates and in order.

    With `sure`, they must also be unlike any series of values.
    """
    start, cells = _run(head, place)
    values = np.array([numerals.value(cell) for cell in cells])
    found = dates.from_numbers(values) if len(values) else None
    if not found or found[0].hasnans:
        return None
    steps = np.diff(found[0].to_numpy()) / np.timedelta64(1, "s")
    if not ((steps >= 0).all() or (steps <= 0).all()) or not steps.any():
        return None
    if values.max() < 2200:
        plain = bool((np.abs(np.diff(values)) <= 1).all())
    else:
        nameless = start == 0 or not head[start - 1][place]
        plain = values.min() > 160_000 and (nameless or not (steps % 60).any())
    return start if plain or not sure else None


def first(head: Grid, wanted: str | None) -> tuple[int, int] | None:
    """Return the column of dates and a row at or just above the first, if any."""
    if named := _named(head, wanted):
        return named
    places = range(len(head[0]))
    if wanted is not None:
        places = range(0)
        if number := re.fullmatch(r"column ([1-9]\d*)", wanted.lower()):
            places = range(len(head[0]))[int(number[1]) - 1 : int(number[1])]
    for place in places:
        if (row := _spelled(head, place)) is not None:
            return place, row
    for place in places[:1]:
        if (row := counted(head, place, sure=wanted is None)) is not None:
            return place, row
    return None


def side_by_side(rows: Grid, labels: list[str], date: int) -> list[int]:
    """Return the column of dates of each series, where each has its own.

    Parameters
    ----------
    rows : list of lists
        The first rows of data.
    labels : list of str
        The columns' names.
    date : int
        One column that is known to hold dates.
    """
    columns = [
        [c for c in cells if not is_missing(c)] for cells in zip(*rows, strict=True)
    ]
    numeric = [bool(c) and is_number(c[0]) and not is_date(c[0]) for c in columns]

    stem = fold(labels[date]).rstrip("0123456789._ ") or None

    def variety(place: int) -> float:
        return len(set(columns[place])) / max(len(columns[place]), 1)

    def starts_a_series(place: int) -> bool:
        cells, label = columns[place], fold(labels[place])
        # pandas numbers a repeated name, as Date.1.
        if label.rstrip("0123456789._ ") == stem:
            return True
        if not cells or not all(map(is_date, cells[:20])):
            return False
        alike = variety(place) > variety(date) / 2 or not label
        return alike and not _SECOND_DATE.search(label)

    places = [j for j in range(len(labels)) if j == date or starts_a_series(j)]
    same = len({labels[place] for place in places}) == 1
    if same and any(numeric[: places[0]]) and not any(numeric[places[-1] + 1 :]):
        return places  # each series' values stand before its dates
    ends = [*places[1:], len(labels)]
    # A series for which a terminal found nothing has a name, but no rows.
    valued = [
        start
        for start, end in zip(places, ends, strict=True)
        if any(numeric[start + 1 : end]) or not columns[start]
    ]
    return valued if date in valued else [date]


def time_of_day(rows: Grid, labels: list[str], date: int) -> int | None:
    """Return the column of times: by its name, or else by what it holds."""
    first, days = rows[0], [cells[date] for cells in rows]
    for place in vocabulary.best(labels, "time"):
        if place != date and not is_date(first[place]) and first[place] != first[date]:
            return place
    if len(set(days)) < len(days) or not any(labels):
        return next((j for j, c in enumerate(first) if spellings.clock(c)), None)
    return None
