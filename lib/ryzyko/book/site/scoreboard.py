"""The claims, counted and listed beneath the articles' standings."""

from collections import Counter
from html import escape
from itertools import groupby
from typing import Any

import pandas as pd

from ryzyko import show
from ryzyko.book.running.results import Entries
from ryzyko.book.site.page import claim_anchor, raw
from ryzyko.book.site.standings import badge
from ryzyko.claims.claim import BASES, CONSEQUENCES
from ryzyko.source.chapters import find, numbers

# A claim's consequence if it has one, or else its verdict.
_KINDS = {
    "reproduced": "Reproduced",
    "negligible": "Negligible difference",
    "numbers": "Figures differ",
    "conclusion": "A conclusion changes",
    "unchecked": "Unchecked",
}


def _kind(claim: dict[str, Any]) -> str:
    return str(claim["consequence"] or claim["verdict"])


def _tally(claims: Entries) -> str:
    counts = Counter(map(_kind, claims))
    return ", ".join(
        f"{t.lower()}: {counts[k]}" for k, t in _KINDS.items() if counts[k]
    )


def totals(claims: Entries) -> str:
    """Count the verdicts and the consequences, in a paragraph."""
    n = Counter(map(_kind, claims))
    return (
        f"The book examines {len(claims)} printed results. We reproduce "
        f"{n['reproduced']} and cannot check {n['unchecked']}. Of the "
        f"{sum(n[k] for k in CONSEQUENCES)} that differ, {n['negligible']} are "
        f"negligible, {n['numbers']} change only figures, and {n['conclusion']} change "
        "something that an article concludes."
    )


def by_basis(claims: Entries) -> show.Table:
    """Count the claims on each basis."""
    counts = Counter((claim["basis"], _kind(claim)) for claim in claims)
    table = pd.DataFrame(
        {title: [counts[b, kind] for b in BASES] for kind, title in _KINDS.items()},
        index=[basis.capitalize() for basis in BASES],
    )
    table["All"] = table.sum(axis=1)
    table.loc["All"] = table.sum()
    return show.table(table, "Claims by what they rest on, strongest evidence first.")


def _item(claim: dict[str, Any], number: int) -> str:
    slug, consequence = claim["chapter"], claim["consequence"]
    link = (
        f'<a href="{slug}.html#{claim_anchor(slug, number)}">'
        f"{escape(claim['where'])}: {escape(claim['what'])}</a>"
    )
    if consequence == "negligible":
        return f'<li class="ryzyko-quiet"><i>Negligible</i><span>{link}</span></li>'
    aside = "; ".join(filter(None, [CONSEQUENCES.get(consequence), claim["basis"]]))
    return (
        f"<li>{badge(claim['verdict'])}"
        f'<span>{link} <em class="ryzyko-basis">({aside})</em></span></li>'
    )


def ledger(claims: Entries, form: str) -> str:
    """Count each chapter's claims; on the site they unfold, each with its link."""
    sections = []
    for slug, group in groupby(claims, lambda claim: claim["chapter"]):
        own, title = list(group), f"{numbers().get(slug, '')}. {find(slug).title}"
        if form == "latex":
            sections.append(f"- [{title}]({slug}.md) ({_tally(own)})")
            continue
        items = "".join(_item(claim, n) for n, claim in enumerate(own, start=1))
        sections.append(
            f'<details class="ryzyko-unfold"><summary>{escape(title)} '
            f"<small>{_tally(own).capitalize()}</small></summary>"
            f'<ul class="ryzyko-ledger">{items}</ul></details>'
        )
    text = "\n".join(sections)
    return text if form == "latex" else raw("html", text)
