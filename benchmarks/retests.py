"""The retests on the later data, two at a time, against their budget."""

import sys
import time
from concurrent.futures import ProcessPoolExecutor

from ryzyko import paper
from ryzyko.data import download, manifest
from ryzyko.source.chapters import chapters

CORES, MOST_SECONDS = 2, 600


def _measure(slug: str, files: set[str]) -> float:
    """Return the seconds of one retest, with its imports and its compiling."""
    start, folder = time.perf_counter(), manifest.folder()
    assert folder is not None
    paths = (folder / name for name in sorted(files))
    paper(slug).retest({path.stem: path for path in paths})
    return time.perf_counter() - start


def main() -> None:
    """Run each retest in a new process."""
    needs, states = download.needs(), download.survey(manifest.folder())
    slugs = sys.argv[1:] or [c.slug for c in chapters() if f"{c.slug}.later" in needs]
    files = [needs[f"{slug}.later"] for slug in slugs]
    if any(states[name] != "present" for names in files for name in names):
        print(f"Not measured: {manifest.VARIABLE} must name the later data.")
        return
    print("| Retest | Seconds | Budget |\n|---|--:|---|")
    start = time.perf_counter()
    with ProcessPoolExecutor(CORES, max_tasks_per_child=1) as pool:
        for slug, seconds in zip(slugs, pool.map(_measure, slugs, files), strict=True):
            print(f"| {slug} | {seconds:.1f} | |", flush=True)
    total = time.perf_counter() - start
    verdict = "met" if total <= MOST_SECONDS else "**missed**"
    print(f"| All, on {CORES} cores | {total:.0f} | {MOST_SECONDS}, {verdict} |")


if __name__ == "__main__":
    main()
