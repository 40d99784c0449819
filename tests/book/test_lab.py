import asyncio
import os
import subprocess
import sys
from pathlib import Path
from threading import Event

import nbformat
import pytest
from tornado.web import HTTPError

from ryzyko import InputError, exercises
from ryzyko.book.notebooks import folder, lab
from ryzyko.book.notebooks.waiting import WaitingContents
from ryzyko.book.running import inline, kernels
from ryzyko.book.running.execute import Batch
from ryzyko.errors import BuildError
from ryzyko.source.chapters import lessons

SLUG = "var-confidence-interval"
FIRST, SECOND, THIRD = (lesson.slug for lesson in lessons()[:3])


@pytest.fixture(autouse=True)
def before(monkeypatch):
    """Run no kernel. A test may give, by slug, something to do in its place."""
    actions = {}

    def executed(batch, chapter):
        actions.get(chapter.slug, lambda batch: None)(batch)
        notebook = chapter.notebook()
        for cell in notebook.cells:
            cell.source = inline.ROLE.sub("1", cell.source)
        return notebook, 0

    monkeypatch.setattr(Batch, "executed", executed)
    return actions


def stems(path):
    return {file.stem for file in path.iterdir()}


def fail(batch):
    raise BuildError("It failed: ValueError: no\nTraceback")


def test_jupyterlab_opens_after_the_first_notebook_and_its_end_stops_the_rest(
    before, tmp_path, monkeypatch, capsys
):
    serving, third_runs = Event(), Event()

    def run_until_stopped(batch):
        third_runs.set()
        batch.stop.wait(600)
        fail(batch)

    def serve(path):
        at_first = stems(path)
        serving.set()
        assert at_first == {"00-contents", FIRST}
        assert third_runs.wait(600)

    before.update({SECOND: lambda _: serving.wait(600), THIRD: run_until_stopped})
    monkeypatch.setattr(lab, "workers", lambda: 2)
    monkeypatch.setattr(lab, "serve", serve)
    lab.start(tmp_path)
    assert stems(tmp_path) == {"00-contents", FIRST, SECOND}
    total = len(lessons())
    assert capsys.readouterr().out.splitlines()[1:] == [
        f"[1/{total}] Added {FIRST}.ipynb",
        f"[2/{total}] Added {SECOND}.ipynb",
        f"Notebooks still missing: {total - 2}. Run the same command to add them.",
    ]
    before.clear()
    assert lab.write(tmp_path, [FIRST, SECOND, THIRD]) == 1


def test_a_chapter_that_fails_denies_no_other(before, tmp_path, monkeypatch, capsys):
    before[FIRST] = fail
    with pytest.raises(BuildError, match=f"for {FIRST}; see above"):
        lab.write(tmp_path, [FIRST, SECOND])
    assert stems(tmp_path) == {SECOND}
    said = capsys.readouterr().out
    assert f"Could not write {FIRST}.ipynb. It failed: ValueError: no\n" in said
    assert "Traceback" not in said
    served = []
    monkeypatch.setattr(lab, "serve", served.append)
    lab.start(tmp_path, [FIRST])
    assert served == [tmp_path]


@pytest.mark.parametrize("links", [True, False])
def test_a_file_made_while_its_chapter_runs_is_kept(
    links, before, tmp_path, monkeypatch
):
    def refuse(*paths):
        raise PermissionError

    if not links:
        monkeypatch.setattr(os, "link", refuse)
    before[FIRST] = lambda _: (tmp_path / f"{FIRST}.ipynb").write_text("my work")
    lab.write(tmp_path, [FIRST, SECOND])
    assert (tmp_path / f"{FIRST}.ipynb").read_text() == "my work"
    assert stems(tmp_path) == {FIRST, SECOND}


def test_a_missing_lesson_is_explained_until_it_is_written(tmp_path):
    manager = WaitingContents(root_dir=str(tmp_path))
    assert not asyncio.run(manager.get(f"/{SLUG}.ipynb", content=False))["writable"]
    with pytest.raises(HTTPError, match="not ready yet"):
        asyncio.run(manager.get(f"/{SLUG}.ipynb"))
    assert stems(tmp_path) == set()
    with pytest.raises(HTTPError, match="404"):
        asyncio.run(manager.get("my-own.ipynb", content=False))
    lab.write(tmp_path, [SLUG])
    assert asyncio.run(manager.get(f"{SLUG}.ipynb", content=False))["writable"]


def test_notebooks_need_no_writable_home_and_no_sound_original_data(
    tmp_path, monkeypatch, capsys
):
    # Nothing can be made below a file, whoever runs the tests.
    (file := tmp_path / "file").touch()
    for name in ("XDG_CACHE_HOME", "JUPYTER_RUNTIME_DIR", "RYZYKO_DATA"):
        monkeypatch.setenv(name, str(file / "below"))
    monkeypatch.setattr(folder, "ROOT", file)
    assert lab.write(tmp_path / "mine", [SLUG]) == 1
    served = lab._environment(tmp_path / "mine")
    assert kernels.writable(Path(served["JUPYTER_RUNTIME_DIR"]))
    assert "will use the recorded results" in capsys.readouterr().out
    assert "RYZYKO_DATA" not in served
    assert "RYZYKO_DATA" not in kernels.environment(tmp_path, originals=False)
    with pytest.raises(InputError, match="name another folder"):
        lab.write(file / "mine", [SLUG])


def test_a_students_edits_are_kept(tmp_path):
    assert lab.write(tmp_path, [SLUG]) == 1
    (tmp_path / f"{SLUG}.ipynb").write_text("my work")
    assert lab.write(tmp_path, [SLUG]) == 0
    assert lab.write(tmp_path, [SLUG], solutions=True) == 1
    assert (tmp_path / f"{SLUG}.ipynb").read_text() == "my work"


def test_an_unknown_chapter_writes_nothing(tmp_path):
    with pytest.raises(InputError, match=f"did you mean {SLUG}"):
        lab.write(tmp_path / "mine", ["var-confidence"])
    assert not (tmp_path / "mine").exists()


@pytest.mark.parametrize(
    ("value", "reply"),
    [(0.49, "Correct."), (0.3, "Not yet.\n"), (48.8, "percentage"), (None, "Put your")],
)
def test_a_self_check_judges_without_telling(value, reply, capsys):
    exercises.check(SLUG, "Probability of rejecting", value)
    said = capsys.readouterr().out
    assert reply in said
    assert "488" not in said


def test_a_solution_that_moves_fails():
    with pytest.raises(AssertionError, match="expected 1"):
        exercises.answer("One", float("nan"), expected=1, within=0.1)


def test_a_wrong_answer_gets_its_own_exercises_hint(capsys):
    exercises.check(SLUG, "Probability of rejecting", 0.3)
    assert "Hint: No simulation is needed." in capsys.readouterr().out


def test_without_the_package_a_notebook_says_what_to_install(tmp_path):
    lab.write(tmp_path, [SLUG])
    cells = nbformat.read(tmp_path / f"{SLUG}.ipynb", as_version=4).cells
    first = next(cell.source for cell in cells if cell.cell_type == "code")
    bare = [sys.executable, "-I", "-S", "-c", first]
    run = subprocess.run(bare, capture_output=True, text=True)
    assert "pip install -r requirements.txt ." in run.stderr.splitlines()[-1]
