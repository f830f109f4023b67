"""A grid, interpreted as measurements."""

import re

from tieline.errors import InputError
from tieline.intake import captions
from tieline.intake.answers import Answers, ColumnRole
from tieline.intake.blocks import NARROWEST_TABLE, RowBlock, find_blocks
from tieline.intake.choices import choose
from tieline.intake.findings import Choice, Draft, NoTieLinesError, UnansweredError
from tieline.intake.grid import Grid, list_rows, quoted
from tieline.intake.layout import Layout
from tieline.intake.measuring import DataSetReader
from tieline.intake.preamble import Preamble
from tieline.intake.records import DataSet, gather
from tieline.intake.temperatures import requested_temperature

DECIMAL = re.compile(r"\d[.,]\d")


def interpret(draft: Draft, answers: Answers) -> None:
    """Fill in the draft from its cells. Raises InputError where reading cannot go on."""
    skipped = set(answers.skipped_rows)
    draft.rows = {r.number: "skipped" if r.number in skipped else "text" for r in draft.cells}
    draft.columns = dict(answers.columns)
    grid = [row for row in draft.cells if row.number not in skipped]
    if not grid:
        raise InputError("the file is empty")
    requested_temperature(answers)
    preamble = Preamble([row for row in grid if row.is_comment])
    blocks = find_blocks(grid, answers)
    _show_layout(draft, blocks[0].layout)
    dataset = _choose_dataset(draft, blocks, answers)
    _describe(draft, dataset, blocks, preamble)
    DataSetReader(draft, dataset, answers, preamble).read()


def may_hold_tie_lines(grid: Grid) -> bool:
    try:
        return bool(gather(find_blocks(grid, Answers())))
    except NoTieLinesError:
        return False
    except InputError:
        return any(row.number_count >= NARROWEST_TABLE for row in grid)


def _show_layout(draft: Draft, layout: Layout) -> None:
    width = max(len(row.cells) for row in draft.cells)
    draft.columns = dict.fromkeys(range(1, width + 1), ColumnRole(kind="ignore")) | layout.roles


def _choose_dataset(draft: Draft, blocks: list[RowBlock], answers: Answers) -> DataSet:
    for block in blocks:
        draft.rows.update({row.number: "header" for row in block.layout.header})
    datasets = gather(blocks)
    if not datasets:
        if answers.columns and not blocks[0].layout.has_two_phases:
            raise UnansweredError("columns", "each of the two phases needs its columns")
        raise NoTieLinesError(
            f"row {blocks[0].rows[0].number}: there are no tie lines: no row gives the "
            "compositions of two liquids. Cloud points of a binodal curve alone cannot be fitted"
        )
    if draft.datasets:
        return datasets[0]  # the table is itself one data set of a ThermoML record
    choices = [
        Choice(str(k), f"{dataset.label or 'no name'} (tie lines: {len(dataset.tie_lines)})")
        for k, dataset in enumerate(datasets, 1)
    ]
    if len(choices) > 1:
        draft.datasets = choices
        draft.rows.update({r.number: "other data set" for block in blocks for r in block.rows})
    index = choose(choices, answers.dataset, "dataset")
    draft.dataset = choices[index].key if draft.datasets else None
    return datasets[index]


def _describe(draft: Draft, dataset: DataSet, blocks: list[RowBlock], preamble: Preamble) -> None:
    """Mark the rows, and say what is left out."""
    layout, notes = dataset.tie_lines[0].block.layout, draft.assumptions
    _show_layout(draft, layout)
    draft.rows.update({row.number: "skipped" for row in dataset.empty_rows})
    for record in dataset.records:
        for row in record.rows:
            draft.rows[row.number] = "tie line" if len(record.liquids) == 2 else "cloud point"
    notes += layout.notes
    rows = [row for record in dataset.records for row in record.rows]
    used = {cell.column for row in rows for cell in row.filled}
    for column, role in sorted(draft.columns.items()):
        if role.kind == "ignore" and (column in used or column in layout.headings):
            heading = f" ({quoted(layout.heading(column))})" if layout.heading(column) else ""
            notes.append(f"Column {column}{heading} was left out.")
    if dataset.empty_rows:
        notes.append(f"Rows with no fractions were left out: {list_rows(dataset.empty_rows)}.")
    if text := [r for r in draft.cells if draft.rows[r.number] == "text" and not r.is_comment]:
        notes.append(f"Text outside the table was left out: {list_rows(text)}.")
    fractions = len(layout.columns("fraction"))
    if hidden := [row for row in preamble.remarks if len(DECIMAL.findall(row.text)) >= fractions]:
        notes.append(f"Numbers behind a # were left out: {list_rows(hidden)}.")
    if not dataset.listed_names and not draft.datasets:
        footnotes = [row for row in text if row.number > blocks[-1].rows[-1].number][:10]
        listed = (captions.stated_names(captions.caption(row)) for row in footnotes)
        dataset.listed_names = next(filter(None, listed), [])
