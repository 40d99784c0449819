"""What a chapter's ``study`` takes, read from its source without running it."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

from ryzyko.paths import DATA
from ryzyko.source.chapters import Chapter
from ryzyko.source.method import method_source


class Setting(NamedTuple):
    """An option of ``study``, with its type and default as a user would write them."""

    name: str
    kind: str
    default: str


def spelled(value: object) -> str:
    """Write a value as ``--set`` takes it."""
    if isinstance(value, tuple | list):
        return ",".join(map(spelled, value))
    return str(value).lower() if isinstance(value, bool | None) else str(value)


def settings(chapter: Chapter) -> list[Setting]:
    """Return the options of a chapter's ``study``.

    Parameters
    ----------
    chapter : Chapter
        Any chapter.

    Returns
    -------
    list of Setting
        Empty if the chapter has no ``study``.
    """
    named: dict[str, ast.expr] = {}
    arguments = None
    for statement in ast.parse(method_source(chapter)).body:
        match statement:
            case (
                ast.Assign(targets=[ast.Name(id=name)], value=value)
                | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)
            ):
                named[name] = value
            case ast.FunctionDef(name="study"):
                arguments = statement.args
    if arguments is None:
        return []

    def resolved(node: ast.expr | None) -> ast.expr:
        node = node or ast.Constant("")
        return named.get(node.id, node) if isinstance(node, ast.Name) else node

    def default(node: ast.expr) -> str:
        try:
            return spelled(ast.literal_eval(node))
        except ValueError:
            return re.sub(r"\b(np|math)\.inf\b", "inf", ast.unparse(node))

    return [
        Setting(arg.arg, ast.unparse(resolved(arg.annotation)), default(resolved(node)))
        for arg, node in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
    ]


def template(chapter: Chapter) -> Path | None:
    """Return the file that a user copies and edits, if the chapter has one."""
    name = chapter.about.get("example", {}).get("template")
    return DATA / "templates" / name if name else None
