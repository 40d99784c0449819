"""Invented power prices on the days of 23 and 25 hours."""

import pandas as pd
import pytest

from ryzyko import InputError

SPRING, AUTUMN = "2025-03-30", "2025-10-26"


def starts(day, step):
    following = pd.Timestamp(day) + pd.Timedelta(days=1)
    return pd.date_range(day, following, freq=step, tz="Europe/Warsaw")


def numbered(times):
    return "Data;Godzina", [f"{times[0]:%F};{n}" for n in range(1, len(times))]


def with_letters(times):
    """Each interval ends on the clock on which it began, and the next starts there."""
    labels = ["00:00"]
    for start in times[:-1]:
        end = start.tz_localize(None) + (times[1] - times[0])
        again = start.hour == 2 and start.fold
        labels.append(f"{end.hour or 24 * (start.hour > 0):02}{'a' * again}:{end:%M}")
    cells = map("{} - {}".format, labels, labels[1:])
    return "Doba;OREB [Jednostka czasu od-do]", [f"{times[0]:%F};{c}" for c in cells]


def with_zones(times):
    cells = times.strftime("%d/%m/%Y %H:%M:%S (%Z)")
    return "MTU (CET/CEST);Area", list(map("{} - {};BZN|PL".format, cells, cells[1:]))


def from_and_to(times):
    cells = times.strftime("%d.%m.%Y %H:%M")
    return "Datum von;Datum bis", list(map("{};{}".format, cells, cells[1:]))


def start_and_end(times):
    days, cells = times.strftime("%d.%m.%Y"), times.strftime("%H:%M")
    return "Datum;Anfang;Ende", list(map("{};{};{}".format, days, cells, cells[1:]))


@pytest.mark.parametrize("step", ["h", "30min", "15min"])
@pytest.mark.parametrize("day", [SPRING, AUTUMN, "2025-06-15"])
@pytest.mark.parametrize(
    "form", [numbered, with_letters, with_zones, from_and_to, start_and_end]
)
def test_every_form_gives_the_time_on_the_clock(prices, form, day, step):
    times = starts(day, step)
    top, rows = form(times)
    text = "".join(f"{row};{n},5\n" for n, row in enumerate(rows))
    frame = prices(f"{top};Cena\n{text}", check_jumps=False)
    values = pd.Series(range(len(rows)), times[:-1].tz_localize(None)) + 0.5
    assert frame["Cena"].to_dict() == values.groupby(level=0).mean().to_dict()


def test_the_repeated_hour_may_be_called_25(prices):
    hours = [1, 2, 25, *range(3, 25)]
    rows = "".join(f"2025-11-02,{hour},{hour}\n" for hour in hours)
    frame = prices("Date,Hour,A\n" + rows, check_jumps=False)
    assert frame["A"].tolist() == [1, 13.5, *range(3, 25)]


def test_an_ordinary_day_has_no_hour_25(prices):
    rows = "".join(f"2025-06-15,{hour},1\n" for hour in range(1, 26))
    with pytest.raises(InputError, match="line 26: Hour holds '25'"):
        prices("Date,Hour,A\n" + rows)


def test_a_letter_in_a_whole_time_stamp(prices):
    frame = prices(f"time,A\n{AUTUMN} 02:15:00,1\n{AUTUMN} 02a:15:00,2\n")
    assert frame["A"].to_dict() == {pd.Timestamp(f"{AUTUMN} 02:15"): 1.5}


def test_hours_as_a_range(prices):
    frame = prices("Data;Czas;A\n2025-06-15;0-1;1\n2025-06-15;23-24;1\n")
    assert frame.index.hour.tolist() == [0, 23]


def test_contracts_are_named_by_their_end(prices):
    rows = []
    for hour in (0, 1):
        rows += [f"H{hour + 1:02};60;5"]
        rows += [f"Q{hour + m // 60:02}:{m % 60:02};15;4" for m in (15, 30, 45, 60)]
    frame = prices("Data;Typ;Kurs\n" + "".join(f"2025-06-15_{row}\n" for row in rows))
    assert frame.index.equals(pd.date_range("2025-06-15", periods=8, freq="15min"))
    assert frame.count().to_dict() == {"Typ 60": 2, "Typ 15": 8}


def test_the_trading_day_is_preferred_to_the_end_of_the_interval(prices):
    text = "Doba handlowa;Doba;OREB;A\n2025-06-15;2025-06-15 00:15;00:00 - 00:15;1\n"
    assert prices(text).index[0] == pd.Timestamp("2025-06-15")
