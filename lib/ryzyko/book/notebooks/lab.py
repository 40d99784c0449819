"""A student's own folder of notebooks, and JupyterLab on it."""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import wait
from pathlib import Path

from jupyter_core import paths as jupyter

from ryzyko import protocol
from ryzyko.book.notebooks.folder import CONTENTS, Folder
from ryzyko.book.running import kernels
from ryzyko.book.running.execute import say, workers
from ryzyko.data import manifest
from ryzyko.errors import BuildError, InputError

_OPTIONS = (
    # JupyterLab would otherwise ask the internet for news, updates and extensions.
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    # Its log would bury the lines of progress. Its address is still shown.
    "--Application.log_level=ERROR",
    "--ServerApp.contents_manager_class=ryzyko.book.notebooks.waiting.WaitingContents",
)


def write(folder: Path, slugs: Sequence[str] = (), *, solutions: bool = False) -> int:
    """Add the notebooks that `folder` lacks, and leave those that it has.

    Parameters
    ----------
    folder : pathlib.Path
        The student's folder.
    slugs : sequence of str
        The chapters; all if empty.
    solutions : bool
        Write ``<slug>-solutions.ipynb``, and not the student edition.

    Returns
    -------
    int
        How many chapters were added.

    Raises
    ------
    BuildError
        If a chapter fails, once all the others are written.
    """
    own = Folder(folder, slugs, solutions)
    with own.filling(workers()) as jobs:
        pairs = zip(own.missing, jobs, strict=True)
        failed = [chapter.slug for chapter, job in pairs if not job.result()]
    if failed:
        raise BuildError(f"no notebook was written for {', '.join(failed)}; see above")
    return len(jobs)


def start(folder: Path, slugs: Sequence[str] = (), *, solutions: bool = False) -> None:
    """Open JupyterLab as soon as `folder` has a notebook, and add the rest meanwhile.

    Parameters
    ----------
    folder, slugs, solutions
        As in :func:`write`.
    """
    own = Folder(folder, slugs, solutions)
    # One core is left for the student.
    with own.filling(max(1, workers() - 1)) as jobs:
        if len(jobs) == len(own.files):
            say("JupyterLab opens as soon as the first notebook is written ...")
            wait(jobs[:1])
        serve(folder)
    if left := sum(job.cancelled() or not job.result() for job in jobs):
        say(f"Notebooks still missing: {left}. Run the same command to add them.")


def command(folder: Path) -> list[str]:
    """Return the command that serves `folder` in JupyterLab."""
    root = f"--ServerApp.root_dir={folder.resolve()}"
    page = [f"--LabApp.default_url=/lab/tree/{CONTENTS}"]
    page = page if (folder / CONTENTS).exists() else []
    return [sys.executable, "-m", "jupyterlab", root, *_OPTIONS, *page]


def _environment(scratch: Path) -> dict[str, str]:
    """Return the environment of JupyterLab, which its kernels inherit."""
    variables = kernels.isolated(scratch)
    variables.pop(protocol.STATIC, None)
    try:
        if data := manifest.folder():
            variables[manifest.VARIABLE] = str(data)
    except InputError as error:
        say(f"{error}. The notebooks will use the recorded results.")
        del variables[manifest.VARIABLE]
    # Not the whole of its configuration, which may be read-only on purpose.
    settings = str(Path(jupyter.jupyter_config_dir(), "lab"))
    homes = {
        "JUPYTER_DATA_DIR": jupyter.jupyter_data_dir(),
        "JUPYTER_RUNTIME_DIR": jupyter.jupyter_runtime_dir(),
        "JUPYTERLAB_SETTINGS_DIR": settings,
        "JUPYTERLAB_WORKSPACES_DIR": settings,
    }
    for name, usual in homes.items():
        if not kernels.writable(Path(variables.get(name, usual))):
            variables[name] = str(scratch / name.lower())
    return variables


def serve(folder: Path) -> None:
    """Run JupyterLab on `folder` until the user stops it."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        server = subprocess.Popen(command(folder), env=_environment(Path(scratch)))
        while server.poll() is None:
            try:
                server.wait()
            except KeyboardInterrupt:
                continue  # JupyterLab got it too, and asks before it shuts down
    if server.returncode:
        raise BuildError("JupyterLab stopped with the error above")
