"""Any supported file as one sheet, known by its contents and not by its name."""

from collections.abc import Callable
from pathlib import Path

from ryzyko.checks import require
from ryzyko.data.reader.formats import (
    arff,
    bulk,
    delimited,
    files,
    rfiles,
    stata,
    text,
    workbooks,
)
from ryzyko.data.reader.options import Options, hint
from ryzyko.data.reader.sheet import Sheet


def _chosen(
    name: str,
    sheets: dict[str, Sheet],
    wanted: str | None,
    usable: Callable[[Sheet], bool],
) -> Sheet:
    filled = [title for title, sheet in sheets.items() if len(sheet)]
    require(filled, f"{name} is empty")
    if wanted in sheets or (wanted is None and len(filled) == 1):
        return sheets[wanted or filled[0]]
    fit = [title for title in filled if usable(sheets[title])]
    choose = f"choose one of {', '.join(fit or filled)} with {hint('sheet', 'NAME')}"
    require(wanted is None, f"{name} has no sheet {wanted!r}; {choose}")
    if not fit:  # no choice would help, so the largest sheet's own fault is reported
        return max(sheets.values(), key=len)
    require(len(fit) == 1, f"{name} holds several tables; {choose}")
    sheets[fit[0]].notes.append(f"Of {len(filled)} sheets, only {fit[0]} holds data.")
    return sheets[fit[0]]


def open_sheet(
    path: Path,
    options: Options,
    usable: Callable[[Sheet], bool],
    survey: bulk.Survey | None = None,
) -> Sheet:
    """Read a file as a sheet.

    Parameters
    ----------
    path : pathlib.Path
        Delimited text, ARFF, a workbook, or R or Stata data, perhaps compressed.
    options : Options
        Its ``encoding`` and ``sheet`` are used.
    usable : callable
        Tells a sheet of data from one of notes, where a workbook has several.
    survey : callable, optional
        Finds the columns of values, so that pandas can read those of a long text.

    Returns
    -------
    Sheet
        With at least one row.
    """
    name, data = path.name, files.contents(path)
    if data.startswith(workbooks.MAGIC):
        sheet = _chosen(name, workbooks.read(name, data), options.sheet, usable)
    elif data.startswith(rfiles.MAGIC):
        sheet = _chosen(name, rfiles.read(name, data), options.sheet, usable)
    elif stata.recognised(data):
        sheet = stata.read(name, data)
    else:
        notes: list[str] = []
        stream = text.opened(name, data, options.encoding, notes)
        if arff.recognised(stream):
            sheet = arff.read(name, stream, notes)
        elif survey and (quick := bulk.read(name, stream.read(), notes, survey)):
            sheet = quick
        else:
            stream.seek(0)
            sheet = delimited.read(name, stream, notes)
    require(len(sheet), f"{sheet.name} is empty")
    return sheet
