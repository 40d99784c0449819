"""What ``study`` is given, from invented files."""

import pandas as pd
import pytest

from ryzyko import InputError
from ryzyko.apply import inputs
from ryzyko.apply.request import Request


@pytest.fixture
def load(tmp_path):
    def run(reads, files, **options):
        for name, text in files.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        paths = tuple(tmp_path / f"{name}.csv" for name in files)
        return inputs.load(reads, Request(paths, **options))

    return run


def march(header, rows):
    return f"Date,{header}\n" + "".join(
        f"2021-03-{d:02},{v}\n" for d, v in rows.items()
    )


WARSAW = march("Open,Close", {1: "9,10", 2: "10,11", 3: "11,12", 5: "12,13"})
LONDON = march("Close,Adj Close", {5: "8,7.3", 4: "8,7.2", 2: "8,7.1", 1: "8,7"})


def test_markets_are_aligned_by_date_and_the_adjusted_close_is_preferred(load):
    loaded = load("prices", {"warsaw": WARSAW, "london": LONDON})
    assert loaded.data.index.day.tolist() == [1, 2, 5]
    assert loaded.data.to_dict("list") == {
        "warsaw": [10, 11, 13],
        "london": [7, 7.1, 7.3],
    }
    assert "2 of 5 (warsaw lacks 1, london lacks 1)" in " ".join(loaded.account.steps)


def test_bars_have_an_instrument_and_a_field(load):
    data = load("bars", {"warsaw": WARSAW, "london": LONDON}).data
    assert data.columns.names == ["instrument", "field"]
    assert data["warsaw"].to_dict("list") == {
        "open": [9, 10, 12],
        "close": [10, 11, 13],
    }
    assert list(data["london"]) == ["close", "adj_close"]


def test_columns_are_chosen_before_aligning(load):
    wide = march("A,B,Old", {1: "1,5,", 2: "1.1,5.1,", 3: "1.2,5.2,", 4: ",,9"})
    with pytest.raises(
        InputError, match=r"no date in common.*Old runs 2021-03-04.*--columns"
    ):
        load("prices", {"wide": wide})
    data = load("prices", {"wide": wide}, columns=("B, a",)).data
    assert list(data) == ["B", "A"] and len(data) == 3


def test_a_field_other_than_the_close_can_be_chosen(load):
    data = load("prices", {"warsaw": WARSAW}, columns=("open",)).data
    assert data["open"].tolist() == [9, 10, 11, 12]


def test_periods_of_one_series_are_joined(load):
    early, late = march("EUR", {1: 4, 2: 4.1}), march("EUR", {2: 4.1, 3: 4.2})
    data = load("prices", {"late": late, "early": early}).data
    assert data.to_dict("list") == {"EUR": [4, 4.1, 4.2]}


def test_different_series_of_one_name_are_kept_apart(load):
    files = {
        name: march("USD", {1: k, 2: k + 1, 3: k})
        for name, k in [("au", 90), ("ag", 20)]
    }
    assert list(load("prices", files).data) == ["USD (au)", "USD (ag)"]


def test_days_of_the_exchanges_archive_are_joined(load):
    files = {
        day: march("Nazwa,Zamknięcie", {day: f"A,1{day}"})
        + f"2021-03-0{day},B,2{day}\n"
        for day in (1, 2, 3)
    }
    assert load("prices", files).data.to_dict("list") == {
        "A": [11, 12, 13],
        "B": [21, 22, 23],
    }


@pytest.mark.filterwarnings("error")
def test_only_a_series_may_be_negative_or_jump(load):
    files = {"power": march("A,B", {1: "30,1", 2: "-5,10", 3: "300,1"})}
    assert load("series", files).data["A"].tolist() == [30, -5, 300]
    with pytest.raises(InputError, match="positive, but on 2021-03-02 there is -5"):
        load("prices", files)


def test_the_end_includes_its_whole_day(load):
    hours = pd.date_range("2021-03-01", periods=72, freq="h")
    files = {"power": pd.Series(range(72), hours, name="A").to_csv()}
    data = load("series", files, start="2021-03-02", end="2021-03-02").data
    assert data["A"].tolist() == list(range(24, 48))


def test_returns_are_compounded_and_none_is_lost(load):
    files = {"fund": "Date,A\n2021-03-31,0.1\n2021-04-30,-0.2\n2021-05-31,0.05\n"}
    prices = load("prices", files, returns=True).data["A"]
    assert prices.tolist() == pytest.approx([100, 110, 88, 92.4])
    assert prices.index[0] == pd.Timestamp("2021-02-28")


def test_a_table_takes_columns_but_no_period_or_second_file(load):
    claims = "claim,loss,costs\nA,10,1\nB,20,2\n"
    data = load("table", {"claims": claims}, columns=("costs,loss",)).data
    pd.testing.assert_frame_equal(
        data, pd.DataFrame({"costs": [1, 2], "loss": [10, 20]})
    )
    with pytest.raises(InputError, match="--end does not apply"):
        load("table", {"claims": claims}, end="2020")
    with pytest.raises(InputError, match="one table, not 2 files"):
        load("table", {"one": claims, "two": claims})
