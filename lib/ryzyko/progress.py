"""Telling a user how far a long run has come."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")

_places: list[str] = []  # one for each loop under way, the outermost first


def track(items: Iterable[Item], what: str) -> Iterator[Item]:
    """Loop over `items`, so that ``ryzyko apply`` can say how far the loop is.

    Nothing is printed in a chapter, or in a call from Python.

    Parameters
    ----------
    items : iterable
        What to loop over.
    what : str
        One of them, such as ``"pair"``, for "pair 3 of 45".

    Yields
    ------
    object
    """
    listed, depth = list(items), len(_places)
    try:
        for number, item in enumerate(listed, start=1):
            _places[depth:] = [f"{what} {number:,} of {len(listed):,}"]
            yield item
    finally:
        del _places[depth:]


@contextmanager
def shown(say: Callable[[str], None], seconds: float = 5) -> Iterator[None]:
    """Report at intervals on the work inside the block, for as long as it runs.

    Parameters
    ----------
    say : callable
        Takes a line of progress.
    seconds : float
        The interval.
    """
    done, start = threading.Event(), time.monotonic()

    def beat() -> None:
        while not done.wait(seconds):
            place = ", ".join(_places) or "still working"
            say(f"  {time.monotonic() - start:.0f} s: {place}")

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
