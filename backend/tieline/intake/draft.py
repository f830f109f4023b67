"""A file and the user's answers, read as far as they allow."""

import re

from tieline.errors import InputError
from tieline.intake import thermoml, workbook
from tieline.intake.answers import Answers, ColumnRole, ComponentAnswer, EditedCell
from tieline.intake.choices import ask, choose
from tieline.intake.decoding import decode
from tieline.intake.delimited import split_cells
from tieline.intake.findings import Choice, Draft, InputProblem, Question
from tieline.intake.grid import Grid, quoted, require_few_rows, with_edits
from tieline.intake.table import interpret, may_hold_tie_lines

__all__ = [
    "Answers",
    "Choice",
    "ColumnRole",
    "ComponentAnswer",
    "Draft",
    "EditedCell",
    "InputProblem",
    "Question",
    "make_draft",
]
XML_START = re.compile(r"\s*<[?!A-Za-z]")


def make_draft(
    content: bytes, filename: str, answers: Answers, *, max_tie_lines: int | None = None
) -> Draft:
    """Never raises for bad input: see the draft's `questions` and `errors`.

    A table typed from nothing is empty `content` with `answers.edits`.
    """
    draft = Draft()
    with draft.reporting():
        edits = {(edit.row, edit.column): edit.text for edit in answers.edits}
        draft.cells = with_edits(_cells(draft, content, answers, max_tie_lines), edits)
        require_few_rows(len(draft.cells), max_tie_lines)
        interpret(draft, answers)
    draft.assumptions = list(dict.fromkeys(draft.assumptions))
    return draft


def _cells(draft: Draft, content: bytes, answers: Answers, max_tie_lines: int | None) -> Grid:
    """The kind of file is told by its content, since names mislead."""
    if content.startswith(workbook.SIGNATURE):
        return _sheet(draft, workbook.read_sheets(content), answers.sheet)
    if answers.sheet is not None:
        draft.assumptions.append("The file is no workbook, so the choice of sheet has no effect.")
    text, notes = decode(content, "save the table as CSV or xlsx")
    draft.assumptions += notes
    if not XML_START.match(text):
        return split_cells(text, max_tie_lines)
    systems = thermoml.read_systems(text)
    draft.datasets = [Choice(str(k), system.label) for k, system in enumerate(systems, 1)]
    index = choose(draft.datasets, answers.dataset, "dataset")
    draft.dataset = draft.datasets[index].key
    draft.assumptions += systems[index].notes
    return systems[index].grid


def _sheet(draft: Draft, sheets: dict[str, Grid], name: str | None) -> Grid:
    if not sheets:
        raise InputError("the workbook is empty")
    draft.sheets = [Choice(title, title) for title in sheets]
    if name is None and len(sheets) > 1:
        likely = [choice for choice in draft.sheets if may_hold_tie_lines(sheets[choice.key])]
        if len(likely) != 1:
            raise ask(draft.sheets, None, "sheet")
        name = likely[0].key
        draft.assumptions.append(f"Only the sheet {quoted(name)} has tie lines, and was read.")
    draft.sheet = draft.sheets[choose(draft.sheets, name, "sheet")].key
    return sheets[draft.sheet]
