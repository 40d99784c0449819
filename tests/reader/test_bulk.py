"""A long file reads alike whether or not pandas takes its middle."""

import pandas as pd
import pytest

import ryzyko
from ryzyko.data.reader.formats import bulk

HEADER = "Ticker,Date,Close,Volume,Remark"
ROW = "ABC,{},10.25,7,x"
ODDITIES = [
    *(
        f"ABC,{{}},{cell},7,x"
        for cell in [
            *["", "NA", "-", "halted", "inf", "1e999", "1_0", "True", " 10.5 ", "0x1F"],
            *["10.123456789012345678", '"10,5"', "1 000", "5%", "1.5K", "1d1", "+.5"],
        ]
    ),
    *(f"ABC,{{}},10.25,{cell},x" for cell in ["", "7.5", "1.234", "2M", "9" * 25]),
    *(
        f"ABC,{cell},10.25,7,x"
        for cell in ["", "soon", "2021-02-30 10:00", "2021-03-04"]
    ),
    *["ABC,{},10.25,7", "ABC,{},10.25,7,x,y", "ABC,{},10.25,7,x,", 'ABC,{},1,7,"a\nb"'],
    *["XYZ,{},10.25,7,x", ",{},10.25,7,x", "ABC,{},10.25,7,żółć", "", ",,,,", HEADER],
    "ABC,2000-01-01 00:00,11.5,7,x",
    "A name far longer than any at the ends,{},10.25,7,x",
    " ABC , {} ,10.25,7,x",
    "\xa0ABC,{},10.25,7,x",
]


def lines(count):
    times = pd.date_range("2000-01-01", periods=count, freq="min")
    return [HEADER, *(ROW.format(time[:16]) for time in times.astype(str))]


def outcome(path):
    try:
        frame = ryzyko.read_prices(path, check_jumps=False)
    except ryzyko.InputError as error:
        return str(error)
    return frame.to_csv(), frame.attrs


@pytest.fixture
def taken(monkeypatch):
    """Whether pandas took the middle of each file that was read."""
    found, read = [], bulk.read

    def spy(*arguments):
        sheet = read(*arguments)
        found.append(sheet is not None)
        return sheet

    monkeypatch.setattr(bulk, "read", spy)
    return found


@pytest.mark.parametrize("line", [5, 220])
@pytest.mark.parametrize("oddity", ODDITIES)
def test_an_oddity_anywhere_has_the_same_outcome(save, monkeypatch, oddity, line):
    rows = lines(300)
    rows[line - 1] = oddity.format(rows[line - 1].split(",")[1])
    path = save("\n".join(rows))
    expected = outcome(path)
    monkeypatch.setattr(bulk, "LEAST", 1)
    assert outcome(path) == expected


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: text.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        lambda text: f"A title\n\n{text}\nSource: invented\n",
        lambda text: text.replace("10.25", "10").replace("\n", ",\n") + ",",
        lambda text: (
            text.replace("Date", "Date,Time").replace(" ", ",").replace(":", "")
        ),
    ],
)
def test_pandas_takes_the_middle_of_a_regular_file(save, monkeypatch, taken, change):
    path = save(change("\n".join(lines(300))))
    expected = outcome(path)
    monkeypatch.setattr(bulk, "LEAST", 1)
    assert outcome(path) == expected and taken == [False, True]
    assert expected[1]["notes"][0].startswith("Read 300 dates")


def test_a_fault_far_down_is_named_as_one_near_the_top(save):
    rows = lines(250_100)
    for line in (250_000, 5):
        rows[line - 1] = rows[line - 1].replace("10.25", "halted")
        path = save("\n".join(rows[: line + 100]))
        assert f"line {line}: Close holds 'halted', which is not" in outcome(path)
