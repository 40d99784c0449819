import re
import subprocess

import pytest

from ryzyko.book.printing import tex
from ryzyko.errors import BuildError
from ryzyko.paths import ROOT
from ryzyko.source.chapters import chapters, lessons, numbers

pytestmark = pytest.mark.tex

BUILD = ROOT / "_build"


def text_of(name):
    command = ["pdftotext", BUILD / "pdf" / f"{name}.pdf", "-"]
    return subprocess.check_output(command, text=True)


def test_the_book_is_a4_with_contents_parts_and_bookmarks():
    info = subprocess.check_output(["pdfinfo", BUILD / "pdf" / "ryzyko.pdf"], text=True)
    assert "(A4)" in info
    text = text_of("ryzyko")
    assert "Contents" in text
    assert "Part I\n" in text
    bookmarks = (BUILD / "xelatex" / "ryzyko.out").read_text(encoding="utf-8")
    assert len(re.findall(r"\[0\]\[-\]\{chapter\.", bookmarks)) >= len(chapters())


@pytest.mark.parametrize("name", ["ryzyko", *(lesson.slug for lesson in lessons())])
def test_both_editions(name):
    full, bare = text_of(name), text_of(f"{name}-no-solutions")
    assert "Solution to Exercise" in full
    assert "Solution to Exercise" not in bare
    for text in (full, bare):
        assert re.search(rf"Exercise {numbers().get(name, 'A')}\.4", text)
        assert "References" in text
        assert "??" not in text
        assert "show.subplots" not in text


def test_nothing_runs_into_the_margin():
    log = (BUILD / "xelatex" / "ryzyko.log").read_text("utf-8", errors="replace")
    boxes = re.findall(r"Overfull \\([hv])box \(([\d.]+)pt(.*)", log)
    # Sphinx splits a frame of code up to a few points low, well clear of the footer.
    allowed = {"h": 1, "v": 6}
    assert [box for box in boxes if float(box[1]) > allowed[box[0]]] == []


@pytest.mark.parametrize(
    ("body", "fault"), [("☃", "Missing character"), (r"\ref{nowhere}", "undefined")]
)
def test_a_fault_in_print_fails_the_build(tmp_path, body, fault):
    text = rf"\documentclass{{article}}\begin{{document}}A {body}\end{{document}}"
    with pytest.raises(BuildError, match=fault):
        tex._compile(tmp_path, "invented", text)
    assert not (tmp_path / "invented.pdf").exists()
