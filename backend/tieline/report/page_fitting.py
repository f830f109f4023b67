"""A table of any size cut into pieces that each fit a printed page. Lengths are in points."""

import math
import unicodedata
from dataclasses import dataclass, replace

from tieline.report.markup import stretches, with_subscripts
from tieline.report.tables import Cell, Table

FONT_SIZES = (9, 8)
LEADING = 1.25
COLUMN_GAP = 7
NARROWEST_TEXT = 64
# Rows that belong together, such as the pairs of one fit, stay on one page up to this many.
LONGEST_BLOCK = 12
_CAPTION_SIZE, _RULES, _SUBHEADING_GAP = 12, 40, 5


@dataclass(frozen=True)
class Strip:
    """Some columns of a table. A cell that is wider than its column wraps."""

    table: Table
    font_size: int
    widths: list[float]


def text_width(text: str, font_size: float) -> float:
    """An estimate for Computer Modern that errs on the wide side."""

    def ems(sign: str) -> float:
        if unicodedata.east_asian_width(sign) == "W" or "\u0400" <= sign < "\u1d00":
            return 5.0  # LaTeX shows its code
        if sign in " .,:;!'()[]-fijlt":
            return 0.4
        return 0.55 if sign.isdigit() else 0.58 if sign.islower() and sign not in "mw" else 0.88

    sizes = ((each.text, 0.8 if each.script else 1) for each in stretches(text))
    return font_size * sum(scale * sum(map(ems, words)) for words, scale in sizes)


def strips(table: Table, width: float) -> list[Strip]:
    """First the type gets smaller, then text wraps, and last the columns are dealt out."""
    for size in FONT_SIZES:
        widths = _natural_widths(table, size)
        if _total(widths) <= width:
            return [Strip(table, size, widths)]
    limit = max(widths)
    while _total(widths) > width and limit > NARROWEST_TEXT:
        limit = max(NARROWEST_TEXT, 0.95 * limit)
        widths = [min(w, limit) if table.is_text(k) else w for k, w in enumerate(widths)]
    keys = [*range(table.key_columns)]
    dealt = [[*keys]]
    for column in range(len(keys), len(widths)):
        if dealt[-1] != keys and _total([widths[k] for k in (*dealt[-1], column)]) > width:
            dealt.append([*keys])
        dealt[-1].append(column)
    return [Strip(_columns(table, each), size, [widths[k] for k in each]) for each in dealt]


def pages(strip: Strip, width: float, height: float) -> list[list[list[Cell]]]:
    """The rows of each page. One that starts amid a section repeats its subheading."""
    table, size = strip.table, strip.font_size

    def tall(text: str, room: float, font_size: float = size) -> float:
        return LEADING * font_size * max(1, math.ceil(text_width(text, font_size) / room - 1e-9))

    def row_height(row: list[Cell]) -> float:
        if table.is_subheading(row):
            return _SUBHEADING_GAP + tall(table.shown(row[0]), width)
        return max(tall(table.shown(c), w) for c, w in zip(row, strip.widths, strict=True))

    room = height - _RULES - tall(table.title, width, _CAPTION_SIZE)
    room -= sum(tall(note, width) for note in table.notes) + row_height([*table.header])
    room -= LEADING * size * bool(table.groups)
    filled: list[list[list[Cell]]] = [[]]
    used, subheading = 0.0, list[list[Cell]]()
    for block in row_blocks(table):
        is_new_section = table.is_subheading(block[0])
        needed = sum(map(row_height, block))
        if filled[-1] and used + needed > room:
            filled.append([] if is_new_section else [*subheading])
            used = sum(map(row_height, filled[-1]))
        subheading = block[:1] if is_new_section else subheading
        filled[-1] += block
        used += needed
    return filled


def row_blocks(table: Table) -> list[list[list[Cell]]]:
    """A row belongs to the one above if its first cell is blank, or the same."""
    blocks: list[list[list[Cell]]] = []
    for row in table.rows:
        above = blocks[-1][-1] if blocks else None
        follows = above and (table.is_subheading(above) or row[0] in ("", above[0]))
        if follows and not table.is_subheading(row) and len(blocks[-1]) < LONGEST_BLOCK:
            blocks[-1].append(row)
        else:
            blocks.append([row])
    return blocks


def _natural_widths(table: Table, size: int) -> list[float]:
    rows = [[*map(with_subscripts, table.header)], *table.body]
    widths = [
        max(
            1.0,
            *(
                text_width(table.shown(cell), size) + _room_for_signs(table, cell)
                for cell in column
            ),
        )
        for column in zip(*rows, strict=True)
    ]
    start = 0
    for label, span in table.spans():
        lacking = text_width(label, size) + COLUMN_GAP - _total(widths[start : start + span])
        widths[start : start + span] = (w + max(0, lacking) / span for w in widths[start:][:span])
        start += span
    return widths


def _room_for_signs(table: Table, cell: Cell) -> float:
    """1.4e-05 is printed with × 10, and a minus is wider than a hyphen."""
    shown = table.shown(cell) if isinstance(cell, float) else ""
    return 10.0 * ("e" in shown) + 3.0 * shown.startswith("-")


def _total(widths: list[float]) -> float:
    return sum(widths) + COLUMN_GAP * len(widths)


def _columns(table: Table, chosen: list[int]) -> Table:
    return replace(
        table,
        header=[table.header[k] for k in chosen],
        groups=table.groups and [table.groups[k] for k in chosen],
        rows=[row if table.is_subheading(row) else [row[k] for k in chosen] for row in table.rows],
    )
