"""A chapter's method cells as a module."""

import ast
import sys
from types import ModuleType

from ryzyko.errors import BuildError
from ryzyko.source.cells import code_cells
from ryzyko.source.chapters import Chapter, find

_DEFINITIONS = (
    ast.Import,
    ast.ImportFrom,
    ast.FunctionDef,
    ast.ClassDef,
    ast.Assign,
    ast.AnnAssign,
)


def method_source(chapter: Chapter) -> str:
    """Return the cells tagged ``method``, each on its own lines of the chapter's file.

    The other lines are left blank, so tracebacks and the type checker point at the
    chapter itself.
    """
    source = ""
    for cell in code_cells(chapter.text):
        if "method" in cell.tags:
            source += "\n" * (cell.line - 1 - source.count("\n")) + cell.source + "\n"
    for statement in ast.parse(source, str(chapter.path)).body:
        if not isinstance(statement, _DEFINITIONS):
            raise BuildError(
                f"{chapter.path.name}, line {statement.lineno}: a method cell holds "
                "only imports and definitions"
            )
    return source


def paper(slug: str) -> ModuleType:
    """Return a chapter's method as a module, without running its study.

    Parameters
    ----------
    slug : str
        The chapter, as ``ryzyko list`` names it.

    Returns
    -------
    module
        The very functions that the chapter shows.

    Raises
    ------
    InputError
        If there is no such chapter.

    Examples
    --------
    >>> round(float(paper("var-confidence-interval").relative_var(0.0, 0.01)), 4)
    0.0163
    """
    chapter = find(slug)
    name = f"ryzyko_paper_{slug.replace('-', '_')}"
    if name not in sys.modules:
        code = compile(method_source(chapter), str(chapter.path), "exec")
        module = ModuleType(name, chapter.title)
        module.__file__ = str(chapter.path)
        # Registered first, because dataclasses look their module up as they are made.
        sys.modules[name] = module
        try:
            exec(code, module.__dict__)
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
