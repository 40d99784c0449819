"""How far apart a series' dates are, and how to say so."""

from dataclasses import dataclass

import pandas as pd

HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)

# Each kind's noun, and the range of its median step in days.
_KINDS = {
    "daily": ("day", 0.8, 4),
    "weekly": ("week", 6, 8),
    "monthly": ("month", 27, 33),
    "quarterly": ("quarter", 88, 94),
    "yearly": ("year", 360, 370),
}
_FORMS = ("ISO8601", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y")


@dataclass(frozen=True)
class Period:
    """The usual time from one value of a series to the next.

    Attributes
    ----------
    kind : str
        ``intraday``, ``daily``, ``weekly``, ``monthly``, ``quarterly``, ``yearly``,
        ``irregular``, or ``undated`` where there are not two dates.
    step : pandas.Timedelta
        The median step; zero if undated.
    """

    kind: str
    step: pd.Timedelta

    @property
    def adjective(self) -> str:
        """Such as "daily", "hourly" or "15-minute"; "one-period" if undated."""
        if self.kind in _KINDS:
            return self.kind
        if self.kind == "undated":
            return "one-period"
        if self.step == HOUR:
            return "hourly"
        sizes = {"day": 86_400, "hour": 3600, "minute": 60, "second": 1}
        seconds = self.step.total_seconds()
        unit = next((unit for unit in sizes if seconds >= sizes[unit]), "second")
        return f"{seconds / sizes[unit]:.3g}-{unit}"

    @property
    def noun(self) -> str:
        """Such as "day", "hour" or "15-minute period". Its plural adds an s."""
        if self.kind in _KINDS:
            return _KINDS[self.kind][0]
        if self.kind == "undated":
            return "period"
        return "hour" if self.step == HOUR else f"{self.adjective} period"


def as_dates(index: pd.Index) -> pd.DatetimeIndex | None:
    """Return an index as dates, also if it holds periods, text or numbers.

    Parameters
    ----------
    index : pandas.Index
        Of any kind.

    Returns
    -------
    pandas.DatetimeIndex or None
        None if it holds no dates.
    """
    if isinstance(index, pd.DatetimeIndex):
        return index
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if index.inferred_type in ("date", "datetime"):
        return pd.to_datetime(index, utc=True).tz_localize(None)
    if index.empty or index.inferred_type not in ("string", "integer"):
        return None
    if len(str(index[0])) < 6:  # row numbers
        return None
    text = index.astype(str)
    tried = (pd.to_datetime(text, format=f, errors="coerce", utc=True) for f in _FORMS)
    found = [dates.tz_localize(None) for dates in tried if not dates.hasnans]
    # 01/02 and 01/03 are first days of months, sooner than days of January alone.
    return max(found, key=lambda d: d.sort_values().diff().median(), default=None)


def period_of(data: pd.Series | pd.DataFrame) -> Period:
    """Find the period of data from the dates on which they have a value.

    Parameters
    ----------
    data : pandas.Series or pandas.DataFrame
        Indexed by date, in any order.

    Returns
    -------
    Period

    Examples
    --------
    >>> months = pd.date_range("2020-01-31", periods=5, freq="ME")
    >>> period_of(pd.Series(1.0, months)).noun
    'month'
    """
    dates = as_dates(data.dropna(how="all").index)
    if dates is None or dates.nunique() < 2:
        return Period("undated", pd.Timedelta(0))
    step = dates.unique().sort_values().diff().median()
    if step < 0.8 * DAY:
        return Period("intraday", step)
    for kind, (_, least, most) in _KINDS.items():
        if least <= step / DAY <= most:
            return Period(kind, step)
    return Period("irregular", step)
