"""What the site offers to take away: notebooks, slides, PDFs and a link to Binder."""

import json
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from nbformat import NotebookNode

from ryzyko.book.notebooks import editions
from ryzyko.book.printing.tex import BOOK, EDITIONS
from ryzyko.book.running import fingerprint
from ryzyko.book.slides import decks
from ryzyko.errors import InputError

REPOSITORY = "RYZYKO_REPOSITORY"
_STAMPS = ".chapters.json"


def repository() -> str | None:
    """Return the book's ``owner/name`` on GitHub, if the environment gives it."""
    if not (given := os.environ.get(REPOSITORY)):
        return None
    pattern = r"(?:https://github\.com/)?([\w.-]+/[\w.-]+?)(?:\.git)?/?"
    if not (found := re.fullmatch(pattern, given)):
        raise InputError(f"{REPOSITORY} must be owner/name on GitHub, not {given!r}")
    return found[1]


def stamp(folder: Path, executed: dict[str, NotebookNode]) -> None:
    """Note what the PDFs in `folder` show, so that the site offers no stale one."""
    stamps = {slug: fingerprint.of_content(nb) for slug, nb in executed.items()}
    (folder / _STAMPS).write_text(json.dumps(stamps), encoding="utf-8")


def _link(address: str, text: str, extra: str = " download") -> str:
    return f'<a href="{address}"{extra}>{text}</a>'


@dataclass
class Downloads:
    """The files of one build of the site.

    Attributes
    ----------
    executed : dict
        The chapters' notebooks, by slug.
    pdfs : pathlib.Path
        Where the PDFs are, if they were built.
    """

    executed: dict[str, NotebookNode]
    pdfs: Path

    def __post_init__(self) -> None:
        path = self.pdfs / _STAMPS
        stamps = json.loads(path.read_text(encoding="utf-8")) if path.is_file() else {}
        fresh = [
            slug
            for slug, notebook in self.executed.items()
            if slug in stamps and stamps[slug] == fingerprint.of_content(notebook)
        ]
        fresh += [BOOK] if fresh == list(stamps) == list(self.executed) else []
        self._printed = [
            name
            for name in fresh
            if all((self.pdfs / f"{name}{e}.pdf").is_file() for e in EDITIONS.values())
        ]

    def _pdf_links(self, name: str, text: str) -> list[str]:
        if name not in self._printed:
            return []
        return [
            _link(
                f"../downloads/{name}{EDITIONS[False]}.pdf", f"{text} without solutions"
            ),
            _link(f"../downloads/{name}{EDITIONS[True]}.pdf", f"{text} with solutions"),
        ]

    def bar(self, slug: str) -> str:
        """Return the HTML of a chapter's links, or of the front page's."""
        links, home = [], repository()
        if slug in self.executed:
            links = [
                _link(f"../downloads/{slug}.ipynb", "Student notebook"),
                _link(
                    f"../downloads/{slug}-solutions.ipynb", "Notebook with solutions"
                ),
                _link(f"../{decks.FOLDER}/{slug}.html", "Slides", ""),
                *(
                    self._pdf_links(slug, "PDF")
                    or [
                        '<button onclick="window.print()">Print or save as PDF</button>'
                    ]
                ),
            ]
            binder = (
                f"https://mybinder.org/v2/gh/{home}/HEAD?labpath=notebooks%2F{slug}"
            )
            links += [_link(f"{binder}.ipynb", "Run on Binder", "")] if home else []
        elif slug == "index":
            links = self._pdf_links(BOOK, "The book as a PDF,")
            links += [_link(f"https://github.com/{home}", "Source", "")] if home else []
        return f'<p class="ryzyko-downloads">{" ".join(links)}</p>' if links else ""

    def write(self, site: Path) -> None:
        """Put the files into the site."""
        folder = site / "downloads"
        folder.mkdir(exist_ok=True)
        decks.write(self.executed, site)
        for stale in folder.glob("*.pdf"):
            stale.unlink()
        for name in self._printed:
            for ending in EDITIONS.values():
                shutil.copy(self.pdfs / f"{name}{ending}.pdf", folder)
        for slug, executed in self.executed.items():
            for ending, solutions in (("", False), ("-solutions", True)):
                text = editions.edition(slug, executed, solutions=solutions)
                (folder / f"{slug}{ending}.ipynb").write_text(text, encoding="utf-8")
