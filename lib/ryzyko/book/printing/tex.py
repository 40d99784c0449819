"""From Sphinx's one LaTeX file to the book and the handouts, in both editions."""

import re
import shutil
import subprocess
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import matplotlib

from ryzyko.book.running.execute import workers
from ryzyko.errors import BuildError, InputError
from ryzyko.source.chapters import numbers

BOOK = "ryzyko"
# A file's ending, by whether it holds the solutions.
EDITIONS = {True: "", False: "-no-solutions"}

_NO_TEX = (
    "the PDF needs xelatex and latexmk. On Debian or Ubuntu: apt-get install "
    "--no-install-recommends texlive-xetex texlive-fonts-recommended latexmk "
    "fonts-freefont-otf. Elsewhere, install TeX Live or MacTeX"
)
_QUIET = ("-interaction=nonstopmode", "-halt-on-error")
_FAULT = re.compile(
    r"^(?:! .*\n.*|Missing character.*|.*(?:[Rr]eference|Citation) `.*\n?.*undefined.*"
    r"|.*There were undefined references.*)",
    re.M,
)
_SOLUTION = re.compile(r"^\\ryzykosolutionbegin$.*?^\\ryzykosolutionend$", re.M | re.S)
_CHAPTER = re.compile(
    r"^\\chapter\{.*\n\\label\{\\detokenize\{chapters/([\w-]+):", re.M
)
_NEXT = re.compile(r"^\\(?:ryzykonumber|part\{)|^\\renewcommand\{\\indexname\}", re.M)


def require() -> None:
    """Raise :class:`ryzyko.InputError`, naming what to install, if TeX is missing."""
    if not (shutil.which("xelatex") and shutil.which("latexmk")):
        raise InputError(_NO_TEX)


def _numbered(start: re.Match[str]) -> str:
    """Give a page its number in the book, or none."""
    label = numbers().get(start[1])
    return (
        rf"\ryzykonumber{{{label}}}" if label else r"\ryzykonumberless"
    ) + f"\n{start[0]}"


def _skipped(solution: re.Match[str]) -> str:
    """Count a dropped solution's figures, so that later ones keep their numbers."""
    figures = solution[0].count(r"\begin{figure}")
    return rf"\addtocounter{{figure}}{{{figures}}}"


def _books(source: str) -> dict[str, str]:
    """Give the text of both editions, by their files' ending."""
    source = _CHAPTER.sub(_numbered, source)
    bare = _SOLUTION.sub(_skipped, source)
    bare = bare.replace(r"\begin{document}", "\\ryzykonosolutions\n\\begin{document}")
    return {EDITIONS[True]: source, EDITIONS[False]: bare}


def _handouts(book: str, slugs: Collection[str]) -> dict[str, str]:
    """Cut a book into chapters that keep their numbers, by slug."""
    preamble, found = book.partition(r"\begin{document}")[0], {}
    for start in _CHAPTER.finditer(book):
        if (slug := start[1]) in slugs:
            end = _NEXT.search(book, start.end())
            body = book[start.start() : end.start() if end else None]
            label = numbers().get(slug, 1)
            # A link to another chapter has nowhere to go; its words stay.
            others = rf"\\hyperref\[\\detokenize\{{chapters/(?!{slug}:)[^}}]*\}}\]"
            found[slug] = (
                f"{preamble}\\begin{{document}}\n\\ryzykohandout{{{label}}}\n"
                f"{re.sub(others, '', body)}\n\\end{{document}}\n"
            )
    return found


def _compile(folder: Path, name: str, text: str, labels: str | None = None) -> Path:
    """Set one document, unless it is unchanged. Known `labels` save a second pass."""
    source, pdf, log = (folder / f"{name}.{end}" for end in ("tex", "pdf", "log"))
    if pdf.is_file() and source.is_file() and source.read_text("utf-8") == text:
        return pdf
    pdf.unlink(missing_ok=True)
    source.write_text(text, encoding="utf-8")
    command = ["latexmk", "-g", "-xelatex"]
    if labels is not None:
        (folder / f"{name}.aux").write_text(labels, encoding="utf-8")
        command = ["xelatex"]
    run = subprocess.run(
        [*command, *_QUIET, source.name], cwd=folder, capture_output=True
    )
    said = log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""
    if (faults := _FAULT.findall(said)) or run.returncode:
        pdf.unlink(missing_ok=True)
        raise BuildError(
            "\n".join([f"xelatex failed; see {log}", *dict.fromkeys(faults)])
        )
    return pdf


def _labels(folder: Path, ending: str, slug: str) -> str:
    lines = (folder / f"{BOOK}{ending}.aux").read_text(encoding="utf-8").splitlines()
    own = (x for x in lines if x.startswith(r"\newlabel") and f"chapters/{slug}:" in x)
    return "\n".join(own) + "\n"


def typeset(source: Path, slugs: Collection[str], folder: Path) -> list[Path]:
    """Make the PDFs.

    Parameters
    ----------
    source : pathlib.Path
        The LaTeX file that Sphinx wrote, among its figures and styles.
    slugs : collection of str
        The chapters that get a handout.
    folder : pathlib.Path
        A working folder, kept between builds.

    Returns
    -------
    list of pathlib.Path
        The book and each handout, with and without solutions.

    Raises
    ------
    BuildError
        On an error, a missing character or an undefined reference.
    """
    shutil.copytree(
        source.parent, folder, ignore=lambda *_: [source.name], dirs_exist_ok=True
    )
    for font in Path(matplotlib.get_data_path()).glob("fonts/ttf/DejaVuSansMono*.ttf"):
        shutil.copyfile(font, folder / font.name)
    # The style is part of the text, so that a change in it sets everything again.
    style = (folder / "ryzykobook.sty").read_text(encoding="utf-8")
    stamp = "".join(f"% {line}\n" for line in style.splitlines())
    books = _books(stamp + source.read_text(encoding="utf-8"))
    with ThreadPoolExecutor(workers()) as pool:
        try:
            jobs = [
                pool.submit(_compile, folder, BOOK + e, t) for e, t in books.items()
            ]
            made = [job.result() for job in jobs]
            jobs = [
                pool.submit(
                    _compile, folder, slug + end, text, _labels(folder, end, slug)
                )
                for end, book in books.items()
                for slug, text in _handouts(book, slugs).items()
            ]
            for count, job in enumerate(as_completed(jobs), start=1):
                made.append(job.result())
                print(f"[{count}/{len(jobs)}] set {made[-1].name}", flush=True)
        finally:
            pool.shutdown(cancel_futures=True)
    return made
