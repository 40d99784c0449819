import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from ryzyko import InputError, paper
from ryzyko.data import printed

method = paper("robust-allocation")


@pytest.fixture
def market():
    x = np.random.default_rng(0).normal([0, 0.4, 0.8, 1.5], [1, 1.5, 2, 3], (40, 4))
    return x.mean(axis=0), np.cov(x.T)


@pytest.fixture
def prices():
    x = np.random.default_rng(1).normal(0.01, [0.03, 0.05, 0.08], (50, 3))
    dates = pd.date_range("2000-01-31", periods=50, freq="ME")
    return pd.DataFrame(np.exp(x.cumsum(axis=0)), dates, list("ABC"))


@pytest.mark.parametrize(("cap", "penalty"), [(2, 0), (2, 0.6), (1, 0.1), (99, 0)])
@pytest.mark.parametrize("unit", [1, 1e-4])
def test_cone_programme_is_that_of_cvxpy_in_any_unit(market, cap, penalty, unit):
    mean, cov = market
    w = cp.Variable(4, nonneg=True)
    sd = cp.norm(np.linalg.cholesky(cov).T @ w)
    limits = [cp.sum(w) == 1, sd <= np.sqrt(cap)]
    cp.Problem(cp.Maximize(mean @ w - penalty * sd), limits).solve()
    found = method.allocate(unit * mean, unit**2 * cov, unit**2 * cap, penalty)
    assert found == pytest.approx(w.value, abs=5e-4)


def test_an_impossible_cap_gives_the_least_variance():
    found = method.allocate(np.arange(3.0), np.diag([1.0, 2, 4]), 0.01)
    assert found == pytest.approx(np.array([4, 2, 1]) / 7, abs=1e-4)


@pytest.mark.parametrize(("cap", "penalty"), [(2, 0), (0.7, 0), (2, 0.9), (9, 0.4)])
def test_closed_form_is_the_best_of_a_fine_grid(cap, penalty):
    # Tiny samples give reversed means, corner solutions and impossible caps.
    means, covs = method.normal_estimates(5, 200, np.random.default_rng(2))
    x = np.linspace(0, 1, 2001)
    w = np.c_[1 - x, x]
    variance = np.einsum("gi,sij,gj->sg", w, covs, w)
    gain = means @ w.T - penalty * np.sqrt(variance)
    best = np.where(variance <= cap, gain, -1e3 - variance).argmax(axis=1)
    found = method.two_assets(means, covs, cap, penalty)
    assert found == pytest.approx(x[best], abs=1e-3)


def test_penalty_is_the_worst_return_in_the_ellipsoid(market):
    mean, cov = market
    w, mu = np.array([0.1, 0.2, 0.3, 0.4]), cp.Variable(4)
    inside = cp.quad_form(mu - mean, np.linalg.inv(cov / 38)) <= stats.chi2.ppf(0.7, 4)
    worst = cp.Problem(cp.Minimize(w @ mu), [inside]).solve()
    ours = w @ mean - method.mean_penalty(40, 4, 0.7) * np.sqrt(w @ cov @ w)
    assert ours == pytest.approx(worst, abs=1e-6)


def test_cap_is_the_worst_variance_in_the_ellipsoid(market):
    (_, cov), n, k = market, 40, 4
    w = np.array([0.1, 0.2, 0.3, 0.4])
    duplication = np.zeros((k, k, 10))
    for column, (i, j) in enumerate(zip(*np.tril_indices(k), strict=True)):
        duplication[i, j, column] = duplication[j, i, column] = 1
    d, inverse = duplication.reshape(k * k, 10), np.linalg.inv(cov)
    shape = np.linalg.inv(d.T @ np.kron(inverse, inverse) @ d)
    shape *= 2 * n**2 / (n + k + 1) ** 3
    slope = np.kron(w, w) @ d
    worst = n / (n + k + 1) * (w @ cov @ w)
    worst += np.sqrt(stats.chi2.ppf(0.7, 10) * slope @ shape @ slope)
    assert method.variance_cap(worst, n, k, 0.7) == pytest.approx(w @ cov @ w)


def test_drawn_estimates_have_the_law_of_real_ones():
    rng = np.random.default_rng(3)
    real = method.estimate(rng.normal([[1], [2]], [[1], [2]], (5000, 2, 6)))
    drawn = method.normal_estimates(6, 5000, rng)
    for a, b in zip(real, drawn, strict=True):
        assert stats.ks_2samp(a.reshape(5000, -1), b.reshape(5000, -1))[1].min() > 1e-3


@pytest.mark.parametrize(("n", "ratio"), [(25, 1), (50, 0.87), (50, 50 / 49)])
def test_formula_for_breaches_agrees_with_simulation(n, ratio):
    estimates = method.normal_estimates(n, 100_000, np.random.default_rng(4))
    share = method.judge(method.two_assets(*estimates, 2 * ratio), 2)["share"]
    # Four standard errors.
    assert share == pytest.approx(method.breach_chance(n, ratio), abs=0.0064)


def test_the_texts_conventions_miss_the_print_in_simulation_too():
    means, covs = method.normal_estimates(50, 100_000, np.random.default_rng(5))
    cap = 2 / (50 / 53 + np.sqrt(2 * 50**2 * stats.chi2.ppf(0.25, 2) / 53**3))
    share = method.judge(method.two_assets(means, covs * 49 / 50, cap), 2)["share"]
    assert share == pytest.approx(0.412, abs=0.0064)


def test_the_gap_in_table_2_follows_from_the_formula_too():
    table = printed.load("robust-allocation", "table-2")["robust_share"] / 100
    for n, share in table.items():
        exact = method.breach_chance(n, method.variance_cap(1, n, 2, 0.25))
        assert share < exact - 2 * np.sqrt(exact * (1 - exact) / 5000)


def test_the_gap_in_table_1_follows_from_the_formula_too():
    shares = printed.load("robust-allocation", "table-1")["robust_share"] / 100
    exact = method.breach_chance(50, method.variance_cap(1, 50, 2, 0.25))
    assert (shares < exact - 2 * np.sqrt(exact * (1 - exact) / 5000)).all()


def test_judge_counts_breaches_and_averages_only_their_excess():
    # The true variances are 1, 1.25 and 4.
    found = method.judge(np.array([0, 0.5, 1]), 1.2)
    expected = {"share": 2 / 3, "excess": 1.425, "return": 1.5, "variance": 6.25 / 3}
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_the_article_itself_prints_another_excess_for_the_default_settings():
    rows = {"table-2": 50, "table-3-mean": 0, "table-3-covariance": 0.25}
    for name, row in rows.items():
        assert printed.load("robust-allocation", name)["classical_excess"][row] >= 0.39


def test_grid_takes_the_last_listed_portfolio_within_the_cap():
    mean, cov = np.array([[1.0, 2.0]]), np.diag([1.0, 4.0])[None]
    listed = np.linspace(0.2, 1, 10)
    found = method.on_grid(method.two_assets(mean, cov, 2), mean, cov, 10)
    assert found == pytest.approx(listed[method.true_variance(listed) <= 2].max())


@pytest.mark.parametrize("law", method.LAWS)
def test_every_law_is_standardised(law):
    x = method.LAWS[law](np.random.default_rng(6), 400_000)
    assert abs(x.mean()) < 4 / np.sqrt(len(x))
    assert abs(x.var() - 1) < 4 * np.std(x**2) / np.sqrt(len(x))


def test_skewed_t_is_that_of_arch():
    from arch.univariate import SkewStudent

    x = method.skewed_t(np.random.default_rng(7), 20_000, 6, 0.5)
    assert stats.kstest(x, lambda r: SkewStudent().cdf(r, [6, 0.5])).pvalue > 0.01


def test_weights_come_from_the_window_before_their_date(prices):
    returns = prices.pct_change().iloc[1:]
    past = returns.iloc[6:26]
    expected = optimize.minimize(
        lambda w: 1e4 * w @ past.cov() @ w,
        np.full(3, 1 / 3),
        bounds=[(0, 1)] * 3,
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
    ).x
    held = method.rolling_weights(returns, 20, 3, 0, 0)
    for date in returns.index[26:29]:
        assert list(held.loc[date]) == pytest.approx(expected, abs=1e-3)


def test_study_copes_with_an_asset_listed_twice(prices):
    weights = method.study(prices.assign(D=prices["A"]), window=20)["weights"].frame
    assert list(weights.sum()) == pytest.approx([1] * 5)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda p: p[["A"]], {}, "two assets"),
        (lambda p: p.iloc[:30], {}, "need 41"),
        (lambda p: p.assign(A=1.0), {}, "same"),
        (lambda p: -p, {}, "positive"),
        (lambda p: p, {"window": 4}, "window"),
        (lambda p: p, {"hold": 0}, "hold"),
        (lambda p: p, {"volatility": 12}, "set volatility=0.12"),
        (lambda p: p.reset_index(drop=True), {}, "need dates"),
        (lambda p: pd.concat([p] * 34, axis=1, ignore_index=True), {}, "at most 100"),
        (lambda p: p, {"p_mu": 1}, "p_mu"),
        (lambda p: p, {"p_sigma": 25}, "p_sigma"),
        (lambda p: p, {"volatility": -0.1}, "volatility"),
    ],
)
def test_unusable_input_is_refused(prices, change, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(change(prices), **{"window": 20} | options)


@pytest.mark.parametrize(("cap", "penalty"), [(2, 0), (0.7, 0), (2, 0.9), (9, 0.4)])
def test_plain_weight_is_that_of_the_cone_programme(cap, penalty):
    means, covs = method.normal_estimates(5, 40, np.random.default_rng(8))
    for mean, cov in zip(means, covs, strict=True):
        found = method.robust_weight(mean, cov, cap, penalty)
        expected = method.allocate(mean, cov, cap, penalty)[1]
        assert found == pytest.approx(expected, abs=1e-3)
        if penalty == 0:
            assert method.classical_weight(mean, cov, cap) == pytest.approx(found)


def test_parabola_gives_the_variance_of_any_mix():
    cov, w = np.array([[2.0, -0.7], [-0.7, 5.0]]), np.array([0.1, 0.9])
    a, x0, v0 = method.parabola(cov)
    assert v0 + a * (0.9 - x0) ** 2 == pytest.approx(w @ cov @ w)


@pytest.mark.parametrize(("cap", "penalty"), [(2, 0), (2, 0.6), (99, 0)])
def test_general_optimiser_agrees_with_the_cone_programme(market, cap, penalty):
    found = method.robust_weights(*market, cap, penalty)
    assert found == pytest.approx(method.allocate(*market, cap, penalty), abs=1e-3)


def test_general_optimiser_refuses_an_impossible_cap(market):
    with pytest.raises(InputError, match="no portfolio"):
        method.robust_weights(*market, 0.01, 0)


def test_the_gap_and_the_excess_appear_in_simulated_returns_too():
    returns = np.random.default_rng(9).normal([[1], [2]], [[1], [2]], (40_000, 2, 50))
    estimates = method.estimate(returns)
    classical = method.judge(method.two_assets(*estimates, 2), 2)
    assert classical["excess"] == pytest.approx(0.40, abs=0.01)
    cap = method.variance_cap(2, 50, 2, 0.25)
    share = method.judge(method.two_assets(*estimates, cap), 2)["share"]
    in_print = printed.load("robust-allocation", "table-1")["robust_share"].mean() / 100
    # The difference has a standard error of 0.0033.
    assert share - in_print > 0.01


@pytest.mark.parametrize(
    ("step", "noun", "year"), [("ME", "month", 12), ("W", "week", 52.18)]
)
def test_the_answer_has_the_classical_rule_s_record(prices, step, noun, year):
    prices = prices.set_axis(pd.date_range("2000", periods=50, freq=step))
    limit = 0.035 * np.sqrt(year)
    answer = method.study(prices, window=20, volatility=limit).answer
    returns = prices.pct_change().dropna()
    weights = method.rolling_weights(returns, 20, 3, 0.035**2, 0)
    earned = (weights * returns[20:]).sum(axis=1)
    above = (earned.rolling(20).std().dropna() > 0.035).mean()
    assert f"{limit:.1%}, in {above:.1%} of the spans of 20 {noun}s" in answer
    assert f"all 29 {noun}s" in answer
    assert f"volatilities were {earned.std() * np.sqrt(year):.1%} and" in answer


def test_the_answer_says_where_a_default_limit_comes_from(prices):
    answer = method.study(prices.to_period("M"), window=20).answer
    limit = prices.pct_change()[1:21].mean(axis=1).std() * np.sqrt(12)
    assert f"{limit:.1%} (that of equal weights at the start)" in answer
