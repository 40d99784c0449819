import pytest

from ryzyko.book.running import fingerprint, inline
from ryzyko.book.running.execute import execute
from ryzyko.errors import BuildError
from ryzyko.source.method import method_source


def test_only_a_change_of_code_runs_a_chapter_again(write_chapter, tmp_path):
    runs = []

    def text(code, prose):
        chapter = write_chapter(code, prose=prose)
        done = execute([chapter], tmp_path / "cache", runs.append)
        return done["invented"].cells[-1].source.strip()

    assert text("x = -2", "It is {eval}`x`.") == "It is −2."
    assert text("x = -2", "We find {eval}`x`.") == "We find −2."
    assert len(runs) == 1
    assert text("x = 3", "We find {eval}`x`.") == "We find 3."


def test_a_raw_table_fails_the_build(write_chapter, tmp_path):
    chapter = write_chapter("from IPython.display import HTML; HTML('<table></table>')")
    with pytest.raises(BuildError, match="a raw value"):
        execute([chapter], tmp_path)


def test_the_cache_follows_the_modules_that_a_chapter_names():
    def names(code):
        return {path.name for path in fingerprint._modules(code)}

    assert {"tail.py", "tables.py"} <= names("")
    assert "copulas.py" not in names("")
    assert "copulas.py" in names("from ryzyko.stats import copulas")


@pytest.mark.parametrize(("value", "error"), [(0.1, TypeError), ("nan%", ValueError)])
def test_prose_takes_no_raw_or_missing_number(value, error):
    with pytest.raises(error):
        inline.emit([value])


def test_method_cells_keep_their_lines_and_hold_only_definitions(write_chapter):
    chapter = write_chapter("x = 1", ":tags: [method]\n\nY = 2")
    lines = method_source(chapter).splitlines()
    assert [line for line in lines if line] == ["Y = 2"]
    assert chapter.text.splitlines()[len(lines) - 1] == "Y = 2"
    with pytest.raises(BuildError, match="only imports and definitions"):
        method_source(write_chapter(":tags: [method]\n\nprint(1)"))


def test_prose_can_quote_a_number_that_is_computed_later(write_chapter, tmp_path):
    later = "```{code-cell} ipython3\nx = 2\n```"
    prose = f"First {{eval}}`x`, last {{eval-last}}`x`.\n\n{later}"
    done = execute([write_chapter("x = 1", prose=prose)], tmp_path)["invented"]
    assert done.cells[-2].source.strip() == "First 1, last 2."


def test_a_difference_without_a_consequence_fails_the_build(write_chapter, tmp_path):
    values = "printed=1, computed=2, ours=2, basis='article', reason='Why'"
    code = f"from ryzyko import claims\nclaims.differs('Table 1', 'it', {values})"
    with pytest.raises(BuildError, match="has no consequence"):
        execute([write_chapter(code)], tmp_path)


def test_a_number_at_the_head_of_a_line_starts_no_list(write_chapter, tmp_path):
    chapter = write_chapter("x = 1", prose="It is\n{eval}`x`. So is {eval}`x`.")
    text = execute([chapter], tmp_path)["invented"].cells[-1].source
    assert text.strip() == "It is\n1\\. So is 1."
