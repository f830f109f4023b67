"""A file and the user's answers, read as far as they allow."""

from tieline.errors import InputError
from tieline.intake.answers import Answers, ColumnRole, ComponentAnswer, EditedCell
from tieline.intake.decoding import decode
from tieline.intake.delimited import split_cells
from tieline.intake.findings import Choice, Draft, Problem, Question
from tieline.intake.grid import with_edits
from tieline.intake.table import interpret

__all__ = [
    "Answers",
    "Choice",
    "ColumnRole",
    "ComponentAnswer",
    "Draft",
    "EditedCell",
    "Problem",
    "Question",
    "make_draft",
]


def make_draft(
    content: bytes, filename: str, answers: Answers, *, max_tie_lines: int | None = None
) -> Draft:
    """Never raises for bad input: see the draft's `questions` and `errors`.

    A table typed from nothing is empty `content` with `answers.edits`.
    """
    draft = Draft()
    try:
        text, draft.assumptions = decode(content)
        edits = {(edit.row, edit.column): edit.text for edit in answers.edits}
        draft.cells = with_edits(split_cells(text, max_tie_lines), edits)
        rows = [row for row in draft.cells if row.number not in answers.skipped_rows]
        draft.measurements = interpret(rows, temperature=answers.temperature, basis=answers.basis)
        draft.components, draft.basis = draft.measurements.components, draft.measurements.basis
        draft.assumptions += draft.measurements.notes
    except InputError as error:
        draft.errors.append(Problem(str(error)))
    return draft
