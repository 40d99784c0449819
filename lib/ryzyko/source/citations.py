"""Citations as plain text, with a list of references for each chapter.

A chapter is read alone: as a page, a notebook or a handout. Each needs its own list,
and Sphinx gathers all of a PDF's citations at the end of the book.
"""

import re
from functools import cache

from pybtex.database import Entry, Person, parse_file

from ryzyko.errors import BuildError
from ryzyko.paths import CHAPTERS

_ROLE = re.compile(r"\{cite:([tp])\}`([^`]+)`")
_LIST = re.compile(r"^```\{bibliography\}\n```$", re.MULTILINE)


@cache
def _entries() -> dict[str, Entry]:
    path = str(CHAPTERS / "references.bib")
    return dict(parse_file(path, "bibtex", encoding="utf-8").entries)


def _entry(key: str) -> Entry:
    if key not in _entries():
        raise BuildError(f"references.bib has no entry {key!r}")
    return _entries()[key]


def _clean(text: str) -> str:
    return re.sub(r"[{}\\]", "", text).replace("--", "–")


def _field(entry: Entry, name: str) -> str:
    return _clean(entry.fields.get(name, ""))


def _surname(person: Person) -> str:
    return _clean(" ".join(person.prelast_names + person.last_names))


def _and(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _short(entry: Entry) -> tuple[str, str]:
    """Give the names and the year by which a work is cited."""
    names = [_surname(person) for person in entry.persons.get("author", [])]
    who = f"{names[0]} et al." if len(names) > 3 else _and(names)
    title = _field(entry, "shorttitle") or _field(entry, "title")
    return who or f"*{title}*", _field(entry, "year") or "n.d."


def _full(entry: Entry) -> str:
    """Write a work's line in the list of references."""
    people = [
        _clean(" ".join([*p.first_names, *p.middle_names, _surname(p)]))
        for p in entry.persons.get("author", [])
    ]
    title, year = _field(entry, "title"), _short(entry)[1]
    home = _field(entry, "journal") or _field(entry, "booktitle")
    volume, number = _field(entry, "volume"), _field(entry, "number")
    volume = f"{volume}({number})" if volume and number else volume or number
    title = title if home else f"*{title}*"
    place = [f"*{home}* {volume}".strip() if home else "", _field(entry, "pages")]
    parts = [
        *([f"{_and(people)} ({year})", title] if people else [f"{title} ({year})"]),
        ", ".join(filter(None, place)),
        _field(entry, "publisher") or _field(entry, "institution"),
        _field(entry, "note"),
    ]
    line = " ".join(p if p.rstrip("*")[-1] in ".?" else f"{p}." for p in parts if p)
    return f"{line} <{entry.fields['url']}>" if "url" in entry.fields else line


def resolve(texts: list[str]) -> list[str]:
    """Write out the citations in one chapter's prose, and its list of references.

    Parameters
    ----------
    texts : list of str
        The chapter's Markdown cells.

    Returns
    -------
    list of str
    """
    cited: dict[str, Entry] = {}

    def write(role: re.Match[str]) -> str:
        keys = [key.strip() for key in role[2].split(",")]
        cited.update({key: _entry(key) for key in keys})
        works = [_short(cited[key]) for key in keys]
        if role[1] == "t":
            return _and([f"{who} ({year})" for who, year in works])
        return "(" + "; ".join(f"{who}, {year}" for who, year in works) + ")"

    texts = [_ROLE.sub(write, text) for text in texts]
    if cited and not any(_LIST.search(text) for text in texts):
        raise BuildError(f"{next(iter(cited))} is cited on a page with no bibliography")
    works = sorted(
        cited.values(), key=lambda e: [s.strip("*").lower() for s in _short(e)]
    )
    listing = "\n".join(f"- {_full(entry)}" for entry in works)
    return [_LIST.sub(lambda _: listing, text) for text in texts]
