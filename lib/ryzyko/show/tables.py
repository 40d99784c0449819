"""Tables with a caption."""

from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

from ryzyko.errors import InputError
from ryzyko.protocol import MIME
from ryzyko.show.cells import Formats, body_text, cell_text
from ryzyko.show.grid import Grid, looks_numeric, tex_escape


def _levels(labels: pd.Index) -> list[list[str]]:
    return [
        [cell_text(label) for label in labels.get_level_values(level)]
        for level in range(labels.nlevels)
    ]


def to_grid(frame: pd.DataFrame, fmt: Formats = None, index: bool = True) -> Grid:
    """Lay a data frame out as text.

    Parameters
    ----------
    frame : pandas.DataFrame
        The values.
    fmt, index
        As in :func:`table`.

    Returns
    -------
    Grid
    """
    values = body_text(frame, fmt) or [[] for _ in frame.index]
    stubs = _levels(frame.index) if index else []
    body = []
    for i, row in enumerate(values):
        labels = [level[i] for level in stubs]
        # An outer label is written once, at the top of its group.
        for k in range(len(stubs) - 1):
            if i and all(level[i] == level[i - 1] for level in stubs[: k + 1]):
                labels[k] = ""
        body.append(labels + row)
    head = [[""] * len(stubs) + level for level in _levels(frame.columns)]
    if index:
        head[-1][: len(stubs)] = [str(name or "") for name in frame.index.names]
    numeric = [False] * len(stubs) + [
        looks_numeric([row[j] for row in values]) for j in range(frame.shape[1])
    ]
    return Grid(head, body, len(stubs), numeric)


@dataclass(frozen=True, eq=False)
class Table:
    """A data frame with its caption; made by :func:`table`.

    Attributes
    ----------
    frame : pandas.DataFrame
        The values, unrounded.
    caption : str
        What the table shows and how to read it.
    """

    frame: pd.DataFrame
    caption: str
    fmt: Formats = None
    index: bool = True
    title: str | None = None

    def html(self) -> str:
        """Return the table as HTML."""
        caption = f'<p class="ryzyko-caption">{escape(self.caption)}</p>'
        grid = to_grid(self.frame, self.fmt, self.index)
        return f'<div class="ryzyko-table">{caption}{grid.html()}</div>'

    def latex(self) -> str:
        """Return the table as LaTeX."""
        grid = to_grid(self.frame, self.fmt, self.index)
        return f"\\ryzykocaption{{{tex_escape(self.caption)}}}\n{grid.latex()}"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return {
            "text/html": self.html(),
            "text/plain": repr(self),
            MIME: {"kind": "table", "latex": self.latex()},
        }

    def __repr__(self) -> str:
        grid = to_grid(self.frame, self.fmt, self.index)
        text = pd.DataFrame(grid.head + grid.body).to_string(header=False, index=False)
        return f"{self.caption}\n{text}"


def table(
    values: pd.DataFrame | pd.Series,
    caption: str,
    fmt: Formats = None,
    *,
    index: bool = True,
    title: str | None = None,
) -> Table:
    """Give a table its caption and digits. It shows when it ends a cell.

    All text is plain: write σ² rather than LaTeX. A table too wide for A4 is set in
    blocks of columns, one under another.

    Parameters
    ----------
    values : pandas.DataFrame or pandas.Series
        The labels become the headers; both may have several levels.
    caption : str
        What the table shows and how to read it.
    fmt : str, callable or mapping, optional
        A format such as ``".2%"``, a function from value to text, or a mapping to
        these from column labels or, failing that, row labels. A column without one
        gets about three significant digits.
    index : bool
        Whether to show the row labels.
    title : str, optional
        Its heading in the report of ``ryzyko apply``; by default its key there.

    Returns
    -------
    Table
    """
    if isinstance(values, pd.Series):
        values = values.to_frame("Value" if values.name is None else values.name)
    if not caption.strip():
        raise InputError("a table needs a caption")
    if isinstance(fmt, Mapping):
        known = set()
        for labels in (values.columns, values.index):
            known |= set(labels)
            for level in range(labels.nlevels):
                known |= set(labels.get_level_values(level))
        if unknown := [key for key in fmt if key not in known]:
            raise InputError(f"the table has no column or row {unknown[0]!r} to format")
    return Table(values, " ".join(caption.split()), fmt, index, title)
