"""The invented files in ``cases``, each once refused or misread."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ryzyko

CASES = Path(__file__).parent / "cases"
NAN = np.nan

RIGHT = {
    "side-by-side": (
        [f"2020-01-0{day}" for day in (2, 3, 6, 7, 8, 9)],
        {
            "AAA": [10, 10.1, NAN, 10.2, 10.3, 10.4],
            "BBB": [20, 20.2, 20.4, 20.6, 20.8, NAN],
        },
    ),
    "two-digit-years": (
        ["1967-12-29", "1968-12-31", "1969-01-15"],
        {"close": [50.1, 52.3, 51.7]},
    ),
    "french": (
        ["1990-01-31", "1990-02-28", "1990-03-31"],
        {
            "Mkt-RF": [1.1, -2.05, 0.62],
            "SMB": [-0.4, 0.75, 1.2],
            "RF": [0.3, 0.31, 0.29],
        },
    ),
    "quarter-hours": (
        [f"2025-01-15 00:{minute:02}" for minute in (0, 15, 30, 45)],
        {"RCE [zł/MWh]": [400.1, 398.4, 395, 391.7]},
    ),
    "two-countries": (
        ["2023-01-31", "2023-02-28"],
        {"DE": [2.1, 2.2], "PL": [6.1, 6.2]},
    ),
    "bloomberg": (
        [f"2020-01-{day}" for day in range(13, 17)],
        {"close": [50.1, NAN, 50.8, 51.2]},
    ),
    "whole-thousands": (
        ["2022-03-11", "2022-03-14", "2022-03-15"],
        {"close": [40.9, 40.75, 41.2], "volume": [850e3, 1.4e6, 2e6]},
    ),
    "years-across": (
        ["2019-12-31", "2020-12-31", "2021-12-31"],
        {"Poland": [101.5, 104, 109.5], "Czechia": [102, 105.5, 108]},
    ),
    "year-and-month": (
        ["2022-11-30", "2022-12-31", "2023-01-31"],
        {"Wartość": [101.2, 100.4, 102.6]},
    ),
}


def read(name, **options):
    return ryzyko.read_prices(CASES / f"{name}.csv", **options)


@pytest.mark.parametrize("name", RIGHT)
def test_the_right_values(name, holds):
    holds(read(name), *RIGHT[name])


def test_frenchs_library_is_returns_in_percent_and_its_yearly_block_is_noted():
    attrs = read("french").attrs
    assert attrs["returns"] and set(attrs["units"].values()) == {"percent"}
    assert "Annual Factors" in " ".join(attrs["notes"])


@pytest.mark.parametrize("options", [{}, {"date_column": "column 1"}])
def test_an_exchanges_bars_without_a_header(options):
    frame = read("klines", **options)
    assert frame.index.equals(pd.date_range("2021-01-01", periods=3))
    assert frame.iloc[0, :5].to_dict() == {
        "open": 100,
        "high": 103,
        "low": 99,
        "close": 101.5,
        "volume": 5000.1,
    }


def test_volume_is_no_instrument():
    bars, two = read("metatrader"), read("price-volume")
    assert list(bars) == ["open", "high", "low", "close", "volume"]
    assert bars.iloc[0].tolist() == [49.92, 50.32, 49.62, 50.02, 47165]
    pd.testing.assert_frame_equal(two, bars[["close", "volume"]])


def test_a_close_above_the_high_draws_a_warning():
    with pytest.warns(ryzyko.DataWarning, match="3 impossible bars, .* 2021-03-15"):
        read("close-above-high")


def test_units_that_the_file_shows():
    frame = read("yields-percent-sign")
    assert frame["3m"].item() == 0.041
    assert frame.attrs["units"] == dict.fromkeys(frame, "fraction")
    frame = read("returns-percent")
    assert frame["Return (%)"].iloc[0] == -0.09
    assert frame.attrs["units"] == {"Return (%)": "percent"}


def test_a_column_of_totals_is_left_out():
    frame = ryzyko.read_table(CASES / "total-column.csv")
    assert list(frame) == ["OFE", "do 30", "31-45", "46+"]
    assert "Left out, as the sum of the other columns: Ogółem." in frame.attrs["notes"]
