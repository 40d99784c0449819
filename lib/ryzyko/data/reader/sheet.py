"""A file as a grid of text that remembers where each row came from."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ryzyko.errors import InputError

# Sixteen bytes a cell, where a Python string would take sixty.
TEXT = np.dtypes.StringDType()

Cells = NDArray[Any]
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
    native : numpy.ndarray, optional
        Of a workbook: which cells were stored as numbers, so need no decimal mark.
    notes : list of str
        What has been decided and dropped so far. Parts of a sheet share the list.
    """

    name: str
    cells: Cells
    lines: Rows
    widths: Rows
    separator: str | None = None
    native: NDArray[np.bool_] | None = None
    notes: list[str] = field(default_factory=list)
    fractions: set[str] = field(default_factory=set)

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: slice | NDArray[Any]) -> "Sheet":
        """Return some of the rows."""
        return replace(
            self,
            cells=self.cells[rows],
            lines=self.lines[rows],
            widths=self.widths[rows],
            native=None if self.native is None else self.native[rows],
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


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _written(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, dt.datetime):
        return value.isoformat(" ")
    return str(value).strip()


def from_values(name: str, rows: Iterable[Sequence[Any]], first: int = 1) -> Sheet:
    """Make a sheet of a workbook's or an R object's values.

    Parameters
    ----------
    name : str
        What messages call it.
    rows : iterable of sequences
        All of one length. Floats are written so that they read back exactly.
    first : int
        The number of the first row.

    Returns
    -------
    Sheet
    """
    rows = list(rows)
    cells = np.array([[_written(v) for v in row] for row in rows], TEXT, ndmin=2)
    native = np.array([[_is_number(v) for v in row] for row in rows], bool, ndmin=2)
    filled = cells != ""
    lines = np.arange(len(cells)) + first
    widths = np.full(len(cells), cells.shape[1])
    sheet = Sheet(name, cells, lines, widths, native=native & filled)
    return sheet.take(filled.any(axis=1))
