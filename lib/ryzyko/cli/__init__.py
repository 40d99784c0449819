"""The ``ryzyko`` command. Each subcommand imports what it needs, so help is quick."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from ryzyko.cli import apply, assign, build, lab, listing, original
from ryzyko.errors import BuildError, InputError

_COMMANDS = (build, listing, apply, lab, assign, original)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Refuse bad arguments in one line, as any bad input is refused."""
        self.exit(2, f"{self.prog}: {message}; see `{self.prog} --help`\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="ryzyko", description="Executable papers on finance, risk and insurance."
    )
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for module in _COMMANDS:
        command = commands.add_parser(
            module.NAME, help=module.HELP, description=module.HELP
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments; by default those of the process.

    Returns
    -------
    int
        The exit status: 0, 1 for a failed build, or 2 for bad input.
    """
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console in a legacy code page cannot show every name or Greek letter.
        sys.stdout.reconfigure(errors="replace")
    # No command opens a window, and a backend that is unknown here stops matplotlib.
    os.environ.pop("MPLBACKEND", None)
    # Imports and Sphinx make many objects and little garbage. Searching them for it, as
    # they are made and again at exit, would take a fifth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        args.run(args)
    except (InputError, OSError, BuildError) as error:
        if isinstance(error, BrokenPipeError):  # as in `ryzyko list | head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        failed = isinstance(error, BuildError)
        cause = str(error) if failed else " ".join(str(error).split())
        print(f"ryzyko: {cause}", file=sys.stderr)
        return 1 if failed else 2
    except KeyboardInterrupt:
        return 130
    return 0
