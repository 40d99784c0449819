"""The lists that are gathered from the chapters and from the package."""

import pkgutil
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from ryzyko.book.site.page import raw
from ryzyko.paths import PACKAGE
from ryzyko.source.chapters import Chapter, numbers

_POLISH = "aąbcćdeęfghijklłmnńoópqrsśtuvwxyzźż"


def _in_columns(text: str, form: str) -> str:
    if form != "latex":
        return text
    begin, end = (raw(form, rf"\{side}{{ryzykoindex}}") for side in ("begin", "end"))
    return f"{begin}\n\n{text}\n\n{end}"


def methods(chapters: Sequence[Chapter], form: str) -> str:
    """List the methods in alphabetical order, each with its chapters."""
    homes: dict[str, list[str]] = defaultdict(list)
    spelling: dict[str, str] = {}
    for chapter in chapters:
        # On paper, a chapter is found by its number.
        text = numbers()[chapter.slug] if form == "latex" else chapter.slug
        link = f"[{text}]({chapter.slug}.md)"
        for name in chapter.about.get("methods", []):
            homes[spelling.setdefault(name.casefold(), name)].append(link)
    if form == "latex":
        items = (
            f"- {n}: {', '.join(homes[n])}" for n in sorted(homes, key=str.casefold)
        )
        return _in_columns("\n".join(items), form)
    blocks = []
    for letter, names in groupby(
        sorted(homes, key=str.casefold), lambda n: n[0].upper()
    ):
        items = (f"- {name}: {', '.join(homes[name])}" for name in names)
        blocks.append("\n".join([f"**{letter}**\n", *items]))
    return "\n\n".join(blocks)


def glossary(chapters: Sequence[Chapter], form: str) -> str:
    """List the articles' Polish terms in Polish alphabetical order."""
    meanings: dict[str, dict[str, Chapter]] = defaultdict(dict)
    for chapter in chapters:
        for polish, english in chapter.about.get("glossary", {}).items():
            meanings[polish].setdefault(english, chapter)

    def order(term: str) -> list[int]:
        return [_POLISH.find(letter) for letter in term.lower()]

    entries = "\n".join(
        f"- ***{term}***: "
        + "; ".join(
            f"[{text}]({home.slug}.md)" for text, home in meanings[term].items()
        )
        for term in sorted(meanings, key=order)
    )
    return _in_columns(entries, form)


def shared_mathematics() -> str:
    """Document every module of :mod:`ryzyko.stats`."""
    return "\n\n".join(
        f"### `stats.{module.name}`\n\n```{{eval-rst}}\n"
        f".. automodule:: ryzyko.stats.{module.name}\n   :members:\n```"
        for module in pkgutil.iter_modules([str(PACKAGE / "stats")])
    )
