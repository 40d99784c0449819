"""The check that runs before installing, and the pins against what the code imports."""

import ast
import platform
import runpy
import sys
import sysconfig
import tomllib
from importlib.metadata import packages_distributions

import jupytext
import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from ryzyko.paths import ROOT

CHECK = ROOT / "tools" / "check_python.py"
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PROJECT = PYPROJECT["project"]

DEBIAN = {
    "python_version": "3.11.2",
    "python_implementation": "CPython",
    "system": "Linux",
    "machine": "x86_64",
    "libc_ver": ("glibc", "2.36"),
}
MAC = {"system": "Darwin", "machine": "arm64", "mac_ver": ("12.0.1",)}
WINDOWS = {"system": "Windows", "machine": "AMD64", "build": "win-amd64"}


@pytest.fixture
def check(monkeypatch):
    """Run the script on a computer that differs from Debian 12 as described."""

    def run(build="linux-x86_64", free_threaded=0, bits=64, **changes):
        answers = DEBIAN | changes
        answers["python_version_tuple"] = answers["python_version"].split(".")
        with monkeypatch.context() as patch:
            for name, answer in answers.items():
                patch.setattr(platform, name, lambda answer=answer: answer)
            patch.setattr(sysconfig, "get_platform", lambda: build)
            patch.setattr(
                sysconfig, "get_config_var", {"Py_GIL_DISABLED": free_threaded}.get
            )
            patch.setattr(sys, "maxsize", 2 ** (bits - 1) - 1)
            runpy.run_path(str(CHECK), run_name="__main__")

    return run


@pytest.mark.parametrize(
    "computer",
    [
        {},
        {"python_version": "3.14.1", "machine": "aarch64"},
        {"libc_ver": ("glibc", "2.28")},
        MAC,
        MAC | {"mac_ver": ("26",)},
        WINDOWS,
        WINDOWS | {"machine": "ARM64"},
    ],
)
def test_a_suitable_computer_passes(check, capsys, computer):
    check(**computer)
    assert "suits Ryzyko" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("computer", "cause"),
    [
        ({"python_version": "3.9.6"}, "3.11 to 3.14, and this is 3.9"),
        ({"python_version": "3.15.0"}, "3.11 to 3.14, and this is 3.15"),
        ({"python_implementation": "PyPy"}, "PyPy"),
        ({"free_threaded": 1}, "free-threaded"),
        ({"bits": 32}, "32-bit"),
        ({"machine": "ppc64le"}, "ppc64le"),
        ({"libc_ver": ("glibc", "2.17")}, "glibc 2.28"),
        ({"libc_ver": ("", "")}, "glibc 2.28"),
        ({"system": "FreeBSD"}, "FreeBSD"),
        (MAC | {"machine": "x86_64"}, "Apple silicon"),
        (MAC | {"mac_ver": ("11.7",)}, "macOS 12"),
        (WINDOWS | {"build": "win-arm64"}, "x86-64 Python"),
    ],
)
def test_any_other_gets_one_line_with_the_cause(check, computer, cause):
    with pytest.raises(SystemExit, match=cause) as stop:
        check(**computer)
    assert "\n" not in stop.value.code


def test_the_check_is_written_for_an_old_python():
    tree = ast.parse(CHECK.read_text(encoding="utf-8"), feature_version=(3, 5))
    assert not [node for node in ast.walk(tree) if isinstance(node, ast.JoinedStr)]


def test_pip_accepts_the_same_pythons_as_the_check():
    allowed = SpecifierSet(PROJECT["requires-python"])
    accepted = allowed.filter(f"3.{minor}" for minor in range(30))
    assert tuple(accepted) == runpy.run_path(str(CHECK))["PYTHONS"]


def by_name(lines):
    return {canonicalize_name(r.name): r for r in map(Requirement, lines)}


def pins(name):
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    return by_name(line for line in lines if not line.startswith(("#", "-r")))


def test_the_pins_meet_the_bounds_and_keep_the_test_tools_from_readers():
    reader, added = pins("requirements.txt"), pins("requirements-dev.txt")
    for name, need in by_name(PROJECT["dependencies"]).items():
        (pin,) = reader[name].specifier
        assert pin.version in need.specifier, name
    tools = by_name(
        PROJECT["optional-dependencies"]["course"]
        + PYPROJECT["dependency-groups"]["dev"]
    )
    assert tools.keys() <= reader.keys() | added.keys()
    assert {"cvxpy", "mypy", "nbgrader", "pytest"} <= added.keys() - reader.keys()


def imported(code):
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]


def test_a_reader_has_every_package_that_lib_and_the_chapters_import():
    # The tests run with more installed, so nothing else would notice.
    sources = [
        path.read_text(encoding="utf-8")
        for path in ROOT.glob("lib/**/*.py")
        if path.name != "nbval_plugin.py"  # only pytest loads it
    ]
    for path in ROOT.glob("chapters/**/*.md"):
        if "{code-cell}" in path.read_text(encoding="utf-8"):
            cells = jupytext.read(path, fmt="md:myst").cells
            sources += [cell.source for cell in cells if cell.cell_type == "code"]
    modules = {module for code in sources for module in imported(code)}
    modules -= {"ryzyko", *sys.stdlib_module_names}
    assert {"numpy", "clarabel"} <= modules

    owners = packages_distributions()
    have = pins("requirements.txt") | by_name(
        PROJECT["optional-dependencies"]["course"]
    )
    assert not [m for m in modules if canonicalize_name(owners[m][0]) not in have]
