"""Student GARCH, GJR and QGARCH of order (1, 1), with an optional bound on shocks."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from ryzyko import checks
from ryzyko.stats.jit import kernel
from ryzyko.stats.likelihood import maximise

Floats = NDArray[np.float64]

# The search runs on a vector of parameters, for shocks e of unit scale:
#     h' = floor + alpha (e + shift)^2 + gjr e^2 [e < 0] + beta h.
# Written as a square, QGARCH cannot give a negative variance.
_FLOOR, _ALPHA, _BETA, _GJR, _SHIFT, _INVERSE_NU = range(6)
_FREE = {
    "GARCH": [_FLOOR, _ALPHA, _BETA, _INVERSE_NU],
    "GJR": [_FLOOR, _ALPHA, _BETA, _GJR, _INVERSE_NU],
    "QGARCH": [_FLOOR, _ALPHA, _BETA, _SHIFT, _INVERSE_NU],
}
_BOUNDS = np.array([[1e-8, 10], [0, 2], [0, 1], [-2, 2], [-5, 5], [1 / 500, 1 / 2.05]])
# Minus the persistence, and the weight alpha + gjr of a fall.
_LIMITS = np.array([[0, -1, -1, -0.5, 0, 0], [0, 1, 0, 1, 0, 0]])
_STARTS = [(0.05, 0.9), (0.2, 0.7), (0.5, 0.3)]  # alpha and beta
MODELS = tuple(_FREE)


class Garch(NamedTuple):
    """A model of the variance, in the units of the shocks.

    Attributes
    ----------
    model : {"GARCH", "GJR", "QGARCH"}
        `gamma` multiplies nothing, the square of a negative shock, or the shock.
    omega, alpha, beta, gamma : float
        The constant, and the weights of the squared shock, variance and asymmetry.
    nu : float
        Degrees of freedom of the Student distribution, which has unit variance.
    bound : float
        A squared shock counts for at most this many variances.
    initial : float
        The variance before the first shock.
    loglik : float
        The log-likelihood, if the model was fitted.
    """

    model: str
    omega: float
    alpha: float
    beta: float
    gamma: float = 0.0
    nu: float = 8.0
    bound: float = math.inf
    initial: float = 1.0
    loglik: float = math.nan


@kernel
def _variances(
    parameters: Floats, shocks: Floats, initial: float, bound: float
) -> Floats:
    floor, alpha, beta, gjr, shift, _ = parameters
    h = np.empty(len(shocks) + 1)
    h[0] = floor + alpha * shift**2 + (alpha + gjr / 2 + beta) * initial
    for t in range(len(shocks)):
        e = shocks[t]
        if e * e > bound * h[t]:
            e = math.copysign(np.sqrt(bound * h[t]), e)
        news = alpha * (e + shift) ** 2 + gjr * min(e, 0.0) ** 2
        h[t + 1] = floor + news + beta * h[t]
    return h


@kernel
def _sweep(
    parameters: Floats, shocks: Floats, initial: float, bound: float, scores: Floats
) -> tuple[float, Floats]:
    """Log-likelihood and gradient, less the density's constant.

    `scores` is filled too, unless it is empty. The last derivative is by nu itself.
    """
    floor, alpha, beta, gjr, shift, inverse_nu = parameters
    nu = 1 / inverse_nu
    spare = 1 / (nu - 2)
    h = floor + alpha * shift**2 + (alpha + gjr / 2 + beta) * initial
    dh = np.zeros(len(parameters))  # the derivatives of h by the parameters
    dh[_FLOOR] = 1.0
    dh[_ALPHA] = initial + shift**2
    dh[_BETA] = initial
    dh[_GJR] = initial / 2
    dh[_SHIFT] = 2 * alpha * shift
    gradient = np.zeros(len(parameters))
    weights = log_h = log_tail = 0.0
    product_h = product_tail = 1.0
    for t in range(len(shocks)):
        # The day's term is -(log(h) + (nu + 1) log(1 + ratio)) / 2.
        e, precision = shocks[t], 1 / h
        ratio = e * e * precision * spare
        weight = (nu + 1) * ratio / (1 + ratio)
        weights += weight
        by_h = 0.5 * (weight - 1) * precision
        for i in range(_INVERSE_NU):
            gradient[i] += by_h * dh[i]
        if len(scores):
            for i in range(_INVERSE_NU):
                scores[t, i] = by_h * dh[i]
            scores[t, _INVERSE_NU] = 0.5 * (weight * spare - np.log(1 + ratio))

        # One logarithm serves 16 terms; it would otherwise take most of the time.
        product_h *= h
        product_tail *= 1 + ratio
        if t % 16 == 15 or t == len(shocks) - 1:
            log_h += np.log(product_h)
            log_tail += np.log(product_tail)
            product_h = product_tail = 1.0

        carry = beta  # the derivative of the next h by this one
        if e * e > bound * h:
            e = math.copysign(np.sqrt(bound * h), e)
            carry += (alpha * (e + shift) + gjr * min(e, 0.0)) * e * precision
        square, fall = (e + shift) ** 2, min(e, 0.0) ** 2
        dh[_FLOOR] = 1 + carry * dh[_FLOOR]
        dh[_ALPHA] = square + carry * dh[_ALPHA]
        dh[_BETA] = h + carry * dh[_BETA]
        dh[_GJR] = fall + carry * dh[_GJR]
        dh[_SHIFT] = 2 * alpha * (e + shift) + carry * dh[_SHIFT]
        h = floor + alpha * square + gjr * fall + beta * h
    gradient[_INVERSE_NU] = 0.5 * (weights * spare - log_tail)
    return -0.5 * (log_h + (nu + 1) * log_tail), gradient


def _constant(nu: float) -> tuple[float, float]:
    """Log of the density's constant, and its derivative."""
    value = math.lgamma((nu + 1) / 2) - math.lgamma(nu / 2)
    slope = special.psi((nu + 1) / 2) - special.psi(nu / 2) - 1 / (nu - 2)
    return value - math.log(math.pi * (nu - 2)) / 2, slope / 2


def _packed(m: Garch, scale: float) -> Floats:
    """Return the vector of parameters, for shocks divided by `scale`."""
    gjr = m.gamma if m.model == "GJR" else 0.0
    shift = m.gamma / (2 * m.alpha) if m.model == "QGARCH" and m.alpha else 0.0
    floor = (m.omega - m.alpha * shift**2) / scale**2
    return np.array([floor, m.alpha, m.beta, gjr, shift / scale, 1 / m.nu])


def variances(model: Garch, shocks: ArrayLike) -> Floats:
    """Run the recursion.

    Parameters
    ----------
    model : Garch
        The parameters.
    shocks : array_like
        Residuals of the mean.

    Returns
    -------
    numpy.ndarray
        Each shock's variance given the earlier ones, and then the next one's.
    """
    x = np.array(shocks, dtype=float)
    return _variances(_packed(model, 1.0), x, float(model.initial), float(model.bound))


def fit(
    shocks: ArrayLike,
    model: str = "GARCH",
    *,
    bound: float = math.inf,
    initial: float | None = None,
    start: Garch | None = None,
    persistence: float = 0.9999,
) -> Garch:
    """Maximise the Student likelihood, under a limit on the persistence.

    Parameters
    ----------
    shocks : array_like
        At least 100 residuals of the mean, in any unit.
    model, bound
        As in :class:`Garch`.
    initial : float, optional
        The variance before the first shock; the mean square if left out.
    start : Garch, optional
        An earlier fit to climb from.
    persistence : float
        The most that alpha + beta may be, with gamma / 2 added for GJR. A bounded
        recursion can be stationary above 1.

    Returns
    -------
    Garch

    Raises
    ------
    InputError
        If the input is unusable, or the search does not converge.
    """
    checks.require(model in _FREE, f"model must be one of {', '.join(MODELS)}: {model}")
    checks.require(bound > 1, f"bound must be above 1, not {bound}")
    checks.require(
        0.95 <= persistence < math.inf,
        f"the limit on persistence must be finite and 0.95 or more, not {persistence}",
    )
    x = checks.sample(shocks, "residuals", least=100)
    scale = math.sqrt(x @ x / len(x))
    first = 1.0 if initial is None else initial / scale**2
    checks.require(first > 0, f"the initial variance must be positive, not {initial}")
    x, bound, free = x / scale, float(bound), np.array(_FREE[model])
    parameters, no_scores = np.zeros(len(_BOUNDS)), np.empty((0, len(_BOUNDS)))

    def objective(point: Floats) -> tuple[float, Floats]:
        parameters[free] = point
        inverse_nu = parameters[_INVERSE_NU]
        value, gradient = _sweep(parameters, x, first, bound, no_scores)
        constant, slope = _constant(1 / inverse_nu)
        by_nu = gradient[_INVERSE_NU] + len(x) * slope
        gradient[_INVERSE_NU] = -by_nu / inverse_nu**2
        return value + len(x) * constant, gradient[free]

    def scores(point: Floats) -> Floats:
        parameters[free] = point
        inverse_nu = parameters[_INVERSE_NU]
        each = np.empty((len(x), len(parameters)))
        _sweep(parameters, x, first, bound, each)
        _, slope = _constant(1 / inverse_nu)
        by_nu = each[:, _INVERSE_NU] + slope
        each[:, _INVERSE_NU] = -by_nu / inverse_nu**2
        return each[:, free]

    if start is None:
        # A few spikes can make up most of the mean square, so go by the median too.
        levels = [1.0, max(np.median(x * x) / 0.4, 1e-6)]
        guesses = [
            np.array([level * (1 - alpha - beta), alpha, beta, 0, 0, 1 / 6])[free]
            for alpha, beta in _STARTS
            for level in levels
        ]
        origin = max(guesses, key=lambda guess: objective(guess)[0])
    else:
        origin = _packed(start, scale).clip(*_BOUNDS.T)[free]
    limits = np.column_stack([_LIMITS[:, free], [persistence, 0]])
    top = maximise(objective, scores, origin, _BOUNDS[free], limits)
    checks.require(top.converged, f"the {model} fit did not converge")
    parameters[free] = top.point
    floor, alpha, beta, gjr, shift, inverse_nu = parameters.tolist()
    return Garch(
        model,
        omega=(floor + alpha * shift**2) * scale**2,
        alpha=alpha,
        beta=beta,
        gamma=gjr + 2 * alpha * shift * scale,
        nu=1 / inverse_nu,
        bound=bound,
        initial=first * scale**2,
        loglik=top.height - len(x) * math.log(scale),
    )
