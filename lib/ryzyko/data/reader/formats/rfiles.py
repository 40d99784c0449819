"""R's .rda and .rds files: xts and zoo series, and data frames."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from ryzyko.data.reader.sheet import Sheet, from_frame
from ryzyko.errors import InputError

MAGIC = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\0\0\0")


def _floats(values: Any) -> Any:
    return np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)


def _days(values: Any, attrs: Any) -> Any:
    return pd.to_datetime(_floats(values), unit="D")


def _moments(values: Any, attrs: Any) -> Any:
    zone = str(attrs.get("tzone", [""])[0]) or "UTC"
    moments = pd.to_datetime(_floats(values), unit="s", utc=True).round("us")
    return moments.tz_convert(zone).tz_localize(None)


def _series(values: Any, attrs: Any) -> pd.DataFrame | None:
    times = attrs["index"]
    if not isinstance(times, pd.DatetimeIndex):
        if "xts" not in attrs["class"]:
            return None
        times = _moments(times, attrs)
        # A day is stored as midnight in its maker's zone, which may be left unsaid.
        if "Date" in attrs.get("tclass", attrs.get(".indexCLASS", ())):
            times = times.round("D")
    table = _floats(values).reshape(len(times), -1)
    names = attrs.get("dimnames", [None, None])[1]
    if names is None:
        names = [f"column {number + 1}" for number in range(table.shape[1])]
    frame = pd.DataFrame(table, times.rename("date"), list(map(str, names)))
    return frame.reset_index(allow_duplicates=True)


def _objects(data: bytes) -> dict[str, Any]:
    import rdata  # slow to import, and seldom needed

    classes = dict(rdata.conversion.DEFAULT_CLASS_MAP)
    classes.update(xts=_series, zoo=_series, Date=_days, POSIXct=_moments)
    with warnings.catch_warnings():
        # It remarks on every class that it leaves as a plain array.
        warnings.simplefilter("ignore")
        found = rdata.conversion.convert(
            rdata.parser.parse_data(data, extension=None), classes
        )
    return found if isinstance(found, dict) else {"data": found}


def read(name: str, data: bytes) -> dict[str, Sheet]:
    """Return the tables in an R file by their names."""
    try:
        objects = _objects(data)
    except ImportError:
        raise  # the installation is at fault, not the file
    except Exception as error:  # the parser has no common class for a damaged file
        raise InputError(f"{name} cannot be read as R data ({error})") from error
    sheets = {}
    for title, frame in objects.items():
        if isinstance(frame, pd.DataFrame):
            if frame.index.dtype.kind not in "iu":  # row names, often dates
                frame = frame.reset_index(names="", allow_duplicates=True)
            sheets[str(title)] = from_frame(name, frame)
    if not sheets:
        raise InputError(f"{name} holds no data frame, xts or zoo series")
    return sheets
