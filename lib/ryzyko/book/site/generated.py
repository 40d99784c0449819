"""Filling in ``{ryzyko} NAME`` and ``{slides}`` on the pages around the chapters."""

import re
from collections.abc import Callable

import nbformat
from nbformat import NotebookNode

from ryzyko import show
from ryzyko.book.running.results import Results
from ryzyko.book.site import indexes, scoreboard, standings
from ryzyko.book.site.gallery import gallery
from ryzyko.book.slides import decks
from ryzyko.errors import BuildError
from ryzyko.source.chapters import find

_BLOCK = re.compile(r"^```\{ryzyko\} (.+)\n```$", re.MULTILINE)
_SLIDES = re.compile(r"\{slides\}`([a-z-]+)`")
_DECK = rf' (<a href="../{decks.FOLDER}/\1.html">slides</a>)'
_ARCHIVE = (
    f'For a room with no network, <a href="../{decks.ARCHIVE}" download>download all '
    "the decks</a>, unpack them, and open one in a browser."
)
_COUNTS = ("totals", "standings", "claims", "bases", "ledger")


def notebook(
    text: str, executed: dict[str, NotebookNode], results: Results, form: str
) -> NotebookNode:
    """Turn a page of prose into a notebook, as if its blocks had been executed.

    Parameters
    ----------
    text : str
        The page.
    executed, results
        The lessons of this build, and what they declare.
    form : {"html", "latex"}
        The output.

    Returns
    -------
    nbformat.NotebookNode
    """
    chapters = [find(slug) for slug in executed]
    makers: dict[str, Callable[[], str | show.Table]] = {
        "totals": lambda: standings.totals(results, form),
        "lasting": lambda: standings.lasting(results),
        "standings": lambda: standings.table(results, form),
        "gallery": lambda: gallery(executed, results, form),
        "claims": lambda: scoreboard.totals(results.claims),
        "bases": lambda: scoreboard.by_basis(results.claims),
        "ledger": lambda: scoreboard.ledger(results.claims, form),
        "methods": lambda: indexes.methods(chapters, form),
        "glossary": lambda: indexes.glossary(chapters, form),
        "slides": lambda: _ARCHIVE if form == "html" else "",
        "stats": indexes.shared_mathematics,
    }
    if not results.claims:  # a build of primers alone has nothing to count
        makers |= dict.fromkeys(_COUNTS, lambda: "")
    cells = []
    text = _SLIDES.sub(_DECK if form == "html" else "", text)
    for number, piece in enumerate(_BLOCK.split(text)):
        if number % 2 and piece not in makers:
            raise BuildError(f"there is no generated block {piece!r}")
        made = makers[piece]() if number % 2 else piece
        if isinstance(made, str):
            cells.append(nbformat.v4.new_markdown_cell(made))
        else:
            output = nbformat.v4.new_output("display_data", made._repr_mimebundle_())
            hidden = {"tags": ["remove-input"]}
            cells.append(nbformat.v4.new_code_cell(metadata=hidden, outputs=[output]))
    return nbformat.v4.new_notebook(cells=cells)
