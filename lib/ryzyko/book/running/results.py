"""What the executed chapters declare: claims, conclusions and retests."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from ryzyko.errors import BuildError
from ryzyko.protocol import MIME

Entries = list[dict[str, Any]]


def payloads(notebook: NotebookNode) -> Iterator[dict[str, Any]]:
    """Yield what each of the package's own outputs hands to the build."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if MIME in output.get("data", {}):
                yield output["data"][MIME]


@dataclass(frozen=True)
class Results:
    """The three lists that the site publishes, each in the book's order."""

    claims: Entries = field(default_factory=list)
    conclusions: Entries = field(default_factory=list)
    retests: Entries = field(default_factory=list)

    @classmethod
    def of(cls, notebooks: dict[str, NotebookNode]) -> "Results":
        """Gather the results of executed chapters.

        Raises
        ------
        BuildError
            If a chapter has claims, but not exactly one main conclusion.
        """

        def gather(kind: str) -> Entries:
            return [
                {"chapter": slug, **payload[kind]}
                for slug, notebook in notebooks.items()
                for payload in payloads(notebook)
                if payload["kind"] == kind
            ]

        results = cls(gather("claim"), gather("conclusion"), gather("retest"))
        declared = Counter(entry["chapter"] for entry in results.conclusions)
        for slug in dict.fromkeys(claim["chapter"] for claim in results.claims):
            if declared[slug] != 1:
                raise BuildError(
                    f"{slug} needs one call of claims.conclusion, not {declared[slug]}"
                )
        return results

    def write(self, site: Path) -> None:
        """Write ``claims.json``, ``conclusions.json`` and ``retests.json``."""
        for name, entries in vars(self).items():
            text = json.dumps(entries, indent=1, ensure_ascii=False, allow_nan=False)
            (site / f"{name}.json").write_text(text + "\n", encoding="utf-8")
