"""The simplex method for a sum of hinges: the engine of exact quantile regression.

It minimises ``sum(w * maximum(x @ b - y, 0)) - pull @ b``. At a vertex the fit passes
through p rows, the basis. Each step frees one of them and slides along that edge, past
as many other rows as still lowers the loss, in the manner of Barrodale and Roberts.

Designs are stored transposed, a column an observation, so that the loops vectorise.
The arrays have room for any sample, and `rows` says how many rows are in use.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ryzyko.stats.jit import kernel

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

SOLVED, UNBOUNDED, STALLED = 0, 1, 2
# The columns of a wall: its weight, its response, and the first of its design.
WALL_WEIGHT, WALL_Y, WALL_X = 0, 1, 2

# Slopes and pivots are pure numbers, so these tolerances suit data of any scale.
_FLAT = 1e-9
_PARALLEL = 1e-11
# Relative to the responses: the nudge that breaks ties, and rounding error.
_NUDGE = 1e-10
_NOISE = 1e-14


class _State(NamedTuple):
    """One problem, its current vertex, and scratch space."""

    x: Floats
    weight: Floats
    exact: Floats  # the responses
    nudged: Floats  # the responses, moved a little to break ties
    slack: Floats  # a residual within this of zero may lie on either side
    total: Floats  # the weighted sum of the sample's x

    fit: Floats  # the coefficients b
    basis: Integers  # the rows that the fit passes through
    edges: Floats  # edge j lifts the fit by one at basis row j, and by none at the rest
    residual: Floats
    side: Floats  # +1 above the fit, -1 below it, 0 in the basis
    pull: Floats  # the pull that the rows below the fit leave unbalanced

    lift: Floats  # how fast the chosen edge lifts the fit at each row
    ahead: Integers  # the rows that the fit approaches along that edge
    distance: Floats  # how far away each of those is


@kernel
def _allocate(n: int, walls: Floats, start: Floats) -> _State:
    """Make room for `n` observations, after the rows that all samples share."""
    p = len(start)
    room = p + len(walls) + n
    state = _State(
        x=np.zeros((p, room)),
        weight=np.zeros(room),
        exact=np.zeros(room),
        nudged=np.zeros(room),
        slack=np.zeros(room),
        total=np.zeros(p),
        fit=np.zeros(p),
        basis=np.zeros(p, np.int64),
        edges=np.zeros((p, p)),
        residual=np.zeros(room),
        side=np.zeros(room),
        pull=np.zeros(p),
        lift=np.zeros(room),
        ahead=np.zeros(room, np.int64),
        distance=np.zeros(room),
    )
    # The first p rows weigh nothing, and only hold the fit at its start.
    for row in range(p):
        state.x[row, row] = 1.0
        state.exact[row] = state.nudged[row] = start[row]
    for wall in range(len(walls)):
        row = p + wall
        state.weight[row] = walls[wall, WALL_WEIGHT]
        state.exact[row] = state.nudged[row] = walls[wall, WALL_Y]
        state.slack[row] = _NOISE
        for k in range(p):
            state.x[k, row] = walls[wall, WALL_X + k]
    return state


@kernel
def _load(
    state: _State, x: Floats, y: Floats, weights: Floats, pull: Floats, noise: Floats
) -> int:
    """Put in one sample, go back to the start, and return the number of rows in use."""
    n, p = x.shape
    for j in range(p):
        state.basis[j] = j
        state.total[j] = 0.0
        state.pull[j] = pull[j]
        for k in range(p):
            state.edges[j, k] = j == k
    row = len(state.weight) - n
    for i in range(n):
        size = 1 + abs(y[i])
        state.weight[row] = weights[i]
        state.exact[row] = y[i]
        state.nudged[row] = y[i] + _NUDGE * size * noise[i]
        state.slack[row] = _NOISE * size
        for k in range(p):
            state.x[k, row] = x[i, k]
            state.total[k] += weights[i] * x[i, k]
        row += weights[i] > 0  # an observation without weight is overwritten
    for i in range(row):
        state.side[i] = i >= p
    return row


@kernel
def _place(state: _State, y: Floats, rows: int) -> bool:
    """Pass the fit through the basis rows of `y`; say whether any row changed side."""
    x, weight, slack = state.x, state.weight, state.slack
    fit, basis, edges = state.fit, state.basis, state.edges
    residual, side, pull = state.residual, state.side, state.pull
    p = len(fit)
    for k in range(p):
        fit[k] = 0.0
    for _sweep in range(2):  # the second removes the drift of the updated edges
        for j in range(p):
            row = basis[j]
            gap = y[row]
            for k in range(p):
                gap -= x[k, row] * fit[k]
            for k in range(p):
                fit[k] += gap * edges[j, k]
    for i in range(rows):
        residual[i] = y[i]
    for k in range(p):
        coefficient = fit[k]
        for i in range(rows):
            residual[i] -= x[k, i] * coefficient
    moved = False
    for i in range(rows):
        if side[i] * residual[i] < -slack[i]:
            for k in range(p):
                pull[k] -= side[i] * weight[i] * x[k, i]
            side[i] = -side[i]
            moved = True
    return moved


@kernel
def _slide(state: _State, rows: int, descent: float) -> int:
    """Return the row at which the loss stops falling, or -1; cross those before it.

    The loss falls at the rate `descent`, and each row that is crossed brakes the fall.
    """
    x, weight = state.x, state.weight
    residual, side, pull = state.residual, state.side, state.pull
    lift, ahead, distance = state.lift, state.ahead, state.distance
    count = 0
    for i in range(rows):
        ahead[count] = i
        count += side[i] * lift[i] > _PARALLEL
    for c in range(count):
        distance[c] = residual[ahead[c]] / lift[ahead[c]]
    # Rows before `first` are crossed. From a warm start the stop is among the nearest.
    first, stop = 0, -1
    while first < count and stop < 0:
        if first < 8 or count - first < 16:
            chosen, least = first, distance[first]
            for c in range(first + 1, count):
                if distance[c] < least:
                    chosen, least = c, distance[c]
            last = first
        else:
            # Otherwise halve the candidates, as in a weighted quickselect.
            chosen, last = (first + count) // 2, count - 1
        # Move the rows that are nearer than the chosen one in front of it.
        row, cut = ahead[chosen], distance[chosen]
        ahead[chosen], distance[chosen] = ahead[last], distance[last]
        split, braking = first, 0.0
        for c in range(first, last):
            # Equal distances fall on alternate sides, or ties would take n² steps.
            if distance[c] < cut or (distance[c] == cut and c % 2 == 1):
                braking += weight[ahead[c]] * abs(lift[ahead[c]])
                ahead[c], ahead[split] = ahead[split], ahead[c]
                distance[c], distance[split] = distance[split], distance[c]
                split += 1
        ahead[last], distance[last] = ahead[split], distance[split]
        ahead[split], distance[split] = row, cut
        if descent - braking <= _FLAT / 2:  # the stop is among the nearer rows
            count = split
            continue
        descent -= braking + weight[row] * abs(lift[row])
        first = split + 1
        if descent <= _FLAT / 2:
            first, stop = split, row
    for c in range(first):
        i = ahead[c]
        for k in range(len(pull)):
            pull[k] -= side[i] * weight[i] * x[k, i]
        side[i] = -side[i]
    return stop


@kernel
def _steepest(state: _State) -> tuple[int, float, float]:
    """Return the steepest edge or -1, its downhill direction, and the rate of fall."""
    edge, sign, descent = -1, 0.0, _FLAT
    for j in range(len(state.basis)):
        dual = 0.0
        for k in range(len(state.pull)):
            dual += state.edges[j, k] * state.pull[k]
        # Lifting the fit above the basis row costs that row's weight.
        lifting = dual - state.weight[state.basis[j]]
        if -dual > descent:
            edge, sign, descent = j, -1.0, -dual
        elif lifting > descent:
            edge, sign, descent = j, 1.0, lifting
    return edge, sign, descent


@kernel
def _pivot(state: _State, rows: int, edge: int, sign: float, new: int) -> None:
    """Move along an edge as far as the row `new`, which then enters the basis."""
    p, old = len(state.basis), state.basis[edge]
    length = state.residual[new] / state.lift[new]
    for i in range(rows):
        state.residual[i] -= length * state.lift[i]
    scale = sign / state.lift[new]
    for k in range(p):
        state.pull[k] += (state.side[new] < 0) * state.weight[new] * state.x[k, new]
        state.pull[k] -= (sign > 0) * state.weight[old] * state.x[k, old]
        state.edges[edge, k] *= scale
    state.basis[edge] = new
    state.side[new] = 0.0
    state.side[old] = -sign if state.weight[old] > 0 else 0.0
    # The other edges must not lift the fit at the new row.
    for j in range(p):
        if j != edge:
            overlap = 0.0
            for k in range(p):
                overlap += state.edges[j, k] * state.x[k, new]
            for k in range(p):
                state.edges[j, k] -= overlap * state.edges[edge, k]


@kernel
def _descend(state: _State, rows: int) -> int:
    """Pivot until no edge leads downhill, and return the status."""
    p = len(state.basis)
    for _step in range(200 * (p + 5)):
        edge, sign, descent = _steepest(state)
        if edge < 0:
            return SOLVED
        for i in range(rows):
            state.lift[i] = 0.0
        for k in range(p):
            rate = sign * state.edges[edge, k]
            for i in range(rows):
                state.lift[i] += state.x[k, i] * rate
        new = _slide(state, rows, descent)
        if new < 0:
            return UNBOUNDED
        _pivot(state, rows, edge, sign, new)
    return STALLED


@kernel
def minimise(
    x: Floats,
    y: Floats,
    weights: Floats,
    taus: Floats,
    pull: Floats,
    walls: Floats,
    start: Floats,
    noise: Floats,
) -> tuple[Floats, int]:
    """Minimise a sum of hinges for each of many samples, at each of several orders.

    Parameters
    ----------
    x, y, weights : numpy.ndarray
        Of shapes (samples, n, p), (samples, n) and (samples, n). An array with one
        sample serves for all. `x` and `y` should be scaled to a typical size of one.
    taus : numpy.ndarray
        Each order adds ``tau * weights @ x`` to the pull, which makes the loss that
        of quantile regression. Each starts from the vertex of the one before.
    pull : numpy.ndarray
        The rest of the linear term, of shape (p,).
    walls : numpy.ndarray
        A row ``(w, y, *x)`` for each further hinge. A heavy one is a constraint.
    start : numpy.ndarray
        A first guess, of shape (p,).
    noise : numpy.ndarray
        Shape (n,), irregular and within ±1. It breaks ties, so that no basis recurs.

    Returns
    -------
    fits : numpy.ndarray
        Of shape (samples, orders, p).
    status : int
        `SOLVED`, or else `UNBOUNDED` or `STALLED` from the first fit that failed.
    """
    _, n, p = x.shape
    samples = max(len(x), len(y), len(weights))
    fits = np.zeros((samples, len(taus), p))
    state = _allocate(n, walls, start)
    for sample in range(samples):
        design, response = x[sample % len(x)], y[sample % len(y)]
        counts = weights[sample % len(weights)]
        rows = _load(state, design, response, counts, pull, noise)
        for order in range(len(taus)):
            rise = taus[order] - (taus[order - 1] if order else 0.0)
            for k in range(p):
                state.pull[k] += rise * state.total[k]
            _place(state, state.nudged, rows)
            status = _descend(state, rows)
            if status != SOLVED:
                return fits, status
            # The basis is optimal for the true responses too, unless the nudge has
            # carried a row across the fit. A few more pivots then settle it.
            if _place(state, state.exact, rows):
                _descend(state, rows)
                _place(state, state.exact, rows)
            for k in range(p):
                fits[sample, order, k] = state.fit[k]
    return fits, SOLVED
