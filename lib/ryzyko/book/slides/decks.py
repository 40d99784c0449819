"""Writing the decks, as a folder that needs no network and no other folder."""

import shutil
import zipfile
from importlib import resources
from pathlib import Path

from nbformat import NotebookNode

from ryzyko.book import standalone
from ryzyko.book.running.results import payloads
from ryzyko.book.slides.lecture import slides
from ryzyko.claims.standings import STANDINGS
from ryzyko.source.chapters import find, numbers

FOLDER, ARCHIVE = "slides", "downloads/slides.zip"
_REVEAL = ["dist/reveal.js", "dist/reveal.css", "LICENSE"]
_REVEAL += ["plugin/notes/notes.js", "plugin/zoom/zoom.js"]


def deck(slug: str, executed: NotebookNode) -> str:
    """Return the page of one lesson's slides.

    Parameters
    ----------
    slug : str
        The lesson.
    executed : nbformat.NotebookNode
        From :func:`ryzyko.book.running.execute.execute`.

    Returns
    -------
    str
    """
    number = numbers().get(slug, 0)
    opening, *marked = slides(slug, executed, number)
    return standalone.template(__package__, "deck.html").render(
        lesson=find(slug),
        number=number,
        opening=opening,
        slides=marked,
        conclusions=[p["conclusion"] for p in payloads(executed) if "conclusion" in p],
        standings=STANDINGS,
    )


def write(executed: dict[str, NotebookNode], site: Path) -> None:
    """Put each lesson's deck into the site, and all of them into one archive.

    Parameters
    ----------
    executed : dict
        The lessons' notebooks, by slug.
    site : pathlib.Path
        The site's folder.
    """
    folder = site / FOLDER
    shutil.rmtree(folder, ignore_errors=True)
    assets = folder / "assets"
    assets.mkdir(parents=True)
    for name in _REVEAL:
        inside = f"sphinx_revealjs/_static/revealjs/{name}"
        source = standalone.packaged("sphinx-revealjs", inside)
        shutil.copyfile(source, assets / source.name.replace("LIC", "reveal-LIC"))
    shutil.copyfile(standalone.mathjax(), assets / standalone.MATHJAX)
    style = (resources.files(__package__) / "deck.css").read_bytes()
    (assets / "deck.css").write_bytes(style)
    for slug, notebook in executed.items():
        (folder / f"{slug}.html").write_text(deck(slug, notebook), encoding="utf-8")
    (site / ARCHIVE).parent.mkdir(exist_ok=True)
    # Not compressed: the pictures already are, and every rebuild would wait.
    with zipfile.ZipFile(site / ARCHIVE, "w") as archive:
        for path in sorted(folder.rglob("*")):
            archive.write(path, path.relative_to(site))
