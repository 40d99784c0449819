import subprocess
import sys

CLAIM = """\
from ryzyko import claims
claims.reproduced("Table 1", "a sum", printed=4, computed={}, basis="article")"""


def test_a_raising_cell_a_failed_claim_and_a_warning_turn_the_run_red(
    write_chapter, tmp_path, monkeypatch
):
    # The run is in another folder, where a relative path would be wrong.
    monkeypatch.delenv("RYZYKO_DATA", raising=False)
    monkeypatch.setenv("PYTHONWARNINGS", "ignore")  # it must not hide the warning
    write_chapter(CLAIM.format("2 + 2"), name="sound")
    write_chapter("1 / 0", name="raises")
    write_chapter(CLAIM.format("2 + 3"), name="moved")
    write_chapter("import warnings; warnings.warn('careful')", name="warns")
    plugin = ["-p", "ryzyko.book.nbval_plugin", "-p", "no:cacheprovider"]
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-rA", *plugin],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 1
    assert "PASSED sound.md::Cell 0" in run.stdout
    for name in ("raises", "moved", "warns"):
        assert f"FAILED {name}.md::Cell 0" in run.stdout
    assert "ZeroDivisionError" in run.stdout
    assert "not as printed; computed 5" in run.stdout
