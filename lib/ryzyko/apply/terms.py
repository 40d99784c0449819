"""The definitions that a report needs."""

import html
import re
import tomllib
from collections.abc import Mapping
from importlib import resources


def _occurs(term: str, text: str) -> bool:
    """Look for any of a term's names, as in "CVaR, expected shortfall"."""
    for name in term.split(", "):
        # VaR is not VAR, but a phrase may open a sentence.
        phrase = name.split()[0][1:].islower() and len(name) > 2
        if re.search(rf"(?<!\w){re.escape(name)}s?(?!\w)", text, re.I * phrase):
            return True
    return False


def used_in(page: str, own: Mapping[str, str]) -> dict[str, str]:
    """Define the terms that a report uses, and those that their definitions use.

    Parameters
    ----------
    page : str
        The report's results, as HTML.
    own : mapping
        The chapter's terms, which outrank the common ones in ``terms.toml``.

    Returns
    -------
    dict
        Definitions by term, in alphabetical order.
    """
    common = (resources.files(__package__) / "terms.toml").read_text("utf-8")
    known = tomllib.loads(common) | dict(own)
    text = html.unescape(re.sub(r"<[^>]*>", " ", page))
    found: dict[str, str] = {}
    while new := [t for t in known if t not in found and _occurs(t, text)]:
        found |= {term: known[term] for term in new}
        text = " ".join(known[term] for term in new)
    return {term: found[term] for term in sorted(found, key=str.casefold)}
