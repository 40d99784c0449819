import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import linalg, optimize, signal, special, stats
from statsmodels.tools.numdiff import approx_fprime, approx_hess_cs

from ryzyko import InputError, paper, read_prices
from ryzyko.apply import units
from ryzyko.cli import main
from ryzyko.data import manifest, original, printed, records, samples
from ryzyko.data.needs import VARIANCE
from ryzyko.errors import DataWarning
from ryzyko.stats import log_returns

method = paper("realized-volatility-var")


def aparch_path(n, rng, omega=0.05, a=0.1, b=0.85, gamma=0.4, delta=1.5):
    returns, power = np.empty(n), 1.0
    for t, shock in enumerate(rng.standard_t(8, n) * np.sqrt(6 / 8)):
        returns[t] = power ** (1 / delta) * shock
        power = omega + a * (abs(returns[t]) - gamma * returns[t]) ** delta + b * power
    return returns


def fractional_noise(n, d, rng):
    """An exact draw, from the autocorrelations rather than the filter."""
    k = np.arange(1, n)
    rho = np.r_[1, np.cumprod((k - 1 + d) / (k - d))]
    return linalg.cholesky(linalg.toeplitz(rho), lower=True) @ rng.normal(size=(n, 12))


@pytest.fixture(scope="module")
def days():
    rng = np.random.default_rng(0)
    r = aparch_path(420, rng)
    rv = pd.Series(r**2).ewm(span=9).mean().to_numpy() * rng.chisquare(15, 420) / 15
    dates = pd.bdate_range("2020-01-01", periods=420)
    return pd.DataFrame({"return": r, "RV": rv, "RVd": 0.7 * rv}, dates)


def intraday(count, per_day=4):
    dates = pd.bdate_range("2020-01-01", periods=count)
    hours = pd.to_timedelta(9 + np.arange(per_day), unit="h")
    clock = pd.DatetimeIndex([day + hour for day in dates for hour in hours])
    steps = np.random.default_rng(1).normal(0, 0.003, len(clock))
    return pd.DataFrame({"price": 50 * np.exp(steps.cumsum())}, clock)


def test_aparch_recovers_its_parameters_and_our_loop_is_that_of_arch():
    returns = aparch_path(5000, np.random.default_rng(2))
    fit = method.fit_garch(returns, "APARCH", "Student")
    truth = [0.05, 0.1, 0.4, 0.85, 1.5, 8]
    assert (np.abs(fit.params - truth) < 3 * fit.std_err).all()
    ours = method.volatility(returns, fit.params.rename(method.NAMES))
    assert ours == pytest.approx(fit.conditional_volatility)


@pytest.mark.parametrize("law", ["normal", "Student"])
def test_the_likelihood_is_the_one_that_arch_maximises(days, law):
    returns = days["return"].to_numpy()
    fit = method.fit_garch(returns, "APARCH", law)
    ours = method.log_likelihood(returns, fit.params.rename(method.NAMES))
    assert ours == pytest.approx(fit.loglikelihood)


def test_a_higher_maximum_from_another_start_is_reported():
    apple = 100 * log_returns(samples.load("stocks")["AAPL"]).to_numpy()[:700]
    found = method.compare_starts(apple, "APARCH", "normal")
    heights = [
        -plain_deviance(p, apple) - 350 * np.log(2 * np.pi)
        for p in found[["ω", "a", "b", "γ", "δ"]].to_numpy()
    ]
    assert found["Log-likelihood"].to_numpy() == pytest.approx(heights)
    assert heights[2] > heights[0] + 10
    assert method.starts_table(apple)["Higher maximum missed"]["APARCH", "normal"]


def test_starts_that_agree_raise_no_alarm():
    returns = aparch_path(1500, np.random.default_rng(7))
    assert not method.starts_table(returns)["Higher maximum missed"].any()


def test_fractions_and_percentages_give_the_same_var(days):
    percent = method.garch_var(days, 400, "Student", "GARCH")
    fraction = method.garch_var(days / 100, 400, "Student", "GARCH")
    assert 100 * fraction == pytest.approx(percent, rel=1e-3)


def test_multiples_are_quantiles_at_unit_variance():
    law = stats.t(5, scale=1 / stats.t(5).std())
    assert law.sf(method.multiples(5)) == pytest.approx(method.ALPHAS)
    assert stats.norm.sf(method.multiples(np.inf)) == pytest.approx(method.ALPHAS)


def test_the_night_stands_alone_and_the_last_block_is_kept():
    clock = pd.date_range("2020-01-02 09:05", periods=9, freq="5min")
    clock = clock.insert(0, pd.Timestamp("2020-01-01 16:10"))
    prices = pd.Series(np.exp(np.cumsum([0, 3, *[1] * 8]) / 100), clock)
    day = method.realized(prices).iloc[0]
    assert day.to_dict() == pytest.approx({"return": 11, "RV": 49, "RVd": 36 + 4})


def test_an_idle_day_joins_the_next_night():
    prices = intraday(30, per_day=8)["price"]
    prices["2020-01-20"] = 51.0
    result = method.trading_days(prices, "00:00", "23:59")
    assert pd.Timestamp("2020-01-20") not in result.index
    whole = 100 * np.log(prices.iloc[-1] / prices.iloc[7])
    assert result["return"].sum() == pytest.approx(whole)


def test_fractional_difference_is_the_binomial_series():
    k = np.arange(20)
    weights = method.fractional_difference(1.0 * (k == 0), 0.4)
    assert weights == pytest.approx((-1.0) ** k * special.binom(0.4, k))


@pytest.mark.parametrize("d", [0.1, 0.4])
def test_arfima_recovers_a_known_d(d):
    noise = fractional_noise(1000, d, np.random.default_rng(3))
    series = signal.lfilter([1], [1, 0.3], noise, axis=0).T
    fits = [method.fit_arfima(5 + y, 1) for y in series]
    # One estimate has a standard error near 0.04, so a mean of 12 has 0.012.
    assert np.mean([fit[0] for fit in fits]) == pytest.approx(d, abs=0.035)
    assert np.mean([fit[1] for fit in fits]) == pytest.approx(-0.3, abs=0.035)


def test_arfima_forecasts_leave_the_innovations():
    shocks = np.random.default_rng(6).normal(size=3000)
    k = np.arange(1, 3000)
    slow = signal.lfilter(np.r_[1, np.cumprod((k - 0.7) / k)], 1, shocks)
    y = 5 + signal.lfilter([1], [1, 0.5], slow)
    # Three parameters from 2,500 days put an error near 0.035 on a forecast.
    assert np.std((y - method.arfima(y, 2500) - shocks)[2500:]) < 0.1


def test_the_arfima_forecast_is_the_printed_sum_over_the_past(days):
    y = np.log(days["RV"].to_numpy())
    d, phi, _ = method.best_arfima(tuple(y[:400]))
    k, x = np.arange(411), y - y[:400].mean()
    weights = (-1.0) ** k * special.binom(d, k)
    u = [weights[: t + 1] @ x[t::-1] for t in range(410)]
    expected = y[:400].mean() - weights[1:] @ x[409::-1] + phi @ u[::-1][: len(phi)]
    assert method.arfima(y, 400)[410] == pytest.approx(expected)


def test_the_grid_recovers_the_degrees_of_freedom():
    z = np.random.default_rng(8).standard_t(5, 20_000) * np.sqrt(3 / 5)
    # The grid's step is 8%, and the standard error 3%.
    assert method.best_nu(z) == pytest.approx(5, rel=0.12)


def test_the_ranking_adds_long_and_short_scores():
    columns = [("GARCH", "Student", 0.05), ("Other", "normal", 0.05)]
    var = pd.DataFrame([[2.0, 4.0]] * 4, columns=pd.MultiIndex.from_tuples(columns))
    ranks = method.ranking(var, pd.Series([3.0, 0, 0, 0]))
    # GARCH scores 0.95 + 0.25 once and 0.2 three times; the other always 0.4.
    assert ranks["Extra loss"]["Other", "normal"] == pytest.approx(1.6 / 1.8 - 1)


def test_a_log_forecast_is_converted_to_the_mean_variance():
    rng = np.random.default_rng(4)
    rv = np.exp(rng.normal(size=6000))
    frame = pd.DataFrame({"return": 2 * rng.normal(size=6000), "RV": rv})
    for scaled, variance in [(False, np.exp(0.5)), (True, 4)]:
        var = method.realized_var(frame, 6000, "normal", "RV", method.har, scaled)
        assert var[:, 0].mean() == pytest.approx(1.645 * variance**0.5, rel=0.03)


def test_no_forecast_sees_its_own_day(days):
    changed = days.copy()
    changed.iloc[410:] *= 3
    before, after = method.contest(days, 400), method.contest(changed, 400)
    assert after.iloc[:11].to_numpy() == pytest.approx(before.iloc[:11].to_numpy())
    assert (after.iloc[11] != before.iloc[11]).all()
    assert before.index[0] == days.index[400]


def test_dq_variant_is_a_wald_test_and_sees_clusters():
    exceeded = np.random.default_rng(5).random(300) < 0.06
    hit = pd.Series(exceeded - 0.05)
    lags = pd.concat([hit.shift(k, fill_value=0) for k in range(1, 6)], axis=1)
    fit = sm.OLS(hit.to_numpy(), sm.add_constant(lags.to_numpy())).fit()
    wald = 6 * fit.f_test(np.eye(6)).fvalue * 300 / 294
    assert method.dynamic_quantile(exceeded, 0.05, True) == pytest.approx(
        stats.chi2.sf(wald, 6)
    )
    assert method.dynamic_quantile(np.arange(200) // 10 == 7, 0.05) < 1e-6


def test_the_slightest_excess_is_an_exceedance():
    columns = pd.MultiIndex.from_tuples([("GARCH", "normal", 0.05)])
    returns = pd.Series([1 + 1e-9, 1.0, -1 - 1e-9, -1 - 1e-9] * 5)
    tests = method.backtest(pd.DataFrame(1.0, range(20), columns), returns)
    assert tests["count"].tolist() == [5, 10]


@pytest.mark.parametrize(("count", "shown"), [(15, 0.1297), (14, 0.2198)])
def test_two_p_values_were_rounded_twice(count, shown):
    best, promised = stats.binom.logpmf(count, 200, [count / 200, 0.05])
    p = stats.chi2.sf(2 * (best - promised), 1)
    assert shown - 0.000055 < p < shown - 0.00005


def test_the_print_itself_rejects_a_forecast_for_pekao():
    table = printed.load("realized-volatility-var", "table-3", index_col=[0, 1])
    assert table.loc["PEO"].min(axis=None) < 0.05


def test_no_exceedances_give_finite_tests():
    columns = pd.MultiIndex.from_tuples([("GARCH", "normal", 0.025)])
    tests = method.backtest(
        pd.DataFrame(1.0, range(200), columns), pd.Series([2.0] * 200)
    )
    assert tests["count"].tolist() == [200, 0]
    assert np.isfinite(tests).all(axis=None)
    # The second route to the p-value that the article prints as zero.
    expected = special.erfc(np.sqrt(-200 * np.log(0.975)))
    assert tests["Kupiec"].iloc[1] == pytest.approx(expected)
    assert expected == pytest.approx(0.0015, abs=5e-5)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (intraday(100), {}, "250 trading days"),
        (intraday(500, per_day=1), {}, "several prices"),
        (intraday(20) * 0 + 1, {}, "same"),
        (-intraday(20), {}, "positive"),
        (intraday(20), {"opens": "9am"}, "08:00"),
        (intraday(20), {"minutes": 0}, "minutes"),
        (intraday(20).assign(other=1), {}, "one instrument"),
    ],
)
def test_unusable_input_is_refused(data, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(data, **options)


def plain_sd(r, known, omega, a, b, gamma=0.0, delta=2.0):
    news = (np.abs(r) - gamma * r) ** delta
    drive = np.r_[news[:known].mean(), omega + a * news[:-1]]
    return signal.lfilter([1], [1, -b], drive) ** (1 / delta)


def plain_deviance(p, r):
    sd = plain_sd(r, len(r), *p)
    return np.sum(np.log(sd) + (r / sd) ** 2 / 2)


@pytest.mark.skipif(manifest.folder() is None, reason="needs the original data")
def test_results_that_differ_come_out_the_same_without_arch():
    path = original.RECORDED / "realized-volatility-var.json"
    record = records.decode(records.read(path)[1])

    def returns(file, dividend=0.0):
        prices = read_prices(manifest.folder() / "wse_mstall" / file, check_jumps=False)
        before = prices["close"].shift()
        before["2010-06-15"] -= dividend
        ratio = (prices["close"] / before)["2007-09-03":"2011-04-21"]
        return 100 * np.log(ratio.to_numpy())

    tpsa, names = returns("TPSA.mst", 1.5), ["ω", "a", "b", "γ", "δ"]
    estimate, error = (
        record["fits"].loc[(row, "APARCH normal"), names].to_numpy()
        for row in ("estimate", "error")
    )
    curvature = approx_hess_cs(estimate, plain_deviance, 1e-6, args=(tpsa[:715],))
    assert np.sqrt(np.diag(linalg.inv(curvature))) == pytest.approx(error, rel=0.002)
    assert len(tpsa) == 915

    def student(p):
        scale = plain_sd(tpsa[:715], 715, *p[:5]) * np.sqrt(1 - 2 / p[5])
        return stats.t.logpdf(tpsa[:715], p[5], scale=scale).sum()

    def slope(p):
        return approx_fprime(p, student, np.r_[[2e-7] * 5, 1e-3], centered=True)

    summit = np.array([0.0510, 0.0571, 0.9085, 0.0528, 0.2554, 8.4274])  # as printed
    for _ in range(4):
        curvature = approx_fprime(summit, slope, 1e-5, centered=True)
        summit -= linalg.solve(curvature, slope(summit))
    ours = record["fits"].loc[("estimate", "APARCH Student"), [*names, "ν"]]
    assert summit == pytest.approx(ours.to_numpy(), abs=5e-6)

    cases = [("KGH", returns("KGHM.mst"), "short", 0.05), ("TPS", tpsa, "long", 0.01)]
    for name, r, position, alpha in cases:
        losses, count = r if position == "short" else -r, 0
        for known in range(715, 915, 50):
            fit = optimize.minimize(
                plain_deviance, [0.15, 0.06, 0.9], (r[:known],), "Nelder-Mead"
            )
            var = stats.norm.isf(alpha) * plain_sd(r, known, *fit.x)
            count += (losses > var)[known : known + 50].sum()
        assert (
            count == record["tests"]["count"][name, "GARCH", "normal", position, alpha]
        )


def plain_student_counts(r, alpha):
    """Short and long exceedances of Student GARCH in 915 returns, without arch."""

    def deviance(p, x):
        scale = plain_sd(x, len(x), *p[:3]) * np.sqrt(1 - 2 / p[3])
        return -stats.t.logpdf(x, p[3], scale=scale).sum()

    counts, bounds = np.zeros(2), [(1e-6, 5), (0, 1), (0, 1), (2.1, 500)]
    for known in range(715, 915, 50):
        start = [0.15, 0.06, 0.9, 8]
        *p, nu = optimize.minimize(
            deviance, start, (r[:known],), "Nelder-Mead", bounds=bounds
        ).x
        var = stats.t.isf(alpha, nu) * np.sqrt(1 - 2 / nu) * plain_sd(r, known, *p)
        counts += (np.array([r, -r]) > var)[:, known : known + 50].sum(axis=1)
    return counts.tolist()


@pytest.mark.skipif(manifest.folder() is None, reason="needs the original data")
def test_kghm_s_adjusted_and_later_counts_come_out_the_same_without_arch():
    close = read_prices(manifest.folder() / "wse_stooq/kgh.txt", check_jumps=False)
    r = 100 * np.log(close["close"]).diff()
    then = original.recorded("realized-volatility-var.kghm")["tests"]["count"]
    expected = [then["GARCH", "Student", side, 0.01] for side in ("short", "long")]
    article = r["2007-09-03":"2011-04-21"].to_numpy()
    assert plain_student_counts(article, 0.01) == expected

    cases = original.recorded("realized-volatility-var.later")["cases"]
    first = cases[cases["window"] == "2011-04 to 2014-12"].set_index("case")["count"]
    expected = [first[f"KGHM, {side}, α = 0.05"] for side in ("short", "long")]
    assert plain_student_counts(r["2011-04-22":].to_numpy()[:915], 0.05) == expected


def test_the_retest_s_cases_follow_from_their_counts():
    cases = original.recorded("realized-volatility-var.later")["cases"]
    best = stats.binom.logpmf(cases["count"], 200, cases["count"] / 200)
    promised = stats.binom.logpmf(cases["count"], 200, cases["α"])
    assert ((2 * (best - promised) < 3.8415) == cases["true"]).all()


def test_a_failed_fit_cannot_pass_the_retest(days, monkeypatch):
    def fail(*_):
        raise InputError("does not converge")

    monkeypatch.setattr(method, "fit_garch", fail)
    tests = method.student_garch_tests(days["return"])
    assert tests["Kupiec"].isna().tolist() == [True] * 6


def command(folder, frame, *options):
    """Run ryzyko apply on a table, and return its status."""
    frame.to_csv(folder / "mine.csv", index_label="Date")
    where = [str(folder / "mine.csv"), "--out", str(folder / "out")]
    slug = "realized-volatility-var"
    return main(["apply", slug, *where, "--set", "forecasts=50", *options])


@pytest.fixture(scope="module")
def ticks():
    """Invented hourly prices whose volatility moves."""
    prices = intraday(320, per_day=8)
    rng = np.random.default_rng(9)
    level = signal.lfilter([0.15], [1, -0.95], rng.normal(size=320)).repeat(8)
    steps = rng.normal(0, 0.003, len(prices)) * np.exp(level)
    return prices.assign(price=50 * np.exp(steps.cumsum()))


@pytest.fixture(scope="module")
def from_ticks(ticks):
    return method.study(ticks, forecasts=50)


@pytest.fixture(scope="module")
def daily(ticks):
    """Their closes, returns and realized variance in percent², without the chapter."""
    day = ticks.index.normalize()
    close = ticks["price"].groupby(day).last()
    rv = ((100 * np.log(ticks["price"]).diff()) ** 2).groupby(day).sum()
    return pd.DataFrame({"Close": close, "Return": close.pct_change(), "RV": rv})


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        (lambda x: x[["Close", "RV"]], []),
        (lambda x: x[["Close"]].assign(RVol=np.sqrt(252 * x["RV"])), []),
        (lambda x: x[["Close"]].assign(s=x["RV"] ** 0.5), ["--role=s=volatility"]),
        (lambda x: x.fillna(0).rename(columns={"Close": "ABC"}), []),
        (lambda x: x[["Return", "RV"]].fillna(0), []),
        (
            lambda x: pd.concat(
                pd.DataFrame(
                    {"Symbol": symbol, "bv": x["RV"] / 2e4, "rv5": x["RV"] / 1e4}
                ).assign(close_price=x["Close"])
                for symbol in (".ABC", ".XYZ")
            ),
            ["--columns=.XYZ"],
        ),
    ],
    ids=["percent", "yearly volatility", "named", "wide", "returns", "long table"],
)
def test_a_daily_variance_gives_the_results_of_its_intraday_prices(
    tmp_path, from_ticks, daily, shape, options
):
    assert command(tmp_path, shape(daily), *options) == 0
    ours = pd.read_csv(tmp_path / "out" / "ranking.csv", index_col=[0, 1])["Extra loss"]
    theirs = from_ticks["ranking"].frame["Extra loss"]
    both = ours.index.intersection(theirs.index)
    assert len(both) == 8 and ("ARFIMA, RV scaled", "Student") in ours.index
    # The optimiser's path depends on the last digits of the returns.
    assert ours[both].to_numpy() == pytest.approx(theirs[both].to_numpy(), abs=1e-3)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [(["RV"], "alone gives no VaR"), (["Close"], "one price a day")],
)
def test_half_of_a_daily_file_is_refused(tmp_path, capsys, daily, columns, cause):
    assert command(tmp_path, daily[columns]) == 2
    assert cause in capsys.readouterr().err


def test_a_volatility_that_is_named_as_a_variance_is_doubted(daily):
    scale = daily["RV"].mean() ** 0.5  # so that both have a usual size
    close = np.exp(np.log(daily["Close"]) / scale)
    with pytest.warns(DataWarning, match="square root"):
        units.daily_variance("RV", daily["RV"] ** 0.5 / scale, close)


def test_a_variance_from_python_must_be_in_squared_fractions(daily):
    with pytest.raises(InputError, match="squared fractions"):
        method.study(daily[["Close", "RV"]].rename(columns={"RV": VARIANCE}))


def test_a_ready_made_day_without_variance_joins_the_next(daily):
    variance = (daily["RV"] / 1e4).mask(daily.index == daily.index[100], 0)
    found = method.ready_made(daily["Close"], variance)
    two_days = 100 * np.log(daily["Close"].iloc[101] / daily["Close"].iloc[99])
    assert found["return"][daily.index[101]] == pytest.approx(two_days)
    assert found.attrs["idle"] == 1


def test_the_answer_quotes_the_tables(from_ticks):
    gap = from_ticks["ranking"].frame["Extra loss"]["ARFIMA, RV", "Student"]
    count = from_ticks["backtests"].frame["count"]["GARCH", "Student", "long", 0.05]
    assert f"scored {abs(gap):.1%}" in from_ticks.answer
    assert f"{count / 50:.1%} with the second" in from_ticks.answer


@pytest.mark.parametrize(
    ("gap", "p", "words"),
    [
        (-0.1, 0.01, "10.0% better.*so realized variance gave"),
        (0.1, 0.0001, "10.0% worse.*below 0.001.*so closing prices alone gave"),
        (-0.1, 0.2, "may be chance"),
    ],
)
def test_each_verdict(gap, p, words):
    names = pd.MultiIndex.from_product([["HAR", "GARCH"], ["Student"]])
    ranks = pd.DataFrame([[gap, 0.05, p], [0, 0, 1]], names)
    rates = pd.Series([0.04, 0.06], names)
    assert re.search(words, method.contest_answer(ranks, rates, "HAR", 200))
