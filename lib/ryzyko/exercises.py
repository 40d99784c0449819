"""Numerical answers to exercises, checked in the book and by the student."""

import ast
import re
import tomllib
from collections.abc import Iterator

from ryzyko import protocol
from ryzyko.errors import InputError
from ryzyko.paths import DATA
from ryzyko.source.chapters import find

_HINT = re.compile(r"^```\{hint\}\n(?::.*\n)*((?s:.*?))^```$", re.MULTILINE)


def answer(what: str, value: float, *, expected: float, within: float) -> None:
    """Print the number that a worked solution arrives at, and hold it in place.

    The student edition turns each such call into a self-check, so `what`,
    `expected` and `within` must be written as literals.

    Parameters
    ----------
    what : str
        The quantity with its unit, clear to a student who sees only the exercise.
    value : float
        The solution's result.
    expected, within : float
        The right answer, and how far from it a right method may land.

    Raises
    ------
    AssertionError
        If `value` is not the expected answer.
    """
    if not abs(value - expected) <= within and not protocol.exploring:
        raise AssertionError(f"{what}: computed {value:.6g}, expected {expected}")
    print(f"{what}: {value:,.0f}" if abs(value) >= 1e4 else f"{what}: {value:.4g}")


def answers(source: str) -> Iterator[tuple[str, float, float]]:
    """Find the calls of :func:`answer` in a cell.

    Parameters
    ----------
    source : str
        The cell's code.

    Yields
    ------
    tuple
        The quantity, the expected answer and the tolerance.
    """
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and re.fullmatch(
            r"(\w+\.)*exercises\.answer", ast.unparse(node.func)
        ):
            given = {k.arg: ast.literal_eval(k.value) for k in node.keywords}
            yield ast.literal_eval(node.args[0]), given["expected"], given["within"]


def _known(slug: str) -> dict[str, tuple[float, float, str]]:
    """Give each of a chapter's answers, earlier ones too, its tolerance and hint."""
    text = (DATA / "earlier-answers.toml").read_text(encoding="utf-8")
    earlier = tomllib.loads(text).get(slug, {})
    known = {what: (value, within, "") for what, (value, within) in earlier.items()}
    hint = ""
    for cell in find(slug).notebook().cells:
        if cell.cell_type == "code":
            for what, value, within in answers(cell.source):
                known[what] = (value, within, hint)
        elif hints := _HINT.findall(cell.source):
            hint = " ".join(hints[-1].split())
    return known


def check(slug: str, what: str, value: float | None) -> None:
    """Tell a student whether their answer is right, without giving it away.

    Parameters
    ----------
    slug : str
        The chapter.
    what : str
        The quantity, as the self-check cell names it.
    value : float or None
        The student's answer; None if there is none yet.
    """
    known = _known(slug)
    if what not in known:
        raise InputError(f"{slug} has no exercise that asks for {what!r}")
    if value is None:
        print("Put your answer in place of None, and run this cell again.")
        return
    expected, within, hint = known[what]
    if not hasattr(value, "__float__") or getattr(value, "shape", None):
        raise InputError(f"the answer must be one number, not a {type(value).__name__}")
    if abs(value - expected) <= within:
        print("Correct.")
    elif any(abs(value * scale - expected) <= within for scale in (100, 0.01, -1)):
        print("Not yet. Check the sign, and whether a fraction or a percentage is due.")
    else:
        print(f"Not yet.\nHint: {hint}" if hint else "Not yet.")
