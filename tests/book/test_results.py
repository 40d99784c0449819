import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_output

from ryzyko.book.running.results import Results
from ryzyko.book.site import generated
from ryzyko.errors import BuildError
from ryzyko.paths import CHAPTERS
from ryzyko.protocol import MIME


def declaring(*kinds):
    outputs = [
        new_output("display_data", {MIME: {"kind": kind, kind: {"what": kind}}})
        for kind in kinds
    ]
    return {"one": nbformat.v4.new_notebook(cells=[new_code_cell(outputs=outputs)])}


def test_each_list_is_written_with_its_chapter(tmp_path):
    Results.of(declaring("claim", "conclusion", "retest")).write(tmp_path)
    for kind in ("claim", "conclusion", "retest"):
        written = json.loads((tmp_path / f"{kind}s.json").read_text(encoding="utf-8"))
        assert written == [{"chapter": "one", "what": kind}]


@pytest.mark.parametrize("count", [0, 2])
def test_an_article_needs_one_main_conclusion(count):
    with pytest.raises(BuildError, match=f"one call of claims.conclusion, not {count}"):
        Results.of(declaring("claim", *["conclusion"] * count))


@pytest.mark.parametrize("form", ["html", "latex"])
def test_a_build_with_no_article_sets_no_empty_block(form):
    text = (CHAPTERS / "scoreboard.md").read_text(encoding="utf-8")
    cells = generated.notebook(text, {}, Results(), form).cells
    assert {cell.cell_type for cell in cells} == {"markdown"}
    assert "{raw}" not in "".join(cell.source for cell in cells)
