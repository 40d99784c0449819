"""From a user's dated files to the prices, series or bars that a chapter takes.

This is the one step between reading and ``study``. It settles each series' role and
unit (`meaning`), its period (`ryzyko.data.calendars`) and its health (`health`).
"""

import re
import warnings
from collections.abc import Iterator

import pandas as pd

from ryzyko import checks
from ryzyko.apply import columns, health, meaning
from ryzyko.apply.instruments import Instruments, closing, gather
from ryzyko.apply.request import Account, Loaded, Request
from ryzyko.apply.roles import RETURNS
from ryzyko.data import calendars
from ryzyko.data.needs import VARIANCE, Needs
from ryzyko.data.periods import period_of
from ryzyko.data.reader import bars, jumps, read_prices
from ryzyko.data.reader.summary import counted, listed
from ryzyko.data.reader.vocabulary import FIELDS
from ryzyko.errors import DataWarning, InputError
from ryzyko.show.cells import cell_text

# For --every: the kind of period, and by how many days trading may stop before its end.
_EVERY = {"day": ("daily", 0), "week": ("weekly", 3), "month": ("monthly", 3)}

# A curve's rates are read across, a date at a time, so their periods do not matter.
_CURVE = ("yield",)


def _span(index: pd.Index) -> str:
    return f"{cell_text(index.min())} to {cell_text(index.max())}"


def _limit(option: str, text: str) -> pd.Period:
    # Year first only, since 01/02/2020 means two things.
    if re.fullmatch(r"\d{4}(-\d\d(-\d\d([ T]\d\d:\d\d)?)?)?", text):
        try:
            return pd.Period(text)
        except ValueError:
            pass
    raise InputError(
        f"--{option} must be a date such as 2020, 2020-03 or 2020-03-31, not {text!r}"
    )


def _within(found: Instruments, request: Request, account: Account) -> Instruments:
    """Keep the dates that were asked for, both ends included."""
    first = _limit("start", request.start).start_time if request.start else None
    last = _limit("end", request.end).end_time if request.end else None
    kept, outside = {}, set()
    for name, fields in found.items():
        known = fields[closing(fields).notna()]
        kept[name] = known.loc[first:last]
        checks.require(
            len(kept[name]),
            f"no date lies between --start and --end; the data run "
            f"{_span(known.index)} for {name}",
        )
        if len(kept[name]) < len(known):
            outside |= set(known.index.difference(kept[name].index))
    if outside:
        account.steps.append(f"Dates outside the chosen period: {len(outside):,}.")
    return kept


def _in_one_period(
    found: Instruments,
    were: dict[str, str],
    needs: Needs,
    request: Request,
    account: Account,
) -> Instruments:
    """Give all the series one period, which the method takes."""
    # A month's return belongs to that month, on whichever of its days it is dated.
    # A Sunday, though, may be in either week.
    returns = [name for name in found if were[name] in RETURNS]
    dated = {k: "start" for k in returns if not calendars.on_sundays(found[k])}
    dated |= columns.stated("dated", request.dated, list(found), ("start", "end"))
    notes = account.changes
    wanted = Needs(periods=tuple(calendars.SPANS)) if request.every else needs
    found = {k: wanted.in_period(k, f, notes, dated.get(k)) for k, f in found.items()}
    return found if needs.roles == _CURVE else calendars.shared(found, dated, notes)


def _aligned(found: Instruments, account: Account) -> pd.DataFrame:
    """Set the instruments side by side, on the dates that they all have."""
    parts, series = {}, {}
    for name, fields in found.items():
        parts[name] = fields.filter([*FIELDS, "variance"])
        series[name] = closing(fields)
        if "variance" in fields:
            series[name] = series[name].where(fields["variance"].notna())
    every = pd.concat(series, axis="columns", sort=True)
    complete = every.dropna()
    if complete.empty:
        spans = [f"{name} runs {_span(f.index)}" for name, f in found.items()]
        raise InputError(
            f"the series have no date in common ({listed(spans, 4)}); "
            "choose fewer with --columns"
        )
    if len(complete) < len(every):
        account.cut(every.count().to_dict(), len(every), complete)
    parts = {name: part.reindex(complete.index) for name, part in parts.items()}
    return pd.concat(parts, axis="columns", names=["instrument", "field"], sort=False)


def _thinned(table: pd.DataFrame, every: str, account: Account) -> pd.DataFrame:
    """Keep the last values of each whole week or month."""
    kind, early = _EVERY[every]
    period = period_of(table)
    checks.require(
        period.kind in ("daily", kind),
        f"--every {every} needs daily or intraday data, and these are "
        f"{period.adjective}",
    )
    if period.kind == kind:
        return table
    table = calendars.coarser(table, kind)
    last = table.index[-1]
    unfinished = (last.to_period(calendars.SPANS[kind]).end_time - last).days > early
    note = f" The last {every} is unfinished, and was left out." * unfinished
    account.changes.append(f"The last value of each {every} was taken.{note}")
    return table.iloc[:-1] if unfinished and len(table) > 1 else table


def _faults(
    table: pd.DataFrame, prices: pd.DataFrame, reads: str, needs: Needs
) -> Iterator[str | None]:
    """Word what is doubtful in the columns and the dates that are used."""
    period, dates = period_of(table), pd.DatetimeIndex(table.index)
    if needs.roles != _CURVE:
        yield from health.gaps(dates, period)
    if not needs.periods and needs.roles != _CURVE:
        yield from health.nights(dates, period)
    for name in prices if reads != "series" else ():
        yield jumps.describe(name, prices[name])
        yield from health.stale(name, prices[name], period)
        yield bars.describe(name, pd.DataFrame(table[name]))


def load(reads: str, needs: Needs, request: Request) -> Loaded:
    """Read dated files, and make of them what a chapter needs.

    Parameters
    ----------
    reads : {"prices", "series", "bars"}
        The form that the chapter takes.
    needs : Needs
        The roles and periods that it takes.
    request : Request
        The files and the part of them to use.

    Returns
    -------
    Loaded

    Raises
    ------
    InputError
        If nothing usable is left, or what a series is cannot be settled.

    Warns
    -----
    DataWarning
        Of each fault that leaves the result a meaning.
    """
    account = Account()
    # Faults are looked for afterwards, in the columns and the dates that are used.
    frames = [
        (path, read_prices(path, check_jumps=False, **request.reading))
        for path in request.files
    ]
    found = _within(gather(frames, request.columns, account.steps), request, account)
    found, were = meaning.settle(found, reads, needs, request, account)
    table = _aligned(_in_one_period(found, were, needs, request, account), account)
    if request.every:
        table = _thinned(table, request.every, account)
        table = needs.in_period(f"with --every {request.every}", table, [])
    closes = pd.DataFrame({name: closing(pd.DataFrame(table[name])) for name in found})
    prices = closes[[name for name in found if closing(found[name]).name != "variance"]]
    if reads == "series":
        # One date is enough for a method that reads across, as on a yield curve.
        checks.require(
            len(closes) == 1 or (closes.nunique() > 1).any(),
            f"{listed(list(closes))}: every value is the same",
        )
    else:
        checks.prices(prices)
    traded = prices[[name for name in prices if were[name] != "yield"]]
    for fault in filter(None, _faults(table, traded, reads, needs)):
        warnings.warn(fault, DataWarning, stacklevel=2)
    if reads != "bars" and (adjusted := [k for k in found if "adj_close" in found[k]]):
        account.steps.append(f"The adjusted close was taken for {listed(adjusted)}.")
    period = period_of(table)
    how = "" if period.kind == "undated" else f"{period.adjective}, "
    used = f"{listed(list(found))}, {how}on {counted(len(table), 'date')}"
    data = table if reads == "bars" else prices if "variance" in needs.roles else closes
    if reads != "bars" and "variance" in needs.roles:
        measured = [name for name in found if "variance" in found[name]]
        checks.require(
            len(measured) < 2,
            f"{listed(measured)} each have a variance; choose one with --columns",
        )
        for name in measured:
            data = data.assign(**{VARIANCE: table[name, "variance"]})
    data.attrs = {"unit": "percent"} if needs.roles == _CURVE else {}
    files = [(path.name, frame.attrs["notes"]) for path, frame in frames]
    return Loaded(data, files, f"{used} from {_span(table.index)}", account)
