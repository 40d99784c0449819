import re

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from arch.univariate import GeneralizedError, SkewStudent
from scipy import integrate, optimize, stats

from ryzyko import InputError, paper, read_prices
from ryzyko.data import manifest, original, printed, records, samples
from ryzyko.stats import arcd, log_returns

method = paper("conditional-density")
Z = np.linspace(-5, 5, 41)


@pytest.fixture(scope="module")
def prices():
    return samples.load("sp500")[["close"]].iloc[:700]


def arch_loglik(r):
    # A leading zero gives arch the same first lag as ours.
    peer = arch_model(100 * np.r_[0, r], mean="AR", lags=1, dist="skewt")
    fit = peer.fit(disp="off", backcast=np.var(100 * r))
    return fit.loglikelihood + len(r) * np.log(100)


def test_densities_are_those_of_arch():
    hansen = SkewStudent().loglikelihood([6, -0.4], Z, np.ones(41), individual=True)
    assert method.log_density(Z, -0.4, 6) == pytest.approx(hansen)
    ged = GeneralizedError().loglikelihood([1.3], Z, np.ones(41), individual=True)
    assert method.log_density(Z, 0, 1.3, "ged") == pytest.approx(ged)


@pytest.mark.parametrize(
    ("skew", "shape", "law"), [(-0.1, 5, "t"), (-0.1, 30, "t"), (0.5, 0.9, "ged")]
)
def test_moments_are_the_density_s_integrals(skew, shape, law):
    z = np.sinh(np.linspace(-18, 18, 200_001))
    density = np.exp(method.log_density(z, skew, shape, law))
    moments = [integrate.simpson(z**j * density, x=z) for j in range(5)]
    expected = [1, 0, 1, *method.higher_moments(skew, shape, law)]
    assert moments == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("law", ["t", "ged"])
def test_the_plain_likelihood_is_the_compiled_one(law):
    rng = np.random.default_rng(1)
    p, y = method.first_guess(lags=3), rng.standard_t(7, 300)
    p += rng.uniform(0, 0.04, len(p))
    p[["λ memory", "κ memory", "κ z"]] = 0.5, 0.7, -0.4
    x = method.regressors(y, 3)
    compiled = arcd.evaluate(p.to_numpy(copy=True), y, x, law == "ged")[0]
    assert method.conditional(p, y, law)["loglik"].sum() == pytest.approx(compiled)


def test_the_constant_model_is_that_of_arch_in_any_unit(prices):
    r = log_returns(prices["close"]).to_numpy()
    ours, percent = (method.fit(x, set(), method.first_guess()) for x in (r, 100 * r))
    assert percent.params.to_numpy() == pytest.approx(ours.params.to_numpy(), abs=1e-4)
    # arch takes one step of the recursion before the first day.
    assert ours.loglik == pytest.approx(arch_loglik(r), abs=0.05)


def test_known_motion_is_recovered():
    truth = method.first_guess(lags=0)
    moving = ["λ", "λ z", "λ memory", "κ", "κ z"]
    truth[moving] = -0.3, 0.3, 0.6, -2.5, -1.0
    r = method.simulate(truth, 15_000, np.random.default_rng(2))
    found = method.fit(r, set(moving), method.first_guess(lags=0))
    errors = np.sqrt(np.diag(np.linalg.inv(found.scores.T @ found.scores)))
    gaps = (found.params - truth)[found.scores.columns] / errors
    assert gaps[[*moving, "α", "β"]].abs().max() < 3


@pytest.mark.parametrize("law", ["t", "ged"])
def test_a_nested_model_never_beats_the_one_that_nests_it(prices, law):
    grid = method.fit_grid(log_returns(prices["close"])[:300], law)
    assert len({frozenset(method.terms(*model)) for model in grid}) == 30
    for small in grid:
        assert grid[small].scores.shape[1] == 7 + len(method.terms(*small))
        for large in grid:
            if method.terms(*small) < method.terms(*large):
                assert grid[large].loglik >= grid[small].loglik - 1e-9


def test_a_model_with_memory_reaches_the_higher_of_its_two_peaks():
    r = log_returns(samples.load("sp500")["close"]).to_numpy()
    base = method.fit(r, {"γ"}, method.first_guess())
    brief = method.extend(r, {"γ", "κ z", "κ |z|"}, [base])
    extra = {"γ", "κ z", "κ |z|", "κ memory"}
    near_top = base.params.copy()
    near_top[["κ z", "κ memory"]] = -1, 0.95
    top = method.fit(r, extra, near_top).loglik
    assert method.fit(r, extra, brief.params).loglik < top - 1
    assert method.extend(r, extra, [base, brief]).loglik == pytest.approx(top, abs=0.01)


def test_nyblom_s_statistic_is_its_definition():
    s = np.random.default_rng(3).normal(size=(60, 3))
    s -= s.mean(axis=0)
    sums = [s[: t + 1].sum(axis=0) for t in range(60)]
    expected = np.mean([v @ np.linalg.solve(s.T @ s, v) for v in sums])
    assert method.nyblom(s) == pytest.approx(expected)


def test_nyblom_s_p_value():
    # With one parameter it is the Cramér-von Mises distribution.
    test = stats.cramervonmises(np.linspace(0.001, 0.999, 5000) ** 1.035, "uniform")
    assert method.nyblom_pvalue(test.statistic, 1) == pytest.approx(
        test.pvalue, abs=1e-3
    )
    rng = np.random.default_rng(4)
    draws = [method.nyblom(rng.normal(size=(500, 7))) for _ in range(1500)]
    assert method.nyblom_pvalue(np.quantile(draws, 0.9), 7) == pytest.approx(
        0.1, abs=3 * np.sqrt(0.09 / 1500)
    )
    assert method.nyblom_pvalue(5.3, 7) == method.nyblom_pvalue(50, 7) == 1e-4


def test_most_printed_gains_pass_the_plain_test_but_not_the_corrected_one():
    table = printed.load("conditional-density", "table-2")
    gains = table["loglik"].groupby("index").agg(np.ptp)
    # 9.488 is the 5% point of chi-squared with four degrees of freedom.
    assert (2 * gains > 9.488).sum() == 17
    assert len(gains) == 32
    # With four degrees of freedom, the tail at twice g is (1 + g) exp(-g).
    assert (29 * (1 + gains) * np.exp(-gains) < 0.05).sum() == 5


def original_returns(stem):
    folder = manifest.folder()
    if folder is None or not (path := folder / f"indices/{stem}.rda").is_file():
        pytest.skip("needs the original data")
    close = read_prices(path, check_jumps=False).iloc[:, 0]
    return np.diff(np.log(close.resample("B").last().ffill()[:"2011-02-18"]))[-1325:]


def recorded(name):
    return records.decode(records.read(original.RECORDED / f"{name}.json")[1])


def arch_nyblom(r):
    r = 100 * r
    model = arch_model(np.r_[0, r], mean="AR", lags=1, dist="skewt")
    top = model.fit(disp="off", backcast=np.var(r)).params.to_numpy()

    def daily(p):
        e, garch = r - p[0] - p[1] * np.r_[0, r[:-1]], model.volatility
        limits = garch.variance_bounds(e)
        h = garch.compute_variance(p[2:5], e, np.empty(len(e)), np.var(r), limits)
        return SkewStudent().loglikelihood(p[-2:], e, h, individual=True)

    s = np.array([daily(top + h) - daily(top - h) for h in 1e-6 * np.eye(7)]).T
    sums = (s - s.mean(axis=0)).cumsum(axis=0)
    return np.trace(np.linalg.solve(s.T @ s, sums.T @ sums)) / len(r)


@pytest.mark.parametrize("name", ["DAX", "HSI"])
def test_arch_also_misses_the_printed_nyblom_statistics(name):
    peer = arch_nyblom(original_returns(name))
    ours = recorded("conditional-density.grids")["table"]["Nyblom"][name]
    table = printed.load("conditional-density", "table-2", index_col=[0, 1])
    # arch takes one step of the recursion before the first day.
    assert abs(peer - ours) < 0.05 < abs(peer - table["nyblom"][name, "M_1"])


@pytest.mark.parametrize(("name", "stem"), [("SP500", "SP500"), ("SSE", "SSEC")])
def test_arch_also_misses_the_printed_likelihoods(name, stem):
    r, ours = original_returns(stem), recorded("conditional-density")
    # arch's tails may be heavier than our bound of 4.1 allows.
    assert arch_loglik(r) == pytest.approx(ours["loglik"][name], abs=0.5)
    if name == "SSE":
        kurtosis = np.mean((r - r.mean()) ** 4) / r.var() ** 2
        assert kurtosis == pytest.approx(ours["moments"]["SSE, kurtosis"])


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda x: x[:100], {}, "need 251"),
        (lambda x: x * 0 + 1, {}, "same"),
        (lambda x: x - 1200, {}, "positive"),
        (lambda x: x.round(-2), {}, "does not move"),
        (lambda x: x, {"law": "normal"}, "law"),
        (lambda x: x, {"lags": 6}, "lags"),
    ],
)
def test_unusable_input_is_refused(prices, change, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(change(prices), **options)


def test_an_unconverged_model_cannot_win():
    table = pd.DataFrame({"AIC": [-1.0, -2.0], "Converged": [True, False]})
    assert method.winner(table) == 0


@pytest.mark.parametrize(("skew", "nu"), [(-0.4, 6), (0.7, 4.2), (0, 30)])
def test_the_lesson_s_density_is_that_of_arch(skew, nu):
    hansen = SkewStudent().loglikelihood([nu, skew], Z, np.ones(41), individual=True)
    assert np.log(method.skewed_t(Z, skew, nu)) == pytest.approx(hansen)


def test_the_pencil_examples():
    assert method.student(0, 5) == pytest.approx(0.490, abs=5e-4)
    moments = method.stretched_moments(-0.3, 5)
    assert moments == pytest.approx((-0.441, 1.037), abs=5e-4)
    sigma, _ = method.garch_filter(
        np.array([-2.0, 0]), method.Garch(0, 0, 0.05, 0.1, 0.85)
    )
    assert sigma**2 == pytest.approx([1, 1.3])
    x = method.driver(np.array([-2.0, 0, 0, 9]), method.Motion(-3, -1, rho=0.5))
    assert x + 3 == pytest.approx([0, 2, 1, 0.5])
    assert method.to_nu(x[:2]) == pytest.approx([5.5, 12.2], abs=0.05)
    assert method.nyblom([[1], [-1], [1], [-1]]) == pytest.approx(0.125)
    assert method.nyblom([[1], [1], [-1], [-1]]) == pytest.approx(0.375)


def test_the_lesson_s_likelihood_is_the_compiled_one():
    rng = np.random.default_rng(5)
    p, r = method.first_guess(), 0.01 * rng.standard_t(7, 300)
    p += rng.uniform(0.01, 0.04, len(p))
    p[["γ", "λ memory", "κ memory", "κ z"]] = 0, 0.5, 0.7, -0.4
    y = r / r.std()
    compiled = arcd.evaluate(p.to_numpy(copy=True), y, method.regressors(y, 1), False)
    plain = method.arcd_loglik(r, *method.as_plain(p))
    assert plain == pytest.approx(compiled[0] - 300 * np.log(r.std()))


def test_a_general_optimiser_on_the_plain_likelihood_finds_the_same_top(prices):
    r = log_returns(prices["close"]).to_numpy()[:400]

    def cost(v):
        motions = method.Motion(*v[5:7]), method.Motion(v[7])
        return -method.arcd_loglik(r, method.Garch(*v[:5]), *motions) / 400

    peer = optimize.minimize(
        cost,
        [0, 0, 0.03, 0.08, 0.89, 0, 0, 0],
        method="SLSQP",
        bounds=[(-1, 1), (-1, 1), (1e-6, 2), (0, 1), (0, 1), (-5, 5), (-3, 3), (-5, 5)],
        constraints={"type": "ineq", "fun": lambda v: 1 - v[3] - v[4]},
        options={"ftol": 1e-10},
    )
    ours = method.fit(r, {"λ z"}, method.first_guess())
    assert ours.loglik == pytest.approx(-400 * peer.fun, abs=0.01)


def test_the_summary_does_not_credit_one_model_with_another_s_bic():
    small, large = ("constant", "|z|"), ("z", "z, |z|")
    table = pd.DataFrame(
        {"AIC": [-4.90, -4.91, -4.92], "BIC": [-4.897, -4.899, -4.882]},
        pd.MultiIndex.from_tuples([method.BASE, small, large]),
    ).assign(**{"Log-likelihood": 1.0, "LR": 1.0, "LR p": 0.5, "Converged": True})
    row = method.verdict_table({"x": table}, "Caption.").frame.loc["x"]
    assert (row["Skew"], row["Shape"]) == large
    assert not row["Moves, by BIC"]
    row = method.bic_table({"x": table}).frame.loc["x"]
    assert (row["Skew"], row["Shape"], row["Its BIC"]) == (*small, -4.899)
    table.loc[large, "BIC"] = -4.898
    assert method.verdict_table({"x": table}, "Caption.").frame["Moves, by BIC"]["x"]


@pytest.mark.parametrize("leverage", [False, True])
def test_leverage_is_advised_only_when_it_is_off(prices, leverage):
    report = method.study(prices[:300], leverage=leverage)
    assert ("leverage=true" in report["summary"].caption) != leverage


def test_later_windows_carry_holidays_and_drop_an_index_that_ends():
    days = pd.bdate_range("2011-02-01", periods=2800)
    steps = np.random.default_rng(6).normal(0, 0.01, (2800, 2))
    closes = pd.DataFrame(np.exp(steps.cumsum(axis=0)), days, ["long", "short"])
    closes.loc["2011-02-22", "long"] = closes.loc["2018":, "short"] = np.nan
    first, second = method.later_returns(closes).values()
    assert (first.shape, second.shape) == ((1325, 2), (1325, 1))
    monday = days.get_loc("2011-02-21")
    moves = steps[monday : monday + 3, 0]
    assert first["long"][:3].tolist() == pytest.approx([moves[0], 0, moves[1:].sum()])


@pytest.fixture(scope="module")
def raw_closes():
    """The 29 indices, read without the book's reader."""
    folder = manifest.folder()
    if folder is None or not (folder / "world_stooq").is_dir():
        pytest.skip("needs the original data")
    closes = {}
    for name, stem in method.INDICES.items():
        rows = pd.read_csv(next(folder.glob(f"world_stooq/{stem}.*")))
        rows.columns = rows.columns.str.strip("<>").str.lower()
        rows = rows.rename(columns={"dtyyyymmdd": "date"})
        dates = pd.to_datetime(rows["date"].astype(str))
        closes[name] = rows["close"].set_axis(dates).dropna().sort_index()
    return closes


def returns_on(dates, close):
    return np.diff(np.log(close.asof(dates).to_numpy()))


@pytest.mark.parametrize("name", ["DAX", "HSI", "SSE", "KLSE", "SP500"])
def test_arch_also_misses_the_print_on_the_common_calendar(raw_closes, name):
    days = {day for c in raw_closes.values() for day in c["2006-02":"2011-02-18"].index}
    r = returns_on(pd.DatetimeIndex(sorted(days)), raw_closes[name])
    ours = recorded("conditional-density.world")
    table = printed.load("conditional-density", "table-2", index_col=[0, 1])
    theirs, fits = table.loc[name, "M_1"], ours["fits"].loc[name]
    assert len(r) == ours["returns"] == 1325
    if name == "SSE":
        kurtosis = np.mean((r - r.mean()) ** 4) / r.var() ** 2
        assert kurtosis == pytest.approx(ours["moments"]["SSE, kurtosis"])
        return
    # arch's tails may be heavier than our bound of 4.1 allows.
    peer = arch_loglik(r)
    assert abs(peer - fits["loglik"]) < 0.5 < abs(peer - theirs["loglik"])
    if name in ("DAX", "HSI"):
        peer = arch_nyblom(r)
        assert abs(peer - fits["nyblom"]) < 0.05 < abs(peer - theirs["nyblom"])


def test_the_retest_s_count_follows_from_the_likelihood_ratios():
    later = recorded("conditional-density.later")
    ratios = pd.concat(later["windows"])["LR per parameter"]
    cases = later["cases"].query("period == 'since'").set_index(["window", "case"])
    assert (ratios < np.log(1325)).to_dict() == cases["true"].to_dict()
    assert (cases["true"].sum(), len(cases)) == (30, 57)


@pytest.mark.parametrize("name", ["CAC40", "ATG"])
def test_a_later_case_follows_from_the_raw_file(raw_closes, name):
    r = returns_on(pd.bdate_range("2011-02-18", periods=1326), raw_closes[name])
    bic = {
        model: len(method.terms(*model)) * np.log(1325)
        - 2 * method.arcd_loglik(r, *method.as_plain(f.params))
        for model, f in method.fit_grid(r).items()
    }
    window = recorded("conditional-density.later")["windows"]["2011-02 to 2016-03"]
    still = min(bic, key=bic.get) == method.BASE
    assert still == window["Still"][name] == (name == "ATG")


def test_a_fit_that_fails_counts_against_the_finding(prices, monkeypatch):
    r = log_returns(prices["close"]).to_numpy()[:300]
    assert not method.contest(r[:100])["Still"]
    grid = method.fit_grid(r)
    monkeypatch.setattr(method, "fit_grid", lambda _: grid)
    assert method.contest(r)["Still"]
    grid["z", "|z|"] = grid["z", "|z|"]._replace(converged=False)
    assert (method.contest(r)["Failed"], method.contest(r)["Still"]) == (1, False)


def three_models(aic, bic, p):
    """An invented comparison in which AIC and BIC choose the rows at these places."""
    names = [method.BASE, ("constant", "|z|"), ("z", "z, |z|")]
    columns = {"AIC": -np.eye(3)[aic], "BIC": -np.eye(3)[bic], "LR": [0, 9, 21.3]}
    table = pd.DataFrame(columns, pd.MultiIndex.from_tuples(names))
    return table.assign(**{"LR p": [1, p, p], "Converged": True})


@pytest.mark.parametrize(
    ("aic", "bic", "p", "words"),
    [
        (0, 0, 0.5, r"keeps the shape.*hide a moving shape\.$"),
        (1, 0, 0.01, r"lets the tails move.*not signif.*0\.290.*constant shape\.$"),
        (2, 1, 0.001, r"asymmetry and the tails.*21\.3.*is signif.*smaller moving"),
        (2, 2, 1e-6, r"< 0\.001.*the same model.*leave out the leverage"),
    ],
)
def test_each_verdict(aic, bic, p, words):
    tables = {"A": three_models(aic, bic, p)}
    assert re.search(words, method.shape_answer(tables, "daily", "t", False))


def test_the_answer_counts_instruments_and_follows_the_settings():
    tables = {"A": three_models(2, 0, 0.001), "B": three_models(1, 0, 0.01)}
    answer = method.shape_answer(tables, "weekly", "t", True)
    assert re.search("For 1 of the 2 .* weekly .* none of them. Every model", answer)
    assert "false peaks" in method.shape_answer(tables, "weekly", "ged", True)


def test_the_answer_quotes_the_summary(prices):
    report = method.study(prices)
    row = report["summary"].frame.loc["close"]
    assert f"likelihood ratio of {row['LR']:.1f}" in report.answer
    assert f"p-value {method.small_p(row['Bonferroni p'])}" in report.answer
