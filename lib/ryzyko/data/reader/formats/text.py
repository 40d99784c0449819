"""From a file's bytes to text."""

import codecs
import io
import re
from typing import TextIO

from ryzyko.data.reader.options import hint
from ryzyko.errors import InputError

# UTF-32 comes first, because its little-endian mark starts as that of UTF-16 does.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_DATA = {
    r"<(!doctype|html|head|body|table|div|meta|script|title|h1|!--|\?xml)\b": (
        "this is a web page or XML, not a table; a failed download often saves one, "
        "so download the file again"
    ),
    r'\[?\s*\{\s*"': "this is JSON, not a table; download the data as CSV",
    r"%PDF-": "this is a PDF, not a table",
    r"version https://git-lfs": "this is a Git LFS pointer, not the data",
}


def _candidates(data: bytes, encoding: str | None) -> list[str]:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return [name]
    if encoding:
        return [encoding]
    # Digits in UTF-16 without a mark have a zero in every second byte.
    head = data[:400]
    for name, high in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high.count(0) > 0.8 * len(high) and head.count(0) == high.count(0):
            return [name]
    if data.isascii():
        return ["utf-8"]
    # Several letters that are valid UTF-8 do not arise by chance: such a file is
    # UTF-8 with a damaged byte, and another encoding would garble all of them.
    text = data[:1_000_000].decode(errors="replace")
    damaged = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - damaged
    return ["utf-8"] if sound > 2 * damaged else ["utf-8", "cp1250"]


def _codec(name: str, data: bytes, encoding: str | None) -> str:
    """Return the first likely encoding in which the whole file is valid."""
    for codec in _candidates(data, encoding):
        try:
            text = data.decode(codec)
        except UnicodeError as error:
            start = getattr(error, "start", 0)
            continue
        if "\0" in text:
            raise InputError(f"{name} is not text, a workbook or R data")
        return codec
    if b"\0\0\0" in data:
        raise InputError(f"{name} is not text, a workbook or R data")
    line = data.count(b"\n", 0, start) + 1
    advice = f"name its encoding with {hint('encoding', 'NAME')}"
    if _candidates(data, None) == [codec]:  # so no other encoding would read it
        advice = "it is damaged there, so correct that line or download it again"
    raise InputError(f"{name}, line {line}: the text is not valid {codec}; {advice}")


def opened(name: str, data: bytes, encoding: str | None, notes: list[str]) -> TextIO:
    r"""Open bytes as text, with every kind of line end turned into ``\n``.

    Parameters
    ----------
    name : str
        The file's, for messages.
    data : bytes
        Its contents.
    encoding : str, optional
        Used unless the file starts with a byte-order mark.
    notes : list of str
        Gains a sentence if the encoding had to be assumed.

    Returns
    -------
    file object

    Raises
    ------
    InputError
        If the bytes are not text, or the text is a web page or the like.
    """
    codec = _codec(name, data, encoding)
    if codec == "cp1250" and not encoding:
        notes.append(
            "The text is not Unicode and was read as Windows-1250; if names look "
            f"wrong, give {hint('encoding', 'NAME')}."
        )
    stream = io.TextIOWrapper(io.BytesIO(data), codec)
    head = stream.read(2000)
    stream.seek(0)
    for pattern, cause in _NOT_DATA.items():
        if found := re.match(rf"(\s*){pattern}", head, re.IGNORECASE):
            line = found[1].count("\n") + 1
            raise InputError(f"{name}, line {line}: {cause}")
    return stream
