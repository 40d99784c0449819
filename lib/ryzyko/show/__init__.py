"""Tables, figures and sliders that look right on the page, in Jupyter and in print."""

from ryzyko.show.answers import Answered, answered, in_words
from ryzyko.show.figures import Figure, figure
from ryzyko.show.sliders import slider
from ryzyko.show.style import (
    BLACK,
    BLUE,
    DIVERGING,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    SEQUENTIAL,
    SKY,
    percent,
    subplots,
)
from ryzyko.show.tables import Table, table

Report = dict[str, Table | Figure]
"""What a chapter's ``study`` returns: named tables and figures, in reading order."""

__all__ = [
    "BLACK",
    "BLUE",
    "DIVERGING",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "RED",
    "SEQUENTIAL",
    "SKY",
    "Answered",
    "Figure",
    "Report",
    "Table",
    "answered",
    "figure",
    "in_words",
    "percent",
    "slider",
    "subplots",
    "table",
]
