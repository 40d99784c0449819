"""Finding the header and the rows of data in an undated sheet."""

import re
from itertools import pairwise

from ryzyko.data.reader.cells.numerals import is_missing, is_number
from ryzyko.data.reader.cells.spellings import is_date
from ryzyko.data.reader.layouts import header
from ryzyko.data.reader.sheet import Grid, Sheet, quoted
from ryzyko.data.reader.vocabulary import fold, is_summary

_HEAD = 60  # rows looked at to find the header
_REMARK = re.compile(r"#|```|sep=|(source|zrodlo|notes?|uwagi?)\b")
_UNIT = re.compile(
    r"[\[(].*[\])]|[-–%$€£]|((in|w) )?((tys|mln|mld)\.? ?)?(zl|pln|usd|eur|szt\.?)"
)


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _has_values(cells: list[str]) -> bool:
    return any(is_number(cell) or is_date(cell) for cell in cells)


def _is_units(cells: list[str]) -> bool:
    folded = [fold(cell) for cell in _filled(cells)]
    named = folded[0] in ("unit", "units", "jednostka")
    return named or all(map(_UNIT.fullmatch, folded))


def _is_data(cells: list[str], below: Grid) -> bool:
    """Tell a first row of values from names that are numbers, such as years."""
    filled = [cell for cell in cells if not is_missing(cell)]
    if not cells[0] or not all(is_number(cell) or is_date(cell) for cell in filled):
        return False
    steps = [int(b) - int(a) for a, b in pairwise(filled) if (a + b).isdecimal()]
    if not len(steps) == len(filled) - 1 > 1:
        return True
    fractions = not any(cell.isdecimal() for row in below for cell in row)
    return not (set(steps) in ({1}, {-1}) or (min(steps) > 0 and fractions))


def _after_remarks(sheet: Sheet, head: Grid, most: int) -> int | None:
    """Return a full row of names that an empty line parts from remarks above it."""
    for row in range(1, min(len(head) - 1, 12)):
        if is_number(head[row - 1][0]):
            break
        parted = sheet.lines[row] - sheet.lines[row - 1] > 1
        named = len(_filled(head[row])) == most and not _has_values(head[row])
        if parted and named and _heads_numbers(head, row):
            return row
    return None


def _heads_numbers(head: Grid, row: int) -> bool:
    """Tell whether a row has words over every column that is numbers further down."""
    below = head[row + 1 : row + 6]
    tops = [
        top
        for top, *cells in zip(head[row], *below, strict=True)
        if sum(map(is_number, cells)) > len(cells) / 2
    ]
    worded = [not is_number(top) and not is_missing(top) for top in tops]
    return bool(tops) and all(worded) and not _is_units(head[row])


def _header_row(sheet: Sheet, head: Grid) -> int:
    """Return the first row as wide as the data, unless the next is a better header."""
    most = max(len(_filled(cells)) for cells in head)
    if (parted := _after_remarks(sheet, head, most)) is not None:
        return parted
    wide = [
        row
        for row, cells in enumerate(head)
        if len(_filled(cells)) + (not cells[0]) > most / 2
        and not (_REMARK.match(fold(cells[0])) and len(_filled(cells)) < most)
    ] or [0]
    for row, following in pairwise(wide):
        cells, below = head[row], head[following]
        remark = cells[0].endswith(":") and len(_filled(cells)) == 2 < most
        # A row of group names repeats them or leaves gaps, over a row that does not.
        groups = len(set(_filled(cells))) + (not cells[0]) < len(set(_filled(below)))
        if not remark and not (groups and _heads_numbers(head, following)):
            return row
    return wide[-1]


def _end(sheet: Sheet, start: int, width: int) -> int:
    """Return where the data stop, above any row of totals and any remarks."""
    end = len(sheet)
    while end > start + 1:
        cells = _filled(sheet.cells[end - 1].tolist())
        first = fold(cells[0])
        parted = sheet.lines[end - 1] - sheet.lines[end - 2] > 1
        alone = len(cells) == 1 and not _has_values(cells)
        remark = _REMARK.match(first) or (parted and width > 1)
        if not (is_summary(first) or (alone and remark)):
            break
        end -= 1
    return end


def find(sheet: Sheet) -> tuple[Sheet, list[str]]:
    """Find the rows of data in a sheet, and the names of its columns.

    Parameters
    ----------
    sheet : Sheet
        The whole file. Its notes gain what was skipped.

    Returns
    -------
    body : Sheet
    labels : list of str
        Empty where a column has no name.

    Raises
    ------
    InputError
        If there are no rows, or one has too many or too few fields.
    """
    head = sheet.cells[:_HEAD].tolist()
    row = _header_row(sheet, head)
    names: Sheet | None = sheet.take(slice(row, row + 1))
    labels, start, idle = header.labels(head[row]), row + 1, list(range(row))
    if _is_data(head[row], head[row + 1 : row + 6]):
        sheet.notes.append("No header; the columns are numbered.")
        names, labels, start = None, [""] * len(labels), row
    elif (
        len(head) > start + 1
        and _is_units(head[start])
        and _has_values(head[start + 1])
    ):
        idle.append(start)
        start += 1
    if start == len(sheet):
        only = quoted(" ".join(_filled(head[row])))
        raise sheet.error(row, f"there are no rows of data, only {only}")
    end = _end(sheet, start, len(_filled(labels)))
    sheet.note_skipped(idle, "above the data")
    sheet.note_skipped(range(end, len(sheet)), "below the data")
    return header.regular(sheet.take(slice(start, end)), names), labels
