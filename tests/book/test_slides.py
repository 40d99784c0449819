"""From the marks in an invented chapter to its slides."""

import nbformat
import pytest

from ryzyko.book.site import page
from ryzyko.book.slides.lecture import slides
from ryzyko.book.standalone import html
from ryzyko.errors import BuildError

PROSE = """\
# Title

Why we care.

## Sums

We add in equation {eq}`eq-sum`.

$$
a + b
$$ (eq-sum)

```{slide} Adding
:show: eq-sum

- Two terms
```

Then we ask.

```{slide} What is 20 + 30?
1. 40
2. 50

**Answer.** 50. Add the tens.
```

The end."""


def notebook(text):
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])


def test_a_slide_takes_the_chapter_s_equation_and_its_passage_as_notes():
    opening, adding, question = slides("sums", notebook(PROSE), 7)
    assert "Why we care" in opening.notes and "Sums" not in opening.notes
    assert "a + b" in adding.shown["eq-sum"] and adding.body.strip() == "- Two terms"
    assert "equation (7.1)" in adding.notes and "ask" not in adding.notes
    assert question.notes.strip() == "Then we ask." and "Answer" not in question.body
    assert html(question.answer) == "<p>50. Add the tens.</p>\n"


def test_a_mark_that_shows_nothing_fails_the_build():
    with pytest.raises(BuildError, match="'Adding' shows 'figure'"):
        slides("sums", notebook(PROSE.replace(":show: eq-sum", ":show: figure")), 7)


def test_the_page_has_no_marks():
    (cell,) = page.prepare("sums", notebook(PROSE), "html", []).cells
    assert cell.source.endswith("(eq-sum)\n\nThen we ask.\n\nThe end.")
