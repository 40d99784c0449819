"""The marks by which a chapter says what belongs on a slide."""

import re

# A mark closes a passage. The passage becomes the slide's notes.
MARK = re.compile(
    r"^```\{slide\} (?P<title>.+)\n(?::show: (?P<show>.+)\n)?"
    r"(?P<body>(?s:.*?))^```$\n*",
    re.MULTILINE,
)


def unmarked(prose: str) -> str:
    """Return a chapter's prose as pages and notebooks show it, without the marks."""
    return MARK.sub("", prose)
