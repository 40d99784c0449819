"""A pytest plugin: nbval runs each chapter straight from its jupytext file."""

import os
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import pytest
from nbval.plugin import IPyNbCell, IPyNbFile

from ryzyko.book.running import inline, kernels
from ryzyko.source.chapters import Chapter


class ChapterCell(IPyNbCell):
    """A cell that also fails on a warning or a raw dump."""

    def runtest(self) -> None:
        """Run the cell, unless an earlier one has failed."""
        if self.parent.broken:
            pytest.skip("an earlier cell failed")
        self.parent.broken = True
        self.output_timeout = 120  # nbval's 5 s is too short on a busy machine
        super().runtest()
        self.parent.broken = False
        if problem := kernels.blemish(self.test_outputs):
            self.raise_cell_error(f"The cell shows {problem}")


class ChapterFile(IPyNbFile):
    """nbval's collector, fed by jupytext. It leans on internals, so nbval is pinned."""

    broken = False

    def collect(self) -> Iterator[pytest.Item]:
        """Yield a test for each code cell, and for each paragraph's numbers."""
        self.nb = Chapter(self.path).notebook()
        # A chapter stores no outputs; its claims are the comparison.
        self.compare_outputs = False
        for number, cell in enumerate(inline.runnable(self.nb)):
            yield ChapterCell.from_parent(
                self,
                name=f"Cell {number}",
                cell_num=number,
                cell=cell,
                options=defaultdict(bool, check=False),
            )

    def setup(self) -> None:
        """Start a kernel of this very interpreter, in which sliders are static."""
        self.config.option.nbval_current_env = True
        self.config.option.nbval_kernel_startup_timeout = 300
        scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.addfinalizer(scratch.cleanup)
        variables = kernels.environment(Path(scratch.name))
        with mock.patch.dict(os.environ, variables, clear=True):
            super().setup()


def pytest_collect_file(
    file_path: Path, parent: pytest.Collector
) -> pytest.File | None:
    """Collect the Markdown files that are notebooks, but for the assignments."""
    lesson = file_path.suffix == ".md" and file_path.parent.name != "assignments"
    if lesson and Chapter(file_path).executable:
        return ChapterFile.from_parent(parent, path=file_path)
    return None
