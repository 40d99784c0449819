"""What JupyterLab says of a notebook that is not written yet.

When a link is clicked, it first asks whether the file exists, and does nothing at all
if not. So a missing lesson is said to exist, and the reason comes when it is opened.
A notebook that stood in for it could be saved over the real one.
"""

from datetime import UTC, datetime
from typing import Any

from jupyter_core.utils import ensure_async
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from tornado.web import HTTPError

from ryzyko.source.chapters import numbers

_NOTICE = (
    "This notebook is not ready yet. Ryzyko writes the notebooks one by one, in the "
    "book's order, which takes some minutes. Try again when it appears in the list on "
    "the left. The terminal shows the progress, and any failure. If the writing has "
    "finished, stop JupyterLab and run 'ryzyko lab' again to add what is missing. "
    "If JupyterLab now offers to save this empty tab, choose Discard."
)


class WaitingContents(AsyncLargeFileManager):
    """Jupyter's usual files, and an explanation for a lesson that is missing."""

    async def get(
        self, path: str, content: bool = True, *args: Any, **options: Any
    ) -> Any:
        """Return a file or a folder, as Jupyter's own manager does."""
        name = path.strip("/")
        slug = name.removesuffix(".ipynb").removesuffix("-solutions")
        lesson = name.endswith(".ipynb") and slug in numbers()
        if not lesson or await ensure_async(self.exists(name)):
            return await super().get(path, content, *args, **options)
        if content:
            raise HTTPError(409, _NOTICE)  # Jupyter drops the words of a 404
        return {
            "name": name,
            "path": name,
            "type": "notebook",
            "writable": False,
            **dict.fromkeys(("created", "last_modified"), datetime.now(UTC)),
            **dict.fromkeys(("content", "format", "mimetype")),
            **dict.fromkeys(("hash", "hash_algorithm"), "none"),
        }
