"""A file's bytes: unpacked, and within the size limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ryzyko.checks import require
from ryzyko.errors import InputError

SIZE_LIMIT = 1_000_000_000
"""Bytes, after unpacking. Ten years of one-minute bars, day and night, take a third."""

ZIP = b"PK\x03\x04"

_UNPACKERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_DESCRIPTION = re.compile(r"metadata|readme|licen[cs]e", re.IGNORECASE)
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError)


def _check_size(name: str, size: int) -> None:
    require(
        size <= SIZE_LIMIT,
        f"{name} holds more than the limit of {SIZE_LIMIT / 1e6:,.0f} MB; "
        "split it by period or by instrument",
    )


def _drain(name: str, stream: io.BufferedIOBase) -> bytes:
    """Read a stream of unknown length, and stop as soon as it passes the limit."""
    data = io.BytesIO()
    while piece := stream.read(1 << 20):
        data.write(piece)
        _check_size(name, data.tell())
    return data.getvalue()


def _unzipped(name: str, data: bytes) -> bytes:
    """Return an archive's only file; a workbook is an archive too, and stays whole."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _check_size(name, sum(member.file_size for member in archive.infolist()))
        members = [
            member
            for member in archive.namelist()
            if not member.endswith("/") and not member.startswith("__MACOSX")
        ]
        if {"[Content_Types].xml", "content.xml"} & set(members):
            return data
        # Publishers pack a description with the data.
        members = [m for m in members if not _DESCRIPTION.search(m)] or members
        tables = {
            m.removesuffix(".csv") + ".txt" for m in members if m.endswith(".csv")
        }
        members = [member for member in members if member not in tables]
        require(
            len(members) == 1,
            f"{name} is an archive of {len(members)} files; unpack the one you need",
        )
        return archive.read(members[0])


def contents(path: Path) -> bytes:
    """Return what a file holds, taken out of gzip, bzip2, xz or zip.

    Raises
    ------
    InputError
        If the file is absent, empty, damaged or too large.
    """
    try:
        require(not path.is_dir(), f"{path} is a folder, not a file")
        _check_size(path.name, path.stat().st_size)
        with path.open("rb") as file:
            data = _drain(path.name, file)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    try:
        for magic, unpack in _UNPACKERS.items():
            if data.startswith(magic):
                with unpack(io.BytesIO(data)) as stream:
                    data = _drain(path.name, stream)
        if data.startswith(ZIP):
            data = _unzipped(path.name, data)
    except (*_DAMAGE, zipfile.BadZipFile) as error:
        raise InputError(
            f"{path.name} is damaged or cut short ({error}); download it again"
        ) from None
    require(data, f"{path.name} is empty")
    return data
