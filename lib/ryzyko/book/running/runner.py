"""One chapter's cells in one new kernel."""

import asyncio
import logging
import re
import tempfile
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from ryzyko.book.running import borrowed, kernels
from ryzyko.errors import BuildError
from ryzyko.source.chapters import Chapter

_CELL_SECONDS = 900

# nbclient logs a kernel's death as well as raising it, even when we ended the kernel.
_QUIET = logging.Logger(__name__, logging.CRITICAL)


class Run(NamedTuple):
    """The outputs of each cell, and the other pages that the code read."""

    outputs: list[list[Any]]
    read: list[list[Any]]


def _call(module: str, function: str, *arguments: str) -> str:
    """Write a call through ``__import__``, so that the chapter gains no name."""
    return f"__import__({module!r}, fromlist=['_']).{function}(*{arguments!r})\n"


async def _execute(notebook: NotebookNode, stop: Event, **options: Any) -> None:
    # No kernel folders: a user's own "python3" may be another interpreter.
    specs = KernelSpecManager(kernel_dirs=[])
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs)
    client = NotebookClient(
        notebook,
        km=manager,
        log=_QUIET,
        timeout=_CELL_SECONDS,
        startup_timeout=300,
        coalesce_streams=True,
        shutdown_kernel="immediate",  # an orderly exit takes a second
    )
    task = asyncio.create_task(client.async_execute(cleanup_kc=True, **options))
    while not task.done():
        await asyncio.wait([task], timeout=0.2)
        if stop.is_set() and manager.provisioner and manager.has_kernel:
            await manager.provisioner.kill()  # the client notices, and tidies up
    await task


def _failure(chapter: Chapter, error: Exception) -> BuildError:
    """Say why a chapter failed: in short on the first line, and then in full."""
    full = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    cause = full
    if isinstance(error, CellExecutionError):
        cause = f"{error.ename}: {error.evalue}"
    short = cause.strip().partition("\n")[0]
    return BuildError(f"{chapter.slug} failed: {short}\n{full}")


def run(
    chapter: Chapter, cells: list[NotebookNode], *, strict: bool, stop: Event
) -> Run:
    """Execute cells in a new kernel.

    Parameters
    ----------
    chapter : Chapter
        Whose cells they are.
    cells : list of nbformat.NotebookNode
        What to run.
    strict : bool
        If False, only an error fails the run: warnings pass, claims may move, and
        the original data are left alone.
    stop : threading.Event
        Set it to end the kernel, which fails the run.

    Raises
    ------
    BuildError
        Its first line names the chapter and the cause.
    """
    first = _call(borrowed.__name__, "watch", str(chapter.path.resolve().parent))
    if not strict:
        first += _call("ryzyko.claims", "explore")
    last = new_code_cell(_call(borrowed.__name__, "emit"))
    notebook = new_notebook(cells=[new_code_cell(first), *cells, last])
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        variables = kernels.environment(Path(folder), originals=strict)
        try:
            run_sync(_execute)(notebook, stop, cwd=folder, env=variables)
        except (CellExecutionError, CellTimeoutError, RuntimeError) as error:
            # A RuntimeError is a kernel that died, or never started.
            raise _failure(chapter, error) from None
    _, *own, last = notebook.cells
    for cell in own:
        if strict and (problem := kernels.blemish(cell.outputs)):
            raise BuildError(
                f"{chapter.slug}: this cell\n{cell.source}\nshows {problem}"
            )
    read = next(output for output in last.outputs if "data" in output)
    return Run([cell.outputs for cell in own], read.data[borrowed.MIME]["read"])
