"""From `ryzyko assign` to a CSV of marks, for every assignment."""

import json

import pytest

from ryzyko.book.assignments import drawing
from ryzyko.cli import main
from ryzyko.source.chapters import chapters

SEED = "a secret of this class"
SLUGS = [chapter.slug for chapter in chapters()]


def typed_in(assignment, values):
    """Cells that hold nothing but these numbers."""
    return [
        "\n".join(f"{answer.name} = {values[answer.name]!r}" for answer in part.answers)
        for part in assignment.parts
        if part.kind == "solution"
    ]


def hand_in(course, slug):
    """Submit four students' work, and return the points that each should get."""
    assignment = drawing.draw(slug, SEED)
    answers = assignment.answers
    solutions = [part.text for part in assignment.parts if part.kind == "solution"]
    course.submit("right", slug, solutions)
    course.submit("blank", slug, [])
    slip = max(answers, key=lambda answer: answer.points)
    values = {answer.name: answer.value for answer in answers}
    values[slip.name] = next(iter(slip.mistakes.values()))
    course.submit("mistaken", slug, typed_in(assignment, values))
    copied = {a.name: a.value for a in drawing.draw(slug, "last year's").answers}
    course.submit("copier", slug, typed_in(assignment, copied))
    luck = sum(a.points for a in answers if abs(copied[a.name] - a.value) <= a.within)
    assert luck <= 2, slug
    return {"right": 10, "blank": 0, "mistaken": 10 - slip.points, "copier": luck}


class Round:
    """Two classes share the chapters, so that two workers can mark side by side."""

    @pytest.fixture(scope="class")
    @classmethod
    def marked(cls, tmp_path_factory, course):
        course = course(tmp_path_factory.mktemp("lecturer") / "risk 2027")
        slugs = SLUGS[cls.half :: 2]
        assert not main(["assign", *slugs, "--seed", SEED, "--out", str(course.folder)])
        due = {slug: hand_in(course, slug) for slug in slugs}
        course.autograde()
        return course, due

    def test_each_student_gets_the_points_that_are_due(self, marked):
        course, due = marked
        marks = course.marks()
        given = {
            slug: {student: float(marks[slug, student]["score"]) for student in points}
            for slug, points in due.items()
        }
        assert given == due
        assert {row["max_score"] for row in marks.values()} == {"14.0"}

    def test_the_release_has_the_data_but_no_answer_solution_or_seed(self, marked):
        course, due = marked
        for slug in due:
            files = {p.name: p for p in (course.folder / "release" / slug).iterdir()}
            assert set(files) == {
                path.name for path in (course.folder / "source" / slug).iterdir()
            }
            cells = json.loads(files[f"{slug}.ipynb"].read_text("utf-8"))["cells"]
            for cell in cells:
                text = "".join(cell["source"])
                assert not cell.get("outputs") and "should be" not in (
                    text if cell["cell_type"] == "code" else ""
                )
                if cell["metadata"]["nbgrader"]["solution"]:
                    assert text in (
                        "# YOUR CODE HERE\nraise NotImplementedError()",
                        "YOUR ANSWER HERE",
                    )
        for path in course.folder.rglob("*"):
            assert path.is_dir() or SEED.encode() not in path.read_bytes(), path

    def test_feedback_tells_a_student_which_number_was_wrong(self, marked):
        course, due = marked
        slug = next(iter(due))
        course.nbgrader("generate_feedback", slug, "--student", "mistaken")
        page = course.folder / "feedback" / "mistaken" / slug / f"{slug}.html"
        text = page.read_text(encoding="utf-8")
        assert f"Score: {due[slug]['mistaken']}.0 / 14.0" in text
        assert "AssertionError" in text


class TestOddChapters(Round):
    half = 0


class TestEvenChapters(Round):
    half = 1
