"""Numbers in prose: ``{eval}`` roles, worked out where they stand in the chapter.

``{eval-last}`` waits for the last cell, so that the lesson can quote the audit.
"""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nbformat import NotebookNode

ROLE = re.compile(r"\{eval(?:-last)?\}`([^`]+)`")
_HERE = re.compile(r"\{eval\}`([^`]+)`")
_LAST = re.compile(r"\{eval-last\}`([^`]+)`")
MIME = "application/vnd.ryzyko.inline+json"


def _places(
    notebook: "NotebookNode",
) -> Iterator[tuple["NotebookNode", re.Pattern[str]]]:
    """Yield what is run, in order: code cells, and prose with one kind of role."""
    for role in (_HERE, _LAST):
        for cell in notebook.cells:
            if cell.cell_type == "code":
                yield from [(cell, role)] if role is _HERE else []
            elif role.search(cell.source):
                yield cell, role


def runnable(notebook: "NotebookNode") -> Iterator["NotebookNode"]:
    """Yield the code cells, and in place of prose a cell that evaluates its numbers."""
    # Every chapter's kernel loads this module, and nbformat takes two seconds.
    from nbformat.v4 import new_code_cell

    for cell, role in _places(notebook):
        if cell.cell_type == "code":
            yield cell
        else:
            found = (text.replace("\n", " ") for text in role.findall(cell.source))
            items = "".join(f"    {expression},\n" for expression in found)
            # Through `__import__`, so that the chapter gains no name.
            module = f"__import__({__name__!r}, fromlist=['emit'])"
            yield new_code_cell(f"{module}.emit([\n{items}])")


def emit(values: list[object]) -> None:
    """Hand the values of a paragraph's expressions from the kernel to the builder."""
    from IPython.display import display

    for value in values:
        if not isinstance(value, str | int) and not hasattr(value, "__index__"):
            raise TypeError(f"format {value!r} for prose, as in f'{{x:.2f}}'")
        if re.search(r"\b(nan|inf)\b", str(value)):
            raise ValueError(f"a number in prose came out as {value!r}")
    display({MIME: {"values": [str(value) for value in values]}}, raw=True)


def _substitute(text: str, role: re.Pattern[str], values: list[str]) -> str:
    rest = iter(values)

    def write(found: re.Match[str]) -> str:
        # At the head of a line, neither "-2" nor "1." may start a list.
        value = re.sub(r"(?<!\w)-(?=\d)", "−", next(rest))
        first = not text[: found.start()].rpartition("\n")[2].strip()
        if first and value.isdigit() and text.startswith((".", ")"), found.end()):
            return value + "\\"
        return value

    return role.sub(write, text)


def fill(notebook: "NotebookNode", outputs: list[list[dict[str, Any]]]) -> None:
    """Put the outputs of the :func:`runnable` cells into the chapter's notebook."""
    from nbformat import from_dict

    for (cell, role), own in zip(list(_places(notebook)), outputs, strict=True):
        if cell.cell_type == "code":
            cell.metadata.pop("execution", None)
            cell.execution_count = None
            cell.outputs = [from_dict(output) for output in own]
        else:
            # A warning may follow the numbers.
            shown = [output["data"] for output in own if "data" in output]
            cell.source = _substitute(cell.source, role, shown[-1][MIME]["values"])
