"""Time and peak memory of `ryzyko.read_prices`, and its time against pandas.

Run ``python -m benchmarks.reader``; ``--full`` adds ten years of one-minute bars. The
files are invented. Each is read in a new process, so that its peak is its own.
"""

import argparse
import multiprocessing
import tempfile
import time
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.memory import peak_megabytes
from ryzyko.data.reader import read_prices

DIALECTS: dict[str, dict[str, Any]] = {
    "plain": {},
    "Polish": {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"},
}
DAILY = 5_000  # twenty years
BULK, GOAL = 300_000, 2  # minute bars, and the most time as a multiple of pandas'
MINUTES = 252 * 480  # a year of eight-hour sessions


def _write(path: Path, rows: int, step: str, dialect: str) -> None:
    generator = np.random.default_rng(1)
    close = 100 * np.exp(generator.normal(0, 1e-4, rows).cumsum())
    bars = {"Open": close, "High": close + 0.1, "Low": close - 0.1, "Close": close}
    index = pd.date_range("1880-01-01", periods=rows, freq=step, name="Date")
    frame = pd.DataFrame(bars, index).round(2)
    frame["Volume"] = generator.integers(1, 10**6, rows)
    frame.to_csv(path, **DIALECTS[dialect])


def _read(path: Path) -> tuple[float, float]:
    before, times = peak_megabytes(), list[float]()
    while len(times) < 5 and sum(times) < 1:
        start = time.process_time()
        read_prices(path)
        times.append(time.process_time() - start)
        if len(times) == 1:
            memory = peak_megabytes() - before
    return min(times), memory


def _against_pandas(path: Path, dialect: str) -> tuple[float, float]:
    """Time both readers in turn, once they are seen to agree."""
    told = DIALECTS[dialect] | {"index_col": "Date", "parse_dates": True}
    readers = (lambda: read_prices(path), lambda: pd.read_csv(path, **told))
    ours, theirs = (read() for read in readers)
    np.testing.assert_array_equal(ours, theirs)
    np.testing.assert_array_equal(ours.index, theirs.index)
    times = [
        [timeit.timeit(read, timer=time.process_time, number=1) for read in readers]
        for _ in range(5)
    ]
    return tuple(np.min(times, axis=0))


def _apart(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    """Print two Markdown tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true", help="add one-minute bars")
    sizes = [("daily", "D", DAILY), ("daily", "D", 10 * DAILY)]
    if parser.parse_args().full:
        sizes += [("one-minute", "min", MINUTES), ("one-minute", "min", 10 * MINUTES)]
    print("| Bars | Dialect | Rows | File, MB | CPU time, s | Peak memory, MB |")
    print("|---|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bars.csv"
        for dialect in DIALECTS:
            for bars, step, rows in sizes:
                _apart(_write, path, rows, step, dialect)
                seconds, memory = _apart(_read, path)
                size = path.stat().st_size / 1e6
                print(
                    f"| {bars} | {dialect} | {rows:,} | {size:.1f} "
                    f"| {seconds:.3f} | {memory:.0f} |",
                    flush=True,
                )
        print("\n| Work | Ours, s | `read_csv` told the dialect, s | Ratio | Goal |")
        print("|---|--:|--:|--:|---|")
        for dialect in DIALECTS:
            _apart(_write, path, BULK, "min", dialect)
            ours, theirs = _apart(_against_pandas, path, dialect)
            verdict = "met" if ours <= GOAL * theirs else "**missed**"
            print(
                f"| {BULK:,} minute bars, {dialect} | {ours:.3f} | {theirs:.3f} "
                f"| {ours / theirs:.2f}× | at most {GOAL}×, {verdict} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
