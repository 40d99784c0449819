"""Invented tables that are not one column of dates with a series beside it."""

import zipfile

import numpy as np
import pytest

import ryzyko
from ryzyko import InputError

NAN = np.nan
YEARS = ["2019-12-31", "2020-12-31"]
MONTHS = ["2020-01-31", "2020-02-29"]
QUARTERS = ["2020-03-31", "2020-06-30"]
DAYS = ["2020-01-13", "2020-01-14", "2020-01-15"]

FRENCH = (
    "This file was created using an invented database.\n"
    "It contains value- and equal-weighted returns, for 2 portfolios.\n\n"
    "Missing data are indicated by -99.99 or -999.\n\n\n"
    "  Average Value Weighted Returns\n,Lo 30,Dec 10\n"
    "{0},   1.50, -99.99\n{1},   -999,  -0.25\n\n\n"
    "  Average Equal Weighted Returns\n,Lo 30,Dec 10\n"
    "{0},   9.00,   9.00\n{1},   9.00,   9.00\n\n"
    "  Number of Firms\n,Lo 30,Dec 10\n{0},  10,  10\n\nCopyright 2020 Someone\n"
)


@pytest.mark.parametrize(
    ("cells", "dates"),
    [
        (["192607", "192608"], ["1926-07-31", "1926-08-31"]),
        (["19260701", "19260702"], ["1926-07-01", "1926-07-02"]),
        (["19260702", "19260710"], ["1926-07-02", "1926-07-10"]),
        (["  1927", "  1928"], ["1927-12-31", "1928-12-31"]),
    ],
)
def test_the_first_of_frenchs_tables(tmp_path, holds, cells, dates):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("A.CSV", FRENCH.format(*cells).replace("\n", "\r\n"))
    frame = ryzyko.read_prices(tmp_path / "a.zip")
    holds(frame, dates, {"Lo 30": [1.5, NAN], "Dec 10": [NAN, -0.25]})
    assert frame.attrs["returns"]
    assert frame.attrs["units"] == {"Lo 30": "percent", "Dec 10": "percent"}
    assert "line 13, 'Average Equal" in " ".join(frame.attrs["notes"])


def test_one_factor_under_a_sentence_with_a_comma(prices, holds):
    text = "This file was created, in part.\n\n,Mom   \n202001, 0.5\n202002, -1\n"
    holds(prices(text), MONTHS, {"Mom": [0.5, -1]})


def test_a_table_that_goes_on_after_a_title_is_not_cut_short(prices):
    with pytest.raises(InputError, match="line 4"):
        prices("Date,A\n2020-01-13,1\n\nPage 2,\nDate,A\n2020-01-14,1\n")


ROWS = (
    "1/13/2020,10.0,,1/13/2020,20.0\n"
    "1/14/2020,10.1,,1/15/2020,20.2\n"
    "1/15/2020,10.2,,,\n"
)
PAIR = {"A US": [10, 10.1, 10.2], "B LN": [20, NAN, 20.2]}


@pytest.mark.parametrize(
    "top",
    [
        "A US,,,B LN,\nDate,PX_LAST,,Date,PX_LAST\n",
        ",A US,,,B LN\n,Last Price,,,Last Price\nDates,PX_LAST,,Dates,PX_LAST\n",
        "Security,A US,,Security,B LN\nStart Date,1/13/2020,,Start Date,1/13/2020\n"
        "Currency,USD,,Currency,GBP\n,,,,\nDate,PX_LAST,,Date,PX_LAST\n",
    ],
)
def test_a_terminals_series_under_their_tickers(prices, holds, top):
    holds(prices(top + ROWS).xs("close", axis=1, level="field"), DAYS, PAIR)


@pytest.mark.parametrize(
    "text",
    [
        "A US,,,B LN,\n" + ROWS,
        "A US,Date,B LN,Date\n10,1/13/2020,20,1/13/2020\n"
        "10.1,1/14/2020,20.2,1/15/2020\n10.2,1/15/2020,,\n",
        "Date,A US,,Date,B LN\n" + ROWS,
        ",A US,,,B LN\n" + ROWS,
        "Date,A US,Date.1,B LN\n" + ROWS.replace(",,", ",", 3),
        "date a,A US,date b,B LN\n" + ROWS.replace(",,", ",", 3),
        "Date,A US,,Date,B LN\n" + ROWS.replace(",,,\n", "\n"),
        "Date,A US,,Date,B LN\n" + ROWS.replace(",,,\n", ",,#N/A,#N/A\n"),
        "Date,A US,Date.1,B LN\n43843,10,43843,20\n"
        "43844,10.1,43845,20.2\n43845,10.2,,\n",
        "Date,A US,,Date,X,,Date,B LN\n"
        + ROWS.replace(",,", ",,,,,", 3).replace(
            ",,,,,", ",,#N/A Invalid Security,,,", 1
        ),
    ],
)
def test_series_side_by_side_keep_their_own_dates(prices, holds, text):
    holds(prices(text), DAYS, PAIR)


def test_the_first_series_may_be_far_the_shorter(prices):
    rows = [f"{y}-01-15,1,{y}-01-16,2" for y in (1900, 1901)]
    rows += [f",,{y}-01-16,2" for y in range(1902, 2020)]
    for top in ("Date,A,Date,B", ",A,,B"):
        assert prices("\n".join([top, *rows])).count().to_dict() == {"A": 2, "B": 120}


def test_a_value_without_its_date_is_named(prices):
    with pytest.raises(InputError, match="line 3: the date is missing"):
        prices("Date,A,Date,B\n2020-01-13,1,2020-01-13,2\n2020-01-14,1,,2\n")


@pytest.mark.parametrize("label", ["Settlement date", "Data publikacji", "expiry"])
def test_a_second_date_of_one_record_starts_no_series(prices, holds, label):
    text = f"Date,A,{label},B\n2020-01-13,1,2020-01-15,3\n2020-01-14,1,2020-01-16,4\n"
    holds(prices(text), DAYS[:2], {"A": [1, 1], "B": [3, 4]})


OFFICES = {
    "Eurostat, long": (
        "DATAFLOW,LAST UPDATE,freq,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
        + "".join(
            f"ESTAT:X(1.0),17/01/24 11:00:00,A,PC,{row}\n"
            for row in ("DE,2019,1.5,", "DE,2020,1.6 p,p", "PL,2019,,c", "PL,2020,2.5,")
        )
    ),
    "Eurostat, across": (
        "freq,unit,geo\\TIME_PERIOD\t2019 \t2020 \n"
        "A,PC,DE\t1.5 \t1.6 p\nA,PC,PL\t: c\t2.5 be\n"
    ),
    "Eurostat, sheet": (
        "Data extracted on 17/01/2024,,,,\nLast updated:,17/01/2024 11:00,,,\n"
        "Unit of measure,,Percentage,,\n\nTIME,2019,,2020,\nGEO (Labels),,,,\n"
        "DE,1.5,,1.6,p\nPL,:,,2.5,\n\nSpecial value,,,,\n:,not available,,,\n"
    ),
    "OECD": (
        "STRUCTURE,REF_AREA,Reference area,UNIT_MEASURE,TIME_PERIOD,Time period,"
        "OBS_VALUE,Observation value,UNIT_MULT,DECIMALS\n"
        "F,PL,Poland,PA,2020,,2.5,,0,2\nF,DE,Germany,PA,2020,,1.6,,0,2\n"
        "F,DE,Germany,PA,2019,,1.5,,0,2\n"
    ),
    "OECD, older": (
        '"LOCATION","MEASURE","TIME","Time","Value","Flag Codes"\n'
        '"DE","PC","2019","2019",1.5,\n"DE","PC","2020","2020",1.6,"E"\n'
        '"PL","PC","2020","2020",2.5,\n'
    ),
    "World Bank": (
        '"Data Source","Invented",\n\n"Last Updated Date","2024-06-28",\n\n'
        '"Country Name","Country Code","Indicator Name","2019","2020",\n'
        '"DE","DEU","Rate (annual %)","1.5","1.6",\n'
        '"XX","XXX","Rate (annual %)","","",\n"PL","POL","Rate (annual %)","","2.5",\n'
    ),
    "World Bank, DataBank": (
        "Series Name,Country Name,Country Code,2019 [YR2019],2020 [YR2020]\n"
        "Rate (%),DE,DEU,1.5,1.6\nRate (%),PL,POL,..,2.5\n,,,,\n"
        "Data from database: Invented,,,,\nLast Updated: 06/28/2024,,,,\n"
    ),
    "GUS, local data": (
        '"Kod";"Nazwa";"stopa;2019;[%]";"stopa;2020;[%]";\n'
        '0200000;"DE";1,5;1,6;\n0400000;"PL";-;2,5;\n'
    ),
    "GUS, local data, long": (
        "Kod;Nazwa;Rok;Wartosc;Jednostka miary;Atrybut\n"
        "0200000;DE;2019;1,5;%;\n0200000;DE;2020;1,6;%;\n0400000;PL;2020;2,5;%;\n"
    ),
    "a row of totals": "In %\nKraj;2019;2020\nDE;1,5;1,6\nPL;;2,5\nRazem;1,5;4,1\n",
    "a key of any name": (
        "year,where,rate %\n2019,DE,1.5\n2020,DE,1.6\n2019,PL,\n2020,PL,2.5\n"
    ),
}


@pytest.mark.parametrize("source", OFFICES)
def test_every_office_gives_the_same_countries(prices, holds, source):
    frame = prices(OFFICES[source])
    holds(frame.sort_index(axis=1), YEARS, {"DE": [1.5, 1.6], "PL": [NAN, 2.5]})
    assert frame.attrs["units"] == {"DE": "percent", "PL": "percent"}


def test_two_keys_name_a_series_and_each_has_its_unit(prices):
    frame = prices(
        "unit,geo,TIME_PERIOD,OBS_VALUE\n"
        + "".join(
            f"{unit},{geo},{year},1\n"
            for unit in ("PC", "I15")
            for geo in ("DE", "PL")
            for year in (2019, 2020)
        )
    )
    assert list(frame) == ["DE PC", "PL PC", "DE I15", "PL I15"]
    assert list(frame.attrs["units"]) == ["DE PC", "PL PC"]


def test_a_number_may_name_the_series(prices, holds):
    text = "date,permno,ret\n20200113,7,.1\n20200114,7,.1\n20200113,8,.2\n20200114,8,.2"
    holds(prices(text), DAYS[:2], {"permno 7": [0.1, 0.1], "permno 8": [0.2, 0.2]})


def test_a_remark_does_not_excuse_a_repeated_date(prices):
    rows = [f"2020-01-{day},1,first" for day in range(10, 20)] + ["2020-01-19,2,again"]
    with pytest.raises(InputError, match="two values"):
        prices("\n".join(["Date,A,Remark", *rows]))


def test_unnamed_series_are_not_offered_a_plain_mean(prices):
    with pytest.raises(InputError, match="2 of 4 rows repeat a date, so add a column"):
        prices("Date,A\n2020-01-13,1\n2020-01-13,5\n2020-01-14,2\n2020-01-14,6\n")


@pytest.mark.parametrize(
    ("text", "dates"),
    [
        ("Rok;Miesiąc;A\n2020;I;1\n2020;II;1,2\n", MONTHS),
        ("Rok;Miesiąc;A\n2020;styczeń;1\n;luty;1,2\n", MONTHS),
        ("Tytuł\n\nMonth,Year,A\nJan,2020,1\nFeb,2020,1.2\nSource: invented\n", MONTHS),
        ("Year,Month,A\n2020,M01,1\n2020,M02,1.2\n", MONTHS),
        ("Rok;Kwartał;A\n2020;I;1\n2020;II;1,2\n", QUARTERS),
        ("Rok;Kwartał;A\n2020;1;1\n2020;2;1,2\n", QUARTERS),
        ("Year,Quarter,A\n2020,Q1,1\n2020,Q2,1.2\n", QUARTERS),
        ("Rok;Okres;A\n2020;I kwartał;1\n2020;II kwartał;1,2\n", QUARTERS),
        ("Okresy;;A\n2020;I;1\n;II;1,2\n", MONTHS),
        ("Rok;Miesiąc;A\n2020,00;1,00;1\n2020,00;2,00;1,2\n", MONTHS),
        ("Year,Week,A\n2020,1,1\n2020,2,1.2\n", ["2020-01-05", "2020-01-12"]),
        ("2019,2020,Name\n1,1.2,A\n", YEARS),
        ("Year,Month,Day,A\n2020,1,13,1\n2020,1,14,1.2\n", DAYS[:2]),
        ("Date,Year,Month,A\n2020-01-13,2020,1,1\n2020-01-14,2020,1,1.2\n", DAYS[:2]),
        (
            "Rok;Miesiąc;Dzień;Godzina;A\n2020;1;13;9;1\n2020;1;13;10;1,2\n",
            ["2020-01-13 09:00", "2020-01-13 10:00"],
        ),
        ("Name,2020-01-13,2020-01-14\nA,1,1.2\n", DAYS[:2]),
        (",2020M01,2020M02,2020\nA,1,1.2,1.1\n", MONTHS),
        (";I kw. 2020;II kw. 2020\nA;1;1,2\n", QUARTERS),
        ("Seria;2020;\n;styczeń;luty\nA;1;1,2\n", MONTHS),
        ('Nazwa;"styczeń;ceny;2020;[-]";"luty;ceny;2020;[-]"\nA;1;1,2\n', MONTHS),
    ],
)
def test_dates_in_parts_or_across(prices, holds, text, dates):
    holds(prices(text), dates, {"A": [1, 1.2]})


def test_a_thirteenth_month_is_named(prices):
    with pytest.raises(InputError, match="line 3: '2020-13' is not a date"):
        prices("Rok;Miesiąc;A\n2020;12;1\n2020;13;1\n")


def test_a_row_for_each_year_and_a_column_for_each_month(prices):
    rows = [
        f"{2019 + i};" + ";".join(str(100 + 12 * i + m) for m in range(12))
        for i in (0, 1)
    ]
    frame = prices("\n".join(["Rok;I;II;III;IV;V;VI;VII;VIII;IX;X;XI;XII", *rows]))
    assert frame.iloc[:, 0].tolist() == list(range(100, 124))
    assert frame.index[13].strftime("%F") == "2020-02-29"


@pytest.mark.parametrize("top", ["Date,A,B\n", "When,A,B\n", ""])
def test_prices_that_look_like_years_are_prices(prices, top):
    frame = prices(top + "2020-01-13,2001,2002\n2020-01-14,2003,2004\n")
    assert frame.to_numpy().tolist() == [[2001, 2002], [2003, 2004]]


def test_a_download_packed_with_its_description(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("Metadata_Country_API_X.csv", "a,b\n1,2\n")
        archive.writestr("API_X.csv", OFFICES["World Bank"])
        archive.writestr("API_X.txt", "A status report")
    assert list(ryzyko.read_prices(tmp_path / "a.zip")) == ["DE", "PL"]


def test_a_row_of_units_speaks_for_each_column(prices):
    frame = prices("Date,A,B\n,%,PLN\n2020-01-13,1,2\n")
    assert frame.attrs["units"] == {"A": "percent"} and not frame.attrs["returns"]
    text = "The top 30 percent\nDate,VaR 5%,B\n2020-01-13,1,2\n"
    assert prices(text).attrs["units"] == {}


def test_frenchs_tables_aligned_with_spaces(prices):
    text = FRENCH.format("192607", "192608")
    aligned = text.replace(",Lo 30,Dec 10", "       Lo 30  Dec 10").replace(
        "-999,", "-99.99,"
    )
    aligned = "\n".join(
        r.replace(",", "") if r[:1].isdigit() else r for r in aligned.split("\n")
    )
    frame, expected = prices(aligned), prices(text)
    assert frame.equals(expected) and frame.attrs["units"] == expected.attrs["units"]


def test_a_further_table_without_an_empty_line_before_it(prices, holds):
    text = "Date,A\n202001,1\n202002,1.2\nAnnual,\n,A\n2020,9\n"
    holds(prices(text), MONTHS, {"A": [1, 1.2]})


def test_series_keys_are_preferred_to_a_row_of_units(prices):
    text = ",EXR.USD,EXR.PLN\nCollection:,Mean,Mean\n"
    text += "Period\\Unit:,[USD],[PLN]\n2020-01-13,1,4\n"
    assert list(prices(text)) == ["EXR.USD", "EXR.PLN"]
