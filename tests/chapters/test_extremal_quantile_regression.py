import numpy as np
import pandas as pd
import pytest

from ryzyko import InputError, paper
from ryzyko.errors import DataWarning

method = paper("extremal-quantile-regression")
UNIFORM = (np.arange(2000) + 0.5) / 1000 - 1


def pure_sample(xi, size, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(-1, 1, size)
    return x, method.respond(x, method.pure_quantile(rng.random(size), xi), xi != 0)


def prices(days=900):
    returns = 0.01 * np.random.default_rng(1).standard_t(4, days)
    return pd.DataFrame({"A": np.exp(returns.cumsum())})


def test_plain_fit_without_a_regressor_is_the_sample_quantile():
    y = np.random.default_rng(0).normal(size=101)
    fit = method.plain_quantile_regression(np.ones((101, 1)), y, 0.05)
    assert fit[0] == pytest.approx(np.sort(y)[5])


@pytest.mark.parametrize("name", method.TAILS)
def test_norming_gives_each_tail_its_pure_form(name):
    law, xi = method.TAILS[name]
    a, b = method.norming(law, xi, 10**6)
    expected = method.pure_quantile(5.0, xi)
    assert a * (law.ppf(5e-6) - b) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("xi", [0, 0.5, -1])
def test_limit_without_a_regressor_is_the_arrival_numbered_k_rounded_up(xi):
    rng = np.random.default_rng(2)
    z = method.poisson_limit([2.5], xi, 0, np.zeros(1), 50, rng)[:, 0, 0]
    waits = np.random.default_rng(2).exponential(size=(50, 210))
    assert z == pytest.approx(method.pure_quantile(waits[:, :3].sum(axis=1), xi))


@pytest.mark.parametrize("xi", [0, 0.5, -1])
def test_covariance_is_the_classical_sandwich_in_units_of_the_spacing(xi):
    tau, x = 1e-4, method.design(UNIFORM)
    q = [
        method.respond(UNIFORM, method.pure_quantile(t * tau, xi), xi != 0)
        for t in (1, 1.0001, 3)
    ]
    density = 0.0001 * tau / (q[1] - q[0])
    bread = np.linalg.inv((x.T * density) @ x)
    variance = tau * bread @ x.T @ x @ bread
    expected = tau * len(x) * variance / (q[2] - q[0]).mean() ** 2
    found = method.tail_covariance(xi, 0.5, UNIFORM, m=3)
    assert found == pytest.approx(expected, rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("xi", [0, 0.3, -0.5])
def test_pickands_recovers_the_index(xi):
    x, y = pure_sample(xi, 100_000)
    # Its standard error is about 1.9 / sqrt(10,000).
    assert method.pickands(method.design(x), y, 0.1) == pytest.approx(xi, abs=0.06)


def test_hill_recovers_the_index():
    x, y = pure_sample(0.3, 50_000)
    three_errors = 3 * 0.3 / np.sqrt(5000)
    assert method.hill(method.design(x), y, 0.1) == pytest.approx(0.3, abs=three_errors)


def test_volatility_is_that_of_the_days_before_each_return():
    r = pd.Series(np.random.default_rng(3).standard_t(4, 600))
    tail, recent = method.fit_tail(r), r.abs().rolling(20).mean()
    before = recent.shift().dropna()
    assert tail.y == pytest.approx(r[before.index])
    assert 1 + tail.x == pytest.approx(before / before.mean())
    assert 1 + tail.next_x == pytest.approx(recent.iloc[-1] / before.mean())


def test_poisson_interval_misses_equally_on_each_side():
    x, y = pure_sample(0.3, (2000, 500))
    var, unit = method.var_and_unit(x, y, 2, at=0.5)
    tail = method.Tail(y[0], UNIFORM, 0.5, 0.3, 0.5)
    rng = np.random.default_rng(4)
    high, low = method.critical_values(2, tail, 0.5, rng, runs=2000)["Poisson"]
    truth, three_errors = 1.25 * (2 / 500) ** -0.3, 3 * np.sqrt(2 * 0.025 / 2000)
    assert np.mean(truth > var + high * unit) == pytest.approx(0.025, abs=three_errors)
    assert np.mean(truth < var + low * unit) == pytest.approx(0.025, abs=three_errors)


def test_study_stops_where_the_data_do_and_ignores_units():
    table = method.study(prices())["var"].frame
    assert table.loc["A"].index.tolist() == ["1%", "0.5%", "0.2%"]
    small = method.study(prices() ** 0.001)["var"].frame
    assert 1000 * small["VaR"].to_numpy() == pytest.approx(table["VaR"].to_numpy())


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (prices(200), {}, "need 421"),
        (prices() * 0 + 1, {}, "same"),
        (prices().cumsum(), {}, "too few losses"),
        (prices(), {"alpha": 0.2}, "alpha must"),
        (prices(), {"alpha": 0.0001}, "10000 periods"),
        (prices(), {"memory": 0}, "memory"),
    ],
)
def test_unusable_input_is_refused(data, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(data, **options)


def dated(data, step="B"):
    return data.set_axis(pd.date_range("2001-01-01", periods=len(data), freq=step))


def test_the_answer_takes_the_riskiest_instrument_to_its_rarest_loss():
    data = dated(prices().assign(B=prices()["A"] ** 2), "W")
    report = method.study(data)
    near, _, far = (row for _, row in report["var"].frame.loc["B"].iterrows())
    assert next(iter(report)) == "var"
    assert report["tails"].frame["Weeks"].tolist() == [879, 879]
    for words in [
        f"next week, the 1% VaR of B is {near['VaR']:.1%} in log returns, the highest",
        f"{near['Poisson, from']:.1%} to {near['Poisson, to']:.1%}, and 8.8 past",
        f"The 0.2% VaR is {far['VaR']:.1%}; it rests on 1.8 such",
        f"{far['Poisson, from']:.1%} to {far['Poisson, to']:.1%}.",
    ]:
        assert words in report.answer


def test_the_answer_stops_where_the_data_do():
    report = method.study(dated(prices()), alpha=0.002)
    assert report.answer.startswith("For the next day, the 0.2% VaR of A")
    assert report.answer.endswith("too few for a rarer loss.")
    assert "highest" not in report.answer and "Days" in report["tails"].frame


def test_a_volatility_beyond_all_the_data_is_warned_of():
    data = prices()
    data.iloc[-1] *= 0.5
    with pytest.warns(DataWarning, match="A is more volatile now"):
        method.study(data, alpha=0.002)


@pytest.mark.parametrize(("rarer", "crossed"), [(0.02, True), (0.04, False)])
def test_lines_that_cross_are_pointed_out(rarer, crossed):
    tail = method.fit_tail(np.log(prices()["A"]).diff().dropna())
    var = pd.DataFrame({"VaR": {("A", "1%"): 0.03, ("A", "0.5%"): rarer}, "k": 5.0})
    caption = method.tail_report({"A": tail}, var, 0.01)["var"].caption
    assert ("comes out smaller" in caption) == crossed
