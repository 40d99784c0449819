"""What every kernel that runs a chapter has in common."""

import os
import re
import uuid
from pathlib import Path

import platformdirs
from nbformat import NotebookNode

from ryzyko import protocol
from ryzyko.data import manifest

# Settings of the user's that could fail a sound chapter, or pass a faulty one.
_PERSONAL = (
    "MPLBACKEND",
    "PYTHONDEVMODE",
    "PYTHONOPTIMIZE",
    "PYTHONSTARTUP",
    "PYTHONWARNINGS",
)


def writable(folder: Path) -> bool:
    """Make `folder` if it is missing, and tell whether files can be written there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        # Not tempfile, which on Windows tries name after name in a forbidden folder.
        probe = folder / f".{uuid.uuid4()}"
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True


def isolated(scratch: Path) -> dict[str, str]:
    """Return the environment without the user's settings of matplotlib and IPython.

    Parameters
    ----------
    scratch : pathlib.Path
        An empty folder that lasts as long as the kernel.
    """
    variables = {k: v for k, v in os.environ.items() if k not in _PERSONAL}
    settings, profiles = scratch / "matplotlibrc", scratch / "ipython"
    settings.touch()
    profiles.mkdir()
    # matplotlib's list of fonts is slow to make, so it is kept where that is possible.
    fonts = platformdirs.user_cache_path("ryzyko") / "matplotlib"
    return variables | {
        "IPYTHONDIR": str(profiles),
        "MATPLOTLIBRC": str(settings),
        "MPLCONFIGDIR": str(fonts if writable(fonts) else scratch / "matplotlib"),
    }


def environment(scratch: Path, *, originals: bool = True) -> dict[str, str]:
    """Return the whole environment of a kernel that nobody watches.

    Parameters
    ----------
    scratch : pathlib.Path
        As in :func:`isolated`.
    originals : bool
        If False, the chapter reads its records and leaves the original data alone.
    """
    # One thread each: chapters run side by side, and sums must not depend on cores.
    threads = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
    variables = isolated(scratch) | dict.fromkeys(threads, "1") | {protocol.STATIC: "1"}
    if variables.pop(manifest.VARIABLE, None) and originals:
        # A kernel starts in another folder, where a relative path would be wrong.
        variables[manifest.VARIABLE] = str(manifest.folder())
    return variables


def blemish(outputs: list[NotebookNode]) -> str | None:
    """Name a warning or a raw dump among a cell's outputs, or return None."""
    for output in outputs:
        if output.get("name") == "stderr" and "font cache" not in output["text"]:
            return f"a warning; mend its cause:\n{output['text']}"
        data = output.get("data", output)
        if fault := data.get(protocol.MIME, {}).get("fault"):
            return f"a claim that {fault}:\n{data['text/plain']}"
        if protocol.MIME in data or "text/markdown" in data:
            continue
        if "image/png" in data:
            return "a figure without a caption; use show.subplots and show.figure"
        if "text/html" in data or re.match(r"[\[(]?<|np\.", data.get("text/plain", "")):
            return f"a raw value; use show.table or print:\n{data.get('text/plain')}"
    return None
