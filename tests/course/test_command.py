"""`ryzyko assign` with bad arguments, and beside an existing course."""

import numpy as np
import pytest

from ryzyko import marking
from ryzyko.book.assignments import course as courses
from ryzyko.cli import main
from ryzyko.errors import BuildError

FIRST, SECOND = "var-confidence-interval", "present-value"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def assign(tmp_path, capsys):
    def run(*arguments, seed="secret", out=tmp_path / "course"):
        try:
            status = main(["assign", *arguments, f"--seed={seed}", f"--out={out}"])
        except SystemExit as stop:
            status = stop.code
        error = capsys.readouterr().err
        assert (status, error.count("\n")) in [(0, 0), (2, 1)], error
        return error

    return run


@pytest.mark.parametrize(
    ("arguments", "seed", "cause"),
    [
        (["var-confidence"], "x", f"did you mean {FIRST}"),
        ([FIRST, "primer-risk"], "x", "primer-risk has no assignment"),
        ([FIRST], " ", "--seed must not be empty"),
        ([], "x", "required: SLUG"),
        ([FIRST, "--add"], "x", "--add needs a course"),
    ],
)
def test_bad_arguments_get_one_line_and_no_folder(
    assign, tmp_path, arguments, seed, cause
):
    assert cause in assign(*arguments, seed=seed)
    assert not list(tmp_path.iterdir())


def test_without_nbgrader_it_says_what_to_install(assign, monkeypatch):
    monkeypatch.setattr(courses, "find_spec", lambda name: None)
    assert '".[course]"' in assign(FIRST)


def test_a_file_or_a_folder_in_use_is_left_alone(assign, tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    assert "is a file" in assign(FIRST, out=tmp_path / "mine.txt" / "course")
    assert "not empty" in assign(FIRST, out=tmp_path)
    assert contents(tmp_path) == {tmp_path / "mine.txt": b"mine"}


def test_a_course_grows_only_with_add_and_is_never_overwritten(
    assign, tmp_path, course
):
    folder = tmp_path / "course"
    assert not assign(FIRST, FIRST)
    with (folder / courses.CONFIG).open("a") as file:
        file.write("# The lecturer's own line.\n")
    before = contents(folder)
    assert "already has" in assign(FIRST, seed="other")
    assert "already has" in assign(SECOND, FIRST, "--add")
    assert "--add" in assign(SECOND)
    assert contents(folder) == before
    assert not assign(SECOND, "--add")
    del before[folder / "gradebook.db"]
    assert before.items() <= contents(folder).items()
    course(folder).nbgrader("db", "student", "add", "someone")
    assert set(course(folder).marks()) == {(FIRST, "someone"), (SECOND, "someone")}


def test_a_failure_leaves_no_half_course(tmp_path, monkeypatch):
    def fail(*_):
        raise BuildError("nbgrader failed")

    monkeypatch.setattr(courses, "_release", fail)
    with pytest.raises(BuildError):
        courses.write([SECOND], "secret", tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("value", "also", "wrong", "why"),
    [
        (5.0, 5.2, 7.0, "a right method would fail"),
        (5.0, 5.0, 5.12, "would forgive"),
        (0.15, 0.15, 7.0, "zero would nearly pass"),
        (np.nan, 5.0, 7.0, "not a number"),
    ],
)
def test_a_draw_that_would_mark_unfairly_is_drawn_again(value, also, wrong, why):
    with pytest.raises(marking.Redraw, match=why):
        marking.answer(
            "x",
            value,
            what="x",
            points=1,
            within=0.1,
            also=[also],
            mistakes={"": wrong},
        )
