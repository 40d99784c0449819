"""``ryzyko apply``."""

import argparse
from pathlib import Path

NAME = "apply"
HELP = "one chapter's method on your own files: an HTML report and CSV tables"

_READING = (
    "day_first",
    "decimal",
    "encoding",
    "sheet",
    "missing",
    "date_column",
    "duplicates",
)
_STATEMENTS = {
    "role": "price, return, log-return, yield, volume, variance or volatility",
    "unit": "of returns or yields: fraction, percent or bp",
    "dated": "start, if a date opens the period that its value closes; or end",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add("slug", metavar="SLUG", help="a chapter; `ryzyko list` names them")
    add("files", metavar="FILE", nargs="+", type=Path, help="several align by date")
    add("--out", metavar="DIR", type=Path, required=True, help="the report's folder")
    add(
        "--set",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="a setting of the method; `ryzyko list SLUG` names them",
    )

    add = parser.add_argument_group("choosing the data").add_argument
    add(
        "--columns",
        metavar="A,B",
        action="append",
        default=[],
        help="the columns or instruments to use, in this order",
    )
    add("--start", metavar="DATE", help="the first date: 2020, 2020-03 or 2020-03-31")
    add("--end", metavar="DATE", help="the last date, which is included")
    add(
        "--every",
        choices=["day", "week", "month"],
        help="take the last price of each, from faster data",
    )

    add = parser.add_argument_group(
        "saying what the series are", "NAME=VALUE speaks of one series; VALUE, of all."
    ).add_argument
    add("--returns", action="store_true", help="the files hold simple returns")
    for option, meaning in _STATEMENTS.items():
        add(f"--{option}", action="append", default=[], help=meaning)

    group = parser.add_argument_group("settling what a file leaves open")
    order = group.add_mutually_exclusive_group()
    for first, value, meaning in (("day", True, "1 Feb"), ("month", False, "2 Jan")):
        order.add_argument(
            f"--{first}-first",
            dest="day_first",
            action="store_const",
            const=value,
            help=f"01/02/2020 is {meaning} 2020",
        )
    add = group.add_argument
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    add("--encoding", metavar="NAME", help="such as cp1252 or iso-8859-2")
    add("--sheet", metavar="NAME", help="a workbook's sheet, or an R file's object")
    add("--missing", metavar="TEXT", action="append", help="text that means no value")
    add(
        "--date-column",
        "--date",
        metavar="NAME",
        help="the column that holds the dates",
    )
    add(
        "--duplicates",
        choices=["first", "last", "mean"],
        help="what to keep of a date with two prices",
    )


def run(args: argparse.Namespace) -> None:
    """Write the report, and say where it is."""
    from ryzyko.apply.command import apply
    from ryzyko.apply.output import REPORT
    from ryzyko.apply.request import Request

    given = vars(args)
    request = Request(
        files=tuple(dict.fromkeys(args.files)),
        columns=tuple(args.columns),
        start=args.start,
        end=args.end,
        returns=args.returns,
        reading={name: given[name] for name in _READING if given[name] is not None},
        roles=tuple(args.role),
        units=tuple(args.unit),
        dated=tuple(args.dated),
        every=args.every,
    )
    cautions = apply(
        args.slug, request, args.out, args.set, lambda line: print(line, flush=True)
    )
    for caution in cautions[:3]:
        print(f"Warning: {caution}")
    if len(cautions) > 3:
        print(f"The report lists all {len(cautions)} warnings.")
    print(f"Wrote {args.out / REPORT}")
