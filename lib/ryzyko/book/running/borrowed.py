"""What a chapter takes from other pages, as its kernel sees it happen.

Reading the code would not tell: a name may be computed, and a borrowed method may
borrow in turn. Every kernel loads this module, so it imports little.
"""

import hashlib
import os
import sys
import traceback
from pathlib import Path
from typing import Any

from ryzyko.paths import CHAPTERS, ROOT
from ryzyko.source.cells import code_cells
from ryzyko.source.chapters import Chapter

MIME = "application/vnd.ryzyko.borrowed+json"

# The digests, by the path from the chapter's folder and whether `paper` read it.
_seen: dict[tuple[str, bool], str | None] = {}


def digest(path: Path, method_only: bool) -> str | None:
    """Fingerprint a file, a folder's list of names, or what ``paper`` makes of a file.

    Returns
    -------
    str or None
        None if it cannot be read.
    """
    try:
        if method_only:
            page = Chapter(path)
            code = [c.source for c in code_cells(page.text) if "method" in c.tags]
            content = repr([page.title, bool(page.about), code]).encode()
        elif path.is_dir():
            content = repr(sorted(os.listdir(path))).encode()
        else:
            content = path.read_bytes()
    except OSError:
        return None
    return hashlib.sha256(content).hexdigest()


def _being_loaded() -> str | None:
    """Name the chapter that the innermost call of ``paper`` is loading, if any."""
    for frame, _ in traceback.walk_stack(sys._getframe()):
        function = frame.f_globals.get("__name__"), frame.f_code.co_name
        if function == ("ryzyko.source.method", "paper"):
            # Once the module exists, a read is the borrowed code's own doing.
            return None if "module" in frame.f_locals else frame.f_locals["slug"]
    return None


def watch(folder: str) -> None:
    """Note each page that this process reads from now on, in the book or `folder`."""
    places = (folder, str(CHAPTERS), str(ROOT / "_toc.yml"))
    prefixes = tuple(place + os.sep for place in places)

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event not in {"open", "os.listdir", "os.scandir"}:
            return
        if not isinstance(arguments[0], str | os.PathLike):
            return
        path = os.path.abspath(arguments[0])
        if not f"{path}{os.sep}".startswith(prefixes):
            return
        slug = _being_loaded()
        if slug and event != "open":
            return  # `paper` lists the folder only to find that chapter
        near = Path(path).drive == Path(folder).drive  # Windows has no way across
        key = os.path.relpath(path, folder) if near else path, slug == Path(path).stem
        if key not in _seen:
            _seen[key] = None  # `digest` opens the file too, and so comes back here
            _seen[key] = digest(Path(path), key[1])

    sys.addaudithook(note)


def emit() -> None:
    """Hand what was read from the kernel to the builder."""
    from IPython.display import display

    read = [[*key, value] for key, value in _seen.items()]
    display({MIME: {"read": read}}, raw=True)


def unchanged(folder: Path, read: list[list[Any]]) -> bool:
    """Tell whether all that :func:`emit` listed is still as the kernel found it."""
    return all(digest(folder / name, only) == was for name, only, was in read)
