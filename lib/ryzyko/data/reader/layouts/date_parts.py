"""Year, month and day, or year and quarter, in columns of their own."""

from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from ryzyko.data.reader import vocabulary
from ryzyko.data.reader.cells import numerals, spellings
from ryzyko.data.reader.sheet import HEAD, TEXT, Cells, Grid, Sheet

_WITHIN = ("month", "week", "quarter", "period")  # the first that a file has is used
_QUARTERS = ({"1", "2", "3", "4"}, {"I", "II", "III", "IV"})


def _number(cell: str) -> str:
    """Write a whole number plainly, and leave any other cell as it is."""
    value = numerals.value(cell)
    return str(int(value)) if value.is_integer() else cell


def _find(head: Grid) -> tuple[int, dict[str, int]] | None:
    """Return the header's row and each part's column, unless whole dates are given."""
    for row, cells in enumerate(head[:-1]):
        named = [(vocabulary.date_part(cell), j) for j, cell in enumerate(cells)]
        parts = {part: place for part, place in reversed(named) if part}
        # One name may stand over both the years and their months.
        over = parts.get("year", parts.get("period", len(cells)))
        if len(parts) == 1 and cells[over + 1 : over + 2] == [""]:
            beside = head[row + 1][over + 1]
            if not numerals.is_number(beside) and spellings.part_of_year(beside):
                parts = {"year": over, "period": over + 1}
        if "year" not in parts or not parts.keys() & _WITHIN:
            continue
        dated = [j for j, cell in enumerate(cells) if vocabulary.role(cell) == "date"]
        for below in head[row + 1 : row + 4]:
            if spellings.is_year(_number(below[parts["year"]])):
                whole = any(spellings.is_date(below[place]) for place in dated)
                return None if whole else (row, parts)
    return None


def _spelled(cells: Cells, part: str) -> Cells:
    """Spell a part as in 2021-03-25; what is no such part stays, to be refused."""
    codes, distinct = pd.factorize(cells.astype(object))
    texts = list(map(_number, distinct))
    if part in ("day", "week"):
        texts = [f"-{'W' * (part == 'week')}{text:0>2}" for text in texts]
    elif part != "year":
        four = set(filter(spellings.part_of_year, texts)) in _QUARTERS
        quarter = part == "quarter" or (part == "period" and four)
        texts = [spellings.part_of_year(t, quarter=quarter) or f" {t}" for t in texts]
    return np.array(texts, TEXT)[codes]


def joined(sheet: Sheet) -> Sheet:
    """Return a sheet with whole dates in place of its years, and no other parts."""
    if not (found := _find(sheet.cells[:HEAD].tolist())):
        return sheet
    row, parts = found
    cells = sheet.cells.copy()
    body, first = cells[row + 1 :], parts["year"]
    within = next(part for part in _WITHIN if part in parts)
    used = ["year", within, *["day"] * (within == "month" and "day" in parts)]
    years, *rest = (_spelled(body[:, parts[part]], part) for part in used)
    # A year may be written only beside its first month.
    written = years != ""
    years = years[np.maximum.accumulate(written * np.arange(len(years)))]
    rows = np.strings.isdecimal(years) & (written | np.strings.startswith(rest[0], "-"))
    names = filter(None, (cells[row, parts[part]] for part in used))
    sheet.notes.append(f"The dates were put together from {', '.join(names)}.")
    body[rows, first], cells[row, first] = reduce(np.add, rest, years)[rows], "date"
    others = [place for place in parts.values() if place != first]
    cells[row, others] = body[np.ix_(rows, others)] = ""
    stored = None if sheet.stored is None else sheet.stored.copy()
    if stored is not None:
        stored[:, list(parts.values())] = np.nan
    return replace(sheet, cells=cells, stored=stored)
