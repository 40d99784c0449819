import calendar

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy import signal, stats

from ryzyko import InputError, paper
from ryzyko.cli import main
from ryzyko.data import manifest, original, printed
from ryzyko.errors import DataWarning

method = paper("orthogonal-garch")


def garch_path(n, a, b, rng):
    f, q = np.empty(n), 1.0
    for t, shock in enumerate(rng.normal(size=n)):
        f[t] = np.sqrt(q) * shock
        q = 1 - a - b + a * f[t] ** 2 + b * q
    return f


@pytest.fixture(scope="module")
def returns():
    """Six series driven by one GARCH factor, with noise of their own."""
    rng = np.random.default_rng(0)
    common = np.outer(garch_path(4000, 0.1, 0.8, rng), [1, 1, 1, 1, 1, 0.5])
    values = 0.3 + (common + 0.6 * rng.normal(size=(4000, 6))) * np.arange(1, 7) / 10
    return pd.DataFrame(values, pd.date_range("2000-01-01", periods=4000))


def hourly(start, days):
    utc = pd.date_range(start, periods=24 * days, freq="h", tz="Europe/Warsaw")
    values = 50 + np.random.default_rng(1).normal(size=len(utc))
    return pd.Series(values, utc.tz_localize(None))


def test_the_skipped_hour_keeps_the_price_before():
    prices = hourly("2021-03-26", 5)
    table = method.by_hour(prices)
    assert table.loc["2021-03-28", 3] == prices["2021-03-28 01:00"]
    assert table.loc["2021-03-28", 4] == prices["2021-03-28 03:00"]
    assert table.attrs["filled"] == 1


def test_the_repeated_hour_is_averaged():
    prices = hourly("2021-10-29", 5)
    twice = prices[prices.index == "2021-10-31 02:00"]
    assert len(twice) == 2
    assert method.by_hour(prices).loc["2021-10-31", 3] == pytest.approx(twice.mean())


def test_incomplete_first_and_last_days_are_left_out():
    table = method.by_hour(hourly("2021-01-01", 5)[1:-1])
    assert table.index.day.tolist() == [2, 3, 4]


def test_a_negative_price_is_named_or_differenced():
    prices = hourly("2021-01-01", 5)
    prices["2021-01-03 13:00"] = -4.0
    table = method.by_hour(prices)
    with pytest.raises(InputError, match="hour 14 of 2021-01-03 costs -4"):
        method.daily_changes(table)
    change = method.daily_changes(table, differences=True).loc["2021-01-03", 14]
    assert change == pytest.approx(-4 - prices["2021-01-02 13:00"])


def test_loadings_are_correlations_with_the_singular_vectors(returns):
    scores = np.linalg.svd(stats.zscore(returns), full_matrices=False)[0][:, :2]
    expected = np.corrcoef(returns.T, scores.T)[:6, 6:]
    ours = method.loadings_of(returns.corr().to_numpy(), 2)
    assert np.abs(ours) == pytest.approx(np.abs(expected))


def test_the_factor_model_agrees_with_arch():
    f = stats.zscore(garch_path(3000, 0.12, 0.8, np.random.default_rng(2)))
    a, b = method.fit_factor(f)
    peer = arch_model(f, mean="Zero")
    fixed = peer.fix([1 - a - b, a, b]).conditional_volatility ** 2
    assert method.factor_variance(f, a, b)[200:] == pytest.approx(fixed[200:])
    # arch estimates the constant too, which moves a and b a little.
    assert [a, b] == pytest.approx(peer.fit(disp="off").params[1:].tolist(), abs=0.005)


def test_the_residual_restores_the_sample_covariance(returns):
    plain = method.ogarch(returns, 4000, m=1)
    repaired = method.ogarch(returns, 4000, m=1, residual=True)
    assert np.linalg.matrix_rank(plain.covariance[-1]) == 1
    assert repaired.covariance.mean(axis=0) == pytest.approx(
        returns.cov().to_numpy(), rel=0.01
    )


def test_exceedances_follow_the_retained_share(returns):
    weights, error = np.full(6, 1 / 6), np.sqrt(0.1 * 0.9 / 4000)
    share = method.loadings_of(returns.corr().to_numpy(), 1)[5, 0] ** 2
    plain = method.backtest(method.value_at_risk(returns, 4000, weights, m=1))
    expected = stats.norm.cdf(-1.645 * np.sqrt(share))
    assert plain["rate"]["long", 5] == pytest.approx(expected, abs=3 * error)
    run = method.value_at_risk(returns, 4000, weights, m=1, residual=True)
    assert method.backtest(run)["rate"].to_numpy() == pytest.approx(0.05, abs=0.012)


def test_empirical_quantiles_fit_each_tail_of_skewed_returns(returns):
    skewed = np.exp(returns[:1000])
    run = method.value_at_risk(skewed, 1000, np.ones(6), empirical=True, m=1)
    assert (method.backtest(run)["count"] == 50).all()


def test_fractions_and_percentages_give_the_same_var(returns):
    runs = [method.value_at_risk(k * returns[:500], 400, np.ones(6)) for k in (1, 100)]
    assert 100 * runs[0].to_numpy() == pytest.approx(runs[1].to_numpy(), abs=0.01)


@pytest.mark.parametrize("variant", method.VARIANTS)
def test_no_forecast_sees_its_own_day(returns, variant):
    changed = returns[:330].copy()
    changed.iloc[310:] *= 3
    before, after = (
        method.rolling(r, 300, np.ones(6), m=1, **method.VARIANTS[variant])["VaR"]
        for r in (returns[:330], changed)
    )
    assert before.index[0] == returns.index[300]
    assert after[:11].to_numpy() == pytest.approx(before[:11].to_numpy())
    assert (after.iloc[11] != before.iloc[11]).all()


def test_the_article_s_period_has_820_days():
    months = [(y, m) for y in (2009, 2010, 2011) for m in range(1, 13)][:27]
    assert sum(calendar.monthrange(*month)[1] for month in months) == 820


YEAR = hourly("2021-01-01", 300)


@pytest.mark.parametrize(
    ("prices", "options", "cause"),
    [
        (YEAR[:2400], {}, "200 whole days"),
        (YEAR[::24], {}, "needs hourly"),
        (YEAR.drop(YEAR.index[50:55]), {}, "5 hours in a row .* 2021-01-03"),
        (YEAR[:10], {}, "200 whole days"),
        (YEAR * 0 + 1, {}, "never moves"),
        (YEAR, {"factors": 25}, "25 of 24"),
        (YEAR, {"window": 290}, "window"),
        (YEAR, {"alpha": 5}, "alpha"),
        (YEAR, {"alpha": 0.95}, "tail probability below 0.5"),
    ],
)
def test_unusable_input_is_refused(prices, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(prices.to_frame(), **options)


def test_the_pencil_examples():
    g = method.loadings_of(np.array([[1, 0.8], [0.8, 1]]), 2)
    assert g**2 == pytest.approx(np.array([[0.9, 0.1], [0.9, 0.1]]))
    h = method.covariance_of(np.array([0.1, 0.2]), g, np.array([4, 1]))
    assert h == pytest.approx(np.array([[0.037, 0.07], [0.07, 0.148]]))
    long, short = method.normal_var(np.full(2, 0.5), np.array([0.0, 0.2]), h)
    assert (long, short) == pytest.approx((0.369, 0.569), abs=0.001)
    variance = method.targeted_variance(np.array([3.0, 0, 5]), 0.3, 0.5)
    assert variance == pytest.approx([1, 3.4, 1.9])


def test_the_factors_are_uncorrelated_and_rebuild_the_series(returns):
    u = stats.zscore(returns.to_numpy())
    g = method.loadings_of(np.corrcoef(u.T), 6)
    f = method.factors_of(u, g)
    assert f.T @ f / len(f) == pytest.approx(np.eye(6), abs=1e-9)
    assert f @ g.T == pytest.approx(u)


def test_the_plain_recursion_and_likelihood():
    f = garch_path(200, 0.2, 0.7, np.random.default_rng(3))
    variance = method.targeted_variance(f, 0.2, 0.7)
    assert variance == pytest.approx(method.factor_variance(f, 0.2, 0.7))
    full = stats.norm.logpdf(f, scale=np.sqrt(variance)).sum()
    constant = 100 * np.log(2 * np.pi)
    assert method.normal_loglik(f, variance) == pytest.approx(full + constant)


def test_two_lags_are_removed():
    noise = np.random.default_rng(4).normal(size=5000)
    r = pd.DataFrame({1: 3 + signal.lfilter([1], [1, -0.5, 0.3], noise)})
    assert method.after_two_lags(r)[1].to_numpy() == pytest.approx(noise[2:], abs=0.2)


def variance_by_grids(f):
    """Targeted GARCH, by four ever finer grids of a and b."""
    centre = np.array([0.5, 0.5])
    for reach in (0.5, 0.05, 0.005, 0.0005):
        points = centre + reach * np.mgrid[-1:1:51j, -1:1:51j].reshape(2, -1).T
        points = points[(points.min(axis=1) >= 0) & (points.sum(axis=1) < 0.999)]
        a, b = points.T
        q = np.ones((len(f), len(a)))
        for t, x in enumerate(f[:-1]):
            q[t + 1] = 1 + a * (x * x - 1) + b * (q[t] - 1)
        best = (np.log(q) + f[:, None] ** 2 / q).sum(axis=0).argmin()
        centre = points[best]
    return q[:, best]


@pytest.mark.skipif(manifest.folder() is None, reason="needs the original data")
@pytest.mark.parametrize("window", range(3))
def test_the_later_counts_by_a_second_route(window):
    """Singular vectors and a grid of GARCH weights, in place of the chapter's steps."""
    file = pd.read_csv(manifest.folder() / method.LATER_FILES[0], index_col=0)
    prices = file["fixing_i_price"].set_axis(pd.to_datetime(file.index, dayfirst=True))
    start = pd.Timestamp("2016-01-01") + pd.Timedelta(days=820 * window)
    hours = pd.date_range(start, periods=820 * 24, freq="h")
    table = prices.reindex(hours).ffill().to_numpy().reshape(820, 24)
    r = table[1:] / table[:-1] - 1
    left, singular, right = np.linalg.svd(stats.zscore(r), full_matrices=False)
    w = printed.load("orthogonal-garch", "table-4")["weight"].dropna().to_numpy()
    exposure = singular[:3] * (right[:3] @ (w * r.std(axis=0))) / 819**0.5
    variance = np.zeros(819)
    for f, size in zip(left.T[:3] * 819**0.5, exposure, strict=True):
        q = variance_by_grids(f)
        variance += size**2 * q
        # One of these factors has a second, lower peak.
        assert method.factor_variance(f, *method.fit_factor(f)) == pytest.approx(
            q, rel=0.01
        )
    z = (r - r.mean(axis=0)) @ w / np.sqrt(variance)
    record = original.recorded("orthogonal-garch.later")
    share = (singular[:3] ** 2).sum() / (singular**2).sum()
    assert record["share"].iloc[window] == pytest.approx(share, abs=1e-6)
    counts = record["counts"].iloc[:, window]
    assert counts["short", "Portfolio"] == (z > 1.64485).sum()
    assert counts["long", "Portfolio"] == (z < -1.64485).sum()


@pytest.fixture(scope="module")
def whole_year():
    """Invented hourly prices for 2021 in Warsaw, with both changes of the clock."""
    hours = pd.date_range("2021", "2022", freq="h", tz="Europe/Warsaw", name="date")[
        :-1
    ]
    rng = np.random.default_rng(9)
    level = signal.lfilter([1], [1, -0.9], 0.03 * rng.standard_t(5, len(hours)))
    prices = 50 * np.exp(level + 0.2 * np.sin(np.pi * hours.hour.to_numpy() / 12))
    return pd.DataFrame({"price": prices.round(2)}, hours)


@pytest.fixture(scope="module")
def from_hours(whole_year):
    return method.study(whole_year.tz_localize(None), window=300)


def in_quarters(hours, kind):
    """The same prices at 15 minutes, in one of the ways that a user may have them."""
    if kind == "filled":  # one row for each hour of the clock, then carried forward
        return hours.tz_localize(None).groupby(level=0).mean().resample("15min").ffill()
    stamps = pd.date_range(hours.index[0], periods=4 * len(hours), freq="15min")
    values = (hours.to_numpy() + np.array([-3, 1, 0, 2])).ravel()
    quarters = pd.DataFrame({"price": values}, stamps.rename("date"))
    return quarters if kind == "zoned" else quarters.tz_localize(None)


@pytest.mark.parametrize("kind", ["filled", "local", "zoned"])
def test_quarter_hours_give_the_hourly_results(whole_year, from_hours, kind, tmp_path):
    quarters, expected = (
        in_quarters(whole_year, kind),
        from_hours["out-of-sample"].frame,
    )
    with pytest.warns(DataWarning, match="15-minute, so hourly means were taken"):
        report = method.study(quarters, window=300)
    assert report.answer == from_hours.answer
    pd.testing.assert_frame_equal(report["out-of-sample"].frame, expected)

    quarters.to_csv(tmp_path / "mine.csv")
    files = [str(tmp_path / "mine.csv"), "--out", str(tmp_path / "out")]
    assert main(["apply", "orthogonal-garch", *files, "--set=window=300"]) == 0
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "15-minute, so hourly means were taken" in page
    found = pd.read_csv(tmp_path / "out/out-of-sample.csv")[expected.columns]
    np.testing.assert_allclose(found, expected.astype(float), rtol=1e-5)


def test_the_answer_is_that_of_the_tables(from_hours, whole_year):
    failed = from_hours["out-of-sample"].frame["Tests failed"]
    r = method.by_hour(whole_year["price"]).pct_change()
    share = np.linalg.eigvalsh(r.corr())[-3:].sum() / 24
    assert from_hours.answer.startswith(f"The 3 factors keep {share:.0%} of")
    assert "On 64 days out of sample" in from_hours.answer
    assert f"5% VaR fails {failed.iloc[0]:.0f} of 48" in from_hours.answer
    assert f"repairs it fails {failed.iloc[-1]:.0f}," in from_hours.answer


@pytest.mark.parametrize(
    ("loss", "words"), [(0.875, "12.5% lower"), (1.03, "3% higher"), (1, "the same")]
)
def test_the_answer_says_whether_the_repairs_helped(loss, words):
    contest = pd.DataFrame({"Tests failed": [20, 4], "Loss": [1, loss]})
    answer = method.factor_answer(contest, pd.Series([0.4]), 0.01, 100)
    assert answer.startswith("One factor keeps 40%") and answer.endswith(f"{words}.")


def test_a_price_near_zero_is_warned_of_and_the_advice_works(whole_year):
    prices = whole_year[:6000].tz_localize(None)
    prices.loc["2021-01-20 03:00"] = 1.0
    with pytest.warns(DataWarning, match="Hour 4 of 2021-01-21 .* differences=true"):
        method.study(prices, factors=1)
    report = method.study(prices, factors=1, differences=True)
    assert "differences in price" in report["moments"].caption


def test_a_repair_that_changes_nothing_gets_no_p_value(returns):
    runs = {
        name: method.rolling(returns[:330], 300, np.ones(6), m=6, residual=residual)
        for name, residual in {"Plain": False, "Repaired": True}.items()
    }
    table = method.compare(runs).frame
    assert table["Loss"].tolist() == pytest.approx([1, 1])
    assert table["p-value"].isna().all()
