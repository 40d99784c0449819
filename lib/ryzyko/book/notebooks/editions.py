"""An executed chapter as a notebook for a student: plain Markdown, and no outputs."""

import re
from collections.abc import Iterator, Mapping
from itertools import count

import nbformat
from nbformat import NotebookNode

from ryzyko import exercises
from ryzyko.source import citations
from ryzyko.source.chapters import LINK, numbers
from ryzyko.source.slides import unmarked

_SOLUTION_START = re.compile(r"^`{3,}\{solution-start\}.*\n(?::.*\n)*`{3,}$", re.M)
_SOLUTION_END = re.compile(r"^`{3,}\{solution-end\}\n`{3,}$", re.M)
_BOX = re.compile(
    r"^(`{3,})\{(admonition|note|hint|exercise)\} *([^\n]*)\n(?::[^\n]*\n)*(.*?)^\1$",
    re.M | re.S,
)
_EQUATION = re.compile(r"^\$\$((?:(?!\$\$).)*)\$\$(?: \(([\w-]+)\))?", re.M | re.S)

_SET_UP = """\
# Change anything you like: a result that moves will say so and carry on.
# The numbers in the text are the book's, and stay as they are.
try:
    from ryzyko import claims
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"This Python has no package {error.name!r}. In the book's folder, run "
        "`python -m pip install -r requirements.txt .` and then start Jupyter with "
        "`ryzyko lab`. The book's page 'Getting started' gives each step."
    ) from None

claims.explore()"""


# nbformat's own constructors validate every cell, which takes seconds for the book.
def _markdown(source: str) -> NotebookNode:
    return NotebookNode(cell_type="markdown", source=source, metadata=NotebookNode())


def _code(source: str = "") -> NotebookNode:
    return NotebookNode(
        cell_type="code",
        source=source,
        metadata=NotebookNode(),
        execution_count=None,
        outputs=[],
    )


def _number_equations(texts: list[str], prefix: str) -> list[str]:
    tags: dict[str, str] = {}

    def tag(found: re.Match[str]) -> str:
        if not found[2]:
            return found[0]
        tags[found[2]] = f"{prefix}{len(tags) + 1}"
        return f"$${found[1].rstrip()} \\tag{{{tags[found[2]]}}}\n$$"

    texts = [_EQUATION.sub(tag, text) for text in texts]
    return [re.sub(r"\{eq\}`(.+?)`", lambda m: f"({tags[m[1]]})", t) for t in texts]


def _open_boxes(texts: list[str], prefix: str) -> list[str]:
    exercise = count(1)

    def write(found: re.Match[str]) -> str:
        kind, title, body = found[2], found[3], found[4].strip()
        if kind == "exercise":
            heading = f"### Exercise {prefix}{next(exercise)}"
            return f"{heading}{': ' if title else ''}{title}\n\n{body}"
        if kind == "hint":
            return f"<details><summary>Hint</summary>\n\n{body}\n\n</details>"
        if kind == "note":
            title, body = "Note", f"{title}\n{body}".strip()
        return "\n".join(
            f"> {x}".rstrip() for x in f"**{title}**\n\n{body}".split("\n")
        )

    return [_BOX.sub(write, text) for text in texts]


def _pieces(
    executed: NotebookNode, prefix: str, files: Mapping[str, str]
) -> Iterator[NotebookNode]:
    """Yield the cells in plain Markdown, each marked if it belongs to a solution."""

    def link(found: re.Match[str]) -> str:
        return f"[{found[1]}]({files[found[2]]})" if found[2] in files else found[1]

    prose = [cell.source for cell in executed.cells if cell.cell_type != "code"]
    prose = [LINK.sub(link, unmarked(text)) for text in prose]
    texts = iter(
        _open_boxes(_number_equations(citations.resolve(prose), prefix), prefix)
    )
    inside = False
    for cell in executed.cells:
        if cell.cell_type == "code":
            tags = cell.metadata.get("tags", [])
            code = _code(cell.source)
            if "hide-input" in tags:
                code.metadata = {"jupyter": {"source_hidden": True}}
            elif "starter" in tags:
                code.metadata = {"tags": ["starter"]}
            yield NotebookNode(cell=code, solution=inside)
            continue
        text = _SOLUTION_START.sub("\0+**Solution.**", next(texts))
        for piece in ("=" + _SOLUTION_END.sub("\0-", text)).split("\0"):
            inside = {"+": True, "-": False, "=": inside}[piece[0]]
            if piece[1:].strip():
                markdown = _markdown(piece[1:].strip())
                yield NotebookNode(cell=markdown, solution=inside)


def _self_check(slug: str, what: str) -> NotebookNode:
    return _code(
        f"from ryzyko import exercises\n\nmy_answer = None  # {what}\n"
        f"exercises.check({slug!r}, {what!r}, my_answer)"
    )


def assemble(cells: list[NotebookNode]) -> str:
    """Return the text of a notebook file that holds `cells`."""
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # not random, so that two builds agree
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    notebook = nbformat.v4.new_notebook(metadata=metadata)
    notebook.cells = cells
    return str(nbformat.v4.writes(notebook)) + "\n"


def edition(
    slug: str,
    executed: NotebookNode,
    *,
    solutions: bool,
    files: Mapping[str, str] | None = None,
) -> str:
    """Write a chapter's notebook.

    Parameters
    ----------
    slug : str
        The chapter.
    executed : nbformat.NotebookNode
        From :func:`ryzyko.book.running.execute.execute`, for the numbers in its prose.
    solutions : bool
        If False, each solution gives way to its self-checks, below the starter code
        or an empty cell.
    files : mapping, optional
        The notebooks beside this one, by slug. Links to other chapters become text.

    Returns
    -------
    str
        The contents of an ``.ipynb`` file.
    """
    cells, inside = [], False
    prefix = f"{numbers()[slug]}." if slug in numbers() else ""
    for piece in _pieces(executed, prefix, files or {}):
        if solutions or not piece.solution:
            cells.append(piece.cell)
        else:
            if not inside and "starter" not in cells[-1].metadata.get("tags", []):
                cells.append(_code())
            if piece.cell.cell_type == "code":
                asked = exercises.answers(piece.cell.source)
                cells += [_self_check(slug, what) for what, _, _ in asked]
        inside = piece.solution
    first = next(i for i, cell in enumerate(cells) if cell.cell_type == "code")
    cells.insert(first, _code(_SET_UP))
    return assemble(cells)
