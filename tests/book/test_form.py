"""What every chapter must have, read from its source."""

import builtins
import json
import re
import symtable
import tomllib

import nbformat
import pytest

from ryzyko.book.notebooks import editions
from ryzyko.book.running import inline
from ryzyko.data import manifest
from ryzyko.paths import CHAPTERS, DATA, ROOT
from ryzyko.source import cells
from ryzyko.source.chapters import LINK, Chapter, chapters, lessons, numbers, parts
from ryzyko.source.method import method_source
from ryzyko.source.slides import MARK

each_chapter = pytest.mark.parametrize("chapter", chapters(), ids=lambda c: c.slug)
each_lesson = pytest.mark.parametrize("lesson", lessons(), ids=lambda c: c.slug)


def code_cells(lesson):
    return [cell for cell in lesson.notebook().cells if cell.cell_type == "code"]


def test_the_contents_list_every_page_and_every_link_leads_to_one():
    listed = {"index", *(slug for slugs in parts().values() for slug in slugs)}
    assert listed == {path.stem for path in CHAPTERS.glob("*.md")}
    for slug in listed:
        text = Chapter(CHAPTERS / f"{slug}.md").text
        assert {target for _, target in LINK.findall(text)} <= listed, slug


@each_lesson
def test_a_lesson_has_its_parts_in_order(lesson):
    wanted = ["Exercises", "Further reading", "References"]
    if lesson.rebuilds:
        wanted = ["What holds", "Exercises", "The article, checked", *wanted[1:]]
    headings = re.findall(r"^## (.+)$", lesson.text, re.MULTILINE)
    assert [heading for heading in headings if heading in wanted] == wanted
    assert lesson.question
    assert lesson.about["methods"]
    assert "show.slider(" in lesson.text.partition("## Exercises")[0]
    assert "{cite:" in lesson.text.partition("## Further reading")[2]


@each_lesson
def test_it_opens_on_a_picture(lesson):
    for cell in code_cells(lesson):
        assert "hide-input" in cell.metadata.get("tags", []), cell.source
        if re.search(r"^show\.(figure|slider)\(", cell.source, re.MULTILINE):
            break


@each_chapter
def test_the_audit_follows_the_lesson(chapter):
    lesson, audit = chapter.text.split("## The article, checked\n")
    assert not re.findall(r"claims\.\w+\(", lesson)
    assert "{eval-last}`main.summary`" in lesson.partition("\n## ")[0]
    assert "main = claims.conclusion(" in audit
    assert chapter.about["glossary"]
    if (DATA / "recorded" / f"{chapter.slug}.later.json").is_file():
        assert "### Does it last?" in audit
        assert "{eval-last}`lasting`" in lesson.partition("## What holds")[2]


@each_lesson
def test_each_of_four_exercises_has_a_hint_and_a_solution(lesson):
    tasks = lesson.text.split("```{exercise}")[1:]
    assert len(tasks) >= 4
    for task in tasks:
        question, _ = task.split("```{solution-start}")
        (hint,) = re.findall(r"```\{hint\}\n:class: dropdown\n(.*?)```", question, re.S)
        # A self-check prints the hint as it stands.
        assert not re.search(r"\$|\{\w+\}`", hint), hint
    assert "exercises.answer(" in lesson.text
    assert ":tags: [starter]" in lesson.text


def names(source):
    """Return the global names that a cell sets, and those that it only reads."""

    def read(table):
        own = {s.get_name() for s in table.get_symbols() if s.is_global()}
        return own.union(*map(read, table.get_children()))

    top = symtable.symtable(source, "cell", "exec")
    bound = {
        s.get_name() for s in top.get_symbols() if s.is_assigned() or s.is_imported()
    }
    return bound, read(top) - bound


@each_lesson
def test_nothing_depends_on_a_name_that_an_exercise_sets(lesson):
    """Students' notebooks lack the solutions, and must give the same audit."""
    method, _ = names(method_source(lesson))
    tainted, in_exercises = set(), False
    for cell in lesson.notebook().cells:
        if cell.cell_type == "markdown":
            for heading in re.findall(r"^## (.+)$", cell.source, re.MULTILINE):
                in_exercises = heading == "Exercises"
            continue
        bound, read = names(cell.source)
        if in_exercises:
            assert not bound & method
            tainted |= bound
        else:
            assert not read & tainted, cell.source
            tainted -= bound
    for expression in re.findall(r"\{eval-last\}`([^`]+)`", lesson.text):
        assert not names(f"({expression})")[1] & tainted, expression


@each_lesson
def test_starter_code_needs_no_solution(lesson):
    known, solving = set(dir(builtins)), False
    for cell in lesson.notebook().cells:
        if cell.cell_type == "markdown":
            for mark in re.findall(r"\{solution-(start|end)\}", cell.source):
                solving = mark == "start"
        elif not solving:
            bound, read = names(cell.source)
            known |= bound
            if "starter" in cell.metadata.get("tags", []):
                assert read <= known, cell.source


@each_lesson
def test_its_slides_make_a_lecture(lesson):
    marks = list(MARK.finditer(lesson.text.partition("\n## Exercises")[0]))
    assert 10 <= len(marks) == lesson.text.count("{slide}") <= 30
    shown = [word for mark in marks for word in (mark["show"] or "").split()]
    assert "slider" in shown and shown.count("figure") >= 3
    assert sum(word.startswith("eq") for word in shown) >= 3
    assert any("**Answer.**" in mark["body"] for mark in marks)
    assert marks[-1]["title"].startswith("What holds")
    for mark in marks:
        words = re.sub(r"\$.*?\$", "x", inline.ROLE.sub("1", mark[0])).split()
        assert len(words) <= 80, mark["title"]
        assert not re.search(r"\{(cite|eq)\b", mark[0]), mark["title"]


@each_lesson
def test_its_code_cells_are_found_as_jupytext_finds_them(lesson):
    theirs = [(c.source, c.metadata.get("tags", [])) for c in code_cells(lesson)]
    assert [(c.source, c.tags) for c in cells.code_cells(lesson.text)] == theirs


@each_lesson
def test_its_planted_bugs_still_apply(lesson):
    path = ROOT / "tests" / "mutations" / f"{lesson.slug}.toml"
    bugs = tomllib.loads(path.read_text(encoding="utf-8"))["mutation"]
    assert {lesson.text.count(bug["old"]) for bug in bugs} == {1}


@each_lesson
def test_its_student_notebook_shows_no_markup_and_no_solution(lesson):
    source = lesson.notebook()
    for cell in source.cells:
        cell.source = inline.ROLE.sub("1", cell.source)
    for solutions in (True, False):
        text = editions.edition(lesson.slug, source, solutions=solutions)
        nbformat.validate(json.loads(text))
        parts = [
            (c["cell_type"], "".join(c["source"])) for c in json.loads(text)["cells"]
        ]
        prose = "\n".join(text for kind, text in parts if kind == "markdown")
        markup = r"\{[\w:-]+\}`|```\{|^:\w+:|\$\$ \(|\.md\)|^\([\w-]+\)="
        assert not re.findall(markup, prose, re.MULTILINE)
        assert ("exercises.answer(" in text) == ("**Solution.**" in text) == solutions
    places = parts.count(("code", "")) + text.count('"starter"')
    assert places == lesson.text.count("{exercise}")
    assert f"### Exercise {numbers()[lesson.slug]}.4" in prose
    assert "exercises.check(" in text


@pytest.mark.skipif(manifest.folder() is None, reason="needs the original data")
def test_with_the_original_data_every_record_can_be_recomputed():
    for path in (DATA / "recorded").glob("*.json"):
        inputs = json.loads(path.read_text(encoding="utf-8"))["inputs"]
        assert all((manifest.folder() / name).is_file() for name in inputs), path.name
