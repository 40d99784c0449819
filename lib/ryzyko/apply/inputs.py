"""Reading a user's files into the form that a chapter takes."""

import tomllib

from ryzyko import checks
from ryzyko.apply import columns, dated
from ryzyko.apply.request import Account, Loaded, Request
from ryzyko.data.needs import Needs
from ryzyko.data.reader import read_table
from ryzyko.data.reader.formats import files, text
from ryzyko.data.reader.options import Options
from ryzyko.data.reader.summary import counted, listed
from ryzyko.errors import InputError


def _table(request: Request) -> Loaded:
    (path,) = request.files
    frame = read_table(path, **request.reading)
    notes, steps = frame.attrs["notes"], []
    if request.columns:
        chosen = columns.choose(request.columns, list(frame.columns))
        if left := [name for name in frame.columns if name not in chosen]:
            steps.append(f"Left out by --columns: {listed(left)}.")
        frame = frame[chosen]
    numbers = frame.select_dtypes("number")
    checks.require(
        len(frame) == 1 or numbers.empty or (numbers.nunique() > 1).any(),
        f"{path.name}: no column of numbers varies from row to row",
    )
    used = f"{counted(len(frame), 'row')} of {listed(list(frame))}"
    frame.attrs = {}
    return Loaded(frame, [(path.name, notes)], used, Account(steps=steps))


def _parameters(request: Request) -> Loaded:
    (path,) = request.files
    notes = ["Read as TOML."]
    encoding = Options(**request.reading).encoding
    source = text.opened(path.name, files.contents(path), encoding, notes).read()
    try:
        values = tomllib.loads(source)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path.name} is not valid TOML: {error}; `ryzyko list SLUG` names a "
            "template to start from"
        ) from None
    checks.require(values, f"{path.name} holds no parameters")
    return Loaded(
        values, [(path.name, notes)], f"the parameters in {path.name}", Account()
    )


def load(reads: str, request: Request, needs: Needs | None = None) -> Loaded:
    """Read the files for a chapter.

    Parameters
    ----------
    reads : {"prices", "series", "bars", "table", "parameters"}
        The form that the chapter takes.
    request : Request
        The files and the part of them to use.
    needs : Needs, optional
        What it needs of dated series; by default prices, of any period.

    Returns
    -------
    Loaded

    Raises
    ------
    InputError
        If the files cannot be used, or an option has no meaning for this form.
    """
    if reads in ("prices", "series", "bars"):
        return dated.load(reads, needs or Needs(), request)
    what = "one table" if reads == "table" else "one TOML file of parameters"
    count = len(request.files)
    checks.require(count == 1, f"this chapter reads {what}, not {count} files")
    allowed = {"encoding"}
    if reads == "table":
        allowed |= {"columns", "decimal", "missing", "sheet", "day_first"}
    given = [o.removesuffix("s") for o in ("roles", "units") if getattr(request, o)]
    choices = ("columns", "start", "end", "returns", "dated", "every")
    given += [option for option in choices if getattr(request, option)]
    for option in [*given, *request.reading]:
        checks.require(
            option in allowed,
            f"--{option.replace('_', '-')} does not apply: this chapter reads {what}",
        )
    return _table(request) if reads == "table" else _parameters(request)
