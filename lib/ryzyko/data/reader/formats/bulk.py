"""The middle of a long text file, read by pandas in the dialect of its two ends.

The result is that of `delimited.read`, except that plain numbers are already stored
and their cells are empty. Anything unexpected gives None, and is left to that reader.
"""

import io
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from ryzyko.data.reader.cells import numerals
from ryzyko.data.reader.formats import delimited
from ryzyko.data.reader.options import Options
from ryzyko.data.reader.sheet import TEXT, Sheet
from ryzyko.errors import InputError

LEAST = 200_000
"""Bytes, below which reading a sample first saves no time."""

_HEAD, _TAIL = 150, 50  # lines; more than the search for a header or a footer sees

# Given the ends of a file, returns their rows of data and the columns of values.
Survey = Callable[[Sheet], tuple[Sheet, list[int]]]


def _plain(body: Sheet, places: list[int]) -> tuple[list[int], str | None]:
    """Return the columns that pandas would read as we do, and their decimal mark."""
    scans = {place: numerals.scan(body, place, Options()) for place in places}
    marks = {m for m in ".," for scan in scans.values() if scan.only(m).any()}
    if len(marks) > 1:
        return [], None
    mark = marks.pop() if marks else None
    number = re.compile(rf"[-+]?\d*[{mark}]?\d+([eE][-+]?\d+)?" if mark else r"-?\d+")
    cells = {place: set(body.cells[:, place].tolist()) - {""} for place in places}
    return [
        p for p in places if cells[p] and all(map(number.fullmatch, cells[p]))
    ], mark


def _middle(text: bytes, ends: Sheet, survey: Survey) -> tuple[pd.DataFrame, list[int]]:
    """Return the rows and which columns are numbers, or raise ValueError."""
    body, places = survey(replace(ends, notes=[]))
    places, mark = _plain(body, places)
    width, separator = int(body.widths[0]), str(ends.separator)
    seam = np.isin([_HEAD, _HEAD + 1], body.lines).all()
    even = (body.widths == width).all()
    first = text[: text.index(b"\n")].count(separator.encode()) + 1
    if not (places and seam and even and first == width) or separator in (" ", mark):
        raise ValueError("the ends are not plain")
    # Bytes are far quicker than Python's strings, but pandas cuts them to their size.
    sizes = np.strings.str_len(body.cells).max(axis=0) + 16
    words = [f"S{size}" for size in sizes] if text.isascii() else [object] * width
    frame = pd.read_csv(
        io.BytesIO(text),
        sep=separator,
        decimal=mark or ".",
        header=None,
        dtype={
            place: float if place in places else words[place]
            for place in range(width)
            if mark or place not in places
        },
        na_values=dict.fromkeys(places, numerals.NO_VALUE),
        keep_default_na=False,
        skip_blank_lines=False,
        low_memory=bool(mark),  # without a mark, types are inferred from all rows
    )
    # pandas refuses a long row but fills a short one, which this count finds.
    whole = text.count(separator.encode()) == (width - 1) * len(frame)
    kinds = {frame[place].dtype.kind for place in places}
    cut = any(
        np.strings.str_len(column.to_numpy()).max() == column.dtype.itemsize
        for _, column in frame.items()
        if column.dtype.kind == "S"
    )
    if cut or not whole or kinds != {"f" if mark else "i"}:
        raise ValueError("the middle is not like the ends")
    return frame, places


def read(name: str, text: str, notes: list[str], survey: Survey) -> Sheet | None:
    """Split text into a sheet, if it is long and regular."""
    start, end = 0, len(text)
    for _ in range(_HEAD):
        start = text.find("\n", start) + 1 or len(text)
    for _ in range(_TAIL):
        end = max(text.rfind("\n", 0, end), 0)
    middle, text = text[start : end + 1].encode(), text[:start] + text[end + 1 :]
    if len(middle) < LEAST or b'"' in middle:
        return None
    try:
        ends = delimited.read(name, io.StringIO(text), notes)
        frame, places = _middle(middle, ends, survey)
    except (InputError, ValueError):
        return None
    del middle  # as large as the file, and the peak of memory is next
    at, count = int(np.searchsorted(ends.lines, _HEAD + 1)), len(frame)
    shape = len(ends) + count, ends.cells.shape[1]
    cells, stored = np.zeros(shape, TEXT), np.full(shape, np.nan, order="F")
    cells[:at], cells[at + count :] = ends.cells[:at], ends.cells[at:]
    inner, filled = slice(at, at + count), np.zeros(count, bool)
    for place in range(frame.shape[1]):
        if place in places:
            stored[inner, place] = frame[place].to_numpy()
        else:
            words = frame[place].to_numpy()
            words = words if words.dtype.kind == "S" else words.astype(TEXT)
            cells[inner, place] = np.strings.strip(words)
            filled |= cells[inner, place].astype(bool)
    if not filled.all() or np.isinf(stored).any():
        return None
    lines = [ends.lines[:at], _HEAD + 1 + np.arange(count), ends.lines[at:] + count]
    widths = np.insert(ends.widths, at, np.full(count, frame.shape[1]))
    return replace(
        ends, cells=cells, lines=np.concat(lines), widths=widths, stored=stored
    )
