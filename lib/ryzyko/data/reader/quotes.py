"""The values of a dated sheet: which columns are numbers, and what they are called."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ryzyko.data.reader import vocabulary
from ryzyko.data.reader.cells import numerals
from ryzyko.data.reader.layouts import header, stated
from ryzyko.data.reader.layouts.dated_layout import Layout
from ryzyko.data.reader.options import Options
from ryzyko.data.reader.sheet import Floats
from ryzyko.data.reader.summary import listed
from ryzyko.data.reader.vocabulary import FIELDS, role

_PER_UNITS = re.compile(r"(10{0,6}) ?([A-Za-z]{3})")
_NO_SERIES = (
    "date",
    "time",
    "code",
)  # unless they have fractions, as the shares of ROK do
_QUANTMOD = re.compile(r"(.+)\.(Open|High|Low|Close|Volume|Adjusted)")


@dataclass(frozen=True, eq=False)
class Quote:
    """One column of numbers, with its instrument if the header names one."""

    owner: str
    label: str
    values: Floats
    unit: str | None = None


def _scans(
    layout: Layout, labels: list[str], taken: set[int], options: Options
) -> dict[int, numerals.Column]:
    """Read the columns of numbers, and note the others."""
    body = layout.body
    bars = any(role(label) in ("close", "adj_close") for label in labels)
    columns, dropped = {}, dict[str, list[str]]()
    for place, label in enumerate(labels):
        kind = role(label)
        # The bar's length, as stooq and bossa repeat it on every row.
        if place in taken or (kind == "length" and bars) or kind == "number":
            continue
        column = numerals.scan(body, place, options, amount=kind == "volume")
        values, text = column.values, column.text.any()
        # Text is an error in a price. Beside the prices, it is someone's remark.
        priced = kind in (*FIELDS, "price") or (not bars and column.share > 0.2)
        if place == layout.value:
            columns[place] = column
        elif text and (not priced or layout.value is not None):
            dropped.setdefault("text", []).append(label)
        elif np.isnan(values).all() and not text:
            if layout.labels[place] and layout.value is None:
                dropped.setdefault("nothing", []).append(label)
        elif layout.value is not None or (kind in _NO_SERIES and _whole(values)):
            dropped.setdefault("codes or dates", []).append(label)
        elif layout.labels[place] or place or not (np.diff(values) == 1).all():
            columns[place] = column  # unless it only numbers the rows
    for what, names in dropped.items():
        body.notes.append(f"Left out, holding {what}: {listed(names).rstrip('.')}.")
    if not columns:
        raise body.error(0, "there are dates, but no column of numbers beside them")
    return columns


def _whole(values: Floats) -> bool:
    return bool((values == values.round()).all())


def _quotes(layout: Layout, taken: set[int], options: Options) -> list[Quote]:
    """Read the columns of numbers, with the units that the file gives them."""
    labels = [label or f"column {j + 1}" for j, label in enumerate(layout.labels)]
    columns = _scans(layout, labels, taken, options)
    markers = stated.missing_numbers(layout.remarks, layout.labels)
    french = stated.french_library(layout.remarks, layout.labels)
    quotes, count = [], 0
    for place, values in numerals.resolve(
        layout.body, columns, labels, options
    ).items():
        absent = np.isin(values, markers)
        values[absent], count = np.nan, count + absent.sum()
        said = [labels[place], *(row[place] for row in layout.above)]
        if role(labels[place]) not in (*FIELDS, "price"):
            said.append(layout.remarks)
        unit = "percent" if french or any(map(stated.says_percent, said)) else None
        unit = "fraction" if columns[place].percent else unit
        owner = layout.owners[place] if layout.owners else ""
        quotes.append(Quote(owner, labels[place], values, unit))
    if count:
        spelled = " or ".join(f"{marker:g}" for marker in markers)
        layout.body.notes.append(f"Values of {spelled}, taken as missing: {count:,}.")
    return quotes


def _per_unit(quotes: list[Quote], notes: list[str]) -> list[Quote]:
    """Turn the central bank's 100HUF into the price of one HUF."""
    found = [_PER_UNITS.fullmatch(quote.label) for quote in quotes]
    parts = [(int(match[1]), match[2].upper()) for match in found if match]
    if len(parts) < len(quotes):
        return quotes
    if scaled := [f"{units} {code}" for units, code in parts if units > 1]:
        notes.append(f"Rates for {', '.join(scaled)} were divided, to be for one unit.")
    return [
        replace(quote, label=code, values=quote.values / units)
        for quote, (units, code) in zip(quotes, parts, strict=True)
    ]


def _with_tick_volume(quotes: list[Quote], notes: list[str]) -> list[Quote]:
    """Let the count of ticks stand for a volume that a broker does not know."""
    ticks = [quote for quote in quotes if role(quote.label) == "ticks"]
    volumes = [quote for quote in quotes if role(quote.label) == "volume"]
    if len(ticks) != 1 or any(np.nansum(quote.values) for quote in volumes):
        return quotes
    notes.append(f"The volume is {ticks[0].label}, as the file gives no other.")
    rest = [quote for quote in quotes if quote not in ticks + volumes]
    return [*rest, replace(ticks[0], label="volume")]


def _without_idle_zeros(fields: dict[str, Quote], notes: list[str]) -> None:
    """Blank the open, high and low that an exchange gives as 0 when nothing traded."""
    if fields.keys() >= {"open", "high", "low", "close"}:
        ranges = [fields[name].values for name in ("open", "high", "low")]
        idle = ~np.any(ranges, axis=0) & (fields["close"].values > 0)
        for values in ranges:
            values[idle] = np.nan
        if idle.any():
            notes.append(
                "Rows with a close but zero for open, high and low, which were taken "
                f"as missing: {idle.sum():,}."
            )


def read(
    layout: Layout, taken: set[int], options: Options
) -> dict[str, dict[str, Quote]]:
    """Read and name the columns of numbers.

    Parameters
    ----------
    layout : Layout
        The sheet.
    taken : set of int
        The columns that hold dates, times or tickers.
    options : Options
        Its ``decimal`` and ``missing`` are used.

    Returns
    -------
    dict
        The columns by name, under their instrument if the header names one, or else
        under an empty name. The standard fields come first.
    """
    notes = layout.body.notes
    quotes = _quotes(layout, taken, options)
    dotted = [found for q in quotes if (found := _QUANTMOD.fullmatch(q.label))]
    if len(dotted) == len(quotes):
        quotes = [
            replace(quote, owner=found[1], label=found[2])
            for found, quote in zip(dotted, quotes, strict=True)
        ]
    owned: dict[str, list[Quote]] = {}
    for quote in _per_unit(quotes, notes):
        owned.setdefault(quote.owner, []).append(quote)
    instruments = {}
    for owner, own in owned.items():
        own = _with_tick_volume(own, notes)
        names = header.distinct(vocabulary.standard([q.label for q in own]), notes)
        fields = dict(zip(names, own, strict=True))
        _without_idle_zeros(fields, notes)
        instruments[owner] = {f: fields[f] for f in FIELDS if f in fields} | fields
    return instruments
