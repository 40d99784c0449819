"""Series one under another, told apart by a ticker, a country or the like."""

import numpy as np
import pandas as pd

from ryzyko.data.reader import repeats, vocabulary
from ryzyko.data.reader.cells import times
from ryzyko.data.reader.cells.numerals import is_number
from ryzyko.data.reader.cells.spellings import clock, is_date
from ryzyko.data.reader.layouts.dated_layout import Layout
from ryzyko.data.reader.sheet import Rows
from ryzyko.data.reader.vocabulary import role

Keys = dict[int, pd.Categorical]  # by column


def _column(layout: Layout, place: int) -> pd.Categorical:
    """Return a column's names. The first spelling of each stands for all."""
    cells = layout.body.cells[:, place]
    if (cells == cells[0]).all():
        return pd.Categorical.from_codes(np.zeros(len(cells), int), [str(cells[0])])
    codes, typed = pd.factorize(cells.astype(object))
    first: dict[str, str] = {}
    spelled = [first.setdefault(vocabulary.key(name), name) for name in typed]
    return pd.Categorical(spelled, list(first.values()))[codes]


def _ticker(layout: Layout, taken: set[int]) -> Keys:
    """Return the column that is called a ticker, if there is one."""
    places = [j for j in vocabulary.best(layout.labels, "instrument") if j not in taken]
    if layout.owners or not places or places[0] == layout.value:
        return {}
    cells = layout.body.cells[:, places[0]]
    if any(is_number(cell) and not cell.isdecimal() for cell in cells[:20].tolist()):
        return {}  # an instrument that happens to be called FUND or NAME
    names = _column(layout, places[0])
    if len(names.categories) > 1:
        for row in np.flatnonzero(cells == "")[:1]:
            raise layout.body.error(row, "the instrument's name is missing")
    return {places[0]: names}


def _further(
    layout: Layout, index: pd.DatetimeIndex, known: Keys, free: list[int]
) -> Keys:
    """Return the fewest columns that tell apart the rows of one date."""
    counted = ~times.autumn_hour(index)

    def clashes(keys: Keys) -> int:
        codes = {place: names.codes for place, names in (known | keys).items()}
        return (pd.DataFrame({-1: index} | codes).duplicated() & counted).sum()

    if not (before := clashes({})) or repeats.are_trades(index):
        return {}
    most, common = 3 * index.value_counts().max(), before >= len(index) / 5
    words, numbers = Keys(), Keys()
    for place in free:
        names = _column(layout, place)
        values, sizes = list(names.categories), np.bincount(names.codes)
        if "" in values or not 1 < len(values) <= most or clock(values[0]):
            continue
        if sum(map(is_number, values)) <= len(values) / 2:
            if (common or sizes.min() > 1) and not is_date(values[0]):
                words[place] = names
        elif common and sizes.min() > 1:
            numbers[place] = names.rename_categories(
                [f"{layout.labels[place]} {value}".strip() for value in values]
            )
    keys = words
    if clashes(words):
        # A code or a maturity must leave no doubt, as it may be a value instead.
        trials = (words | {place: names} for place, names in numbers.items())
        keys = next((trial for trial in trials if not clashes(trial)), words)
    if (after := clashes(keys)) > before / 2:
        return {}
    for place in reversed(list(keys)):
        fewer = {other: names for other, names in keys.items() if other != place}
        keys = fewer if clashes(fewer) == after else keys
    return keys


def groups(
    layout: Layout, index: pd.DatetimeIndex, taken: set[int]
) -> tuple[dict[str, Rows], set[int]]:
    """Find each series' rows.

    Parameters
    ----------
    layout : Layout
        The sheet. Its notes gain the columns that were found to name the series.
    index : pandas.DatetimeIndex
        Each row's date.
    taken : set of int
        The columns of dates and times.

    Returns
    -------
    rows : dict of numpy.ndarray
        By the series' name, which is empty if the file gives none.
    places : set of int
        The columns that gave the names.
    """
    keys, labels = _ticker(layout, taken), layout.labels
    free = [
        place
        for place, label in enumerate(labels)
        if place not in {*taken, *keys, layout.value}
        and role(label) not in (*vocabulary.FIELDS, "price")
    ]
    found = Keys()
    for place in [j for j in free if role(labels[j]) == "area" and not keys][:1]:
        # Countries are different series even where their dates do not overlap.
        names = _column(layout, place)
        values = list(names.categories)
        if (
            1 < len(values) <= len(index) / 2
            and all(values)
            and not is_number(values[0])
        ):
            found[place] = names
    if not index.is_unique:
        found |= _further(layout, index, keys | found, free)
    if found:
        used = " and ".join(labels[place] or "their names" for place in found)
        layout.body.notes.append(f"The series were told apart by {used}.")
    keys |= found
    varying = [names for names in keys.values() if len(names.categories) > 1]
    if not varying:
        name = next((str(names[0]) for names in keys.values()), "")
        return {name: np.arange(len(index))}, set(keys)
    codes = pd.DataFrame(dict(enumerate(names.codes for names in varying)))
    parts = codes.groupby(list(codes), sort=False).indices.values()
    ordered = sorted(map(np.asarray, parts), key=lambda rows: rows[0])
    return {" ".join(n[rows[0]] for n in varying): rows for rows in ordered}, set(keys)
