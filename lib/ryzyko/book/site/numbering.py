"""Giving each lesson one number on the site and in print, whatever is built with it.

Sphinx counts the pages of a build from 1, and has no letters for the primers.
"""

from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from ryzyko.source.chapters import numbers


def _headings(
    toc: nodes.Element, label: int | str
) -> Iterator[tuple[nodes.Element, tuple[int | str, ...]]]:
    """Yield the entries of a page's title and sections, each with its number."""
    title = toc.children[0].children
    yield next(title[0].findall(nodes.reference)), (label,)
    items = title[1].children if len(title) > 1 else []
    for number, item in enumerate(items, start=1):
        yield next(item.findall(nodes.reference)), (label, number)


def forget(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Clear the titles' numbers of an earlier build, before Sphinx counts the pages."""
    for title in env.titles.values():
        title.attributes.pop("secnumber", None)
    return []


def renumber(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Number each lesson's sections, figures, equations and exercises."""
    labels = numbers()
    for name in env.found_docs:
        if (label := labels.get(PurePosixPath(name).name)) is None:
            continue
        # Sphinx types these as integers, and only ever joins them with dots.
        sections: Any = env.toc_secnumbers.setdefault(name, {})
        # A heading that is not listed would take the number of its page.
        for entry in env.tocs[name].findall(nodes.reference):
            sections[entry["anchorname"]] = None
        for entry, number in _headings(env.tocs[name], label):
            sections[entry["anchorname"]] = number
            entry["secnumber"] = list(number)
        env.titles[name]["secnumber"] = [label]
        counted: Any = env.toc_fignumbers.get(name, {})
        for kind, items in counted.items():
            counted[kind] = {key: (label, n) for n, key in enumerate(items, start=1)}
    return []
