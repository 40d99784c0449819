"""The cache of compiled kernels, tried on small copies of the package."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from ryzyko.stats import jit

STATS = Path(jit.__file__).parent
INNER = """
from ryzyko.stats.jit import kernel

CONSTANT = 10

@kernel
def inner():
    return 1
"""
OUTER = """
from ryzyko.stats.inner import CONSTANT, inner
from ryzyko.stats.jit import kernel

@kernel
def outer():
    return inner() + CONSTANT
"""


def install(folder):
    """Make a package of the real jit.py and two kernels, and return its stats."""
    stats = folder / "ryzyko" / "stats"
    stats.mkdir(parents=True)
    for name in ("__init__.py", "checks.py", "errors.py"):
        (stats.parent / name).touch()
    (stats / "__init__.py").touch()
    (stats / "inner.py").write_text(INNER)
    (stats / "outer.py").write_text(OUTER)
    shutil.copy(jit.__file__, stats)
    return stats


def run(stats, cache, module="ryzyko.stats.outer", **variables):
    """Call the outer kernel in a new process; also say whether it came from a cache."""
    code = f"from {module} import outer; print(outer(), len(outer.stats.cache_hits))"
    settings = {
        "NUMBA_CACHE_DIR": str(cache),
        "NUMBA_DISABLE_JIT": "0",
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=stats.parents[1],
        env=os.environ | settings | variables,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    value, hits = map(int, done.stdout.split())
    return value, "cached" if hits else "compiled"


def edit(path, old, new):
    """Change a file, but neither its size nor its time."""
    before = path.stat()
    path.write_text(path.read_text().replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size


@pytest.fixture
def stats(tmp_path):
    return install(tmp_path / "first")


@pytest.fixture
def cache(tmp_path):
    return tmp_path / "cache"


def test_an_edit_to_another_file_is_noticed(stats, cache):
    assert run(stats, cache) == (11, "compiled")
    assert run(stats, cache) == (11, "cached")
    edit(stats / "inner.py", "return 1", "return 2")
    assert run(stats, cache) == (12, "compiled")
    edit(stats / "inner.py", "CONSTANT = 10", "CONSTANT = 20")
    assert run(stats, cache) == (22, "compiled")


def test_old_bytecode_is_not_kept_as_the_new_code(stats, cache):
    assert run(stats, cache, PYTHONDONTWRITEBYTECODE="") == (11, "compiled")
    edit(stats / "inner.py", "CONSTANT = 10", "CONSTANT = 20")
    # Python itself misses this edit for as long as it has its .pyc.
    assert run(stats, cache) == (11, "cached")
    shutil.rmtree(stats / "__pycache__")
    assert run(stats, cache) == (21, "compiled")


def test_two_checkouts_keep_their_own_results(stats, cache, tmp_path):
    other = install(tmp_path / "second")
    edit(other / "inner.py", "return 1", "return 2")
    assert run(stats, cache) == (11, "compiled")
    assert run(other, cache) == (12, "compiled")
    assert run(stats, cache) == (11, "cached")


def test_a_kernel_from_outside_the_package_is_not_cached(stats, cache):
    (stats.parents[1] / "mine.py").write_text(OUTER)
    assert [run(stats, cache, "mine") for _ in range(2)] == [(11, "compiled")] * 2


def test_a_constant_from_outside_the_package_is_watched_too(stats, cache):
    checks = stats.parent / "checks.py"
    checks.write_text("CONSTANT = 10")
    imported = "from ryzyko.checks import CONSTANT"
    (stats / "inner.py").write_text(INNER.replace("CONSTANT = 10", imported))
    assert run(stats, cache) == (11, "compiled")
    edit(checks, "10", "20")
    assert run(stats, cache) == (21, "compiled")


def test_the_package_imports_nothing_that_the_cache_does_not_watch():
    names = set()
    for path in [*STATS.rglob("*.py"), *jit._IMPORTED]:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names |= {f"{node.module}.{alias.name}" for alias in node.names}
    ours = {name.split(".")[1] for name in names if name.startswith("ryzyko.")}
    assert ours == {"stats", *(path.stem for path in jit._IMPORTED)}


@pytest.mark.parametrize("beside_the_source", [False, True])
def test_it_runs_with_no_writable_home(stats, tmp_path, beside_the_source):
    # Root ignores permissions, but cannot make a folder where a file is.
    home = tmp_path / "home"
    home.touch()
    if not beside_the_source:
        (stats / "__pycache__").touch()
    before = set(tmp_path.rglob("*"))
    # Windows does not take its cache folder from these variables.
    cache = home / "cache" if sys.platform == "win32" else ""
    found = run(stats, cache, HOME=str(home), XDG_CACHE_HOME=str(home))
    assert found == (11, "compiled")
    assert set(tmp_path.rglob("*")) == before


def test_a_blocked_cache_is_not_replaced_by_one_of_numba_s(stats, cache):
    run(stats, cache)
    (inside,) = cache.glob("ryzyko-kernels/*/*")
    shutil.rmtree(inside)
    inside.touch()
    assert run(stats, cache) == (11, "compiled")
    assert not list(stats.rglob("*.nbi"))


def test_only_the_folders_last_used_are_kept(stats, cache):
    old = [cache / "ryzyko-kernels" / str(age) for age in range(12)]
    for age, folder in enumerate([*old, cache / "another-program"]):
        (folder / "inside").mkdir(parents=True)
        os.utime(folder, (1e9 - 100 * age,) * 2)
    run(stats, cache)
    assert [folder for folder in old if folder.exists()] == old[:7]
    assert (cache / "another-program" / "inside").exists()


def test_numba_s_settings_are_left_alone():
    before = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    jit._keep(numba.njit(install))
    assert before == (numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES)
