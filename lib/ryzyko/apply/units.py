"""Settling a series' unit, and converting it to what the chapters take."""

import re
import warnings

import numpy as np
import pandas as pd

from ryzyko import checks
from ryzyko.data.periods import DAY, period_of
from ryzyko.data.reader.layouts.stated import says_percent
from ryzyko.data.reader.vocabulary import fold
from ryzyko.errors import DataWarning
from ryzyko.show.cells import cell_text

SIZES = {"fraction": 1.0, "percent": 0.01, "bp": 0.0001}
WORDS = {"fraction": "fractions", "percent": "percent", "bp": "basis points"}

# A year's volatility or growth. Hardly an asset reaches the first, and a share whose
# returns in percent are read as fractions is far above the second.
_DOUBTFUL, _UNBELIEVABLE = 0.9, 1.5


def by_label(label: str, values: pd.Series) -> str | None:
    """Return the unit that a column's name gives, such as ``Return (%)``."""
    # In capitals, or as the first word, BP is a ticker.
    points = r"(?<=[\W_])(bp|pb|(?i:bps|basis points?))(?![^\W_])"
    if re.search(points, label) and values.abs().max() > 1:
        return "bp"
    # pandas' pct_change gives fractions, so "pct" settles nothing.
    words = fold(label).replace("_", " ")
    return "percent" if says_percent(words) or re.search(r"\bproc\b", words) else None


def _yearly_size(returns: pd.Series) -> float:
    """Return a year's volatility, or its growth if that is larger and lasting."""
    years = max((returns.index[-1] - returns.index[0]) / (365.25 * DAY), 1 / 365)
    growth = abs(returns.sum()) / max(years, 1)
    return float(max(returns.std() * np.sqrt(len(returns) / years), growth))


def doubt_percent(name: str, returns: pd.Series) -> None:
    """Warn of returns that are said to be in percent, but are as small as fractions."""
    if len(returns) >= 20 and (size := _yearly_size(returns) / 100) < 0.006:
        warnings.warn(
            f"{name} was read in percent, as its file says, so it moves by only "
            f"{size:.2%} a year. If it holds fractions, add --unit fraction.",
            DataWarning,
            stacklevel=2,
        )


def simple_returns(
    name: str, values: pd.Series, unit: str | None, log: bool
) -> pd.Series:
    """Return simple returns as fractions.

    Parameters
    ----------
    name : str
        What to call them.
    values : pandas.Series
        Returns, with none missing.
    unit : str or None
        If it is not known, they must be believable as fractions.
    log : bool
        Whether they are log returns.

    Returns
    -------
    pandas.Series
    """
    checks.require(len(values) > 1, f"need several returns, found {len(values)}")
    span = f"{name} runs from {values.min():g} to {values.max():g}"
    if unit is None:
        checks.require(
            values.min() <= 0 or values.median() < 0.9,
            f"--returns takes fractions, such as 0.02 for 2%, but {span}, as prices "
            "or growth factors do; choose the returns with --columns, or, beside a "
            "file of prices, give --role NAME=return in place of --returns",
        )
        size = _yearly_size(values)
        possible = "" if values.min() <= -1 else ", or --unit fraction if it is so wild"
        checks.require(
            size < _UNBELIEVABLE and values.min() > -1,
            f"--returns takes fractions, such as 0.02 for 2%, but {span}, which would "
            f"move a price by {size:.0%} a year; add --unit percent or --unit bp if "
            f"that is its unit{possible}",
        )
        if size > _DOUBTFUL:
            warnings.warn(
                f"{name} was read as fractions, so it moves by {size:.0%} a year. If "
                "it is in percent, every result is wrong: add --unit percent.",
                DataWarning,
                stacklevel=2,
            )
    returns = values * SIZES[unit or "fraction"]
    checks.require(
        log or returns.min() > -0.9998,  # -99.99% is a usual marker
        f"{span}, and in {WORDS[unit or 'fraction']} that is a loss of everything on "
        f"{cell_text(returns.idxmin())}; if it marks a missing value, name it with "
        f"--missing={values.min():g}",
    )
    return returns.map(np.expm1) if log else returns


def compounded(returns: pd.Series) -> pd.Series:
    """Turn simple returns into prices that start at 100, one period earlier."""
    dates, step = pd.DatetimeIndex(returns.index), period_of(returns).step
    months = round(step / (30.44 * DAY)) if step > 26 * DAY else 0
    if months and dates.is_month_end.all():
        base = dates[0] - pd.offsets.MonthEnd(months)
    elif step == DAY and dates.day_of_week.max() < 5:
        base = dates[0] - pd.offsets.BDay()
    else:
        base = dates[0] - (pd.DateOffset(months=months) if months else step)
    start = pd.Series(0.0, pd.DatetimeIndex([base], name=dates.name))
    return 100 * (1 + pd.concat([start, returns])).cumprod()


def of_yields(values: pd.Series) -> str:
    """Guess the unit of rates whose file gives none, with a warning if it is in doubt.

    Parameters
    ----------
    values : pandas.Series
        All the rates together.

    Returns
    -------
    str
    """
    low, high, usual = values.min(), values.max(), values.abs().median()
    if low > -0.25 and high < 0.25:
        # No rate has been as low as -2%, but whole curves have stayed within 0.25%.
        unit = "fraction" if low > -0.02 else "percent"
        other = "percent" if unit == "fraction" else "fraction"
    elif usual > 30:
        unit = "bp" if usual > 60 else "percent"
        other = "percent" if unit == "bp" else "bp"
    else:
        return "percent"
    warnings.warn(
        f"The rates run from {low:g} to {high:g}, and the file gives no unit. They "
        f"were taken as {WORDS[unit]}. If they are {WORDS[other]}, add --unit {other}.",
        DataWarning,
        stacklevel=2,
    )
    return unit


def _like_a_volatility(variance: pd.Series, squares: pd.Series) -> bool:
    """Tell whether normal returns are far more likely with the variance squared."""
    x, y = variance[variance > 0], squares[variance > 0]
    as_given, squared = (np.log((y / v).mean()) + np.log(v).mean() for v in (x, x**2))
    return bool(len(x) * (as_given - squared) > 10)


def daily_variance(
    name: str, variance: pd.Series, prices: pd.Series
) -> tuple[pd.Series, str]:
    """Put a realized variance on the scale of the prices' own daily log returns.

    Parameters
    ----------
    name : str
        What to call it.
    variance, prices : pandas.Series
        Daily, and of the same instrument.

    Returns
    -------
    pandas.Series
        The variance, in squared fractions a day.
    str
        The unit that it had.
    """
    checks.prices(prices.rename(name))
    squares = np.log(prices.dropna()).diff() ** 2
    both = pd.concat([variance, squares], axis="columns", sort=True).dropna()
    checks.require(len(both) > 1, f"{name} has no dates in common with the prices")
    ratio = both.iloc[:, 0].mean() / both.iloc[:, 1].mean()
    scales = {"fractions a day": 1, "fractions a year": 252}
    scales |= {"percent a day": 10**4, "percent a year": 252 * 10**4}
    scales |= {"basis points a day": 10**8}
    # A session's variance leaves out the night, so it may be well below the day's.
    fitting = [unit for unit, scale in scales.items() if 0.25 < ratio / scale < 2]
    checks.require(
        fitting,
        f"{name} is {ratio:.3g} times the variance of the daily returns, which fits no "
        "usual unit; say whether it is a variance or its square root, with --role "
        "NAME=variance or NAME=volatility, and check that it belongs to these prices",
    )
    # Near 1% a day, a variance and its square root have the same size.
    if _like_a_volatility(both.iloc[:, 0], both.iloc[:, 1]):
        warnings.warn(
            f"The returns suggest that {name} is a volatility, the square root of a "
            "variance. If so, add --role NAME=volatility, with its column's name.",
            DataWarning,
            stacklevel=2,
        )
    return variance / scales[fitting[0]], fitting[0]
