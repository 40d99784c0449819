import os
import sys
from concurrent.futures import ThreadPoolExecutor, wait

import psutil
import pytest

from ryzyko.book.running import fingerprint, inline, runner
from ryzyko.book.running.execute import Batch, execute
from ryzyko.data import manifest
from ryzyko.errors import BuildError
from ryzyko.source.method import method_source


@pytest.fixture(autouse=True)
def own_lib_and_data(tmp_path, monkeypatch):
    """Let the cache follow folders that a test may change."""
    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path / "lib")
    monkeypatch.setattr(fingerprint, "DATA", tmp_path / "data")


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


@pytest.fixture
def fake_kernel(monkeypatch):
    """Count the runs, and start no kernel."""
    runs = []

    def run(chapter, cells, **options):
        runs.append(chapter.slug)
        return runner.Run([[] for _ in cells], [])

    monkeypatch.setattr(runner, "run", run)
    return runs


@pytest.mark.parametrize(
    ("name", "matters"),
    [
        ("lib/stats/unused.py", True),
        ("lib/apply/report.html", True),
        ("data/recorded/another.json", True),
        ("site/any-1.dist-info/METADATA", True),
        (f"originals/{next(iter(manifest.rows()))}", True),
        ("lib/__pycache__/unused.pyc", False),
        ("lib/_book/chapters/another.md", False),
        ("another.md", False),
        ("assignments/another.md", False),
    ],
)
def test_a_new_or_changed_file_runs_a_chapter_again_if_it_can_matter(
    name, matters, write_chapter, fake_kernel, tmp_path, monkeypatch
):
    (tmp_path / "originals").mkdir()
    monkeypatch.setenv("RYZYKO_DATA", str(tmp_path / "originals"))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    chapter, path = write_chapter("x = 1"), tmp_path / name
    execute([chapter], tmp_path / "cache")
    path.parent.mkdir(parents=True, exist_ok=True)
    for version in (1, 2):
        # Neither the size nor the date gives the change away.
        path.write_text(f"Name: any\nVersion: {version}\n")
        os.utime(path, (0, 0))
        fingerprint._checksum.cache_clear()  # as in a new process
        execute([chapter], tmp_path / "cache")
    assert len(fake_kernel) == (3 if matters else 1)


def test_another_python_or_a_damaged_cache_runs_a_chapter_again(
    write_chapter, fake_kernel, tmp_path, monkeypatch
):
    chapter = write_chapter("x = 1")
    execute([chapter], tmp_path)
    monkeypatch.setattr(sys, "version", f"{sys.version} rebuilt")
    execute([chapter], tmp_path)
    (tmp_path / "invented.json").write_text("{")
    execute([chapter], tmp_path)
    assert len(fake_kernel) == 3


def test_a_run_during_which_lib_changed_is_not_kept(
    write_chapter, fake_kernel, tmp_path
):
    chapter, batch = write_chapter("x = 1"), Batch(tmp_path)
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "edit.py").touch()
    batch.executed(chapter)
    (tmp_path / "lib" / "edit.py").unlink()
    execute([chapter], tmp_path)
    assert len(fake_kernel) == 2


def test_the_cache_follows_what_a_chapter_takes_from_others(write_chapter, tmp_path):
    method = ":tags: [method]\n\n"
    near = method + "import ryzyko\nX = ryzyko.paper('f' + 'ar').X"
    write_chapter(near, name="near")
    write_chapter(method + "X = 1", name="far")
    write_chapter(prose="One", name="quoted")
    code = f"""\
import pathlib, ryzyko
from ryzyko.source import chapters
chapters.CHAPTERS = pathlib.Path({str(tmp_path)!r})
x = ryzyko.paper("NEAR".lower()).X
word = chapters.Chapter(chapters.CHAPTERS / "quoted.md").text.split()[-1]"""
    chapter = write_chapter(code, prose="{eval}`word` is {eval}`x`")

    def outcome():
        notebook, seconds = Batch(tmp_path / "cache").executed(chapter)
        return notebook.cells[-1].source.strip(), seconds is not None

    assert outcome() == ("One is 1", True)
    write_chapter("study = 2", near, prose="New prose.", name="near")
    write_chapter(method + "X = 5", name="unrelated")
    assert outcome() == ("One is 1", False)
    write_chapter(method + "X = 2", name="far")
    assert outcome() == ("One is 2", True)
    write_chapter(prose="Two", name="quoted")
    assert outcome() == ("Two is 2", True)


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        ("import warnings; warnings.warn('careful')", "a warning"),
        (
            "from ryzyko import claims\n"
            "claims.reproduced('T', 'it', printed=4, computed=5, basis='article')",
            "not as printed",
        ),
    ],
)
def test_what_a_lenient_run_lets_pass_still_fails_the_build(
    code, fault, write_chapter, tmp_path, monkeypatch
):
    monkeypatch.delenv("RYZYKO_DATA", raising=False)
    monkeypatch.setenv("PYTHONWARNINGS", "ignore")
    chapter, lenient = write_chapter(code), Batch(tmp_path, strict=False)
    assert lenient.executed(chapter)[1] is not None
    assert lenient.executed(chapter)[1] is None
    with pytest.raises(BuildError, match=fault):
        execute([chapter], tmp_path)


def test_a_build_spares_the_lenient_run(
    write_chapter, fake_kernel, tmp_path, monkeypatch
):
    monkeypatch.delenv("RYZYKO_DATA", raising=False)
    chapter = write_chapter("x = 1")
    execute([chapter], tmp_path)
    Batch(tmp_path, strict=False).executed(chapter)
    assert len(fake_kernel) == 1


def test_a_users_own_settings_do_not_reach_the_kernel(
    write_chapter, tmp_path, monkeypatch
):
    own = tmp_path / "own"
    (own / "profile_default" / "startup").mkdir(parents=True)
    for name in ("startup/00.py", "ipython_config.py"):
        (own / "profile_default" / name).write_text("import os; os._exit(1)")
    (own / "matplotlibrc").write_text(
        "savefig.jpeg_quality: 95\ntext.usetex: True\n"
        "backend: QtAgg\nfont.family: No Such Font\n"
    )
    for name in ("IPYTHONDIR", "MATPLOTLIBRC", "MPLCONFIGDIR"):
        monkeypatch.setenv(name, str(own))
    monkeypatch.setenv("PYTHONSTARTUP", str(own / "profile_default/startup/00.py"))
    monkeypatch.setenv("MPLBACKEND", "Qt4Agg")
    monkeypatch.setenv("PYTHONWARNINGS", "error")
    # Nothing can be made below a file, whoever runs the tests.
    monkeypatch.setenv("XDG_CACHE_HOME", str(own / "matplotlibrc" / "cache"))
    code = """\
import sys, matplotlib.figure
figure = matplotlib.figure.Figure()
figure.text(0, 0, "Words")
figure.savefig("figure.png")
print(matplotlib.rcParams["text.usetex"], sys.warnoptions)"""
    done = execute([write_chapter(code)], own / "matplotlibrc" / "executed")
    assert [out.text for out in done["invented"].cells[1].outputs] == ["False []\n"]


def test_stopping_a_batch_ends_its_kernel(write_chapter, tmp_path):
    note, batch = tmp_path / "pid", Batch(tmp_path / "cache")
    chapter = write_chapter(
        f"import os, threading\nos.makedirs({str(note)!r} + f'/{{os.getpid()}}')\n"
        "threading.Event().wait()"
    )
    with ThreadPoolExecutor() as pool:
        job = pool.submit(batch.executed, chapter)
        while not list(note.glob("*")) and not job.done():
            wait([job], 0.1)
        batch.stop.set()
    assert "Kernel died" in str(job.exception())
    assert not psutil.pid_exists(int(next(note.iterdir()).name))
    assert not (tmp_path / "cache").exists()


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
