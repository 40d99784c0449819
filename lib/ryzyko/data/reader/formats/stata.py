"""Stata's .dta files."""

import io
import re
import warnings

import pandas as pd

from ryzyko.data.reader.sheet import Sheet, from_frame
from ryzyko.errors import InputError


def recognised(data: bytes) -> bool:
    """Tell whether bytes start as a file of Stata 13 or later, or of an earlier one."""
    return re.match(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00", data) is not None


def read(name: str, data: bytes) -> Sheet:
    """Return the file's one table, with labelled values as their labels."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of the encoding of old files
            try:
                frame = pd.read_stata(io.BytesIO(data))
            except ValueError:  # two values share a label
                frame = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
    except Exception as error:  # the parser has no common class for a damaged file
        raise InputError(f"{name} cannot be read as Stata data ({error})") from error
    # Stata's usual floats have seven digits, and 1.1 must not become 1.10000002.
    for label in frame.select_dtypes("float32"):
        frame[label] = frame[label].to_numpy().astype(str).astype(float)
    return from_frame(name, frame)
