"""The report as one HTML page that needs no other file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import metadata, resources
from typing import Any

import jinja2

from ryzyko import show
from ryzyko.apply import terms
from ryzyko.apply.request import Loaded
from ryzyko.apply.signature import spelled
from ryzyko.apply.spreadsheet import file_stems
from ryzyko.source.chapters import Chapter

_MOST_ROWS = 200  # on the page; the CSV file has them all


@dataclass(frozen=True)
class Section:
    """One table or figure, set as HTML."""

    title: str
    stem: str
    html: str
    csv: str | None = None
    rows_cut: int = 0


def sections(results: show.Report) -> list[Section]:
    """Set a study's tables and draw its figures, in reading order."""
    found = []
    for name, stem in file_stems(results).items():
        item = results[name]
        # Only a name written as an identifier is respelled; a phrase may hold tickers.
        title = name.replace("_", " ").replace("-", " ") if _is_key(name) else name
        title = item.title or title[:1].upper() + title[1:]
        if isinstance(item, show.Figure):
            found.append(Section(title, stem, item.html()))
        else:
            shown = replace(item, frame=item.frame.iloc[:_MOST_ROWS])
            cut = len(item.frame) - len(shown.frame)
            found.append(Section(title, stem, shown.html(), f"{stem}.csv", cut))
    return found


def _is_key(name: str) -> bool:
    return name.islower() and name.replace("-", "_").isidentifier()


def _flattened(value: Any, path: str = "") -> Iterator[tuple[str, str]]:
    """List the parameters of a TOML file under their dotted names."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flattened(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and any(isinstance(v, dict | list) for v in value):
        for number, item in enumerate(value, 1):
            yield from _flattened(item, f"{path}[{number}]")
    else:
        yield path, ", ".join(map(spelled, value if type(value) is list else [value]))


def page(
    chapter: Chapter,
    loaded: Loaded,
    defaults: Mapping[str, Any],
    settings: Mapping[str, Any],
    results: Sequence[Section],
    cautions: Sequence[str],
    answer: str,
) -> str:
    """Write the report.

    Parameters
    ----------
    chapter : Chapter
        Whose method was applied.
    loaded : Loaded
        What was read.
    defaults, settings : mapping
        Every option's default, and the values that the user gave.
    results : sequence of Section
        From :func:`sections`.
    cautions : sequence of str
        The warnings that were raised on the way.
    answer : str
        What the results come to.

    Returns
    -------
    str
    """
    folder = resources.files(__package__)
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = environment.from_string((folder / "report.html").read_text("utf-8"))
    meanings = chapter.about.get("settings", {})
    text = " ".join([answer, *(f"{s.title} {s.html}" for s in results)])
    return template.render(
        answer=answer,
        terms=terms.used_in(text, chapter.about.get("terms", {})),
        chapter=chapter,
        loaded=loaded,
        parameters=list(_flattened(loaded.data)) if type(loaded.data) is dict else [],
        settings=[
            (
                name,
                spelled(settings.get(name, default)),
                spelled(default),
                meanings.get(name, ""),
            )
            for name, default in defaults.items()
        ],
        results=results,
        cautions=cautions,
        style=(folder / "report.css").read_text("utf-8"),
        version=metadata.version("ryzyko"),
    )
