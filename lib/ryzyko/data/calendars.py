"""Bringing series of different periods, or differently dated, onto one calendar."""

import warnings
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ryzyko import checks
from ryzyko.data.periods import DAY, HOUR, Period, period_of
from ryzyko.errors import DataWarning

Frames = dict[str, pd.DataFrame]
"""Instruments by name, each with its own dates and fields."""

SPANS = {"daily": "D", "weekly": "W", "monthly": "M", "quarterly": "Q", "yearly": "Y"}
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
_COMBINED = {"open": "first", "high": "max", "low": "min"}
_COMBINED |= {"volume": "sum", "variance": "sum"}
_HOLIDAYS = 5 * DAY  # the most by which a trading day misses the edge of its month


def coarser(frame: pd.DataFrame, kind: str) -> pd.DataFrame:
    """Combine the rows of each day, week or longer period into one.

    Parameters
    ----------
    frame : pandas.DataFrame
        Indexed by date. Bars combine as bars do; other columns keep their last value.
    kind : str
        Such as ``"daily"``.

    Returns
    -------
    pandas.DataFrame
        Dated on the last day of each period that has a row.
    """
    days = pd.DatetimeIndex(frame.index).tz_localize(None).normalize()
    groups = days.to_period(SPANS[kind])
    fields = frame.columns.get_level_values(-1)
    rules = {c: _COMBINED.get(f, "last") for c, f in zip(frame, fields, strict=True)}
    combined = frame.groupby(groups).agg(rules).where(frame.groupby(groups).count() > 0)
    ends = days.to_series().groupby(groups).last()
    return combined.set_axis(pd.DatetimeIndex(ends, name=frame.index.name))


def hourly_means(frame: pd.DataFrame, dated: str | None = None) -> pd.DataFrame:
    """Average the prices of each hour.

    Parameters
    ----------
    frame : pandas.DataFrame
        Prices for periods shorter than an hour.
    dated : {"start", "end"}, optional
        Which edge of its period a stamp marks. By default the start, unless the
        stamps run from just after one midnight to another.

    Returns
    -------
    pandas.DataFrame
        Stamped with the start of each hour.
    """
    first, second, last = frame.index[[0, 1, -1]]
    from_midnight = first - first.normalize()
    ends = from_midnight == second - first < HOUR and last == last.normalize()
    at_end = dated == "end" if dated else ends
    hours = frame.resample("h", closed="right" if at_end else "left")
    return hours.mean().dropna(how="all")


def _by_day(name: str, frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Drop the time of day from data that have at most one value a day."""
    stamps = pd.DatetimeIndex(frame.index).tz_localize(None)
    if stamps.is_normalized:
        return frame.set_axis(stamps)
    # Local midnights, written in UTC, run from Sunday to Thursday, or move around
    # 23:00 with summer time.
    hours, later = set(stamps.hour), stamps + 12 * HOUR
    sundays = (stamps.day_of_week == 6).any()
    early_week = sundays and later.day_of_week.max() < 5
    if (sundays and hours in ({22, 23}, {23, 0})) or (early_week and min(hours) >= 21):
        notes.append(f"{name} is stamped on the eve of each date, and was moved on.")
        return coarser(frame.set_axis(later), "daily")
    if early_week:
        warnings.warn(
            f"{name} runs from Sunday to Thursday, at {stamps[0]:%H:%M}. If these are "
            "Asian midnights written in UTC, each date is a day early, and links to "
            "other series are wrong; save the file in local time.",
            DataWarning,
            stacklevel=2,
        )
    notes.append(f"{name} has one value a day, so its time of day was dropped.")
    return coarser(frame, "daily")


def _weekday(frame: pd.DataFrame) -> int:
    """Return the usual day of the week, from 0 for Monday."""
    return int(np.bincount(pd.DatetimeIndex(frame.index).day_of_week).argmax())


def on_sundays(frame: pd.DataFrame) -> bool:
    """Tell whether values are weekly and dated on a day that opens or closes a week."""
    return period_of(frame).kind == "weekly" and _weekday(frame) == 6


def _edge(frame: pd.DataFrame, period: Period) -> str:
    """Tell where in their weeks or months the dates lie: start, end or within."""
    if period.kind == "weekly":
        # Sunday opens the week for some sources, and closes it for others.
        edges = {6: "start", 0: "start", 4: "end", 5: "end"}
        return edges.get(_weekday(frame), "within")
    dates = pd.DatetimeIndex(frame.index)
    spans = dates.to_period(SPANS[period.kind])
    if (dates - spans.start_time).median() < _HOLIDAYS:
        return "start"
    return "end" if (spans.end_time - dates).median() < _HOLIDAYS else "within"


def _to_ends(frame: pd.DataFrame, span: str, from_start: bool) -> pd.DataFrame:
    """Date each value on the last calendar day of the period that it closes."""
    dates = pd.DatetimeIndex(frame.index)
    # One day on, a Sunday is in the week that it opens.
    ends = (dates + int(from_start) * DAY).to_period(span).end_time.normalize()
    moved = frame.set_axis(ends.where(from_start | (ends - dates < _HOLIDAYS), dates))
    return moved[~moved.index.duplicated(keep="last")].rename_axis(frame.index.name)


def _spans(frames: Frames, periods: dict[str, Period]) -> dict[str, str]:
    """Name, as pandas does, the periods at whose ends the series meet."""
    days = {_weekday(frames[k]) for k in frames if periods[k].kind == "weekly"}
    week = "W-SUN"
    if len(days) == 1 and days != {0}:
        week = f"W-{_WEEKDAYS[days.pop()]}"
    return {k: (SPANS | {"weekly": week})[p.kind] for k, p in periods.items()}


def _on_longest(
    frames: Frames,
    periods: dict[str, Period],
    dated: Mapping[str, str],
    notes: list[str],
) -> Frames:
    """Put every series on the dates of the longest period among them."""
    longest = max(periods, key=lambda name: periods[name].step)
    target, spans = periods[longest], _spans(frames, periods)
    edges = {k: _edge(frames[k], p) for k, p in periods.items() if p.kind != "daily"}
    # Series that are dated in one way agree, whatever that way means.
    if len({(periods[k].kind, edges.get(k), dated.get(k)) for k in frames}) == 1:
        if all(frame.index.equals(frames[longest].index) for frame in frames.values()):
            return frames
        dated = {k: "start" for k in edges if edges[k] == "start"} | dict(dated)
    # A month may be labelled by its middle.
    for name in (k for k in edges if periods[k].kind == "monthly"):
        if edges[name] == "within" and dated.get(name) == "start":
            edges[name] = "start"
    if inner := [name for name in edges if edges[name] == "within"]:
        dates = frames[inner[0]].index
        for name in (k for k in edges if periods[k].kind == periods[inner[0]].kind):
            own = frames[name].index
            checks.require(
                len(dates.intersection(own)) > min(len(dates), len(own)) / 5,
                f"{inner[0]} and {name} have few dates in common, so their "
                f"{periods[name].noun}s do not end together; give daily prices for one",
            )
    moved = {}
    for name, edge in edges.items():
        other = next((k for k in frames if edges.get(k) != edge), None)
        other = other or next(k for k in frames if k != name)
        period = periods[name]
        checks.require(
            edge != "start" or name in dated,
            f"{name} is {period.adjective} and dated at the start of each "
            f"{period.noun}, but {other} is {periods[other].adjective}"
            f"{' and may be dated otherwise' * (other in edges)}; add --dated start if "
            f"each value closes the {period.noun} that its date opens, as at Yahoo, or "
            "--dated end if it closes on that very day (in Python, date each price on "
            "its own day)",
        )
        from_start = edge == "start" and dated[name] == "start"
        moved[name] = _to_ends(frames[name], spans[name], from_start)
        if from_start:
            notes.append(f"{name} was dated at the end of each {period.noun}.")
    for name, frame in frames.items():
        if periods[name].kind != target.kind:
            moved[name] = moved.get(name, frame).reindex(
                moved[longest].index, method="ffill", tolerance=_HOLIDAYS
            )
            notes.append(
                f"{name} is {periods[name].adjective} and {longest} is "
                f"{target.adjective}, so {name} was taken once a {target.noun}, on the "
                "same dates."
            )
    return {name: moved[name].dropna(how="all") for name in frames}


def shared(frames: Frames, dated: Mapping[str, str], notes: list[str]) -> Frames:
    """Give instruments one period, so that equal dates mean equal moments.

    Parameters
    ----------
    frames : dict of pandas.DataFrame
        Each indexed by its own dates, oldest first.
    dated : mapping
        For a weekly or slower series dated on a period's first day: ``"start"`` if its
        value closes the period that follows, or ``"end"`` if it is that day's.
    notes : list of str
        A sentence on each conversion is added to it.

    Returns
    -------
    dict of pandas.DataFrame

    Raises
    ------
    InputError
        If there is no one right way to match the periods.
    """
    periods = {name: period_of(frame) for name, frame in frames.items()}
    periods = {name: p for name, p in periods.items() if p.kind != "undated"}
    names = sorted(periods, key=lambda name: periods[name].step)
    if not names:
        return frames
    fast, slow = periods[names[0]], periods[names[-1]]
    mixed = f"{names[0]} is {fast.adjective} but {names[-1]} is {slow.adjective}"
    if slow.kind == "intraday":
        checks.require(
            slow.step < 1.5 * fast.step,
            f"{mixed}; give one period, or take daily closes with --every day",
        )
        return frames
    frames = dict(frames)
    for name in names:
        if periods[name].kind == "intraday":
            notes.append(
                f"{name} is {periods[name].adjective}; its days' closes count."
            )
            frames[name] = coarser(frames[name], "daily")
            periods[name] = period_of(frames[name])
        else:
            frames[name] = _by_day(name, frames[name], notes)
    kinds = {period.kind for period in periods.values()}
    if len(names) == 1 or not kinds - {"daily", "irregular", "undated"}:
        return frames
    for name in names:
        checks.require(
            periods[name].kind in {*SPANS, slow.kind} - {"weekly"}
            or periods[name].kind == slow.kind == "weekly",
            f"{name} is {periods[name].adjective} but {names[-1]} is {slow.adjective}, "
            "and their periods do not end together; give both with one period",
        )
    checks.require(slow.kind in SPANS, f"{mixed}; give both with one period")
    return frames | _on_longest({k: frames[k] for k in names}, periods, dated, notes)
