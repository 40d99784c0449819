"""A file as a grid of text that remembers where each row came from."""

import datetime as dt
import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ryzyko.errors import InputError

# Sixteen bytes a cell, where a Python string would take sixty.
TEXT = np.dtypes.StringDType()

TOP = 200  # rows in which a workbook's percent formats are looked for
HEAD = 100  # rows within which the data must start

Cells = NDArray[Any]
Floats = NDArray[np.float64]
Grid = list[list[str]]
Rows = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows of a file that are not blank.

    Attributes
    ----------
    name : str
        What messages call the file.
    cells : numpy.ndarray
        Two-dimensional, without outer spaces; short rows are padded.
    lines : numpy.ndarray
        Each row's number in the file.
    widths : numpy.ndarray
        How many fields each row had.
    separator : str, optional
        Of a text file.
    stored : numpy.ndarray, optional
        The numbers that need no reading, as a workbook's; NaN in other cells.
    notes : list of str
        What has been decided and dropped so far. Parts of a sheet share the list.
    """

    name: str
    cells: Cells
    lines: Rows
    widths: Rows
    separator: str | None = None
    stored: Floats | None = None
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: slice | NDArray[Any], columns: slice = slice(None)) -> "Sheet":
        """Return some of the rows, and perhaps only some of the columns."""
        return replace(
            self,
            cells=self.cells[rows, columns],
            lines=self.lines[rows],
            widths=self.widths[rows],
            stored=None if self.stored is None else self.stored[rows, columns],
        )

    def place(self, row: int) -> str:
        """Say where a row is, such as ``line 7``."""
        return f"{'line' if self.separator else 'row'} {self.lines[row]}"

    def error(self, row: int, cause: str) -> InputError:
        """Return an error that names the file, the line and the cause."""
        return InputError(f"{self.name}, {self.place(row)}: {cause}")

    def note_skipped(self, rows: Sequence[int], where: str) -> None:
        """Record that some rows were not taken as data."""
        if rows:
            first = quoted(" ".join(filter(None, self.cells[rows[0]].tolist())))
            more = f", and {len(rows) - 1:,} more" if len(rows) > 1 else ""
            self.notes.append(f"Skipped {where}: {self.place(rows[0])}, {first}{more}.")


def quoted(text: str) -> str:
    """Quote a cell in a message: on one line, and short."""
    return repr(text if len(text) <= 50 else text[:49] + "…")


def _stored(value: Any) -> float:
    number = isinstance(value, Real) and not isinstance(value, bool)
    return float(value) if number and math.isfinite(value) else np.nan


def _written(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, dt.datetime):
        return value.isoformat(" ")
    if isinstance(value, dt.timedelta):  # as a spreadsheet holds 24:00
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value).strip()


def from_values(
    name: str,
    rows: Iterable[Sequence[Any]],
    first: int = 1,
    percentages: Collection[tuple[int, int]] = (),
) -> Sheet:
    """Make a sheet of a workbook's values.

    Parameters
    ----------
    name : str
        What messages call it.
    rows : iterable of sequences
        All of one length.
    first : int
        The number of the first row.
    percentages : collection of tuple
        The row and column of cells that are shown as percentages.

    Returns
    -------
    Sheet
    """
    rows = list(rows)
    cells = np.array([[_written(v) for v in row] for row in rows], TEXT, ndmin=2)
    stored = np.array([[_stored(v) for v in row] for row in rows], float, ndmin=2)
    for row, place in percentages:
        if row < len(rows) and place < cells.shape[1] and stored[row, place] > -np.inf:
            cells[row, place] = f"{100 * stored[row, place]:g}%"
    lines = np.arange(len(cells)) + first
    widths = np.full(len(cells), cells.shape[1])
    return Sheet(name, cells, lines, widths, stored=stored).take(
        (cells != "").any(axis=1)
    )


def from_frame(name: str, frame: pd.DataFrame) -> Sheet:
    """Make a sheet of a data frame, whose first row of values is row 1."""
    rows = [list(frame.columns), *frame.astype(object).to_numpy().tolist()]
    return from_values(name, rows, first=0)
