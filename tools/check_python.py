"""Say in one line if the pinned packages have no wheels for this Python.

It runs before anything is installed, and on any Python 3: so no f-strings here.
"""

import platform
import sys
import sysconfig

# tools/pins.py resolves the pins for exactly these.
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
OLDEST_MACOS = "12.0"
OLDEST_GLIBC = "2.28"


def older(version: str, than: str) -> bool:
    """Compare two versions such as "2.28" by their first two numbers."""
    first, second = ([*map(int, v.split(".")[:2]), 0][:2] for v in (version, than))
    return first < second


def python_problem() -> str:
    """What is wrong with this interpreter, or nothing."""
    version = ".".join(platform.python_version_tuple()[:2])
    if version not in PYTHONS:
        wanted = PYTHONS[0] + " to " + PYTHONS[-1]
        return "Python " + wanted + ", and this is " + version
    if platform.python_implementation() != "CPython":
        return "the usual Python, and this is " + platform.python_implementation()
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "the usual Python, and this is a free-threaded one"
    if sys.maxsize < 2**32:
        return "a 64-bit Python, and this is a 32-bit one"
    return ""


def system_problem() -> str:
    """What is wrong with this system or processor, or nothing."""
    system, machine = platform.system(), platform.machine()
    if system == "Windows":
        # The build of Python counts, since Windows on ARM can run an x86-64 one.
        if sysconfig.get_platform() != "win-amd64":
            return "an x86-64 Python on Windows, and this one is for ARM"
    elif system == "Darwin":
        if machine != "arm64":
            return "a Mac with Apple silicon, and this Python is for Intel"
        release = platform.mac_ver()[0]
        if older(release, OLDEST_MACOS):
            return "macOS " + OLDEST_MACOS + " or newer, and this is " + release
    elif system == "Linux":
        if machine not in ("x86_64", "aarch64"):
            return "an x86-64 or 64-bit ARM processor, and this is " + machine
        library, release = platform.libc_ver()
        if library != "glibc" or older(release, OLDEST_GLIBC):
            return "a Linux with glibc " + OLDEST_GLIBC + " or newer, such as Debian 12"
    else:
        return "Linux, Windows or macOS, and this is " + system
    return ""


def main() -> None:
    """Stop with status 1 and the reason, or say that all is well."""
    problem = python_problem() or system_problem()
    if problem:
        sys.exit("Ryzyko needs " + problem + ". See chapters/getting-started.md.")
    print("Python " + platform.python_version() + " on this computer suits Ryzyko.")


if __name__ == "__main__":
    main()
