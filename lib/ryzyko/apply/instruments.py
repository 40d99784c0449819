"""Gathering the instruments that a user's dated files hold."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ryzyko.apply import columns
from ryzyko.data.reader.summary import listed
from ryzyko.data.reader.vocabulary import FIELDS, role

Instruments = dict[str, pd.DataFrame]
"""By name, each with the fields that its file gives; a bare series is a ``close``."""

_GAP = re.compile(r"[ ._]+")


def has_bars(frame: pd.DataFrame) -> bool:
    """Tell whether the columns are the fields of one instrument."""
    return "close" in frame or "adj_close" in frame


def closing(fields: pd.DataFrame) -> pd.Series:
    """Return an instrument's adjusted close, or else its close, or its variance."""
    return fields[next(f for f in ("adj_close", "close", "variance") if f in fields)]


def _marked(fields: pd.DataFrame, label: object, file: pd.DataFrame) -> pd.DataFrame:
    """Keep with a series what its file says of it."""
    fields.attrs = {
        "file": file.attrs["name"],
        "unit": file.attrs.get("units", {}).get(label),
        "returns": file.attrs.get("returns", False),
        "label": str(label[-1] if isinstance(label, tuple) else label),
    }
    return fields


def _flat_bars(labels: pd.Index) -> dict[str, dict[str, str]]:
    """Group names such as ``Open_KGH`` or ``KGH Adj Close`` into bars, by owner."""
    owned: dict[str, dict[str, str]] = defaultdict(dict)
    for label in labels:
        cuts = [(label[: m.start()], label[m.end() :]) for m in _GAP.finditer(label)]
        pairs = [*cuts, *((owner, field) for field, owner in reversed(cuts))]
        for owner, field in [p for p in pairs if role(p[1]) in FIELDS][:1]:
            owned[owner][label] = str(role(field))
    return {
        owner: fields
        for owner, fields in owned.items()
        if len({*fields.values()}) == len(fields) > 2 and "close" in fields.values()
    }


def _split(frame: pd.DataFrame) -> tuple[Instruments, Instruments]:
    """Return a file's instruments, and the other columns that a user may name."""
    frame = frame.dropna(axis="columns", how="all")
    if frame.columns.nlevels == 2:
        found: Instruments = {}
        for owner in frame.columns.unique(0):
            fields = pd.DataFrame(frame[owner])
            if has_bars(fields):
                found[owner] = _marked(fields, (owner, "close"), frame)
                continue
            for label, column in fields.items():
                series = _marked(column.to_frame("close"), (owner, label), frame)
                found[f"{owner} {label}"] = series
        return found, {}
    bare = {
        str(label): _marked(column.to_frame("close"), label, frame)
        for label, column in frame.items()
    }
    if has_bars(frame):
        return {frame.attrs["name"]: _marked(frame.copy(), "close", frame)}, bare
    flat = _flat_bars(frame.columns)
    owners = {label: owner for owner in flat for label in flat[owner]}
    for owner, names in flat.items():
        bare[owner] = _marked(frame[list(names)].rename(columns=names), "close", frame)
    own = [owners.get(label, label) for label in frame.columns]
    return {name: bare[name] for name in own}, {label: bare[label] for label in owners}


def _continued(parts: Sequence[pd.DataFrame]) -> pd.DataFrame | None:
    """Join periods of one instrument, unless they disagree on a shared date."""
    whole = pd.concat(parts).dropna(how="all").sort_index(kind="stable")
    values, again = closing(whole).to_numpy(), whole.index.duplicated()
    if not np.array_equal(values[again], values[np.roll(again, -1)], equal_nan=True):
        return None
    whole.attrs = parts[0].attrs
    return whole[~again]


def _merge(
    found: Sequence[tuple[Path, Instruments]], steps: list[str] | None = None
) -> Instruments:
    """Put several files' instruments under distinct names."""
    sources = defaultdict(list)
    for path, instruments in found:
        for name, fields in instruments.items():
            sources[name].append((path, fields))
    merged, joined = {}, []
    for name, parts in sources.items():
        if len(parts) == 1:
            merged[name] = parts[0][1]
        elif (whole := _continued([fields for _, fields in parts])) is not None:
            merged[name] = whole
            joined.append(name)
        else:
            distinct = len({path.stem for path, _ in parts}) == len(parts)
            for path, fields in parts:
                merged[f"{name} ({path.stem if distinct else path})"] = fields
    if joined and steps is not None:
        steps.append(
            "Joined end to end, because several files give them under the same name: "
            f"{listed(joined)}."
        )
    return merged


def gather(
    frames: Sequence[tuple[Path, pd.DataFrame]], wanted: Sequence[str], steps: list[str]
) -> Instruments:
    """Return the instruments in some files, or those of them that a user names.

    Parameters
    ----------
    frames : sequence of (pathlib.Path, pandas.DataFrame)
        The files, as :func:`ryzyko.read_prices` gives them.
    wanted : sequence of str
        Instruments or columns; every instrument if empty.
    steps : list of str
        Sentences on what was done are added to it.

    Returns
    -------
    dict of pandas.DataFrame
    """
    split = [(path, *_split(frame)) for path, frame in frames]
    found = _merge([(path, own) for path, own, _ in split], steps)
    if not wanted:
        return found
    offered = found | {
        name: fields
        for name, fields in _merge([(path, rest) for path, _, rest in split]).items()
        if name not in found
    }
    chosen = columns.choose(wanted, list(offered))
    if left := [name for name in found if name not in chosen]:
        steps.append(f"Left out by --columns: {listed(left)}.")
    return {name: offered[name] for name in chosen}
