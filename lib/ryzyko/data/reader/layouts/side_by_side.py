"""Series that stand side by side, each with a column of dates of its own."""

from dataclasses import replace

import numpy as np

from ryzyko.data.reader import vocabulary
from ryzyko.data.reader.cells.numerals import is_missing, is_number
from ryzyko.data.reader.cells.spellings import is_date
from ryzyko.data.reader.layouts import header
from ryzyko.data.reader.layouts.dated_layout import Layout
from ryzyko.data.reader.vocabulary import role


def _names(layout: Layout, parts: list[slice]) -> list[str]:
    """Name each series, unless its columns' own names tell it from the others."""

    def words(cells: list[str]) -> str:
        known = (c for c in cells if c and not (role(c) or is_date(c) or is_number(c)))
        return next(known, "")

    labels = [label for part in parts for label in layout.labels[part][1:] if label]
    fields = any(role(label) in vocabulary.FIELDS for label in labels)
    if len(set(labels)) == len(labels) >= len(parts) and not fields:
        return [""] * len(parts)
    for row in [*layout.above, layout.labels]:
        names = [words(header.labels(row[part])) for part in parts]
        if all(names) and len(set(names)) > 1:
            return header.distinct(names, layout.body.notes)
    return [f"series {number}" for number in range(1, len(parts) + 1)]


def split(layout: Layout) -> list[Layout]:
    """Return a layout for each column of dates, without its empty rows."""
    if len(layout.dates) == 1:
        return [layout]
    body, found = layout.body, []
    body.notes.append(f"Each of {len(layout.dates)} series was read on its own dates.")
    # Whatever stands before the first series' dates does so in every series.
    lead = layout.dates[0] if any(layout.labels[: layout.dates[0]]) else 0
    lead = lead if lead < np.diff(layout.dates).min() else 0
    starts = [date - lead for date in layout.dates]
    parts = list(map(slice, starts, [*starts[1:], None]))
    for part, name in zip(parts, _names(layout, parts), strict=True):
        own = body.take(slice(None), part)
        filled = [not all(map(is_missing, cells)) for cells in own.cells.tolist()]
        if not any(filled):
            body.notes.append(f"Left out, holding nothing: {name or 'one series'}.")
            continue
        labels = [
            label or ("value" if name else f"column {part.start + j + 1}") * bool(used)
            for j, (label, used) in enumerate(
                zip(layout.labels[part], (own.cells != "").any(axis=0), strict=True)
            )
        ]
        found.append(
            replace(
                layout,
                body=own.take(np.array(filled)),
                labels=labels,
                dates=[lead],
                owners=[name] * len(labels) if name and not lead else None,
                above=[row[part] for row in layout.above],
                value=None,
            )
        )
    return found
