"""The cells of a liquid as fractions, each checked where it stands."""

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.intake.grid import Cell, CellError, Row, quoted
from tieline.intake.layout import Layout
from tieline.intake.numerals import parse_measured
from tieline.intake.records import BLANKS, Liquid
from tieline.intake.vocabulary import is_harmless

# Published phases sum to between 0.99 and 1.01. Further off, a number was mistyped or left out.
WORST_SUM_ERROR = 0.02 + 1e-9
ROUNDING_ERROR = 0.002 + 1e-9
IDENTICAL_PHASES = 1e-6


def check_width(row: Row, layout: Layout) -> None:
    """A surplus value in the product's own form may have pushed the others out of place."""
    if not layout.is_clean:
        return
    header = layout.header[-1]
    found, expected = len(row.cells), len(header.cells)
    if found > expected:
        raise row.cells[expected].error(f"there is a value too many: {_counts(row, header)}")
    for cell in row.filled:
        is_counter = cell.column == 1 and (cell.text.isdigit() or is_harmless(cell.text))
        if cell.column not in layout.roles and not is_counter:
            raise cell.error(f"{quoted(cell.text)} stands in a column that has no heading")


def complete(
    values: dict[int, float], liquid: Liquid, count: int, whole: float, phase: str
) -> tuple[Array, float]:
    """The fractions of all `count` components, one perhaps by difference, and their sum.

    `values` are parts of 1; `whole` is what they were printed as parts of.
    """
    fractions = np.zeros(count)
    fractions[list(values)] = list(values.values())
    total = float(fractions.sum())
    missing = [k for k in range(count) if k not in values]
    if len(missing) > 1:
        raise liquid_error(
            liquid,
            f"there are no complete tie lines: {phase} gives {len(values)} of {count} components, "
            "and only one can be found by difference",
        )
    if missing:
        if dash := next((liquid[k] for k in values if liquid[k].text in BLANKS), None):
            raise dash.error(f"{quoted(dash.text)} is not a number; write 0 for “not detected”")
        fractions[missing] = max(1 - total, 0)
    if abs(fractions.sum() - 1) > WORST_SUM_ERROR:
        cause = f"{phase} sums to {total * whole:.4g}, not {whole:g}; look for a mistyped number"
        raise liquid_error(liquid, cause)
    return fractions, float(fractions.sum())


def liquid_error(liquid: Liquid, cause: str) -> InputError:
    row, numbers = next(iter(liquid.values())).row, sorted(c.column for c in liquid.values())
    if len(numbers) > 1 and numbers[-1] - numbers[0] == len(numbers) - 1:
        place = f"columns {numbers[0]} to {numbers[-1]}"
    else:
        place = ("columns " if len(numbers) > 1 else "column ") + ", ".join(map(str, numbers))
    return CellError(f"row {row}, {place}: {cause}", row, numbers[0])


def printed_value(cell: Cell, rows: list[Row], layout: Layout) -> float:
    heading = layout.heading(cell.column)
    if not cell.text:
        row = next(row for row in rows if row.number == cell.row)
        if layout.header and cell.column > len(row.cells):
            raise cell.error(f"a value is missing: {_counts(row, layout.header[-1])}", heading)
        raise cell.error("the cell is empty", heading)
    value = 0.0 if cell.text in BLANKS else parse_measured(cell.text)
    if value is None:
        raise cell.error(f"{quoted(cell.text)} is not a number", heading)
    # A spreadsheet's 1 - a - b can come out as -1e-16.
    if value < -1e-12:
        raise cell.error(f"{cell.text} is negative, which a fraction cannot be", heading)
    return max(value, 0.0)


def _counts(row: Row, header: Row) -> str:
    return (
        f"the row has {len(row.cells)} columns but the header (row {header.number}) has "
        f"{len(header.cells)}"
    )
