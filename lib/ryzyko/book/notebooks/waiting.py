"""What JupyterLab shows for a notebook that is not written yet.

Left to itself, it does nothing when a link to a missing file is clicked.
"""

from datetime import UTC, datetime
from typing import Any

from jupyter_core.utils import ensure_async
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from nbformat.v4 import new_markdown_cell, reads

from ryzyko.book.notebooks import editions
from ryzyko.source.chapters import numbers

_NOTICE = """\
# This notebook is not ready yet

`ryzyko lab` runs each chapter once to write its notebook, in the book's order. That
takes some minutes in all. **Close this tab, and open the chapter again** when
`{name}` appears in the list on the left.

The terminal shows the progress, and says why if a notebook cannot be written. If it
has finished, stop JupyterLab and run `ryzyko lab` again to add what is missing."""


def _notice(name: str, content: bool) -> dict[str, Any]:
    """Describe a read-only notebook, in the form of Jupyter's contents API."""
    text = editions.assemble([new_markdown_cell(_NOTICE.format(name=name))])
    long_ago = datetime.fromtimestamp(0, UTC)
    return {
        "name": name,
        "path": name,
        "type": "notebook",
        "writable": False,
        "created": long_ago,
        "last_modified": long_ago,
        "mimetype": None,
        "format": "json" if content else None,
        "content": reads(text) if content else None,
        "hash": "waiting",
        "hash_algorithm": "none",
    }


class WaitingContents(AsyncLargeFileManager):
    """Jupyter's usual files, and a notice for a missing lesson. No file holds it."""

    async def get(  # type: ignore[override]
        self, path: str, content: bool = True, *args: Any, **options: Any
    ) -> Any:
        """Return a file or a folder, as Jupyter's own manager does."""
        name = path.strip("/")
        if name.endswith(".ipynb") and not await ensure_async(self.exists(name)):
            slug = name.removesuffix(".ipynb").removesuffix("-solutions")
            if slug in numbers():
                return _notice(name, content)
        return await super().get(path, content, *args, **options)
