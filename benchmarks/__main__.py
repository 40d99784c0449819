"""Run the benchmarks, and print their tables in Markdown.

Usage: python -m benchmarks [PART...]
"""

import argparse
import os
import subprocess
import sys
import tempfile

PARTS = {
    "kernels": "benchmarks.against_peers",
    "season": "benchmarks.long_season",
    "chapters": "benchmarks.chapters",
    "retests": "benchmarks.retests",
    "site": "benchmarks.site",
    "lab": "benchmarks.lab",
    "apply": "benchmarks.apply",
    "reader": "benchmarks.reader",
}


def main() -> int:
    """Run each part in a process of its own, on one thread, with nothing compiled."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    status = 0
    for part in chosen:
        print(f"\n## {part.capitalize()}\n", flush=True)
        with tempfile.TemporaryDirectory() as cache:
            variables = os.environ | threads | {"NUMBA_CACHE_DIR": cache}
            command = [sys.executable, "-m", PARTS[part]]
            status |= subprocess.run(command, env=variables).returncode
    return status


if __name__ == "__main__":
    sys.exit(main())
