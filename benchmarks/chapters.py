"""Each chapter's time and peak memory, against the budgets."""

import inspect
import os
import sys
import time
from statistics import median

import nbformat

from benchmarks import memory
from ryzyko.book.running import inline
from ryzyko.book.running.execute import run_cells
from ryzyko.data import manifest
from ryzyko.source.chapters import Chapter, find, lessons

MEDIAN_SECONDS, MOST_MEGABYTES = 10, 1000
MOST_SECONDS = {"quantile-style-analysis": 60}

# As text, since the kernel starts in another folder.
_PEAK = inspect.getsource(memory) + "print(peak_megabytes())"


def _measure(chapter: Chapter) -> tuple[float, float]:
    """Return the seconds from the kernel's start to its end, and the peak megabytes."""
    cells = [*inline.runnable(chapter.notebook()), nbformat.v4.new_code_cell(_PEAK)]
    start = time.perf_counter()
    outputs = run_cells(chapter, cells)
    return time.perf_counter() - start, float(outputs[-1][0]["text"])


def _compiled() -> set[str]:
    cache = os.environ.get("NUMBA_CACHE_DIR", "")
    return {name for _, _, names in os.walk(cache) for name in names}


def main() -> None:
    """Run the chapters one by one, as a reader would: without the original data."""
    os.environ.pop(manifest.VARIABLE, None)
    print("| Chapter | Seconds | First run, compiling | Peak MB | Budget |")
    print("|---|--:|--:|--:|---|")
    times = []
    for chapter in [find(slug) for slug in sys.argv[1:]] or lessons():
        before, first = _compiled(), ""
        seconds, peak = _measure(chapter)
        if _compiled() != before:
            first = f"{seconds:.1f}"
            seconds, peak = _measure(chapter)
        times.append(seconds)
        within = (
            seconds <= MOST_SECONDS.get(chapter.slug, 30) and peak <= MOST_MEGABYTES
        )
        verdict = "met" if within else "**missed**"
        row = f"| {chapter.slug} | {seconds:.1f} | {first} | {peak:.0f} | {verdict} |"
        print(row, flush=True)
    verdict = "met" if median(times) <= MEDIAN_SECONDS else "**missed**"
    print(f"| Median | {median(times):.1f} | | | {verdict} |")


if __name__ == "__main__":
    main()
