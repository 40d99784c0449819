"""A role and a unit are settled before a method sees the invented data."""

import numpy as np
import pandas as pd
import pytest

from ryzyko import InputError
from ryzyko.data.needs import VARIANCE, Needs

YIELDS = {"reads": "series", "needs": Needs(roles=("yield",))}
REALIZED = Needs(roles=("price", "variance"), periods=("intraday", "daily"))


@pytest.fixture
def returns(market):
    return market["Index"].pct_change().dropna()


@pytest.fixture
def volume(market):
    sizes = np.random.default_rng(1).lognormal(10, 0.6, len(market)).round()
    return pd.Series(sizes, market.index)


def assert_compounds_to(prices, returns):
    np.testing.assert_allclose(
        prices.squeeze().pct_change().iloc[1:], returns, atol=1e-12
    )


@pytest.mark.parametrize(
    "label", ["volume", "Index Volume", "Obrót (tys. zł)", "trades"]
)
def test_a_volume_is_no_instrument(load, market, volume, label):
    loaded = load(market[["Index"]].assign(**{label: volume}))
    np.testing.assert_allclose(loaded.data.squeeze(), market["Index"])
    assert not loaded.warnings


def test_an_unnamed_volume_is_known_by_its_moves(load, market, volume):
    both = market[["Index"]].assign(X=volume)
    loaded = load(both)
    assert list(loaded.data) == ["Index"] and "--role 'X=price'" in loaded.warnings
    with pytest.raises(InputError, match="as a volume or a variance does"):
        load(both, columns=("X",))
    assert list(load(both, roles=("X=price",)).data) == ["Index", "X"]


@pytest.mark.parametrize(
    "label", ["RV", "3M", "RET", "Total Return Index", "High Yield", "Vol Target", "BK"]
)
def test_a_price_may_have_a_misleading_name(load, market, label):
    loaded = load(market.rename(columns={"Share": label}))
    assert list(loaded.data) == [label, "Index"]
    assert not loaded.warnings + loaded.changes


@pytest.mark.parametrize("label", ["DGS10", "WIBOR 3M", "10Y", "Rentowność obligacji"])
def test_a_yield_is_no_price(load, market, label):
    with pytest.raises(InputError, match="is a yield or interest rate"):
        load((market["Index"] / 30).rename(label))


def test_growth_factors_draw_a_warning(load, returns):
    assert "keeps returning to about 1" in load(1 + returns).warnings


@pytest.mark.parametrize(
    ("label", "scale", "options"),
    [
        ("Return (%)", 100, {"returns": True}),
        ("Return (%)", 100, {}),
        ("Stopa zwrotu [proc.]", 100, {}),
        ("Return, bp", 10_000, {}),
        ("ret", 1, {}),
        ("A", 1, {"returns": True}),
        ("A", 100, {"returns": True, "units": ("percent",)}),
        ("Return (%)", 1, {"units": ("fraction",)}),
    ],
)
def test_returns_are_converted_from_their_unit(load, returns, label, scale, options):
    loaded = load((scale * returns).rename(label), **options)
    assert_compounds_to(loaded.data, returns)
    assert "compounded" in loaded.changes and not loaded.warnings


def test_a_percent_sign_is_not_counted_twice(load, returns):
    loaded = load(returns.map("{:.12%}".format).rename("Change (%)"))
    assert_compounds_to(loaded.data, returns)


def test_log_returns_are_not_taken_for_simple_ones(load, returns):
    assert_compounds_to(load(np.log1p(returns).rename("log_return")).data, returns)
    told = load(np.log1p(returns), roles=("log-return",))
    assert_compounds_to(told.data, returns)


@pytest.mark.parametrize("scale", [100, 15])
def test_percent_without_a_label_is_refused_with_advice_that_works(
    load, returns, scale
):
    with pytest.raises(InputError, match="add --unit percent"):
        load(scale * returns, returns=True)
    loaded = load(scale * returns, returns=True, units=("percent",))
    assert_compounds_to(loaded.data, scale * returns / 100)


def test_returns_that_may_be_percent_draw_a_warning_until_the_unit_is_given(
    load, returns
):
    assert "--unit percent" in load(7 * returns, returns=True).warnings
    assert "--unit" not in load(7 * returns, returns=True, units=("fraction",)).warnings


def test_unnamed_returns_are_refused_with_advice_that_works(load, market, returns):
    with pytest.raises(InputError, match="--role 'Index=return'"):
        load(market["Share"], returns)
    loaded = load(market["Share"], returns, roles=("Index=return",))
    assert_compounds_to(loaded.data["Index"], returns)
    with pytest.raises(InputError, match="as prices or growth factors do"):
        load(market, returns=True)


def test_a_price_s_own_change_is_no_second_instrument(load, market, returns):
    loaded = load(market[["Index"]].assign(**{"Zmiana (%)": 100 * returns}))
    assert list(loaded.data) == ["Index"] and "was left out" in loaded.changes


def test_the_factor_library_is_in_percent(load):
    rows = "199001, 1.10, -0.40\n199002, -2.05, 0.75\n199003, 0.50, 0.20\n"
    text = f"This file was created from invented returns.\n\n,Mkt-RF,SMB\n{rows}"
    for options in ({}, {"returns": True}):
        assert_compounds_to(load(text, **options).data["SMB"], [-0.004, 0.0075, 0.002])


@pytest.mark.parametrize(
    ("row", "options", "warning"),
    [
        ("4.10,5.05", {}, ""),
        ("4.10%,5.05%", {}, ""),
        ("0.0410,0.0505", {}, "taken as fractions"),
        ("410,505", {}, "taken as basis points"),
        ("0.0410,0.0505", {"units": ("fraction",)}, ""),
        ("410,5.05", {"units": ("3m=bp",)}, ""),
    ],
)
def test_yields_come_in_percent(load, row, options, warning):
    loaded = load(f"Date,3m,10y\n2021-03-15,{row}\n", **YIELDS, **options)
    assert loaded.data.iloc[0].tolist() == [4.10, 5.05]
    assert warning in loaded.warnings and bool(warning) == bool(loaded.warnings)


def test_a_curve_near_zero_stays_in_percent(load):
    loaded = load("Date,3m,10y\n2020-03-16,-0.15,0.02\n", **YIELDS)
    assert loaded.data.iloc[0].tolist() == [-0.15, 0.02]
    assert "add --unit fraction" in loaded.warnings


@pytest.mark.parametrize(
    ("label", "written"),
    [
        ("rv5", lambda v: v),
        ("RV", lambda v: 10**4 * v),
        ("Realized variance", lambda v: 252 * v),
        ("Realized volatility", lambda v: 100 * np.sqrt(252 * v)),
    ],
)
def test_a_realized_variance_comes_on_the_returns_scale(load, market, label, written):
    noise = np.random.default_rng(2).lognormal(0, 0.5, len(market))
    variance = pd.Series(0.00008 * noise, market.index)
    prices, given = market["Index"], written(variance).rename(label)
    for files in (
        [prices, given],
        [pd.concat([prices.rename("Close"), given], axis=1)],
    ):
        np.testing.assert_allclose(
            load(*files, needs=REALIZED).data[VARIANCE], variance
        )
    with pytest.raises(InputError, match="is a realized"):
        load(given)


def test_a_variance_that_fits_no_unit_is_refused(load, market, volume):
    with pytest.raises(InputError, match="fits no usual unit"):
        load(market["Index"], (volume * 1e4).rename("RV"), needs=REALIZED)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"units": ("percent",)}, "--unit applies to returns and yields"),
        ({"units": ("pounds",)}, "--unit takes fraction, percent, bp"),
        ({"roles": ("Shares=price",)}, "did you mean Share"),
    ],
)
def test_a_statement_that_cannot_apply_is_refused(load, market, options, cause):
    with pytest.raises(InputError, match=cause):
        load(market, **options)


def test_a_unit_that_was_given_is_not_doubted_again(apply, tmp_path):
    rates = "0.01,0.02,0.04,0.07,0.10,0.15,0.19,0.23"
    file = tmp_path / "low.csv"
    file.write_text(f"Date,3m,6m,1y,2y,3y,5y,7y,10y\n2021-03-15,{rates}\n")
    assert "taken as fractions" in apply(file, slug="yield-curve").page
    assert "fractions" not in apply(file, "--unit=percent", slug="yield-curve").page


def test_yields_beside_prices_may_jump_but_must_share_their_period(load, market):
    needs = Needs(roles=("price", "yield"))
    rate = (market["Index"] / 100).mask(market.index.year == 2020, 0.1).rename("DGS1")
    assert not load(market["Share"], rate, needs=needs).warnings
    with pytest.raises(InputError, match="DGS1 is monthly"):
        load(market["Share"], rate.resample("MS").mean(), needs=needs)


@pytest.mark.parametrize("label", ["Umsatz", "TotalVolume", "Liczba akcji", "成交量"])
def test_a_volume_is_found_in_a_short_file(load, market, volume, label):
    both = market[["Index"]].assign(**{label: volume})[:15]
    assert list(load(both).data) == ["Index"]


@pytest.mark.parametrize("form", ["{field}_{owner}", "{owner} {field}"])
def test_bars_under_flat_names_are_one_instrument_each(load, market, volume, form):
    flat = {}
    for owner, close in market.items():
        fields = {"Open": close + 1, "Close": 2 * close, "Adj Close": close}
        for field, values in (fields | {"Volume": volume}).items():
            flat[form.format(owner=owner, field=field)] = values
    loaded = load(pd.DataFrame(flat))
    assert list(loaded.data) == list(market)
    np.testing.assert_allclose(loaded.data, market)
    chosen = (form.format(owner="Share", field="Open"),)
    opens = load(pd.DataFrame(flat), columns=chosen).data.squeeze()
    np.testing.assert_allclose(opens, market["Share"] + 1)


@pytest.mark.parametrize(
    "labels", [("price", "total_volume", "market_cap"), ("PRC", "VOL", "SHROUT")]
)
def test_a_database_s_other_columns_are_no_instruments(load, market, volume, labels):
    price = market["Share"]
    table = pd.DataFrame(dict(zip(labels, [price, volume, 9 * price], strict=True)))
    np.testing.assert_allclose(load(table).data.squeeze(), price)


@pytest.mark.parametrize(
    "label", ["VOL", "RV", "RET", "Treasury Wine", "UniRendite", "Price (% of par)"]
)
def test_a_cheap_and_lively_monthly_price_keeps_its_role(load, market, label):
    months = (market.resample("ME").last() / 100) ** 2.5
    loaded = load(months.rename(columns={"Share": label}))
    assert list(loaded.data) == [label, "Index"]


def test_wild_or_pegged_prices_are_prices(load):
    noise = np.random.default_rng(4).normal(0, 0.22, 300)
    weeks = pd.date_range("2015-01-02", periods=300, freq="W-FRI", name="Date")
    for name, logs in {
        "Coin": noise.cumsum(),
        "Base price": 5 + noise,
        "EURDKK": 2 + noise / 1000,
    }.items():
        assert not load(pd.Series(np.exp(logs), weeks, name=name)).warnings


@pytest.mark.parametrize(
    ("label", "level"),
    [("US10Y", 3), ("Rendite 10J", 3), ("TB3MS", 3), ("10Y yield (bp)", 300)],
)
def test_other_yields_are_no_prices(load, market, label, level):
    with pytest.raises(InputError, match="is a yield or interest rate"):
        load((level * market["Index"] / 100).rename(label))


@pytest.mark.parametrize("label", ["BP", "BP.L", "ret_bp", "BP LN return", "Top 10%"])
def test_a_name_is_not_mistaken_for_a_unit(load, returns, label):
    assert_compounds_to(load(returns.rename(label), returns=True).data, returns)


@pytest.mark.parametrize("label", ["Return (log)", "Log-Rendite", "dlog_KGH", "r_log"])
def test_other_names_of_log_returns(load, returns, label):
    assert_compounds_to(load(np.log1p(returns).rename(label)).data, returns)


def test_fractions_that_are_called_percent_draw_a_warning(load, returns):
    assert "add --unit fraction" in load(returns.rename("% change")).warnings


def test_a_marker_of_no_value_is_no_return(load, returns):
    marked = (100 * returns).rename("Return (%)")
    marked.iloc[5] = -99.99
    with pytest.raises(InputError, match=r"--missing=-99\.99"):
        load(marked)
    assert load(marked, reading={"missing": ["-99.99"]}).data.min().item() > 10


def test_returns_are_compounded_over_another_file_s_holidays(load, market, returns):
    share = market["Share"].drop(market.index[10::7])
    loaded = load(share.pct_change().dropna(), returns, returns=True)
    both = market.loc[share.index]
    np.testing.assert_allclose(loaded.data, 100 * both / both.iloc[0])


def test_a_library_of_realized_measures(load, market):
    def rows(name):
        measures = {"open_time": 93000, "rv5": 0.0001, "close_price": market[name]}
        table = pd.DataFrame({"Symbol": name} | measures).rename_axis(None)
        noise = np.random.default_rng(2).lognormal(0, 0.3, len(table))
        return table.assign(rv5=table["rv5"] * noise).tz_localize("UTC")

    library = pd.concat([rows("Share"), rows("Index")])
    with pytest.raises(InputError, match="choose one with --columns"):
        load(library, needs=REALIZED)
    data = load(library, needs=REALIZED, columns=("Index",)).data
    np.testing.assert_allclose(data, rows("Index")[["close_price", "rv5"]])


def test_logarithms_and_cumulative_returns_draw_a_warning(load, market):
    index = market["Index"]
    assert "logarithm" in load(np.log(index).rename("ln_close")).warnings
    assert not load(index.rename("BP LN Close")).warnings
    assert "cumulative" in load((index - 100).rename("Return (%)")).warnings


def test_a_riskless_return_is_a_return(load, market):
    rate = (market["Index"].resample("ME").last() / 300).rename("RF return (%)")
    loaded = load(rate)
    assert_compounds_to(loaded.data, rate / 100)
    assert not loaded.warnings
