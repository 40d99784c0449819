import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from ryzyko.book.site import indexes, page
from ryzyko.source.chapters import chapters


def folded(code, printed=None):
    outputs = [new_output("stream", text=printed)] if printed else []
    return new_code_cell(code, metadata={"tags": ["hide-input"]}, outputs=outputs)


@pytest.fixture
def executed():
    cells = [folded("a = 1"), folded("print(a)", "1"), folded("b = 2")]
    cells = [new_markdown_cell("# Title"), *cells, new_code_cell("c = 3")]
    return nbformat.v4.new_notebook(cells=cells)


def test_folded_cells_share_a_button_unless_an_output_parts_them(executed):
    cells = page.prepare("invented", executed, "html", []).cells[1:]
    assert [c.source for c in cells] == ["a = 1\n\n\nprint(a)", "b = 2", "c = 3"]
    assert cells[0].outputs[0].text == "1"


def test_print_keeps_a_folded_cells_output_and_drops_its_code(executed):
    hidden, shown = page.prepare("invented", executed, "latex", []).cells[1:]
    assert hidden.metadata.tags == ["remove-input"]
    assert hidden.outputs[0].text == "1"
    assert shown.source == "c = 3"


def test_the_printed_index_gives_chapter_numbers():
    second = chapters()[1]
    assert f"[2]({second.slug}.md)" in indexes.methods(chapters(), "latex")
    assert f"[{second.slug}]({second.slug}.md)" in indexes.methods(chapters(), "html")
