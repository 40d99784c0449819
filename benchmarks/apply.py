"""A whole run of ``ryzyko apply``, against importing the libraries that it needs."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ryzyko.data import samples

GOAL, TURNS = 1.5, 9
_IMPORTS = "import pandas, scipy.stats, matplotlib.pyplot"


def _seconds(*arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main() -> None:
    """Time the two processes in turns, so that a slow spell hits both."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "prices.csv")
        samples.load("stocks")["IBM"].tail(1000).to_csv(file)
        command = ["-m", "ryzyko", "apply", "var-confidence-interval", str(file)]
        command += ["--out", str(Path(folder, "report"))]
        turns = [(_seconds(*command), _seconds("-c", _IMPORTS)) for _ in range(TURNS)]
    ours, imports = map(statistics.median, zip(*turns, strict=True))
    verdict = "met" if ours <= GOAL * imports else "**missed**"
    print("| Work | Seconds | Imports alone | Ratio | Goal |\n|---|--:|--:|--:|---|")
    print(
        f"| `apply var-confidence-interval`, 1,000 days | {ours:.2f} | {imports:.2f} "
        f"| {ours / imports:.2f}× | {GOAL}×, {verdict} |"
    )


if __name__ == "__main__":
    main()
