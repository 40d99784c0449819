"""The package as a user installs it, run in an empty folder outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from ryzyko.paths import ROOT

pytestmark = pytest.mark.wheel

SLUG = "var-confidence-interval"
# The dependencies and the build backend are borrowed, so that nothing is downloaded.
OFFLINE = [
    "--no-deps",
    "--no-build-isolation",
    "--no-index",
    "--no-cache-dir",
    "--quiet",
]


def run(*command, cwd):
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("RYZYKO_", "PYTHON", "NUMBA_", "GIT_"))
    }
    # The borrowed packages' programs are borrowed too.
    kept["PATH"] = os.pathsep.join([*os.get_exec_path(), sysconfig.get_path("scripts")])
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=kept, capture_output=True, text=True
    )
    assert done.returncode == 0, (done.stdout + done.stderr)[-3000:]
    return done.stdout


def installed(kind, folder):
    """Where a virtual environment keeps its "scripts" or "purelib" on this system."""
    return Path(sysconfig.get_path(kind, "venv", vars={"base": folder}))


def snapshot(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, ROOT, cwd=folder)
    (path,) = folder.glob("ryzyko-*.whl")
    return path


@pytest.fixture(scope="module", params=["wheel", "git"])
def environment(request, tmp_path_factory):
    """A new virtual environment that holds Ryzyko and sees our other packages."""
    if request.param == "wheel":
        source = request.getfixturevalue("wheel")
    elif (ROOT / ".git").exists() and shutil.which("git"):
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("not a git checkout")
    folder = tmp_path_factory.mktemp("venv")
    venv.create(folder, symlinks=os.name != "nt")
    packages = installed("purelib", folder)
    # Python does not follow the .pth files of a folder that a .pth file names, so the
    # checkout's editable install stays out of sight.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib") + "\n")
    python = installed("scripts", folder) / "python"
    run(
        python,
        "-m",
        "pip",
        "install",
        "--ignore-installed",
        *OFFLINE,
        source,
        cwd=folder,
    )
    home = run(python, "-c", "from ryzyko.paths import ROOT; print(ROOT)", cwd=folder)
    assert Path(home.strip()) == packages / "ryzyko" / "_book"
    return folder


@pytest.fixture
def ryzyko(environment, tmp_path):
    """Run the installed command, and check that its environment is as it was."""

    def command(*arguments):
        before = snapshot(environment)
        program = installed("scripts", environment) / "ryzyko"
        printed = run(program, *arguments, cwd=tmp_path)
        assert snapshot(environment) == before
        return printed

    return command


def test_the_wheel_holds_the_book_and_no_build_output(wheel):
    names = set(zipfile.ZipFile(wheel).namelist())
    sources = [
        *ROOT.glob("chapters/*.md"),
        *(path for path in ROOT.glob("data/**/*") if path.is_file()),
    ]
    assert {f"ryzyko/_book/{p.relative_to(ROOT).as_posix()}" for p in sources} <= names
    assert {"ryzyko/apply/report.html", "ryzyko/py.typed"} <= names
    assert not [name for name in names if name.endswith((".ipynb", ".pyc", ".nbi"))]


def test_build(ryzyko, tmp_path):
    ryzyko("build", SLUG)
    page = tmp_path / "_build" / "html" / "chapters" / f"{SLUG}.html"
    assert "ryzyko-claim" in page.read_text(encoding="utf-8")
    assert (page.parents[1] / "slides" / f"{SLUG}.html").is_file()


def test_assign(ryzyko, tmp_path):
    ryzyko("assign", "present-value", "--seed", "secret", "--out", "course")
    release = tmp_path / "course" / "release" / "present-value" / "present-value.ipynb"
    assert "YOUR CODE HERE" in release.read_text(encoding="utf-8")


def test_apply(ryzyko, tmp_path):
    shutil.copy(ROOT / "data" / "samples" / "stocks.csv", tmp_path)
    ryzyko("apply", SLUG, "stocks.csv", "--columns", "IBM", "--out", "report")
    assert "<img" in (tmp_path / "report" / "report.html").read_text(encoding="utf-8")
    assert "IBM" in (tmp_path / "report" / "summary.csv").read_text(encoding="utf-8")


def test_list_names_a_template_that_applies(ryzyko, environment):
    listing = ryzyko("list", "quantile-hedging")
    template = Path(listing.split("Template")[1].splitlines()[0].strip())
    assert template.is_relative_to(environment)
    assert "Wrote" in ryzyko("apply", "quantile-hedging", template, "--out", "report")
