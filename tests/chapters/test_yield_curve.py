import numpy as np
import pandas as pd
import pytest
from scipy import integrate, interpolate

from ryzyko import DataWarning, InputError, paper, read_prices, read_table
from ryzyko.cli import main
from ryzyko.data import manifest, samples

method = paper("yield-curve")
TERMS = np.array([1 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30])
TABLE_1 = method.Curve(np.array([4.468, -4.17, -4.52, 4.768]), np.array([2.231, 4.461]))


def test_forward_rates_close_the_gap_between_two_spot_rates():
    annual = method.rate(1.03**-2, 1.04**-5, 3, "annual")
    assert 1.03**2 * (1 + annual / 100) ** 3 == pytest.approx(1.04**5)
    simple = method.rate(1 / 1.01, 1 / 1.025, 0.25, "simple")
    assert 1.01 * (1 + simple / 400) == pytest.approx(1.025)


@pytest.mark.parametrize("t", [0.1, 3, 30])
def test_the_spot_rate_is_the_average_forward_rate(t):
    assert integrate.quad(TABLE_1.forward, 0, t)[0] / t == pytest.approx(TABLE_1(t))


def test_the_short_rate_is_the_sum_of_the_first_two_betas():
    import sympy

    t, b0, b1, b2 = sympy.symbols("t b0 b1 b2")
    slope = (1 - sympy.exp(-t)) / t
    assert sympy.limit(b0 + b1 * slope + b2 * (slope - sympy.exp(-t)), t, 0) == b0 + b1
    assert TABLE_1(0) == pytest.approx(4.468 - 4.17)


def test_a_flat_par_curve_has_flat_spot_rates():
    spot = method.par_to_spot(TERMS, np.full(11, 6.0))
    assert spot[2:] == pytest.approx(200 * np.log(1.03))
    assert spot[1] == pytest.approx(400 * np.log(1.015))


def test_bootstrapping_recovers_the_curve_that_priced_the_bonds():
    t = np.arange(1, 41) / 2
    discount = np.exp(-TABLE_1(t) * t / 100)
    par = 200 * (1 - discount) / discount.cumsum()
    assert method.par_to_spot(t, par) == pytest.approx(TABLE_1(t))
    payments = np.tril(np.outer(par / 2, np.ones(40))) + 100 * np.eye(40)
    assert method.bootstrap(payments, np.full(40, 100)) == pytest.approx(discount)
    ytm = method.yield_to_maturity(t, payments[-1], 100)
    assert ytm == pytest.approx(100 * ((1 + par[-1] / 200) ** 2 - 1))
    start = method.Curve(TABLE_1.betas + 0.2, TABLE_1.taus * 1.1)
    fitted = method.fit_prices(t, payments, np.full(40, 100), start)
    assert fitted(t) == pytest.approx(TABLE_1(t), abs=1e-5)


def test_the_spline_is_that_of_scipy():
    y = samples.load("treasury-yields").iloc[96].to_numpy()
    peer = interpolate.make_lsq_spline(TERMS, y, [1 / 12] * 4 + [1, 10] + [30] * 4)
    t = np.linspace(0.1, 30, 20)
    assert method.fit_spline(TERMS, y)(t) == pytest.approx(peer(t))


def test_svensson_takes_lists_and_predicts_between_the_quotes():
    curve = method.fit_svensson(list(TERMS), list(TABLE_1(TERMS)))
    assert curve([4, 13]) == pytest.approx(TABLE_1([4, 13]), abs=1e-6)
    assert method.fit_svensson(TERMS, [-0.5] * 11)(13) == pytest.approx(-0.5)


def test_the_global_fit_is_where_scipy_stops():
    y = samples.load("treasury-yields").iloc[96].to_numpy()
    best = method.fit_svensson(TERMS, y)
    polished = method.local_fit(TERMS, y, best.taus * 1.02)
    assert polished.taus == pytest.approx(best.taus, rel=1e-3)


def test_the_ecb_curves_are_fitted_to_their_rounding():
    folder = manifest.folder()
    if folder is None or not (path := folder / "yield/ECBYieldCurve.rda").is_file():
        pytest.skip("needs the original data")
    t, days = np.r_[0.25, 0.5, 1:31], read_prices(path, check_jumps=False).to_numpy()
    errors = [np.sqrt(np.mean((method.fit_svensson(t, y)(t) - y) ** 2)) for y in days]
    assert len(errors) == 655
    assert np.mean(np.array(errors) < 0.0001) >= 0.99


def test_a_hidden_rate_is_really_hidden():
    y = TABLE_1(TERMS) + (TERMS == 5)
    errors = method.hidden_errors(TERMS, y[None], (1, 10))
    assert errors.loc[(5, 0), "Svensson"] == pytest.approx(100, abs=0.01)


def test_study_reads_maturities_in_any_order():
    names = ["X30Y", "10 years", "5", "2y", "1Y", "6 Mo", "13w"]
    t = np.array([30, 10, 5, 2, 1, 0.5, 91 / 365])
    report = method.study(pd.DataFrame([TABLE_1(t)], columns=names))
    latest = report["latest"].frame
    assert latest["Svensson"].to_numpy() == pytest.approx(TABLE_1(t[::-1]), abs=1e-6)


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda d: d.iloc[:, :5], {}, "7 or more"),
        (lambda d: d.rename(columns={"1m": "IBM"}), {}, "names no maturity"),
        (lambda d: d.rename(columns={"1m": "12m"}), {}, "same maturity"),
        (lambda d: d * 0 + 3, {}, "same"),
        (lambda d: d.assign(**{"30y": 25.0}), {"quotes": "par"}, "negative bond price"),
        (lambda d: d, {"maturities": (1, 2)}, "2 maturities for 11"),
        (lambda d: d, {"coupons": 0}, "coupons"),
    ],
)
def test_unusable_tables_are_refused(change, options, cause):
    with pytest.raises(InputError, match=cause):
        method.study(change(samples.load("treasury-yields").iloc[:2]), **options)


def test_the_plain_bootstraps_recover_the_discount_factors():
    t = np.arange(1, 41) / 2
    discount = np.exp(-TABLE_1(t) * t / 100)
    par = 200 * (1 - discount) / discount.cumsum()
    assert method.par_discounts(par) == pytest.approx(discount)
    payments = np.tril(np.outer(np.arange(40) % 7, np.ones(40))) + 100 * np.eye(40)
    found = method.discount_factors(payments, payments @ discount)
    assert found == pytest.approx(discount)


def test_a_spline_term_starts_at_its_knot():
    terms = method.spline_terms(np.array([2.0, 12.0]), (1, 10))
    assert terms.tolist() == [[1, 2, 4, 8, 1, 0], [1, 12, 144, 1728, 1331, 8]]


def test_many_starts_find_the_optimum_that_one_start_misses():
    y = method.par_to_spot(TERMS, samples.load("treasury-yields").iloc[96].to_numpy())
    found = method.best_of_starts(TERMS, y)
    assert found.taus == pytest.approx(method.fit_svensson(TERMS, y).taus, rel=1e-3)
    one = method.local_fit(TERMS, y, (10, 1))
    assert method.rmse(one, TERMS, y) > method.rmse(found, TERMS, y) + 0.4


def test_the_plain_hidden_error_is_the_size_of_a_planted_one():
    y = TABLE_1(TERMS) - 0.3 * (TERMS == 5)
    error = method.hidden_error(method.fit_svensson, TERMS, y, 6)
    assert error == pytest.approx(30, abs=0.01)


def test_an_unknown_convention_is_refused():
    with pytest.raises(InputError, match="one of simple, annual, continuous"):
        method.rate(1, 0.9, 2, "monthly")


NAMES = {
    1 / 12: ["DGS1MO", "GS1M", "1 Mo", "BC_1MONTH", "1MUSY.B"],
    0.125: ["1.5 Month", "BC_1_5MONTH"],
    28 / 365: ["DTB4WK", "4 tyg."],
    0.25: ["DGS3MO", "DTB3", "TB3MS", "SR_3M", "3 mies.", "WIBOR3M", "R_3M", "0,25"],
    0.5: ["DTB6", "6 miesięcy", ".5y", "6mply_b_d"],
    1: ["DGS1", "GS1", "DTB1YR", "SVENY01", "1 rok", "12m"],
    1.5: ["SR_1Y6M", "1,5 roku", "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.PY_1Y6M"],
    10: [
        *["GS10", "WGS10YR", "10 Yr", "SR_10Y", "SVENY10", "SVENPY10", "10 lat"],
        *["10PLY.B", "10YPLY.B", "10MYY.B", "10MXY.B", "10DEY.B", "PL10YT=RR"],
        *["USGG10YR Index", "Poland 10-Year Bond Yield", "10 Jahre", "gov.10y"],
    ],
}


@pytest.mark.parametrize(("years", "names"), NAMES.items())
def test_the_usual_sources_names_give_their_maturities(years, names):
    found = {name: method.years_in(name) for name in names}
    assert found == pytest.approx(dict.fromkeys(names, years))


@pytest.mark.parametrize(
    "name",
    [
        *["T10Y2Y", "T10Y3M", "T10YIE", "T5YIFR", "IF_10Y", "SVENF10", "SVEN1F01"],
        *["5y5y", "7-10y", "10y forward", "BETA0", "M2", "DFF", "WS0437", "10 mln"],
    ],
)
def test_a_name_in_doubt_is_never_guessed(name):
    with pytest.raises(InputError, match="leave it out"):
        method.years_in(name)


def quoted(names="3m 6m 1y 2y 3y 5y 7y 10y"):
    rates = [4.10, 4.18, 4.30, 4.52, 4.66, 4.85, 4.96, 5.05]
    return pd.DataFrame([rates], pd.to_datetime(["2021-03-15"]), names.split())


FRED = "DGS3MO DGS6MO DGS1 DGS2 DGS3 DGS5 DGS7 DGS10"


def test_bare_numbers_that_may_be_months_are_refused():
    months = quoted("1 3 6 9 12 24 36 48")
    with pytest.raises(InputError, match="months or years"):
        method.study(months)
    years = (1, 3, 6, 9, 12, 24, 36, 48)
    assert "48-year" in method.study(months, maturities=years).answer
    assert "30-year" in method.study(quoted("1 2 3 5 7 10 20 30")).answer


@pytest.mark.parametrize(
    ("data", "quotes", "doubt"),
    [
        (quoted() / 100, "spot", "are fractions"),
        (quoted() * 100, "spot", "are basis points"),
        (quoted(FRED), "spot", "quotes=par"),
        (quoted().add_prefix("SR_"), "par", "quotes=spot"),
        (quoted(FRED.replace("DGS3MO", "DTB3")), "par", "DTB3.*discounts"),
    ],
)
def test_rates_of_another_unit_or_kind_bring_one_warning(data, quotes, doubt):
    with pytest.warns(DataWarning, match=doubt) as caught:
        method.study(data, quotes=quotes)
    assert len(caught) == 1


def test_a_setting_that_is_made_is_not_advised(recwarn):
    assert "from par yields" in method.study(quoted(FRED), quotes="par").answer
    assert not recwarn


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (quoted().map("{:.2f}%".format), ""),
        ((quoted() / 100).round(4), "taken as fractions"),
        ((quoted() * 100).round(), "taken as basis points"),
        (quoted(FRED), "quotes=par"),
    ],
)
def test_the_command_finds_the_same_curve_in_any_unit(tmp_path, data, warning):
    data.rename_axis("Date").to_csv(tmp_path / "yields.csv")
    out = tmp_path / "out"
    assert not main(
        ["apply", "yield-curve", str(tmp_path / "yields.csv"), f"--out={out}"]
    )
    latest = read_table(out / "latest.csv")
    assert list(latest["Years"]) == [0.25, 0.5, 1, 2, 3, 5, 7, 10]
    assert list(latest["Spot rate"]) == pytest.approx(list(quoted().iloc[0]))
    page = (out / "report.html").read_text(encoding="utf-8")
    assert warning in page and "used as percent" not in page
    assert ('class="cautions"' in page) == bool(warning)


def test_the_answer_and_the_table_give_the_last_curve():
    dates = pd.to_datetime(["2020-01-31", "2020-02-29"])
    data = pd.DataFrame([TABLE_1(TERMS) + 1, TABLE_1(TERMS) - 1], dates, TERMS)
    report = method.study(data)
    assert report.answer.startswith("On 2020-02-29")
    assert f"−{1 - TABLE_1(1 / 12):.2f}% a year at the 1-month" in report.answer
    assert f"{TABLE_1(30) - 1:.2f}% at the 30-year" in report.answer
    assert "by 0.0 basis points" in report.answer
    rivals = report["contest"].frame["Hidden: mean"].drop("Svensson")
    assert f"against {rivals.min():.1f} for" in report.answer
    factor = report["every-year"].frame.loc["13", "Discount factor"]
    assert factor == pytest.approx(np.exp(-0.13 * (TABLE_1(13) - 1)))


def test_more_knots_than_the_rates_can_fix_are_refused():
    with pytest.raises(InputError, match="8 maturities allow 3 knots"):
        method.study(quoted(), knots=(1, 2, 3, 5))
