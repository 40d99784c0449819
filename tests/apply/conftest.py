"""Invented chapters and files for testing ``ryzyko apply``."""

import sys
import textwrap
import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from ryzyko.apply import inputs, study
from ryzyko.apply.request import Request
from ryzyko.cli import main
from ryzyko.source import chapters

CHAPTER = """---
jupytext:
  text_representation: {{extension: .md, format_name: myst}}
kernelspec: {{name: python3, display_name: Python 3, language: python}}
ryzyko: {about}
---

# An invented chapter

```{{code-cell}} ipython3
:tags: [method]

import warnings
from typing import Literal

import numpy as np
import pandas as pd

from ryzyko import InputError, show

Side = Literal["left", "right"]


def study(data, *, window: int = 5, side: Side = "left", name: str | None = None):
{body}
```
"""
USUAL = """
fig, ax = show.subplots()
for label, column in data.items():
    ax.plot(column, label=label)
ax.legend()
return {
    "means": show.table(data.tail(window).mean(), f"Means of {data.columns[0]}."),
    "paths": show.figure(fig, "The paths.", alt=f"A line for {data.columns[0]}"),
}
"""


@pytest.fixture
def chapter(tmp_path, monkeypatch):
    """Make the chapter ``invented``, whose study has the given body."""
    folder = tmp_path / "chapters"
    folder.mkdir()
    monkeypatch.setattr(chapters, "CHAPTERS", folder)
    monkeypatch.setattr(study, "CHAPTERS", folder)
    monkeypatch.setattr(chapters, "parts", lambda: {"All": ["invented"]})

    def make(body=USUAL, about="{reads: prices, input: Any prices.}"):
        sys.modules.pop("ryzyko_paper_invented", None)
        body = textwrap.indent(body.strip(), "    ")
        (folder / "invented.md").write_text(CHAPTER.format(about=about, body=body))

    make()
    yield make
    sys.modules.pop("ryzyko_paper_invented", None)


@pytest.fixture
def quotes(tmp_path):
    """Write thirty days of two calm series under the given names."""

    def write(*names, file="quotes.csv"):
        names = names or ("A", "B")
        values = 100 + np.add.outer(np.arange(30.0), np.arange(len(names)))
        days = pd.date_range("2021-01-01", periods=30, name="Date")
        pd.DataFrame(values, days, list(names)).to_csv(tmp_path / file)
        return tmp_path / file

    return write


@pytest.fixture
def apply(tmp_path, capsys):
    """Run the command, and check that it fails only with one line and status 2."""

    def run(*arguments, slug="invented", out=tmp_path / "out"):
        status = main(["apply", slug, *map(str, arguments), "--out", str(out)])
        printed, error = capsys.readouterr()
        assert (status, error.count("\n")) in [(0, 0), (2, 1)], error
        page = "" if status else (out / "report.html").read_text(encoding="utf-8")
        return SimpleNamespace(out=out, printed=printed, error=error, page=page)

    return run


@pytest.fixture
def market():
    """Six years of an invented index, and of a share whose beta is 0.9."""
    rng = np.random.default_rng(5)
    days = pd.bdate_range("2015-01-01", "2020-12-31", name="Date")
    index = rng.normal(0, 0.01, len(days))
    returns = {"Share": 0.9 * index + rng.normal(0, 0.003, len(days)), "Index": index}
    return 100 * np.exp(pd.DataFrame(returns, days).cumsum())


@pytest.fixture
def load(tmp_path):
    """Save each series or text as a file, and load them as the command would."""

    def run(*contents, reads="prices", needs=None, **options):
        paths = [tmp_path / f"file{n}.csv" for n in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            text = content if isinstance(content, str) else content.to_csv()
            path.write_text(text, encoding="utf-8")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            loaded = inputs.load(reads, Request(tuple(paths), **options), needs)
        return SimpleNamespace(
            data=loaded.data,
            changes=" ".join(loaded.account.changes),
            warnings=" ".join(str(warning.message) for warning in caught),
        )

    return run
