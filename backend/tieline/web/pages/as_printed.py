"""A stored system beside the file that it came from, and what the user changed."""

from dataclasses import dataclass

import numpy as np

from tieline.intake.answers import Answers
from tieline.intake.draft import Draft, make_draft
from tieline.measurements import Measurements
from tieline.web.pages.import_grid import row_readings

MOST_CELLS = 20_000


@dataclass(frozen=True)
class PrintedRow:
    number: int
    texts: list[str]
    reading: str


@dataclass(frozen=True)
class AsPrinted:
    """`rows` are empty if the file is read otherwise today. Places are a row and a column."""

    rows: list[PrintedRow]
    is_cut: bool
    unused_columns: set[int]
    # The file's own text, where it is known, and what the user made of it.
    edits: dict[tuple[int, int], tuple[str | None, str]]


def as_printed(stored: Measurements, content: bytes, filename: str, answers: Answers) -> AsPrinted:
    """The file is read again, and its cells are shown only if they give what was stored."""
    edited = {(edit.row, edit.column): edit.text for edit in answers.edits}
    answers = answers.model_copy(update={"kind": "tie lines"})
    draft = make_draft(content, filename, answers)
    if not _gives(draft, stored):
        return AsPrinted([], False, set(), {at: (None, text) for at, text in edited.items()})
    untouched = draft
    if edited:
        untouched = make_draft(content, filename, answers.model_copy(update={"edits": ()}))
    was = {(c.row, c.column): c.text for row in untouched.cells for c in row.cells}
    edits = {at: (was.get(at, ""), text) for at, text in sorted(edited.items())}
    readings = row_readings(draft)
    rows = [
        PrintedRow(row.number, [cell.text for cell in row.cells], readings[row.number])
        for row in draft.cells
        if draft.rows.get(row.number) != "other data set"
    ]
    most = MOST_CELLS // max(len(row.texts) for row in rows)
    return AsPrinted(
        rows[:most],
        len(rows) > most,
        {column for column, role in draft.columns.items() if role.kind == "ignore"},
        {at: texts for at, texts in edits.items() if texts[0] != texts[1].strip()},
    )


def _gives(draft: Draft, stored: Measurements) -> bool:
    read = draft.measurements
    return (
        isinstance(read, Measurements)
        and read.compositions.shape == stored.compositions.shape
        and np.allclose(read.compositions, stored.compositions, rtol=1e-9, atol=0)
        and np.allclose(read.temperatures, stored.temperatures, rtol=1e-9, atol=0)
    )
