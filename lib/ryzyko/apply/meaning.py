"""Converting series to the role and unit that a chapter takes."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from ryzyko import checks
from ryzyko.apply import roles, units
from ryzyko.apply.companions import variance_fields, with_companions
from ryzyko.apply.instruments import Instruments, closing
from ryzyko.apply.request import Account, Request
from ryzyko.apply.series import Series, identified
from ryzyko.data.needs import Needs
from ryzyko.data.periods import period_of
from ryzyko.data.reader.summary import listed
from ryzyko.errors import DataWarning, InputError
from ryzyko.show.cells import cell_text


def _usable(
    found: Sequence[Series], needs: Needs, request: Request, account: Account
) -> list[Series]:
    """Leave out the series that the method cannot take, or refuse them if wanted."""
    takes = {*needs.roles, *(roles.RETURNS if "price" in needs.roles else ())}
    priced = {s.file for s in found if s.role == "price"}
    kept, reasons = [], {}
    for series in found:
        name, role = series.name, series.role
        beside_price = role in roles.RETURNS and series.file in priced
        named = request.columns or request.roles or request.returns
        if "any" in takes or (role in takes and (named or not beside_price)):
            kept.append(series)
        else:
            reasons[name] = series.doubt or f"{name} is {roles.WORDS[role]}"
    for name, reason in reasons.items():
        wanted = needs.roles[0]
        remedy = f"if it is {roles.WORDS[wanted]}, add --role '{name}={wanted}'"
        if request.columns or not kept:
            raise InputError(f"{reason}, and this method takes {wanted}s; {remedy}")
        if next(s.doubt for s in found if s.name == name):
            text = f"{reason}. It was left out; {remedy}."
            warnings.warn(text, DataWarning, stacklevel=2)
        else:
            account.changes.append(f"{reason}, and was left out.")
    return kept


def _as_prices(found: Sequence[Series], account: Account) -> Instruments:
    """Compound the series that are returns."""
    returns = {
        s.name: units.simple_returns(s.name, s.values, s.unit, s.role == "log-return")
        for s in found
    }
    for name, values in returns.items():
        roles.doubt_overlap(name, values)
    # A missing return is no return of zero, so its date goes from all of them. But the
    # days of separate files differ by their holidays, which compounding spans.
    periods = {period_of(values).kind for values in returns.values()}
    if len(periods) == 1 and (periods != {"daily"} or len({s.file for s in found}) < 2):
        every = pd.concat(returns, axis="columns", sort=True)
        if 1 < len(complete := every.dropna()) < len(every):
            account.cut({k: len(v) for k, v in returns.items()}, len(every), complete)
            returns = {name: complete[name] for name in returns}
    prices = {name: units.compounded(values) for name, values in returns.items()}
    kinds: dict[tuple[str, str], list[str]] = {}
    for s in found:
        kinds.setdefault((s.role, s.unit or "fraction"), []).append(s.name)
    for (role, unit), names in kinds.items():
        account.changes.append(
            f"{listed(names)}: {'log' if role == 'log-return' else 'simple'} returns, "
            f"in {units.WORDS[unit]}. Returns were compounded into prices, from 100 on "
            f"{cell_text(prices[names[0]].index[0])}."
        )
    return {
        s.name: s.fields.filter(["volume", "variance"]).join(
            prices[s.name].rename("close"), how="right"
        )
        for s in found
    }


def _in_percent(found: Sequence[Series], account: Account) -> Instruments:
    """Convert rates to percent."""
    unknown = [series.values for series in found if series.unit is None]
    guess = units.of_yields(pd.concat(unknown)) if unknown else "percent"
    converted = {}
    for unit in ("fraction", "bp"):
        chosen = [s for s in found if (s.unit or guess) == unit]
        for series in chosen:
            percent = (100 * units.SIZES[unit] * series.values).round(12)
            converted[series.name] = percent.to_frame("close")
        if names := [s.name for s in chosen if not s.fields.attrs.get("unit")]:
            words = units.WORDS[unit]
            account.changes.append(f"{listed(names)}: from {words} to percent.")
    return converted


def settle(
    instruments: Instruments,
    reads: str,
    needs: Needs,
    request: Request,
    account: Account,
) -> tuple[Instruments, dict[str, str]]:
    """Keep the series that a method can take, in the role and unit that it takes.

    Parameters
    ----------
    instruments : dict of pandas.DataFrame
        What was read and chosen.
    reads : {"prices", "series", "bars"}
        The form that the chapter takes.
    needs : Needs
        What else it declares.
    request : Request
        What the user says of the series.
    account : Account
        Each conversion is added to it.

    Returns
    -------
    dict of pandas.DataFrame
        The instruments. Returns have become prices, and yields are in percent.
    dict of str
        The role that each had in its file.

    Raises
    ------
    InputError
        If a role or a unit is unfit, or in doubt.
    """
    told = variance_fields(instruments, request) if "variance" in needs.roles else {}
    others = tuple(e for e in request.roles if e.rpartition("=")[0] not in told)
    request = replace(request, roles=others)
    found = identified(instruments, needs, request, positive=reads != "series")
    found = with_companions(found, needs, reads == "bars", told, account)
    found = _usable(found, needs, request, account)
    needs.check_count(len(found))
    # A method that takes any series gets returns as they are, unless told otherwise.
    compound = "any" not in needs.roles or request.returns
    returns = [s for s in found if s.role in roles.RETURNS and compound]
    yields = [s for s in found if s.role == "yield" and "yield" in needs.roles]
    checks.require(
        returns or yields or not request.units,
        "--unit applies to returns and yields, and no series here was taken as one; "
        "add --returns if they are returns",
    )
    settled = {series.name: series.fields for series in found}
    settled |= _as_prices(returns, account) | _in_percent(yields, account)
    for name, fields in settled.items():
        if "variance" in needs.roles and {"variance", "close"} <= set(fields):
            variance, unit = units.daily_variance(
                f"the realized variance of {name}", fields["variance"], closing(fields)
            )
            settled[name] = fields.assign(variance=variance)
            account.changes.append(
                f"{name}: judged by the returns, its variance is in squared {unit}."
            )
    return settled, {series.name: series.role for series in found}
