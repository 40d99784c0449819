"""Multiplicative seasonal ARIMA at any period, in time and memory linear in the data.

The model has one ARMA(1, 1) factor for each period s, and one seasonal difference:

    prod(1 - ar B^s) (1 - B^difference) x = prod(1 - ma B^s) shock.

A factor on its own is s interleaved ARMA(1, 1) series, whose exact innovations follow
from a scalar recursion. Applying the factors in turn gives a likelihood that is exact
for one factor, and neglects only their interplay in the first observations. Unlike a
conditional sum of squares, it does not pull a seasonal MA term away from 1.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ryzyko import checks
from ryzyko.stats.jit import kernel
from ryzyko.stats.likelihood import maximise

Floats = NDArray[np.float64]

_STEP = 1e-8


class Sarima(NamedTuple):
    """A fitted model, with Box and Jenkins's signs: each factor is 1 - c B^s.

    Attributes
    ----------
    periods : tuple of int
        The lag of each ARMA(1, 1) factor.
    difference : int
        The lag of the difference, or 0 for none.
    ar, ma, ar_error, ma_error : numpy.ndarray
        Each period's coefficients, and their standard errors under constant variance.
    loglik : float
        The Gaussian log-likelihood of the differenced series.
    """

    periods: tuple[int, ...]
    difference: int
    ar: Floats
    ma: Floats
    ar_error: Floats
    ma_error: Floats
    loglik: float


@kernel
def _whiten(x: Floats, ar: float, ma: float, lag: int) -> tuple[Floats, float]:
    """Innovations of one factor at equal variance, and the log determinant."""
    out = np.empty(len(x))
    # An innovation's variance over the shock's. It falls towards 1, period by period.
    ratio = 1 + (ar - ma) ** 2 / (1 - ar * ar)
    shrink = 1 / math.sqrt(ratio)
    log_det = min(lag, len(x)) * math.log(ratio)
    out[:lag] = x[:lag] * shrink
    t = lag
    while t < len(x) and ratio > 1 + 1e-14:
        gain = ma * shrink
        ratio = 1 + ma * ma * (1 - 1 / ratio)
        shrink = 1 / math.sqrt(ratio)
        end = min(t + lag, len(x))
        log_det += (end - t) * math.log(ratio)
        for i in range(t, end):
            out[i] = (x[i] - ar * x[i - lag] + gain * out[i - lag]) * shrink
        t = end
    for i in range(t, len(x)):
        out[i] = x[i] - ar * x[i - lag] + ma * out[i - lag]
    return out, log_det


def _filtered(
    x: Floats, periods: Sequence[int], ar: Floats, ma: Floats
) -> tuple[Floats, float]:
    total = 0.0
    for i in np.argsort(periods):
        x, log_det = _whiten(x, ar[i], ma[i], periods[i])
        total += log_det
    return x, total


def _differenced(x: Floats, lag: int) -> Floats:
    return x[lag:] - x[:-lag] if lag else x.copy()


def residuals(model: Sarima, values: ArrayLike) -> Floats:
    """Filter a series; each residual uses no later value.

    Parameters
    ----------
    model : Sarima
        From :func:`fit`, on this series or another.
    values : array_like
        The series.

    Returns
    -------
    numpy.ndarray
        One-step errors, the earliest scaled down to the variance of the rest. The
        first ``model.difference`` values have none.
    """
    x = checks.sample(values, "series", least=model.difference + 1, varying=False)
    x = _differenced(x, model.difference)
    return _filtered(x, model.periods, model.ar, model.ma)[0]


def fit(values: ArrayLike, periods: Sequence[int], difference: int = 0) -> Sarima:
    """Maximise the Gaussian likelihood.

    Parameters
    ----------
    values : array_like
        The series, in any unit; with no difference, its mean should be zero.
    periods : sequence of int
        ``(1, 24)`` with ``difference=24`` is SARIMA(1,0,1)(1,1,1) at period 24.
    difference : int
        The lag of the difference, or 0 for none.

    Returns
    -------
    Sarima

    Raises
    ------
    InputError
        If the input is unusable, or the search does not converge.
    """
    lags, k = tuple(map(int, periods)), len(periods)
    checks.require(
        k and min(lags) >= 1 and len(set(lags)) == k and difference >= 0,
        f"periods must be distinct and positive, and the difference not negative: "
        f"{lags} and {difference}",
    )
    x = checks.sample(values, "series", least=difference + 3 * max(lags) + 20)
    x = checks.sample(_differenced(x, difference), "differenced series")
    scale, n = x.std(), len(x)
    x = x / scale

    def errors(point: Floats) -> Floats:
        ar, ma = point.reshape(2, k)
        # With this factor, least squares maximises the concentrated likelihood.
        innovations, log_det = _filtered(x, lags, ar, ma)
        return innovations * math.exp(log_det / (2 * n))

    def linearised(point: Floats) -> tuple[Floats, Floats]:
        """Errors, and their slopes over their variance, a row a parameter."""
        e = errors(point)
        slopes = [errors(point + step) - e for step in _STEP * np.eye(2 * k)]
        sd = math.sqrt(e @ e / n)
        return e, np.array(slopes) / (_STEP * sd * sd)

    def objective(point: Floats) -> tuple[float, Floats]:
        e, slopes = linearised(point)
        return -n / 2 * math.log(e @ e / n), -slopes @ e

    def scores(point: Floats) -> Floats:
        # At constant variance, so that a few spikes do not distort the curvature.
        e, slopes = linearised(point)
        return slopes.T * math.sqrt(e @ e / n)

    # A ridge where the two roots cancel splits the surface, so start on both sides.
    starts = [np.repeat([0.5, 0.8], k), np.repeat([0.5, 0.0], k)]
    bounds = np.tile([-0.999, 0.999], (2 * k, 1))
    climbs = [maximise(objective, scores, start, bounds) for start in starts]
    best = max(climbs, key=lambda climb: climb.height)
    checks.require(best.converged, "the seasonal ARIMA fit did not converge")
    slopes = scores(best.point)
    covariance = np.linalg.pinv(slopes.T @ slopes)
    ar_error, ma_error = np.sqrt(np.diag(covariance)).reshape(2, k)
    loglik = best.height - n / 2 * (math.log(2 * math.pi * scale**2) + 1)
    ar, ma = best.point.reshape(2, k)
    return Sarima(lags, difference, ar, ma, ar_error, ma_error, loglik)
