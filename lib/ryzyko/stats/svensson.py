"""The global least-squares decay times of Nelson–Siegel and Svensson curves.

Given its decay times, a curve is linear in the betas, so the search is over one or
two numbers. A grid finds every valley of the error, and Levenberg–Marquardt steps
follow each to its floor. Decay times are handled as logarithms throughout: `a` is
the first and `b` the second.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ryzyko import checks
from ryzyko.stats.jit import kernel

Floats = NDArray[np.float64]

GAP = 0.01  # equal decay times would give two equal columns and infinite betas
_GRID = 36
_SCOUTING_STEPS, _FINALISTS, _STEPS = 6, 12, 2000

# Rows of the scratch array: the four loadings, the rates, and each hump's derivative
# by its decay time, less the hump itself.
_ROWS = 7
_LEVEL, _SLOPE, _HUMP_A, _HUMP_B, _RATES, _CHANGE_A, _CHANGE_B = range(_ROWS)


class _Fit(NamedTuple):
    """The squared error at a point, and Gauss–Newton's equations for a step from it."""

    error: float
    downhill_a: float  # minus half the gradient
    downhill_b: float
    curvature_a: float
    curvature_b: float
    coupling: float


@kernel
def _remove(work: Floats, row: int, unit: int) -> float:
    """Take from one row its component along a row of unit length."""
    size = 0.0
    for i in range(work.shape[1]):
        size += work[row, i] * work[unit, i]
    for i in range(work.shape[1]):
        work[row, i] -= size * work[unit, i]
    return size


@kernel
def _evaluate(
    t: Floats, y: Floats, a: float, b: float, humps: int, work: Floats
) -> _Fit:
    """Fit the rates `y` at the maturities `t` by Gram–Schmidt, given `a` and `b`."""
    speed_a, speed_b = np.exp(-a), np.exp(-b)
    for i in range(len(t)):
        time_a, time_b = t[i] * speed_a, t[i] * speed_b
        decay_a, decay_b = np.exp(-time_a), np.exp(-time_b)
        work[_LEVEL, i] = 1 / np.sqrt(len(t))
        work[_SLOPE, i] = (1 - decay_a) / time_a
        work[_HUMP_A, i] = work[_SLOPE, i] - decay_a
        work[_HUMP_B, i] = (1 - decay_b) / time_b - decay_b
        work[_RATES, i] = y[i]
        work[_CHANGE_A, i] = -time_a * decay_a
        work[_CHANGE_B, i] = -time_b * decay_b
    beta_a = beta_b = overlap = 0.0
    for unit in range(_HUMP_A + humps):
        length = 0.0
        for i in range(len(t)):
            length += work[unit, i] ** 2
        scale = 1 / np.sqrt(length) if length > 1e-24 else 0.0
        for i in range(len(t)):
            work[unit, i] *= scale
        for row in range(unit + 1, _ROWS):
            size = _remove(work, row, unit) * scale
            if unit == _HUMP_A and row == _HUMP_B:
                overlap = size
            elif unit == _HUMP_A and row == _RATES:
                beta_a = size
            elif unit == _HUMP_B and row == _RATES:
                beta_b = size
    beta_a -= overlap * beta_b
    error = downhill_a = downhill_b = curvature_a = curvature_b = coupling = 0.0
    for i in range(len(t)):
        residual = work[_RATES, i]
        change_a = beta_a * work[_CHANGE_A, i]
        change_b = beta_b * work[_CHANGE_B, i]
        error += residual * residual
        downhill_a += residual * change_a
        downhill_b += residual * change_b
        curvature_a += change_a * change_a
        curvature_b += change_b * change_b
        coupling += change_a * change_b
    return _Fit(error, downhill_a, downhill_b, curvature_a, curvature_b, coupling)


@kernel
def _allowed(
    a: float, b: float, humps: int, low: float, high: float
) -> tuple[float, float]:
    """Move a point inside the bounds, and its two decay times apart."""
    a, b = min(max(a, low), high), min(max(b, low), high)
    if humps == 2 and abs(a - b) < GAP:
        middle = min(max((a + b) / 2, low + GAP / 2), high - GAP / 2)
        half = GAP / 2 if a > b else -GAP / 2
        return middle + half, middle - half
    return a, b


@kernel
def _step(
    fit: _Fit, a: float, b: float, low: float, high: float, damping: float
) -> tuple[float, float, float]:
    """Return the damped step in `a` and in `b`, and the gain that it foretells."""
    downhill_a, downhill_b, coupling = fit.downhill_a, fit.downhill_b, fit.coupling
    # A decay time that presses against a bound stays there.
    if (a <= low and downhill_a < 0) or (a >= high and downhill_a > 0):
        downhill_a = coupling = 0.0
    if (b <= low and downhill_b < 0) or (b >= high and downhill_b > 0):
        downhill_b = coupling = 0.0
    ridge = damping * (fit.curvature_a + fit.curvature_b) + 1e-60
    curvature_a = fit.curvature_a + ridge
    curvature_b = fit.curvature_b + ridge
    determinant = curvature_a * curvature_b - coupling * coupling
    step_a = (curvature_b * downhill_a - coupling * downhill_b) / determinant
    step_b = (curvature_a * downhill_b - coupling * downhill_a) / determinant
    return step_a, step_b, step_a * downhill_a + step_b * downhill_b


@kernel
def _descend(
    t: Floats, y: Floats, point: Floats, humps: int, box: Floats, steps: int
) -> tuple[float, bool]:
    """Move `point` downhill; return its error, and whether it came to rest."""
    work = np.empty((_ROWS, len(t)))
    low, high = box
    a, b = _allowed(point[0], point[1], humps, low, high)
    fit = _evaluate(t, y, a, b, humps, work)
    damping, rested = 1e-4, False
    for _ in range(steps):
        error = fit.error
        step_a, step_b, foretold = _step(fit, a, b, low, high, damping)
        size = max(abs(step_a), abs(step_b))
        if size < 1e-9 or error < 1e-26:
            rested = True
            break
        shrink = min(1.0, 0.5 / size)
        next_a, next_b = a + shrink * step_a, b + shrink * step_b
        next_a, next_b = _allowed(next_a, next_b, humps, low, high)
        trial = _evaluate(t, y, next_a, next_b, humps, work)
        gain = error - trial.error
        if gain > 0:
            a, b, fit = next_a, next_b, trial
            if gain < 1e-11 * error:
                rested = True
                break
        # Trust the linear model as far as it foretold the gain.
        foretold *= shrink
        if gain > 0.5 * foretold:
            damping = max(damping / 8, 1e-14)
        elif not gain > 0.1 * foretold:
            damping *= 5
    point[0], point[1] = a, b
    return fit.error, rested


@kernel
def _search(
    t: Floats, y: Floats, starts: Floats, humps: int, box: Floats
) -> tuple[float, float]:
    """Scout from every start and finish the best few; NaN if the best never rests."""
    errors = np.empty(len(starts))
    for k in range(len(starts)):
        errors[k], _ = _descend(t, y, starts[k], humps, box, _SCOUTING_STEPS)
    least, best = np.inf, (np.nan, np.nan)
    for _finalist in range(min(_FINALISTS, len(starts))):
        k = int(np.argmin(errors))
        if errors[k] == np.inf:
            break
        # Scouts that have met in one place need only one finalist.
        a, b = starts[k]
        for j in range(len(starts)):
            other_a, other_b = starts[j]
            if abs(other_a - a) + abs(other_b - b) < 0.05:
                errors[j] = np.inf
        error, rested = _descend(t, y, starts[k], humps, box, _STEPS)
        if error < least * (1 - 1e-7):
            a, b = starts[k]
            least, best = error, (a, b) if rested else (np.nan, np.nan)
    return best


def _projections(t: Floats, grid: Floats) -> tuple[Floats, Floats]:
    """Return each Nelson–Siegel basis, and what each second hump adds to it."""
    x = t / np.exp(grid)[:, None]
    slope = -np.expm1(-x) / x
    hump = slope - np.exp(-x)
    basis = np.linalg.qr(np.stack([np.ones_like(x), slope, hump], axis=-1))[0]
    new = np.repeat(hump[None], len(grid), axis=0)
    # On the diagonal, a second hump adds the first one's derivative.
    new[np.diag_indices(len(grid))] = x * np.exp(-x)
    new -= new @ basis @ basis.transpose(0, 2, 1)
    return basis, new / np.linalg.norm(new, axis=-1, keepdims=True).clip(1e-12)


def _valleys(errors: Floats) -> NDArray[np.intp]:
    """Find the cells of a grid that are lowest along their row or their column."""
    found = np.zeros(errors.shape, dtype=bool)
    for surface, mark in [(errors, found), (errors.T, found.T)][: min(errors.shape)]:
        lowest = np.ones(surface.shape, dtype=bool)
        lowest[1:] &= surface[1:] < surface[:-1]
        lowest[:-1] &= surface[:-1] <= surface[1:]
        mark |= lowest
    return np.argwhere(found)


def decay_bounds(maturities: ArrayLike) -> tuple[float, float]:
    """Return the least and the greatest decay time that a fit may choose.

    Parameters
    ----------
    maturities : array_like
        Positive, in any unit.

    Returns
    -------
    tuple of float
        A fifth of the shortest maturity and twice the longest. Further out, the data
        can hardly tell one decay time from another.
    """
    t = np.asarray(maturities, dtype=float)
    return float(t.min() / 5), float(2 * t.max())


def best_decays(
    maturities: ArrayLike,
    rates: ArrayLike,
    humps: int = 2,
    start: ArrayLike | None = None,
) -> Floats:
    """Find the decay times that minimise each curve's squared error.

    Parameters
    ----------
    maturities : array_like
        Positive, in any unit and order; at least ``2 + 2 * humps`` different ones.
    rates : array_like
        Spot rates in any unit: one curve, or a row for each curve.
    humps : {1, 2}
        One for Nelson–Siegel, two for Svensson.
    start : array_like, optional
        Decay times from which to make one local search, instead of the global one.

    Returns
    -------
    numpy.ndarray
        A row of `humps` decay times for each curve, within :func:`decay_bounds` and
        at least 1% apart. The first may be the longer.

    Raises
    ------
    InputError
        If the input cannot be used, or a fit does not converge.
    """
    checks.require(humps in (1, 2), f"a curve has 1 or 2 humps, not {humps}")
    t = np.ascontiguousarray(checks.sample(maturities, "maturities"))
    checks.require(t.min() > 0, f"maturities must be positive, not {t.min():g}")
    found, needed = len(np.unique(t)), 2 + 2 * humps
    checks.require(found >= needed, f"need {needed} maturities, found {found}")
    rows = np.atleast_2d(np.asarray(rates))
    checks.require(
        rows.ndim == 2 and rows.shape[1] == len(t),
        f"there are {len(t)} maturities but {rows.shape[-1]} rates",
    )
    curves = checks.sample(rows.ravel(), "rates", varying=False).reshape(rows.shape)
    curves = np.ascontiguousarray(curves - curves.mean(axis=1, keepdims=True))
    curves /= np.linalg.norm(curves, axis=1, keepdims=True).clip(1e-300)

    box = np.log(decay_bounds(t))
    if start is None:
        grid = np.linspace(box[0], box[1], _GRID)
        basis, new = _projections(t, grid)
    else:
        given = checks.sample(start, "the start", least=humps, varying=False)
        checks.require(given.min() > 0, "the starting decay times must be positive")
    result = np.empty((len(curves), 2))
    for k, y in enumerate(curves):
        if start is None:
            errors = -((y @ basis) ** 2).sum(axis=1, keepdims=True)
            starts = grid[_valleys(errors - (new @ y) ** 2 if humps == 2 else errors)]
        else:
            starts = np.log(given[None, [0, -1]])
        result[k] = _search(t, y, np.ascontiguousarray(starts), humps, box)
    failed = np.flatnonzero(np.isnan(result[:, 0])) + 1
    checks.require(not len(failed), f"the fit did not converge on curve {failed[:5]}")
    return np.exp(result[:, :humps])
