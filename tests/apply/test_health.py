"""Faults in invented prices head the report, and sound prices draw no warning."""

import threading

import pandas as pd
import pytest

from ryzyko import progress


def test_sound_prices_with_holidays_draw_no_warning(load, market):
    closed = market.index.day_of_year.isin([1, 2, 3, 4, 5, 6, 7, 121, 359, 360])
    assert not load(market[~closed].round(2)).warnings
    assert not load(market.resample("ME").last()).warnings


def test_a_gap_is_dated(load, market):
    broken = pd.concat([market[:"2016-03-31"], market["2019-04-01":]])
    assert "1,096 days, from 2016-03-31 to 2019-04-01" in load(broken).warnings
    assert not load(broken, start="2019").warnings


@pytest.mark.parametrize("rule", ["W-FRI", "ME"])
def test_a_slower_early_history_is_found(load, market, rule):
    mixed = pd.concat([market[:"2016-09-30"].resample(rule).last(), market["2016-10":]])
    assert "gaps, and the last ends on 2016-09-30" in load(mixed).warnings


def test_a_missing_month_is_a_gap(load, market):
    months = market.resample("ME").last().drop(pd.Timestamp("2017-05-31"))
    assert "from 2017-04-30 to 2017-06-30" in load(months).warnings


def test_filled_prices_are_counted(load, market):
    share = market["Share"]
    filled = load(share.asfreq("D").ffill()).warnings
    assert "unchanged on 29% of its 2,191 days" in filled and "weekends" in filled
    assert (
        "thinly traded" in load(share.iloc[::3].reindex(share.index).ffill()).warnings
    )
    lined = share.iloc[::5].reindex(share.index).interpolate()
    assert "interpolated" in load(lined).warnings


def test_a_suspension_is_dated(load, market):
    share = market["Share"].mask(market.index.to_period("M") == "2018-06").ffill()
    assert "21 days in a row, up to 2018-06-29" in load(share).warnings


def test_a_series_cut_by_a_shorter_one_is_named(load, market):
    warned = load(market["Share"], market["Index"]["2020":]).warnings
    assert "Share (17% of 1,566)" in warned and "shortest series is Index" in warned
    assert not load(market["Share"], market["Index"]["2020":], start="2020").warnings


def test_impossible_bars_count_only_in_the_dates_used(load, market):
    close = market["Share"]
    bars = pd.DataFrame({"High": close + 1, "Low": close - 1, "Close": close})
    bars.loc["2015-03-02", "High"] -= 1.5
    assert "2015-03-02" in load(bars, reads="bars").warnings
    assert not load(bars, reads="bars", start="2016").warnings


def test_the_answer_comes_first_and_the_warnings_next(apply, market, tmp_path):
    pd.concat([market[:"2016"], market["2019":]]).to_csv(tmp_path / "gap.csv")
    page = apply(tmp_path / "gap.csv", slug="var-confidence-interval").page
    marks = ["<h2>The answer", "There is a gap", "<h2>The next day", "<h2>Terms"]
    assert sorted(marks, key=page.index) == marks
    assert "<dt>VaR*</dt>" in page and "<dt>GARCH</dt>" not in page


def test_a_long_run_says_where_it_is():
    heard, lines = threading.Event(), []

    def say(line):
        lines.append(line)
        if "pair 2 of 3, fit 1 of 1" in line:
            heard.set()

    with progress.shown(say, seconds=0.01):
        for pair in progress.track("abc", "pair"):
            for _ in progress.track([0], "fit"):
                assert pair != "b" or heard.wait(60)


def test_rounding_hides_no_interpolation_and_a_money_fund_shows_none(load, market):
    lined = market["Share"].asfreq("D").interpolate().round(2)
    assert "interpolated" in load(lined).warnings
    fund = pd.Series(1.00012, market.index, name="Fund").cumprod().mul(100).round(2)
    assert not load(fund).warnings
