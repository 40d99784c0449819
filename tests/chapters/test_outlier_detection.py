import re
from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import linalg, signal

from ryzyko import InputError, paper, read_prices
from ryzyko.data import manifest, original, printed, samples
from ryzyko.errors import DataWarning
from ryzyko.stats import robust

method = paper("outlier-detection")


def arma(n, ar, ma=(1,), seed=0):
    return signal.lfilter(ma, ar, np.random.default_rng(seed).normal(size=n))


@pytest.fixture(scope="module")
def dow():
    return samples.load("dow-jones")["2000-01-03":"2002-05-20"]


def test_the_statistics_are_those_of_a_regression():
    y = arma(120, [1, -0.6], [1, 0.3]) + 4 * (np.arange(120) >= 70)
    size, statistic, model = method.classical_scan(y, (1, 0, 1))
    e = method.residuals(model, y - y.mean())
    pulse = 1.0 * (np.arange(120) == 70)
    x = [signal.lfilter(*model, pulse), signal.lfilter(*model, pulse.cumsum()), pulse]
    for kind, signature in enumerate(x):
        fit = sm.OLS(e, sm.add_constant(signature)).fit()
        assert size[kind, 70] == pytest.approx(fit.params[1])
        t = abs(fit.tvalues[1]) * np.sqrt(fit.scale) / e[2:].std()
        assert statistic[kind, 70] == pytest.approx(t)


def test_the_dow_jones_statistic_by_a_second_route(dow):
    top = method.detect(np.log(dow["close"]), (2, 1, 0), method.classical_scan)[0]
    r = np.log(dow["close"]).diff().dropna()
    fit = sm.tsa.AutoReg(r.to_numpy(), 2).fit()
    t, x = r.index.get_loc("2001-09-17") - 2, np.r_[1, -fit.params[1:]]
    u = abs(x @ fit.resid[t : t + 3]) / np.sqrt(x @ x * fit.sigma2)
    assert dow.index[top["Date"][0]] == pd.Timestamp("2001-09-17")
    # Centring the signature, and fitting the drift apart, move the second decimal.
    assert top["U"][0] == pytest.approx(u, abs=0.02)
    assert u > 6


def test_the_robust_statistic_is_a_regression_with_the_raw_values_put_back(dow):
    y = np.log(dow["close"].to_numpy())
    size, _, model = method.robust_scan(y, (2, 1, 0))
    z, sigma = method.centred(y, 1, np.median), np.inf
    for _ in range(4):
        sigma = method.criterion(z, model, sigma)[1]
    cleaned = method.robust_filter(z, model, sigma)[0]
    t, days = dow.index.get_loc("2001-09-17"), np.arange(len(y))
    window = (days >= t) & (days <= t + 3)
    mixed = method.residuals(model, np.where(window, z, cleaned))
    e = np.where(window, mixed, method.residuals(model, cleaned))
    x = sm.add_constant(signal.lfilter(*model, 1.0 * (days >= t)))
    assert size[1, t] == pytest.approx(sm.OLS(e, x).fit().params[1])


def test_even_plain_returns_pass_three_more_often_than_table_2_says(dow):
    # The print lists four robust outliers for the Dow Jones.
    r = np.log(dow["close"]).diff().dropna()
    assert ((r - r.mean()).abs() > 3 * r.std()).sum() > 4


@pytest.mark.parametrize(
    ("stem", "day", "kind", "ours"),
    [("NASDAQ", "2001-01-02", "AO", 5.274), ("FTSE", "2001-09-11", "IO", 5.303)],
)
def test_the_other_statistics_of_table_1_by_a_second_route(stem, day, kind, ours):
    folder = manifest.folder()
    if folder is None or not (path := folder / f"indices/{stem}.rda").is_file():
        pytest.skip("needs the original data")
    close = read_prices(path, check_jumps=False).iloc[:, 0]["2000-01-03":"2002-05-20"]
    r = np.log(close).diff().dropna()
    fit = sm.tsa.AutoReg(r.to_numpy(), 2).fit()
    x = np.convolve(np.r_[1, -fit.params[1:]], [1, -1]) if kind == "AO" else np.ones(1)
    t = r.index.get_loc(day) - 2
    u = abs(x @ fit.resid[t : t + len(x)]) / np.sqrt(x @ x * fit.sigma2)
    # Centring an IO's signature adds one part in 1,200.
    assert u == pytest.approx(ours, abs=0.01)


def test_warsaw_s_two_printed_days_are_ordinary_falls():
    folder = manifest.folder()
    if folder is None or not (path := folder / "wse_mstall/WIG20.mst").is_file():
        pytest.skip("needs the original data")
    close = read_prices(path, check_jumps=False)["close"]["2000-01-03":"2002-05-20"]
    r = np.log(close).diff()
    assert (r.loc[["2001-09-14", "2001-09-21"]].abs() < 2.5 * r.std()).all()


@pytest.mark.parametrize("order", [(1, 0, 0), (2, 1, 1), (0, 1, 2), (0, 0, 0)])
def test_the_plain_filter_and_scale_are_the_compiled_ones(order):
    model = method.arima(np.array([0.5, -0.3, 0.4])[: order[0] + order[2]], order)
    days = np.arange(150)
    y = arma(150, *model) + 9 * (days >= 90) + 3.5 * (days % 20 == 10)
    compiled = robust.robust_filter(y, *model, 1.0)
    assert method.robust_filter(y, model, 1.0) == pytest.approx(
        np.array(compiled), abs=1e-6
    )
    assert method.tau_scale(y) == pytest.approx(robust.tau_scale(y))


def test_the_filter_of_an_ar1_follows_its_scalar_recursion():
    y = arma(60, [1, -0.6]) + 3.2 * (np.arange(60) % 10 == 5)
    model = method.Model(np.array([1, -0.6]), np.ones(1))
    cleaned, errors, s = method.robust_filter(y, model, 1.0)
    w = 1 - (y - cleaned) / errors
    assert ((w > 0.01) & (w < 0.99)).any()
    assert (y - errors)[1:] == pytest.approx(0.6 * cleaned[:-1])
    assert s[2:] ** 2 == pytest.approx(1 + 0.36 * ((1 - w) * s**2)[1:-1])


@pytest.mark.parametrize(("ar", "ma"), [([1, -0.7], [1]), ([1, -0.6], [1, 0.4])])
def test_the_tau_estimator_survives_what_ruins_least_squares(ar, ma):
    rng, order = np.random.default_rng(5), (1, 0, len(ma) - 1)
    y = arma(3000, ar, ma) + rng.choice([-10, 0, 10], 3000, p=[0.04, 0.92, 0.04])
    truth = np.r_[ar, ma]
    # On clean data the standard errors would be about 0.02.
    assert np.concatenate(method.filtered_tau(y, order)) == pytest.approx(
        truth, abs=0.06
    )
    classical = np.concatenate(method.classical_scan(y, order).model)
    assert np.abs(classical - truth).max() > 0.3


@pytest.mark.parametrize("scan", ["Classical", "Robust"])
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_each_kind_is_named_and_removed_in_any_unit(scan, unit):
    clean, days = arma(400, [1, -1.6, 0.6], seed=6), np.arange(400)
    y = clean + 12 * (days == 100) - 12 * (days >= 200)
    y += 12 * signal.lfilter([1], [1, -1.6, 0.6], days == 300)
    found, corrected = method.detect(unit * y, (1, 1, 0), method.SCANS[scan], 4.5)
    kinds = found.set_index("Date")["Type"].to_dict()
    assert kinds == {100: "AO", 200: "LS", 300: "IO"}
    assert np.abs(np.diff(corrected / unit - clean)).max() < 3


def test_only_the_robust_procedure_sees_through_masking():
    days = np.arange(1, 101)
    y = arma(100, [1]) + 1000 * (days % 10 == 5) * (-1) ** (days // 10)
    assert method.detect(y, (0, 0, 0), method.classical_scan, 3.5)[0].empty
    found = method.detect(y, (0, 0, 0), method.robust_scan, 3.5)[0]
    assert sorted(found["Date"]) == list(range(4, 100, 10))


def test_a_clean_series_gives_a_report_without_a_list():
    data = pd.DataFrame({"x": arma(80, [1, -1])}, pd.bdate_range("2020", periods=80))
    assert list(method.study(data, log=False)) == ["summary", "plot"]


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda x: x[:30], {}, "need 50"),
        (lambda x: x * 0 + 1, {}, "same"),
        (lambda x: x.round(-3), {}, "half of the changes"),
        (lambda x: x - 9000, {}, "log=false"),
        (lambda x: x, {"order": (1, 2, 0)}, "order"),
        (lambda x: x, {"threshold": 1}, "threshold"),
    ],
)
def test_unusable_input_is_refused(dow, change, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(change(dow), **options)


def stooq(stem, start="2000-01-03", end="2002-05-20"):
    folder = manifest.folder()
    if folder is None or not (path := folder / f"world_stooq/{stem}.txt").is_file():
        pytest.skip("needs the original data")
    return np.log(read_prices(path, check_jumps=False)["close"][start:end])


def classical_by_brute_force(level):
    """ARIMA(2, 1, 0) at M = 3, with an explicit matrix of shapes and signatures."""
    y, n, found = level.to_numpy(), len(level), []
    while True:
        r = np.diff(y) - np.diff(y).mean()
        lags = np.column_stack([r[1:-1], r[:-2]])
        phi = np.linalg.lstsq(lags, r[2:])[0]
        e = np.r_[0, 0, 0, r[2:] - lags @ phi]
        pi = np.r_[np.convolve(np.r_[1, -phi], [1, -1]), np.zeros(n - 4)]
        pi = linalg.toeplitz(pi, np.zeros(n))
        x = np.hstack([pi, pi[:, ::-1].cumsum(axis=1)[:, ::-1], np.eye(n)])
        centred = x - x.mean(axis=0)
        length = np.linalg.norm(centred, axis=0)
        u = np.abs(e @ centred) / length / e[3:].std() * (np.arange(3 * n) % n > 2)
        best = u.argmax()
        if u[best] <= 3:
            return found
        day = f"{level.index[best % n]:%Y-%m-%d}"
        found.append((day, ["AO", "LS", "IO"][best // n], u[best]))
        size = e @ centred[:, best] / length[best] ** 2
        y = y - size * linalg.solve_triangular(pi, x[:, best], lower=True)


@pytest.mark.parametrize(
    ("stem", "first", "count"),
    [("aex", ("2001-09-14", "IO", 5.35), 12), ("dax", ("2001-09-11", "IO", 5.51), 8)],
)
def test_the_european_classical_outliers_by_brute_force(stem, first, count):
    found = classical_by_brute_force(stooq(stem))
    assert found[0] == pytest.approx(first, abs=0.005)
    assert len(found) == count


def test_the_order_explains_the_dax_but_not_the_aex():
    def first(level, p):
        top = method.detect(level, (p, 1, 0), method.classical_scan, 5)[0].iloc[0]
        return f"{level.index[top['Date']]:%Y-%m-%d}", top["Type"]

    assert first(stooq("dax"), 0) == ("2001-09-11", "LS")
    assert {first(stooq("aex"), p)[0] for p in range(6)} == {"2001-09-14"}


@pytest.mark.parametrize("stem", ["aex", "cac"])
def test_the_fourth_of_january_was_unusual_in_2000_and_not_in_2001(stem):
    r = stooq(stem).diff()
    assert r["2000-01-04"] < -2.5 * r.std()
    assert abs(r["2001-01-04"]) < 2 * r.std()


def test_at_m_3_the_classical_procedure_outnumbers_table_2_by_brute_force():
    # Another source for five of the indices, and no robust code at all.
    stems = ["aex", "cac", "dax", "dji", "ukx", "ndx", "spx"]
    total = sum(len(classical_by_brute_force(stooq(stem))) for stem in stems)
    assert total > 2 * len(printed.load("outlier-detection", "table-2"))


def test_two_later_counts_by_brute_force():
    cases = original.recorded("outlier-detection.later")["cases"]
    counts = cases.set_index(["case", "window"])["Classical"]
    for start, end in [("2002-06", "2004-10"), ("2007-04", "2009-08")]:
        found = classical_by_brute_force(stooq("dax", start, end))
        assert len(found) == counts["DAX", f"{start} to {end}"]


def test_the_pencil_signatures():
    found = [
        method.ar1_residuals(4 * method.ar1_shape(kind, 1, 4, 0.5), 0.5).tolist()
        for kind in ("AO", "LS", "IO")
    ]
    assert found == [[0, 4, -2, 0], [0, 4, 2, 2], [0, 4, 0, 0]]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["Classical", "Robust"])
def test_the_plain_ar1_search_is_the_general_one(name, seed):
    days = np.arange(120)
    y = arma(120, [1, -0.6], seed=seed) + 7 * np.isin(days, [20, 21, 90])
    y -= 9 * (days >= 60)
    general = method.detect(y, (1, 0, 0), method.SCANS[name])[0]
    strongest = method.strongest_classical
    if name == "Robust":
        phi = -method.robust_scan(y, (1, 0, 0)).model.ar[1]
        strongest = partial(method.strongest_robust, phi=phi)
    plain = pd.DataFrame(method.search(y, strongest))
    assert plain["t0"].tolist() == general["Date"].tolist()
    assert plain["kind"].tolist() == general["Type"].tolist()
    assert plain["u"].tolist() == pytest.approx(general["U"].tolist(), rel=1e-4)


def test_the_plain_ar1_filter_is_the_kalman_filter():
    days = np.arange(150)
    y = arma(150, [1, -0.9]) + 15 * (days >= 90) + 3.5 * (days % 20 == 10)
    compiled = robust.robust_filter(y, np.array([1, -0.9]), np.ones(1), 1.0)
    plain = np.array(method.ar1_filter(y, 0.9, 1.0))
    assert plain[:, 1:] == pytest.approx(np.array(compiled)[:, 1:], abs=1e-6)


def test_the_plain_tau_estimate_recovers_phi_among_spikes():
    spikes = np.random.default_rng(5).choice([-10, 0, 10], 1000, p=[0.04, 0.92, 0.04])
    y = 50 + arma(1000, [1, -0.7]) + spikes
    # On clean data the standard error would be 0.023.
    assert method.robust_phi(y) == pytest.approx(0.7, abs=0.07)
    assert method.strongest_classical(y).phi < 0.3


@pytest.mark.parametrize("log", [True, False])
def test_the_answer_dates_and_sizes_a_planted_spike(log):
    months = pd.date_range("2000-01-31", periods=120, freq="ME")
    y = pd.Series(100 * np.exp(0.001 * arma(120, [1, -1])), months)
    y.iloc[60] /= 2
    report = method.study(y.to_frame("A"), log=log)
    assert "120 monthly values of A" in report.answer
    assert "finds 1 outlier," in report.answer and "additive outlier" in report.answer
    size, date = re.search(r"of −([\d.]+)%?, dated (\S+)\.", report.answer).groups()
    assert date == "2005-01-31"
    assert float(size) == pytest.approx(50 if log else y.iloc[60], abs=0.3)


def test_the_answer_names_the_series_of_the_strongest_outlier():
    data = pd.DataFrame({"A": arma(80, [1, -1]), "B": arma(80, [1, -1])})
    assert "finds no outliers, and the classical one finds none" in (
        method.study(data, log=False).answer
    )
    data.loc[40:, "B"] += 30
    answer = method.study(data, order=(0, 1, 0), log=False).answer
    assert "160 one-period values of the 2 series" in answer
    assert re.search(r"level shift .* of \+\d\d\.\d+ in B, dated 40\.", answer)


def test_the_answer_falls_back_on_the_classical_procedure():
    summary = pd.DataFrame({"Values": 60, "Robust": 0, "Classical": 1}, ["A"])
    row = {"Procedure": "Classical", "Date": 7, "Type": "IO", "Size": 0.1, "U": 5.0}
    answer = method.outlier_answer(
        summary, pd.DataFrame([row]).assign(Series="A"), True, "daily"
    )
    assert "classical procedure's strongest is an innovation outlier" in answer
    assert "+10.5%" in answer


def test_returns_are_not_differenced_in_silence(dow):
    returns = np.log(dow[["close"]]).diff().dropna()
    with pytest.warns(DataWarning, match="order=1,0,0"):
        method.study(returns, log=False)
    assert "2001-09-17" in method.study(returns, order=(1, 0, 0), log=False).answer
