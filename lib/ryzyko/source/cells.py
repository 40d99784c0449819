"""A chapter's code cells, found without jupytext, which takes seconds to import."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_CELL = re.compile(
    r"^```\{code-cell\}.*\n(?P<options>---\n(?s:.*?)\n---\n|(?::.*\n)*)\n*"
    r"(?P<source>(?s:.*?))\n?^```$",
    re.MULTILINE,
)
_TAGS = re.compile(r"tags: *\[(.*?)\]")


class Cell(NamedTuple):
    """A code cell, and the line of the file on which its code starts, from 1."""

    source: str
    tags: list[str]
    line: int


def code_cells(text: str) -> Iterator[Cell]:
    """Find the code cells of a MyST notebook.

    Parameters
    ----------
    text : str
        The file. Tags must be written on one line, as in ``:tags: [method]``.

    Yields
    ------
    Cell
    """
    for found in _CELL.finditer(text):
        tags = re.findall(r"[\w-]+", " ".join(_TAGS.findall(found["options"])))
        line = text.count("\n", 0, found.start("source")) + 1
        yield Cell(found["source"], tags, line)
