from decimal import Decimal, localcontext

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from statsmodels.distributions.copula.api import StudentTCopula

from ryzyko import InputError, paper
from ryzyko.data import manifest, original
from ryzyko.errors import DataWarning

method = paper("asymmetric-copulas")

EXAMPLE = method.Copula(0.3, 0.7, 2.0, 3.0)


def printed_formula(x, y, c):
    """The article's formula (2), in the arithmetic of its arguments."""
    a, b, g, d = map(type(x), c)
    first = (x ** ((a - 1) * g) + y ** ((b - 1) * g) - 1) ** (-1 / g)
    return first * (
        x**a + y**b - 1 + ((1 - x**a) ** -d + (1 - y**b) ** -d - 1) ** (-1 / d)
    )


@pytest.fixture(scope="module")
def prices():
    ranks = method.sample(300, EXAMPLE, np.random.default_rng(0))
    paths = np.exp(0.01 * stats.t(5).ppf(ranks).cumsum(axis=0))
    return pd.DataFrame(paths * [200, 5], columns=["A", "B"])


@pytest.mark.parametrize(("x", "y"), [(0.3, 0.6), (0.6, 0.3), (0.05, 0.9), (0.9, 0.95)])
def test_distribution_density_and_sampler_agree_with_the_print(x, y):
    exact = printed_formula(x, y, EXAMPLE)
    assert method.cdf(x, y, EXAMPLE) == pytest.approx(exact)
    h = 1e-4
    box = sum(
        i * j * printed_formula(x + i * h, y + j * h, EXAMPLE)
        for i in (-1, 1)
        for j in (-1, 1)
    )
    density = np.exp(method.log_density(np.array([[x, y]]), EXAMPLE))
    assert density == pytest.approx(box / (2 * h) ** 2, rel=1e-4)
    draws = method.sample(100_000, EXAMPLE, np.random.default_rng(1))
    error = np.sqrt(exact * (1 - exact) / len(draws))
    assert (draws <= [x, y]).all(axis=1).mean() == pytest.approx(exact, abs=4 * error)


def test_very_strong_dependence_keeps_uniform_margins():
    c = method.Copula(0.2, 0.9, 5000, 5000)
    draws = method.sample(20_000, c, np.random.default_rng(2))
    assert all(stats.kstest(column, "uniform").pvalue > 0.001 for column in draws.T)
    assert np.isfinite(method.log_density(draws, c)).all()


def test_equal_shares_give_an_exchangeable_sample():
    for b, symmetric in [(0.3, True), (0.7, False)]:
        c = method.Copula(0.3, b, 2, 2)
        x, y = method.sample(50_000, c, np.random.default_rng(3)).T
        sign_test = stats.binomtest(int((x > y).sum()), len(x))
        assert (sign_test.pvalue > 0.001) == symmetric


@pytest.mark.parametrize("c", [EXAMPLE, method.Copula(0.1, 0.15, 20, 0.5)])
def test_tail_limits_in_high_precision(c):
    with localcontext(prec=300):
        u = Decimal("1e-100")
        lower = printed_formula(u, u, c) / u
        upper = (2 * u - 1 + printed_formula(1 - u, 1 - u, c)) / u
    assert 0 < lower < 1e-14
    assert float(upper) == pytest.approx(method.upper_dependence(c))


def test_the_stated_window_has_too_few_weekdays():
    assert np.busday_count("2010-10-08", "2011-10-01") < 500


def test_parameters_are_recovered():
    draws = method.sample(4000, EXAMPLE, np.random.default_rng(4))
    tied, free = method.fit_copulas(draws).values()
    assert tied.a == tied.b
    # The truth lies in the 99.9% likelihood region, and the symmetric fit far outside.
    heights = [method.log_density(draws, c).sum() for c in (free, EXAMPLE, tied)]
    assert 0 <= 2 * (heights[0] - heights[1]) < stats.chi2.ppf(0.999, 4)
    assert heights[0] - heights[2] > 20
    assert free.a < 0.5 < free.b


@pytest.mark.parametrize("shape", [-0.2, 0.3])
def test_pareto_fit_is_that_of_scipy(shape):
    z = stats.genpareto.rvs(shape, size=300, random_state=np.random.default_rng(5))
    peer, _, scale = stats.genpareto.fit(z, floc=0)
    assert method.fit_pareto(1e-4 * z) == pytest.approx((peer, 1e-4 * scale), rel=2e-3)


def test_margin_inverts_its_distribution_function():
    margin = method.Margin(np.random.default_rng(6).gumbel(size=400))
    ranks = np.array([0.001, 0.3, 0.5, 0.8, 0.999])
    assert margin.cdf(margin.ppf(ranks)) == pytest.approx(ranks)


def test_student_density_is_that_of_statsmodels():
    u = np.random.default_rng(7).random((20, 2))
    peer = StudentTCopula(0.6, df=4).pdf(u)
    assert np.exp(method.student_log_density(u, 0.6, 4)) == pytest.approx(peer)


def test_paths_have_the_observed_medians_and_the_margins_risk(prices):
    x = prices.to_numpy()
    margins = [method.Margin(r) for r in np.diff(np.log(x), axis=0).T]
    paths = method.simulate(x, margins, EXAMPLE, 400, seed=1)
    assert np.median(paths[7], axis=0) == pytest.approx(np.median(x, axis=0))
    var = method.curves(x, paths, 0.05, steps=2)["VaR"]
    # VaR is the 15th largest of 299 days, whose rank has a beta distribution.
    rank = stats.beta(285, 15).median()
    for share, margin in [(1.0, margins[0]), (0.0, margins[1])]:
        # Three standard errors of a median of 400 such quantiles.
        assert var[share] == pytest.approx(np.expm1(margin.ppf(rank)), rel=0.025)


def test_the_two_rules():
    table = pd.DataFrame({"Mean": [1, 2, 3], "VaR": [5, 4, 6]}, [0.0, 0.5, 1.0])
    first = [method.least_risk(table, "VaR", target) for target in (0, 2.5, 4)]
    second = [method.greatest_mean(table, "VaR", limit) for limit in (5, 6, 3)]
    assert first == second == pytest.approx([0.5, 1, np.nan], nan_ok=True)


def test_unusable_input_is_refused(prices):
    for data, options, cause in [
        (prices[["A"]], {}, "two instruments"),
        (prices.head(50), {}, "need 101"),
        (prices.assign(B=1.0), {}, "same"),
        (prices.assign(B=-prices["B"]), {}, "positive"),
        (prices.assign(B=1 / prices["B"]), {}, "opposite"),
        (prices, {"alpha": 5}, "alpha"),
        (prices, {"window": 10}, "window"),
        (prices, {"repetitions": 0}, "repetitions"),
    ]:
        with pytest.raises(InputError, match=cause):
            method.study(data, **options)


def test_a_fit_that_does_not_converge_is_refused(prices, monkeypatch):
    failure = optimize.OptimizeResult(success=False, message="Iteration limit")
    monkeypatch.setattr(optimize, "minimize", lambda *_, **__: failure)
    with pytest.raises(InputError, match="did not converge"):
        method.fit(prices)


def test_simulated_returns_keep_the_copula(prices):
    x = prices.to_numpy()
    margins = [method.Margin(r) for r in np.diff(np.log(x), axis=0).T]
    paths = method.simulate(x, margins, EXAMPLE, 200, seed=2)
    returns = np.diff(np.log(paths), axis=1).reshape(-1, 2).T
    first, second = (m.cdf(r) for m, r in zip(margins, returns, strict=True))
    for u, v in [(0.5, 0.7), (0.7, 0.5)]:
        inside = ((first <= u) & (second <= v)).mean()
        # Four standard errors of a proportion, at most.
        error = 2 / np.sqrt(len(first))
        assert inside == pytest.approx(printed_formula(u, v, EXAMPLE), abs=error)


def test_clayton_parts_in_the_pencil_example():
    half = np.array([0.5])
    parts = np.ravel(method.clayton_parts(half, half, 1))
    assert parts == pytest.approx([1 / 3, 4 / 9, 4 / 9, 32 / 27])


def test_median_risk_is_that_of_sorting_and_of_the_fast_version():
    steps = np.random.default_rng(8).normal(0, 0.02, (7, 101, 2))
    paths = np.exp(steps.cumsum(axis=1)) * [40, 120]
    value = paths @ [0.25, 0.75]
    largest = -np.sort(1 - value[:, 1:] / value[:, :-1])
    expected = np.median([largest[:, 5], largest[:, :5].mean(axis=1)], axis=1)
    assert method.median_risk(paths, 0.25) == pytest.approx(expected)
    fast = method.curves(paths[0], paths, 0.05, steps=4).loc[0.25, ["VaR", "CVaR"]]
    assert fast.to_numpy() == pytest.approx(expected)


def test_each_seed_has_its_own_curve(prices):
    found = method.seed_curves(prices, np.array([0.1]))
    margins, _, copulas = method.fit(prices)
    paths = method.simulate(
        prices.to_numpy(), margins, copulas["Asymmetric"], 1000, 2015
    )
    ours = [found[measure].loc[0.1, 2015] for measure in ("VaR", "CVaR")]
    assert ours == pytest.approx(method.median_risk(paths, 0.1))
    assert found["VaR"].loc[0.1].nunique() == 6


def test_the_other_seeds_choices_are_priced_on_the_first_curve():
    risk = pd.DataFrame({1: [5, 4, 6], 2: [1, 2, 3], 3: [9, 7, 8]}, [0.0, 0.5, 1.0])
    assert method.choice_range(risk) == {
        "Lowest": 0,
        "Highest": 0.5,
        "Extra risk": 0.25,
    }


def test_a_failed_window_has_no_likelihood(prices):
    fits = method.window_fits(prices.assign(B=1 / prices["B"]))
    assert np.isnan([fits["Symmetric"], fits["Asymmetric"]]).all()


def scipy_ranks(returns):
    z, ranks = 100 * (returns - np.median(returns)), np.full(len(returns), 0.5)
    for sign in (-1, 1):
        distances = sign * z[sign * z > 0]
        law = stats.genpareto(*stats.genpareto.fit(distances, floc=0))
        ranks[sign * z > 0] += sign * law.cdf(distances) / 2
    return ranks


def polished_likelihood(x, y, start, tied):
    """Climb by Nelder-Mead, on finite differences of the printed formula."""
    h, k = 1e-3 * np.minimum(x, 1 - x), 1e-3 * np.minimum(y, 1 - y)

    def joint(x, y, a, b, g, d):
        first = (x ** ((a - 1) * g) + y ** ((b - 1) * g) - 1) ** (-1 / g)
        p, q = x**a, y**b
        return first * (p + q - 1 + ((1 - p) ** -d + (1 - q) ** -d - 1) ** (-1 / d))

    def cost(z):
        c = [z[0], z[0] if tied else z[1], z[2], z[3]]
        signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
        box = sum(i * j * joint(x + i * h, y + j * k, *c) for i, j in signs)
        return -float(np.log(box / (4 * h * k)).sum())

    low, high = np.array([0.01, 0.01, 0.018, 0.018]), np.array([0.99, 0.99, 30, 30])
    return -optimize.minimize(
        cost,
        np.clip(start, low, high),
        method="Nelder-Mead",
        bounds=optimize.Bounds(low, high),
        options={"maxfev": 40},
    ).fun


def test_the_later_count_with_other_margins_density_and_optimiser():
    folder = manifest.folder()
    if folder is None or not all((folder / n).is_file() for n in method.LATER_FILES):
        pytest.skip("needs the later data")
    closes = []
    for name in method.LATER_FILES:
        table = pd.read_csv(folder / name)
        dates = pd.to_datetime(table.filter(regex="(?i)dat").iloc[:, 0].astype(str))
        closes.append(table.filter(regex="(?i)close|zamk").iloc[:, 0].set_axis(dates))
    both = pd.concat(closes, axis=1, join="inner").loc["2011-10-01":].to_numpy()
    heights = []
    for window in both[: len(both) // 500 * 500].reshape(-1, 500, 2):
        x, y = map(scipy_ranks, np.diff(np.log(window), axis=0).T)
        tied, free = method.fit_copulas(np.column_stack([x, y])).values()
        heights.append(
            [
                polished_likelihood(x, y, tied, True),
                polished_likelihood(x, y, free, False),
            ]
        )
    record = original.recorded("asymmetric-copulas.later")
    # SciPy's Pareto fit stops at about four digits, which moves the ranks a little.
    stored = record["log-likelihoods"].to_numpy()[1:]
    assert np.array(heights) == pytest.approx(stored, abs=0.02)
    since = record["cases"].query("period == 'since'")["true"]
    assert list(since) == [free - tied > 1 for tied, free in heights]


def test_the_observed_risk_is_placed_among_the_simulated_values(prices):
    x = prices.to_numpy()
    # Raising prices to a power scales the log returns: three calmer paths, one wilder.
    paths = np.array([x[0] * (x / x[0]) ** power for power in (0.2, 0.3, 0.5, 2)])
    found = method.observed_ranks(x, paths)
    assert found.shape == (11, 2)
    assert (found == 0.75).all(axis=None)


def test_the_answer_finds_planted_asymmetry_and_the_safest_share():
    ranks = method.sample(600, method.Copula(0.2, 0.7, 5, 5), np.random.default_rng(0))
    paths = np.exp(0.01 * stats.t(5).ppf(ranks).cumsum(axis=0)) * [30, 10]
    weeks = pd.date_range("2005", periods=600, freq="W-FRI")
    prices = pd.DataFrame(paths, weeks, ["A", "B"])
    report = method.study(prices, window=600, repetitions=20)
    assert "599 weekly returns there is evidence that" in report.answer
    assert "bound" not in report.answer
    v = report["efficient"].frame["Quantity share"]["CVaR", 1]
    margins, _, copulas = method.fit(prices)
    simulated = method.simulate(paths, margins, copulas["Asymmetric"], 20, 2013)
    assert (
        f"over one week is {method.median_risk(simulated, v)[1]:.2%}" in report.answer
    )
    a, b = prices.median() * [v, 1 - v]
    assert f"{v:.1%} of its units in A, which is {a / (a + b):.0%}" in report.answer


@pytest.mark.parametrize(
    ("a", "gamma", "doubted"),
    [(0.3, 2, False), (0.01, 2, True), (0.3, np.exp(3.4), True)],
)
def test_the_answer_doubts_a_test_at_a_bound(prices, a, gamma, doubted):
    rows = [[0.3, 0.3, 2, 2, 50], [a, 0.4, gamma, 2, 51]]
    results = {
        "copulas": pd.DataFrame(rows, columns=[*"abγδ", "Log-likelihood"]),
        "Asymmetric": pd.DataFrame({"CVaR": [0.03, 0.02]}, [0.0, 1.0]),
    }
    answer = method.copula_answer(results, prices, 0.05)
    assert "no clear evidence" in answer and "ratio 2.0" in answer
    assert ("doubt this test" in answer) == doubted


@pytest.mark.parametrize(
    ("scale", "alpha", "words"),
    [(5000, 0.05, "A is about 5,000 times that of B"), (1, 0.001, "are too few")],
)
def test_unlike_prices_and_too_small_a_tail_are_warned_of(prices, scale, alpha, words):
    with pytest.warns(DataWarning, match=words):
        method.study(prices / prices.median() * [scale, 1], alpha=alpha, repetitions=5)
