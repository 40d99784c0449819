"""Finding the columns that a user's options name."""

import difflib
from collections.abc import Collection, Sequence

from ryzyko.data.reader.summary import listed
from ryzyko.errors import InputError


def choose(wanted: Sequence[str], present: Sequence[str]) -> list[str]:
    """Match a user's names with the files' own, in any case.

    Parameters
    ----------
    wanted : sequence of str
        Each is a name, or names between commas.
    present : sequence of str
        The names in the files.

    Returns
    -------
    list of str
        Names from `present`, in the user's order.

    Raises
    ------
    InputError
        If a name is not there.
    """
    chosen = []
    for entry in wanted:
        for name in [entry] if entry in present else map(str.strip, entry.split(",")):
            alike = [p for p in present if p.casefold() == name.casefold()]
            if name not in present and len(alike) != 1:
                close = difflib.get_close_matches(name, present, n=1)
                hint = f"did you mean {close[0]}? " if close else ""
                raise InputError(
                    f"there is no column {name!r}; {hint}there are: {listed(present)}"
                )
            chosen.append(name if name in present else alike[0])
    return list(dict.fromkeys(chosen))


def stated(
    option: str, entries: Sequence[str], present: Sequence[str], values: Collection[str]
) -> dict[str, str]:
    """Read an option that says something of every series, or of some by name.

    Parameters
    ----------
    option : str
        Its name, for messages.
    entries : sequence of str
        Each is ``VALUE`` or ``NAME=VALUE``; the second outranks the first.
    present : sequence of str
        The names in the files.
    values : collection of str
        What it may say.

    Returns
    -------
    dict
        The value for each series of which something was said.
    """
    said: dict[str, str] = {}
    for entry in sorted(entries, key=lambda entry: "=" in entry):
        name, _, value = entry.rpartition("=")
        if value not in values:
            raise InputError(f"--{option} takes {', '.join(values)}, not {value!r}")
        said |= dict.fromkeys(choose([name], present) if name else present, value)
    return said
