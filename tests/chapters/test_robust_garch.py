from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy import signal, stats

from ryzyko import InputError, paper
from ryzyko.cli import main
from ryzyko.data import manifest, original, printed, samples
from ryzyko.errors import DataWarning
from ryzyko.stats import garch, sarima

method = paper("robust-garch")
TRUTH = garch.Garch("GARCH", 0.05, 0.1, 0.85)


@pytest.fixture(scope="module")
def market():
    return samples.load("electricity").set_index("local_time")["price"]


def between(market, start, end):
    return market[(market.index >= start) & (market.index < end)]


def test_days_of_23_and_25_hours_follow_the_stated_rule(market):
    year = between(market, "2016", "2017")
    hours = method.on_the_clock(year)
    assert len(hours) == 366 * 24
    assert hours["2016-03-27 02:00"] == hours["2016-03-27 01:00"]
    twice = year[year.index == "2016-10-30 02:00"]
    assert len(twice) == 2
    assert hours["2016-10-30 02:00"] == pytest.approx(twice.mean())


def test_negative_prices_give_differences_or_a_refusal_that_names_the_hour(market):
    data = between(market, "2020-03", "2020-05").to_frame()
    report = method.study(data, periods=(24,), days=2)
    assert report["data"].frame["Value"]["Changes modelled"] == "differences"
    assert np.isfinite(report["errors"].frame).all(axis=None)
    hour = data.index[data["price"] <= 0][0]
    with pytest.raises(InputError, match=f"{hour:%Y-%m-%d %H:%M}"):
        method.study(data, periods=(24,), changes="returns")


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda x: x[:500], {}, "need"),
        (lambda x: x[::24], {}, "hourly"),
        (lambda x: x * 0 + 5, {}, "same"),
        (lambda x: x.drop(x.index[900:990]), {}, "90 hours in a row"),
        (lambda x: x.assign(other=1.0), {}, "one series"),
        (lambda x: x, {"changes": "logs"}, "changes"),
        (lambda x: x, {"refit": 0}, "refit"),
        (lambda x: x, {"tails": 2}, "tails"),
        (lambda x: x, {"periods": ()}, "periods"),
        (lambda x: x, {"periods": (1,)}, "periods"),
        (lambda x: x, {"difference": 0}, "difference"),
        (lambda x: x[:1000], {"periods": (24,), "difference": 168}, "need"),
    ],
)
def test_unusable_input_is_refused(market, change, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(
            change(between(market, "2016-04", "2016-07").to_frame()), **options
        )


def test_the_plain_filter_converges_to_the_compiled_one(market):
    x = market.to_numpy()[:6000]
    model = sarima.fit(x, (1, 24), 24)
    late = method.seasonal_filter(x, model)[-100:]
    assert late == pytest.approx(sarima.residuals(model, x)[-100:], abs=1e-4)


@pytest.mark.parametrize("bound", [np.inf, 5.02])
@pytest.mark.parametrize("model", garch.MODELS)
def test_the_plain_likelihood_is_the_compiled_one(model, bound):
    x = method.simulate(TRUTH, 500, 1, np.random.default_rng(1))[0]
    fit = garch.fit(x, model, bound=bound)
    assert method.log_likelihood(fit, x) == pytest.approx(fit.loglik)


def test_bounded_qgarch_is_recovered():
    truth = garch.Garch("QGARCH", 0.1, 0.2, 0.7, -0.15, nu=6, bound=5.02)
    x = method.simulate(truth, 12_000, 1, np.random.default_rng(2))[0]
    fit = method.three_fits(x, "QGARCH", np.inf, 5.02)["Robust"]
    assert fit.bound == 5.02
    # The standard errors are about 0.015.
    assert fit[1:5] == pytest.approx(truth[1:5], abs=0.045)


@pytest.mark.parametrize("nu", [np.inf, 4])
def test_one_clean_series_in_twenty_raises_an_alarm(nu):
    rng, shape = np.random.default_rng(3), (6000, 200)
    x = rng.normal(size=shape) if np.isinf(nu) else rng.standard_t(4, shape) / 2**0.5
    c = method.haar_threshold(100, nu)
    alarms = np.mean([len(method.haar_correct(row, c)[1]) > 0 for row in x])
    assert alarms == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / 6000))


def test_one_pass_is_the_article_s_loop():
    x = np.random.default_rng(4).normal(size=100)
    x[[10, 31, 77]] += [12, -9, 15]
    haar = np.kron(np.eye(50), [[1, 1], [1, -1]]) / np.sqrt(2)
    rebuilt = x
    while np.abs((coefficients := haar @ rebuilt)[1::2]).max() > 4:
        coefficients[2 * np.abs(coefficients[1::2]).argmax() + 1] = 0
        rebuilt = haar.T @ coefficients
    corrected, where = method.haar_correct(x, 4)
    assert corrected == pytest.approx(rebuilt)
    assert where.tolist() == [10, 31, 77]


@pytest.mark.parametrize("hour", [410, 411, 425])
def test_no_forecast_sees_its_own_hour(hour):
    x = method.simulate(TRUTH, 430, 1, np.random.default_rng(5))[0]
    spiked = x + 30 * (np.arange(430) == hour)
    calm, upset = (method.forecast(e, 401, "GARCH", 4, 5.02, 24) for e in (x, spiked))
    pd.testing.assert_frame_equal(calm[: hour - 400], upset[: hour - 400])
    assert (upset.iloc[hour - 400] > calm.iloc[hour - 400]).all()


def test_the_robust_estimator_keeps_the_likelier_recursion():
    x = method.simulate(
        TRUTH._replace(alpha=0.25, beta=0.7), 6000, 1, np.random.default_rng(6)
    )[0]
    assert method.three_fits(x, "GARCH", np.inf, 5.02)["Robust"].bound == np.inf
    x[::100] += 15
    assert method.three_fits(x, "GARCH", np.inf, 5.02)["Robust"].bound == 5.02


def test_the_printed_conditions_and_criteria_by_a_second_route():
    text = printed.load("robust-garch", "table-2", index_col=[0, 1], dtype=str)
    table = text.fillna("0").map(Decimal)
    explosive = table.index[table["alpha"] + table["beta"] >= 1]
    assert explosive.tolist() == [("RQML", "GARCH"), ("RQML", "QGARCH")]
    assert text["gamma"].xs("GJR", level="model").str.startswith("-").all()
    # Whatever n is, models with equally many parameters must have equal gaps.
    gaps = (table["bic"] - table["aic"]).astype(float).unstack()
    assert (gaps.max() - gaps.min() > 15).all()


def test_both_criteria_choose_the_same_printed_fit():
    table = printed.load("robust-garch", "table-2", index_col=[0, 1])
    assert table["aic"].idxmin() == table["bic"].idxmin()


def test_the_arma_filter_inverts_a_simulated_process():
    assert method.arma_filter([10, 4, 3], 0.5, 0.2, 1) == pytest.approx([10, 1, 1.2])
    news, gap = np.random.default_rng(7).normal(size=300), np.zeros(23)
    x = signal.lfilter(np.r_[1, gap, -0.4], np.r_[1, gap, -0.6], news)
    assert method.arma_filter(x, 0.6, 0.4, 24) == pytest.approx(news)


def test_the_plain_recursion_and_likelihood_are_those_of_arch():
    x = method.simulate(TRUTH, 400, 1, np.random.default_rng(8))[0]
    variance = method.bounded_variances(x, 0.05, 0.1, 0.85, np.inf, 1.3)
    peer = arch_model(x, mean="Zero", dist="t").fix([0.05, 0.1, 0.85, 5])
    # The two start differently, and forget it.
    assert variance[200:] == pytest.approx(peer.conditional_volatility[200:] ** 2)
    expected = stats.t.logpdf(x, 5, scale=np.sqrt(variance * 3 / 5)).sum()
    assert method.student_loglik(x, variance, 5) == pytest.approx(expected)


def test_the_bound_is_a_multiple_of_the_variance():
    x = np.array([-10.0, 1.0, 0.0])
    variance = method.bounded_variances(x, 0.2, 0.15, 0.8, 5.02, 4)
    assert variance == pytest.approx([4, 6.412, 0.35 + 0.8 * 6.412])


def test_the_pencil_examples_of_the_correction_and_the_losses():
    corrected, where = method.haar_correct(np.array([1, -1, 0.5, 9.5, 7]), 4)
    assert (corrected.tolist(), where.tolist()) == ([1, -1, 5, 5, 7], [3])
    sigma = pd.DataFrame({"low": 1, "right": 8**0.5}, range(5))
    table = method.losses(sigma, np.array([1, -1, 1, 1, -6]))
    assert table.loc["low"].tolist() == pytest.approx([1, 5**0.5, 8])
    assert table.loc["right", ["MAE", "QLIKE"]].tolist() == pytest.approx(
        [2.10, 3.08], abs=0.005
    )


def test_study_takes_a_difference_apart_from_its_periods(market):
    data = between(market, "2016-04", "2016-07").to_frame()
    lines = method.study(data, periods=(24,), difference=168, days=1)["data"].frame
    assert lines["Value"]["Lag of the seasonal difference"] == "168"
    assert "AR and MA coefficients at lag 168" not in lines.index


def test_a_failed_fit_counts_against_the_finding(monkeypatch):
    def refuse(*_):
        raise InputError("the fit did not converge")

    monkeypatch.setattr(method, "forecast", refuse)
    cases = method.loss_cases(method.nine_losses(np.ones(9), 5, 1), "since", "any")
    assert [case[-1] for case in cases] == [False] * 12


@pytest.fixture(scope="module")
def polish():
    """The returns of the three later windows, cut by date."""
    if manifest.folder() is None:
        pytest.skip("needs the original data")
    table = pd.read_csv(manifest.folder() / method.LATER_FILES[0], index_col=0)
    prices = table["fixing_i_price"].set_axis(
        pd.to_datetime(table.index, dayfirst=True)
    )
    starts = pd.date_range("2016-01-01", periods=3, freq="820D")
    windows = [pd.date_range(day, periods=820 * 24, freq="h") for day in starts]
    return [prices.reindex(hours).ffill().pct_change().iloc[1:] for hours in windows]


def test_the_later_gain_from_correction_by_a_second_route(polish):
    """One fit by arch in each window, in place of our ninety."""
    lower = []
    for r in polish:
        x = 100 * sarima.residuals(sarima.fit(r.iloc[:-2160], (1, 192), 192), r)[:-1]
        first, pairs = len(x) - 2160, x.reshape(-1, 2).copy()
        large = np.ptp(pairs, axis=1) > 2**0.5 * 4.53 * x[:first].std()
        pairs[large] = pairs[large].mean(axis=1, keepdims=True)
        errors = []
        for seen in (x, pairs.ravel()):
            model = arch_model(seen, mean="Zero", dist="t", rescale=False)
            fit = model.fit(last_obs=first, disp="off")
            sigma = model.fix(fit.params).conditional_volatility
            # Only the first hour of a pair is forecast from completed pairs.
            errors.append(np.abs(sigma - np.abs(x))[first::2].mean())
        lower.append(errors[1] < errors[0])
    cases = original.recorded("robust-garch.later")["cases"]
    own = cases.query("finding == 'a' and period == 'since' and case == 'GARCH, MAE'")
    assert own["true"].tolist() == lower


def test_the_last_exploratory_window_has_two_maxima(polish):
    r = polish[2].iloc[:-2160]
    x = sarima.residuals(sarima.fit(r, (1, 24), 168), r)
    starts = [(0.03, 0.95), (0.6, 0.2)]
    fits = [
        garch.fit(x, start=garch.Garch("GARCH", 0.05 * x.var(), a, b, nu=4))
        for a, b in starts
    ]
    assert fits[0].beta - fits[1].beta > 0.3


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
    return method.study(whole_year.tz_localize(None), periods=(24,), days=2)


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
    quarters, expected = in_quarters(whole_year, kind), from_hours["errors"].frame
    with pytest.warns(DataWarning, match="15-minute, so hourly means were taken"):
        report = method.study(quarters, periods=(24,), days=2)
    assert report.answer == from_hours.answer
    pd.testing.assert_frame_equal(report["errors"].frame, expected)

    quarters.to_csv(tmp_path / "mine.csv")
    files = [str(tmp_path / "mine.csv"), "--out", str(tmp_path / "out")]
    assert (
        main(["apply", "robust-garch", *files, "--set=periods=24", "--set=days=2"]) == 0
    )
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "15-minute, so hourly means were taken" in page
    found = pd.read_csv(tmp_path / "out/errors.csv")[expected.columns]
    np.testing.assert_allclose(found, expected.astype(float), rtol=1e-5)


def test_the_answer_is_that_of_the_first_table(from_hours):
    raw = from_hours["errors"].frame["QLIKE"]["Raw", "GARCH"]
    assert next(iter(from_hours)) == "errors"
    assert "last 48 hours" in from_hours.answer
    assert f"which is {raw:.4f} for the raw".replace("-", "−") in from_hours.answer
    assert "does not remove a weekly cycle" in from_hours["data"].caption


@pytest.mark.parametrize(
    ("qlike", "corrected", "robust"),
    [
        ([-3, -3.02, -2.9], "improved them by 0.0200", "worsened them by 0.1000"),
        ([5, 5, 4.5], "left them unchanged", "improved them by 0.5000"),
    ],
)
def test_the_answer_gives_each_defence_its_verdict(qlike, corrected, robust):
    rows = pd.MultiIndex.from_product(
        [method.ESTIMATORS, ["GARCH"]], names=["Estimator", "Model"]
    )
    errors = pd.DataFrame({"MAE": [2, 1.9, 2.02], "QLIKE": qlike}, rows)
    answer = method.spike_answer(errors, 24)
    assert f"spikes {corrected}, and the robust estimator {robust};" in answer
    assert answer.endswith("changed by -5.0% and +1.0%.")


def test_filled_nights_and_a_price_near_zero_are_warned_of(whole_year):
    options = {"periods": (24,), "difference": 168, "days": 1}
    winter = whole_year[:1400].tz_localize(None)
    with pytest.warns(DataWarning, match="25% of the hours have no price"):
        report = method.study(winter[winter.index.hour >= 6], **options)
    assert "weekly cycle" not in report["data"].caption
    winter.loc["2021-01-20 03:00"] = 1.0
    with pytest.warns(DataWarning, match="2021-01-20 04:00 .* changes=differences"):
        method.study(winter, **options)
