"""Simulating the worst losses of two classes of insurance with common shocks.

There are three steps, repeated for one block of paths after another: draw the events,
turn their random numbers into claims, and walk along each path. The same events serve
every pair of claim laws and every copula.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ryzyko import checks
from ryzyko.stats.copulas import clayton_partner, clayton_theta
from ryzyko.stats.jit import kernel

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

BLOCK = 64_000  # events at a time, to save memory; a seed's paths depend on it


class Events(NamedTuple):
    """The random numbers of some paths, which are consecutive spans of one process.

    Attributes
    ----------
    paths : int
        How many.
    limits : numpy.ndarray
        The horizons; the last is a path's length. Time is in units of the mean gap
        between events.
    times : numpy.ndarray
        Of each event, from the start of the block.
    picks : numpy.ndarray
        Uniform 32-bit integers: low for class 1, then class 2, then a common shock.
    scores : numpy.ndarray
        ``-log(U)``, where U is the rank of the event's claim in its law; in a common
        shock, of the claim of class 1.
    extra : numpy.ndarray
        A further, independent score for each common shock.
    """

    paths: int
    limits: Floats
    times: Floats
    picks: NDArray[np.uint32]
    scores: Floats
    extra: Floats


def _streams(picks: NDArray[np.uint32], rates: Sequence[float]) -> tuple[Flags, Flags]:
    """Return which events hit class 2 alone, and which are common shocks."""
    uniform = picks / 2**32
    shock = uniform >= (rates[0] + rates[1]) / sum(rates)
    second_alone = (uniform >= rates[0] / sum(rates)) & ~shock
    return second_alone, shock


def draw_events(
    rates: Sequence[float],
    horizons: Sequence[float],
    paths: int,
    rng: np.random.Generator,
) -> Iterator[Events]:
    """Draw the events of three Poisson streams, a block of paths at a time.

    Parameters
    ----------
    rates, horizons, paths, rng
        As in :func:`worst_losses`.

    Yields
    ------
    Events
    """
    limits = sum(rates) * np.asarray(horizons, float)
    length = limits[-1]
    size = max(BLOCK, 4 * int(length))
    times = np.empty(0)
    while paths:
        now = times[-1] if len(times) else 0.0
        gaps = rng.standard_exponential(size - len(times))
        times = np.append(times, now + gaps.cumsum())
        finished = int(min(times[-1] / length, paths, size))
        count = int(np.searchsorted(times, finished * length))
        # One draw of 64 bits makes two picks.
        bits = rng.integers(2**64, size=count // 2 + 1, dtype=np.uint64)
        picks = bits.view(np.uint32)[:count]
        _, shock = _streams(picks, rates)
        scores = rng.standard_exponential(count)
        extra = rng.standard_exponential(np.count_nonzero(shock))
        yield Events(finished, limits, times[:count], picks, scores, extra)
        # Dropping the unfinished path would bias the sample against busy paths.
        times = times[count:] - finished * length
        paths -= finished


def _claims(
    events: Events,
    rates: Sequence[float],
    laws: Sequence[Sequence[Any]],
    thetas: Sequence[float],
) -> Iterator[tuple[int, int, Floats, Floats]]:
    """Yield the places of a pair of laws and a copula, and each class's claims."""
    second_alone, shock = _streams(events.picks, rates)
    # Positions select faster than flags do.
    in_1, in_2, in_both = map(np.flatnonzero, (~second_alone, second_alone, shock))
    ranks, chances = np.exp(-events.scores), np.exp(-events.extra)
    partners = [clayton_partner(ranks[in_both], chances, theta) for theta in thetas]
    for pair, (law_1, law_2) in enumerate(laws):
        claims_1, alone_2 = np.zeros((2, len(ranks)))
        claims_1[in_1] = law_1.ppf(ranks[in_1])
        alone_2[in_2] = law_2.ppf(ranks[in_2])
        for copula, partner in enumerate(partners):
            claims_2 = alone_2.copy()
            claims_2[in_both] = law_2.ppf(partner)
            yield pair, copula, claims_1, claims_2


@kernel
def _walk(
    paths: int,
    limits: Floats,
    times: Floats,
    claims_1: Floats,
    claims_2: Floats,
    premiums: Floats,
) -> Floats:
    """Return the worst losses by notion, horizon and path; see `Events` for times."""
    worst = np.empty((2, len(limits), paths))
    event = 0
    for path in range(paths):
        start = path * limits[-1]
        paid_1 = paid_2 = either = total = 0.0
        for horizon, limit in enumerate(limits):
            while event < len(times) and times[event] <= start + limit:
                elapsed = times[event] - start
                paid_1 += claims_1[event]
                paid_2 += claims_2[event]
                loss_1 = paid_1 - premiums[0] * elapsed
                loss_2 = paid_2 - premiums[1] * elapsed
                either = max(either, loss_1, loss_2)
                total = max(total, loss_1 + loss_2)
                event += 1
            worst[0, horizon, path] = either
            worst[1, horizon, path] = total
    return worst


def worst_losses(
    laws: Sequence[Sequence[Any]],
    taus: Sequence[float],
    horizons: Sequence[float],
    rng: np.random.Generator,
    *,
    rates: Sequence[float] = (1, 1, 1),
    loading: float = 0.05,
    paths: int = 100_000,
) -> NDArray[np.float32]:
    """Simulate the greatest excess of claims over premiums up to each horizon.

    A path is ruined if that excess is greater than the initial capital.

    Parameters
    ----------
    laws : sequence of pairs of frozen scipy.stats distributions
        Continuous laws of the claims of classes 1 and 2, a pair for each scenario.
    taus : sequence of float
        Kendall's tau of the Clayton copula that joins the claims of a common shock.
    horizons : sequence of float
        Positive and increasing.
    rng : numpy.random.Generator
        The source of randomness.
    rates : three floats
        Of claims in class 1 alone, claims in class 2 alone, and common shocks.
    loading : float
        Each class's premium exceeds its expected claims by this fraction.
    paths : int
        How many paths; all scenarios share them.

    Returns
    -------
    numpy.ndarray
        Indexed by pair of laws, tau, notion, horizon and path. Notion 0 is the
        worse of the two classes, and notion 1 is their sum.

    Examples
    --------
    >>> from scipy import stats
    >>> laws, rng = [(stats.expon(), stats.expon())], np.random.default_rng(0)
    >>> worst_losses(laws, [0.1, 0.5, 0.9], [5, 10], rng, paths=100).shape
    (1, 3, 2, 2, 100)
    """
    checks.require(
        len(rates) == 3 and min(rates) >= 0 and 0 < sum(rates) < np.inf,
        "give three rates, none negative and not all zero",
    )
    checks.require(
        len(horizons) and (np.diff([0, *horizons]) > 0).all() and horizons[-1] < np.inf,
        "the horizons must be positive, finite and increasing",
    )
    checks.require(paths > 0 and len(taus), "need at least one path and one tau")
    checks.require({len(pair) for pair in laws} == {2}, "give the laws in pairs")
    means = np.array([[law.mean() for law in pair] for pair in laws])
    checks.require(np.isfinite(means).all(), "the claims must have a finite mean")
    # The events' unit of time is their mean gap, which is 1 / sum(rates).
    premiums = (1 + loading) * means * (np.array(rates[:2]) + rates[2]) / sum(rates)
    thetas = [clayton_theta(tau) for tau in taus]
    worst = np.empty((len(laws), len(taus), 2, len(horizons), paths), np.float32)
    done = 0
    for events in draw_events(rates, horizons, paths, rng):
        block = worst[..., done : done + events.paths]
        for pair, copula, claims_1, claims_2 in _claims(events, rates, laws, thetas):
            block[pair, copula] = _walk(
                events.paths,
                events.limits,
                events.times,
                claims_1,
                claims_2,
                premiums[pair],
            )
        done += events.paths
    return worst


def ruin_probabilities(worst: NDArray[np.float32], capitals: Sequence[float]) -> Floats:
    """Return the share of paths that each initial capital fails to survive.

    Parameters
    ----------
    worst : numpy.ndarray
        From :func:`worst_losses`, or any array whose last axis is the path.
    capitals : sequence of float
        The initial capitals.

    Returns
    -------
    numpy.ndarray
        As `worst`, with capitals in place of paths.
    """
    rows = worst.reshape(-1, worst.shape[-1])
    counts = [[np.count_nonzero(row > u) for u in capitals] for row in rows]
    return np.reshape(counts, (*worst.shape[:-1], -1)) / worst.shape[-1]
