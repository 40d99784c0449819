"""Numbers as people write them, and which mark is the decimal one."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress, repeat
from operator import contains

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ryzyko.data.reader.options import Options, hint
from ryzyko.data.reader.sheet import TOP, Cells, Floats, Sheet, quoted

NO_VALUE = ("", "NA", "N/A", "n/a", "#N/A", "#N/D", "NaN", "nan", "null", "NULL")
_NO_NUMBER = frozenset(
    {marker.lower() for marker in NO_VALUE}
    | {"-", "--", "–", "—", ".", "..", ":", "?", "none", "n/e", "nd", "n.a.", "<na>"}
    | {"brak", "b/d", "b.d.", "bd", "#n/d!", "...", "…", "n.a", "#na"}
)
_POWERS = {"%": -2, "K": 3, "k": 3, "M": 6, "B": 9}
_MONEY = r"(?:[$€£¥]|zł|PLN|USD|EUR|GBP|CHF)"
_NUMBER = re.compile(
    rf"(?P<bracket>\()?(?P<sign>[-+−–]?)(?:{_MONEY} ?(?P<late>-?))?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]{3}))*)"
    r"(?:[eE](?P<power>[-+]?\d{1,3}))?"
    rf" ?(?P<suffix>[%KkMB]?)(?: ?{_MONEY})?(?(bracket)\))"
)
_SPELLINGS = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_GROUPING = {
    ".": str.maketrans("", "", ", '’"),
    ",": str.maketrans(",", ".", ". '’"),
}
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_THREE_DECIMALS = {mark: re.compile(rf"\{mark}\d\d\d$", re.MULTILINE) for mark in ".,"}
_SHORTENED = re.compile(r"[.,]\d+ ?[KkMB]$")
_FLAGS = r"(?<=[\d:]) [bcdefinprsuz]{1,3}$|(?<=:) ?(m|@\w)$|(?<=\d)\*$"
_NAMES = {".": "point", ",": "comma"}


@dataclass(frozen=True, eq=False)
class Column:
    """A column read both ways.

    Attributes
    ----------
    by_mark : dict of numpy.ndarray
        The values if the decimal mark is a point, and if it is a comma; NaN where a
        cell is missing or cannot be read so.
    text : numpy.ndarray
        Which cells are neither a number nor a marker of a missing one.
    percent : bool
        Whether any value had a percent sign.
    """

    by_mark: dict[str, Floats]
    text: NDArray[np.bool_]
    percent: bool = False

    def only(self, mark: str) -> NDArray[np.bool_]:
        """Tell which cells are numbers with this decimal mark and not the other."""
        other = self.by_mark["," if mark == "." else "."]
        return np.isnan(other) & ~np.isnan(self.by_mark[mark])

    @property
    def values(self) -> Floats:
        """The values with a decimal point, or else with a comma."""
        return np.where(
            np.isnan(self.by_mark["."]), self.by_mark[","], self.by_mark["."]
        )

    @property
    def share(self) -> float:
        """The share of numbers among the cells that are not missing."""
        count = np.count_nonzero(~np.isnan(self.values))
        return count / (count + self.text.sum()) if self.text.any() else 1.0


def _both_ways(cell: str, amount: bool = False) -> tuple[float, float] | None:
    """Read one cell with a decimal point and with a decimal comma."""
    if cell.endswith("-") and cell[0].isdigit():  # as accounting programs write it
        cell = "-" + cell[:-1]
    found = len(cell) < 100 and _NUMBER.fullmatch(unicodedata.normalize("NFKC", cell))
    if not found:
        return None
    # 3M is a maturity, unless the column is known to hold amounts.
    if found["suffix"].isalpha() and found["digits"].isdecimal() and not amount:
        return None
    negative = found["bracket"] or found["late"] or found["sign"] not in "+"
    power = int(found["power"] or 0) + _POWERS.get(found["suffix"], 0)
    point, comma = (
        float(
            f"{'-' * bool(negative)}{found['digits'].translate(_GROUPING[m])}e{power}"
        )
        if _SPELLINGS[m].fullmatch(found["digits"])
        else np.nan
        for m in ".,"
    )
    return (point, comma) if np.isfinite([point, comma]).any() else None


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number in some spelling."""
    return cell.replace(".", "", 1).isdecimal() or _both_ways(cell) is not None


def value(cell: str) -> float:
    """Return a cell's number, with a decimal point if it may have one, or NaN."""
    point, comma = _both_ways(cell) or (np.nan, np.nan)
    return comma if np.isnan(point) else point


def is_missing(cell: str) -> bool:
    """Tell whether a cell is empty or a usual marker of a missing number."""
    # Bloomberg adds a reason, as in "#N/A Invalid Security".
    return cell.lower() in _NO_NUMBER or cell.startswith("#N/A ")


def unflagged(cells: Cells, notes: list[str]) -> Cells:
    """Remove the letters that statistical offices add, as in ``2.1 p``."""
    bare = pd.Series(cells.ravel().astype(object)).str.replace(_FLAGS, "", regex=True)
    found = bare.to_numpy().astype(cells.dtype).reshape(cells.shape)
    if count := np.count_nonzero(found != cells):
        notes.append(f"Flags after values were set aside: {count:,}.")
    return found


def _plain(cells: list[str], mark: str) -> Column | None:
    """Read quickly a column whose only mark, if any, may be the decimal one."""
    joined = "\n".join(cells)
    # Python's float also takes "nan", "inf" and "1_000"; this leaves it only numbers.
    if joined.encode(errors="replace").translate(
        None, b"0123456789+-eE\n" + mark.encode()
    ):
        return None
    spelled = cells if mark == "." else joined.replace(",", ".").split("\n")
    try:
        values = np.fromiter(map(float, spelled), float)
    except ValueError:
        return None
    if len(values) != len(cells) or np.isinf(values).any():
        return None
    other, text = values, np.zeros(len(cells), bool)
    if mark in joined:
        # With the other mark as the decimal one, 12 is the same and 1.234 is 1234.
        marked = np.fromiter(map(contains, cells, repeat(mark)), bool, len(cells))
        other = np.where(marked, np.nan, values)
        if _THREE_DECIMALS[mark].search(joined):
            grouped = np.array([bool(c) for c in map(_GROUPED.fullmatch, cells)])
            other[grouped] = np.round(values[grouped] * 1000)
    by_mark = {".": values, ",": other} if mark == "." else {".": other, ",": values}
    return Column(by_mark, text)


def _general(cells: list[str], amount: bool) -> Column:
    """Read each distinct cell by the full grammar."""
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    amount = amount or any(map(_SHORTENED.search, distinct))
    pairs = np.fromiter(
        (_both_ways(cell, amount) or (np.nan, np.nan) for cell in distinct), (float, 2)
    )
    text = np.isnan(pairs).all(axis=1)
    percent = any("%" in cell for cell in distinct[~text])
    return Column({".": pairs[codes, 0], ",": pairs[codes, 1]}, text[codes], percent)


def scan(sheet: Sheet, place: int, options: Options, *, amount: bool = False) -> Column:
    """Read a column of a sheet with either decimal mark.

    Parameters
    ----------
    sheet : Sheet
        The rows of data.
    place : int
        The column.
    options : Options
        Its ``missing`` is used.
    amount : bool
        Whether ``3M`` is surely three million.

    Returns
    -------
    Column
    """
    cells = sheet.cells[:, place]
    point = np.full(len(cells), np.nan)
    unread, percent = np.ones(len(cells), bool), False
    if sheet.stored is not None:
        point[:] = sheet.stored[:, place]
        unread = np.isnan(point)
        percent = bool(np.strings.endswith(cells[:TOP][~unread[:TOP]], "%").any())
    for marker in options.missing:
        point[cells == marker], unread[cells == marker] = np.nan, False
    unread[unread] = (cells if unread.all() else cells[unread]) != ""
    by_mark, text = {".": point, ",": point.copy()}, np.zeros(len(cells), bool)
    rest = (cells if unread.all() else cells[unread]).tolist()
    if not (part := _plain(rest, ".")):
        known = [not is_missing(cell) for cell in rest]
        unread[unread] = known
        rest = list(compress(rest, known))
        part = _plain(rest, ".") or _plain(rest, ",") or _general(rest, amount)
    for mark, values in by_mark.items():
        values[unread] = part.by_mark[mark]
    text[unread] = part.text
    return Column(by_mark, text, percent or part.percent)


def _customary(sheet: Sheet, place: int, column: Column, label: str) -> str:
    """Choose the mark where nothing in the file tells 1.234 from 1234."""
    point, comma = column.by_mark.values()
    unsure = np.flatnonzero(np.abs(point - comma) > 0)
    if not len(unsure):
        return "."
    cell = str(sheet.cells[unsure[0], place])
    mark = "." if "." in cell else ","
    if mark == "." and sheet.separator == ",":
        return mark
    # Whole numbers in the same column suggest that the mark sets off thousands.
    whole = ((point == comma) & (point != 0)).any()
    settle = hint("decimal", ". or ,")
    if whole or (mark == "," and sheet.separator != ";"):
        raise sheet.error(
            unsure[0],
            f"in {label}, {quoted(cell)} may be {point[unsure[0]]:g} or "
            f"{comma[unsure[0]]:g}; name the decimal mark with {settle}",
        )
    sheet.notes.append(
        f"In {label}, the {_NAMES[mark]} in {quoted(cell)} was taken as the decimal "
        f"mark, as every value has one; if it sets off thousands, give {settle}."
    )
    return mark


def resolve(
    sheet: Sheet, columns: Mapping[int, Column], labels: list[str], options: Options
) -> dict[int, Floats]:
    """Settle each column's decimal mark: by itself, or else by the other columns.

    Parameters
    ----------
    sheet : Sheet
        The rows of data.
    columns : mapping
        From :func:`scan`, by place.
    labels : list of str
        The names of all the sheet's columns.
    options : Options
        Its ``decimal`` is used.

    Returns
    -------
    dict of numpy.ndarray
        The values, by place.

    Raises
    ------
    InputError
        If a column holds text, mixes the marks, or can be read both ways.
    """
    votes = {
        place: {mark: count for mark in ".," if (count := column.only(mark).sum())}
        for place, column in columns.items()
    }
    seen = {mark for counts in votes.values() for mark in counts}
    found = {}
    for place, column in columns.items():
        label, counts = labels[place], votes[place]
        for row in np.flatnonzero(column.text)[:1]:
            cell = quoted(str(sheet.cells[row, place]))
            raise sheet.error(
                row,
                f"{label} holds {cell}, which is not a number; correct it, or if it "
                f"means no value, give {hint('missing', cell)}",
            )
        mark = options.decimal or max(counts, key=counts.__getitem__, default=None)
        if mark is None and len(seen) == 1:
            (mark,) = seen
        mark = mark or _customary(sheet, place, column, label)
        for row in np.flatnonzero(column.only("," if mark == "." else "."))[:1]:
            raise sheet.error(
                row,
                f"{label} holds {quoted(str(sheet.cells[row, place]))}, which is not "
                f"a number with the decimal {_NAMES[mark]} "
                f"{'that was asked for' if options.decimal else 'of the other rows'}",
            )
        if column.percent:
            sheet.notes.append(f"Percentages in {label} were turned into fractions.")
        found[place] = column.by_mark[mark]
    return found
