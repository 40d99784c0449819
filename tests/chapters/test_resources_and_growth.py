import numpy as np
import pytest
import sympy as sp
from scipy import integrate

from ryzyko import InputError, paper
from ryzyko.errors import DataWarning

method = paper("resources-and-growth")
Economy = method.Economy
UNEVEN = Economy(sigma=3, A=2, a=1.5, b=0.8, mu=0.03, alpha=0.3, beta=0.4, gamma=4)
STOCKS = {"exhaustible": 30, "renewable": 10}


def first_year(e):
    plan = method.brute_force(e, years=4)
    mix = (plan["Renewable"] - plan["Exhaustible"])[:2].mean()
    return plan.diff().loc[1], mix


@pytest.mark.parametrize("sigma", [0.5, 1, 3])
def test_share_is_the_elasticity_of_the_bundle(sigma):
    e = UNEVEN._replace(sigma=sigma)
    low, high = method.log_bundle(e, 0.2, np.array([0.9 - 1e-5, 0.9 + 1e-5]))
    assert method.renewable_share(e, 0.7) == pytest.approx((high - low) / 2e-5)


def test_formulas_follow_from_the_hamiltonian():
    s = sp.Symbol("s")
    derived, stated = method.derive(s), method.growth_rates(method.SYMBOLS, s)
    assert [sp.cancel(derived[name] - stated[name]) for name in stated] == [0, 0, 0]


@pytest.mark.parametrize("change", [{}, {"sigma": 0.5}, {"gamma": 0.5}, {"gamma": 1}])
def test_formulas_agree_with_direct_maximisation(change):
    e = UNEVEN._replace(**change)
    growth, mix = first_year(e)
    expected = method.growth_rates(e, method.renewable_share(e, mix))
    assert growth.to_dict() == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("sigma", [0.5, 2])
def test_the_optimiser_confirms_our_signs_for_productivity_and_regrowth(sigma):
    base, richer, greener = (
        first_year(Economy(sigma, **change))[0]
        for change in ({}, {"A": 2}, {"mu": 0.02})
    )
    assert richer.tolist() == pytest.approx(base.tolist(), abs=2e-5)
    assert np.sign(greener - base).tolist() == [-1, 1, 1]


@pytest.mark.parametrize(
    ("sigma", "progress"), [(2, {"sigma": 3}), (2, {"a": 2}), (0.5, {"b": 2})]
)
def test_the_optimiser_finds_progress_that_speeds_the_renewable_flow(sigma, progress):
    e = Economy(sigma)
    before, after = first_year(e)[0], first_year(e._replace(**progress))[0]
    assert after["Renewable"] > before["Renewable"] + 1e-4


@pytest.mark.parametrize("ratio", [1, 2])
@pytest.mark.parametrize("sigma", [0.5, 2])
def test_signs_are_those_of_finite_differences(sigma, ratio):
    def rates(e):
        share = method.renewable_share(e, np.log(ratio))
        return np.array(list(method.growth_rates(e, share).values()))

    e = Economy(sigma)
    for name, column in method.signs(e, ratio).items():
        step = rates(e._replace(**{name: getattr(e, name) + 1e-4})) - rates(e)
        words = np.select([step < -1e-14, step > 1e-14], ["<0", ">0"], "=0")
        assert column.tolist() == words.tolist(), name


def test_cobb_douglas_path_has_its_closed_form():
    path = method.optimal_path(Economy(), (30, 10), 50)
    rate = (0.04 + 9 * (0.03 + 0.5 * 0.01 * 0.5)) / 5.5
    decay = np.exp(-rate * path.index.to_numpy())
    # The trapezoid rule errs by (step * rate)² / 12.
    assert path["R_N"].to_numpy() == pytest.approx(30 * rate * decay, rel=1e-5)
    assert path["S_O"][50] == pytest.approx(10 * decay[50] * np.exp(0.5), rel=1e-5)


@pytest.mark.parametrize("sigma", [0.3, 3])
def test_path_obeys_the_laws_of_motion_and_hotelling(sigma):
    e = UNEVEN._replace(sigma=sigma)
    path = method.optimal_path(e, (30, 10), 40)
    t = path.index.to_numpy()
    assert path.loc[0, ["S_N", "S_O"]].tolist() == pytest.approx([30, 10])
    change = integrate.simpson(e.mu * path["S_O"] - path["R_O"])
    assert path["S_O"][40] - 10 == pytest.approx(change, rel=1e-4)
    price = (
        np.exp(-e.rho * t) * path["Y"] ** (1 - e.gamma) * (1 - path["s"]) / path["R_N"]
    )
    assert price.to_numpy() == pytest.approx(price[0], rel=1e-5)


@pytest.mark.parametrize(("sigma", "size"), [(0.5, 1.6), (1, 2), (2, 2.25)])
def test_bundle_gives_the_pencil_values_and_agrees_with_its_logarithm(sigma, size):
    assert method.bundle(Economy(sigma), 1, 4) == pytest.approx(size)
    e = UNEVEN._replace(sigma=sigma)
    in_logs = method.log_bundle(e, np.log(3), np.log(0.7))
    assert method.bundle(e, 3, 0.7) == pytest.approx(np.exp(in_logs))


def test_effect_of_regrowth_has_its_closed_form():
    s, d = method.renewable_share(UNEVEN, 0.7), 1 + 0.4 * 3
    expected = [s / d - 3 * s, s / d + 3 * (1 - s), 0.4 * s / d]
    assert method.effect(UNEVEN, "mu", 0.7).tolist() == pytest.approx(expected)


def test_effects_have_the_exact_signs():
    for name, column in method.signs(UNEVEN, 2).items():
        slope = method.effect(UNEVEN, name, np.log(2))
        words = np.select([slope < -1e-9, slope > 1e-9], ["<0", ">0"], "=0")
        assert column.tolist() == words.tolist(), name


def test_stocks_needed_have_their_closed_form_at_unit_elasticity():
    stock = 5.5 / 0.3325
    needed = method.stocks_needed(Economy(), np.log(2))
    # The midpoint rule errs by (step * rate)² / 24.
    assert needed == pytest.approx((stock, 2 * stock), rel=5e-5)


@pytest.mark.parametrize("sigma", [0.3, 3])
def test_plain_shooting_agrees_with_the_whole_path(sigma):
    e = UNEVEN._replace(sigma=sigma)
    first = method.optimal_path(e, (30, 10), 1).loc[0, ["R_N", "R_O"]]
    assert method.starting_flows(e, (30, 10)) == pytest.approx(tuple(first), rel=2e-4)


def test_faster_regrowth_raises_the_use_of_wood_today():
    slow, fast = (method.starting_flows(Economy(mu=x), (9, 9)) for x in (0.01, 0.02))
    assert fast[1] > slow[1]


def test_study_ignores_the_units_of_the_stocks():
    small, large = (
        method.study({"sigma": 2, "exhaustible": 3 * unit, "renewable": unit})[
            "path"
        ].frame
        for unit in (1, 1e12)
    )
    assert large["Growth"].tolist() == pytest.approx(small["Growth"].tolist())


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"exhaustible": 1}, "renewable is missing"),
        (STOCKS | {"sigmaa": 2}, "unknown parameter"),
        (STOCKS | {"sigma": "two"}, "must be a number"),
        (STOCKS | {"renewable": 0}, "positive"),
        (STOCKS | {"alpha": 1}, "alpha must"),
        (STOCKS | {"g": 3}, "fraction"),
        (STOCKS | {"gamma": 0.1, "g": 0.05}, "unbounded"),
    ],
)
def test_unusable_parameters_are_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        method.study(data)


def test_the_answer_has_the_numbers_of_the_closed_form():
    report = method.study(STOCKS, years=50)
    growth, fall = 0.0125 / 5.5, 0.3325 / 5.5
    assert f"output grows by {growth:.3%} a year today" in report.answer
    assert "above 1.75% a year, and this economy has 3%" in report.answer
    assert f"In year 50, output is {np.exp(50 * growth):.0%} of" in report.answer
    assert f"exhaustible stock is {np.exp(-50 * fall):.2%} of" in report.answer
    assert f"renewable stock is {np.exp(50 * (0.01 - fall)):.2%} of" in report.answer
    assert "assumed: sigma = 1, A = 1" in report["path"].caption


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sigma": 2, "g": 0.018}, "grows by 0.0545% a year in the very long run"),
        ({"sigma": 0.5, "g": 0.018}, "falls by 0.0364% a year in the very long run"),
        ({"sigma": 2, "mu": 0}, "progress above 2% a year"),
        ({"g": 0.0175}, "is constant today, and is constant in the very long run"),
        ({"g": 0.1}, "exhaustible stock is under 0.01% of today's"),
        ({"g": 0.1, "gamma": 1}, "output is over 1,000 times today's"),
    ],
)
def test_the_answer_follows_the_economy(change, words):
    assert words in method.study(STOCKS | change).answer


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        ({"g": 0.5}, "If you meant 0.5%, write 0.005"),
        ({"sigma": 2, "exhaustible": 30_000}, "stocks are in one unit"),
        ({"sigma": 2, "gamma": 0.5, "mu": 0.0199, "rho": 0.02}, "not accurate"),
    ],
)
def test_a_doubtful_file_gets_a_warning_and_is_used_as_written(change, doubt):
    with pytest.warns(DataWarning, match=doubt):
        table = method.study(STOCKS | change)["path"].frame
    values = STOCKS | change
    stocks = values.pop("exhaustible"), values.pop("renewable")
    path = method.optimal_path(Economy(**values), stocks, 100)
    assert np.array_equal(table, path[::10])


@pytest.mark.parametrize(("b", "ratio"), [(1000, 0.1234), (1, 1)])
def test_signs_at_an_elasticity_of_many_digits(b, ratio):
    e = Economy(sigma=2.0615058401496746, alpha=0.387130876039379, b=b)
    for name, column in method.signs(e, ratio).items():
        slopes = method.effect(e, name, np.log(ratio)).round(10)
        assert list(column) == [["=0", ">0", "<0"][int(x)] for x in np.sign(slopes)]
