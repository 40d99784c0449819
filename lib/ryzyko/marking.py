"""What an assignment's file calls: its random numbers, its data, and its answers."""

import keyword
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np


class Redraw(Exception):
    """The drawn data make a poor assignment, so others are drawn."""


@dataclass(frozen=True)
class Answer:
    """A number that earns points; declared by :func:`answer`."""

    name: str
    what: str
    value: float
    points: int
    within: float
    mistakes: Mapping[str, float]


@dataclass
class Draw:
    """One run of an assignment's file: its generator, and what it has declared."""

    rng: np.random.Generator
    given: dict[str, Any] = field(default_factory=dict)
    answers: list[Answer] = field(default_factory=list)


# `ryzyko assign` replaces it; this one lets an author run the file as a notebook.
current = Draw(np.random.default_rng(0))


def generator() -> np.random.Generator:
    """Return the source of every random number, which the course's seed has set."""
    return current.rng


def give(**values: Any) -> None:
    """Hand data to the student. The solutions see nothing else of the draw.

    Parameters
    ----------
    **values
        A DataFrame becomes a CSV file. A number, text, or a list or dict of them is
        written into the notebook. Round them first.
    """
    current.given |= values


def require(condition: Any, why: str) -> None:
    """Draw again unless `condition` holds.

    Parameters
    ----------
    condition : bool
        What the tasks take for granted, such as that one option is clearly best.
    why : str
        What is wrong with the draw if it does not.
    """
    if not condition:
        raise Redraw(why)


def answer(
    name: str,
    value: float,
    *,
    what: str,
    points: int,
    within: float,
    also: Sequence[float],
    mistakes: Mapping[str, float],
) -> None:
    """Declare a number that a hidden test marks.

    A draw is used only if the tolerance accepts every right method and no mistake.

    Parameters
    ----------
    name : str
        The variable in which the student leaves it.
    value : float
        The solution's result.
    what : str
        The quantity and its unit, for the student. It must not depend on any answer.
    points : int
        What it earns.
    within : float
        How far from `value` a right answer may be.
    also : sequence of float
        The results of other right methods.
    mistakes : mapping
        What each typical mistake would give, by its description.
    """
    if not name.isidentifier() or keyword.iskeyword(name) or name in current.given:
        raise ValueError(f"{name!r} cannot be the name of an answer")
    if not also or not mistakes:
        raise ValueError(f"{name} needs another right method, and a typical mistake")
    require(math.isfinite(value) and within >= 0, f"{name} is not a number")
    require(abs(value) > 2 * within, f"{name}: zero would nearly pass")
    for other in also:
        require(abs(other - value) <= within, f"{name}: a right method would fail")
    for mistake, wrong in mistakes.items():
        require(abs(wrong - value) > 1.5 * within, f"{name} would forgive: {mistake}")
    wrongs = {mistake: float(wrong) for mistake, wrong in mistakes.items()}
    declared = Answer(name, what, float(value), points, float(within), wrongs)
    current.answers.append(declared)
