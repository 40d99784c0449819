"""Bringing series of different periods, or differently dated, onto one calendar."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ryzyko import checks
from ryzyko.data.periods import DAY, HOUR, Period, period_of

Frames = dict[str, pd.DataFrame]
"""Instruments by name, each with its own dates and fields."""

SPANS = {"daily": "D", "weekly": "W", "monthly": "M", "quarterly": "Q", "yearly": "Y"}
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
    # Sunday to Thursday, late at night: local midnights, written in another zone.
    weekdays = set(stamps.dayofweek)
    if stamps.hour.min() >= 21 and 6 in weekdays and not weekdays & {4, 5}:
        notes.append(f"{name} is stamped on the eve of each weekday, and was moved on.")
        return coarser(frame.set_axis(stamps + DAY), "daily")
    notes.append(f"{name} has one value a day, so its time of day was dropped.")
    return coarser(frame, "daily")


def _edge(dates: pd.DatetimeIndex, period: Period) -> str:
    """Tell where in their weeks or months the dates lie: start, end or within."""
    if period.kind == "weekly":
        # Sunday opens the week for some sources, and closes it for others.
        usual = np.bincount(dates.dayofweek).argmax()
        return "start" if usual in (0, 6) else "end" if usual in (4, 5) else "within"
    spans = dates.to_period(SPANS[period.kind])
    if (dates - spans.start_time).median() < _HOLIDAYS:
        return "start"
    return "end" if (spans.end_time - dates).median() < _HOLIDAYS else "within"


def _to_ends(frame: pd.DataFrame, period: Period, from_start: bool) -> pd.DataFrame:
    """Date each value on the last calendar day of the period that it closes."""
    dates = pd.DatetimeIndex(frame.index)
    span, near = SPANS[period.kind], _HOLIDAYS
    if period.kind == "weekly":
        dates += 4 * DAY if from_start else 0 * DAY
        weekday = np.bincount(dates.dayofweek).argmax()
        # A week that closes on Friday, or at the weekend, is the same week.
        span, near = ("W", 4 * DAY) if weekday >= 3 + (not from_start) else ("D", DAY)
    ends = dates.to_period(span).end_time.normalize()
    moved = frame.set_axis(ends.where(from_start | (ends - dates < near), dates))
    return moved[~moved.index.duplicated(keep="last")].rename_axis(frame.index.name)


def _on_longest(
    frames: Frames,
    periods: dict[str, Period],
    dated: Mapping[str, str],
    notes: list[str],
) -> Frames:
    """Put every series on the dates of the longest period among them."""
    longest = max(periods, key=lambda name: periods[name].step)
    target = periods[longest]
    edges = {
        name: _edge(pd.DatetimeIndex(frames[name].index), period)
        for name, period in periods.items()
        if period.kind != "daily"
    }
    if len({(periods[name].kind, edges.get(name)) for name in frames}) == 1:
        starts = {dated.get(name) for name in frames}
        alike = all(f.index.equals(frames[longest].index) for f in frames.values())
        if len(starts) == 1 and (alike or edges[longest] == "within"):
            return frames
        if len(starts) == 1 and edges[longest] == "start":
            return {k: _to_ends(f, target, True) for k, f in frames.items()}
    moved = {}
    for name, edge in edges.items():
        other = next((k for k in frames if edges.get(k) != edge), longest)
        checks.require(
            edge != "start" or name in dated,
            f"{name} is {periods[name].adjective} and dated at the start of each "
            f"{periods[name].noun}, but {other} is {periods[other].adjective}"
            f"{' and dated later' * (other in edges)}; add --dated start if each value "
            f"closes the {periods[name].noun} that follows its date, as at Yahoo, or "
            "--dated end if it is the price of that very day",
        )
        from_start = edge == "start" and dated[name] == "start"
        moved[name] = _to_ends(frames[name], periods[name], from_start)
        if from_start:
            notes.append(f"{name} was dated at the end of each {periods[name].noun}.")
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
