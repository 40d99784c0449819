"""The Sphinx extension through which ``jupyter-book build`` runs the chapters."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from ryzyko.book.running.execute import execute
from ryzyko.book.running.results import Results
from ryzyko.book.site import generated, numbering, page
from ryzyko.book.site.downloads import Downloads
from ryzyko.source.chapters import Chapter


@dataclass
class _Book:
    """The build under way: its pages as notebooks in JSON, its results and files."""

    pages: dict[str, str] = field(default_factory=dict)
    results: Results = field(default_factory=Results)
    downloads: Downloads | None = None


_book = _Book()


def read(text: str) -> NotebookNode:
    """Read a page for myst-nb: a prepared notebook, or else plain Markdown."""
    if text.startswith('{"'):
        return nbformat.from_dict(json.loads(text))
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])


def _prepare(app: Sphinx) -> None:
    form = "latex" if app.builder.format == "latex" else "html"
    names = list(app.config.external_site_map)
    sources = {name: Chapter(Path(app.srcdir) / f"{name}.md") for name in names}
    chapters = [source for source in sources.values() if source.executable]
    out = Path(app.outdir).parent
    executed = execute(chapters, out / "executed", logging.getLogger(__name__).info)
    _book.results = Results.of(executed)
    _book.downloads = Downloads(executed, out / "pdf") if form == "html" else None
    slugs = [source.slug for source in sources.values()]
    for name, source in sources.items():
        notebook = executed.get(source.slug) or generated.notebook(
            source.text, executed, _book.results, form
        )
        bar = _book.downloads.bar(source.slug) if _book.downloads else ""
        prepared = page.prepare(source.slug, notebook, form, slugs, bar)
        _book.pages[name] = json.dumps(prepared)


def _outdated(app: Sphinx, env: BuildEnvironment, *_: Any) -> list[str]:
    """Name the pages whose outputs changed, though their files may not have."""
    before = getattr(env, "ryzyko_pages", {})
    now = {k: hashlib.sha256(v.encode()).hexdigest() for k, v in _book.pages.items()}
    vars(env)["ryzyko_pages"] = now
    return [name for name in now if before.get(name) != now[name]]


def _source(app: Sphinx, name: str, source: list[str]) -> None:
    source[0] = _book.pages.get(name, source[0])


def _drop_thebe(app: Sphinx, name: str, template: str, context: Any, _: Any) -> None:
    """Leave out the scripts for remote kernels, which are unused and clash."""
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error is None and _book.downloads:
        _book.results.write(Path(app.outdir))
        _book.downloads.write(Path(app.outdir))


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.connect("builder-inited", _prepare)
    app.connect("env-get-outdated", _outdated)
    app.connect("env-get-updated", numbering.forget, priority=100)
    app.connect("env-get-updated", numbering.renumber, priority=900)
    app.connect("source-read", _source)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", _finish)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
