"""Helpers for Ryzyko, a book of executable papers on finance, risk and insurance."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ryzyko.errors import DataWarning, InputError

if TYPE_CHECKING:
    from ryzyko import checks, claims, data, exercises, marking, progress, show, stats
    from ryzyko.data.reader import read_prices, read_table
    from ryzyko.source.method import paper

__all__ = [
    "DataWarning",
    "InputError",
    "checks",
    "claims",
    "data",
    "exercises",
    "marking",
    "paper",
    "progress",
    "read_prices",
    "read_table",
    "show",
    "stats",
]

# Loaded on first use, so that `import ryzyko` does not wait for pandas.
_HOMES = {
    "paper": "ryzyko.source.method",
    "read_prices": "ryzyko.data.reader",
    "read_table": "ryzyko.data.reader",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    if name in __all__:
        return import_module(f"ryzyko.{name}")
    raise AttributeError(f"module 'ryzyko' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
