"""A chapter's outputs, kept in a file until anything that decides them changes."""

import json
import uuid
from contextlib import suppress
from pathlib import Path

from ryzyko.book.running import borrowed
from ryzyko.book.running.runner import Run
from ryzyko.source.chapters import Chapter


def _path(cache: Path, chapter: Chapter, strict: bool) -> Path:
    return cache / f"{chapter.slug}{'' if strict else '.lenient'}.json"


def load(cache: Path, chapter: Chapter, key: str, *, strict: bool) -> Run | None:
    """Return the kept run with this key, if what it borrowed is as it was.

    A strict run serves a lenient caller too, but never the other way round.
    """
    for kind in [True] if strict else [True, False]:
        with suppress(OSError, ValueError):  # missing or damaged
            kept = json.loads(_path(cache, chapter, kind).read_bytes())
            folder = chapter.path.resolve().parent
            if kept["key"] == key and borrowed.unchanged(folder, kept["read"]):
                return Run(kept["outputs"], kept["read"])
    return None


def save(cache: Path, chapter: Chapter, key: str, run: Run, *, strict: bool) -> None:
    """Keep a run in place of the chapter's last, whole or not at all."""
    cache.mkdir(parents=True, exist_ok=True)
    partial = cache / f"{uuid.uuid4()}.tmp"
    try:
        partial.write_text(json.dumps({"key": key, **run._asdict()}), encoding="utf-8")
        partial.replace(_path(cache, chapter, strict))
    finally:
        partial.unlink(missing_ok=True)
