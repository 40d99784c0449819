"""The likelihood and scores of AR-GARCH with moving skewness and shape, compiled.

The parameters stand in one vector: five for the skewness (level, z, absolute z,
z squared, memory), five likewise for the shape, omega, alpha, beta and GJR's gamma, and
then the coefficients of the mean.

A name ``d_x`` is the derivative of x: by the shape in a `_Law`, and by each parameter
elsewhere. A name ``by_x`` is the derivative of one day's log density by x.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ryzyko.stats.jit import kernel

Floats = NDArray[np.float64]

# Places in the vector of parameters.
_SKEW, _SHAPE = 0, 5  # where each of the two equations starts
_LEVEL, _Z, _ABS_Z, _Z_SQUARED, _MEMORY = range(5)  # within such an equation
_OMEGA, _ALPHA, _BETA, _GAMMA, _MEAN = range(10, 15)

_MOST_SKEW = 0.999


class _Law(NamedTuple):
    """The constants of a symmetric law with unit variance."""

    shape: float
    log_constant: float
    d_log_constant: float
    mean_abs: float  # E|X|
    d_mean_abs: float
    log_scale: float  # of the generalised error distribution only
    d_log_scale: float


class _Density(NamedTuple):
    """One day's log density, and its derivatives."""

    log: float
    by_z: float
    by_skew: float
    by_shape: float


@kernel
def _digamma(x: float) -> float:
    shifted = 0.0
    while x < 8:
        shifted -= 1 / x
        x += 1
    y = 1 / (x * x)
    series = y * (1 / 12 - y * (1 / 120 - y * (1 / 252 - y / 240)))
    return shifted + math.log(x) - 0.5 / x - series


@kernel
def _student(nu: float) -> _Law:
    log_constant = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2)
    log_constant -= 0.5 * np.log(math.pi * (nu - 2))
    d_log_constant = 0.5 * (_digamma((nu + 1) / 2) - _digamma(nu / 2) - 1 / (nu - 2))
    mean_abs = 2 * np.exp(log_constant) * (nu - 2) / (nu - 1)
    return _Law(
        shape=nu,
        log_constant=log_constant,
        d_log_constant=d_log_constant,
        mean_abs=mean_abs,
        d_mean_abs=mean_abs * (d_log_constant + 1 / (nu - 2) - 1 / (nu - 1)),
        log_scale=0.0,
        d_log_scale=0.0,
    )


@kernel
def _generalised_error(shape: float) -> _Law:
    # Before scaling, the law's mass, E|X| and E X² are in the ratio of these gammas.
    log_mass = math.lgamma(1 / shape)
    log_abs = math.lgamma(2 / shape)
    log_square = math.lgamma(3 / shape)
    d_inverse = -1 / (shape * shape)
    d_log_mass = d_inverse * _digamma(1 / shape)
    d_log_abs = 2 * d_inverse * _digamma(2 / shape)
    d_log_square = 3 * d_inverse * _digamma(3 / shape)
    log_scale = (log_mass - log_square) / 2
    d_log_scale = (d_log_mass - d_log_square) / 2
    mean_abs = np.exp(log_scale + log_abs - log_mass)
    return _Law(
        shape=shape,
        log_constant=np.log(shape / 2) - log_scale - log_mass,
        d_log_constant=1 / shape - d_log_scale - d_log_mass,
        mean_abs=mean_abs,
        d_mean_abs=mean_abs * (d_log_scale + d_log_abs - d_log_mass),
        log_scale=log_scale,
        d_log_scale=d_log_scale,
    )


@kernel
def _density(z: float, sd: float, skew: float, law: _Law, ged: bool) -> _Density:
    """The density of a shock that is `z` times its standard deviation `sd`."""
    # Skewing widens one side of the law. That gives it a mean and a spread to undo.
    mean = 2 * skew * law.mean_abs
    spread = np.sqrt(1 + 3 * skew * skew - mean * mean)
    side = 1.0 if spread * z + mean >= 0 else -1.0
    width = 1 + side * skew
    u = (spread * z + mean) / width  # follows the symmetric law
    if ged:
        log_u = np.log(max(abs(u), 1e-300)) - law.log_scale
        power = np.exp(law.shape * log_u)
        core = -power
        by_u = -law.shape * power / u if u else 0.0
        by_shape = -power * (log_u - law.shape * law.d_log_scale)
    else:
        nu = law.shape
        log_tail = np.log(1 + u * u / (nu - 2))
        core = -0.5 * (nu + 1) * log_tail
        by_u = -(nu + 1) * u / (nu - 2 + u * u)
        by_shape = -0.5 * (log_tail + by_u * u / (nu - 2))
    by_spread = 1 / spread + by_u * z / width
    by_mean = by_u / width - by_spread * mean / spread
    by_skew = by_spread * 3 * skew / spread + by_mean * 2 * law.mean_abs
    return _Density(
        log=np.log(spread / sd) + law.log_constant + core,
        by_z=by_u * spread / width,
        by_skew=by_skew - by_u * u * side / width,
        by_shape=by_shape + law.d_log_constant + by_mean * 2 * skew * law.d_mean_abs,
    )


@kernel
def _advance(
    p: Floats, first: int, state: float, d_state: Floats, z: float, d_z: Floats
) -> float:
    """Step the equation that starts at `p[first]`; `d_state` follows in place."""
    linear = p[first + _Z]
    absolute = p[first + _ABS_Z]
    square = p[first + _Z_SQUARED]
    memory = p[first + _MEMORY]
    reaction = linear + absolute * np.sign(z) + 2 * square * z
    for i in range(len(p)):
        d_state[i] = memory * d_state[i] + reaction * d_z[i]
    d_state[first + _Z] += z
    d_state[first + _ABS_Z] += abs(z)
    d_state[first + _Z_SQUARED] += z * z
    d_state[first + _MEMORY] += state
    return linear * z + absolute * abs(z) + square * z * z + memory * state


@kernel
def evaluate(p: Floats, y: Floats, lags: Floats, ged: bool) -> tuple[float, Floats]:
    """Return the log-likelihood, and the scores with a row for each day.

    Parameters
    ----------
    p : numpy.ndarray
        The parameters, in the order that the module describes.
    y : numpy.ndarray
        Returns in standard deviations; the variance starts at 1.
    lags : numpy.ndarray
        The regressors of the mean, a row a day.
    ged : bool
        The skewed generalised error distribution, rather than the skewed t.

    Returns
    -------
    loglik : float
    scores : numpy.ndarray
    """
    size = len(p)
    least_shape, shape_span = (0.05, 2.0) if ged else (4.1, 30.0)
    law = _generalised_error(least_shape) if ged else _student(least_shape)
    loglik, scores = 0.0, np.empty((len(y), size))
    h, d_h, d_z = 1.0, np.zeros(size), np.zeros(size)
    skew_state, d_skew_state = 0.0, np.zeros(size)
    shape_state, d_shape_state = 0.0, np.zeros(size)
    for t in range(len(y)):
        # The day's shock e, and z, which is e in standard deviations.
        e = y[t]
        for i in range(_MEAN, size):
            e -= p[i] * lags[t, i - _MEAN]
        sd, half_precision = np.sqrt(h), 0.5 / h
        z = e / sd
        for i in range(size):
            d_z[i] = -z * half_precision * d_h[i]
        for i in range(_MEAN, size):
            d_z[i] -= lags[t, i - _MEAN] / sd

        # The logistic function keeps the skewness and the shape within their ranges.
        lean = 1 / (1 + np.exp(-p[_SKEW + _LEVEL] - skew_state))
        share = 1 / (1 + np.exp(-p[_SHAPE + _LEVEL] - shape_state))
        skew = _MOST_SKEW * (2 * lean - 1)
        shape = least_shape + shape_span * share
        if shape != law.shape:
            law = _generalised_error(shape) if ged else _student(shape)

        density = _density(z, sd, skew, law, ged)
        loglik += density.log
        by_skew_state = density.by_skew * (2 * _MOST_SKEW) * lean * (1 - lean)
        by_shape_state = density.by_shape * shape_span * share * (1 - share)
        for i in range(size):
            moving = by_skew_state * d_skew_state[i] + by_shape_state * d_shape_state[i]
            scores[t, i] = density.by_z * d_z[i] - half_precision * d_h[i] + moving
        scores[t, _SKEW + _LEVEL] += by_skew_state
        scores[t, _SHAPE + _LEVEL] += by_shape_state

        # The next day's states and variance h.
        skew_state = _advance(p, _SKEW, skew_state, d_skew_state, z, d_z)
        shape_state = _advance(p, _SHAPE, shape_state, d_shape_state, z, d_z)
        for i in range(size):
            d_h[i] *= p[_BETA]
        d_h[_OMEGA] += 1
        d_h[_ALPHA] += e * e
        d_h[_BETA] += h
        d_h[_GAMMA] += min(e, 0.0) ** 2
        weight = p[_ALPHA] + p[_GAMMA] if e < 0 else p[_ALPHA]
        for i in range(_MEAN, size):
            d_h[i] -= 2 * weight * e * lags[t, i - _MEAN]
        h = p[_OMEGA] + weight * e * e + p[_BETA] * h
    return loglik, scores
