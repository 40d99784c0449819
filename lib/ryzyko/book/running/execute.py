"""Running chapters side by side, and only those for which something has changed."""

import os
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from threading import Event

from nbformat import NotebookNode

from ryzyko.book.running import fingerprint, inline, runner, store
from ryzyko.source.chapters import Chapter

_MOST_WORKERS = 8


def workers() -> int:
    """Return how many jobs to run side by side."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(cores or 1, _MOST_WORKERS)


def run_cells(chapter: Chapter, cells: list[NotebookNode]) -> list[list[NotebookNode]]:
    """Execute cells in a new kernel, and return the outputs of each."""
    return runner.run(chapter, cells, strict=True, stop=Event()).outputs


class Batch:
    """Chapters that are run with one cache and one set of rules, from any thread.

    Parameters
    ----------
    cache : pathlib.Path
        The folder that keeps outputs between runs.
    strict : bool
        As in :func:`ryzyko.book.running.runner.run`.

    Attributes
    ----------
    stop : threading.Event
        Set it to end the kernels that are running.
    """

    def __init__(self, cache: Path, *, strict: bool = True) -> None:
        self.cache, self.strict, self.stop = cache, strict, Event()
        self._setting = fingerprint.of_setting(originals=strict)

    def executed(self, chapter: Chapter) -> tuple[NotebookNode, float | None]:
        """Return a chapter with its outputs and numbers, and the seconds if it ran."""
        notebook = chapter.notebook()
        cells = list(inline.runnable(notebook))
        key = fingerprint.of_code(chapter, cells, self._setting)
        run, seconds = store.load(self.cache, chapter, key, strict=self.strict), None
        if run is None:
            start = time.perf_counter()
            run = runner.run(chapter, cells, strict=self.strict, stop=self.stop)
            seconds = time.perf_counter() - start
            # After an edit in the meantime, the key may not describe what ran.
            if fingerprint.of_setting(originals=self.strict) == self._setting:
                with suppress(OSError):  # a cache only saves time
                    store.save(self.cache, chapter, key, run, strict=self.strict)
        inline.fill(notebook, run.outputs)
        return notebook, seconds


def say(line: str) -> None:
    """Print a line of progress at once."""
    print(line, flush=True)


def execute(
    chapters: Sequence[Chapter], cache: Path, report: Callable[[str], None] = say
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
    batch = Batch(cache)
    with ThreadPoolExecutor(workers()) as pool:
        try:
            jobs = {pool.submit(batch.executed, c): c.slug for c in chapters}
            for job in as_completed(jobs):
                done[jobs[job]], seconds = job.result()
                if seconds is not None:
                    report(
                        f"[{len(done)}/{len(jobs)}] ran {jobs[job]} in {seconds:.1f} s"
                    )
        finally:
            batch.stop.set()
            pool.shutdown(cancel_futures=True)
    return {chapter.slug: done[chapter.slug] for chapter in chapters}
