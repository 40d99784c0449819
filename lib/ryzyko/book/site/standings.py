"""The articles' standings, as the front page and the scoreboard lead with them."""

from collections import Counter
from html import escape
from typing import Any

from ryzyko.book.running.results import Results
from ryzyko.book.site.page import raw
from ryzyko.claims.standings import STANDINGS
from ryzyko.show.grid import tex_escape
from ryzyko.source.chapters import find, numbers

_COUNTED = {
    "stands": "stand",
    "qualified": "are qualified",
    "fails": "fail our check",
    "untested": "are untested",
}


def badge(word: str) -> str:
    """Return the HTML of a verdict, a standing or an outcome."""
    return f'<strong class="ryzyko-verdict ryzyko-{word}">{word.capitalize()}</strong>'


def totals(results: Results, form: str) -> str:
    """Count the standings, and name the chapters that have each."""
    tally = Counter(entry["standing"] for entry in results.conclusions)
    words = {k: _COUNTED[k] if tally[k] != 1 else STANDINGS[k][3:-1] for k in _COUNTED}
    if form == "latex":
        counts = ", ".join(f"**{tally[k]} {words[k]}**" for k in words if tally[k])
        return f"Of the {len(results.conclusions)} main conclusions, {counts}."
    tiles = []
    for standing, text in words.items():
        links = " ".join(
            f'<a href="{slug}.html" title="{escape(find(slug).title)}">'
            f"{numbers().get(slug, slug)}</a>"
            for entry in results.conclusions
            if (slug := entry["chapter"]) and entry["standing"] == standing
        )
        tiles.append(
            f'<div class="ryzyko-{standing}"><b>{tally[standing]}</b> {text}'
            f"<span>{f'Chapters {links}' if links else ''}</span></div>"
        )
    return raw("html", f'<div class="ryzyko-totals">{"".join(tiles)}</div>')


def lasting(results: Results) -> str:
    """Give the headline of the retests."""
    if not results.retests:
        return "None of these articles was tested again on later data."
    tally = Counter(entry["outcome"] for entry in results.retests)
    articles = len({entry["chapter"] for entry in results.retests})
    return (
        f"We also tested {len(results.retests)} findings of {articles} articles on "
        "[the years since they were written](fifteen-years-later.md): "
        f"**{tally['persists']} persist, "
        f"{tally['mixed']} are mixed and {tally['fades']} fade**."
    )


def _since(results: Results, slug: str) -> dict[str, dict[str, Any]]:
    """Label a chapter's retests by outcome, and by letter if it has several."""
    own = [entry for entry in results.retests if entry["chapter"] == slug]
    if len(own) == 1:
        return {own[0]["outcome"]: own[0]}
    return {f"({entry['finding']}) {entry['outcome']}": entry for entry in own}


def _in_print(results: Results) -> str:
    rows = []
    for entry in results.conclusions:
        slug = entry["chapter"]
        cells = (
            f"{numbers().get(slug, '')}. {find(slug).title}",
            entry["conclusion"],
            entry["why"],
            entry["standing"].capitalize(),
            " ".join(
                x.replace(" ", "\N{NO-BREAK SPACE}") for x in _since(results, slug)
            ),
        )
        rows.append("\\ryzykostanding" + "".join(f"{{{tex_escape(c)}}}" for c in cells))
    lines = [r"\begin{ryzykostandings}", *rows, r"\end{ryzykostandings}"]
    return raw("latex", "\n".join(lines))


def table(results: Results, form: str) -> str:
    """Set out each article's conclusion, its standing, and its retests' outcomes."""
    if form == "latex":
        return _in_print(results)
    lines = []
    for entry in results.conclusions:
        slug = entry["chapter"]
        since = "".join(
            f'<a class="ryzyko-{e["outcome"]}" href="{slug}.html#does-it-last" '
            f'title="{escape(e["what"])}: {e["true"]} of {e["cases"]}">{label}</a> '
            for label, e in _since(results, slug).items()
        )
        lines.append(
            f'<tr><td><a href="{slug}.html">{numbers().get(slug, "")}. '
            f"{escape(find(slug).title)}</a><br>{escape(entry['conclusion'])} "
            f"<small>{escape(entry['why'])}</small></td>"
            f"<td>{badge(entry['standing'])}</td><td>{since or '–'}</td></tr>"
        )
    return raw(
        "html",
        '<table class="ryzyko-standings"><thead><tr><th>Article and main conclusion'
        "</th><th>Standing</th><th>Later data</th></tr></thead>"
        f"<tbody>{''.join(lines)}</tbody></table>",
    )
