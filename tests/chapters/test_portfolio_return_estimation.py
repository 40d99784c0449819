from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ryzyko import InputError, paper
from ryzyko.data import manifest, original
from ryzyko.errors import DataWarning

method = paper("portfolio-return-estimation")

TOY = np.array([[80, 60], [90, 55]]) * Fraction(1)


@pytest.fixture
def prices():
    steps = np.random.default_rng(0).normal([0.002, 0, 0.001], 0.01, (101, 3))
    return np.exp(steps.cumsum(axis=0)) * [300, 4, 20]


@pytest.mark.parametrize("v", [Fraction(k, 5) for k in range(6)])
def test_the_example_has_the_stated_closed_forms(v):
    shares, w = np.array([v, 1 - v]), 18 * v / (11 + 7 * v)
    assert method.value_shares(shares, TOY[1])[0] == w
    assert method.quantity_shares(np.array([w, 1 - w]), TOY[1])[0] == v
    assert method.heterogeneous(TOY, shares) == (5 * w - 2) / 24
    assert method.homogeneous(TOY, shares) == (20 * w - 9) / (108 - 20 * w)


def test_the_means_are_those_of_pandas_and_scipy(prices):
    r = pd.DataFrame(prices).pct_change().dropna()
    ours = method.simple_returns(prices)
    assert method.arithmetic(ours) == pytest.approx(r.mean().to_numpy())
    recent = r.ewm(alpha=0.1).mean().iloc[-1].to_numpy()
    assert method.weighted(ours, 0.9) == pytest.approx(recent)
    assert method.geometric(ours) == pytest.approx(stats.gmean(1 + r) - 1)


def test_the_gap_is_the_drift_of_the_weights(prices):
    pair, v = prices[:, :2], np.array([1.0, 60.0])
    w = pair[:, 0] / (pair @ v)
    lead = (np.diff(pair, axis=0) / pair[:-1]) @ [1, -1]
    parts = method.gap_parts(pair, v)
    assert parts["Gap"] == pytest.approx(np.mean((w[-1] - w[:-1]) * lead))
    # The approximation holds w(1 - w) constant, and it varies by a few percent here.
    assert parts["Drift"] + parts["Noise"] == pytest.approx(parts["Gap"], rel=0.05)


def test_heterogeneous_risk_is_that_of_markowitz_and_of_the_right_tail(prices):
    w = np.array([0.5, 0.3, 0.2])
    found = method.estimates(prices, w / prices[-1], method.arithmetic, 0.05)
    r = pd.DataFrame(prices).pct_change().dropna()
    assert found["SD", "Heterogeneous"] == pytest.approx(np.sqrt(w @ r.cov() @ w))
    best = np.sort(r @ w)[::-1]
    assert found["VaR", "Heterogeneous"] == pytest.approx(best[5])
    assert found["CVaR", "Heterogeneous"] == pytest.approx(best[:5].mean())


def test_each_investor_has_one_biased_estimate():
    runs = method.experiment(1000, np.random.default_rng(1), days=50)
    excess = runs[["Chooser", "Holder"]].sub(runs["Benchmark"], axis=0)
    gap = 0.25 * 2 * 0.02**2 * (1 - 0.6)
    missed = (excess.mean() - np.array([0, -gap, gap, 0])).abs()
    assert (missed <= 4 * excess.sem() + 1e-15).all()


def test_the_stated_window_has_too_few_weekdays():
    assert np.busday_count("2010-10-08", "2011-10-01") < 500


def test_a_change_of_units_changes_no_estimate(prices):
    tables = [
        method.study(pd.DataFrame(prices * scale))["estimates"].frame.to_numpy()
        for scale in (1, [1e-6, 1e6, 1])
    ]
    assert tables[0] == pytest.approx(tables[1])


def test_unusable_input_is_refused(prices):
    frame = pd.DataFrame(prices, columns=list("ABC"))
    for data, options, cause in [
        (frame[["A"]], {}, "two instruments"),
        (frame.head(10), {}, "need 21"),
        (frame.assign(B=1.0), {}, "same"),
        (frame - 10, {}, "positive"),
        (frame, {"mean": "median"}, "one of"),
        (frame, {"mean": "weighted", "decay": 2}, "decay"),
        (frame, {"alpha": 0}, "alpha"),
        (frame, {"window": 3}, "window"),
    ]:
        with pytest.raises(InputError, match=cause):
            method.study(data, **options)


def test_homogeneous_risk_is_that_of_each_mornings_weights(prices):
    units = np.array([1.0, 90.0, 10.0])
    found = method.estimates(prices, units / units.sum(), method.arithmetic, 0.05)
    values = pd.DataFrame(prices * units)
    weights = values.div(values.sum(axis=1), axis=0).shift()
    r = (weights * values.pct_change()).dropna().sum(axis=1)
    assert found["SD", "Homogeneous"] == pytest.approx(r.std())
    assert found["CVaR", "Homogeneous"] == pytest.approx(r.nlargest(5).mean())


def test_the_later_count_and_gaps_from_the_drift_of_the_weights():
    folder = manifest.folder()
    if folder is None or not all((folder / n).is_file() for n in method.LATER_FILES):
        pytest.skip("needs the later data")
    closes = []
    for name in method.LATER_FILES:
        table = pd.read_csv(folder / name)
        dates = pd.to_datetime(table.filter(regex="(?i)dat").iloc[:, 0].astype(str))
        closes.append(table.filter(regex="(?i)close|zamk").iloc[:, 0].set_axis(dates))
    x = pd.concat(closes, axis=1, join="inner").loc["2011-10-01":].to_numpy()
    final, gaps = np.arange(1, 100)[:, None] / 100, []
    for window in x[: len(x) // 500 * 500].reshape(-1, 500, 2):
        first, second = (window / window[-1]).T
        w = final * first / (final * first + (1 - final) * second)
        lead = first[1:] / first[:-1] - second[1:] / second[:-1]
        gaps.append(((final - w[:, :-1]) * lead).mean(axis=1))
    record = original.recorded("portfolio-return-estimation.later")
    since = record["cases"].query("period == 'since'")["true"]
    assert list(since) == [gap.min() >= 0 for gap in gaps]
    halves = [250 * gap[49] for gap in gaps]
    assert list(record["yearly gap"])[1:] == pytest.approx(halves, abs=1e-5)


@pytest.mark.parametrize("mean", ["arithmetic", "geometric"])
def test_the_answer_has_both_estimates_for_the_true_period(prices, mean):
    frame = pd.DataFrame(
        prices, pd.date_range("2000", periods=101, freq="ME"), [*"ABC"]
    )
    average = {"arithmetic": np.mean, "geometric": lambda r: stats.gmean(1 + r) - 1}
    returns = frame.pct_change().dropna()
    parts = returns.apply(average[mean]).mean()
    whole = average[mean]((frame / frame.iloc[-1]).sum(axis=1).pct_change().dropna())
    report = method.study(frame, mean=mean)
    assert f"{mean} mean of the last 100 returns is {parts:.3%} per" in report.answer
    assert f"and {whole:.3%} by the homogeneous" in report.answer
    assert "per month" in report.answer
    error = 100 * returns.mean(axis=1).sem()
    assert f"is smaller than the standard error of an arithmetic mean, {error:.3f}" in (
        report.answer
    )
    assert f"The {mean} mean" in report["curves"].caption


def test_the_answer_tells_when_the_gap_is_beyond_chance():
    steps = np.random.default_rng(1).normal([0.01, -0.01], 0.001, (200, 2))
    answer = method.study(pd.DataFrame(np.exp(steps.cumsum(axis=0)))).answer
    assert "per period" in answer and "is no smaller than" in answer


def test_a_tail_beyond_the_sample_is_warned_of(prices):
    with pytest.warns(DataWarning, match="100 returns are too few"):
        method.study(pd.DataFrame(prices), alpha=0.001)
