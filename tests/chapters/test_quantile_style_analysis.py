import numpy as np
import pandas as pd
import pytest
from scipy import linalg, optimize, stats
from statsmodels.stats.sandwich_covariance import S_hac_simple

from ryzyko import DataWarning, InputError, paper, show
from ryzyko.data import manifest, printed

method = paper("quantile-style-analysis")
BUDGET = {"type": "eq", "fun": lambda b: b.sum() - 1}


def market(weights, n=136, seed=0):
    rng = np.random.default_rng(seed)
    x = 0.05 * rng.normal(size=(n, len(weights))) + 0.03 * rng.normal(size=(n, 1))
    return x @ weights + 0.01 * rng.normal(size=n), x


def prices(n=60):
    returns = np.column_stack(market([0.6, 0.4, 0], n))
    dates = pd.date_range("2000-01-31", periods=n, freq="ME")
    return pd.DataFrame(np.exp(returns.cumsum(axis=0)), dates, list("FABC"))


@pytest.mark.parametrize("scale", [1e-6, 1, 100])
def test_least_squares_agrees_with_a_general_optimiser(scale):
    y, x = market([0.8, 0.5, -0.3])
    best = optimize.minimize(
        lambda b: np.sum((y - x @ b) ** 2),
        np.full(3, 1 / 3),
        bounds=[(0, 1)] * 3,
        constraints=BUDGET,
        tol=1e-14,
    )
    assert method.sharpe_weights(scale * y, scale * x) == pytest.approx(
        best.x, abs=1e-6
    )


@pytest.mark.parametrize("tau", [0.05, 0.5, 0.95])
def test_quantile_weights_are_those_of_highs(tau):
    y, x = market([0.7, 0.4, 0, -0.1])
    found = method.quantile_weights(pd.Series(y), pd.DataFrame(x), tau)
    assert found == pytest.approx(method.plain_quantile_weights(y, x, tau), abs=1e-8)


def test_the_plain_least_squares_weights_are_the_fast_ones():
    y, x = market([0.8, 0.5, -0.3])
    found = method.plain_sharpe_weights(y, x)
    assert found == pytest.approx(method.sharpe_weights(y, x), abs=1e-5)


@pytest.mark.parametrize("tau", [0.1, 0.75])
def test_the_plain_fit_with_an_intercept_is_the_fast_one(tau):
    y, x = market([0.7, 0.4, 0, -0.1])
    fast = method.simplex_regression(x, y, tau, intercept=True)
    assert method.weights_with_intercept(y, x, tau) == pytest.approx(fast, abs=1e-8)


def test_the_plain_bootstrap_and_wald_statistic_are_the_fast_ones():
    y, x = market([0.3, 0.3, 0.4])
    style = method.quantile_style(y, x, 100)
    draws = method.bootstrap(y, x, [0.1, 0.9], 100, np.random.default_rng(1992))
    assert draws == pytest.approx(style.draws[:, [1, 5]], abs=1e-8)
    gap = style.weights[1] - style.weights[5]
    found = method.wald_statistic(gap, draws[:, 0] - draws[:, 1])
    assert found == pytest.approx(method.wald(style)["W"]["0.1/0.9"])


def test_newey_west_is_that_of_statsmodels():
    _, scores = market([1, 1, 1])
    assert method.newey_west(scores) == pytest.approx(S_hac_simple(scores, 4) / 136)


def test_the_push_solves_andrews_problem():
    _, x = market([1, 1, 1, 1])
    m, plane = x.T @ x, linalg.null_space(np.ones((1, 4)))
    inverse = plane @ np.linalg.inv(plane.T @ m @ plane) @ plane.T
    z = np.random.default_rng(1).normal(size=(8, 4))
    found = method.push_inside(z @ m @ inverse, inverse, np.arange(4) < 2)
    for start, result in zip(z, found, strict=True):
        best = optimize.minimize(
            lambda v, start=start: (v - start) @ m @ (v - start),
            np.zeros(4),
            bounds=[(0, None)] * 2 + [(None, None)] * 2,
            constraints={"type": "eq", "fun": np.sum},
            tol=1e-14,
        )
        assert result == pytest.approx(best.x, abs=1e-5)
        plain = method.nearest_allowed(start, m, np.arange(4) < 2)
        assert result == pytest.approx(plain, abs=1e-4)


def test_an_interior_interval_is_the_classical_one():
    y, x = market([0.3, 0.7], n=20_000)
    table = method.andrews(y, x, np.random.default_rng(0))
    half = 1.96 * 0.01 / np.linalg.norm(x[:, 0] - x[:, 1])
    # The covariance and the 2.5% points each have an error of about 2%.
    assert table["To"][0] - table["Weight"][0] == pytest.approx(half, rel=0.08)


def test_the_interval_of_a_doubtful_weight_ends_at_its_estimate():
    y, x = market([0.5, 0.5, 0], seed=2)
    row = method.andrews(y, x, np.random.default_rng(0)).loc[2]
    assert row["From"] < row["To"] == row["Weight"]
    assert row["p"] > 0.05


def test_only_a_fit_with_an_intercept_is_a_quantile():
    y, x = market([0.3, 0.3, 0.4], n=400)
    free, bound = (method.quantile_style(y, x, 2, flag).below for flag in (True, False))
    assert free == pytest.approx(method.TAUS, abs=3.01 / 400)
    assert bound == pytest.approx(0.5, abs=0.1)


def test_wald_is_the_statistic_with_one_weight_dropped():
    style = method.quantile_style(*market([0.3, 0.3, 0.2, 0.1, 0.1]), 500, True)
    d = (style.weights[1] - style.weights[5])[1:]
    w = d @ np.linalg.solve(np.cov((style.draws[:, 1] - style.draws[:, 5]).T[1:]), d)
    found = method.wald(style).loc["0.1/0.9"]
    assert found.tolist() == pytest.approx([w, stats.chi2.sf(w, 4)])


def test_a_weight_that_is_never_used_has_a_p_value_of_one():
    style = method.quantile_style(*market([0.8, 0.7, -0.5]), 200)
    p = method.weight_table(style, list("ABC"))["p"]
    assert (p["A"] == 0).all()
    assert (p["C"] == 1).all()
    assert np.isfinite(method.wald(style)).all(axis=None)


def test_printed_p_values_follow_the_closed_form_for_four_degrees():
    table = printed.load("quantile-style-analysis", "table-3").query("W > 0")
    two = np.exp(-table["W"] / 2)
    assert (two * (1 + table["W"] / 2)).tolist() == pytest.approx(
        table["p"].tolist(), abs=0.006
    )
    assert ((two - table["p"]).abs() > 0.1).all()


def test_one_printed_p_value_is_too_large_for_its_own_interval():
    table = printed.load("quantile-style-analysis", "table-1", index_col=[0, 1])
    row = table.loc["UniKorona", "Food"]
    # No weight of this fund is near zero, so the errors are normal. Round against us.
    sd = (row["To"] - row["From"] + 0.01) / (2 * 1.96)
    assert stats.norm.sf((row["Weight"] - 0.005) / sd) < (row["p"] - 0.0005) / 10


def test_an_interior_p_value_is_the_normal_tail():
    y, x = market([0, 1], n=200, seed=4)
    gap, noise = x[:, 0] - x[:, 1], y - x[:, 1]
    residual = noise - gap * (gap @ noise) / (gap @ gap)
    error = np.sqrt(S_hac_simple(residual * gap, 4).item()) / (gap @ gap)
    y = x[:, 1] + 2 * error * gap + residual  # a weight two standard errors from zero
    found, p = method.andrews(y, x, np.random.default_rng(0))["p"][0], stats.norm.sf(2)
    assert found == pytest.approx(p, abs=3 * np.sqrt(p / 10_000))


def test_the_order_acts_only_through_the_means_of_the_indices():
    y, x = market([0.3, 0.3, 0.4])
    level = method.quantile_weights(y, x - x.mean(axis=0), method.TAUS)
    assert np.ptp(level, axis=0) == pytest.approx(0, abs=1e-12)
    earned = method.quantile_weights(y, x, method.TAUS) @ x.mean(axis=0)
    assert np.diff(earned).min() > -1e-15
    assert earned[-1] > earned[0]


def test_two_printed_columns_cannot_be_rounded_portfolios():
    table = printed.load("quantile-style-analysis", "table-2")
    most = (table["weight"] + 0.005).groupby([table.index, table["tau"]]).sum()
    assert most.index[most < 1].tolist() == [("Investor", 0.1), ("UniKorona", 0.1)]


def test_study_recovers_a_known_style():
    found = method.study(prices(), resamples=200)["style"].frame.loc["F"]
    assert found[["A", "B", "C"]].tolist() == pytest.approx([0.6, 0.4, 0], abs=0.06)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (prices(20), {}, "need 31"),
        (prices(), {"funds": 3}, "two or more indices"),
        (prices(), {"period": "year"}, "period must"),
        (prices(), {"resamples": 5}, "200 resamples"),
        (prices().assign(C=1.0), {}, "same"),
        (prices() - 1, {}, "positive"),
        (prices().assign(C=lambda t: 2 * t["A"]), {}, "exact mixture"),
    ],
)
def test_unusable_input_is_refused(data, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(data, **options)


@pytest.mark.parametrize(("code", "name"), method.FUNDS.items())
def test_the_printed_outer_weights_leave_about_half_the_months_below(code, name):
    folder = manifest.folder()
    files = [f"funds/{code}.txt", *(f"wse_mstall/WIG-{c}.mst" for c in method.SECTORS)]
    if folder is None or not all((folder / file).is_file() for file in files):
        pytest.skip("needs the original data")
    y, *x = (method.monthly(folder / file) for file in files)
    table = printed.load("quantile-style-analysis", "table-2", index_col=[0, 1, 2])
    for tau in (0.05, 0.95):
        weights = table["weight"].xs(name).xs(tau, level="tau")
        fitted = weights[list(method.SECTORS.values())].to_numpy() @ np.array(x)
        assert 0.35 < np.mean(y < fitted) < 0.55


def dated(frame, step):
    return frame.set_axis(pd.date_range("2000-01-01", periods=len(frame), freq=step))


def test_the_answer_gives_the_style_and_asks_for_an_intercept_only_once():
    without, free = (
        method.study(prices(), resamples=200, intercept=flag) for flag in (False, True)
    )
    style = without["style"].frame.loc["F"]
    assert (
        f"59 months, F moved most like a portfolio of {style['A']:.0%} A"
        in without.answer
    )
    assert f"explains {style['R²']:.0%} of" in without.answer
    assert f"{without['below'].frame.iloc[0, 0]:.0%} of months" in without.answer
    assert "intercept=true" in without.answer
    assert "intercept" not in free.answer + free["below"].caption
    assert f"p-value is {free['wald'].frame.min(axis=None):.3f}" in free.answer


@pytest.mark.parametrize(
    ("p", "verdict"),
    [(0.007, "style differs"), (0.008, "chance could"), (0.06, "no difference")],
)
def test_the_verdict_allows_for_seven_tests(p, verdict):
    report = {
        "style": show.table(pd.DataFrame({"A": [1.0] * 2, "B": 0.0, "R²": -0.1}), "."),
        "wald": show.table(pd.DataFrame([[p] + [0.5] * 6]), "."),
    }
    answer = method.style_answer(report, "40 weeks", "week", True)
    assert verdict in answer
    assert "first of 2 funds, moved most like a portfolio of 100% A, which" in answer
    assert "explains none" in answer


def test_a_planted_change_of_style_is_found():
    y, x = market([0.5, 0.5], n=600)
    y += 4 * (y - x.mean(axis=1)) * np.exp(-8 * (x[:, 0] - x[:, 1]))
    data = dated(pd.DataFrame(np.exp(np.c_[y, x].cumsum(axis=0))), "W")
    report = method.study(data, intercept=True, period="week", resamples=200)
    assert "style differs" in report.answer


@pytest.mark.parametrize(
    ("step", "period", "noun"), [("QE", "month", "quarter"), ("MS", "week", "month")]
)
def test_slower_prices_are_called_by_their_own_period(step, period, noun):
    with pytest.warns(DataWarning, match=f"each return covers a {noun}"):
        report = method.study(dated(prices(), step), period=period, resamples=200)
    assert f"59 {noun}s" in report.answer
    assert period not in report.answer + report["below"].caption
    with pytest.raises(InputError, match=f"need 31 {noun}s"):
        method.study(dated(prices(20), step), period=period)


def test_months_dated_at_their_start_give_the_same_returns(recwarn):
    starts, ends = (
        method.style_returns(dated(prices(), s), 1, "month") for s in ("MS", "ME")
    )
    pd.testing.assert_frame_equal(starts, ends)
    assert not recwarn


def test_a_return_across_a_gap_is_dated():
    data = prices()
    data.loc["2002-01":"2002-05", "F"] = np.nan
    with pytest.warns(DataWarning, match="1 of the 54 returns.*June 2002"):
        method.study(data, resamples=200)


@pytest.mark.parametrize(("end", "count"), [("2003-04-30", 39), ("2003-04-01", 38)])
def test_an_unfinished_month_is_left_out(end, count):
    daily = prices().resample("B").last().ffill().loc[:end]
    assert len(method.style_returns(daily, 1, "month")) == count
