"""What a file says of its own numbers, in its titles, names and units."""

import re
from collections.abc import Sequence

from ryzyko.data.reader.vocabulary import fold

# After a number, as in "VaR 5%" or "the top 30 percent", the word names no unit.
_PERCENT = re.compile(
    r"(?<!\d)(?<!\d )(%|\bper ?cent(age)?(?![a-z])|\bprocent|\bprozent)"
)
_PERCENT_CODE = re.compile(r"(PC|PCH|RCH|PT)(_\w+)?|PA|PCPA")  # of Eurostat, OECD, ECB
_FRENCH = re.compile(r"this file was created|kenneth r\. french|-99\.99 or -999")
_FRENCH_MISSING = (-99.99, -999.0)


def says_percent(text: str) -> bool:
    """Tell whether a title or a name gives the unit as percent."""
    return _PERCENT.search(fold(text)) is not None


def is_percent(unit: str) -> bool:
    """Tell whether a cell in a column of units means percent."""
    return says_percent(unit) or _PERCENT_CODE.fullmatch(unit) is not None


def french_library(remarks: str, labels: Sequence[str]) -> bool:
    """Tell a table of Kenneth French's library, which holds returns in percent."""
    return not labels[0] and any(labels) and bool(_FRENCH.search(fold(remarks)))


def missing_numbers(remarks: str, labels: Sequence[str]) -> tuple[float, ...]:
    """Return the numbers, such as -999, that are said to stand for no value."""
    if french_library(remarks, labels) or "Mkt-RF" in labels:
        return _FRENCH_MISSING
    lines = [line for line in fold(remarks).splitlines() if "missing" in line]
    return tuple(map(float, re.findall(r"(?<!\w)-99+(?:\.9+)?(?!\d)", " ".join(lines))))
