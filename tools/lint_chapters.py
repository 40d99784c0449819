"""Run ruff on the chapters' cells and assignments, and mypy on method cells.

Usage: python tools/lint_chapters.py [--fix] [SLUG...]
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

from ryzyko.book.running import inline
from ryzyko.paths import CHAPTERS, ROOT
from ryzyko.source.chapters import Chapter, find
from ryzyko.source.method import method_source


def _tool(*command: str | Path) -> int:
    return subprocess.run([sys.executable, "-m", *command], cwd=ROOT).returncode


def _notebook(chapter: Chapter) -> nbformat.NotebookNode:
    notebook = chapter.notebook()
    for cell in notebook.cells if not chapter.about else ():
        # An assignment's opening quotes data that are drawn below it.
        cell.source = cell.source.replace("{eval}", "{eval-last}")
    return notebook


def _write_back(chapter: Chapter, path: Path) -> None:
    """Copy ruff's changes into the chapter, leaving all else in its file alone."""
    text, start = chapter.text, 0
    new_cells = nbformat.read(path, as_version=4).cells
    old_cells = inline.runnable(_notebook(chapter))
    for old, new in zip(old_cells, new_cells, strict=True):
        if (place := text.find(f"\n{old.source}\n```", start)) >= 0:
            start = place + 1
            text = text[:start] + new.source + text[start + len(old.source) :]
    chapter.path.write_text(text, encoding="utf-8", newline="\n")


def _ruff(chapters: list[Chapter], folder: Path, fix: bool) -> int:
    paths = [folder / f"{c.path.parent.name}-{c.slug}.ipynb" for c in chapters]
    for chapter, path in zip(chapters, paths, strict=True):
        notebook = _notebook(chapter)
        # The numbers in prose are code too, though not ours to lay out.
        code = {cell.id for cell in notebook.cells if cell.cell_type == "code"}
        notebook.cells = list(inline.runnable(notebook))
        for cell in notebook.cells:
            if cell.id not in code:
                lines = (
                    f"{line}  # noqa: E501, RUF100" for line in cell.source.split("\n")
                )
                cell.source = "\n".join(["# fmt: off", *lines, "# fmt: on"])
        nbformat.write(notebook, path)
    settings = ("--config", "pyproject.toml", "--no-cache", "--quiet")
    if fix:
        _tool("ruff", "check", *settings, "--select=I", "--fix", *paths)
        _tool("ruff", "format", *settings, *paths)
        for chapter, path in zip(chapters, paths, strict=True):
            _write_back(chapter, path)
    return _tool("ruff", "check", *settings, *paths) | _tool(
        "ruff", "format", *settings, "--diff", *paths
    )


def _mypy(chapters: list[Chapter], folder: Path) -> int:
    paths = [folder / f"{chapter.slug.replace('-', '_')}.py" for chapter in chapters]
    for chapter, path in zip(chapters, paths, strict=True):
        path.write_text(method_source(Chapter(chapter.path)), encoding="utf-8")
    return _tool("mypy", "--follow-imports=silent", *paths)


def main() -> int:
    """Lint the chapters named, or all; mypy's line numbers are the chapter's own."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("slugs", nargs="*")
    parser.add_argument("--fix", action="store_true", help="format the cells in place")
    args = parser.parse_args()
    pages = [Chapter(path) for path in sorted(CHAPTERS.glob("*.md"))]
    chapters = [find(slug) for slug in args.slugs] or [p for p in pages if p.executable]
    paths = (CHAPTERS / "assignments" / chapter.path.name for chapter in chapters)
    files = chapters + [Chapter(path) for path in paths if path.is_file()]
    with tempfile.TemporaryDirectory() as folder:
        return _ruff(files, Path(folder), args.fix) | _mypy(chapters, Path(folder))


if __name__ == "__main__":
    sys.exit(main())
