"""Plain-text tables. Components are numbered, because their names can fill a line."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from tieline.report.numbers import fraction

if TYPE_CHECKING:
    from tieline.report.tables import Table


def table(rows: Iterable[Sequence[str]]) -> str:
    """Columns aligned on the right. Every row has the same number of cells."""
    cells = list(rows)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(("  " + "  ".join(map(str.rjust, row, widths))).rstrip() for row in cells)


def legend(names: Sequence[str]) -> str:
    return "\n".join(["Components", *(f"  {k}  {name}" for k, name in enumerate(names, 1))])


def pair_headings(size: int) -> list[str]:
    return [f"x{k} ({phase})" for phase in ("I", "II") for k in range(1, size + 1)]


def pair_cells(phases: Iterable[Iterable[float]]) -> list[str]:
    return [fraction(x) for phase in phases for x in phase]


def describe(heading: Iterable[str], tables: "Iterable[Table]", warnings: Iterable[str]) -> str:
    parts = ["\n".join(heading), *(_text(table) for table in tables if table.rows)]
    parts.append("\n".join(f"Warning: {warning}" for warning in warnings))
    return "\n\n".join(filter(None, parts))


def _text(table: "Table") -> str:
    """Words are aligned on the left and numbers on the right."""
    columns = []
    for heading, *cells in zip(table.header, *table.rows, strict=True):
        texts = [heading, *map(table.shown, cells)]
        align = str.ljust if all(isinstance(cell, str) for cell in cells) else str.rjust
        width = max(map(len, texts))
        columns.append([align(text, width) for text in texts])
    rows = (f"  {'  '.join(row)}".rstrip() for row in zip(*columns, strict=True))
    return "\n".join([table.title, *rows])
