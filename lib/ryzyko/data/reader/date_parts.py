"""Year, month and day, or year and quarter, in columns of their own."""

from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from ryzyko.data.reader import spellings, vocabulary
from ryzyko.data.reader.sheet import HEAD, TEXT, Cells, Sheet


def _find(head: list[list[str]]) -> tuple[int, dict[str, int]] | None:
    """Return the header's row and each part's column, unless whole dates are given."""
    for row, cells in enumerate(head[:-1]):
        named = [(vocabulary.date_part(cell), j) for j, cell in enumerate(cells)]
        parts = {part: place for part, place in reversed(named) if part}
        if "year" not in parts or not parts.keys() & {"month", "quarter"}:
            continue
        dated = [j for j, cell in enumerate(cells) if vocabulary.role(cell) == "date"]
        for below in head[row + 1 : row + 4]:
            if spellings.is_year(below[parts["year"]]):
                whole = any(spellings.is_date(below[place]) for place in dated)
                return None if whole else (row, parts)
    return None


def _suffixes(cells: Cells, part: str) -> Cells:
    """Spell a part as it follows the year; what is no such part stays to be refused."""

    def suffix(cell: str) -> str:
        if part == "day":
            return "-" + cell.removesuffix(".0").zfill(2)
        return spellings.part_of_year(cell, quarter=part == "quarter") or f" {cell}"

    codes, distinct = pd.factorize(cells.astype(object))
    return np.array(list(map(suffix, distinct)), TEXT)[codes]


def joined(sheet: Sheet) -> Sheet:
    """Return a sheet with whole dates in place of its years, and no other parts."""
    if not (found := _find(sheet.cells[:HEAD].tolist())):
        return sheet
    row, parts = found
    cells = sheet.cells.copy()
    body, first = cells[row + 1 :], parts["year"]
    used: list[str] = [part for part in ("month", "day") if part in parts]
    used = used if "month" in parts else ["quarter"]
    # A year may be written only beside its first month.
    years = pd.Series(body[:, first].astype(object)).replace("", None).ffill()
    years = years.fillna("").astype(str).str.removesuffix(".0")
    suffixes = [_suffixes(body[:, parts[part]], part) for part in used]
    within = np.strings.startswith(suffixes[0], "-") | (body[:, first] != "")
    rows = years.str.fullmatch(r"\d{4}").to_numpy() & within
    dates = reduce(np.add, suffixes, years.to_numpy().astype(TEXT))
    names = ", ".join(cells[row, sorted(parts.values())].tolist())
    sheet.notes.append(f"The dates were put together from {names}.")
    body[rows, first], cells[row, first] = dates[rows], "date"
    others = [place for place in parts.values() if place != first]
    cells[row, others] = body[np.ix_(rows, others)] = ""
    stored = None if sheet.stored is None else sheet.stored.copy()
    if stored is not None:
        stored[:, list(parts.values())] = np.nan
    return replace(sheet, cells=cells, stored=stored)
