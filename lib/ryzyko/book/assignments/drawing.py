"""Running an assignment's file with a seed: its data, its text and its answers."""

import hashlib
import io
import pprint
import re
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ryzyko import checks, marking
from ryzyko.book.running.inline import ROLE
from ryzyko.errors import BuildError
from ryzyko.paths import CHAPTERS
from ryzyko.source.chapters import LINK, Chapter, find

FOLDER = CHAPTERS / "assignments"

_GUIDE = re.compile(r"^```\{guide\}\n:points: (\d+)\n(.*?)^```$", re.M | re.S)
_MOST_DRAWS = 50


@dataclass(frozen=True)
class Part:
    """A piece of an assignment, in reading order.

    Attributes
    ----------
    kind : {"prose", "given", "solution", "guide"}
        The student sees the first two, and fills in the others.
    text : str
        Markdown, or code.
    answers : list of ryzyko.marking.Answer
        Those that a solution arrives at.
    points : int
        Of the written question that a guide marks.
    """

    kind: str
    text: str
    answers: list[marking.Answer] = field(default_factory=list)
    points: int = 0


@dataclass(frozen=True)
class Assignment:
    """An assignment, as one seed makes it.

    Attributes
    ----------
    chapter : Chapter
        The chapter that it belongs to.
    parts : list of Part
        Its text, code and answers.
    tables : dict of pandas.DataFrame
        Its data by name, as the student's notebook reads them.
    files : dict of str
        The same, as the text of CSV files by file name.
    rejected : list of str
        Why each earlier draw was not used.
    """

    chapter: Chapter
    parts: list[Part]
    tables: dict[str, pd.DataFrame]
    files: dict[str, str]
    rejected: list[str]

    @property
    def answers(self) -> list[marking.Answer]:
        """Every number that is marked."""
        return [answer for part in self.parts for answer in part.answers]

    @property
    def points(self) -> tuple[int, int]:
        """The points that the tests give, and those that the lecturer gives."""
        automatic = sum(answer.points for answer in self.answers)
        return automatic, sum(part.points for part in self.parts)


def source(slug: str) -> Chapter:
    """Return the file of a chapter's assignment.

    Raises
    ------
    InputError
        If there is no such chapter, or it has none.
    """
    path = FOLDER / find(slug).path.name
    checks.require(
        path.is_file(),
        f"{slug} has no assignment; `ryzyko list` names the chapters that have one",
    )
    return Chapter(path)


def _plain(value: Any) -> Any:
    """Return a value in Python's own types, whose `repr` is code."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, dict):
        return {_plain(key): _plain(item) for key, item in value.items()}
    return type(value)(map(_plain, value)) if type(value) in (list, tuple) else value


def _handed(given: dict[str, Any]) -> tuple[str, dict[str, str], dict[str, Any]]:
    """Return the code that gives a student the data, its files, and what it sets."""
    lines, files = ["import numpy as np", "import pandas as pd", ""], {}
    names: dict[str, Any] = {}
    for name, value in given.items():
        if not isinstance(value, pd.DataFrame):
            text = pprint.pformat(_plain(value), sort_dicts=False, compact=True)
            lines.append(f"{name} = " + text.replace("\n", "\n   " + " " * len(name)))
            exec(lines[-1], names)
            continue
        options: dict[str, Any] = {"index_col": 0} if value.index.name else {}
        if isinstance(value.index, pd.DatetimeIndex):
            options = {"index_col": 0, "parse_dates": True}
        file = f"{name}.csv"
        files[file] = value.to_csv(index=bool(options), lineterminator="\n")
        written = "".join(f", {key}={option}" for key, option in options.items())
        lines.append(f'{name} = pd.read_csv("{file}"{written})')
        names[name] = pd.read_csv(io.StringIO(files[file]), **options)
    return "\n".join(lines), files, names | {"np": np, "pd": pd}


def _filled(text: str, names: dict[str, Any]) -> str:
    def value(role: re.Match[str]) -> str:
        return re.sub(r"(?<!\w)-(?=\d)", "−", str(eval(role[1], names)))

    return ROLE.sub(value, LINK.sub(r"\1", text)).strip()


def _prose(text: str, given: dict[str, Any], solved: dict[str, Any]) -> Iterator[Part]:
    """Split prose at its marking guides, which alone may quote the solution."""
    *pieces, last = _GUIDE.split(text)
    for start in range(0, len(pieces), 3):
        question, points, guide = pieces[start : start + 3]
        yield Part("prose", _filled(question, given))
        yield Part("guide", _filled(guide, solved), points=int(points))
    if last.strip():
        yield Part("prose", _filled(last, given))


def _run(file: Chapter, draw: marking.Draw, rejected: list[str]) -> Assignment:
    """Run the file once. The solutions get the data just as the student does."""
    cells = file.notebook().cells
    (drawing,) = (cell for cell in cells if "draw" in cell.metadata.get("tags", []))
    exec(compile(drawing.source, f"{file.path.name}, draw", "exec"), {})
    code, files, given = _handed(draw.given)
    solved = _handed(draw.given)[2] | {"marking": marking}
    parts: list[Part] = []
    for cell in cells:
        if cell is drawing:
            parts.append(Part("given", code))
        elif cell.cell_type == "markdown":
            parts += _prose(cell.source, given, solved)
        else:
            (kind,) = cell.metadata.tags
            if kind == "solution":
                parts.append(Part(kind, cell.source))
            before = len(draw.answers)
            exec(compile(cell.source, f"{file.path.name}, {kind}", "exec"), solved)
            parts[-1].answers.extend(draw.answers[before:])
    tables = {name: given[name] for name in draw.given if f"{name}.csv" in files}
    return Assignment(find(file.slug), parts, tables, files, rejected)


def draw(slug: str, seed: str) -> Assignment:
    """Draw and solve a chapter's assignment.

    Parameters
    ----------
    slug : str
        The chapter.
    seed : str
        Any text. The same text gives the same assignment.

    Returns
    -------
    Assignment

    Raises
    ------
    InputError
        If the chapter has no assignment, or the seed is empty.
    """
    file = source(slug)
    checks.require(seed.strip(), "--seed must not be empty; choose a secret phrase")
    # A slow hash: the data must not lead back to the seed, or to other weeks' data.
    secret = seed.encode(errors="surrogateescape")
    digest = hashlib.pbkdf2_hmac("sha256", secret, slug.encode(), 100_000)
    rejected: list[str] = []
    for rng in np.random.default_rng(int.from_bytes(digest)).spawn(_MOST_DRAWS):
        marking.current = marking.Draw(rng)
        try:
            with redirect_stdout(io.StringIO()):
                return _run(file, marking.current, rejected)
        except marking.Redraw as reason:
            rejected.append(str(reason))
    raise BuildError(f"no draw suits {slug} ({rejected[-1]}); try another seed")
