"""Joining a realized variance or a volume to the instrument that it belongs to."""

from collections.abc import Sequence
from dataclasses import replace

from ryzyko.apply import roles
from ryzyko.apply.instruments import Instruments
from ryzyko.apply.request import Account, Request
from ryzyko.apply.series import Series
from ryzyko.data.needs import Needs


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


def with_companions(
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


def variance_fields(instruments: Instruments, request: Request) -> dict[str, str]:
    """Find the columns beside a close that the user calls variances or volatilities."""
    labels = {label for fields in instruments.values() for label in fields}
    entries = (entry.rpartition("=") for entry in request.roles)
    return {
        label: role
        for label, _, role in entries
        if role in roles.VARIANCES and label in labels - set(instruments)
    }
