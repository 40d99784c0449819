"""Exact quantile regression, free or with weights that form a portfolio.

Every function solves many problems in one call: a leading axis of `x`, `y` or `counts`
runs over samples, and `tau` may list several orders.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ryzyko import checks
from ryzyko.stats import hinges

Floats = NDArray[np.float64]


class _Samples(NamedTuple):
    """Checked input. Each array has a leading axis of samples."""

    x: Floats
    y: Floats
    weights: Floats
    many: bool  # whether the caller gave that axis, and so expects it back


def quantile_regression(
    x: ArrayLike, y: ArrayLike, tau: ArrayLike, *, counts: ArrayLike | None = None
) -> Floats:
    """Return the coefficients that minimise the check loss, exactly.

    Where several do, as with ties or collinear columns, one of them is returned.
    Columns that agree to seven digits or more, but not exactly, can call for huge
    coefficients, and the minimum may then be missed. Drop one of them.

    Parameters
    ----------
    x : array_like
        The design, of shape (n, p) or (samples, n, p). No intercept is added.
    y : array_like
        The response, of shape (n,) or (samples, n).
    tau : float or array_like
        One order between 0 and 1, or several. Several are fastest in rising order.
    counts : array_like, optional
        How often each row occurs, of shape (n,) or (samples, n); any weights that are
        not negative will do. See :func:`resample_counts`.

    Returns
    -------
    numpy.ndarray
        Of shape (samples, orders, p), less the axes that the input does not have.

    Examples
    --------
    >>> quantile_regression(np.ones((5, 1)), [9, 1, 4, 2, 7], [0.1, 0.5]).tolist()
    [[1.0], [4.0]]
    """
    data = _samples(x, y, counts)
    return _shaped(_solve(data, _orders(tau)), data.many, tau)


def simplex_regression(
    x: ArrayLike,
    y: ArrayLike,
    tau: ArrayLike,
    *,
    counts: ArrayLike | None = None,
    intercept: bool = False,
) -> Floats:
    """Minimise the check loss over coefficients that are non-negative and sum to one.

    Parameters
    ----------
    x, y, tau, counts
        As in :func:`quantile_regression`.
    intercept : bool
        Whether to add a free intercept, which is returned after the p weights.

    Returns
    -------
    numpy.ndarray
        As in :func:`quantile_regression`. A weight on its bound is exactly zero.

    Examples
    --------
    >>> x = np.array([[1.0, 0], [0, 1], [2, 1]])
    >>> simplex_regression(x, x @ [1.5, -0.5], 0.5).tolist()
    [1.0, 0.0]
    """
    data = _samples(x, y, counts)
    # The last weight is one less the rest, so returns are measured against its column.
    k, last = data.x.shape[2] - 1, data.x[..., -1]
    design, response = data.x[..., :k] - last[..., None], data.y - last
    # The walls keep each of the k weights at 0 or more, and their sum at 1 or less.
    normals = np.vstack([-np.eye(k), np.ones(k)])
    limits = np.append(np.zeros(k), 1.0)
    if intercept:
        design = np.concatenate([design, np.ones_like(last)[..., None]], axis=2)
        normals = np.pad(normals, [(0, 0), (0, 1)])
    # No Lagrange multiplier can reach this price, so the penalty is a constraint.
    price = 4 * data.weights.sum(axis=1).max() * np.abs(design[..., :k]).max(initial=0)
    walls = np.column_stack([np.full(k + 1, price or 1.0), limits, normals])
    fits = _solve(data._replace(x=design, y=response), _orders(tau), walls=walls)
    fits = np.insert(fits, k, 1 - fits[..., :k].sum(axis=2), axis=2)
    shares = fits[..., : k + 1]
    shares[shares < 1e-12] = 0.0
    shares /= shares.sum(axis=2, keepdims=True)
    return _shaped(fits, data.many, tau)


def hinge_minimum(x: ArrayLike, y: ArrayLike, pull: ArrayLike) -> Floats:
    """Return the `b` that minimises ``sum(maximum(x @ b - y, 0)) - pull @ b``.

    Quantile regression is the case ``pull = tau * x.sum(axis=0)``. Its limit at an
    extreme order has this form too, with the points of a Poisson process as data.

    Parameters
    ----------
    x, y
        As in :func:`quantile_regression`.
    pull : array_like
        Of shape (p,).

    Returns
    -------
    numpy.ndarray
        Of shape (p,) or (samples, p).
    """
    data = _samples(x, y, None)
    linear = checks.sample(pull, "pull", least=1, varying=False)
    checks.require(len(linear) == data.x.shape[2], "pull needs a value for each column")
    return _shaped(_solve(data, np.zeros(1), linear), data.many, 0.0)


def resample_counts(n: int, resamples: int, rng: np.random.Generator) -> Floats:
    """Draw bootstrap resamples, each as the number of times that it holds each row.

    Parameters
    ----------
    n, resamples : int
        The number of rows, and of resamples.
    rng : numpy.random.Generator
        The source of the draws.

    Returns
    -------
    numpy.ndarray
        Of shape (resamples, n); each row sums to `n`.
    """
    cells = rng.integers(n, size=(resamples, n)) + n * np.arange(resamples)[:, None]
    counts = np.bincount(cells.ravel(), minlength=resamples * n)
    return counts.reshape(resamples, n).astype(float)


def _orders(tau: ArrayLike) -> Floats:
    taus = checks.sample(np.atleast_1d(tau), "tau", least=1, varying=False)
    for order in taus:
        checks.probability(tau=order)
    return taus.copy()


def _stack(values: ArrayLike, name: str, ndim: int) -> Floats:
    """Return finite floats with a leading axis of samples."""
    shape = np.shape(values)
    checks.require(
        len(shape) in (ndim, ndim + 1),
        f"{name} must have {ndim} or {ndim + 1} dimensions, not the shape {shape}",
    )
    flat = checks.sample(np.ravel(values), name, least=1, varying=False)
    return flat.reshape(-1, *shape[-ndim:])


def _samples(x: Any, y: Any, counts: Any) -> _Samples:
    """Check the input, and say whether it holds several samples."""
    design, response = _stack(x, "the design", 2), _stack(y, "the response", 1)
    n = design.shape[1]
    weights = np.ones((1, n)) if counts is None else _stack(counts, "counts", 1)
    for name, array in [("the response", response), ("counts", weights)]:
        found = array.shape[1]
        checks.require(found == n, f"{name} has {found} rows, but the design has {n}")
    sizes = {len(design), len(response), len(weights)} - {1}
    checks.require(len(sizes) < 2, f"the numbers of samples differ: {sorted(sizes)}")
    checks.require(
        weights.min() >= 0 and weights.max(axis=1).min() > 0,
        "counts must not be negative, or all zero",
    )
    many = np.ndim(x) == 3 or np.ndim(y) == 2 or np.ndim(counts) == 2
    return _Samples(design, response, weights, many)


def _unit(values: Floats) -> float:
    """Return a power of two of typical size: dividing by it loses no digit."""
    sizes = np.abs(values[values != 0])
    return 2.0 ** int(np.frexp(np.median(sizes))[1]) if len(sizes) else 1.0


def _normalised(walls: Floats) -> Floats:
    """Return the same walls, each written with 1 as its largest coefficient."""
    size = np.abs(walls[:, hinges.WALL_X :]).max(axis=1, initial=0)
    size[size == 0] = 1.0
    scaled = walls / size[:, None]
    scaled[:, hinges.WALL_WEIGHT] = walls[:, hinges.WALL_WEIGHT] * size
    return scaled


def _solve(
    data: _Samples,
    taus: Floats,
    pull: Floats | None = None,
    walls: Floats | None = None,
) -> Floats:
    """Bring the problem to a scale of one, and run the simplex method."""
    x, y, weights = data.x, data.y, data.weights
    _, n, p = x.shape
    x_unit = np.array([_unit(column) for column in x[0].T])
    y_unit, w_unit = _unit(y[0]), _unit(weights[0])
    walls = np.zeros((0, hinges.WALL_X + p)) if walls is None else walls
    # A wall adds coefficients up, so their units must stay comparable. An index that
    # repeats another up to rounding would otherwise drown the rest of the sum.
    walled = walls[:, hinges.WALL_X :].any(axis=0)
    x_unit[walled] = x_unit[walled].clip(x_unit[walled].max(initial=0) / 1024)
    walls = _normalised(walls / [w_unit, y_unit, *x_unit])
    pull = np.zeros(p) if pull is None else pull / x_unit / w_unit
    # One memory layout, so that the kernel is compiled once.
    x, y, weights, walls = map(
        np.ascontiguousarray, (x / x_unit, y / y_unit, weights / w_unit, walls)
    )
    noise = np.random.default_rng(0).uniform(-1, 1, size=(n,))

    def run(x: Floats, y: Floats, w: Floats, orders: Floats, start: Floats) -> Floats:
        fits, status = hinges.minimise(x, y, w, orders, pull, walls, start, noise)
        checks.require(status != hinges.UNBOUNDED, "the loss has no minimum")
        checks.require(status == hinges.SOLVED, "the quantile fit did not converge")
        return fits

    start = np.zeros(p)
    if max(len(x), len(y), len(weights)) > 1:
        average = weights.mean(axis=0, keepdims=True)
        start = run(x[:1], y[:1], average, taus[:1], start)[0, 0]
    return run(x, y, weights, taus, start) * y_unit / x_unit


def _shaped(fits: Floats, many: bool, tau: ArrayLike) -> Floats:
    fits = fits if np.ndim(tau) else fits[:, 0]
    return fits if many else fits[0]
