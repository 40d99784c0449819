"""Faults that make a result doubtful: gaps, stale prices, lost dates."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ryzyko.data.periods import DAY, Period
from ryzyko.data.reader.summary import listed
from ryzyko.show.cells import cell_text

_LONGEST_HOLIDAY = 12 * DAY  # the Chinese New Year closes exchanges for up to 11 days
_STALE_RUN = 10  # unchanged prices in a row


def gaps(dates: pd.DatetimeIndex, period: Period) -> Iterator[str]:
    """Word the steps between dates that are much longer than the period."""
    steps = dates.to_series().diff().dropna()
    long = steps[steps > max(1.6 * period.step, _LONGEST_HOLIDAY + period.step / 2)]
    if period.kind == "daily" and (steps >= 6 * DAY).sum() > max(0.03 * len(steps), 3):
        long = steps[steps >= 6 * DAY]  # stretches of weekly prices
    if long.empty:
        return
    end = long.idxmax()
    longest = f"from {cell_text(end - long[end])} to {cell_text(end)}"
    found = f"There is a gap of {long[end].days:,} days, {longest}. The change over it"
    if len(long) > 1:
        found = (
            f"There are {len(long):,} gaps, and the last ends on "
            f"{cell_text(long.index[-1])}. The longest has {long[end].days:,} days, "
            f"{longest}. The change over each"
        )
    yield (
        f"{found} counts as one period's, which overstates the risk. Keep to an "
        "unbroken stretch with --start or --end."
    )


def nights(dates: pd.DatetimeIndex, period: Period) -> Iterator[str]:
    """Word the closed hours of intraday data, for a method that knows of none."""
    steps = dates.to_series().diff().dropna()
    closed = steps > max(3 * period.step, DAY / 6)
    if period.kind == "intraday" and closed.any():
        yield (
            f"The prices are {period.adjective}, and {closed.sum():,} of their "
            f"{len(steps):,} changes span a night or a weekend. Each counts as one "
            f"{period.noun}'s. For daily results, add --every day."
        )


def stale(name: str, prices: pd.Series, period: Period) -> Iterator[str]:
    """Word the signs that prices were not traded, but carried on or interpolated."""
    changes = prices.diff().iloc[1:]
    same = changes == 0
    weekend = pd.DatetimeIndex(changes.index).day_of_week >= 5
    runs = same.groupby((~same).cumsum()).cumsum()
    # Rounding blurs a straight line. A money-market fund's is real, and hardly falls.
    straight = np.isclose(changes, changes.shift(), rtol=0.1, atol=0) & ~same
    straight &= (changes < 0).mean() > 0.2
    effect = "This makes the risk, and any link to other series, look smaller."
    # Within a day, a price often stands still though it is traded.
    usual = 0.5 if period.kind == "intraday" else 0.1
    if same.sum() >= 3 and same.mean() > usual:
        cause = "It may be thinly traded, or missing prices may have been filled in."
        if weekend.any() and same[weekend].all():
            cause = "Its weekends have been filled in; give the trading days alone."
        yield (
            f"{name} is unchanged on {same.mean():.0%} of its {len(same):,} "
            f"{period.noun}s. {cause} {effect}"
        )
    elif period.kind != "intraday" and runs.max() >= _STALE_RUN:
        yield (
            f"{name} is unchanged for {runs.max():,} {period.noun}s in a row, up to "
            f"{cell_text(runs.idxmax())}. Trading may have been suspended. {effect}"
        )
    elif len(changes) >= 60 and straight.mean() > 0.2:
        yield (
            f"{name} repeats the change before on {straight.mean():.0%} of its "
            f"{period.noun}s, as interpolated prices do. {effect}"
        )


def lost(counts: Mapping[str, int], kept: int) -> Iterator[str]:
    """Word the series that keep few of their dates, once all are aligned."""
    cut = [f"{k} ({kept / n:.0%} of {n:,})" for k, n in counts.items() if kept < n / 2]
    if cut:
        shortest = min(counts, key=lambda name: counts[name])
        yield (
            f"Only the {kept:,} dates that every series has are used, which cuts "
            f"{listed(cut, 4)}. The shortest series is {shortest}, with "
            f"{counts[shortest]:,} dates; --columns can leave it out."
        )
