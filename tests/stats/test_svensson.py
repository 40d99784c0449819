import inspect

import numpy as np
import pytest

from ryzyko import InputError
from ryzyko.data import samples
from ryzyko.stats import svensson
from ryzyko.stats.svensson import best_decays, decay_bounds

TERMS = np.array([1 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30])
DENSE = np.r_[0.25, 0.5, 1:31]


def design(t, taus):
    x = t[:, None] / np.asarray(taus)[..., None, :]
    slope = (1 - np.exp(-x)) / x
    return np.concatenate([x[..., :1] ** 0, slope[..., :1], slope - np.exp(-x)], -1)


def squared_error(t, y, taus):
    q = np.linalg.qr(design(t, taus))[0]
    return ((y - (q @ (y @ q)[..., None])[..., 0]) ** 2).sum(axis=-1)


@pytest.mark.parametrize("taus", [(0.5, 8), (10.4, 0.35), (3, 1.5), (2.5,)])
def test_known_decay_times_are_recovered(taus):
    y = design(DENSE, taus) @ [4, -3, 5, -2][: 2 + len(taus)]
    assert best_decays(DENSE, y, len(taus))[0] == pytest.approx(taus, rel=1e-5)


@pytest.mark.parametrize("humps", [1, 2])
def test_no_point_of_a_fine_grid_is_better(humps):
    curves = samples.load("treasury-yields").to_numpy()[::32]
    axis = np.geomspace(*decay_bounds(TERMS), 110)
    grid = np.stack(np.meshgrid(*[axis] * humps), -1).reshape(-1, humps)
    grid = grid[grid[:, 0] != grid[:, 1]] if humps == 2 else grid
    for y, taus in zip(curves, best_decays(TERMS, curves, humps), strict=True):
        least = squared_error(TERMS, y, grid).min()
        assert squared_error(TERMS, y, taus) <= least * (1 + 1e-6)


@pytest.mark.parametrize("taus", [(2, 2.0001), (2, 2.03), (-40, 3)])
def test_close_or_negative_decay_times_give_a_bounded_fit(taus):
    y = design(DENSE, taus) @ [4, -3, 20, -18]
    found = best_decays(DENSE, y)[0]
    low, high = decay_bounds(DENSE)
    assert (found >= low * (1 - 1e-9)).all() and (found <= high * (1 + 1e-9)).all()
    assert abs(np.log(found[0] / found[1])) >= svensson.GAP * (1 - 1e-9)
    # No positive decay time can match a negative one exactly.
    assert squared_error(DENSE, y, found) < (1e-8 if min(taus) > 0 else 1e-3) * y.var()


def test_units_and_order_do_not_matter():
    y = design(TERMS, (1, 9)) @ [4, -3, 5, -2]
    in_months = best_decays(12 * TERMS[::-1], y[::-1] / 100 - 0.05)[0]
    assert in_months == pytest.approx([12, 108], rel=1e-5)


def test_a_local_search_stays_in_its_valley():
    y = design(DENSE, (10.4, 0.35)) @ [1.7, -0.9, 11, -2.1]
    first, second = best_decays(DENSE, y, start=[0.4, 11])[0]
    assert first < 1 < 10 < second


def test_a_search_that_never_rests_is_refused(monkeypatch):
    monkeypatch.setattr(svensson, "_search", inspect.unwrap(svensson._search))
    monkeypatch.setattr(svensson, "_SCOUTING_STEPS", 1)
    monkeypatch.setattr(svensson, "_STEPS", 1)
    with pytest.raises(InputError, match="did not converge"):
        best_decays(TERMS, np.sqrt(TERMS), start=[1, 2])


@pytest.mark.parametrize(
    ("t", "y", "cause"),
    [
        (TERMS[:5], TERMS[:5], "need 6 maturities"),
        (TERMS - 1, TERMS, "positive"),
        (TERMS, TERMS[1:], "11 maturities but 10"),
        (TERMS, TERMS * np.nan, "missing"),
    ],
)
def test_unusable_curves_are_refused(t, y, cause):
    with pytest.raises(InputError, match=cause):
        best_decays(t, y)
