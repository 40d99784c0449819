"""``ryzyko lab``."""

import argparse
import warnings
from pathlib import Path

NAME = "lab"
HELP = "your own copy of the chapters, open in JupyterLab"


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("notebooks"),
        metavar="DIR",
        help="default: notebooks; files that are there already are never changed",
    )
    parser.add_argument(
        "--chapter",
        action="append",
        default=[],
        metavar="SLUG",
        help="only this chapter; may be repeated",
    )
    parser.add_argument(
        "--solutions", action="store_true", help="the edition with worked solutions"
    )
    parser.add_argument(
        "--no-open", action="store_true", help="write the notebooks, and stop"
    )


def run(args: argparse.Namespace) -> None:
    """Write the missing notebooks, and open the folder."""
    # They are not the student's to mend, and PYTHONWARNINGS may make them errors.
    warnings.simplefilter("ignore")
    from ryzyko.book.notebooks import lab

    if not args.no_open:
        lab.start(args.folder, args.chapter, solutions=args.solutions)
        return
    added = lab.write(args.folder, args.chapter, solutions=args.solutions)
    print(f"Notebooks added to {args.folder}: {added}. Those already there are kept.")
