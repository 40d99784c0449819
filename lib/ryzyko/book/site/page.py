"""Turning an executed chapter into what Sphinx sets, for the site or for print."""

import copy
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import nbformat
from nbformat import NotebookNode

from ryzyko.protocol import MIME
from ryzyko.source import citations
from ryzyko.source.chapters import LINK, numbers
from ryzyko.source.slides import unmarked

_HIDDEN = "pass"  # myst-nb drops a cell with no code, outputs and all
_CAPTION = re.compile(r'<p class="ryzyko-caption">|\\ryzykocaption\{')
_SOLUTION = re.compile(
    r"^(`{3,}\{solution-start\})|^(`{3,}\{solution-end\}\n`{3,})$", re.MULTILINE
)


def claim_anchor(slug: str, number: int) -> str:
    """Return the label of a chapter's claim, counted from 1."""
    return f"claim-{slug}-{number}"


def raw(form: str, text: str) -> str:
    """Return Markdown that passes `text` through to the writer of `form`."""
    return f"````````{{raw}} {form}\n{text}\n````````"


def _figure(payload: dict[str, Any], form: str) -> NotebookNode:
    """Set a picture or a slider as a numbered figure."""
    caption, data = payload["caption"], {"image/png": payload["png"]}
    classes = ["ryzyko-panels"] if payload["columns"] > 1 else []
    if form == "html" and (live := payload.get("live")):
        caption, data = live["caption"], {"text/html": live["control"]}
        classes.append("ryzyko-slider")
    figure = {
        "caption": re.sub(r"([\\`*_{}\[\]<>$&#|~])", r"\\\1", caption),
        "classes": " ".join(classes),
        "name": payload["name"] or "",
    }
    image = {"alt": payload["alt"], "width": "100%"}
    return nbformat.v4.new_code_cell(
        _HIDDEN,
        metadata={
            "tags": ["remove-input"],
            "mystnb": {"figure": figure, "image": image},
        },
        outputs=[nbformat.v4.new_output("display_data", data)],
    )


@dataclass
class _Counters:
    """The numbers of a page's next claim and next table."""

    slug: str
    claims: Iterator[int] = field(default_factory=lambda: count(1))
    tables: Iterator[int] = field(default_factory=lambda: count(1))

    def mark(self, text: str, kind: str, form: str) -> str:
        """Give a claim its anchor, or a lesson's table its number."""
        if kind == "claim" and form == "html":
            anchor = claim_anchor(self.slug, next(self.claims))
            return text.replace("<div ", f'<div id="{anchor}" ', 1)
        if kind == "table" and self.slug in numbers():
            label = f"Table {numbers()[self.slug]}.{next(self.tables)}"
            return _CAPTION.sub(lambda start: f"{start[0]}{label}: ", text, count=1)
        return text


def _output(output: NotebookNode, form: str, counters: _Counters) -> NotebookNode:
    """Give one output a cell of its own."""
    data = output.get("data", {})
    if MIME not in data and "text/markdown" in data:
        note = f"```{{note}}\n:class: ryzyko-record\n{data['text/markdown']}\n```"
        return nbformat.v4.new_markdown_cell(note)
    if MIME not in data:
        hidden = {"tags": ["remove-input"]}
        return nbformat.v4.new_code_cell(_HIDDEN, metadata=hidden, outputs=[output])
    payload = data[MIME]
    if payload["kind"] in ("figure", "slider"):
        return _figure(payload, form)
    text = data["text/html"] if form == "html" else payload["latex"]
    text = counters.mark(text, payload["kind"], form)
    return nbformat.v4.new_markdown_cell(raw(form, text))


def _is_folded(cell: NotebookNode) -> bool:
    return "hide-input" in cell.metadata.get("tags", [])


def _shows(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" or bool(unmarked(cell.source).strip())


def _join_folded(cells: list[NotebookNode]) -> list[NotebookNode]:
    """Put folded cells that have nothing between them behind one button."""
    joined: list[NotebookNode] = []
    for cell in cells:
        if (
            joined
            and all(map(_is_folded, (joined[-1], cell)))
            and not joined[-1].outputs
        ):
            cell.source = f"{joined.pop().source}\n\n\n{cell.source}"
        joined.append(cell)
    return joined


def _unlink(text: str, pages: Collection[str]) -> str:
    """Leave as plain words the links to chapters that this build leaves out."""

    def link(found: re.Match[str]) -> str:
        return found[0] if found[2] in pages else found[1]

    return LINK.sub(link, text)


def _mark_solution(found: re.Match[str]) -> str:
    """Bracket a solution, so that the edition without solutions can drop it."""
    if found[1]:
        return raw("latex", r"\ryzykosolutionbegin") + f"\n\n{found[1]}"
    return f"{found[2]}\n\n" + raw("latex", r"\ryzykosolutionend")


def prepare(
    slug: str, executed: NotebookNode, form: str, pages: Collection[str], bar: str = ""
) -> NotebookNode:
    """Lay out an executed chapter.

    Parameters
    ----------
    slug : str
        The chapter's name.
    executed : nbformat.NotebookNode
        From :func:`ryzyko.book.running.execute.execute`; left unchanged.
    form : {"html", "latex"}
        The output. In print, the code that the site folds away is left out.
    pages : collection of str
        The names of the pages in this build.
    bar : str
        HTML to stand under the title.

    Returns
    -------
    nbformat.NotebookNode
    """
    notebook = copy.deepcopy(executed)
    # A mark alone between two folded cells must not part them.
    notebook.cells = [cell for cell in notebook.cells if _shows(cell)]
    prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    resolved = citations.resolve([unmarked(cell.source) for cell in prose])
    for cell, text in zip(prose, resolved, strict=True):
        cell.source = _unlink(text, pages)
        if form == "latex":
            cell.source = _SOLUTION.sub(_mark_solution, cell.source)
    if bar:
        title, _, rest = prose[0].source.lstrip().partition("\n")
        prose[0].source = f"{title}\n\n{raw('html', bar)}\n{rest}"
    counters = _Counters(slug)
    cells = []
    for cell in _join_folded(notebook.cells):
        outputs = cell.get("outputs", [])
        ours = any({MIME, "text/markdown"} & set(o.get("data", {})) for o in outputs)
        if form == "latex" and _is_folded(cell):
            cells += [_output(output, form, counters) for output in outputs]
        elif ours:
            cell.outputs = []
            cells += [cell, *(_output(output, form, counters) for output in outputs)]
        else:
            cells.append(cell)
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # not random, so an unchanged page is not set again
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    return nbformat.v4.new_notebook(cells=cells, metadata=metadata)
