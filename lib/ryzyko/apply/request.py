"""What a user asks to be read, and what came of it."""

import warnings
from collections.abc import Mapping, Sized
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ryzyko.apply import health
from ryzyko.data.reader.summary import listed
from ryzyko.errors import DataWarning


@dataclass(frozen=True)
class Request:
    """The files, and the part of them to use.

    Attributes
    ----------
    files : tuple of pathlib.Path
        One or more.
    columns : tuple of str
        The columns or instruments, in order; all if empty.
    start, end : str, optional
        The first and last year, month or day, such as ``"2020-03"``.
    returns : bool
        Whether the files hold simple returns.
    reading : dict
        Options for :func:`ryzyko.read_prices` or :func:`ryzyko.read_table`.
    roles, units, dated : tuple of str
        What the user says of the series: ``"percent"`` of all, ``"A=percent"`` of one.
    every : {"day", "week", "month"}, optional
        The period to which faster data are brought.
    """

    files: tuple[Path, ...]
    columns: tuple[str, ...] = ()
    start: str | None = None
    end: str | None = None
    returns: bool = False
    reading: dict[str, Any] = field(default_factory=dict)
    roles: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    dated: tuple[str, ...] = ()
    every: str | None = None


@dataclass
class Account:
    """What was done to the data between reading and ``study``.

    Attributes
    ----------
    changes : list of str
        The conversions, on which the meaning of the results depends.
    steps : list of str
        What was chosen, joined and dropped.
    """

    changes: list[str] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)

    def cut(self, counts: Mapping[str, int], total: int, kept: Sized) -> None:
        """Record an alignment, from each series' count of dates and that of all."""
        lacks = sorted(counts.items(), key=lambda item: item[1])
        lacking = listed([f"{k} lacks {total - n:,}" for k, n in lacks if n < total], 6)
        self.steps.append(
            "Aligned by date. Dates dropped because not every series has them: "
            f"{total - len(kept):,} of {total:,} ({lacking})."
        )
        for text in health.lost(counts, len(kept)):
            warnings.warn(text, DataWarning, stacklevel=2)


@dataclass(frozen=True)
class Loaded:
    """The argument of ``study``, with an account of how it was made.

    Attributes
    ----------
    data : pandas.DataFrame or dict
        In the form that the chapter's ``reads`` names.
    files : list of (str, list of str)
        Each file's name, with the reader's notes on it.
    used : str
        What the data are, in a phrase.
    account : Account
        How they were made from the files.
    """

    data: Any
    files: list[tuple[str, list[str]]]
    used: str
    account: Account
