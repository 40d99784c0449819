"""Each package imports only what docs/architecture.md allows."""

import ast
import re

import pytest

from ryzyko.paths import PACKAGE, ROOT

PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
ALLOWED = {
    name: set(re.findall(r"`([\w.]+)`", imports))
    for name, imports in re.findall(r"^\| `([\w.]+)` \|.*\|(.*)\|$", PAGE, re.MULTILINE)
}
COMMON = {"errors", "paths", "protocol", "checks"}
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in sorted(PACKAGE.rglob("*.py"))
    if path.parent != PACKAGE or not path.name.startswith("__")
}


def package_of(name):
    first, second, *_ = [*name.split("."), ""]
    return f"{first}.{second}" if f"{first}.{second}" in ALLOWED else first


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for name in (prefix + alias.name for alias in node.names):
                if name.startswith("ryzyko."):
                    yield package_of(name.removeprefix("ryzyko."))


@pytest.mark.parametrize("package", [*ALLOWED, *sorted(COMMON)])
def test_a_package_imports_what_the_page_says(package):
    paths = [path for name, path in MODULES.items() if package_of(name) == package]
    found = {name for path in paths for name in imported(path)} - COMMON - {package}
    if package == "cli":
        found = {name.partition(".")[0] for name in found}
    assert paths and found == ALLOWED.get(package, set())


def test_the_page_names_every_package_above_those_that_it_imports():
    assert set(map(package_of, MODULES)) == {*ALLOWED, *COMMON}
    order = list(ALLOWED)
    for place, package in enumerate(order):
        assert ALLOWED[package] <= set(order[place + 1 :]), package
