from itertools import pairwise, permutations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ryzyko import InputError, paper, read_prices
from ryzyko.cli import main
from ryzyko.data import manifest, original, printed

method = paper("neural-trading-system")


def stock(seed, days=320, persistence=0.0):
    rng = np.random.default_rng(seed)
    moves = rng.normal(0, 0.01, days)
    for t in range(1, days):
        moves[t] += persistence * moves[t - 1]
    close = 50 * np.exp(moves.cumsum())
    first = np.r_[50, close[:-1]] * np.exp(rng.normal(0, 0.002, days))
    bars = {"open": first, "close": close, "volume": rng.integers(1, 9999, days)}
    bars["high"] = np.maximum(first, close) * (1 + 0.003 * rng.random(days))
    bars["low"] = np.minimum(first, close) * (1 - 0.003 * rng.random(days))
    return pd.DataFrame(bars, pd.bdate_range("2020-01-01", periods=days), dtype=float)


@pytest.fixture
def bars():
    return pd.concat({"A": stock(0), "B": stock(1)}, axis=1)


def test_back_propagation_agrees_with_finite_differences():
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(30, 3)), rng.normal(size=30)
    weights = [rng.normal(size=shape) for shape in [(3, 6), 6, 6, 1]]
    _, slopes = method.gradient(weights, x, y)
    for weight, slope in zip(weights, slopes, strict=True):
        for i in range(weight.size):
            ends = []
            for change in (1e-6, -2e-6):
                weight.flat[i] += change
                ends.append(np.mean((method.predict(weights, x) - y) ** 2) / 2)
            weight.flat[i] += 1e-6
            expected = (ends[0] - ends[1]) / 2e-6
            assert np.ravel(slope)[i] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("size", [0.5, 30, 1000])
def test_the_fast_gradient_is_the_plain_one_even_when_neurons_saturate(size):
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(30, 3)), rng.normal(size=30)
    weights = [rng.normal(0, size, shape) for shape in [(3, 6), 6, 6, 1]]
    loss, slopes = method.fast_gradient(weights, x, y)
    plain_loss, plain_slopes = method.gradient(weights, x, y)
    assert loss == pytest.approx(plain_loss)
    for found, expected in zip(slopes, plain_slopes, strict=True):
        np.testing.assert_allclose(found, expected, atol=1e-9)


def test_a_signal_is_followed_a_day_later_with_an_equal_share():
    signal = pd.DataFrame({"A": [True, False, True], "B": [True, True, False]})
    assert method.follow(signal).iloc[1:].to_numpy().tolist() == [[0.5, 0.5], [0, 0.5]]


def test_the_paired_test_is_that_of_scipy():
    daily = pd.DataFrame({"Rule": [3.0, -1, 7, 2], "Base": [1.0, -2, 4, 3]})
    peer = stats.ttest_rel(daily["Rule"], daily["Base"]).pvalue
    assert method.paired(daily, "Base").loc["Rule", "Paired p"] == pytest.approx(peer)


def test_momentum_learns_a_product_that_no_line_can_fit():
    x = np.random.default_rng(1).uniform(-2, 2, (200, 2))
    y = x[:, 0] * x[:, 1]
    fast, slow = (
        method.train_network(x, y, np.random.default_rng(2), momentum=m)[1][-1]
        for m in (0.9, 0)
    )
    assert fast < 0.02 * y.var()
    assert fast < slow / 2


@pytest.mark.parametrize("seed", range(3))
def test_the_map_puts_a_curve_in_order(seed):
    rng = np.random.default_rng(seed)
    angle = rng.uniform(0, np.pi, 500)
    x = np.c_[np.cos(angle), np.sin(angle)]
    codes = method.encode(x, method.train_map(x, rng))
    assert abs(stats.spearmanr(codes, angle).statistic) > 0.99
    assert np.ptp(codes) == 1


@pytest.mark.parametrize("day", [260, 261, 275, 300])
def test_changing_future_prices_changes_no_past_decision(bars, day):
    changed = bars.copy()
    changed.iloc[day:] = 1.7 * pd.concat([stock(8), stock(9)], axis=1).to_numpy()[day:]
    (_, before), (_, after) = (
        method.backtest(b, 260, 0.03, 2) for b in (bars, changed)
    )
    # The weights held on `day` itself were chosen the evening before.
    date = bars.index[day]
    for rule in [0, 1, "MACD", "Bootstrap", "Markowitz", "Buy and hold"]:
        pd.testing.assert_frame_equal(before[rule][:date], after[rule][:date])
    assert not before[0].equals(after[0])


def test_forecasts_do_not_change_when_later_days_are_cut_off():
    # A small leak can move a forecast without changing any decision.
    days = method.features(stock(0))
    whole, cut = (method.forecast_high(d, 260, 0) for d in (days, days.iloc[:270]))
    np.testing.assert_allclose(whole[cut.index], cut, atol=1e-12)


def test_the_network_finds_a_planted_trend():
    bars = pd.concat({"A": stock(3, 900, persistence=0.6)}, axis=1)
    daily = method.earnings(*method.backtest(bars, 600, 0.03, seeds=1))
    row = method.paired(daily[[0, "Buy and hold"]], "Buy and hold").loc[0]
    assert row["Timing, %"] > 0
    assert row["Timing p"] < 1e-6


def test_a_split_is_not_a_return():
    whole = stock(4)
    quoted = whole.assign(adj_close=whole["close"])
    quoted.loc[: whole.index[100], method.PRICES] *= 2
    quoted.loc[: whole.index[100], "volume"] /= 2
    found, expected = (method.features(method.adjusted(b)) for b in (quoted, whole))
    pd.testing.assert_frame_equal(found, expected)


def test_macd_is_the_textbook_recursion():
    close = stock(5)[["close"]]
    fast = slow = close.iloc[0, 0]
    line, expected = 0, []
    for price in close["close"]:
        fast += 2 / 13 * (price - fast)
        slow += 2 / 27 * (price - slow)
        line += 2 / 10 * (fast - slow - line)
        expected.append(fast - slow > line)
    assert method.macd_signal(close)["close"].tolist() == expected


def test_bootstrap_follows_a_clear_trend():
    returns = pd.Series(np.r_[np.full(30, 0.01), np.full(30, -0.01)])
    signal = method.bootstrap_signal(returns, np.random.default_rng(0))
    assert signal.loc[:36].all()
    assert not signal.loc[42:].any()


@pytest.mark.parametrize(("floor", "second"), [(0, 0.2), (0.25, 0.75), (0.9, 1)])
def test_markowitz_on_two_uncorrelated_stocks(floor, second):
    x = 0.01 * np.array([[1, 2], [1, -2], [-1, 2], [-1, -2]]) + np.r_[0.1, 0.3] / 252
    assert method.markowitz(pd.DataFrame(x), floor)[1] == pytest.approx(
        second, abs=1e-4
    )


def test_costs_are_charged_on_entry_and_exit():
    test = pd.DataFrame({"A": [0.01, 0.02, -0.03, 0.04]})
    held = {"Rule": pd.DataFrame({"A": [1.0, 1, 0, 0]})}
    found = method.earnings(test, held, 0.001)["Rule"]
    assert list(found) == pytest.approx([0.009, 0.02, -0.001, 0])


def test_measures_leave_flat_days_out_of_accuracy():
    row = method.measures(pd.DataFrame([0.03, 0, -0.01, 0.02])).iloc[0]
    sd = np.sqrt(10 / 3)
    assert list(row) == pytest.approx([4, sd, 1, 2, 1, 2 / 3, 1.96 * sd / 200])


def test_no_pair_of_series_with_the_printed_moments_differs_significantly():
    table = printed.load("neural-trading-system", "table-2")
    z = stats.zscore(np.random.default_rng(6).normal(size=252), ddof=1)
    network, hold = (
        table["Profit"][rule] / 252 + table["SD"][rule] * z
        for rule in ("Network", "Buy and hold")
    )
    assert stats.ttest_rel(network, hold).pvalue == pytest.approx(0.075, abs=0.001)


@pytest.mark.parametrize("rho", [0, 0.48, 0.9])
def test_series_with_the_printed_moments_show_significant_timing(rho):
    table = printed.load("neural-trading-system", "table-2")
    draws = np.random.default_rng(6).normal(size=(252, 2))
    z, other = np.sqrt(251) * np.linalg.qr(draws - draws.mean(axis=0))[0].T
    shocks = {"Network": rho * z + np.sqrt(1 - rho**2) * other, "Buy and hold": z}
    daily = pd.DataFrame(
        {k: table["Profit"][k] / 252 + table["SD"][k] * x for k, x in shocks.items()}
    )
    assert method.paired(daily, "Buy and hold").loc["Network", "Timing p"] < 0.001


def test_study_takes_one_stock_at_any_scale(bars):
    small, large = (
        method.study(bars[["A"]] * unit, test_days=60, seeds=1)["measures"].frame
        for unit in (1e-4, 1e5)
    )
    pd.testing.assert_frame_equal(small, large)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda b: b.iloc[:200], {}, "need 310"),
        (lambda b: b.drop(columns=[("B", "high")]), {}, "B has no high"),
        (lambda b: 0 * b + 1, {}, "same"),
        (lambda b: b - 50, {}, "positive|negative"),
        (lambda b: b, {"cost": 0.2}, "fraction"),
        (lambda b: b, {"seeds": 0}, "seed"),
        (lambda b: b, {"test_days": 2}, "test days"),
    ],
)
def test_unusable_input_is_refused(bars, change, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(change(bars), **{"test_days": 60} | options)


def test_training_that_diverges_is_refused():
    x = np.random.default_rng(7).normal(size=(50, 2))
    with pytest.raises(InputError, match="converge"):
        method.train_network(x, x[:, 0], np.random.default_rng(0), rate=5, epochs=20)


@pytest.fixture
def warsaw():
    stems = ["PKOBP", "KGHM", "PKNORLEN", "LOTOS"]
    paths = [manifest.folder() / "wse_mstall" / f"{stem}.mst" for stem in stems]
    closes = [read_prices(path, check_jumps=False)["close"] for path in paths]
    return pd.concat(closes, axis=1, sort=True)["2005":"2009"].dropna().to_numpy()


needs_data = pytest.mark.skipif(manifest.folder() is None, reason="no original data")


@needs_data
def test_only_one_order_of_the_printed_weights_gives_the_printed_profit(warsaw):
    sums = (warsaw[-252:] / warsaw[-253:-1] - 1).sum(axis=0)
    assert sums @ [13.3, 1.9, 0, 84.8] == pytest.approx(99.71, abs=0.005)
    orders = permutations([13.3, 1.9, 0, 84.8])
    assert [w for w in orders if abs(sums @ w - 36.41) < 0.1] == [(84.8, 13.3, 1.9, 0)]


@needs_data
def test_macd_on_the_warsaw_prices_day_by_day(warsaw):
    fast, slow, line, days = warsaw[0], warsaw[0], 0, []
    for yesterday, today in pairwise(warsaw):
        days.append(np.mean((fast - slow > line) * (today / yesterday - 1)))
        fast, slow = fast + 2 / 13 * (today - fast), slow + 2 / 27 * (today - slow)
        line = line + 2 / 10 * (fast - slow - line)
    assert 100 * sum(days[-252:]) == pytest.approx(18.12, abs=0.005)


@needs_data
def test_another_reading_of_macd_day_by_day(warsaw):
    short, long, days = warsaw[0], warsaw[0], []
    for yesterday, today in pairwise(warsaw):
        days.append(np.mean((short > long) * (today / yesterday - 1)))
        short, long = short + 2 / 10 * (today - short), long + 2 / 13 * (today - long)
    profit = original.recorded("neural-trading-system.macd")["measures"]["Profit"]
    assert profit["9-day average above the 12-day"] == pytest.approx(
        100 * sum(days[-252:])
    )


@needs_data
def test_the_later_count_with_buy_and_hold_from_the_raw_files():
    paths = [manifest.folder() / name for name in method.LATER_FILES]
    closes = [pd.read_csv(path, index_col="<DATE>")["<CLOSE>"] for path in paths]
    prices = pd.concat(closes, axis=1, sort=True).dropna()
    daily = (prices / prices.shift() - 1).mean(axis=1)
    hold = 100 * daily.groupby(daily.index // 10_000).sum().loc[2010:2021]
    later = original.recorded("neural-trading-system.later")
    np.testing.assert_allclose(later["years"]["Buy and hold"], hold, atol=0.0051)
    ahead = later["years"]["Median"].to_numpy() > hold.to_numpy()
    assert list(later["cases"].query("period == 'since'")["true"]) == list(ahead)


@pytest.mark.parametrize("moves", [(0.5, -0.36), (0.01, -0.08)])
def test_profit_is_called_a_sum_and_the_answer_is_compounded(moves):
    # A penny stock whose sum is a large gain, and a fall whose sum is below -100%.
    bars = stock(0)
    path = np.cumprod(np.r_[np.ones(260), 1 + np.tile(moves, 30)])
    bars[method.PRICES] = bars[method.PRICES].mul(path, axis=0)
    report = method.study(pd.concat({"A": bars}, axis=1), test_days=60, seeds=2)
    row = report["measures"].frame.loc["Buy and hold"]
    fall = 100 * (1 - bars["close"].iloc[-1] / bars["close"].iloc[259])
    assert row["Compounded"] == pytest.approx(-fall) and fall > 50
    assert row["Profit"] == pytest.approx(100 * bars["close"].pct_change()[260:].sum())
    assert abs(row["Profit"]) > 100
    assert "Profit is the sum of the daily returns" in report["measures"].caption
    assert f"against −{fall:.1f}% for buy and hold" in report.answer
    assert "From 2 random starts" in report.answer


@pytest.mark.parametrize(
    ("signal", "verdict"),
    [
        (lambda r: r > 0, "positive (p-value below 0.001) and significant"),
        (lambda r: r < 0, "negative (p-value below 0.001) and significant"),
        (lambda r: r.shift(3) > 0, "not significant at 5%"),
        (lambda r: r > -1, "no timing to test"),
        (lambda r: r > 1, "no timing to test"),
    ],
)
def test_each_verdict_on_timing(signal, verdict):
    test = stock(2)[["close"]].pct_change().dropna()
    held = dict.fromkeys(["Buy and hold", "Best", "Worst"], 0 * test + 1)
    held[0] = 1.0 * signal(test)
    report = method.trading_report(test, held, 0)
    answer = method.trading_answer(report, test, held, 0)
    earned = 100 * (np.prod(1 + (held[0] * test).to_numpy()) - 1)
    assert f"returned {earned:,.1f}%, compounded".replace("-", "−") in answer
    assert verdict in answer and "random starts" not in answer


def test_weekly_bars_are_refused(bars):
    with pytest.raises(InputError, match="weekly, but this method needs daily"):
        method.study(bars.set_axis(pd.date_range("2010", periods=320, freq="W")))


def test_the_command_warns_of_a_close_above_the_high(tmp_path):
    bars = stock(0).rename_axis("date")
    bars.assign(close=1.05 * bars["close"]).to_csv(tmp_path / "a.csv")
    settings = ["--set=test_days=60", "--set=seeds=1", "--set=cost=0.002"]
    files = [str(tmp_path / "a.csv"), f"--out={tmp_path / 'out'}"]
    assert not main(["apply", "neural-trading-system", *files, *settings])
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "impossible bars" in page and "after costs of 0.2% a trade" in page
