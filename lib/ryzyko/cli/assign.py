"""``ryzyko assign``."""

import argparse
from functools import partial
from pathlib import Path

NAME = "assign"
HELP = "marked assignments on data of your own drawing, as an nbgrader course"


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("slugs", nargs="+", metavar="SLUG", help="chapters; `ryzyko list` names them")
    add("--seed", metavar="SECRET", required=True, help="any text; it chooses the data")
    add("--out", metavar="COURSE", type=Path, required=True, help="a new folder")
    add("--add", action="store_true", help="COURSE exists; add these assignments to it")


def run(args: argparse.Namespace) -> None:
    """Write the course, and say what is in it."""
    from ryzyko.book.assignments import course

    say = partial(print, flush=True)
    course.write(args.slugs, args.seed, args.out, add=args.add, say=say)
    print(f"Hand out {args.out / 'release'} and {args.out / 'sheets'}.")
    print(f"Keep {args.out / 'source'} and {args.out / 'keys'} to yourself.")
