import pandas as pd
import pytest

from ryzyko import InputError


def dated(*cells):
    return "Date;A\n" + "".join(f"{cell};1\n" for cell in cells)


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        *(
            (cell, "2021-03-25")
            for cell in [
                *["2021-03-25", "2021/3/25", "2021.03.25", "20210325", "25.03.2021"],
                *["25/03/2021", "3/25/2021", "25-03-2021", "25 Mar 2021", "25-Mar-21"],
                *["March 25th, 2021", "25 marca 2021 r.", "25 III 2021", "25mar2021"],
                *["Thu, 25 Mar 2021", "44280", "1616630400", "1616630400000"],
            ]
        ),
        ("4 paź 2021", "2021-10-04"),
        ("04.03.2021", "2021-03-04"),
        ("2021-03-25T14:30:05.25+01:00", "2021-03-25 14:30:05.25"),
        ("3/25/2021 2:30 PM", "2021-03-25 14:30"),
        ("3/25/2021 12:00:00 AM", "2021-03-25"),
        ("25.03.2021 24:00", "2021-03-26"),
        ("44280.5", "2021-03-25 12:00"),
        ("202103251430", "2021-03-25 14:30"),
        *(
            (c, "2020-02-29")
            for c in ["2020-02", "02/2020", "luty 2020", "2020M02", "202002"]
        ),
        *((c, "2020-12-31") for c in ["2020", "2020Q4", "Q4 2020"]),
    ],
)
def test_spellings_of_a_date(prices, cell, moment):
    assert prices(dated(cell)).index[0] == pd.Timestamp(moment)


def test_day_and_month_that_cannot_be_told_apart_need_the_option(prices):
    text = dated("01/01/2021", "01/02/2021")
    with pytest.raises(
        InputError, match=r"data.csv, line 3: .*01/02/2021.*--day-first"
    ):
        prices(text)
    assert prices(text, day_first=True).index[1] == pd.Timestamp("2021-02-01")
    assert prices(text, day_first=False).index[1] == pd.Timestamp("2021-01-02")


def test_one_late_row_settles_the_order_for_all(prices):
    frame = prices(dated("01/02/2021", "01/13/2021"))
    assert frame.index[0] == pd.Timestamp("2021-01-02")
    assert any("month first" in note for note in frame.attrs["notes"])


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (["13/01/2021", "01/14/2021"], {}, "line 3: '01/14/2021' is not a date with"),
        (["01/14/2021"], {"day_first": True}, "line 2: .* with the day first"),
        (["2021-02-28", "2021-02-30"], {}, "line 3: '2021-02-30' is not a date"),
        (["20210228", "20210230"], {}, "line 3: '20210230' is not a date"),
        (["2021-03-04", "", "2021-03-08"], {}, "line 3: the date is missing"),
        (["soon", "2021-03-04", "2021-03-05"], {}, "line 2: 'soon' is not a date"),
        (["2021-03-04", "soon"], {}, "line 3: 'soon' is not a date"),
        (["1", "2"], {}, "line 2: Date holds '1'; one column must hold whole dates"),
        (["2021-03-04", "2021-0"], {}, "line 3: '2021-0' is not a date"),
        (["21-03-04", "21-03-05", "21-03-08"], {}, "may start with the year"),
    ],
)
def test_a_bad_date_is_named_with_its_line(prices, cells, options, message):
    with pytest.raises(InputError, match=message):
        prices(dated(*cells), **options)


def test_a_second_column_of_dates_can_be_chosen(prices):
    text = "date,paid,A\n2021-03-04,2021-04-01,1\n"
    assert prices(text).index[0] == pd.Timestamp("2021-03-04")
    assert prices(text, date_column="paid").index[0] == pd.Timestamp("2021-04-01")
    with pytest.raises(InputError, match="no column 'due' holds dates"):
        prices(text, date_column="due")


def test_a_column_of_times_is_added_to_the_dates(prices):
    frame = prices("Date,Time,A\n2021-03-04,9:05,1\n2021-03-04,17:00:30,1\n")
    assert frame.index.strftime("%H:%M:%S").tolist() == ["09:05:00", "17:00:30"]
    with pytest.raises(InputError, match="line 2: Time holds '25:00'"):
        prices("Date,Time,A\n2021-03-04,25:00,1\n")


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2.0110101E+07", "2011-01-01"),
        ("20110101,00", "2011-01-01"),
        ("196208,00", "1962-08-31"),
        ("1616630400000000", "2021-03-25"),
        ("20210325 170000065", "2021-03-25 17:00:00.065"),
        ("2021-W12", "2021-03-28"),
        ("2020-S1", "2020-06-30"),
        *(
            (cell, "2020-03-31")
            for cell in [
                *["2020Mar", "Mar-20", "03.2020", "2020.03", "2020 M03", "III 2020"],
                *["I kw. 2020", "1 kwartał 2020 r.", "1Q2020", "2020-Q1", "2020 K1"],
            ]
        ),
    ],
)
def test_spellings_of_offices_and_spreadsheets(prices, cell, moment):
    assert prices(dated(cell)).index[0] == pd.Timestamp(moment)


def test_a_date_that_a_spreadsheet_has_rounded_is_refused(prices):
    with pytest.raises(InputError, match=r"line 3: '2.01101E\+07' is not a date"):
        prices(dated("2.0110101E+07", "2.01101E+07"))


def test_a_two_digit_year_is_never_in_the_future(prices):
    today = pd.Timestamp.today().normalize()
    for days, back in ((-30, 0), (1, 0), (30, 100)):
        day = today + pd.Timedelta(days=days)
        assert prices(dated(f"{day:%d-%b-%y}")).index[0].year == day.year - back


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("years", [range(1915, 1996), range(1900, 2021)])
def test_two_digit_years_keep_the_files_order(prices, years, step):
    cells = [f"6/30/{year % 100:02}" for year in years[::step]]
    assert prices(dated(*cells)).index.year.tolist() == list(years)


def test_two_digit_years_start_again_with_each_instrument(prices):
    rows = [f"{name},6/30/{y % 100:02},1\n" for name in "AB" for y in range(1960, 2021)]
    frame = prices("Ticker,Date,nav\n" + "".join(rows))
    assert frame.index.year.tolist() == list(range(1960, 2021))
