"""What an article's figures share: their sizes, looks and lettering."""

import itertools
import math
from collections.abc import Iterable
from typing import TypeVar

from tieline.regression.article.result import ArticleSystem, isotherms
from tieline.report.figures.style import Panel, Plate

# In mm. They fit the columns of Elsevier's, the ACS's and Springer's journals.
SINGLE_COLUMN, DOUBLE_COLUMN = 84, 174
MOST_ROWS = 3
# Characters in a line of a legend, or of a panel's title.
LABEL_WIDTH = 44
BLACK, GREY = "#000000", "#666666"
# All dark enough to print in grey.
COLOURS = (BLACK, "#005a8d", "#a84300", "#006b4e", "#7b3f8f")
SHAPES = (
    "circle",
    "square",
    "triangle-up",
    "diamond",
    "triangle-down",
    "pentagon",
    "cross",
    "star",
)
FILLS = ("", "-open", "-open-dot", "-dot")
DASHES = ("solid", "dash", "dot", "dashdot")

Item = TypeVar("Item")


def plate(caption: str, panels: list[Panel], columns: int, row_height: float) -> Plate:
    if len(panels) == 1:
        return Plate(caption, panels, 1, SINGLE_COLUMN, 76)
    return Plate(caption, panels, min(columns, len(panels)), DOUBLE_COLUMN, row_height)


def dealt(items: list[Item], columns: int, most_rows: int) -> list[list[Item]]:
    """Into as few figures as will hold them, evenly and in whole rows."""
    rows = math.ceil(len(items) / columns)
    size = columns * math.ceil(rows / math.ceil(rows / most_rows)) if items else 1
    return [items[start : start + size] for start in range(0, len(items), size)]


def lettered(subjects: list[str]) -> str:
    """Of each panel. Such as "(a, b) water + …; (c) …"."""
    if len({*subjects}) == 1:
        return subjects[0]
    same = itertools.groupby(enumerate(subjects), lambda entry: entry[1])
    letters = (([chr(ord("a") + k) for k, _ in own], name) for name, own in same)
    return "; ".join(
        f"({own[0] + '–' + own[-1] if own[2:] else ', '.join(own)}) {name}" for own, name in letters
    )


def temperature_ranks(systems: Iterable[ArticleSystem]) -> dict[float, int]:
    """For the first temperature of each isotherm, its place among those of all the systems."""
    starts = [system.temperatures[rows[0]] for system in systems for rows in system.levels]
    return {starts[k]: rank for rank, same in enumerate(isotherms(starts)) for k in same}
