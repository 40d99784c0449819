"""Writing a course folder, whole or not at all."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path

from ryzyko import checks
from ryzyko.book import standalone
from ryzyko.book.assignments import drawing, notebook, sheets
from ryzyko.errors import BuildError

CONFIG = "nbgrader_config.py"

_SETTINGS = """\
c = get_config()

c.CourseDirectory.course_id = {name!r}
# Seconds for one cell. A student's right method may be a slow one.
c.Execute.timeout = 300
"""


def _places(slug: str) -> list[str]:
    """Return all that one assignment puts into a course."""
    pages = [f"sheets/{slug}.html", f"keys/{slug}.html"]
    return [f"source/{slug}", f"release/{slug}", *pages]


def _check(folder: Path, slugs: Sequence[str], add: bool) -> None:
    """Refuse a place at which anything would be overwritten."""
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    checks.require(nearest.is_dir(), f"--out needs a folder, but {nearest} is a file")
    course = (folder / CONFIG).is_file()
    checks.require(course or not add, f"--add needs a course, and {folder} is none")
    for slug in slugs:
        checks.require(
            not any((folder / place).exists() for place in _places(slug)),
            f"{folder} already has {slug}, and a course is never overwritten; "
            "choose another folder with --out",
        )
    checks.require(
        add or not folder.exists() or not any(folder.iterdir()),
        f"{folder} is not empty, and a course is never overwritten; choose another "
        f"folder with --out{', or extend this course with --add' * course}",
    )


def _write_files(course: Path, assignments: Sequence[drawing.Assignment]) -> None:
    """Write all but the release."""
    files = {}
    if not (course / CONFIG).exists():
        files[CONFIG] = _SETTINGS.format(name=re.sub(r"[^\w-]+", "-", course.name))
    for assignment in assignments:
        slug = assignment.chapter.slug
        source, _, sheet, key = _places(slug)
        files[f"{source}/{slug}.ipynb"] = notebook.text(assignment)
        files |= {f"{source}/{file}": text for file, text in assignment.files.items()}
        files[sheet] = sheets.page(assignment, key=False)
        files[key] = sheets.page(assignment, key=True)
    for path, text in files.items():
        (course / path).parent.mkdir(parents=True, exist_ok=True)
        (course / path).write_text(text, encoding="utf-8", newline="\n")
    for pages in ("sheets", "keys"):
        if not (script := course / pages / standalone.MATHJAX).exists():
            shutil.copyfile(standalone.mathjax(), script)


def _release(course: Path, pattern: str) -> None:
    """Have nbgrader enter assignments in a course's gradebook, and release them."""
    command = [sys.executable, "-m", "nbgrader", "generate_assignment", pattern]
    # Whatever root the lecturer's own settings name, this folder is the course.
    command += [f"--CourseDirectory.root={course}", "--log-level=ERROR"]
    # It starts a helper by name, which an environment that is not activated would hide.
    path = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    variables = {**os.environ, "PATH": path}
    done = subprocess.run(command, cwd=course, env=variables, capture_output=True)
    if done.returncode:
        said = done.stderr.decode(errors="replace")
        raise BuildError(f"nbgrader could not make the release:\n{said}")


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def write(
    slugs: Sequence[str],
    seed: str,
    folder: Path,
    *,
    add: bool = False,
    say: Callable[[str], None] = lambda line: None,
) -> None:
    """Write an nbgrader course with one assignment for each chapter named.

    Parameters
    ----------
    slugs : sequence of str
        The chapters.
    seed : str
        The secret that chooses the data. It is not stored.
    folder : pathlib.Path
        A new or empty folder.
    add : bool
        Whether `folder` is a course already, which is to gain these assignments.
    say : callable
        Takes a line of progress.

    Raises
    ------
    InputError
        If an argument is unusable, or nbgrader is not installed.
    """
    slugs, folder = list(dict.fromkeys(slugs)), folder.resolve()
    for slug in slugs:
        drawing.source(slug)
    _check(folder, slugs, add)
    checks.require(
        find_spec("nbgrader"),
        "assign needs nbgrader; in the book's folder, run "
        '`python -m pip install ".[course]"`',
    )
    assignments = []
    for number, slug in enumerate(slugs, start=1):
        assignments.append(drawing.draw(slug, seed))
        say(f"[{number}/{len(slugs)}] drew {slug}")
    folder.mkdir(parents=True, exist_ok=True)
    try:
        _write_files(folder, assignments)
        for pattern in slugs if add else ["*"]:
            _release(folder, pattern)
    except BaseException:
        added = [folder / place for slug in slugs for place in _places(slug)]
        for path in added if add else list(folder.iterdir()):
            _remove(path)
        raise
