"""Compiling a loop with numba, and keeping the result while it is valid.

numba's own cache watches only a kernel's own file, though a kernel takes in the
kernels and constants that it uses from other files. Our rule is that compiled code is
kept in a folder named after all the code that a kernel here can reach: this package,
and the two modules that it may import. Any edit to those starts a new folder.
"""

import contextlib
import functools
import hashlib
import marshal
import os
import shutil
from collections.abc import Callable
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_IMPORTED = [_PACKAGE.parent / "checks.py", _PACKAGE.parent / "errors.py"]
_KEPT = 8  # folders, so that several installations do not evict each other


def _without_slices(value: Any) -> Any:
    """Spell out the constant slices of Python 3.14, which old formats cannot hold."""
    if isinstance(value, CodeType):
        return value.replace(co_consts=_without_slices(value.co_consts))
    if isinstance(value, tuple):
        return tuple(map(_without_slices, value))
    return repr(value) if isinstance(value, slice) else value


def _fingerprint() -> str:
    """Hash the code that Python runs, which after a quick edit may be an old .pyc."""
    digest = hashlib.sha256(np.__version__.encode())
    for path in sorted(_PACKAGE.rglob("[!.]*.py")) + _IMPORTED:
        code = SourceFileLoader(path.stem, str(path)).get_code(path.stem)
        # Later formats vary from run to run.
        digest.update(marshal.dumps(_without_slices(code), 2))
    return digest.hexdigest()[:16]


@functools.cache
def _folder() -> Path:
    """Make the folder for today's code, and remove those that were used longest ago."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("ryzyko")
    folder = Path(root) / "ryzyko-kernels" / _fingerprint()
    folder.mkdir(parents=True, exist_ok=True)
    os.utime(folder)
    with contextlib.suppress(OSError):  # another process may be removing them too
        for old in sorted(folder.parent.iterdir(), key=os.path.getmtime)[:-_KEPT]:
            shutil.rmtree(old, ignore_errors=True)
    return folder


def _keep(compiled: Any) -> None:
    """Cache in our folder or nowhere, and leave numba's settings as they were."""
    config: Any = numba.config
    before = config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES
    try:
        with contextlib.suppress(OSError, RuntimeError):  # nowhere to write
            config.CACHE_DIR = str(_folder())
            config.CACHE_LOCATOR_CLASSES = "UserProvidedCacheLocator"
            compiled.enable_caching()
    finally:
        config.CACHE_DIR, config.CACHE_LOCATOR_CLASSES = before


def kernel(function: Function) -> Function:
    """Compile `function` on first use, unless ``NUMBA_DISABLE_JIT=1`` is set.

    The kernels of ``ryzyko.stats`` are kept in the user's cache folder, if it can be
    written. Any other is compiled again in each process.

    Parameters
    ----------
    function : callable
        In the subset of Python that numba compiles.

    Returns
    -------
    callable
    """
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    if compiled is not function and function.__module__.startswith("ryzyko.stats."):
        _keep(compiled)
    return cast(Function, compiled)
