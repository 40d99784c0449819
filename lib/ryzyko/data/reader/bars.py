"""Bars that no market can have given."""

import numpy as np
import pandas as pd

from ryzyko.data.reader.repeats import when
from ryzyko.data.reader.summary import counted


def _last_place(*prices: np.ndarray) -> np.ndarray:
    """Return, for each row, one unit of the last decimal place that it shows."""
    rows = np.array(prices)
    unit = np.zeros(rows.shape[1])
    # Whole prices may be a coincidence, so at least one decimal is assumed.
    for places in range(8, 0, -1):
        shown = np.isclose(rows, rows.round(places), rtol=1e-12, atol=0).all(axis=0)
        unit[shown] = 10.0**-places
    return unit


def _above(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Tell where one price exceeds another by more than rounding explains."""
    found = first > second
    a, b = first[found], second[found]
    # Adjusted prices are rounded before they are scaled, and show many places.
    slack = np.clip(1.01 * _last_place(a, b), 1e-4 * np.abs(b), 5e-3 * np.abs(b))
    found[found] = a - b > slack
    return found


def describe(name: str, frame: pd.DataFrame) -> str | None:
    """Say which bars of an instrument are impossible, if any are.

    Parameters
    ----------
    name : str
        What to call it.
    frame : pandas.DataFrame
        Oldest first, with any of ``open``, ``high``, ``low``, ``close`` and ``volume``.

    Returns
    -------
    str or None
        Their number, and the date and the fault of the first.
    """
    pairs = [("low", "high")]
    pairs += [
        pair for end in ("close", "open") for pair in ((end, "high"), ("low", end))
    ]
    faults = {
        (a, b): _above(frame[a].to_numpy(), frame[b].to_numpy())
        for a, b in pairs
        if a in frame and b in frame
    }
    if "volume" in frame:
        faults["volume", ""] = frame["volume"].to_numpy() < 0
    rows = np.flatnonzero(np.any(list(faults.values()), axis=0))
    if not len(rows):
        return None
    bar = frame.iloc[rows[0]]
    a, b = next(pair for pair, found in faults.items() if found[rows[0]])
    fault = f"above the {b}, {bar[b]:.7g}" if b else "negative"
    return (
        f"{name} has {counted(len(rows), 'impossible bar')}, first on "
        f"{when(bar.name)}, when the {a}, {bar[a]:.7g}, is {fault}; check that the "
        "columns are named rightly and adjusted alike."
    )
