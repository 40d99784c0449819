import numpy as np
import pandas as pd
import pytest
from scipy import stats

from ryzyko import InputError, paper, read_prices
from ryzyko.cli import main
from ryzyko.data import manifest, original, printed, samples

method = paper("single-index-metals")


@pytest.fixture
def returns():
    rng = np.random.default_rng(0)
    market = rng.normal(0, 0.01, 400)
    x = np.outer(market, [0.5, -1.2, 2.0]) + rng.normal(0.001, 0.01, (400, 3))
    dates = pd.bdate_range("2020-01-01", periods=400)
    return pd.DataFrame(x, dates, list("ABC")).assign(M=market)


def test_the_regression_is_that_of_scipy(returns):
    row = method.single_index(returns[["B"]], returns[["M"]]).iloc[0]
    peer = stats.linregress(returns["M"], returns["B"])
    expected = [peer.intercept, peer.slope, peer.stderr, peer.rvalue**2]
    assert list(row.drop("Robust SE")) == pytest.approx(expected)


def test_the_plain_line_and_its_error_are_those_of_the_libraries(returns):
    r, f = returns["B"], returns["M"]
    peer = stats.linregress(f, r)
    expected = (peer.intercept, peer.slope, peer.rvalue**2)
    assert method.fit_line(r, f) == pytest.approx(expected)
    assert method.robust_error(r, f) == pytest.approx(method.regress(r, f).bse[1])


def test_the_regression_on_several_factors_is_that_of_statsmodels(returns):
    y, x = returns["A"], returns[["B", "C", "M"]]
    fit, peer = method.least_squares(y, x), method.regress(y, x)
    np.testing.assert_allclose(fit.coefficients, peer.params)
    np.testing.assert_allclose(fit.covariance, peer.cov_params())
    assert fit.r2 == pytest.approx(peer.rsquared)


def test_one_holiday_spoils_pairing_by_row_but_not_by_date():
    dates = pd.bdate_range("2024-01-01", periods=5)
    metal = pd.Series(np.exp(np.cumsum([0, 0.02, -0.01, -0.02, 0.04])), dates)
    index = metal.drop(dates[2])
    for pairing, beta in [(method.pair_by_date, 1), (method.pair_by_row, 0)]:
        pairs = pairing(metal, index)
        assert method.fit_line(pairs["r"], pairs["f"])[1] == pytest.approx(beta)


def test_sessions_carry_metals_forward_and_interpolate_factors():
    dates = pd.bdate_range("2024-01-01", periods=4)
    whole = pd.Series([1.0, 7, 3, 4], dates)
    holiday = whole.drop(dates[1])
    y, x = method.on_sessions(
        {"Gold": holiday}, {"WIG": whole, "DAX": holiday}, "2024", "2024"
    )
    assert list(np.exp(y["Gold"])) == pytest.approx([1, 3, 4 / 3])
    assert list(np.exp(x["DAX"])) == pytest.approx([2, 3 / 2, 4 / 3])


def test_robust_error_is_right_when_the_variance_follows_the_factor():
    rng = np.random.default_rng(1)
    x = pd.DataFrame({"M": rng.normal(size=50_000)})
    row = method.single_index(x * rng.normal(size=x.shape), x).iloc[0]
    # The slope's variance is E[x⁴]/T, three times the textbook one.
    assert row["Robust SE"] / row["Textbook SE"] == pytest.approx(3**0.5, rel=0.05)


def test_model_and_residual_covariances_add_up_to_the_sample(returns):
    y, x = returns[list("ABC")], returns["M"]
    residuals = np.array([y[a] - np.polyval(np.polyfit(x, y[a], 1), x) for a in y])
    expected = y.cov() - np.cov(residuals) + np.diag(residuals.var(axis=1, ddof=2))
    np.testing.assert_allclose(method.implied_covariance(y, x), expected, rtol=1e-9)


def test_dimson_slopes_split_the_true_beta():
    days = method.staggered(0.3, 50_000, np.random.default_rng(2))
    table = method.lagged_slopes(days["asset"], days["factor"])
    assert (abs(table["Beta"] - [0, 0.7, 0.3, 1]) < 4 * table["SE"]).all()


def test_the_error_of_dimsons_sum_is_that_of_a_slope_in_a_rearranged_regression():
    rng = np.random.default_rng(5)
    # A persistent factor makes the three slopes' errors strongly correlated.
    factor = pd.Series(rng.normal(size=300)).ewm(alpha=0.2).mean()
    asset = factor + rng.normal(size=300)
    x = pd.concat([factor, factor.diff(), factor.diff(-1)], axis=1).dropna()
    fit = method.regress(asset[x.index], x)
    found = method.lagged_slopes(asset, factor).loc["Sum"]
    assert list(found) == pytest.approx([fit.params[1], fit.bse[1]])


def test_cross_sections_recover_noiseless_factors():
    rng = np.random.default_rng(3)
    traits, factors = pd.DataFrame(rng.normal(size=(8, 2))), rng.normal(size=(30, 2))
    found = method.cross_section_factors(factors @ traits.T, traits)
    np.testing.assert_allclose(found, factors)


def test_sorted_factor_is_top_fifth_less_bottom_fifth():
    assets = pd.DataFrame([np.arange(10.0) ** 2])
    found = method.sorted_factor(assets, pd.Series(range(10)))
    assert found[0] == (81 + 64) / 2 - (0 + 1) / 2


def test_components_with_more_assets_than_periods_are_connor_korajczyks():
    x = pd.DataFrame(np.random.default_rng(4).normal(size=(12, 40)))
    centred = (x - x.mean()).to_numpy()
    vector = np.linalg.eigh(centred @ centred.T)[1][:, -1]
    first = method.principal_factors(x, 1)[0]
    assert abs(np.corrcoef(first, vector)[0, 1]) == pytest.approx(1)


def test_placebo_finds_the_shift_that_restores_the_dates(returns):
    slipped = pd.Series(np.roll(returns["C"], -50), returns.index)
    found = method.placebo(slipped, returns[["M"]])
    assert found.idxmax() == 50
    assert found.max() == pytest.approx(returns["C"].corr(returns["M"]) ** 2)


@pytest.mark.parametrize("metal", ["Gold", "Silver"])
def test_other_sources_also_reject_the_printed_dollar_betas(metal):
    prices = samples.load("gold-silver").join(samples.load("zloty-rates"))
    r = np.log(prices.loc["2000":"2009"].dropna()).diff().dropna()
    peer = stats.linregress(r["USD"], r[metal.lower()])
    table = printed.load("single-index-metals", "table-3", index_col=[0, 1])
    assert peer.slope < table["USD"]["beta", metal] - 8 * peer.stderr
    assert peer.rvalue**2 > 0.05


def test_study_matches_holidays_by_date_at_any_scale(returns):
    prices = 1e6 * np.exp(returns.cumsum())
    prices["A"] = prices["M"] ** 2
    prices.iloc[5::17, 0] = np.nan
    fits = method.study(prices)["betas"].frame
    assert fits["Beta"]["A", "M"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda p: p.iloc[:30], {}, "need 60"),
        (lambda p: p[["M"]], {}, "an asset besides"),
        (lambda p: p.assign(M=5.0), {}, "same"),
        (lambda p: p.assign(M=1.001 ** np.arange(400)), {}, "do not vary"),
        (lambda p: p.assign(A=-p["A"]), {}, "positive"),
        (lambda p: p, {"factors": ("WIG",)}, "no column"),
        (lambda p: p, {"lags": -1}, "lags"),
    ],
)
def test_unusable_input_is_refused(returns, change, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(change(np.exp(returns.cumsum())), **options)


needs_data = pytest.mark.skipif(manifest.folder() is None, reason="no original data")


@pytest.fixture(scope="module")
def london():
    """Returns on Warsaw's sessions, from each file's last price up to that day."""
    columns = {
        "WIG": ("wse_mstall/WIG.mst", "close"),
        "Gold": ("metals/LBMA-GOLD.csv", "USD (PM)"),
        "Silver": ("metals/LBMA-SILVER.csv", "USD"),
        "Platinum": ("metals/LPPM-PLAT.csv", "USD PM"),
        "USD": ("nbp_fx/USD.txt", "close"),
    }
    series = {
        name: read_prices(manifest.folder() / file, check_jumps=False)[column]
        for name, (file, column) in columns.items()
    }
    sessions = series["WIG"]["2000":"2009"].index
    prices = pd.DataFrame({name: s.asof(sessions) for name, s in series.items()})
    return np.log(prices).diff().iloc[1:]


@needs_data
def test_the_verdicts_on_variances_and_the_dollar_by_another_route(london):
    metals = london[["Gold", "Silver", "Platinum"]]
    assert list(1e4 * metals.var()) == pytest.approx([1.392, 4.016, 2.637], rel=1e-3)
    slopes = np.polyfit(london["USD"], metals, 1)[0]
    assert slopes == pytest.approx([-0.31294, -0.74509, -0.44018], abs=1e-5)
    fits = 100 * metals.corrwith(london["USD"]) ** 2
    assert list(fits) == pytest.approx([6.05297, 11.89548, 6.32334], abs=1e-5)


@needs_data
@pytest.mark.parametrize("metal", ["Gold", "Silver", "Platinum"])
def test_no_shift_of_the_dates_gives_the_printed_betas(london, metal):
    shown = {
        factor: printed.load("single-index-metals", table, index_col=[0, 1])[factor]
        for factor, table in {"WIG": "table-1", "USD": "table-3"}.items()
    }
    for shift in range(-30, 31):
        y = np.roll(london[metal], shift)
        gaps = [np.polyfit(london[f], y, 1)[0] - shown[f]["beta", metal] for f in shown]
        assert np.abs(gaps).max() > 1e-3


@needs_data
def test_silver_misses_the_print_on_common_dates_too():
    files = {"metals/LBMA-SILVER.csv": "USD", "wse_mstall/WIG.mst": "close"}
    series = [
        read_prices(manifest.folder() / name, check_jumps=False)[column]
        for name, column in files.items()
    ]
    prices = pd.concat(series, axis=1, sort=True)["2000":"2009"].dropna()
    silver, wig = np.diff(np.log(prices), axis=0).T
    peer = stats.linregress(wig, silver)
    assert peer.slope == pytest.approx(0.14264, abs=peer.stderr)
    assert peer.slope > 0.03607 + 3 * peer.stderr


def closes(name):
    table = read_prices(manifest.folder() / name, check_jumps=False)
    return (table["close"] if "close" in table else table.iloc[:, 0]).dropna()


def on_days(series, days, *, interpolate):
    """Log returns on `days`, with NumPy in place of the chapter's pandas."""
    if interpolate:
        quoted = np.flatnonzero(days.isin(series.index))
        level = np.interp(np.arange(len(days)), quoted, series[days[quoted]])
    else:
        level = series.to_numpy()[series.index.searchsorted(days, "right") - 1]
    return np.diff(np.log(level))


@needs_data
@pytest.mark.parametrize(("metal", "stem"), [("Gold", "xauusd"), ("Silver", "xagusd")])
def test_both_pairings_of_the_spot_prices_by_another_route(metal, stem):
    files = {"WIG": "wse_mstall/WIG.mst", "DAX": "indices/DAX.rda"}
    files |= {"CAC40": "indices/CAC.rda", "DJIA": "indices/DJ.rda"}
    files |= {"SP500": "indices/SP500.rda"}
    files |= {rate: f"nbp_fx/{rate}.txt" for rate in ("CHF", "GBP", "EUR", "USD")}
    factors = {name: closes(file) for name, file in files.items()}
    factors["NASDAQ"] = samples.load("nasdaq")["close"]
    days, spot = factors["WIG"]["2000":"2009"].index, closes(f"metals/{stem}.txt")
    pairings = {
        "by row": np.r_[np.diff(np.log(spot["2000":"2009"])), 0, 0][:2508],
        "by date": on_days(spot, days, interpolate=False),
    }
    record = original.recorded("single-index-metals.spot")
    for pairing, y in pairings.items():
        for name, series in factors.items():
            peer = stats.linregress(on_days(series, days, interpolate=True), y)
            found = record[pairing].loc[(metal, name), ["Beta", "R²"]]
            assert list(found) == pytest.approx([peer.slope, peer.rvalue**2])


@needs_data
def test_no_platinum_series_paired_by_row_gives_the_printed_beta():
    fixings = read_prices(manifest.folder() / "metals/LPPM-PLAT.csv", check_jumps=False)
    wig = np.diff(np.log(closes("wse_mstall/WIG.mst")["2000":"2009"]))
    for series in (closes("metals/stooq_PL-F.csv"), fixings["USD PM"].dropna()):
        y = np.r_[np.diff(np.log(series["2000":"2009"])), np.zeros(20)][:2508]
        assert abs(np.polyfit(wig, y, 1)[0] - 0.04877) > 0.005


@needs_data
def test_the_later_count_for_exchange_rates_by_another_route():
    days = closes("wse_indices/wig_d.csv")["2010":"2019"].index
    below = 0
    for metal in ("xauusd.txt", "xagusd.txt", "stooq_PL-F.csv"):
        y = on_days(closes(f"metals/{metal}"), days, interpolate=False)
        for rate in ("chf", "gbp", "eur", "usd"):
            x = on_days(closes(f"fx_stooq/{rate}pln.txt"), days, interpolate=True)
            below += abs(np.corrcoef(x, y)[0, 1]) < 0.1
    cases = original.recorded("single-index-metals.later")["cases"]
    assert cases.query("finding == 'b' and period == 'since'")["true"].sum() == below


@pytest.mark.parametrize(
    ("asset", "words"), [("A", "A moves with M"), ("B", "B moves against M")]
)
def test_the_answer_has_the_beta_and_its_interval(returns, asset, words):
    answer = method.study(np.exp(returns[[asset, "M"]].cumsum())).answer
    fit = method.regress(returns[asset][1:], returns["M"][1:])
    low, high = fit.conf_int()[1]
    numbers = (
        f"is {fit.params[1]:.2f}, with a 95% interval from {low:.2f} to {high:.2f}"
    )
    assert f"Over 399 days, {words} (the last column" in answer
    assert numbers.replace("-", "−") in answer
    assert f"explains {fit.rsquared:.1%}" in answer and "closest" not in answer


def test_the_answer_takes_the_closest_link_and_counts_the_clear_ones(returns):
    noise = np.random.default_rng(1).normal(0, 0.01, 400)
    prices = np.exp(returns.assign(N=noise).cumsum())
    answer = method.study(prices, factors=("M",), lags=2).answer
    assert "C moves with M:" in answer and "up to 2 days apart" in answer
    assert "closest of the 4 links" in answer and "in 3 of them" in answer
    undated = prices[["N", "M"]].reset_index(drop=True)
    answer = method.study(undated, lags=0).answer
    assert "399 periods, N shows no clear link" in answer and "apart" not in answer


def test_the_table_of_pairs_is_that_of_pandas(returns):
    table = method.covariance_report(returns[list("CAB")], returns["M"])["covariance"]
    row = table.frame.loc[[("C", "B")]].iloc[0]
    assert len(table.frame) == 6
    assert row["Correlation", "Sample"] == pytest.approx(returns.corr()["C"]["B"])
    assert row["Covariance × 10⁴", "Sample"] == pytest.approx(
        1e4 * returns.cov()["C"]["B"]
    )
    product = returns.corr()["M"][["B", "C"]].prod()
    assert row["Correlation", "Model"] == pytest.approx(product, abs=0.002)


def test_too_many_instruments_are_refused():
    with pytest.raises(InputError, match="at most 1500"):
        method.study(pd.DataFrame(np.ones((70, 1501))))


@pytest.mark.parametrize(("rule", "noun"), [("MS", "month"), ("W-MON", "week")])
def test_closes_dated_at_the_start_never_meet_that_day_s_index(
    tmp_path, capsys, rule, noun
):
    """An invented fund that is the square of a daily index, so its beta is 2."""
    days = pd.bdate_range("2010-01-04", "2016-09-30", name="date")
    steps = np.random.default_rng(2).normal(0, 0.005, len(days))
    index = pd.Series(10 * np.exp(steps.cumsum()), days, name="Market")
    fund = (index**2).resample(rule, closed="left", label="left").last()
    fund.rename("Fund").to_csv(tmp_path / "Fund.csv")
    index.to_csv(tmp_path / "Market.csv")
    files = [str(tmp_path / f"{name}.csv") for name in ("Fund", "Market")]
    command = ["apply", "single-index-metals", *files, "--out", str(tmp_path / "out")]
    assert main(command) == 2
    error = capsys.readouterr().err
    assert f"{noun}ly" in error and "daily" in error and "--dated start" in error
    assert main([*command, "--dated", "start"]) == 0
    printed = capsys.readouterr().out
    assert f"{noun}s, Fund moves with Market" in printed and "beta is 2.00," in printed
