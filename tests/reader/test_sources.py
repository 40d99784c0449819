"""Invented look-alikes of the files that each source gives."""

import numpy as np
import pandas as pd
import pytest

import ryzyko

BAR = ["open", "high", "low", "close", "volume"]
DAYS = pd.to_datetime(["2021-03-04", "2021-03-05"])

BARS = {
    "stooq, Polish": (
        "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen\n"
        "2021-03-04,10,12,9,11,1500\n2021-03-05,11,13,10.5,12.5,2000\n"
    ),
    "stooq, English": (
        "Date,Open,High,Low,Close,Volume,OpenInt\r\n"
        "2021-03-04,10,12,9,11,1500,7\r\n2021-03-05,11,13,10.5,12.5,2000,8\r\n"
    ),
    "stooq, bulk": (
        "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>,<OPENINT>\n"
        "ABC,D,20210304,000000,10,12,9,11,1500,0\n"
        "ABC,D,20210305,000000,11,13,10.5,12.5,2000,0\n"
    ),
    "bossa": (
        "<TICKER>,<DTYYYYMMDD>,<OPEN>,<HIGH>,<LOW>,<CLOSE>,<VOL>\n"
        "ABC,20210304,10.00,12.00,9.00,11.00,1500\n"
        "ABC,20210305,11.00,13.00,10.50,12.50,2000\n"
    ),
    "bossa, no header": (
        "ABC,20210304,10,12,9,11,1500\nABC,20210305,11,13,10.5,12.5,2000\n"
    ),
    "investing.com, Polish": (
        '\ufeff"Data","Ostatnio","Otwarcie","Max.","Min.","Wol.","Zmiana%"\n'
        '"05.03.2021","12,50","11,00","13,00","10,50","2,00K","13,64%"\n'
        '"04.03.2021","11,00","10,00","12,00","9,00","1,50K","-0,15%"\n'
    ),
    "investing.com, English": (
        '"Date","Price","Open","High","Low","Vol.","Change %"\n'
        '"Mar 05, 2021","12.50","11.00","13.00","10.50","2.00K","13.64%"\n'
        '"Mar 04, 2021","11.00","10.00","12.00","9.00","1.50K","-0.15%"\n'
    ),
    "investing.com, saved again by a Polish spreadsheet": (
        '"Data,""Ostatnio"",""Otwarcie"",""Max."",""Min."",""Wol."""\n'
        '"05.03.2021,""12,50"",""11,00"",""13,00"",""10,50"",""2,00K"""\n'
        '"04.03.2021,""11,00"",""10,00"",""12,00"",""9,00"",""1,50K"""\n'
    ),
    "Yahoo": (
        "Date,Open,High,Low,Close,Adj Close,Volume\n"
        "2021-03-04,10,12,9,11,10.8,1500\n2021-03-05,11,13,10.5,12.5,12.3,2000\n"
    ),
    "yfinance": (
        "Price,Close,High,Low,Open,Volume\nTicker,ABC,ABC,ABC,ABC,ABC\nDate,,,,,\n"
        "2021-03-04,11,12,9,10,1500\n2021-03-05,12.5,13,10.5,11,2000\n"
    ),
    "yfinance, history": (
        "Date,Open,High,Low,Close,Volume,Dividends\n"
        "2021-03-04 00:00:00-05:00,10,12,9,11,1500,0.0\n"
        "2021-03-05 00:00:00-05:00,11,13,10.5,12.5,2000,0.0\n"
    ),
    "quantmod": (
        '"","ABC.Open","ABC.High","ABC.Low","ABC.Close","ABC.Volume"\n'
        '"2021-03-04",10,12,9,11,1500\n"2021-03-05",11,13,10.5,12.5,2000\n'
    ),
    "dollar signs": (
        "Date,Close/Last,Volume,Open,High,Low\n"
        "5 Mar 2021,$12.50,2000,$11,$13,$10.50\n4 Mar 2021,$11,1500,$10,$12,$9\n"
    ),
    "German": (
        "DATUM;ERÖFFNUNG;HOCH;TIEF;SCHLUSSKURS;VOLUMEN\n"
        "04.03.2021;10;12;9;11;1.500\n05.03.2021;11;13;10,5;12,5;2.000\n"
    ),
    "pandas, with its row numbers": (
        ",date,open,high,low,close,volume\n"
        "0,2021-03-04,10,12,9,11,1500\n1,2021-03-05,11,13,10.5,12.5,2000\n"
    ),
    "aligned with spaces": (
        "Date        Open  High  Low   Close  Volume\n"
        "2021-03-04  10    12    9     11     1500\n"
        "2021-03-05  11    13    10.5  12.5   2000\n"
    ),
}


@pytest.mark.parametrize("source", BARS)
def test_every_source_gives_the_same_bars(prices, source):
    frame = prices(BARS[source])
    assert frame.index.equals(DAYS) and frame.index.name == "date"
    assert (frame.dtypes == np.float64).all()
    assert frame[BAR].to_numpy().tolist() == [
        [10, 12, 9, 11, 1500],
        [11, 13, 10.5, 12.5, 2000],
    ]
    assert frame.attrs["name"] == ("ABC" if "ABC" in BARS[source] else "data")
    assert not any(label.startswith("column") for label in frame)


def test_other_columns_keep_their_names_and_follow_the_standard_ones(prices):
    assert list(prices(BARS["Yahoo"])) == [*BAR[:4], "adj_close", "volume"]
    frame = prices(BARS["investing.com, Polish"])
    assert list(frame) == [*BAR, "Zmiana%"]
    assert frame["Zmiana%"].tolist() == [-0.0015, 0.1364]


def test_a_ticker_called_low_is_not_a_field(prices):
    frame = prices("Date,HD,LOW,MAX,PER,FUND\n2021-03-04,1,2,3,4,5.5\n")
    assert list(frame) == ["HD", "LOW", "MAX", "PER", "FUND"]


def test_nbp_archive(save):
    text = (
        "data;1USD;100HUF;10000IDR;nr tabeli;pełny numer tabeli;\r\n"
        ";dolar amerykański;forint (Węgry);rupia indonezyjska;;\r\n"
        "20210304;3,7777;1,2500;2,6000;43;043/A/NBP/2021;\r\n"
        "20210305;3,8000;1,2400;2,6500;44;044/A/NBP/2021;\r\n\r\n"
        "kod ISO;USD;HUF;IDR;\r\nliczba jednostek;1;100;10000;\r\n"
    )
    frame = ryzyko.read_prices(save(text, encoding="cp1250"))
    assert list(frame) == ["USD", "HUF", "IDR"] and frame.index.equals(DAYS)
    assert frame.iloc[0].tolist() == pytest.approx([3.7777, 0.0125, 0.00026])
    notes = " ".join(frame.attrs["notes"])
    for fact in ("Windows-1250", "100 HUF", "line 2", "line 6", "pełny numer tabeli"):
        assert fact in notes


def test_ecb_rates_come_newest_first_with_gaps(prices):
    frame = prices("Date,USD,CYP,\n2021-03-05,1.2,N/A,\n2021-03-04,1.19,0.58,\n")
    assert frame.index.equals(DAYS)
    np.testing.assert_array_equal(frame, [[1.19, 0.58], [1.2, np.nan]])
    assert "Missing values: 1 (1 in CYP)." in frame.attrs["notes"]


@pytest.mark.parametrize("holiday", ["", "."])
def test_fred_holidays_are_missing_even_in_the_first_row(prices, holiday):
    frame = prices(f"observation_date,DGS1\n2021-03-04,{holiday}\n2021-03-05,0.08\n")
    np.testing.assert_array_equal(frame["DGS1"], [np.nan, 0.08])


def test_entsoe_daylight_saving_days(prices):
    def day(date, hours):
        return "".join(
            f'"{date} {h:02}:00 - {date} {h + 1:02}:00","{price}"\n'
            for h, price in hours
        )

    frame = prices(
        '"MTU (CET)","Day-ahead Price [EUR/MWh]"\n'
        + day("28.03.2021", [(0, 30), (1, 31), (2, ""), (3, 33)])
        + day("31.10.2021", [(1, -5), (2, -10), (2, 20), (3, 0)])
    )
    assert frame.index.hour.tolist() == [0, 1, 3, 1, 2, 3]
    assert frame.iloc[:, 0].tolist() == [30, 31, 33, -5, 5, 0]
    notes = " ".join(frame.attrs["notes"])
    assert "23 hours, as summer time starts: 2021-03-28" in notes
    assert "25 hours, as summer time ends: 2021-10-31" in notes
    assert "-10 and 20" in notes


def test_a_repeated_hour_on_another_day_is_an_error(prices):
    with pytest.raises(ryzyko.InputError, match="line 3: 2021-10-24 02:00:00 has two"):
        prices("time,price\n2021-10-24 02:00,1\n2021-10-24 02:00,2\n")


def test_daily_closes_stamped_with_seconds_are_not_trades(prices):
    with pytest.raises(ryzyko.InputError, match=r"line 3: .* has two"):
        prices("time,price\n2021-03-04 23:59:59,1\n2021-03-04 23:59:59,2\n")


def test_hours_numbered_from_one(prices):
    rows = "".join(f"2021-03-04;{hour};{hour},5\n" for hour in range(1, 25))
    frame = prices("Data;Godzina;RCE\n" + rows)
    assert frame.index.hour.tolist() == list(range(24)) and list(frame) == ["RCE"]


@pytest.mark.parametrize(
    "header", ["", "TICKER,PER,DATE,TIME,OPEN,HIGH,LOW,CLOSE,VOL,OI\n"]
)
def test_trades_in_one_second_become_a_bar(prices, header):
    trades = [("090001", 10, 5), ("090001", 12, 5), ("090001", 11, 5), ("101507", 9, 1)]
    frame = prices(
        header
        + "".join(f"ABC,0,20210304,{t},{p},{p},{p},{p},{v},0\n" for t, p, v in trades)
    )
    assert frame.index.strftime("%H:%M:%S").tolist() == ["09:00:01", "10:15:07"]
    assert frame[BAR].to_numpy().tolist() == [[10, 12, 10, 11, 15], [9, 9, 9, 9, 1]]


@pytest.mark.parametrize(
    "text",
    [
        "Price,Close,Close,Open,Open\nTicker,A,B,A,B\nDate,,,,\n"
        "2021-03-04,1,2,3,4\n2021-03-05,1.1,,3.1,\n",
        "Ticker,A,A,B,B\nPrice,Open,Close,Open,Close\nDate,,,,\n"
        "2021-03-04,3,1,4,2\n2021-03-05,3.1,1.1,,\n",
        ",A,,B,\nDate,Open,Close,Open,Close\n2021-03-04,3,1,4,2\n2021-03-05,3.1,1.1,,\n",
        "date,ticker,open,close\n2021-03-04,A,3,1\n2021-03-04,B,4,2\n"
        "2021-03-05,a,3.1,1.1\n",
    ],
)
def test_several_instruments_get_two_levels_of_columns(prices, text):
    frame = prices(text)
    assert frame.columns.names == ["instrument", "field"]
    assert frame["A"].to_dict("list") == {"open": [3, 3.1], "close": [1, 1.1]}
    np.testing.assert_array_equal(frame["B", "close"], [2, np.nan])


def test_one_value_for_each_instrument_gives_a_wide_table(prices):
    frame = prices("date,fund,nav\n2021-03-04,A,1\n2021-03-04,B,2\n")
    assert frame.to_dict("list") == {"A": [1], "B": [2]}


def test_a_result_is_not_shared_between_reads(save):
    path = save(BARS["Yahoo"])
    ryzyko.read_prices(path).attrs["notes"].clear()
    assert ryzyko.read_prices(path).attrs["notes"][0].startswith("Read 2 dates")
    assert path.read_text() == BARS["Yahoo"]


def headless(*stamps, order=(0, 1, 2, 3, 4), separator=",", more=()):
    bars = [["10", "12", "9", "11", "1500"], ["11", "13", "10.5", "12.5", "2000"]]
    rows = zip(stamps, bars, strict=True)
    return "".join(
        separator.join([stamp, *(bar[j] for j in order), *more]) + "\n"
        for stamp, bar in rows
    )


EXCHANGES = {
    "Binance": headless("1614816000000", "1614902400000", more=["1614902399999", "0"]),
    "Binance, in microseconds from the second row": headless(
        "1614816000000", "1614902400000000"
    ),
    "Binance, with a header": "open_time,open,high,low,close,volume,close_time\n"
    + headless("1614816000000000", "1614902400000000", more=["1614902399999999"]),
    "Kraken": headless("1614816000", "1614902400", more=["17"]),
    "Coinbase": headless("1614816000", "1614902400", order=(2, 1, 0, 3, 4)),
    "HistData": headless("20210304 000000", "20210305 000000", separator=";"),
    "MetaTrader 4": headless("2021.03.04,00:00", "2021.03.05,00:00"),
    "MetaTrader 5": "<DATE>\t<OPEN>\t<HIGH>\t<LOW>\t<CLOSE>\t"
    "<TICKVOL>\t<VOL>\t<SPREAD>\n"
    + headless("2021.03.04", "2021.03.05", separator="\t", more=["0", "5"]),
    "two volumes": "https://example.com\nunix,date,open,high,low,close,Volume BTC,"
    "Volume USD\n"
    + headless("1614816000,2021-03-04", "1614902400,2021-03-05", more=["9"]),
}


@pytest.mark.parametrize("source", EXCHANGES)
def test_every_exchange_gives_the_same_bars(prices, source):
    frame = prices(EXCHANGES[source])
    pd.testing.assert_frame_equal(frame[BAR], prices(BARS["Yahoo"])[BAR])
    assert not {"unix", "close_time", "<VOL>"} & set(frame)


def test_a_real_volume_is_preferred_to_ticks(prices):
    frame = prices("<DATE>,<CLOSE>,<TICKVOL>,<VOL>\n2021.03.04,1,5,700\n")
    assert frame["volume"].item() == 700


def test_four_nameless_series_are_no_bar(prices):
    assert "close" not in prices("2021-03-04,20,90,5,30\n2021-03-05,21,91,5,31\n")


@pytest.mark.parametrize(
    "names", ["Kurs,Wolumen", "Cena [zł],Wolumen (szt.)", "Preis,Volumen", "Price,Vol."]
)
def test_a_price_beside_a_volume_is_the_close(prices, names):
    frame = prices(f"Date,{names}\n2021-03-04,1.5,2M\n")
    assert frame.iloc[0].to_dict() == {"close": 1.5, "volume": 2e6}


def test_returns_and_variances_keep_their_names(prices):
    names = ["Stopa zwrotu [%]", "RV (5 min)", "Vol ann"]
    assert list(prices(f"Date,{','.join(names)}\n2021-03-04,1,2,3\n")) == names


def test_nameless_trades_are_a_price_and_a_volume(prices):
    sizes = [0.1, 2.5, 0.03, 1.2, 0.4]
    rows = [f"{1614816007 + 13 * i},{100 + i / 10},{v}\n" for i, v in enumerate(sizes)]
    assert prices("".join(rows)).iloc[1].to_dict() == {"close": 100.1, "volume": 2.5}


def test_nameless_bars_may_be_wide_or_incomplete(prices):
    rows = ["10,20,9,18", "18,30,15,16", "16,17,8,9", ",12,8,11"]
    text = "".join(f"2021-0{month}-01,{row}\n" for month, row in enumerate(rows, 1))
    assert list(prices(text, check_jumps=False)) == BAR[:4]
