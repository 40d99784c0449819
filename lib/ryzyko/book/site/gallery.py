"""The front page's list of lessons, each with its picture and its question."""

import base64
import io
from html import escape

from nbformat import NotebookNode
from PIL import Image

from ryzyko.book.running.results import Results, payloads
from ryzyko.book.site.page import raw
from ryzyko.book.site.standings import badge
from ryzyko.source.chapters import find, numbers, parts

_THUMBNAIL = (540, 360)


def _thumbnail(notebook: NotebookNode) -> str:
    """Write the HTML of a chapter's first picture, made small."""
    first = next((p for p in payloads(notebook) if "png" in p), None)
    if first is None:
        return ""
    image = Image.open(io.BytesIO(base64.b64decode(first["png"]))).convert("RGB")
    image.thumbnail(_THUMBNAIL)
    small = io.BytesIO()
    image.save(small, format="webp", quality=85, method=1)
    data = base64.b64encode(small.getvalue()).decode()
    return f'<img src="data:image/webp;base64,{data}" alt="{escape(first["alt"])}">'


def gallery(executed: dict[str, NotebookNode], results: Results, form: str) -> str:
    """List the lessons by part, each with its question, and on the site its picture."""
    standing = {entry["chapter"]: entry["standing"] for entry in results.conclusions}
    blocks = []
    for part, slugs in parts().items():
        items = []
        for slug in (slug for slug in slugs if slug in executed):
            title = f"{numbers()[slug]}. {find(slug).title}"
            question = find(slug).question
            if form == "latex":
                verdict = f" ({standing[slug]})" if slug in standing else ""
                items.append(f"- [{title}]({slug}.md){verdict}. *{question}*")
            else:
                mark = ""
                if slug in standing:
                    mark = f"<small>The article: {badge(standing[slug])}</small>"
                items.append(
                    f'<a href="{slug}.html">{_thumbnail(executed[slug])}'
                    f"<b>{escape(title)}</b><span>{escape(question)}</span>"
                    f"{mark}</a>"
                )
        listing = "\n".join(items)
        if items and form == "latex":
            blocks.append(f"**{part}**\n\n{listing}")
        elif items:
            cards = raw("html", f'<div class="ryzyko-gallery">{listing}</div>')
            blocks.append(f"### {part}\n\n{cards}")
    return "\n\n".join(blocks)
