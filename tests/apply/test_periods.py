"""Invented series meet on one calendar, in a period that the method takes."""

import numpy as np
import pandas as pd
import pytest

import ryzyko
from ryzyko import DataWarning, InputError
from ryzyko.data.needs import Needs
from ryzyko.data.periods import period_of

DAILY, HOURLY = Needs(periods=("daily",)), Needs(periods=("hourly",))


def ends(prices, rule):
    return prices.resample(rule).last()


def assert_same(found, expected):
    np.testing.assert_allclose(found, expected)


@pytest.mark.parametrize(
    ("rule", "adjective", "noun"),
    [
        ("15min", "15-minute", "15-minute period"),
        ("h", "hourly", "hour"),
        ("B", "daily", "day"),
        ("W-WED", "weekly", "week"),
        ("2W", "14-day", "14-day period"),
        ("BME", "monthly", "month"),
        ("QS", "quarterly", "quarter"),
        ("YE", "yearly", "year"),
    ],
)
def test_a_period_is_named(rule, adjective, noun):
    series = pd.Series(1.0, pd.date_range("2001-01-01", periods=30, freq=rule))
    for form in (series, series[::-1], series.set_axis(series.index.astype(str))):
        assert (period_of(form).adjective, period_of(form).noun) == (adjective, noun)
    assert period_of(series.reset_index(drop=True)).noun == "period"


@pytest.mark.parametrize("rule", ["ME", "BME", "W-FRI", "W-WED", "QE"])
def test_daily_prices_are_taken_at_the_ends_of_a_slower_series(load, market, rule):
    whole = market[:"2020-12-23"] if rule == "W-WED" else market[:"2020-09-30"]
    whole = market[:"2020-12-25"] if rule == "W-FRI" else whole
    loaded = load(whole["Share"], ends(whole["Index"], rule))
    assert_same(loaded.data, ends(whole, rule))
    assert "Share is daily" in loaded.changes and not loaded.warnings


@pytest.mark.parametrize(
    ("rule", "back", "word"),
    [("MS", 0, "monthly"), ("W-FRI", 4, "weekly"), ("W-FRI", 5, "weekly")],
)
def test_closes_dated_at_the_start_are_refused_until_that_is_settled(
    load, market, rule, back, word
):
    market = market[:"2020-12-25"] if back else market
    expected = ends(market, rule)
    early = expected["Index"].shift(-back, freq="D")
    with pytest.raises(
        InputError, match=f"Index is {word} .* Share is daily; add --dated"
    ):
        load(market["Share"], early)
    assert_same(load(market["Share"], early, dated=("start",)).data, expected)


def test_first_day_prices_can_be_matched_as_such(load, market):
    first = market.groupby(market.index.to_period("M")).head(1)
    assert_same(load(market["Share"], first["Index"], dated=("end",)).data, first)


def test_monthly_series_meet_however_their_months_are_dated(load, market):
    share, index, expected = market["Share"], market["Index"], ends(market, "ME")
    assert_same(load(ends(share, "BME"), ends(index, "ME")).data, expected)
    assert_same(load(ends(share, "MS"), ends(index, "BMS")).data, expected)
    with pytest.raises(InputError, match="--dated start"):
        load(ends(share, "MS"), ends(index, "ME"))
    assert_same(
        load(ends(share, "MS"), ends(index, "ME"), dated=("start",)).data, expected
    )


def test_a_month_s_return_belongs_to_its_month(load, market):
    returns = ends(market["Index"], "MS").pct_change().dropna().rename("Return")
    found = load(market["Share"], returns).data.pct_change()
    assert_same(found, ends(market, "ME").pct_change())


def test_weeks_and_months_do_not_end_together(load, market):
    with pytest.raises(InputError, match="Share is weekly but Index is monthly"):
        load(ends(market["Share"], "W-FRI"), ends(market["Index"], "ME"))


def test_daily_closes_join_by_day_whatever_their_time(load, market):
    late = market["Share"].shift(17 * 60 + 5, freq="min")
    assert_same(load(late, market["Index"]).data, market)
    eve = market["Share"].shift(-1, freq="h")
    assert_same(load(eve, market["Index"]).data, market)


@pytest.fixture
def hours():
    stamps = pd.date_range("2021-03-01", "2021-05-29", freq="h", name="Date")
    stamps = stamps[(stamps.day_of_week < 5) & (stamps.hour >= 9) & (stamps.hour < 17)]
    moves = np.random.default_rng(3).normal(0, 0.003, len(stamps))
    return pd.Series(50 * np.exp(moves.cumsum()), stamps, name="A")


def test_hours_become_days_where_days_are_needed(load, hours):
    closes = hours.resample("D").last().dropna()
    assert_same(load(hours, needs=DAILY).data["A"], closes)
    assert_same(load(hours, closes.rename("B")).data["A"], closes)
    assert "add --every day" in load(hours).warnings
    chosen = load(hours, every="day")
    assert_same(chosen.data["A"], closes)
    assert not chosen.warnings


def test_hourly_bars_combine_as_bars(load, hours):
    bars = pd.DataFrame({"Open": hours, "High": hours + 1, "Low": hours - 1})
    bars = bars.assign(Close=hours, Volume=10)
    day = load(bars, reads="bars", needs=DAILY).data.iloc[0]
    first = hours.iloc[:8]
    expected = [first.iloc[0], first.max() + 1, first.min() - 1, first.iloc[-1], 80]
    assert_same(day, expected)


def test_two_intraday_periods_are_refused_with_advice_that_works(load, hours):
    files = hours, hours.iloc[1::2].rename("B")
    with pytest.raises(InputError, match=r"A is hourly but B is 2-hour.*--every day"):
        load(*files)
    assert load(*files, every="day").data.shape == (65, 2)


def test_every_takes_whole_periods_only(load, market):
    assert_same(load(market, every="month").data, ends(market, "ME"))
    cut = load(market[:"2020-12-15"], every="month")
    assert_same(cut.data, ends(market, "ME")[:-1])
    assert "unfinished" in cut.changes
    with pytest.raises(InputError, match="these are monthly"):
        load(ends(market, "ME"), every="week")
    with pytest.raises(InputError, match="weekly, but this method needs daily"):
        load(market, every="week", needs=DAILY)


@pytest.mark.parametrize("lag", [0, 15])
def test_quarter_hours_become_hourly_means(load, lag):
    stamps = pd.date_range("2025-01-15", periods=192, freq="15min", name="Date")
    prices = pd.Series(np.arange(192.0) - 20, stamps + pd.Timedelta(minutes=lag))
    loaded = load(prices.rename("RCE"), reads="series", needs=HOURLY)
    assert_same(loaded.data["RCE"], prices.to_numpy().reshape(-1, 4).mean(axis=1))
    assert loaded.data.index[0] == stamps[0] and "hourly means" in loaded.changes


def test_a_call_from_python_is_guarded_too(market, hours):
    study = DAILY(lambda data: data)
    assert study(market) is market
    assert len(study(market.reset_index(drop=True))) == len(market)
    monthly = ends(market, "ME")
    for form in (monthly, monthly.to_period(), monthly.set_axis(monthly.index.date)):
        with pytest.raises(InputError, match="monthly, but this method needs daily"):
            study(form)
    with pytest.warns(DataWarning, match="one daily value"):
        assert len(study(hours.to_frame())) == 65
    with pytest.warns(DataWarning, match="order of date"):
        assert_same(study(market[::-1]), market)


def test_a_beta_from_python_is_right_or_refused(market):
    study = ryzyko.paper("single-index-metals").study

    def beside(index):
        return pd.concat([market["Share"], index], axis="columns", sort=True)

    def numbers(report):
        return next(iter(report.values())).frame.select_dtypes("number")

    with pytest.raises(InputError, match=r"monthly .* daily"):
        study(beside(ends(market["Index"], "MS")))
    with pytest.warns(DataWarning, match="once a month"):
        report = study(beside(ends(market["Index"], "ME")))
    assert_same(numbers(report), numbers(study(ends(market, "ME"))))


def test_too_many_pairs_are_refused_before_any_work(load, market):
    needs = Needs(most_paired=3)
    wide = pd.concat([market, 2 * market.add_suffix("2")], axis=1, sort=True)
    for run in (lambda: load(wide, needs=needs), lambda: needs(pytest.fail)(wide)):
        with pytest.raises(InputError, match=r"4 instruments make 6 pairs.* at most 3"):
            run()


@pytest.mark.parametrize("zone", ["Europe/London", "Europe/Warsaw"])
def test_european_midnights_in_utc_keep_their_dates(load, market, zone):
    def in_utc(prices):
        return prices.tz_localize(zone).tz_convert("UTC")

    assert_same(load(in_utc(market["Share"]), market["Index"]).data, market)
    months = in_utc(ends(market["Share"], "MS")), market["Index"]
    assert_same(load(*months, dated=("start",)).data, ends(market, "ME"))


def test_asian_midnights_in_utc_draw_a_warning(load, market):
    early = market["Share"].tz_localize("Asia/Tokyo").tz_convert("UTC")
    assert "a day early" in load(early, market["Index"]).warnings


@pytest.mark.parametrize(("back", "edge"), [(-2, "end"), (5, "start")])
def test_a_sunday_s_return_may_be_of_either_week(load, market, back, edge):
    market = market[:"2020-12-25"]
    weekly = ends(market, "W-FRI").pct_change().dropna()
    files = market["Share"], weekly["Index"].shift(-back, freq="D").rename("Return")
    with pytest.raises(InputError, match="add --dated"):
        load(*files)
    assert_same(load(*files, dated=(edge,)).data.pct_change().dropna(), weekly)


def test_a_return_dated_in_mid_month_is_that_month_s(load, market):
    monthly = ends(market, "MS").pct_change().dropna()
    returns = monthly["Index"].shift(14, freq="D").rename("Return")
    assert_same(load(market["Share"], returns).data.pct_change().dropna(), monthly)


def test_wednesdays_are_not_matched_with_fridays(load, market):
    with pytest.raises(InputError, match="weeks do not end together"):
        load(ends(market["Share"], "W-WED"), ends(market["Index"], "W-FRI"))


@pytest.mark.parametrize("form", ["%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%Y%m%d"])
def test_python_sees_the_period_of_dates_as_text_or_numbers(market, form):
    monthly = ends(market, "MS")
    text = monthly.index.strftime(form)
    monthly = monthly.set_axis(text.astype(int) if form == "%Y%m%d" else text)
    for data in (monthly, monthly["Share"]):
        with pytest.raises(InputError, match="monthly, but this method needs daily"):
            DAILY(pytest.fail)(data)


def test_shuffled_rows_are_put_in_order(market):
    shuffled = market.iloc[[0, 9, *range(1, 9), *range(10, len(market))]]
    with pytest.warns(DataWarning, match="order of date"):
        assert_same(DAILY(lambda data: data)(shuffled), market)


def test_late_closes_from_another_zone_keep_their_dates(load, market):
    closes = market["Share"].shift(17, freq="h").tz_localize("America/New_York")
    assert_same(load(closes.tz_convert("Europe/Warsaw"), market["Index"]).data, market)


def test_a_monthly_var_is_the_next_month_s_however_it_is_given():
    months = pd.date_range("2001-01-31", periods=150, freq="ME", name="Date")
    moves = np.random.default_rng(6).normal(0, 0.05, len(months))
    prices = pd.Series(np.exp(moves.cumsum()), months, name="A")
    study = ryzyko.paper("var-confidence-interval").study
    forms = prices.to_frame(), prices, prices.reset_index()
    (answer,) = {study(form).answer for form in forms}
    assert "in the next month" in answer
