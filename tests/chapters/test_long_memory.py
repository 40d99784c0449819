import numpy as np
import pandas as pd
import pytest
from scipy import linalg, optimize, signal, special, stats

from ryzyko import InputError, paper, read_prices
from ryzyko.cli import main
from ryzyko.data import manifest, original, printed, records

method = paper("long-memory")
TABLE1, TABLE2 = (printed.load("long-memory", f"table-{k}") for k in (1, 2))


def fractional_noise(d, runs, seed, n=600):
    """Exact draws, from the autocorrelations rather than the chapter's filter."""
    k = np.arange(1, n)
    rho = np.r_[1, np.cumprod((k - 1 + d) / (k - d))]
    root = linalg.cholesky(linalg.toeplitz(rho), lower=True)
    return root @ np.random.default_rng(seed).normal(size=(n, runs))


def brute_force(x, m):
    """Minimise the objective as written, with SciPy's periodogram."""
    frequency, power = (values[1 : m + 1] for values in signal.periodogram(x))

    def objective(d):
        level = np.log(np.mean(frequency ** (2 * d) * power))
        return level - 2 * d * np.log(frequency).mean()

    return optimize.minimize_scalar(objective).x


@pytest.fixture
def bars():
    rng, dates = np.random.default_rng(0), pd.bdate_range("2020-01-01", periods=400)
    high, volume = 100 + rng.exponential(size=400), rng.lognormal(10, 1, 400)
    columns = {"high": high, "low": 200 - high, "close": 100.0, "volume": volume}
    return pd.DataFrame(columns, dates)


def test_local_whittle_minimises_its_objective_at_any_scale():
    x = fractional_noise(0.3, 1, 0)[:, 0]
    expected = pytest.approx(brute_force(x, 40), abs=1e-6)
    assert method.local_whittle(x, 40) == expected
    assert method.local_whittle(list(7 + 1e-6 * x), 40) == expected


@pytest.mark.parametrize("d", [-0.2, 0, 0.4])
def test_local_whittle_recovers_d_with_the_stated_error(d):
    estimates = [method.local_whittle(x, 60) for x in fractional_noise(d, 400, 1).T]
    # Three standard errors of the mean are 0.011, and the estimator's bias is 0.01.
    assert np.mean(estimates) == pytest.approx(d, abs=0.02)
    assert np.std(estimates) == pytest.approx(method.standard_error(60), rel=0.12)


def test_the_simulated_memory_has_the_right_autocorrelation():
    x = method.integrate(np.random.default_rng(2).normal(size=(2000, 100)), 0.2)
    assert np.mean(x[1:] * x[:-1]) / np.mean(x**2) == pytest.approx(0.2 / 0.8, abs=0.01)


def test_both_tests_have_about_their_size():
    x, y = fractional_noise(0.3, 600, 3), fractional_noise(0.3, 600, 4)
    split = [method.memory(series, 70)["p"] for series in x.T]
    assert np.mean(np.array(split) < 0.1) == pytest.approx(0.1, abs=0.04)
    pairs = np.stack([x.T, 0.6 * x.T + 0.8 * y.T], axis=2)
    found = pd.DataFrame([method.shared_memory(pair, 70) for pair in pairs])
    # The constant h shrinks T, and the small sample swells it.
    assert found["T"].std() == pytest.approx(1, abs=0.15)
    assert found["eigenvalue"].mean() == pytest.approx(1 - 0.6, abs=0.02)


def test_the_long_run_correlation_is_that_of_the_shocks_whatever_the_memories():
    shocks = np.random.default_rng(9).multivariate_normal(
        [0, 0], [[1, 0.6], [0.6, 1]], 400
    )
    frequency, w = method.waves(shocks, 199)
    d = np.array([0.1, 0.45])
    rho = method.long_run_correlation(frequency, w / frequency[:, None] ** d, d)
    # By Parseval's identity, but for the one frequency that is left out.
    assert rho == pytest.approx(np.corrcoef(shocks.T)[0, 1], abs=0.005)


def test_a_shared_component_cancels_in_the_residual():
    slow = 3 * fractional_noise(0.45, 40, 5).T
    noise = np.random.default_rng(6).normal(size=(40, 600, 2))
    pairs = slow[:, :, None] * [2, 1] + noise
    assert all(method.shared_memory(pair, 50)["rank"] for pair in pairs)
    left = np.mean([method.leftover_memory(pair, 50) for pair in pairs])
    assert left == pytest.approx(0, abs=0.07)


def test_corrected_variance_is_a_quadratic_form_plus_the_night():
    r = np.random.default_rng(7).normal(0, 0.01, (3, 10))
    clock = pd.date_range("2020-01-01", periods=30, freq="144min")
    ours = method.corrected_variance(pd.Series(np.exp(r.cumsum()), clock))
    weights = linalg.toeplitz([1, 0.75, 0.5, 0.25, 0, 0, 0, 0, 0])
    expected = [day[0] ** 2 + day[1:] @ weights @ day[1:] for day in r[1:]]
    assert ours.tolist() == pytest.approx(expected)


def test_intraday_bars_give_the_corrected_variance_and_the_day_s_volume():
    rng = np.random.default_rng(8)
    clock = pd.date_range("2020-01-01", periods=300 * 8, freq="3h")
    close, volume = np.exp(rng.normal(0, 0.01, 2400).cumsum()), rng.lognormal(size=2400)
    frame = pd.DataFrame({"close": close, "volume": volume}, clock)
    daily = [
        method.corrected_variance(frame["close"]),
        volume.reshape(-1, 8).sum(1)[1:],
    ]
    expected = method.detrend(np.log(np.column_stack(daily)))
    assert method.activity(frame).to_numpy() == pytest.approx(expected)


def test_a_split_leaves_no_break_in_volume(bars):
    quoted = bars.assign(adj_close=100.0)
    quoted.iloc[:150] *= [2, 2, 2, 0.5, 1]
    assert method.activity(quoted).to_numpy() == pytest.approx(method.activity(bars))


def test_the_printed_rank_rule_as_written_gives_six_stocks():
    none = 2 * 70**-0.15 - TABLE2["w1"] - TABLE2["w2"]
    one = 70**-0.15 - TABLE2["w1"]
    assert list(TABLE2.index[one < none]) == ["GTN", "KGH", "MCI", "PEO", "PKN", "PKO"]


def test_six_estimates_are_insignificant_by_the_asymptotic_error_too():
    halves = TABLE1.filter(regex="first|second")
    assert (halves < stats.norm.isf(0.025) / (2 * 35**0.5)).sum(axis=None) == 6
    assert (halves < stats.norm.isf(0.05) / (2 * 70**0.5)).sum(axis=None) == 2


def test_table_2_cannot_follow_exactly_from_table_1():
    # Whatever h is, T over the gap must rise with the larger eigenvalue.
    gap = TABLE1["volume_whole"] - TABLE1["variance_whole"]
    lower, upper = (
        (TABLE2["T"] - 0.005) / (gap + 0.001),
        (TABLE2["T"] + 0.005) / (gap - 0.001),
    )
    assert TABLE2["w1"]["PBG"] > TABLE2["w1"]["BSK"]
    assert upper["PBG"] < lower["BSK"]


@pytest.mark.parametrize(
    ("x", "m", "cause"),
    [
        ([1.0] * 50, 5, "same"),
        (range(50), 26, "2 to 25"),
        ([1, np.nan] * 9, 3, "missing"),
    ],
)
def test_an_unusable_series_is_refused(x, m, cause):
    with pytest.raises(InputError, match=cause):
        method.local_whittle(x, m)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda bars: bars[:100], {}, "need 250"),
        (lambda bars: bars[["close"]], {}, "high, low, volume"),
        (lambda bars: bars.assign(volume=0.0), {}, "positive"),
        (lambda bars: bars.assign(volume=5.0), {}, "same"),
        (lambda bars: bars, {"m": 300}, "10 to 199"),
    ],
)
def test_unusable_bars_are_refused(bars, change, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(pd.concat({"A": change(bars)}, axis=1), **options)


@pytest.mark.skipif(manifest.folder() is None, reason="needs the original data")
def test_all_sixty_estimates_of_the_memory_of_volume():
    files = """ASSECOPOL HANDLOWY BRE BORYSZEW INGBSK BZWBK GTC GETIN IMPEXMET KGHM MCI
    MILLENNIUM NETIA PBG PEKAO PKNORLEN PKOBP POLIMEXMS TPSA TVN"""
    splits = {"GTC": (10, "2006-08-08"), "TVN": (5, "2007-01-01")}
    splits["PXM"] = (25, "2007-09-19")
    ours = records.decode(records.read(original.RECORDED / "long-memory.json")[1])[
        "volume"
    ]
    for stock, file in zip(ours.index, files.split(), strict=True):
        path = manifest.folder() / "wse_mstall" / f"{file}.mst"
        x = np.log(read_prices(path, check_jumps=False)["volume"]["2005":"2011-09-01"])
        if stock in splits:
            x[: splits[stock][1]] -= np.log(splits[stock][0])
        t = np.arange(len(x))
        x -= np.polynomial.Polynomial.fit(t, x, 3)(t)
        halves = x[:"2008-05-06"], x["2008-05-07":].iloc[:-1]
        found = [
            brute_force(x.to_numpy(), 70),
            *(brute_force(h.to_numpy(), 35) for h in halves),
        ]
        expected = ours.loc[stock, ["whole", "first", "second"]].to_numpy()
        assert found == pytest.approx(expected, abs=1e-6), stock


def test_the_plain_periodogram_is_scipy_s():
    x = fractional_noise(0.3, 1, 10)[:, 0]
    cycles, power = (values[1:41] for values in signal.periodogram(x))
    frequency, ours = method.periodogram(x, 40)
    assert frequency == pytest.approx(2 * np.pi * cycles)
    # SciPy counts both signs of a frequency, and measures it in cycles.
    assert ours == pytest.approx(power / (4 * np.pi))


def test_the_three_whittle_estimators_agree():
    x = np.hstack([fractional_noise(d, 2, 11) for d in (-0.3, 0.1, 0.45)])
    expected = pytest.approx([method.local_whittle(y, 50) for y in x.T], abs=1e-5)
    assert [method.plain_whittle(y, 50) for y in x.T] == expected
    assert method.whittle_columns(x, 50).tolist() == expected


def test_the_weights_are_binomial_coefficients():
    k = np.arange(50)
    expected = (-1.0) ** k * special.binom(-0.4, k)
    assert method.memory_weights(0.4, 50) == pytest.approx(expected)


@pytest.mark.parametrize("q", [0, 1, 3])
def test_one_day_s_variance_is_that_of_the_whole_file(q):
    r = np.random.default_rng(12).normal(0, 0.01, (3, 10))
    clock = pd.date_range("2020-01-01", periods=30, freq="144min")
    whole = method.corrected_variance(pd.Series(np.exp(r.cumsum()), clock), q)
    plain = [method.day_variance(day[0], day[1:], q) for day in r[1:]]
    assert plain == pytest.approx(whole.tolist())


def test_parkinson_s_estimate_recovers_a_random_walk_s_variance():
    walks = np.random.default_rng(13).normal(0, 0.01 / 50, (1000, 2500)).cumsum(axis=1)
    high, low = (pd.Series(np.exp(f(walks, axis=1))) for f in (np.max, np.min))
    # The standard error is 2%, and watching only 2,500 steps loses 3%.
    assert method.parkinson(high, low).mean() == pytest.approx(1e-4, rel=0.09)


def test_the_two_volumes_that_fail_the_split_test_by_a_second_route():
    # The test of all sixty estimates derives these from the files.
    ours = original.recorded("long-memory")["volume"]
    logs = np.log(np.arange(1, 36))
    statistic = (
        2 * np.sum((logs - logs.mean()) ** 2) * (ours["first"] - ours["second"]) ** 2
    )
    assert list(ours.index[statistic > 3.8415]) == ["PKN", "TPS"]


@pytest.mark.skipif(manifest.folder() is None, reason="needs the original data")
def test_the_later_counts_for_volume_by_brute_force():
    cases = original.recorded("long-memory.later")["cases"]
    cases = cases[cases["window"] == "2011-09 to 2018-06"]
    stems = {"BRE": "mbk", "BSK": "ing", "BZW": "ebp", "TPS": "opl"}
    positive, passes = [], []
    for name in cases["case"].unique():
        path = manifest.folder() / f"wse_stooq/{stems.get(name, name.lower())}.txt"
        volume = read_prices(path, check_jumps=False)["volume"]
        x = np.log(volume["2011-09-02":"2018-06-01"].to_numpy())
        t = np.arange(len(x))
        x -= np.polynomial.Polynomial.fit(t, x, 3)(t)
        gap = brute_force(x[: len(x) // 2], 35) - brute_force(x[len(x) // 2 :], 35)
        positive.append(brute_force(x, 70) > 1.645 * 0.0664)
        passes.append(2 * 25.329 * gap**2 < 3.8415)
    assert len(positive) > 15
    assert cases["true"][cases["finding"] == "a"].tolist() == positive
    assert cases["true"][cases["finding"] == "b"].tolist() == passes


def command(folder, frame):
    """Run ryzyko apply on a table, and return its estimates of d."""
    frame.to_csv(folder / "mine.csv", index_label="Date")
    where = [str(folder / "mine.csv"), "--out", str(folder / "out")]
    assert main(["apply", "long-memory", *where]) == 0
    return pd.read_csv(folder / "out" / "memory.csv", index_col=[0, 1])["d"]


@pytest.fixture(scope="module")
def ticks():
    """Invented hourly prices and volumes, driven by one series with long memory."""
    rng, days = np.random.default_rng(5), pd.bdate_range("2020-01-01", periods=600)
    hours = pd.to_timedelta(np.tile(9 + np.arange(8), 600), unit="h")
    news = np.exp(fractional_noise(0.45, 1, 3)[:, 0] / 3).repeat(8)
    close = 50 * np.exp(np.cumsum(rng.normal(0, 0.003, 4800) * news))
    volume = (1000 * news * rng.lognormal(0, 0.5, 4800)).round()
    return pd.DataFrame({"close": close, "volume": volume}, days.repeat(8) + hours)


@pytest.fixture(scope="module")
def from_ticks(ticks):
    return method.study(pd.concat({"A": ticks}, axis=1), lags=0)


@pytest.fixture(scope="module")
def daily(ticks):
    day = ticks.index.normalize()
    close = ticks["close"].groupby(day).last()
    rv = ((100 * np.log(ticks["close"]).diff()) ** 2).groupby(day).sum()
    columns = {"Close": close, "Return": close.pct_change(), "RV": rv}
    return pd.DataFrame(columns).assign(Volume=ticks["volume"].groupby(day).sum())[1:]


@pytest.mark.parametrize(
    "columns", ["Close RV Volume", "Return RV Volume", "RV Volume", "Close RV", "RV"]
)
def test_a_daily_variance_gives_the_results_of_its_intraday_prices(
    tmp_path, from_ticks, daily, columns
):
    expected = from_ticks["memory"].frame["d"].tolist()[: 1 + ("Volume" in columns)]
    assert command(tmp_path, daily[columns.split()]).tolist() == pytest.approx(expected)


def test_each_variance_without_prices_is_an_instrument(tmp_path, daily):
    found = command(tmp_path, daily[["RV"]].assign(RVol=daily["RV"] ** 0.5))
    assert found["RV", "variance"] == pytest.approx(found["RVol", "variance"])


def test_a_long_table_gives_each_symbol_its_own_variance(tmp_path, daily):
    one = pd.DataFrame({"rv5": daily["RV"] / 1e4, "close_price": daily["Close"]})
    noise = np.random.default_rng(1).lognormal(-0.5, 1, len(one))
    two = one.assign(rv5=one["rv5"] * noise)
    found = command(
        tmp_path, pd.concat([one.assign(Symbol="A"), two.assign(Symbol="B")])
    )
    expected = [brute_force(method.detrend(np.log(x["rv5"])), 25) for x in (one, two)]
    assert found.tolist() == pytest.approx(expected, abs=1e-5)


def test_the_answer_quotes_the_estimate_and_its_interval(from_ticks):
    d = from_ticks["memory"].frame["d"]["A", "volume"]
    margin = 1.96 / (2 * np.sqrt(25 * np.log(np.arange(1, 26)).var()))
    words = f"{d:.2f} ({d - margin:.2f} to {d + margin:.2f}) for volume"
    assert words.replace("-", "−") in from_ticks.answer


@pytest.mark.parametrize(
    ("d", "p", "t", "of_one", "of_many"),
    [
        (0.1, 0.5, None, "does not show long memory", "no volume"),
        (0.4, 0.5, None, "no volume", "in 1 of the 1 series"),
        (0.4, 0.01, 1.0, "halves disagree on variance", "appears in 1 of"),
        (0.4, 0.5, 1.0, "0.10, against their common 0.40", "for no instrument"),
        (0.4, 0.5, -2.5, "of d differ significantly", "in d for A;"),
    ],
)
def test_each_verdict(d, p, t, of_one, of_many):
    own = pd.DataFrame({"d": d, "p-value": p, "Standard error": 0.07}, ["variance"])
    line = {"T": t, "Common d": d, "d of the residual": 0.1}
    joint = pd.DataFrame(line, ["A"]) if t else pd.DataFrame()
    assert of_one in method.one_answer("A", own, joint, 70)
    assert of_many in method.many_answer(own, joint)
