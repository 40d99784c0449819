"""A student's own folder of notebooks, and JupyterLab on it."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import nbformat
import platformdirs

from ryzyko import protocol
from ryzyko.book.notebooks import editions
from ryzyko.book.running.execute import execute
from ryzyko.data import manifest
from ryzyko.errors import BuildError
from ryzyko.paths import IN_CHECKOUT, ROOT
from ryzyko.source.chapters import Chapter, find, lessons, numbers, parts

CONTENTS = "00-contents.ipynb"

# JupyterLab would otherwise ask the internet for news, updates and extensions.
_OFFLINE = (
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
)


def _create(path: Path, text: str) -> None:
    """Write a new file whole, or not at all; never touch one that exists."""
    try:
        file = path.open("x", encoding="utf-8")
    except FileExistsError:
        return
    try:
        with file:
            file.write(text)
    except BaseException:
        path.unlink()
        raise


def _contents(files: dict[str, str]) -> str:
    lines = ["# Ryzyko", "", "Open a chapter, and choose *Run > Run All Cells*."]
    for part, slugs in parts().items():
        links = [
            f"- [{numbers()[s]}. {find(s).title}]({files[s]})"
            for s in slugs
            if s in files
        ]
        lines += ["", f"## {part}", "", *links] if links else []
    return editions.assemble([nbformat.v4.new_markdown_cell("\n".join(lines))])


def write(folder: Path, slugs: Sequence[str] = (), *, solutions: bool = False) -> int:
    """Add the notebooks that `folder` lacks, and leave those that it has.

    Parameters
    ----------
    folder : pathlib.Path
        The student's folder.
    slugs : sequence of str
        The chapters; all if empty.
    solutions : bool
        Write ``<slug>-solutions.ipynb``, and not the student edition.

    Returns
    -------
    int
        How many chapters were added.
    """
    chosen: list[Chapter] = [find(s) for s in dict.fromkeys(slugs)] or lessons()
    ending = "-solutions.ipynb" if solutions else ".ipynb"
    files = {chapter.slug: chapter.slug + ending for chapter in chosen}
    folder.mkdir(parents=True, exist_ok=True)
    missing = [c for c in chosen if not (folder / files[c.slug]).exists()]
    home = ROOT / "_build" if IN_CHECKOUT else platformdirs.user_cache_path("ryzyko")
    # The chapters run once, because their prose holds computed numbers.
    for slug, executed in execute(missing, home / "executed").items():
        text = editions.edition(slug, executed, solutions=solutions, files=files)
        _create(folder / files[slug], text)
    if not slugs and not solutions:
        _create(folder / CONTENTS, _contents(files))
    return len(missing)


def command(folder: Path) -> list[str]:
    """Return the command that serves `folder` in JupyterLab."""
    root = f"--ServerApp.root_dir={folder.resolve()}"
    start = [f"--LabApp.default_url=/lab/tree/{CONTENTS}"]
    start = start if (folder / CONTENTS).exists() else []
    return [sys.executable, "-m", "jupyterlab", root, *_OFFLINE, *start]


def serve(folder: Path) -> None:
    """Run JupyterLab on `folder` until the user stops it."""
    variables = {k: v for k, v in os.environ.items() if k != protocol.STATIC}
    if data := manifest.folder():
        variables[manifest.VARIABLE] = str(data)
    server = subprocess.Popen(command(folder), env=variables)
    while server.poll() is None:
        try:
            server.wait()
        except KeyboardInterrupt:
            continue  # JupyterLab got it too, and asks before it shuts down
    if server.returncode:
        raise BuildError("JupyterLab stopped with the error above")
