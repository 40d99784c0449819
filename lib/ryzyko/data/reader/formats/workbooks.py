"""Excel and OpenDocument workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

import pandas as pd

from ryzyko.data.reader.formats.files import ZIP
from ryzyko.data.reader.sheet import TOP, Sheet, from_values
from ryzyko.errors import InputError

# An archive, the container of an xls file, and a bare sheet of early Excel.
MAGIC = (ZIP, b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00")

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"

# calamine gives no formats, so these find the sheet, row and column of a percentage.
Places = Iterator[tuple[str, int, int]]


def _scales(number_format: str) -> bool:
    """Tell whether a format shows 0.05 as 5%, and does not only add the sign."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


def _xls_percentages(data: bytes) -> Places:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, logfile=io.StringIO()
    )
    formats = [book.format_map.get(style.format_key) for style in book.xf_list]
    percent = {i for i, f in enumerate(formats) if f and _scales(f.format_str or "")}
    for sheet in book.sheets() if percent else ():
        for row in range(min(sheet.nrows, TOP)):
            for place, cell in enumerate(sheet.row(row)):
                if cell.xf_index in percent:
                    yield sheet.name, row, place


def _xlsx_percentages(data: bytes) -> Places:
    import openpyxl

    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True).worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
        for row, cells in enumerate(sheet.iter_rows(max_row=TOP)):
            for place, cell in enumerate(cells):
                if _scales(cell.number_format or ""):
                    yield sheet.title, row, place


def _ods_percentages(content: bytes) -> Places:
    for table in ElementTree.fromstring(content).iter(f"{_TABLE}table"):
        row = 0
        for cells in table.iter(f"{_TABLE}table-row"):
            place = 0
            for cell in cells:
                count = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                if cell.get(_TYPE) == "percentage" and row < TOP:
                    title = table.get(f"{_TABLE}name", "")
                    yield from ((title, row, place + k) for k in range(count))
                place += count
            row += int(cells.get(f"{_TABLE}number-rows-repeated", 1))


def _percentages(data: bytes) -> Places:
    if not data.startswith(ZIP):
        yield from _xls_percentages(data)
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "content.xml" in names:
            content = archive.read("content.xml")
            yield from _ods_percentages(content) if b'"percentage"' in content else ()
        elif "xl/styles.xml" in names:
            used = re.search(rb'%|numFmtId="(9|10)"', archive.read("xl/styles.xml"))
            yield from _xlsx_percentages(data) if used else ()


def read(name: str, data: bytes) -> dict[str, Sheet]:
    """Return a workbook's sheets by their titles."""
    # calamine does not open the bare sheets that some old systems still export.
    modern = data.startswith(ZIP)
    try:
        with warnings.catch_warnings():
            # The engines remark on styles and padding, which hold no data.
            warnings.simplefilter("ignore")
            frames = pd.read_excel(
                io.BytesIO(data),
                sheet_name=None,
                header=None,
                dtype=object,
                na_filter=False,
                engine="calamine" if modern else "xlrd",
                engine_kwargs={} if modern else {"logfile": io.StringIO()},
            )
            percentages = list(_percentages(data))
    except ImportError:
        raise  # the installation is at fault, not the file
    except Exception as error:  # the engines have no common class for a damaged file
        raise InputError(
            f"{name} cannot be opened as a workbook; it may be damaged or protected "
            f"by a password ({error})"
        ) from error
    return {
        str(title): from_values(
            name if len(frames) == 1 else f"{name}, sheet {title}",
            frame.to_numpy().tolist(),
            percentages={(row, j) for t, row, j in percentages if t == title},
        )
        for title, frame in frames.items()
    }
