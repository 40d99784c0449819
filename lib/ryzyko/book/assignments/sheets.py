"""A drawn assignment as a page to print, with or without its key."""

from decimal import Decimal

import pandas as pd

from ryzyko.book import standalone
from ryzyko.book.assignments.drawing import Assignment
from ryzyko.book.assignments.notebook import points_text


def _figure(value: float, digits: int) -> str:
    rounded = Decimal(f"{value:.{digits}g}")
    return f"{rounded:,f}".replace("-", "−")


def _preview(table: pd.DataFrame) -> str:
    """Set a short table whole, and the head of a long one."""
    shown = table if len(table) <= 15 else table.head(3)
    if not isinstance(shown.index, pd.RangeIndex) or shown.index.name:
        shown = shown.reset_index()
    return shown.astype(str).to_html(index=False, border=0, max_cols=9, na_rep="")


def page(assignment: Assignment, *, key: bool) -> str:
    """Return the HTML. It needs the file of MathJax beside it."""
    return standalone.template(__package__, "sheet.html").render(
        assignment=assignment,
        key=key,
        figure=_figure,
        points=points_text,
        preview=_preview,
    )
