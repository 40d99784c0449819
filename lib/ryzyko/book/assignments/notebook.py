"""A drawn assignment as the source notebook of nbgrader, which makes the release."""

from collections.abc import Iterator
from typing import Any

import nbformat
from nbformat import NotebookNode

from ryzyko import marking
from ryzyko.book.assignments.drawing import Assignment, Part
from ryzyko.book.notebooks import editions

_RULES = """\
Allow about 90 minutes. The numbers earn {0} points, and the written answer {1}.

- Replace `raise NotImplementedError()` by your code, and leave each number in the \
variable that the task names. Do not round it.
- The cell after yours checks only that the answer is a number. Hidden tests mark it, \
and accept any right method.
- You may add cells, and use `ryzyko.paper("{2}")`. Do not delete or copy the cells \
that are here, and do not rename this file.
- Before you hand in, choose *Kernel > Restart Kernel and Run All Cells*."""


def _cell(kind: str, text: str, name: str, **flags: Any) -> NotebookNode:
    make = (
        nbformat.v4.new_code_cell if kind == "code" else nbformat.v4.new_markdown_cell
    )
    settings = {"grade": False, "solution": False, "task": False} | flags
    settings |= {"locked": not settings["solution"], "schema_version": 3}
    return make(text, metadata={"nbgrader": settings | {"grade_id": name}})


def points_text(points: int) -> str:
    """Write "1 point" or "2 points"."""
    return f"{points} point{'s' * (points != 1)}"


def asked(part: Part) -> str:
    """List in Markdown the numbers that a task asks for."""
    return "\n".join(
        f"- `{answer.name}`: {answer.what} ({points_text(answer.points)})"
        for answer in part.answers
    )


def _test(answer: marking.Answer) -> str:
    low, high = answer.value - answer.within, answer.value + answer.within
    return f"""\
# {points_text(answer.points)}
assert np.ndim({answer.name}) == 0, "{answer.name} must be one number"
assert np.isfinite(float({answer.name})), "{answer.name} must be finite"
### BEGIN HIDDEN TESTS
assert {low:.12g} <= float({answer.name}) <= {high:.12g}, (
    f"{answer.name} is {{float({answer.name}):.6g}}, but should be {answer.value:.6g}"
)
### END HIDDEN TESTS"""


def _hidden(text: str) -> str:
    return f"### BEGIN SOLUTION\n{text}\n### END SOLUTION"


def _cells(assignment: Assignment) -> Iterator[NotebookNode]:
    for number, part in enumerate(assignment.parts):
        if part.kind == "prose":
            yield _cell("markdown", part.text, f"text-{number}")
        elif part.kind == "given":
            rules = _RULES.format(*assignment.points, assignment.chapter.slug)
            yield _cell("markdown", rules, "rules")
            yield _cell("code", part.text, "data")
        elif part.kind == "guide":
            yield _cell("markdown", f"*{points_text(part.points)}.*", f"ask-{number}")
            marked = {"grade": True, "solution": True, "points": part.points}
            yield _cell("markdown", _hidden(part.text), f"written-{number}", **marked)
        else:
            yield _cell("markdown", f"Give:\n\n{asked(part)}", f"ask-{number}")
            yield _cell("code", _hidden(part.text), f"work-{number}", solution=True)
            for answer in part.answers:
                marked = {"grade": True, "points": answer.points}
                yield _cell("code", _test(answer), answer.name, **marked)


def text(assignment: Assignment) -> str:
    """Return the ``.ipynb`` file, with solutions and hidden tests."""
    return editions.assemble(list(_cells(assignment)))
