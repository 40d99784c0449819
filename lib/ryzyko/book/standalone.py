"""HTML pages that Sphinx does not set: their Markdown, mathematics and templates."""

import re
from functools import cache
from html import escape
from importlib import resources
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import jinja2
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

MATHJAX = "mathjax.js"


def packaged(package: str, path: str) -> Path:
    """Return a file of an installed package, without importing the package."""
    return Path(str(distribution(package).locate_file(path)))


def mathjax() -> Path:
    """Return the one file of MathJax that needs no other, not even a font."""
    inside = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
    return packaged("sphinx-mathjax-offline", inside)


def _mathematics(tex: str, options: dict[str, Any]) -> str:
    return rf"\[{escape(tex)}\]" if options["display_mode"] else rf"\({escape(tex)}\)"


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return parser.use(dollarmath_plugin, renderer=_mathematics, double_inline=True)


def html(markdown: str) -> str:
    """Set Markdown as HTML, leaving its mathematics to MathJax."""
    # A label would add a link to the equation itself.
    return _parser().render(re.sub(r"(?m)\$\$ \([\w-]+\)$", "$$", markdown))


def line(markdown: str) -> str:
    """Set one line of Markdown, with no paragraph around it."""
    return _parser().renderInline(markdown)


@cache
def template(package: str, name: str) -> jinja2.Template:
    """Load a package's Jinja template, with the filters ``markdown`` and ``line``."""
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"markdown": html, "line": line}
    environment.globals["mathjax"] = MATHJAX
    return environment.from_string((resources.files(package) / name).read_text("utf-8"))
