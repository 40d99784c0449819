"""Every assignment's form, and its solution on several seeds."""

import re
from functools import cache

import pytest

from ryzyko.book.assignments import drawing, notebook, sheets
from ryzyko.source.chapters import chapters

SEEDS = ("autumn", "spring", "summer", "zima ż")
each = pytest.mark.parametrize("slug", [chapter.slug for chapter in chapters()])
drawn = cache(drawing.draw)


@each
def test_it_has_three_tasks_and_a_written_question(slug):
    assignment = drawn(slug, SEEDS[0])
    kinds = [part.kind for part in assignment.parts]
    assert kinds[:2] == ["prose", "given"] and kinds[-1] == "guide"
    assert kinds.count("solution") >= 3 and kinds.count("guide") == 1
    assert all(part.answers for part in assignment.parts if part.kind == "solution")
    assert assignment.points == (10, 4)
    assert re.search(r"simulated|invented", assignment.parts[0].text, re.IGNORECASE)
    text = " ".join(p.text for p in assignment.parts if p.kind in ("prose", "guide"))
    assert not re.findall(r"\{[\w:-]+\}`|```\{|np\.\w+\(\d|\bnan\b|\d\.\d{10}", text)


@each
def test_on_every_seed_the_other_right_methods_pass_and_few_draws_are_lost(slug):
    rejected = [why for seed in SEEDS for why in drawn(slug, seed).rejected]
    assert not [why for why in rejected if "a right method" in why]
    assert len(rejected) <= 3 * len(SEEDS), rejected


@each
def test_every_answer_changes_with_the_seed(slug):
    for first, *others in zip(*(drawn(slug, s).answers for s in SEEDS), strict=True):
        passing = [abs(other.value - first.value) <= first.within for other in others]
        assert sum(passing) <= 1, first.name


@each
def test_the_same_seed_gives_the_same_assignment(slug):
    first, again = drawn(slug, SEEDS[0]), drawing.draw(slug, SEEDS[0])
    assert notebook.text(again) == notebook.text(first)
    assert again.files == first.files


@each
def test_only_the_key_has_the_answers(slug):
    assignment = drawn(slug, SEEDS[0])
    sheet, key = (sheets.page(assignment, key=key) for key in (False, True))
    assert SEEDS[0] not in sheet + key + notebook.text(assignment)
    shown = re.findall(r'class="key"><strong>(.*?)<', key)
    values = [float(text.replace("−", "-").replace(",", "")) for text in shown]
    assert values == pytest.approx([a.value for a in assignment.answers], rel=1e-5)
    assert not [text for text in shown if len(text) > 5 and text in sheet]
    assert "1 point." in key and 'class="key"' not in sheet
