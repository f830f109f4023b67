"""A grid as typed columns in blocks of rows: where the builder of every kind of data starts."""

import re
from dataclasses import dataclass

from tieline.errors import InputError
from tieline.intake import captions
from tieline.intake.answers import Answers, ColumnRole
from tieline.intake.asides import find_asides
from tieline.intake.blocks import RowBlock, find_blocks
from tieline.intake.findings import Draft
from tieline.intake.grid import Grid, list_rows, quoted
from tieline.intake.layout import Layout
from tieline.intake.preamble import Preamble
from tieline.intake.quantities import Quantity
from tieline.intake.records import DataSet, gather
from tieline.intake.temperatures import requested_temperature

DECIMAL = re.compile(r"\d[.,]\d")


@dataclass
class TypedTable:
    """`grid` is without the rows that the user left out."""

    grid: Grid
    blocks: list[RowBlock]
    datasets: list[DataSet]


def read_table(draft: Draft, answers: Answers, quantity: Quantity | None) -> TypedTable:
    """From the draft's cells. Raises InputError where reading cannot go on."""
    skipped = set(answers.skipped_rows)
    draft.rows = {r.number: "skipped" if r.number in skipped else "text" for r in draft.cells}
    draft.columns = dict(answers.columns)
    grid = [row for row in draft.cells if row.number not in skipped]
    if not grid:
        raise InputError("the file is empty")
    requested_temperature(answers)
    for what, rows in find_asides(grid).items():
        draft.rows.update({row.number: "skipped" for row in rows})
        draft.assumptions.append(f"Left out as {what}: {list_rows(rows)}.")
    grid = [row for row in grid if draft.rows[row.number] != "skipped"]
    blocks = find_blocks(grid, answers, quantity)
    show_layouts(draft, [blocks[0].layout])
    for block in blocks:
        header = block.layout.header + block.layout.unit_rows
        draft.rows.update({row.number: "header" for row in header})
    hidden = [row for row in draft.cells if draft.rows[row.number] == "skipped"]
    return TypedTable(grid, blocks, gather(blocks, hidden))


def show_layouts(draft: Draft, layouts: list[Layout]) -> None:
    """Of tables that stand side by side, each has its own columns."""
    width = max(len(row.cells) for row in draft.cells)
    draft.columns = dict.fromkeys(range(1, width + 1), ColumnRole(kind="ignore"))
    for layout in reversed(layouts):
        draft.columns |= layout.roles


def describe(draft: Draft, table: TypedTable, dataset: DataSet, preamble: Preamble) -> None:
    """Mark the rows, and say what is left out."""
    records = dataset.tie_lines or dataset.records
    layouts = list(dict.fromkeys(record.block.layout for record in records))
    layout, notes = layouts[0], draft.assumptions
    show_layouts(draft, layouts)
    draft.rows.update({row.number: "skipped" for row in dataset.empty_rows})
    for record in dataset.records:
        for row in record.rows:
            if len(record.liquids) == 2:
                draft.rows[row.number] = "tie line"
            elif draft.rows[row.number] != "tie line":
                draft.rows[row.number] = "point" if layout.quantity else "cloud point"
    notes += layout.notes
    rows = [row for record in dataset.records for row in record.rows]
    used = {cell.column for row in rows for cell in row.filled}
    for column, role in sorted(draft.columns.items()):
        if role.kind == "ignore" and (column in used or column in layout.headings):
            heading = f" ({quoted(layout.heading(column))})" if layout.heading(column) else ""
            notes.append(f"Column {column}{heading} was left out.")
    if dataset.empty_rows:
        notes.append(f"Rows with no fractions were left out: {list_rows(dataset.empty_rows)}.")
    if layout.quantity:
        return
    if text := [r for r in draft.cells if draft.rows[r.number] == "text" and not r.is_comment]:
        notes.append(f"Text outside the table was left out: {list_rows(text)}.")
    fractions = len(layout.columns("fraction"))
    if hidden := [row for row in preamble.remarks if len(DECIMAL.findall(row.text)) >= fractions]:
        notes.append(f"Numbers behind a # were left out: {list_rows(hidden)}.")
    if not dataset.listed_names and not draft.datasets:
        footnotes = [row for row in text if row.number > table.blocks[-1].rows[-1].number][:10]
        listed = (captions.stated_names(captions.caption(row)) for row in footnotes)
        dataset.listed_names = next(filter(None, listed), [])
