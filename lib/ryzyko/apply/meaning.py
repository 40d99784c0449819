"""Settling each series' role and unit, and converting it to what a chapter takes."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ryzyko import checks
from ryzyko.apply import columns, roles, units
from ryzyko.apply.instruments import Instruments, closing
from ryzyko.apply.request import Account, Request
from ryzyko.data.needs import Needs
from ryzyko.data.periods import period_of
from ryzyko.data.reader.summary import listed
from ryzyko.errors import DataWarning, InputError
from ryzyko.show.cells import cell_text


@dataclass(frozen=True, eq=False)
class Series:
    """An instrument's fields, and what its closing values are."""

    name: str
    fields: pd.DataFrame
    role: str
    unit: str | None
    doubt: str = ""  # why it is no price, if only its behaviour says so

    @property
    def values(self) -> pd.Series:
        """Its closing values."""
        return closing(self.fields).dropna()

    @property
    def file(self) -> str | None:
        """Where it came from, if from one file."""
        return self.fields.attrs.get("file")


def _identified(
    instruments: Instruments, needs: Needs, request: Request, positive: bool
) -> list[Series]:
    """Give each series the role and unit that the user, its file or its values give."""
    told = columns.stated("role", request.roles, list(instruments), roles.WORDS)
    told_units = columns.stated("unit", request.units, list(instruments), units.SIZES)
    found: list[Series] = []
    for name, fields in instruments.items():
        values, unit = closing(fields).dropna(), fields.attrs.get("unit")
        role, doubt = told.get(name) or roles.by_label(name, values), None
        if request.returns or fields.attrs.get("returns"):
            guessed = name not in told and role in (None, "yield")
            role = "return" if guessed else role
        if role is None and positive and unit:
            # Only a return or a rate is written in percent.
            role = "return" if roles.looks_like_returns(values) else "yield"
        if role is None and positive:
            checks.require(
                not roles.looks_like_returns(values),
                f"prices of {name} must be positive, but {(values < 0).mean():.0%} are "
                "negative, as returns are; if they are returns, add --returns"
                + f" or, for this series alone, --role '{name}=return'"
                * bool(found),
            )
            doubt = roles.unlike_a_price(name, values)
        role = role or ("volume" if doubt else needs.roles[0])
        unit = told_units.get(name) or unit or units.by_label(name)
        found.append(Series(name, fields, role, unit, doubt or ""))
    return found


def _joined(
    owner: Series,
    extras: Sequence[Series],
    takes: set[str],
    told: dict[str, str],
    account: Account,
) -> Series:
    """Give an instrument one variance and one volume, of its own or from `extras`."""
    fields, own = owner.fields, []
    for label, column in fields.items():
        role = told.get(str(label)) or roles.by_label(str(label), column.dropna())
        if role in takes:
            own.append(Series(str(label), column.to_frame("close"), role, None))
    # Of a library's many measures, that from five-minute returns is the usual one.
    own.sort(key=lambda s: (s.name not in told, s.name.lower() not in ("rv", "rv5")))
    taken = set()
    for extra in [*extras, *own]:
        field = "volume" if extra.role == "volume" else "variance"
        if field in taken or (field == "volume" and field in fields):
            continue
        taken.add(field)
        values = extra.values ** (2 if extra.role == "volatility" else 1)
        fields = fields.drop(columns=field, errors="ignore")
        fields = fields.join(values.rename(field), how="outer")
        squared = ", and squared" * (extra.role == "volatility")
        note = f"{extra.name} was taken as {roles.WORDS[extra.role]}{squared}."
        if note not in account.changes:
            account.changes.append(note)
    fields.attrs = owner.fields.attrs
    return replace(owner, fields=fields)


def _with_companions(
    found: Sequence[Series],
    needs: Needs,
    bars: bool,
    told: dict[str, str],
    account: Account,
) -> list[Series]:
    """Make a realized variance or a volume a field of the instrument beside it."""
    takes = {*roles.VARIANCES} if "variance" in needs.roles else set()
    takes |= {"volume"} if bars else set()
    extras = [s for s in found if s.role in takes and not s.doubt]
    owners = [s for s in found if s not in extras]
    if variances := [s for s in extras if s.role != "volume"]:
        returns = [s for s in owners if s.role in roles.RETURNS]
        owners = [s for s in owners if s.role == "price"] or returns or variances
    shared = extras if len(owners) == 1 else []
    joined = []
    for series in (s for s in found if s in owners or s not in shared):
        beside = shared if series in owners else []
        if series in variances:  # it has no prices, and is an instrument by itself
            beside = beside or [series]
            series = replace(series, fields=series.fields[[]], role="variance")
        joined.append(_joined(series, beside, takes, told, account))
    return joined


def _variance_fields(instruments: Instruments, request: Request) -> dict[str, str]:
    """Find the columns beside a close that the user calls variances or volatilities."""
    labels = {label for fields in instruments.values() for label in fields}
    entries = (entry.rpartition("=") for entry in request.roles)
    return {
        label: role
        for label, _, role in entries
        if role in roles.VARIANCES and label in labels - set(instruments)
    }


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
    # A missing return is no return of zero, so its date goes from all of them.
    if len({period_of(values).kind for values in returns.values()}) == 1:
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
    told = _variance_fields(instruments, request) if "variance" in needs.roles else {}
    others = tuple(e for e in request.roles if e.rpartition("=")[0] not in told)
    request = replace(request, roles=others)
    found = _identified(instruments, needs, request, positive=reads != "series")
    found = _with_companions(found, needs, reads == "bars", told, account)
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
