"""``ryzyko list``."""

import argparse
import textwrap
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ryzyko.source.chapters import Chapter

NAME = "list"
HELP = "the chapters, and the input that each accepts"

_FORMS = {
    "prices": "Dated prices.",
    "series": "Dated series.",
    "bars": "Dated bars.",
    "table": "One table.",
    "parameters": "One TOML file.",
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("slug", nargs="?", metavar="SLUG", help="one chapter, in full")


def _field(label: str, text: str) -> str:
    return textwrap.fill(
        text,
        88,
        initial_indent=f"    {label:<10}",
        subsequent_indent=" " * 14,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _entry(chapter: "Chapter", in_full: bool) -> list[str]:
    from ryzyko.apply import signature

    lines = [f"{chapter.slug}: {chapter.title}"]
    if "reads" not in chapter.about:
        return [*lines, _field("Input", "None: this chapter takes no data.")]
    takes = f"{_FORMS[chapter.about['reads']]} {chapter.about.get('input', '')}"
    lines.append(_field("Input", takes))
    options = signature.settings(chapter)
    pairs = [f"{option.name}={option.default}" for option in options]
    if in_full:
        width = max(map(len, pairs), default=0)
        for place, (pair, option) in enumerate(zip(pairs, options, strict=True)):
            label = "" if place else "Settings"
            lines.append(f"    {label:<10}{pair:<{width}}  {option.kind}")
            if meaning := chapter.about.get("settings", {}).get(option.name):
                lines.append(_field("", f"  {meaning}"))
    elif pairs:
        lines.append(_field("Settings", " ".join(pairs)))
    if in_full:
        if template := signature.template(chapter):
            lines.append(f"    {'Template':<10}{template}")
        lines.append(_field("Run", f"ryzyko apply {chapter.slug} FILE --out DIR"))
    return lines


def run(args: argparse.Namespace) -> None:
    """Print each chapter, or one, with its input and settings."""
    from ryzyko.source.chapters import chapters, find

    for chapter in [find(args.slug)] if args.slug else chapters():
        print("\n".join(_entry(chapter, bool(args.slug))), end="\n\n")
    if not args.slug:
        print("`ryzyko list SLUG` adds what the settings mean, and a template to copy.")
