import subprocess
import sys

import nbformat
import pytest

from ryzyko import InputError, exercises
from ryzyko.book.notebooks import lab
from ryzyko.book.running import inline

SLUG = "var-confidence-interval"


@pytest.fixture(autouse=True)
def no_kernels(monkeypatch):
    def execute(chapters, cache):
        done = {chapter.slug: chapter.notebook() for chapter in chapters}
        for cell in (cell for notebook in done.values() for cell in notebook.cells):
            cell.source = inline.ROLE.sub("1", cell.source)
        return done

    monkeypatch.setattr(lab, "execute", execute)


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
