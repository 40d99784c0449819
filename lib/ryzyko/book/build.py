"""Building the site or the PDFs, of the whole book or of some chapters."""

import hashlib
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import yaml
from jupyter_book.sphinx import build_sphinx
from nbformat import NotebookNode

from ryzyko.book.printing import tex
from ryzyko.book.running.execute import execute
from ryzyko.book.running.fingerprint import of_setting
from ryzyko.book.site import downloads
from ryzyko.errors import BuildError
from ryzyko.paths import ROOT
from ryzyko.source.chapters import find, lessons

_SITE_ONLY = "chapters/package"


def _contents(slugs: Sequence[str], builder: str) -> str:
    """Write the table of contents of some chapters, or of all."""
    contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    if slugs:
        entries = [{"file": f"chapters/{slug}"} for slug in dict.fromkeys(slugs)]
        contents["parts"] = [
            {"caption": "Chapters", "numbered": 2, "chapters": entries},
            {"caption": "Reference", "chapters": [{"file": "chapters/scoreboard"}]},
        ]
    if builder == "latex":
        for part in contents["parts"]:
            part["chapters"] = [e for e in part["chapters"] if e["file"] != _SITE_ONLY]
    return yaml.safe_dump(contents)


def _sphinx(slugs: Sequence[str], out: Path, builder: str) -> dict[str, NotebookNode]:
    """Build into ``out / builder``, and return the executed chapters."""
    chosen = [find(slug) for slug in dict.fromkeys(slugs)] or lessons()
    downloads.repository()
    out.mkdir(parents=True, exist_ok=True)
    # Run first, so that a failure reads as the chapter's and not as Sphinx's.
    executed = execute(chosen, out / "executed")
    doctrees, text = out / f".doctrees-{builder}", _contents(slugs, builder)
    contents = doctrees / "_toc.yml"
    stamp = doctrees / hashlib.sha256(f"{text}{of_setting()}".encode()).hexdigest()
    if not stamp.is_file():
        # What Sphinx remembers of other contents, or of other code, would be stale.
        shutil.rmtree(doctrees, ignore_errors=True)
        doctrees.mkdir()
        contents.write_text(text, encoding="utf-8")
        stamp.touch()
    print(f"Setting the {'pages' if builder == 'html' else 'PDFs'} ...", flush=True)
    status = build_sphinx(
        ROOT,
        out / builder,
        noconfig=True,
        path_config=ROOT / "_config.yml",
        confoverrides={
            "external_toc_path": contents.as_posix(),
            "latex_individualpages": False,
        },
        doctreedir=doctrees,
        builder=builder,
        warningiserror=True,
        keep_going=True,
        quiet=True,
    )
    if status:
        # Sphinx warns only of pages it reads, so a second build would pass.
        shutil.rmtree(doctrees, ignore_errors=True)
        raise BuildError("Sphinx reported the problems above")
    return executed


def site(slugs: Sequence[str], out: Path) -> Path:
    """Build the website, with warnings as errors.

    Parameters
    ----------
    slugs : sequence of str
        The chapters; all if empty.
    out : pathlib.Path
        The build folder. The site is its ``html``, and offers the PDFs in its ``pdf``.

    Returns
    -------
    pathlib.Path
        The front page.
    """
    _sphinx(slugs, out.resolve(), "html")
    return out.resolve() / "html" / "index.html"


def pdf(slugs: Sequence[str], out: Path) -> Path:
    """Build the A4 book and a handout a chapter, with and without solutions.

    Parameters
    ----------
    slugs, out
        As in :func:`site`. A site of the same chapters in `out` gains links to them.

    Returns
    -------
    pathlib.Path
        The book with solutions. The other files are beside it.
    """
    tex.require()
    out = out.resolve()
    executed = _sphinx(slugs, out, "latex")
    made = tex.typeset(out / "latex" / f"{tex.BOOK}.tex", executed, out / "xelatex")
    (out / "pdf").mkdir(exist_ok=True)
    for path in made:
        shutil.copy(path, out / "pdf")
    downloads.stamp(out / "pdf", executed)
    built = out / ".doctrees-html" / "_toc.yml"
    if built.is_file() and built.read_text("utf-8") == _contents(slugs, "html"):
        # In a new process: Sphinx's extensions keep state from the first build.
        command = [sys.executable, "-m", "ryzyko", "build", *slugs, "--out", str(out)]
        if subprocess.run(command).returncode:
            raise BuildError("the PDFs are built, but the site could not link to them")
    return out / "pdf" / f"{tex.BOOK}.pdf"
