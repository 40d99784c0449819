"""Running chapters side by side, and keeping their outputs until something changes."""

import json
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from ryzyko.book.running import fingerprint, inline, kernels
from ryzyko.errors import BuildError
from ryzyko.source.chapters import Chapter

_CELL_SECONDS = 900
_MOST_WORKERS = 8


def workers() -> int:
    """Return how many jobs to run side by side."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(cores or 1, _MOST_WORKERS)


def run_cells(chapter: Chapter, cells: list[NotebookNode]) -> list[list[NotebookNode]]:
    """Execute cells in a new kernel, and return the outputs of each."""
    notebook = nbformat.v4.new_notebook(cells=cells)
    # No kernel folders: a user's own "python3" may be another interpreter.
    specs = KernelSpecManager(kernel_dirs=[])
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs)
    client = NotebookClient(
        notebook,
        km=manager,
        timeout=_CELL_SECONDS,
        startup_timeout=300,
        coalesce_streams=True,
        shutdown_kernel="immediate",  # an orderly exit takes a second
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            variables = {**os.environ, **kernels.environment()}
            client.execute(cwd=folder, env=variables, cleanup_kc=True)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            plain = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
            raise BuildError(f"{chapter.slug} failed.\n{plain}") from None
    for cell in notebook.cells:
        if problem := kernels.blemish(cell.outputs):
            raise BuildError(
                f"{chapter.slug}: this cell\n{cell.source}\nshows {problem}"
            )
    return [cell.outputs for cell in notebook.cells]


def _executed(chapter: Chapter, cache: Path) -> tuple[NotebookNode, float | None]:
    """Return a chapter with its outputs and numbers, and the seconds if it was run."""
    notebook = chapter.notebook()
    cells = list(inline.runnable(notebook))
    key = fingerprint.of_code(chapter, cells)
    path = cache / f"{chapter.slug}-{key[:16]}.json"
    seconds = None
    if not path.is_file():
        start = time.perf_counter()
        text = json.dumps(run_cells(chapter, cells))
        seconds = time.perf_counter() - start
        cache.mkdir(parents=True, exist_ok=True)
        for stale in cache.glob(f"{chapter.slug}-{'?' * 16}.json"):
            stale.unlink()
        partial = path.with_suffix(f".{os.getpid()}.tmp")
        partial.write_text(text, encoding="utf-8")
        partial.replace(path)
    inline.fill(notebook, json.loads(path.read_text(encoding="utf-8")))
    return notebook, seconds


def _say(line: str) -> None:
    print(line, flush=True)


def execute(
    chapters: Sequence[Chapter], cache: Path, report: Callable[[str], None] = _say
) -> dict[str, NotebookNode]:
    """Run the chapters that have changed, on all cores.

    Parameters
    ----------
    chapters : sequence of Chapter
        What to run.
    cache : pathlib.Path
        The folder that keeps outputs between builds.
    report : callable
        Takes a line of progress.

    Returns
    -------
    dict
        By slug, each notebook with its outputs, and with the numbers in its prose.

    Raises
    ------
    BuildError
        If a cell raises, warns or dumps a raw value.
    """
    done: dict[str, NotebookNode] = {}
    with ThreadPoolExecutor(workers()) as pool:
        jobs = {pool.submit(_executed, c, cache): c.slug for c in chapters}
        try:
            for job in as_completed(jobs):
                done[jobs[job]], seconds = job.result()
                if seconds is not None:
                    report(
                        f"[{len(done)}/{len(jobs)}] ran {jobs[job]} in {seconds:.1f} s"
                    )
        finally:
            pool.shutdown(cancel_futures=True)
    return {chapter.slug: done[chapter.slug] for chapter in chapters}
