"""The names of a table's columns, and whether its rows keep to them."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ryzyko.data.reader.sheet import Grid, Sheet
from ryzyko.data.reader.summary import counted


def labels(row: Sequence[str]) -> list[str]:
    """Return a header's cells, each on one line and without invisible characters."""
    spaced = (" ".join(unicodedata.normalize("NFC", cell).split()) for cell in row)
    return ["".join(filter(str.isprintable, label)) for label in spaced]


def filled_right(cells: Sequence[str]) -> list[str]:
    """Spread each name over the empty cells after it, as merged cells leave them."""
    return [*accumulate(cells, lambda before, cell: cell or before, initial="")][1:]


def prose(rows: Grid) -> str:
    """Return rows of remarks as lines of text."""
    return "\n".join(" ".join(filter(None, cells)) for cells in rows)


def distinct(names: Sequence[str], notes: list[str]) -> list[str]:
    """Give each name that occurs more than once its number, as ``KGHM (2)``."""
    counts, taken, found = Counter(names), set(names), []
    numbers = Counter[str]()
    for name in names:
        new = name
        while counts[name] > 1 and new in taken:
            numbers[name] += 1
            new = f"{name} ({numbers[name]})"
        taken.add(new)
        found.append(new)
    if numbers:
        notes.append(f"Columns of the same name were numbered: {', '.join(numbers)}.")
    return found


def regular(body: Sheet, header: Sheet | None, ends: Sequence[int] = ()) -> Sheet:
    """Drop copies of the header, and refuse a row whose cells may have shifted.

    Parameters
    ----------
    body : Sheet
        The rows of data.
    header : Sheet, optional
        The one row of names. Without it, the first row of data sets the width.
    ends : sequence of int
        Other widths at which a row may end, as where a shorter series has run out.

    Returns
    -------
    Sheet
    """
    model = header or body
    named = np.flatnonzero(model.cells[0] != "")
    if header:
        again = np.flatnonzero(body.cells[:, named[0]] == header.cells[0, named[0]])
        again = again[(body.cells[again] == header.cells[0]).all(axis=1)]
        if len(again):
            body.note_skipped(again.tolist(), "as a repeat of the header")
            body = body.take(np.delete(np.arange(len(body)), again))
    width = model.widths[0]
    long = (body.cells[:, width:] != "").any(axis=1)
    # Some programs leave out every empty field at the end of a row; then none ends so.
    short = body.widths <= named[-1]
    short &= ~np.isin(body.widths, ends)
    last = body.cells[np.arange(len(body)), body.widths - 1] if short.any() else None
    if last is not None and short.sum() > max(2, len(body) / 10) and (last != "").all():
        body.notes.append(f"Rows that end early, filled with blanks: {short.sum():,}.")
        short[:] = False
    for row in np.flatnonzero(long | short)[:1]:
        cause = "the file may be cut short, or a separator is missing"
        if long[row]:
            cause = "a number or a name may hold the separator without being quoted"
        fields = counted(body.widths[row], "field")
        raise body.error(
            row, f"this row has {fields} but {model.place(0)} has {width}; {cause}"
        )
    return body
