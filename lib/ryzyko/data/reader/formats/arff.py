"""Weka's ARFF tables."""

import re
from dataclasses import replace
from typing import TextIO

import numpy as np

from ryzyko.data.reader.formats import delimited
from ryzyko.data.reader.sheet import TEXT, Sheet
from ryzyko.errors import InputError

_ATTRIBUTE = re.compile(r"""@attribute\s+(?:'([^']*)'|"([^"]*)"|(\S+))""", re.I)


def recognised(stream: TextIO) -> bool:
    """Tell whether the first line that is no comment declares a relation."""
    lines = (line.strip() for line in iter(stream.readline, ""))
    first = next((line for line in lines if line and line[0] != "%"), "")
    stream.seek(0)
    return first.lower().startswith("@relation")


def read(name: str, stream: TextIO, notes: list[str]) -> Sheet:
    """Return the data, under a first row of the attributes' names."""
    names, number = [], 0
    for line in stream:
        number += 1
        if found := _ATTRIBUTE.match(line.strip()):
            names.append(found[found.lastindex or 0])
        if line.strip().lower() == "@data":
            break
    lines = ("\n" if line.startswith("%") else line for line in stream)
    body = delimited.read(
        name, lines, notes, separator=",", quote="'", start=number + 1
    )
    if not len(body):
        raise InputError(f"{name} has no rows under @data")
    for row in np.flatnonzero(body.widths != len(names))[:1]:
        cause = f"{body.widths[row]} values for {len(names)} attributes"
        raise body.error(row, f"{cause} (sparse ARFF is not read)")
    cells = np.concat([np.array([names], TEXT), body.cells[:, : len(names)]])
    cells[cells == "?"] = ""
    return replace(
        body,
        cells=cells,
        lines=np.insert(body.lines, 0, number),
        widths=np.insert(body.widths, 0, len(names)),
    )
