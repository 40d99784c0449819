"""Deciding when a chapter must be run again."""

import hashlib
import json
import os
import platform
import site
import sys
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

from nbformat import NotebookNode

from ryzyko.data import manifest
from ryzyko.paths import DATA, PACKAGE
from ryzyko.source.chapters import Chapter


def _digest(facts: object) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def _tree(top: Path) -> dict[str, str]:
    """Return the checksum of each file below `top`."""
    found = {}
    for folder, folders, names in os.walk(top):
        # An installed package holds the chapters too, in _book.
        folders[:] = sorted(set(folders) - {"__pycache__", "_book"})
        for path in (Path(folder, name) for name in sorted(names)):
            if path.is_file():  # an editor's lock may be a link to nothing
                found[path.relative_to(top).as_posix()] = manifest.checksum(path)
    return found


def _installed() -> list[str | None]:
    """Return the metadata, with name and version, of each distribution."""
    # Where a kernel looks. This process's sys.path grows as Sphinx loads.
    extra = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    folders = [*extra, site.getusersitepackages(), *site.getsitepackages()]
    texts = [
        found.read_text("METADATA") or found.read_text("PKG-INFO")
        for found in distributions(path=folders)
    ]
    return sorted(texts, key=str)


@cache
def _checksum(path: Path, *stamp: int) -> str:
    return manifest.checksum(path)


def _originals() -> dict[str, str]:
    """Return the checksum of each original file that is present."""
    found = {}
    if folder := manifest.folder():
        for name in manifest.rows():
            if (path := folder / name).is_file():
                # They are large, so one process reads an untouched file only once.
                now = path.stat()
                stamp = now.st_size, now.st_mtime_ns, now.st_ctime_ns
                found[name] = _checksum(path, *stamp)
    return found


def of_setting(*, originals: bool = True) -> str:
    """Fingerprint what all chapters share: the package, the data and the libraries.

    Parameters
    ----------
    originals : bool
        False for a run that is not given the original data.
    """
    python = [sys.version, sys.platform, platform.machine()]
    present = _originals() if originals else {}
    return _digest([_tree(PACKAGE), _tree(DATA), present, python, _installed()])


def of_code(
    chapter: Chapter, cells: list[NotebookNode], setting: str | None = None
) -> str:
    """Fingerprint a chapter's code in its setting. Prose does not count.

    What the code takes from other chapters is known only once it has run, so
    :mod:`ryzyko.book.running.borrowed` keeps that.

    Parameters
    ----------
    chapter : Chapter
    cells : list of nbformat.NotebookNode
        What is run.
    setting : str, optional
        From :func:`of_setting`, to save working it out for each chapter.
    """
    # A tag can make the runner skip a cell, or pass over its error.
    code = [(cell.source, cell.metadata.get("tags", [])) for cell in cells]
    return _digest([chapter.slug, code, setting or of_setting()])


def of_content(executed: NotebookNode) -> str:
    """Fingerprint what an executed chapter says and shows."""
    return _digest([(cell.source, cell.get("outputs")) for cell in executed.cells])
