"""A study's results, with what they come to in words."""

import re
from collections.abc import Iterable, Mapping

from ryzyko.show.figures import Figure
from ryzyko.show.tables import Table


class Answered(dict[str, Table | Figure]):
    """Named tables and figures, with their ``answer``; made by :func:`answered`."""

    answer: str = ""


def answered(report: Mapping[str, Table | Figure], answer: str) -> Answered:
    """Give a study's results the sentences that open their report.

    Parameters
    ----------
    report : mapping
        Named tables and figures, in reading order.
    answer : str
        What they come to, in two or three plain sentences with the main numbers.

    Returns
    -------
    Answered
        A dict like `report`, with the attribute ``answer``.
    """
    result = Answered(report)
    result.answer = re.sub(r"(?<=[ (])-(?=\d)", "−", " ".join(answer.split()))
    return result


def in_words(names: Iterable[object], most: int = 4) -> str:
    """List names as a sentence does.

    Parameters
    ----------
    names : iterable
        At least one.
    most : int
        Beyond so many, the rest are counted.

    Returns
    -------
    str

    Examples
    --------
    >>> in_words("ABC"), in_words("ABCDEF")
    ('A, B and C', 'A, B, C and 3 others')
    """
    words = [str(name) for name in names]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
