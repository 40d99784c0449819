"""Filling a student's folder with notebooks, in the background."""

import os
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import nbformat
import platformdirs

from ryzyko.book.notebooks import editions
from ryzyko.book.running.execute import Batch, say
from ryzyko.book.running.kernels import writable
from ryzyko.errors import InputError
from ryzyko.paths import IN_CHECKOUT, ROOT
from ryzyko.source.chapters import Chapter, find, lessons, numbers, parts

CONTENTS = "00-contents.ipynb"

_WELCOME = """\
# Ryzyko

Open a chapter, and choose *Run > Run All Cells*.

The first time, `ryzyko lab` adds the notebooks one by one in this order, which takes
some minutes. Start with the first while the rest arrive."""


def _create(path: Path, text: str) -> None:
    """Make a new file appear whole; never touch one that exists."""
    partial = path.with_name(f".{uuid.uuid4()}.tmp")
    try:
        partial.write_text(text, encoding="utf-8")
        try:
            os.link(partial, path)  # unlike a rename, it replaces nothing
        except OSError:
            if not os.path.lexists(path):  # a memory stick, say, has no links
                partial.rename(path)
    finally:
        partial.unlink(missing_ok=True)


def _contents(files: dict[str, str]) -> str:
    lines = [_WELCOME]
    for part, slugs in parts().items():
        links = [
            f"- [{numbers()[s]}. {find(s).title}]({files[s]})"
            for s in slugs
            if s in files
        ]
        lines += ["", f"## {part}", "", *links] if links else []
    return editions.assemble([nbformat.v4.new_markdown_cell("\n".join(lines))])


def _cache() -> Path:
    if IN_CHECKOUT and writable(shared := ROOT / "_build" / "executed"):
        return shared
    return platformdirs.user_cache_path("ryzyko") / "executed"


class Folder:
    """A student's folder, and the notebooks that belong in it.

    Parameters
    ----------
    path, slugs, solutions
        As in :func:`ryzyko.book.notebooks.lab.write`.

    Attributes
    ----------
    files : dict
        Each notebook's name, by slug.
    missing : list of Chapter
        Those that the folder lacks at the start, in order.
    """

    def __init__(self, path: Path, slugs: Sequence[str], solutions: bool) -> None:
        chosen = [find(slug) for slug in dict.fromkeys(slugs)] or lessons()
        ending = "-solutions.ipynb" if solutions else ".ipynb"
        self.files = {chapter.slug: chapter.slug + ending for chapter in chosen}
        self.missing = [c for c in chosen if not (path / self.files[c.slug]).exists()]
        self._path, self._solutions, self._done = path, solutions, count(1)
        self._with_contents = not slugs and not solutions

    def _add(self, chapter: Chapter, batch: Batch) -> bool:
        name = self.files[chapter.slug]
        try:
            # The chapter runs once, because its prose holds computed numbers.
            executed, _ = batch.executed(chapter)
            text = editions.edition(
                chapter.slug, executed, solutions=self._solutions, files=self.files
            )
            _create(self._path / name, text)
        except Exception as error:  # whatever it is, the others must still be written
            if not batch.stop.is_set():
                cause = str(error).partition("\n")[0]
                self._say(f"Could not write {name}. {cause}")
            return False
        self._say(f"Added {name}")
        return True

    def _say(self, line: str) -> None:
        say(f"[{next(self._done)}/{len(self.missing)}] {line}")

    @contextmanager
    def filling(self, workers: int) -> Iterator[list[Future[bool]]]:
        """Write the missing notebooks in order, until the ``with`` block ends.

        Parameters
        ----------
        workers : int
            How many chapters to run side by side.

        Yields
        ------
        list of concurrent.futures.Future
            For each missing notebook, whether it was written.
        """
        if self.missing and not writable(self._path):
            raise InputError(f"cannot write to {self._path}; name another folder")
        if self._with_contents and not (self._path / CONTENTS).exists():
            _create(self._path / CONTENTS, _contents(self.files))
        batch = Batch(_cache(), strict=False)
        with ThreadPoolExecutor(workers) as pool:
            try:
                yield [pool.submit(self._add, c, batch) for c in self.missing]
            finally:
                pool.shutdown(wait=False, cancel_futures=True)
                batch.stop.set()
