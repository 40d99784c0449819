"""A user's series, each with the role and unit that it is found to have."""

from dataclasses import dataclass

import pandas as pd

from ryzyko import checks
from ryzyko.apply import columns, roles, units
from ryzyko.apply.instruments import Instruments, closing
from ryzyko.apply.request import Request
from ryzyko.data.needs import Needs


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


def identified(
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
        priced = roles.names_a_price(fields.attrs.get("label", ""))
        if role is None and priced:
            roles.doubt_logarithms(fields.attrs["label"])
        if role is None and positive and unit and not priced:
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
            doubt = None if priced else roles.unlike_a_price(name, values)
        role = role or ("volume" if doubt else needs.roles[0])
        unit = told_units.get(name) or unit or units.by_label(name, values)
        said = unit == "percent" and name not in told_units
        if said and role in roles.RETURNS and roles.looks_like_returns(values):
            units.doubt_percent(name, values)
        found.append(Series(name, fields, role, unit, doubt or ""))
    return found
