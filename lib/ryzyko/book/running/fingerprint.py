"""Deciding when a chapter must be run again."""

import hashlib
import json
import re
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path

from nbformat import NotebookNode

from ryzyko.data import manifest
from ryzyko.paths import DATA, PACKAGE
from ryzyko.source.chapters import Chapter, find
from ryzyko.source.method import method_source

_LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "arch", "matplotlib", "numba")


@cache
def _versions() -> list[str]:
    return [sys.version, *map(version, _LIBRARIES)]


@cache
def _checksum(path: Path, modified: int) -> str:
    return manifest.checksum(path)


def _modules(code: str) -> set[Path]:
    """List the package's files that `code` can reach."""
    always = ("*.py", "show/*.py", "claims/*.py", "data/*.py", "**/inline.py")
    found = {path for pattern in always for path in PACKAGE.glob(pattern)}
    if re.search(r"read_prices|read_table|\breader\b", code):
        found |= set(PACKAGE.glob("data/reader/**/*.py"))
    # A module of ryzyko.stats counts once anything already counted names it.
    folder = PACKAGE / "stats"
    new = {folder / "__init__.py"}
    while new:
        found |= new
        code += "".join(path.read_text(encoding="utf-8") for path in new)
        words = {"__init__", *re.findall(r"\w+", code)}
        new = {path for path in folder.rglob("*.py") if path.stem in words} - found
    return found


def of_code(chapter: Chapter, cells: list[NotebookNode]) -> str:
    """Fingerprint all that decides a chapter's outputs. Prose does not."""
    code = [cell.source for cell in cells]
    borrowed = sorted(set(re.findall(r'paper\("([a-z-]+)"\)', "".join(code))))
    code += [" ".join(method_source(find(slug)).split()) for slug in borrowed]
    originals = []
    if "original.run(" in chapter.text and (folder := manifest.folder()):
        present = (folder / name for name in manifest.rows())
        originals = [(p.name, p.stat().st_mtime_ns) for p in present if p.is_file()]
    # A record whose name is not written out could be any.
    read = re.findall(r'original\.recorded\((?:"([a-z-]+))?', chapter.text)
    owners = {chapter.slug, *(name or "*" for name in read)}
    files = [
        *_modules("\n".join(code)),
        DATA / "original-manifest.csv",
        *(DATA / "samples").glob("*.*"),
        *((DATA / "templates").glob("*.*") if "template" in chapter.text else []),
        *(DATA / "printed" / chapter.slug).glob("*.*"),
        *{p for owner in owners for p in (DATA / "recorded").glob(f"{owner}.*")},
    ]
    sums = [_checksum(path, path.stat().st_mtime_ns) for path in sorted(files)]
    facts = [code, originals, sums, _versions()]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def of_content(executed: NotebookNode) -> str:
    """Fingerprint what an executed chapter says and shows."""
    cells = [(cell.source, cell.get("outputs")) for cell in executed.cells]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()
