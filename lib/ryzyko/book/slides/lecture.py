"""Finding a lecture in an executed chapter: its marks, and what each shows."""

import re
from dataclasses import dataclass, field
from html import escape

from nbformat import NotebookNode

from ryzyko.book import standalone
from ryzyko.errors import BuildError
from ryzyko.protocol import MIME
from ryzyko.source import citations
from ryzyko.source.chapters import LINK
from ryzyko.source.slides import MARK

_EQUATION = re.compile(r"^\$\$((?:(?!\$\$).)*)\$\$(?: \(([\w-]+)\))?", re.M | re.S)
_FENCE = re.compile(r"^`{3,}(\{\w+\} *)?|^:\w+:.*\n", re.MULTILINE)
_ANSWER = "**Answer.**"


@dataclass(frozen=True)
class Slide:
    """One point of a lecture.

    Attributes
    ----------
    title, body : str
        The point, and the words below it, in Markdown.
    shown : dict
        The chapter's own equations, picture or table, as HTML by the mark's word.
    answer : str
        Of a question for the class. It appears at the next click.
    notes : str
        The chapter's prose, for the speaker.
    """

    title: str
    body: str = ""
    shown: dict[str, str] = field(default_factory=dict)
    answer: str = ""
    notes: str = ""


def _outputs(cell: NotebookNode, latest: dict[str, str]) -> list[str]:
    """Note what a code cell offers to a slide, and return its part of the notes."""
    if "hide-input" not in cell.metadata.get("tags", []):
        latest["code"] = f"<pre>{escape(cell.source)}</pre>"
    notes = []
    for output in cell.outputs:
        data = output.get("data", {})
        payload = data.get(MIME, {})
        if output.get("name") == "stdout":
            latest["printed"] = f"<pre>{escape(output['text'])}</pre>"
            notes.append(f"```text\n{output['text'].rstrip()}\n```")
        elif payload.get("kind") in ("figure", "slider", "table"):
            latest[payload["kind"]] = data["text/html"]
            notes.append(data["text/plain"].partition("\n")[0].replace("*", r"\*"))
    return notes


def _passage(prose: str, latest: dict[str, str], numbers: dict[str, str]) -> str:
    """Note the equations in some prose, and return it as plain Markdown."""
    for tex, label in _EQUATION.findall(prose):
        latest["equation"] = latest[label] = standalone.html(f"$${tex}$$")
    prose = re.sub(r"\{eq\}`(.+?)`", lambda found: numbers[found[1]], prose)
    return _FENCE.sub("", LINK.sub(r"\1", prose))


def slides(slug: str, executed: NotebookNode, number: object) -> list[Slide]:
    """Return a chapter's marked slides, after one that holds only its opening.

    Parameters
    ----------
    slug : str
        The chapter.
    executed : nbformat.NotebookNode
        With its outputs, and the numbers in its prose.
    number : int or str
        Its number in the book, which the notes need for its equations.

    Returns
    -------
    list of Slide

    Raises
    ------
    BuildError
        If a mark asks for something that does not stand above it.
    """
    prose = [cell.source for cell in executed.cells if cell.cell_type == "markdown"]
    labels = [label for _, label in _EQUATION.findall("\n".join(prose)) if label]
    numbers = {label: f"({number}.{n})" for n, label in enumerate(labels, start=1)}
    first, *texts = citations.resolve(prose)
    opening, heading, rest = first.partition("\n## ")
    texts.insert(0, heading + rest)
    latest: dict[str, str] = {}
    found, notes = [Slide("", notes=_passage(opening, latest, numbers))], []
    for cell in executed.cells:
        if cell.cell_type == "code":
            notes += _outputs(cell, latest)
            continue
        text, start = texts.pop(0), 0
        for mark in MARK.finditer(text):
            notes.append(_passage(text[start : mark.start()], latest, numbers))
            wanted = (mark["show"] or "").split()
            if missing := [word for word in wanted if word not in latest]:
                raise BuildError(
                    f"{slug}: the slide {mark['title']!r} shows {missing[0]!r}, but "
                    "none stands above its mark"
                )
            body, _, answer = LINK.sub(r"\1", mark["body"]).partition(_ANSWER)
            answer = re.sub(r"\A\s*(\d+)([.)] )", r"\1\\\2", answer)  # no list
            shown = {word: latest[word] for word in wanted}
            found.append(Slide(mark["title"], body, shown, answer, "\n\n".join(notes)))
            notes, start = [], mark.end()
        notes.append(_passage(text[start:], latest, numbers))
    return found
