"""The README's standings; tests/browser/test_results.py checks its other counts."""

import re

import pytest

from ryzyko.claims.standings import STANDINGS
from ryzyko.paths import ROOT
from ryzyko.source.chapters import chapters


@pytest.mark.parametrize("standing", STANDINGS)
def test_the_readme_lists_the_chapters_of_each_standing(standing):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    row = re.search(rf"^\| {standing.capitalize()} \| (\d+) \|(.*)", readme, re.M)
    declared = [c.slug for c in chapters() if f'standing="{standing}"' in c.text]
    assert re.findall(r"chapters/([a-z-]+)\.md", row[2]) == declared
    assert int(row[1]) == len(declared)
