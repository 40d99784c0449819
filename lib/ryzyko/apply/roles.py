"""Telling what a series is: a price, a return, a yield, a volume or a variance."""

import re
import warnings

import numpy as np
import pandas as pd

from ryzyko.data.periods import period_of
from ryzyko.data.reader.vocabulary import fold
from ryzyko.errors import DataWarning

WORDS = {
    "price": "a price",
    "return": "a return",
    "log-return": "a log return",
    "yield": "a yield or interest rate",
    "volume": "a trading volume or count",
    "variance": "a realized variance",
    "volatility": "a realized volatility",
}
RETURNS = ("return", "log-return")
VARIANCES = ("variance", "volatility")

# The first match counts. Labels are folded, with a space between any two words.
_LABELS = {
    "volatility": r"\b(rvol|reali[sz]ed ?vol(atility)?|zmiennosc zrealizowana)\b",
    "variance": r"\b((med|min)?rv ?\d*|rk|bv|bpv|reali[sz]ed ?(var(iance)?|kernel)"
    r"|wariancja zrealizowana|zrealizowana wariancja)\b",
    "volume": r"\b(volumen?|vol|wolumen|obrot[yu]?|turnover|trades|transakcji"
    r"|open ?int(erest)?|shares outstanding)\b",
    "log-return": r"\b(log|ln|logarytmiczn\w+) ?(ret(urn)?s?|stop[ay])\b",
    "return": r"\b(ret(urn)?s?|zwrot[uy]?|change|chg|zmiana|rendite)\b",
    "yield": r"(?<!high )\b(yields?|ytm|rentownosc|oprocentowanie|interest rate"
    r"|stopa procentowa|(wi|euri|li)bor\w*|sofr|fedfunds|d?gs\d+(mo)?|dtb\d+|tnx"
    r"|\d+[a-z]{2}y b)\b(?!.*\b(fund|etf|index)\b)|^\d+ ?(m|mo|y|yr)$",
}
_ENOUGH = 20  # values, before their behaviour says anything


def _memory(values: pd.Series) -> float:
    """Return the correlation of each value's rank with the next one's."""
    ranks = values.rank().to_numpy()
    ranks = ranks - ranks.mean()
    return float(ranks[1:] @ ranks[:-1] / (ranks @ ranks)) if ranks.any() else 1.0


def looks_like_returns(values: pd.Series) -> bool:
    """Tell whether values lie on both sides of zero, and forget the one before."""
    falls, rises = (values < 0).sum(), (values > 0).sum()
    return bool(min(falls, rises) > max(1, len(values) / 10) and _memory(values) < 0.6)


def _fits(role: str, values: pd.Series) -> bool:
    """Tell whether values can have a role; a ticker may be RV, 3M or RET."""
    positive = bool((values > 0).all())
    move = np.log(values).diff().abs().median() if positive else np.inf
    if role in RETURNS:
        return not positive or move > 0.05 or values.median() < 0.1
    if role == "yield":
        return bool(values.abs().median() < 25)
    return bool((values >= 0).all() and (len(values) < _ENOUGH or move > 0.05))


def by_label(label: str, values: pd.Series) -> str | None:
    """Return the role that a column's name gives, if its values bear that out.

    Parameters
    ----------
    label : str
        The name.
    values : pandas.Series
        With none missing.

    Returns
    -------
    str or None
    """
    words = " ".join(re.findall(r"[^\W_]+", fold(label)))
    if words in ("volume", "wolumen"):
        return "volume"
    for role, pattern in _LABELS.items():
        if re.search(pattern, words) and _fits(role, values):
            return role
    return None


def unlike_a_price(name: str, values: pd.Series) -> str | None:
    """Say why a series that bears no telling name cannot be a price.

    Parameters
    ----------
    name : str
        What to call it.
    values : pandas.Series
        With none missing.

    Returns
    -------
    str or None
        None if it can be one.

    Warns
    -----
    DataWarning
        If it can be one, but hardly behaves so.
    """
    if len(values) < _ENOUGH or (values < 0).any() or (values > 0).mean() < 0.5:
        return None
    move = np.expm1(np.log(values[values > 0]).diff().abs().median())
    period = period_of(values)
    if move > 0.12 * np.sqrt(max(period.step / pd.Timedelta(days=7), 1)):
        return (
            f"{name} typically moves by {move:.0%} from one {period.noun} to the next, "
            "as a volume or a variance does and a price does not"
        )
    if len(values) >= 3 * _ENOUGH and _memory(values) < 0.5:
        warnings.warn(
            f"{name} was taken as a price, but it keeps returning to about "
            f"{values.median():.4g}. If it is a growth factor, or an index whose "
            "previous period is 100, the results mean nothing.",
            DataWarning,
            stacklevel=2,
        )
    return None
