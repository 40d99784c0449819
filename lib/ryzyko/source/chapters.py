"""Finding the chapters and reading what they say of themselves."""

import difflib
import re
from copy import deepcopy
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any

import yaml

from ryzyko.errors import InputError
from ryzyko.paths import CHAPTERS, ROOT

if TYPE_CHECKING:
    from nbformat import NotebookNode

# A link to another page: its words, and the page's name.
LINK = re.compile(r"\[([^\]]+)\]\(([a-z-]+)\.md\)")
_FRONT_MATTER = re.compile(r"\A---\n(.*?)\n---\n", re.DOTALL)


# A build asks for each of these many times. They are kept by text, so none goes stale.
@lru_cache(maxsize=128)
def _yaml(text: str) -> Any:
    return yaml.safe_load(text)


@lru_cache(maxsize=64)
def _notebook(text: str) -> "NotebookNode":
    import jupytext

    notebook = jupytext.reads(text, fmt="md:myst")
    # jupytext returns front matter that it does not know as a raw cell.
    notebook.cells = [cell for cell in notebook.cells if cell.cell_type != "raw"]
    return notebook


@dataclass(frozen=True)
class Chapter:
    """One jupytext file."""

    path: Path

    @property
    def slug(self) -> str:
        """The chapter's short name, which is its file's."""
        return self.path.stem

    @cached_property
    def text(self) -> str:
        """The source."""
        return self.path.read_text(encoding="utf-8")

    @cached_property
    def front_matter(self) -> dict[str, Any]:
        """The YAML at the top of the file."""
        found = _FRONT_MATTER.match(self.text)
        return deepcopy(_yaml(found[1])) if found else {}

    @property
    def about(self) -> dict[str, Any]:
        """The front matter's ``ryzyko`` entry, which every lesson has."""
        return dict(self.front_matter.get("ryzyko", {}))

    @property
    def rebuilds(self) -> bool:
        """Whether it rebuilds an article, as a primer does not."""
        return bool(self.about) and self.about.get("article", True)

    @property
    def executable(self) -> bool:
        """Whether the file is a notebook, and not a page of prose."""
        return "jupytext" in self.front_matter

    @property
    def title(self) -> str:
        """The first heading."""
        found = re.search(r"^# (.+)$", self.text, re.MULTILINE)
        return found[1] if found else self.slug

    @property
    def question(self) -> str:
        """The question that the opening asks in bold; empty if there is none."""
        found = re.search(r"\*\*([^*]+\?)\*\*", self.text.partition("\n```")[0])
        return " ".join(found[1].split()) if found else ""

    def notebook(self) -> "NotebookNode":
        """Return the chapter as a new notebook, not executed."""
        return deepcopy(_notebook(self.text))


def parts() -> dict[str, list[str]]:
    """Return the names of the pages in each part of the table of contents."""
    contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    return {
        part["caption"]: [Path(entry["file"]).name for entry in part["chapters"]]
        for part in contents["parts"]
    }


def lessons() -> list[Chapter]:
    """Return the pages that run, in the book's order: the primers and the chapters."""
    listed = [slug for slugs in parts().values() for slug in slugs]
    pages = [Chapter(CHAPTERS / f"{slug}.md") for slug in listed]
    return [page for page in pages if page.about]


def chapters() -> list[Chapter]:
    """Return the articles' chapters, in the book's order."""
    return [lesson for lesson in lessons() if lesson.rebuilds]


@cache
def numbers() -> dict[str, int | str]:
    """Return each lesson's number by its slug; those before chapter 1 have letters."""
    slugs = [lesson.slug for lesson in lessons()]
    first = slugs.index(chapters()[0].slug)
    return {
        slug: ascii_uppercase[place] if place < first else place - first + 1
        for place, slug in enumerate(slugs)
    }


def find(slug: str) -> Chapter:
    """Return the chapter named `slug`, listed in the contents or not yet.

    Raises
    ------
    InputError
        If there is none.
    """
    files = {path.stem: path for path in CHAPTERS.glob("*.md")}
    if slug in files and (chapter := Chapter(files[slug])).about:
        return chapter
    close = difflib.get_close_matches(slug, [c.slug for c in lessons()], n=1)
    hint = f"did you mean {close[0]}?" if close else "`ryzyko list` names them"
    raise InputError(f"there is no chapter {slug!r}; {hint}")
