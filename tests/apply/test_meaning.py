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
