"""What a chapter's ``study`` needs of dated data."""

import functools
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import pandas as pd

from ryzyko import checks
from ryzyko.data import calendars
from ryzyko.data.periods import HOUR, as_dates, period_of
from ryzyko.errors import DataWarning

Study = TypeVar("Study", bound=Callable[..., Any])

VARIANCE = "realized variance"
"""The column that holds a ready-made daily realized variance, beside a price."""


@dataclass(frozen=True)
class Needs:
    """A decorator that declares what ``study`` takes, and guards its period.

    ``ryzyko apply`` converts or refuses a user's series by it. A call from Python has
    its periods matched in the same way, and a `DataWarning` tells of any conversion.

    Attributes
    ----------
    roles : tuple of str
        What the series may be: ``price``, ``yield``, ``variance`` or ``any``. A series
        that shows no sign of its role is taken for the first.
    periods : tuple of str
        Kinds of :class:`ryzyko.data.periods.Period`, or ``hourly``. If it is empty, the
        method suits any period, and its report names the one that it got.
    most_paired : int, optional
        The most instruments, for a method whose work grows with their pairs.

    Examples
    --------
    >>> @Needs(periods=("daily",))
    ... def study(data):
    ...     return {}
    """

    roles: tuple[str, ...] = ("price",)
    periods: tuple[str, ...] = ()
    most_paired: int | None = None

    def __call__(self, study: Study) -> Study:
        """Return `study`, guarded, and with these needs as its attribute ``needs``."""

        @functools.wraps(study)
        def guarded(data: Any, *arguments: Any, **options: Any) -> Any:
            notes: list[str] = []
            if isinstance(data, pd.Series):
                data = data.to_frame(data.name or "series")
            if isinstance(data, pd.DataFrame):
                data = self._met(data, notes)
            for note in notes:
                warnings.warn(note, DataWarning, stacklevel=2)
            return study(data, *arguments, **options)

        vars(guarded)["needs"] = self
        return cast(Study, guarded)

    def check_count(self, count: int) -> None:
        """Refuse more instruments than the method can pair.

        Parameters
        ----------
        count : int
            How many there are.
        """
        checks.require(
            self.most_paired is None or count <= self.most_paired,
            f"{count} instruments make {count * (count - 1) // 2:,} pairs, and this "
            f"method takes at most {self.most_paired} instruments; choose some with "
            "--columns",
        )

    def in_period(
        self, name: str, frame: pd.DataFrame, notes: list[str], dated: str | None = None
    ) -> pd.DataFrame:
        """Return data in a period that the method takes.

        Parameters
        ----------
        name : str
            What to call them.
        frame : pandas.DataFrame
            Indexed by date, oldest first.
        notes : list of str
            A sentence on any conversion is added to it.
        dated : {"start", "end"}, optional
            As in :func:`ryzyko.data.calendars.hourly_means`.

        Returns
        -------
        pandas.DataFrame

        Raises
        ------
        InputError
            If their period is too long.
        """
        period = period_of(frame)
        if not self.periods or period.kind in (*self.periods, "undated"):
            return frame
        found = f"{name}: the values are {period.adjective}"
        if "hourly" in self.periods and period.step <= HOUR:
            if (pd.DatetimeIndex(frame.index).minute == frame.index[0].minute).all():
                return frame
            short = found if period.step < HOUR else f"{name}: some hours have parts"
            notes.append(f"{short}, so hourly means were taken.")
            return calendars.hourly_means(frame.select_dtypes("number"), dated)
        *others, last = self.periods
        wanted = f"{', '.join(others)} or {last}" if others else last
        checks.require(
            period.kind == "intraday" and "daily" in self.periods,
            f"{found}, but this method needs {wanted} data",
        )
        notes.append(f"{found}, so each calendar day was made into one daily value.")
        return calendars.coarser(frame, "daily")

    def _met(self, data: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
        """Return a caller's frame in one fitting period; itself, if it has one."""
        stamps = data.select_dtypes(["datetime", "datetimetz"]).columns
        if len(stamps) == 1 and as_dates(data.index) is None:
            data = data.set_index(stamps[0])
        names = data.columns.unique(0)
        self.check_count(len(names))
        if (dates := as_dates(data.index)) is None or data.empty:
            return data
        dated = frame = data.set_axis(dates)
        # The hour that a clock repeats in autumn is no disorder.
        if (dates.diff() < -HOUR).any() or dates[0] > dates[-1]:
            notes.append("The rows were put in order of date, oldest first.")
            frame = frame.sort_index(kind="stable")
        parts = {str(name): frame[[name]].dropna(how="all") for name in names}
        kinds = {period_of(part).kind for part in parts.values()} - {"undated"}
        if len(kinds) > 1 or (kinds and frame.dropna().empty):
            parts = calendars.shared(parts, {}, notes)
            frame = pd.concat(parts.values(), axis="columns", sort=True)
        frame = self.in_period(", ".join(list(parts)[:3]), frame, notes)
        return data if frame is dated else frame
