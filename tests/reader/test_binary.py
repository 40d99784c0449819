"""Invented workbooks, R and Stata files, and archives."""

import bz2
import datetime as dt
import gzip
import lzma
import struct
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ryzyko

DAYS = pd.to_datetime(["2021-03-04", "2021-03-05"])
TEXT = b"Date,Close\n2021-03-04,1.5\n2021-03-05,1.6\n"


def xlsx(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def xls(rows, percent=None):
    """The oldest Excel format, which is simple enough to write by hand."""

    def record(kind, body):
        return struct.pack("<HH", kind, len(body)) + body

    cells = [record(0x09, struct.pack("<HH", 2, 0x10)), record(0x42, b"\xe2\x04")]
    cells += [record(0x1E, bytes([len(f)]) + f) for f in (b"General", b"0.00%")]
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            place = struct.pack("<HHxBx", i, j, j == percent)
            if isinstance(value, str):
                text = value.encode("cp1250")
                cells.append(record(0x04, place + bytes([len(text)]) + text))
            else:
                cells.append(record(0x03, place + struct.pack("<d", value)))
    return b"".join([*cells, record(0x0A, b"")])


def r_pairs(pairs):
    tagged = (struct.pack(">ii", 0x402, 1) + r_text(k) + v for k, v in pairs.items())
    return b"".join(tagged) + struct.pack(">i", 254)


def r_text(text):
    return struct.pack(">ii", 0x40009, len(text)) + text.encode()


def r_vector(values, **attributes):
    """R's serialisation of a vector of integers, floats, text or other vectors."""
    kind, pack = {
        int: (13, struct.Struct(">i").pack),
        float: (14, struct.Struct(">d").pack),
        str: (16, r_text),
        bytes: (19, bytes),
    }[type(values[0])]
    flags = kind | 0x200 * bool(attributes) | 0x100 * ("class" in attributes)
    tail = r_pairs(attributes) if attributes else b""
    return struct.pack(">ii", flags, len(values)) + b"".join(map(pack, values)) + tail


R_START = b"X\n" + struct.pack(">iii", 2, 0x40000, 0x20300)


def rda(**objects):
    return gzip.compress(b"RDX2\n" + R_START + r_pairs(objects))


def r_class(*names):
    return {"class": r_vector(names)}


def xts(seconds, kind, zone):
    return r_vector(
        [1.5, 1.6, 7.0, 8.0],
        dim=r_vector([2, 2]),
        dimnames=r_vector([struct.pack(">i", 254), r_vector(["A", "B"])]),
        index=r_vector(seconds),
        tclass=r_vector([kind]),
        tzone=r_vector([zone]),
        **r_class("xts", "zoo"),
    )


def test_xlsx_with_a_title_and_numbers_stored_as_text(tmp_path):
    rows = [["Notowania"], [], ["Data", "Zamknięcie"]]
    rows += [[dt.datetime(2021, 3, 4), 1.234], ["05.03.2021", "1,25"]]
    frame = ryzyko.read_prices(xlsx(tmp_path / "a.xlsx", Arkusz=rows))
    assert frame.index.equals(DAYS) and frame["close"].tolist() == [1.234, 1.25]


def test_a_sheet_of_notes_is_passed_over_but_two_of_data_need_the_option(tmp_path):
    def rows(price):
        return [["Date", "Close"], [dt.date(2021, 3, 4), price]]

    path = xlsx(tmp_path / "a.xlsx", README=[["Invented"]], Daily=rows(1))
    assert ryzyko.read_prices(path)["close"].item() == 1
    path = xlsx(tmp_path / "b.xlsx", One=rows(1), Two=rows("oops"))
    with pytest.raises(ryzyko.InputError, match="one of One, Two with --sheet"):
        ryzyko.read_prices(path)
    assert ryzyko.read_prices(path, sheet="One")["close"].item() == 1
    with pytest.raises(ryzyko.InputError, match="sheet Two, row 2: Close holds 'oops'"):
        ryzyko.read_prices(path, sheet="Two")


def test_the_exchanges_archive_of_one_day(save):
    head = ["Data", "Nazwa", "ISIN", "Kurs otwarcia", "Kurs max", "Kurs min"]
    rows = [
        [*head, "Kurs zamknięcia", "Wolumen"],
        ["2021-03-04", "ABC", "PL01", 2.125, 3, 2, 2.5, 100],
        ["2021-03-04", "IDLE", "PL02", 0, 0, 0, 7, 0],
    ]
    frame = ryzyko.read_prices(save(xls(rows), "akcje.xls"))
    assert frame["ABC"].iloc[0].tolist() == [2.125, 3, 2, 2.5, 100]
    np.testing.assert_array_equal(frame["IDLE"].iloc[0], [np.nan] * 3 + [7, 0])


def test_xts_days_stored_as_a_local_midnight(save):
    seconds = [day.timestamp() - 3600 for day in DAYS]
    frame = ryzyko.read_prices(save(rda(x=xts(seconds, "Date", "")), "x.rda"))
    assert frame.index.equals(DAYS)
    assert frame.to_dict("list") == {"A": [1.5, 1.6], "B": [7, 8]}


def test_xts_times_are_on_their_own_clock(save):
    series = xts([day.timestamp() for day in DAYS], "POSIXct", "Europe/Warsaw")
    frame = ryzyko.read_prices(save(R_START + series, "x.rds"))
    assert frame.index.equals(DAYS + pd.Timedelta(hours=1))


def test_an_r_data_frame(save):
    days = r_vector([day.timestamp() / 86_400 for day in DAYS], **r_class("Date"))
    frame = r_vector(
        [days, r_vector([1.5, 1.6])],
        names=r_vector(["day", "Close"]),
        **{"row.names": r_vector([1, 2])},
        **r_class("data.frame"),
    )
    path = save(rda(quotes=frame, other=r_vector([1.0])), "x.RData")
    assert ryzyko.read_prices(path)["close"].to_dict() == {DAYS[0]: 1.5, DAYS[1]: 1.6}
    assert ryzyko.read_table(path).shape == (2, 2)
    with pytest.raises(ryzyko.InputError, match="holds no data frame"):
        ryzyko.read_prices(save(rda(other=r_vector([1.0]))))


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_compressed_text(save, packer):
    frame = ryzyko.read_prices(save(packer.compress(TEXT), "abc.csv.gz"))
    assert frame["close"].tolist() == [1.5, 1.6] and frame.attrs["name"] == "abc"


def test_a_zip_must_hold_one_file(tmp_path):
    path = tmp_path / "rates.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("a.csv", TEXT)
    assert ryzyko.read_prices(path).index.equals(DAYS)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("b.csv", TEXT)
    with pytest.raises(ryzyko.InputError, match="archive of 2 files"):
        ryzyko.read_prices(path)


def ods(path, rows):
    def cell(value):
        if isinstance(value, dt.date):
            return f'office:value-type="date" office:date-value="{value}">'
        if isinstance(value, tuple):
            return f'office:value-type="percentage" office:value="{value[0]}">'
        if isinstance(value, str):
            return f'office:value-type="string"><text:p>{value}</text:p>'
        return f'office:value-type="float" office:value="{value}">'

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    body = "".join(
        "<table:table-row>"
        + "".join(f"<table:table-cell {cell(v)}</table:table-cell>" for v in row)
        + "</table:table-row>"
        for row in rows
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="One">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def test_ods(tmp_path, holds):
    rows = [["Notowania"], ["Data", "Zamknięcie", "Stopa"]]
    rows += [[day.date(), 1.234, (0.041,)] for day in DAYS]
    path = ods(tmp_path / "a.ods", rows)
    frame = ryzyko.read_prices(path)
    holds(frame, DAYS, {"close": [1.234] * 2, "Stopa": [0.041] * 2})
    assert frame.attrs["units"] == {"Stopa": "fraction"}
    assert ryzyko.read_table(path).shape == (2, 3)


def test_xlsx_percent_formats_and_error_cells(tmp_path, holds):
    rows = [[], ["Date", "A", "B", "C"], [DAYS[0], 0.041, 4.1, "#DIV/0!"]]
    book = openpyxl.load_workbook(
        xlsx(tmp_path / "a.xlsx", One=[*rows, [DAYS[1], 0.04, 4, 1]])
    )
    book.active["B3"].number_format = "0.00%"
    book.active["C3"].number_format = '0.00"%"'
    book.save(tmp_path / "a.xlsx")
    frame = ryzyko.read_prices(tmp_path / "a.xlsx")
    holds(frame, DAYS, {"A": [0.041, 0.04], "B": [4.1, 4], "C": [np.nan, 1]})
    assert frame.attrs["units"] == {"A": "fraction"}


def test_years_across_a_workbook_with_a_sheet_of_notes(tmp_path, holds):
    rows = [["Country", 2019, 2020], ["A", 1.234, 1.25], ["B", 2, 2.5]]
    frame = ryzyko.read_prices(xlsx(tmp_path / "a.xlsx", Notes=[["x"]], Data=rows))
    holds(frame, ["2019-12-31", "2020-12-31"], {"A": [1.234, 1.25], "B": [2, 2.5]})


def test_a_missing_library_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    path = xlsx(tmp_path / "a.xlsx", One=[["a"], [1]])
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ImportError):
        ryzyko.read_table(path)


def test_the_libraries_for_binary_files_are_imported_only_for_them():
    code = "import sys, ryzyko.data.reader; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"python_calamine", "openpyxl", "xlrd", "rdata", "scipy"} & set(loaded)


@pytest.mark.parametrize("version", [114, 118])
def test_stata(tmp_path, holds, version):
    path = tmp_path / "a.dta"
    close, kind = np.float32([1.1, np.nan]), pd.Categorical(["up", "down"])
    pd.DataFrame({"date": DAYS, "close": close, "kind": kind}).to_stata(
        path, write_index=False, convert_dates={"date": "td"}, version=version
    )
    holds(ryzyko.read_prices(path), DAYS, {"close": [1.1, np.nan]})
    assert ryzyko.read_table(path)["kind"].tolist() == ["up", "down"]
    path.write_bytes(path.read_bytes()[:150])
    with pytest.raises(ryzyko.InputError, match="cannot be read as Stata data"):
        ryzyko.read_table(path)


def test_xls_percent_formats(save):
    content = xls([["Date", "A", "B"], ["2021-03-04", 0.041, 4.1]], percent=1)
    frame = ryzyko.read_prices(save(content))
    assert frame.iloc[0].tolist() == [0.041, 4.1]
    assert frame.attrs["units"] == {"A": "fraction"}
