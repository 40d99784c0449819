"""Running a chapter's ``study`` so that it ends in results or in a plain message."""

import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ryzyko import checks, show
from ryzyko.apply import names
from ryzyko.errors import InputError
from ryzyko.paths import CHAPTERS


@contextmanager
def plain_failures() -> Iterator[None]:
    """Turn whatever a method raises on a user's data into an `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(names.message(error)) from error
    except Exception as error:
        # NumPy, SciPy and the solvers share no base class for numerical failure.
        places = [
            f" at {Path(frame.filename).name}, line {frame.lineno}"
            for frame in traceback.extract_tb(error.__traceback__)
            if Path(frame.filename).parent == CHAPTERS
        ]
        cause = names.message(error).strip().partition("\n")[0][:200]
        raise InputError(
            f"the method failed on these data and settings ({type(error).__name__}"
            f"{''.join(places[-1:])}: {cause}); look for too few rows, series that "
            "repeat one another, or a setting out of range"
        ) from error


def _restored(name: str, item: show.Table | show.Figure) -> show.Table | show.Figure:
    caption = names.restored(item.caption)
    if isinstance(item, show.Figure):
        alt, title = names.restored((item.alt, item.title))
        return replace(item, caption=caption, alt=alt, title=title)
    numbers = item.frame.select_dtypes("floating")
    checks.require(
        numbers.empty
        or numbers.abs().lt(float("inf")).any(axis=None)
        # A column of blanks beside verdicts or counts is a result; alone it is not.
        or numbers.shape[1] < item.frame.shape[1] / 2,
        f"the method gave no finite number for its table {name!r}; the data may be "
        "too few or too nearly constant",
    )
    fmt = names.restored(dict(item.fmt)) if isinstance(item.fmt, Mapping) else item.fmt
    frame, title = names.restored((item.frame, item.title))
    return replace(item, frame=frame, caption=caption, fmt=fmt, title=title)


def run(
    study: Callable[..., show.Report], data: Any, settings: dict[str, Any]
) -> show.Answered:
    """Call a chapter's ``study``.

    Parameters
    ----------
    study : callable
        The chapter's.
    data : pandas.DataFrame or dict
        What was read.
    settings : dict
        Its options.

    Returns
    -------
    show.Answered

    Raises
    ------
    InputError
        If the method refuses the data, fails on them, or gives only NaN.
    """
    with plain_failures():
        report = study(names.escaped(data), **names.escaped(settings))
        items = {names.restored(k): _restored(k, item) for k, item in report.items()}
        return show.answered(items, names.restored(getattr(report, "answer", "")))
