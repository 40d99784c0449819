import numpy as np
import pandas as pd
import pytest
from arch.unitroot import PhillipsPerron
from statsmodels.tsa.adfvalues import mackinnonp
from statsmodels.tsa.api import VAR
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import VECM, coint_johansen, select_coint_rank

from ryzyko import InputError, paper, read_prices
from ryzyko.data import manifest, original, samples

method = paper("cointegrated-var")


@pytest.fixture
def prices():
    values = 100 + method.simulate(260, 0.2, np.random.default_rng(0))
    return pd.DataFrame(values, pd.bdate_range("2020-01-01", periods=260), ["A", "B"])


@pytest.mark.parametrize("lags", [0, 4])
def test_unit_root_statistic_is_that_of_arch(prices, lags):
    peer = PhillipsPerron(prices["A"], lags=lags, trend="ct")
    assert method.unit_root(prices["A"], lags) == pytest.approx(peer.stat)


@pytest.mark.parametrize("statistic", [-3.8, -3.41, -3.2, -0.9])
def test_the_table_agrees_with_mackinnon_s_surface(statistic):
    ours = method.table_pvalue(statistic, 100_000)
    assert ours == pytest.approx(mackinnonp(statistic, "ct"), abs=0.004)


def test_a_p_value_beyond_the_table_is_a_bound():
    texts = [method.bounded(method.table_pvalue(z, 130)) for z in (-13, -3.48, 2)]
    assert texts == ["< 0.01", "0.047", "> 0.99"]


def test_criteria_are_those_of_statsmodels(prices):
    y = prices.to_numpy()
    ours, peer = method.criteria(y, 4), VAR(y).select_order(4).ics
    # statsmodels also charges for the constants, the same at every order.
    for name, theirs in [("AIC", "aic"), ("BIC", "bic"), ("HQ", "hqic")]:
        assert np.diff(ours[name]) == pytest.approx(np.diff(peer[theirs][1:]))


def test_roots_are_those_of_statsmodels(prices):
    y = prices.to_numpy()
    expected = np.sort(1 / np.abs(VAR(y).fit(3).roots))[::-1]
    assert method.roots(y, 3) == pytest.approx(expected)


@pytest.mark.parametrize("p", [2, 5])
def test_johansen_is_that_of_statsmodels(prices, p):
    y = np.c_[prices, np.random.default_rng(1).normal(size=260).cumsum()]
    ours, peer = method.johansen(y, p), coint_johansen(y, 0, p - 1)
    assert ours["Trace"].to_numpy() == pytest.approx(peer.lr1)
    assert ours["5% point"].to_numpy() == pytest.approx(peer.cvt[:, 1])


@pytest.fixture(scope="module")
def curve():
    return samples.load("zero-yields")[["1m", "3m", "6m", "1y"]].iloc[:170]


@pytest.mark.parametrize("k", [2, 3])
def test_engle_granger_is_that_of_statsmodels(k):
    y = np.random.default_rng(5).normal(size=(131, k)).cumsum(axis=0)
    peer = coint(y[:, 0], y[:, 1:], maxlag=0, autolag=None)
    assert method.engle_granger(y) == pytest.approx(peer[1])


def test_the_rank_is_the_first_that_is_not_rejected(curve):
    noise = np.random.default_rng(6).normal(size=(300, 3))
    for y, rank in [(noise.cumsum(axis=0), 0), (curve.to_numpy()[:131], 2), (noise, 3)]:
        assert method.johansen_rank(y, 2) == select_coint_rank(y, 0, 1).rank == rank


@pytest.mark.parametrize(("p", "rank"), [(1, 2), (3, 1), (2, 3)])
def test_the_vectors_and_their_forecast_are_those_of_statsmodels(curve, p, rank):
    y = curve.to_numpy()
    peer = VECM(y, k_ar_diff=p - 1, coint_rank=rank, deterministic="co").fit()
    assert method.cointegrating_vectors(y, p, rank) == pytest.approx(
        peer.beta, abs=1e-7
    )
    assert method.vecm_forecast(y, p, rank) == pytest.approx(peer.predict(1)[0])


def test_the_extreme_ranks_are_a_var_of_the_changes_and_of_the_levels(curve):
    y = curve.to_numpy()
    change = np.diff(y, axis=0)
    expected = y[-1] + VAR(change).fit(2).forecast(change, 1)[0]
    assert method.vecm_forecast(y, 3, 0) == pytest.approx(expected)
    expected = VAR(y).fit(3).forecast(y, 1)[0]
    assert method.vecm_forecast(y, 3, 4) == pytest.approx(expected)


@pytest.mark.parametrize("rank", [-1, 5])
def test_an_impossible_rank_is_refused(curve, rank):
    for function in (method.vecm_forecast, method.cointegrating_vectors):
        with pytest.raises(InputError, match="rank"):
            function(curve.to_numpy(), 1, rank)


def test_the_study_uses_the_rank_that_it_finds(curve):
    report, y = method.study(curve, max_lag=1), curve.to_numpy()
    assert report["vectors"].frame.shape == (2, 4)
    forecasts = [
        VECM(y[t - 120 : t], k_ar_diff=0, coint_rank=2, deterministic="co")
        .fit()
        .predict(1)[0]
        for t in range(131, 170)
    ]
    expected = (np.array(forecasts) / curve[131:] - 1).abs().mean()
    errors = report["errors-at-rank"].frame["VECM"].droplevel("p")
    assert errors.to_dict() == pytest.approx(expected.to_dict())


def test_a_price_that_stops_moving_still_gets_a_forecast(prices):
    y = prices.assign(B=150.0).to_numpy()
    assert method.vecm_forecast(y, 2, 1)[1] == pytest.approx(150)


def test_the_forecast_recovers_a_known_vecm():
    speeds, gamma = np.array([-0.3, 0.1]), np.array([[0.2, 0.3], [0, -0.2]])
    y = np.full((20_000, 2), [2000.0, 1000.0])

    def expected(t):
        gap = y[t - 1] @ [1, -2]
        return y[t - 1] + speeds * gap + gamma @ (y[t - 1] - y[t - 2])

    for t, shock in enumerate(np.random.default_rng(2).normal(size=(19_998, 2)), 2):
        y[t] = expected(t) + shock
    for t in range(19_995, 20_000):
        # Four coefficients from 20,000 days put an error near 0.015 on a forecast.
        assert method.vecm_forecast(y[:t], 2) == pytest.approx(expected(t), abs=0.06)


def test_a_forecast_uses_the_window_before_its_date(prices):
    y = prices.to_numpy()
    errors = method.forecast_errors(prices, 250).loc[prices.index[255]]
    forecast = method.vecm_forecast(y[135:255], 5)
    assert errors.to_numpy() == pytest.approx(np.abs(forecast - y[255]) / y[255])
    naive = method.forecast_errors(prices, 250, p=0).loc[prices.index[255]]
    assert naive.to_numpy() == pytest.approx(np.abs(y[254] - y[255]) / y[255])


def test_the_model_wins_where_the_gap_closes_fast():
    prices = pd.DataFrame(100 + method.simulate(700, 0.7, np.random.default_rng(3)))
    adjusting = method.contest(prices, 120, orders=[1]).loc[(0, 1)]
    assert adjusting["Extra error"] < -3 * adjusting["Standard error"]


def test_correlated_walks_usually_pass_the_article_s_check():
    steps = np.random.default_rng(4).multivariate_normal(
        [0, 0], [[1, 0.47], [0.47, 1]], (500, 131)
    )
    least = [
        min(abs(np.corrcoef(x.T)[0, 1]) for x in (walk, walk.cumsum(axis=0)))
        for walk in steps
    ]
    assert np.mean(np.array(least) > 1.98 / np.sqrt(129)) > 0.75


@pytest.mark.skipif(manifest.folder() is None, reason="needs the original data")
def test_statsmodels_too_chooses_one_lag_for_the_indices():
    dow, wig = (
        read_prices(manifest.folder() / file, check_jumps=False)
        for file in ("indices/DJ.rda", "wse_mstall/WIG.mst")
    )
    both = pd.concat([dow.iloc[:, 0], wig["close"]], axis=1, join="inner")
    changes = both["2009-01-05":"2009-07-16"].diff().to_numpy()[-125:]
    aic = np.array(VAR(changes).select_order(5).ics["aic"][1:]) - 4 / 120
    assert aic == pytest.approx([22.423, 22.433, 22.468, 22.466, 22.521], abs=0.0005)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda p: p[:140], {}, "need 161"),
        (lambda p: p[["A"]], {}, "2 to 6"),
        (lambda p: p.assign(B=3.0), {}, "same"),
        (lambda p: p.assign(B=-p["B"]), {}, "positive"),
        (lambda p: p.assign(B=2 * p["A"]), {}, "combination"),
        (lambda p: p, {"window": 200}, "window"),
        (lambda p: p, {"max_lag": 0}, "max_lag"),
    ],
)
def test_unusable_input_is_refused(prices, change, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(change(prices), **options)


@pytest.mark.skipif(manifest.folder() is None, reason="needs the original data")
def test_the_retest_s_counts_come_out_the_same_by_another_route():
    closes = [
        read_prices(manifest.folder() / file, check_jumps=False)["close"]
        for file in method.LATER_FILES
    ]
    both = pd.concat(closes, axis=1, join="inner").sort_index()["2011-05-03":]
    found, small = [], []
    for start in range(0, len(both) - 573, 574):
        y = both.to_numpy()[start : start + 574]
        dow, wig = y[:131].T
        test = PhillipsPerron(dow - wig * (dow @ wig) / (wig @ wig), 4, trend="ct")
        found.append(test.pvalue < 0.05)
        change = pd.DataFrame(y).diff()
        lags = np.hstack([change.shift(lag) for lag in range(1, 5)])
        errors = []
        for t in range(131, 574):
            dow, wig = y[t - 120 : t].T
            gap = y[t - 116 : t] @ [1, -(dow @ wig) / (wig @ wig)]
            x = np.c_[np.ones(116), gap, lags[t - 115 : t + 1]]
            step = x[-1] @ np.linalg.pinv(x[:-1]) @ np.diff(y[t - 116 : t], axis=0)
            errors.append(np.abs(y[t - 1] + step - y[t]) / y[t])
        small += list(np.mean(errors, axis=0) < 0.01)
    cases = original.recorded("cointegrated-var.later")["cases"]
    since = cases[cases["period"] == "since"].groupby("finding")["true"].agg(list)
    assert since.to_dict() == {"a": found, "b": small}


def test_the_answer_has_the_errors_of_the_order_that_aic_chooses(prices):
    weekly = prices.set_axis(pd.date_range("2015-01-02", periods=260, freq="W-FRI"))
    answer = method.study(weekly, first=200).answer
    assert "first 200 weeks" in answer and "next 60 weeks" in answer
    assert "one long-run relation between A and B, and the Engle" in answer
    p = VAR(prices[:200].to_numpy()).select_order(5).aic
    errors = method.forecast_errors(prices, 200, 120, p).mean()
    naive = (prices.shift() / prices - 1).abs()[200:].mean()
    best = (errors / naive).idxmin()
    assert f"order {p} has a mean error of {errors[best]:.3%} for {best}" in answer
    assert f"against {naive[best]:.3%}" in answer


@pytest.mark.parametrize(
    ("rank", "p_value", "words"),
    [
        (0, 0.4, "no long-run relation between A, B and C, and the Engle"),
        (0, 0.01, "but the Engle–Granger test finds one."),
        (1, 0.4, "but the Engle–Granger test finds none."),
        (2, 0.01, "2 long-run relations between A, B and C, and the Engle"),
        (3, 0.01, "are each stationary"),
    ],
)
def test_the_answer_words_each_verdict_on_the_link(prices, rank, p_value, words):
    assert words in method.link_answer(prices.assign(C=1.0), rank, p_value)


@pytest.mark.parametrize(
    ("p_values", "words"),
    [
        ([0.3, 0.3], "is neither significantly better nor worse."),
        (
            [0.01, 0.3],
            "is significantly better for A; any other difference may be chance.",
        ),
        (
            [0.3, 0.01],
            "is significantly worse for B; any other difference may be chance.",
        ),
        ([0.01, 0.01], "better for A, and significantly worse for B."),
    ],
)
def test_the_answer_words_each_verdict_on_the_forecast(p_values, words):
    columns = {"VECM": [0.009, 0.011], "No change": 0.01, "Extra error": [-0.1, 0.1]}
    errors = pd.DataFrame(columns | {"p-value": p_values}, ["A", "B"])
    assert method.forecast_answer(errors, 1, "50 days").endswith(words)


def test_undated_prices_are_counted_in_periods(prices):
    answer = method.study(prices.reset_index(drop=True), max_lag=1).answer
    assert "first 131 periods" in answer
