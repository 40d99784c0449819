"""The whole path from a user's files to a report."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ryzyko import checks, show
from ryzyko.apply import inputs, names, output, report, settings, study
from ryzyko.apply.request import Request
from ryzyko.apply.spreadsheet import csv_bytes
from ryzyko.data.reader.summary import listed
from ryzyko.errors import DataWarning
from ryzyko.progress import shown
from ryzyko.source.chapters import find
from ryzyko.source.method import paper

# These speak to programmers, of the code and not of the data.
_UNSAID = (DeprecationWarning, FutureWarning, ImportWarning, ResourceWarning)


def _cautions(caught: Sequence[warnings.WarningMessage]) -> list[str]:
    """Word each distinct warning once, those on the data first."""
    on_data, on_method = [], Counter[str]()
    for warning in caught:
        text = " ".join(names.restored(str(warning.message)).split())
        if issubclass(warning.category, DataWarning):
            on_data.append(text)
        elif not issubclass(warning.category, _UNSAID):
            on_method[text] += 1
    return list(dict.fromkeys(on_data)) + [
        f"A library warned{f' {count:,} times' * (count > 1)}: {text}"
        for text, count in on_method.most_common(10)
    ]


def apply(
    slug: str,
    request: Request,
    out: Path,
    assignments: Iterable[str] = (),
    progress: Callable[[str], None] = lambda line: None,
) -> list[str]:
    """Apply a chapter's method to a user's files, and write the report.

    Parameters
    ----------
    slug : str
        The chapter.
    request : Request
        The files and the part of them to use.
    out : pathlib.Path
        The folder for ``report.html`` and the CSV tables.
    assignments : iterable of str
        Settings, such as ``"window=100"``.
    progress : callable
        Called with each line of progress, and then with the answer.

    Returns
    -------
    list of str
        The warnings, as the report gives them.

    Raises
    ------
    InputError
        If there can be no report. Earlier output is then left as it was.
    """
    chapter = find(slug)
    checks.require(
        "reads" in chapter.about,
        f"{slug} takes no data; `ryzyko list` says what each chapter takes",
    )
    output.check_folder(out)
    with warnings.catch_warnings(record=True) as caught, shown(progress):
        # Imported first, because libraries add warning filters of their own.
        method = paper(slug).study
        caught.clear()
        warnings.simplefilter("always")
        chosen = settings.parse(method, assignments)
        progress(f"Reading {listed([path.name for path in request.files], 3)} ...")
        needs = getattr(method, "needs", None)
        loaded = inputs.load(chapter.about["reads"], request, needs)
        for change in loaded.account.changes[:3]:
            progress(change)
        progress(f"Used: {loaded.used}. Running {slug} ...")
        results = study.run(method, loaded.data, chosen)
        with study.plain_failures():
            sections = report.sections(results)
    cautions = _cautions(caught)
    files = {
        section.csv: csv_bytes(item)
        for section, item in zip(sections, results.values(), strict=True)
        if section.csv and isinstance(item, show.Table)
    }
    known = settings.defaults(method)
    page = report.page(
        chapter, loaded, known, chosen, sections, cautions, results.answer
    )
    files[output.REPORT] = page.encode("utf-8", errors="replace")
    output.write(out, files, request.files)
    progress(results.answer)
    return cautions
