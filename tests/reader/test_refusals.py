"""What the reader will not guess, and what it warns of."""

import gzip
import re

import numpy as np
import pandas as pd
import pytest

import ryzyko
from ryzyko import DataWarning, InputError
from ryzyko.data.reader.formats import files

HEAD = "Date,Close\n2021-03-04,10.5\n"


@pytest.mark.parametrize("read", [ryzyko.read_prices, ryzyko.read_table])
@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "data.csv is empty"),
        ("\ufeff", "data.csv is empty"),
        ("\n \n,,\n", "data.csv is empty"),
        ("Date,Close\n", "line 1: there are no rows of data"),
        ("Brak danych", "line 1: there are no rows of data, only 'Brak danych'"),
        ("\n<!DOCTYPE html>\n<h1>404</h1>", "line 2: this is a web page"),
        ('{"error": "Unauthorized"}', "line 1: this is JSON"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", "is not text"),
        (b"PK\x03\x04 and no more", "damaged or cut short"),
        (gzip.compress(HEAD.encode())[:-12], "damaged or cut short"),
        (b"\xd0\xcf\x11\xe0 and no more", "cannot be opened as a workbook"),
        (b"RDX2\nX\n\0", "cannot be read as R data"),
        (HEAD + "2021-03-05,10,6\n", "line 3: this row has 3 fields but line 1 has 2"),
        (HEAD + "2021-03-05", "line 3: this row has 1 field"),
        (HEAD + '2021-03-05,"10\n2021-03-08,11\n', "line 3: a quotation mark is never"),
        (HEAD + '2021-03-05,10.6\n2021-03-08,"10,7"\n', "line 4: Close holds '10,7'"),
        (HEAD + "," * 30_000, "line 3: this row has 30,001 fields"),
        ("żółć,ź\n".encode() + b"\xff,1\n", "line 2: the text is not valid utf-8"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_an_unusable_file_is_named_with_the_cause(save, read, content, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        read(save(content))
    assert str(caught.value).startswith("data.csv")


def test_a_path_that_is_no_file(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: No such file"):
        ryzyko.read_prices(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="is a folder"):
        ryzyko.read_prices(tmp_path)


@pytest.mark.parametrize("cell", ["halted", "inf", "1e999", "1_0", "#DIV/0!", "1.2.3"])
def test_text_in_a_price_is_an_error_unless_it_is_declared_missing(prices, cell):
    text = f"{HEAD}2021-03-05,{cell}\n"
    with pytest.raises(InputError, match=r"line 3: Close holds .*--missing"):
        prices(text)
    np.testing.assert_array_equal(prices(text, missing=cell)["close"], [10.5, np.nan])


def test_a_number_can_be_declared_missing(prices):
    frame = prices(f"{HEAD}2021-03-05,-99.99\n", missing=["-99.99"])
    assert "Missing values: 1 (1 in close)." in frame.attrs["notes"]


def test_one_date_with_two_prices(prices):
    text = f"{HEAD}2021-03-05,11\n2021-03-04,11.5\n"
    with pytest.raises(InputError, match=r"line 4: 2021-03-04 .*line 2.*--duplicates"):
        prices(text)
    for keep, price in {"first": 10.5, "last": 11.5, "mean": 11}.items():
        assert prices(text, duplicates=keep)["close"].tolist() == [price, 11]


def test_an_exact_copy_of_a_row_is_dropped_and_counted(prices):
    frame = prices(HEAD + "2021-03-04,10.50\n")
    assert frame["close"].tolist() == [10.5]
    assert "Exact copies of another row, dropped: 1." in frame.attrs["notes"]


@pytest.mark.parametrize(
    "text",
    [
        'Date,A\n2021-03-04,"1,234"\n2021-03-05,"1,250"\n',
        "Date\tA\n2021-03-04\t1,234\n2021-03-05\t1,250\n",
        "Date;A\n2021-03-04;1,234\n2021-03-05;999\n",
    ],
)
def test_a_comma_that_may_set_off_thousands_needs_the_option(prices, text):
    with pytest.raises(InputError, match=r"line 2: in A, '1,234' may be .*--decimal"):
        prices(text)
    for mark, value in {".": 1234, ",": 1.234}.items():
        assert prices(text, decimal=mark, check_jumps=False)["A"].iloc[0] == value


def test_another_column_settles_the_mark(prices):
    assert prices("Date\tA\tB\n2021-03-04\t1,234\t0,5\n")["A"].item() == 1.234
    assert prices("Date\tA\tB\n2021-03-04\t1,234\t0.5\n")["A"].item() == 1234


def test_the_customary_mark_is_stated(prices):
    frame = prices("Date;A\n2021-03-04;4,257\n")
    assert frame["A"].item() == 4.257
    assert any("--decimal" in note for note in frame.attrs["notes"])


def test_an_encoding_can_be_named(save):
    path = save("Date,Śląsk\n2021-03-04,1\n", encoding="iso-8859-2")
    assert list(ryzyko.read_prices(path, encoding="iso-8859-2")) == ["Śląsk"]


@pytest.mark.parametrize(
    "options", [{"decimal": ";"}, {"duplicates": "all"}, {"encoding": "klingon"}]
)
def test_a_bad_option_is_named(prices, options):
    with pytest.raises(InputError, match=next(iter(options))):
        prices(HEAD, **options)


def test_a_file_over_the_limit_is_refused_unread(tmp_path, monkeypatch):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(files.SIZE_LIMIT + 1)  # sparse, so it takes no room
    monkeypatch.delattr(files, "_drain")
    with pytest.raises(InputError, match="more than the limit of 1,000 MB"):
        ryzyko.read_prices(path)


def test_the_limit_holds_after_unpacking(save, monkeypatch):
    monkeypatch.setattr(files, "SIZE_LIMIT", 10_000)
    with pytest.raises(InputError, match="more than the limit"):
        ryzyko.read_prices(save(gzip.compress(b"1" * 20_000)))


def series(factor, length=40):
    """A calm series that is multiplied by `factor` from 2021-01-21 on."""
    values = 100 + np.sin(np.arange(length))
    values[20:] *= factor
    return pd.DataFrame({"Close": values}, pd.date_range("2021-01-01", periods=length))


@pytest.mark.parametrize(
    ("factor", "cause"),
    [(1 / 2, "a split"), (2 / 3, "a split"), (10, "a slipped decimal point")],
)
def test_a_jump_draws_a_warning_with_its_date(prices, factor, cause):
    with pytest.warns(DataWarning, match=f"data.csv: .*2021-01-21; check for {cause}"):
        frame = prices(series(factor).to_csv())
    assert "2021-01-21" in frame.attrs["notes"][-1]


@pytest.mark.filterwarnings("error")
def test_what_draws_no_warning(prices):
    crash, split = series(0.8), series(0.5)
    adjusted = split.assign(**{"Adj Close": series(1)["Close"]})
    for frame in (crash, adjusted, split - 60):
        assert len(prices(frame.to_csv())) == 40
    assert len(prices(split.to_csv(), check_jumps=False)) == 40


@pytest.mark.parametrize(
    ("bar", "fault"),
    [
        ("10,11,9,11.5,1", "close, 11.5, is above the high, 11"),
        ("8,11,9,10,1", "low, 9, is above the open, 8"),
        ("10,9,11,10,1", "low, 11, is above the high, 9"),
        ("10,11,9,10,-1", "volume, -1, is negative"),
        ("10,11.01,9,11.02,1", None),
        ("10,,,10,", None),
    ],
)
def test_an_impossible_bar_draws_a_warning(prices, recwarn, bar, fault):
    text = f"Date,Open,High,Low,Close,Volume\n2021-03-04,10,11,9,10,1\n2021-03-05,{bar}"
    prices(text, check_jumps=False)
    assert not recwarn
    prices(text)
    said = [str(warning.message) for warning in recwarn]
    assert len(said) == bool(fault)
    assert all(
        f"1 impossible bar, first on 2021-03-05, when the {fault}" in s for s in said
    )


@pytest.mark.parametrize("top", ["", "n,A\n"])
def test_the_advice_to_name_the_dates_can_be_followed(prices, top):
    text = top + "44259,1\n44260,1\n"
    with pytest.raises(InputError, match="--date-column") as caught:
        prices(text)
    (label,) = re.findall(r"--date-column '(.+?)'", str(caught.value))
    assert prices(text, date_column=label).index[0] == pd.Timestamp("2021-03-04")


@pytest.mark.parametrize(
    "content", ["A,B\n1,2\n3,4\n", b"\xef\xbb\xbfDate,A\n2021-03-04,\xff\n"]
)
def test_no_option_is_advised_where_none_would_help(prices, content):
    with pytest.raises(InputError) as caught:
        prices(content)
    assert "--" not in str(caught.value)
