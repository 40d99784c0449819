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

_RETURN = r"(ret(urn)?s?|zwrot[uy]?|change|chg|zmiana|rendite|rendement|доходность)"
_LOG = r"(log|logar\w+|continuously)"

# The first match counts. Labels are folded, with a space between any two words.
_LABELS = {
    "volatility": r"\b(r ?vol|reali[sz]\w+ ?vol(atilit\w+)?|zmiennosc zrealizowana)\b"
    r"|^(volatility|zmiennosc)( %)?$",
    "variance": r"\b((med|min)?rv ?\d*|rk|bv|bpv|reali[sz]\w+ ?(var(ian\w+)?|kernel)"
    r"|variance|wariancja)\b",
    "volume": r"\b(\w*volum(en?|i)|vol|wolumen|obrot[yu]?|turnover|umsatz|stuck|objem"
    r"|quantit[ey]|qty|trade[sd]|transakcji|liczba akcji|open ?int(erest)?"
    r"|shares outstanding)\b",
    # LN is also London, after a ticker.
    "log-return": rf"\b(log|^ln) ?({_RETURN}|stop[ay]|r)\b|\b(dlog|dln|r log)\b"
    rf"|\b{_LOG}\b.* ({_RETURN}|stop[ay])\b|\b{_RETURN}\b.* {_LOG}\b",
    "return": rf"\b{_RETURN}\b",
    "yield": r"(?<!high )\b(yields?|ytm|rentownosc|oprocentowanie|zinssatz|t bills?"
    r"|(rendite|rendement|taux|доходность).* \d\w*|(year|yr|month) treasury|\w+\d govt"
    r"|interest rate|stopa (procentowa|referencyjna)|(wi|euri|li|pri)bor(\d\w*|on)?"
    r"|sofr|estr|eonia|polonia|wiron|fedfunds|dff|d?gs\d+(mo)?|d?tb\d+(ms)?|irltlt\w+"
    r"|tnx|\d+[a-z]{2}y b|[a-z]{2}\d+yt?)\b"
    r"(?!.*\b(fund|etf|index)\b)|^\d+ ?(m|mo|y|yr)( %)?$|^[a-z]+\d+yr index$",
}
_PRICE = re.compile(r"\b(price|close|nav|cena|kurs)\b")
_ENOUGH = 20  # values, before their behaviour says much


def _words(label: str) -> str:
    """Fold a name, and part its words, also those of ``TotalVolume``."""
    parted = re.sub(r"(?<=[A-Za-z])(?=[A-Z][a-z]{2})", " ", label)
    return " ".join(re.findall(r"[^\W_]+|%", fold(parted)))


def names_a_price(label: str) -> bool:
    """Tell whether a column's name calls it a price."""
    return _PRICE.search(_words(label)) is not None


def _memory(values: pd.Series) -> float:
    """Return the correlation of each value's rank with the next one's."""
    ranks = values.rank().to_numpy()
    ranks = ranks - ranks.mean()
    return float(ranks[1:] @ ranks[:-1] / (ranks @ ranks)) if ranks.any() else 1.0


def looks_like_returns(values: pd.Series) -> bool:
    """Tell whether values lie on both sides of zero, and forget the one before."""
    falls, rises = (values < 0).sum(), (values > 0).sum()
    return bool(min(falls, rises) > max(1, len(values) / 10) and _memory(values) < 0.6)


def doubt_logarithms(label: str) -> None:
    """Warn of a price whose name calls it a logarithm."""
    if re.search(r"\blog\b|^ln\b", _words(label)):
        warnings.warn(
            f"{label} was taken as a price. If it is the logarithm of one, every "
            "result is wrong: give the price itself.",
            DataWarning,
            stacklevel=2,
        )


def doubt_overlap(name: str, returns: pd.Series) -> None:
    """Warn of returns that remember the one before, and are too large for interest."""
    if len(returns) >= _ENOUGH and returns.std() > 0.02 and _memory(returns) > 0.7:
        warnings.warn(
            f"Each value of {name} is close to the one before, as cumulative or "
            "year-on-year returns are. Each was taken as one period's return; if it "
            "is not, every result is wrong: give the prices.",
            DataWarning,
            stacklevel=2,
        )


def _move(values: pd.Series) -> float:
    """Return the typical log change, on the scale of a week or less."""
    weeks = max(period_of(values).step / pd.Timedelta(days=7), 1)
    return float(np.log(values[values > 0]).diff().abs().median() / np.sqrt(weeks))


def _fits(role: str, words: str, values: pd.Series) -> bool:
    """Tell whether values can have a role; a ticker may be RV, 3M or RET."""
    if role == "yield":
        plain = re.search(r"\d.*yield|yield.*(\d|\bbps?\b)", words)
        return bool(plain or values.abs().median() < 25)
    move = _move(values) if (values > 0).all() else np.inf
    if role in RETURNS:
        small = 2 if re.search(r"(return|zwrotu)s? %", words) else 0.1
        return bool(move > 0.15 or values.median() < small)
    large = role == "volume" and values.median() > 100_000
    return bool((values >= 0).all() and (len(values) < 5 or move > 0.05 or large))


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
    words = _words(label)
    if words in ("volume", "wolumen"):
        return "volume"
    for role, pattern in _LABELS.items():
        if re.search(pattern, words) and _fits(role, words, values):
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
    count = len(values)
    if count < 8 or (values < 0).any() or (values > 0).mean() < 0.5:
        return None
    changes = np.log(values[values > 0]).diff().dropna()
    # A coin may move as much, but its moves are not undone by the next ones.
    undone = count < 3 * _ENOUGH or _memory(changes) < -0.15
    if undone and _move(values) > (0.115 if count >= _ENOUGH else 0.2):
        return (
            f"{name} typically moves by {np.expm1(changes.abs().median()):.0%} from "
            f"one {period_of(values).noun} to the next, as a volume or a variance "
            "does and a price does not"
        )
    like_a_factor = any(0.9 < values.median() / base < 1.1 for base in (1, 100))
    least = 0.5 if count >= 3 * _ENOUGH else 0.3
    if like_a_factor and count >= _ENOUGH and _memory(values) < least:
        warnings.warn(
            f"{name} was taken as a price, but it keeps returning to about "
            f"{values.median():.4g}. If it is a growth factor, or an index whose "
            "previous period is 100, the results mean nothing.",
            DataWarning,
            stacklevel=2,
        )
    return None
