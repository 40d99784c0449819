"""Text whose fields are set apart by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat
from typing import Any

import numpy as np

from ryzyko.checks import require
from ryzyko.data.reader.cells.numerals import is_number
from ryzyko.data.reader.sheet import TEXT, Cells, Rows, Sheet
from ryzyko.errors import InputError

_SEPARATORS = "\t;|,"  # in order of preference, as the comma has other uses
_BLOCK = 10_000  # rows held as Python strings at one time
_WIDEST = 20_000  # fields; more than a spreadsheet has columns
_WRAPPED = re.compile(r'"((?:[^"]|"")*+)"\n?')
_ALIGNED = re.compile(r" *\d{4,8}( +-?\d+\.\d+)+\s*")
_VALUE = re.compile(r"[-+]?\d[-\d.,:/ ]*")


def _rows(lines: Iterable[str], separator: str, quote: str = '"') -> Any:
    return csv.reader(
        lines, delimiter=separator, quotechar=quote, skipinitialspace=True
    )


def _fitness(lines: list[str], separator: str) -> tuple[int, int]:
    """Count the numbers and dates that a separator frees, and the rows that agree."""
    try:
        rows = [row for row in _rows(lines, separator) if len(row) > 1]
    except csv.Error:
        return 0, 0
    agreeing = max(Counter(map(len, rows)).values(), default=0)
    if agreeing < min(2, len(lines)) or len(rows) < len(lines) / 4:
        return 0, 0
    values = sum(bool(_VALUE.fullmatch(cell)) for row in rows for cell in row)
    return values, agreeing


def _separator(head: list[str]) -> str:
    lines = [line for line in head if line.strip()]
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\n', lines[0])):
        return declared[1]
    # One column of numbers with decimal commas, under a name that has no comma.
    worded = [line for line in lines if not is_number(line.strip().strip('"'))]
    if 0 < len(worded) < len(lines) and not set(_SEPARATORS) & set("".join(worded)):
        return "\t"
    sample = "".join(lines)
    fitness = {s: _fitness(lines, s) for s in _SEPARATORS if s in sample}
    # Commas also split "1,5;2,5" into numbers, but leave a semicolon between digits.
    bare = [re.sub(r'"[^"]*"', "0", line) for line in lines]
    for rival in fitness.keys() - {","}:
        beside = re.compile(rf"\d[{rival}]|[{rival}]-?\d")
        count = sum(bool(beside.search(line)) for line in bare)
        lead = fitness[rival][1] - fitness.get(",", (0, 0))[1]
        if (count > len(lines) / 3 and lead >= 0) or (count and lead > 0):
            fitness.pop(",", None)
    best = max(fitness, key=fitness.__getitem__, default="\t")
    if any(fitness.get(best, ())):
        return best
    values, agreeing = _fitness(lines, " ")
    return " " if values and agreeing == len(lines) > 1 else best


def _wrapped(head: list[str]) -> bool:
    """Tell whether a spreadsheet took each line for one cell, and saved it so."""
    quoted = [line for line in head if '"' in line]
    return sum(',""' in line for line in quoted) > 1 and all(
        _WRAPPED.fullmatch(line) for line in quoted
    )


def _unwrapped(line: str) -> str:
    found = _WRAPPED.fullmatch(line)
    return found[1].replace('""', '"') + "\n" if found else line


def _tabbed(line: str) -> str:
    """Part aligned columns with tabs. In words, a single space parts nothing."""
    if _ALIGNED.fullmatch(line):
        return "\t".join(line.split()) + "\n"
    return re.sub(r" {2,}", "\t", line)


def _even(lines: list[str], separator: str, quote: str) -> Cells | None:
    """Split lines quickly, if none has a quotation mark and all are equally wide."""
    text = "".join(lines)
    counts = set(map(str.count, lines, repeat(separator)))
    if quote in text or separator == " " or len(counts) > 1 or max(counts) > _WIDEST:
        return None
    fields = text.removesuffix("\n").replace("\n", separator).split(separator)
    cells = np.array(fields, dtype=TEXT).reshape(len(lines), -1)
    tidy = (
        text.isascii() and " " not in text and "\t" not in text.replace(separator, "")
    )
    return cells if tidy else np.strings.strip(cells)


def _uneven(
    name: str,
    block: list[str],
    rest: Iterator[str],
    dialect: tuple[str, str],
    line: int,
) -> tuple[Cells, Rows, Rows]:
    """Split any lines, reading on into `rest` if they end inside a quoted cell.

    Returns the cells, each row's width, and how many lines it spans.
    """
    # A last line of our own is reached only if a quotation mark is still open.
    end = iter(["\n"])
    reader = _rows(chain(block, rest, end), *dialect)
    rows, ends = list[list[str]](), [0]
    try:
        while reader.line_num < len(block):
            rows.append(next(reader))
            ends.append(reader.line_num)
    except csv.Error:  # the field has grown past any sensible length
        ends.append(0)
    if not ends[-1] or next(end, None) is None:
        raise InputError(
            f"{name}, line {line + ends[-2]}: a quotation mark is never closed, or a "
            "field is far too long"
        )
    widths = np.fromiter(map(len, rows), np.intp)
    width = int(widths.max())
    # Padding every row to one monstrous row would take memory without bound.
    if width > _WIDEST or width * len(rows) > 50 * widths.sum() + 1e6:
        where = line + ends[widths.argmax()]
        raise InputError(f"{name}, line {where}: this row has {width:,} fields")
    for row in np.flatnonzero(widths < width):
        rows[row] += [""] * (width - widths[row])
    return np.strings.strip(np.array(rows, dtype=TEXT)), widths, np.diff(ends)


def _blocks(
    name: str, lines: Iterator[str], dialect: tuple[str, str], line: int
) -> Iterator[tuple[Cells, Rows, Rows]]:
    """Yield the cells, line numbers and widths of the rows that are not blank."""
    while block := list(islice(lines, _BLOCK)):
        cells = _even(block, *dialect)
        if cells is None:
            cells, widths, spans = _uneven(name, block, lines, dialect, line)
        else:
            widths, spans = (
                np.full(len(cells), cells.shape[1]),
                np.ones(len(cells), int),
            )
        numbers = line + np.cumsum(spans) - spans
        line += spans.sum()
        kept = cells.astype(bool).any(axis=1)
        yield cells if kept.all() else cells[kept], numbers[kept], widths[kept]


def _stacked(name: str, blocks: list[Cells]) -> Cells:
    """Put blocks one under another, and free each as it is copied."""
    if len(blocks) == 1:
        return blocks[0]
    shape = sum(map(len, blocks)), max((block.shape[1] for block in blocks), default=0)
    require(
        shape[0] * shape[1] <= 50 * sum(block.size for block in blocks),
        f"{name}: a few rows have {shape[1]:,} fields, far more than the rest",
    )
    cells, end = np.zeros(shape, TEXT), shape[0]
    while blocks:
        block = blocks.pop()
        cells[end - len(block) : end, : block.shape[1]] = block
        end -= len(block)
    return cells


def read(
    name: str,
    lines: Iterator[str],
    notes: list[str],
    *,
    separator: str | None = None,
    quote: str = '"',
    start: int = 1,
) -> Sheet:
    """Split text into a sheet.

    Parameters
    ----------
    name : str
        The file's, for messages.
    lines : iterator of str
        The text.
    notes : list of str
        Becomes the sheet's.
    separator : str, optional
        Found from the first lines if left out.
    quote : str
        The quotation mark.
    start : int
        The number of the first line.

    Returns
    -------
    Sheet
    """
    head = list(islice(lines, 40))
    if separator is None and _wrapped(head):
        head, lines = list(map(_unwrapped, head)), map(_unwrapped, lines)
    separator = separator or _separator(head)
    # Columns aligned with spaces, under titles that hide the pattern.
    if separator != " " and sum(map(bool, map(_ALIGNED.fullmatch, head))) > 2:
        head, lines, separator = list(map(_tabbed, head)), map(_tabbed, lines), "\t"
    found = _blocks(name, chain(head, lines), (separator, quote), start)
    require(head, f"{name} is empty")
    blocks, numbers, widths = map(list, zip(*found, strict=True))
    cells = _stacked(name, blocks)
    return Sheet(
        name, cells, np.concat(numbers), np.concat(widths), separator, None, notes
    )
