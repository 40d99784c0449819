import nbformat
import pytest

from ryzyko import InputError
from ryzyko.book import build
from ryzyko.book.site import downloads
from ryzyko.book.site.downloads import Downloads


def executed(text):
    cell = nbformat.v4.new_markdown_cell(text)
    return {"invented": nbformat.v4.new_notebook(cells=[cell])}


def test_a_pdf_is_offered_only_while_it_shows_the_same_chapter(tmp_path):
    assert ".pdf" not in Downloads(executed("old"), tmp_path).bar("invented")
    for name in ("invented.pdf", "invented-no-solutions.pdf"):
        (tmp_path / name).touch()
    downloads.stamp(tmp_path, executed("old"))
    assert "invented.pdf" in Downloads(executed("old"), tmp_path).bar("invented")
    assert ".pdf" not in Downloads(executed("new"), tmp_path).bar("invented")


def test_binder_is_offered_only_with_a_repository(tmp_path, monkeypatch):
    site = Downloads(executed("text"), tmp_path)
    monkeypatch.delenv(downloads.REPOSITORY, raising=False)
    assert "http" not in site.bar("invented") + site.bar("index")
    monkeypatch.setenv(downloads.REPOSITORY, "https://github.com/owner/name.git")
    assert "gh/owner/name/HEAD?labpath=notebooks%2Finvented" in site.bar("invented")
    monkeypatch.setenv(downloads.REPOSITORY, "nonsense")
    with pytest.raises(InputError, match="owner/name"):
        site.bar("invented")


def test_without_tex_the_build_names_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="texlive-xetex"):
        build.pdf([], tmp_path)
