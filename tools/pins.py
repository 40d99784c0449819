"""Write the pins from pyproject.toml, and check that they have wheels everywhere.

Needs uv on the path. A pin keeps its version; delete its line to get the newest.
"""

import os
import subprocess
import sys
from itertools import product
from pathlib import Path

from tools.check_python import OLDEST_GLIBC, OLDEST_MACOS, PYTHONS

READER = Path("requirements.txt")
DEVELOPER = Path("requirements-dev.txt")
MANYLINUX = "manylinux_" + OLDEST_GLIBC.replace(".", "_")
PLATFORMS = (
    f"x86_64-{MANYLINUX}",
    f"aarch64-{MANYLINUX}",
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
)


def resolve(*arguments: str) -> list[str]:
    """The pins that uv finds; if there are none, uv says why and we stop."""
    done = subprocess.run(
        ["uv", "pip", "compile", "--quiet", "--no-header", "--no-annotate", *arguments],
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS},
        stdout=subprocess.PIPE,
        encoding="utf-8",
    )
    if done.returncode:
        sys.exit(f"Cannot resolve {' '.join(arguments)}")
    return done.stdout.splitlines()


def pin(path: Path, *options: str) -> list[str]:
    """Resolve for all systems at once, preferring the versions already in `path`."""
    everywhere = ["--universal", "--python-version", PYTHONS[0]]
    resolve("pyproject.toml", *everywhere, *options, "--output-file", str(path))
    return path.read_text(encoding="utf-8").splitlines()


def save(path: Path, purpose: str, lines: list[str]) -> None:
    """Write a requirements file under a comment that says what it is for."""
    heading = f"# {purpose} `make pins` writes this file from pyproject.toml."
    path.write_text("\n".join([heading, *lines, ""]), encoding="utf-8")


def main() -> None:
    """Write both files, then resolve them to wheels for each Python and platform."""
    reader = pin(READER)
    save(READER, "What a reader needs.", reader)
    both = pin(DEVELOPER, "--all-extras", "--group", "dev", "-c", str(READER))
    added = [line for line in both if line not in reader]
    save(DEVELOPER, "What the tests add.", [f"-r {READER}", *added])

    for platform, python in product(PLATFORMS, PYTHONS):
        target = ["--python-platform", platform, "--python-version", f"{python}.0"]
        wheels = resolve(str(DEVELOPER), "--only-binary", ":all:", *target)
        print(f"Python {python}.0 on {platform}: {len(wheels)} wheels")


if __name__ == "__main__":
    main()
