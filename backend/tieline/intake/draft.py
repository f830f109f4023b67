"""A file and the user's answers, read as far as they allow."""

from tieline.errors import InputError
from tieline.intake.answers import Answers, ColumnRole, ComponentAnswer, EditedCell
from tieline.intake.binary.clean import interpret_clean
from tieline.intake.choices import ask, choose
from tieline.intake.findings import Choice, Draft, InputProblem, Question
from tieline.intake.grid import Grid, quoted, with_edits
from tieline.intake.opening import open_file
from tieline.intake.size_limits import tie_line_limit
from tieline.intake.table import interpret, may_hold_tie_lines
from tieline.intake.thermoml.tie_lines import RecordedSystem, read_systems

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


def make_draft(
    content: bytes, filename: str, answers: Answers, *, max_tie_lines: int | None = None
) -> Draft:
    """Never raises for bad input: see the draft's `questions` and `errors`.

    A table typed from nothing is empty `content` with `answers.edits`.
    """
    draft = Draft()
    with draft.reporting():
        contents = open_file(content, tie_line_limit(max_tie_lines))
        draft.assumptions += contents.notes
        if answers.sheet is not None and contents.sheets is None:
            draft.assumptions.append(
                "The file is no workbook, so the choice of sheet has no effect."
            )
        grid, system = contents.grid, None
        if contents.sheets is not None:
            grid = contents.sheet(_sheet(draft, contents.sheets, answers.sheet))
        elif contents.article is not None:
            system = _system(draft, read_systems(contents.article), answers.dataset)
            grid = system.grid
        edits = {(edit.row, edit.column): edit.text for edit in answers.edits}
        draft.cells = with_edits(grid, edits)
        contents.limit.require(len(draft.cells))
        if not interpret_clean(draft, answers):
            interpret(draft, answers)
        if system and draft.measurements:
            draft.measurements = system.completed(draft.measurements)
    draft.assumptions = list(dict.fromkeys(draft.assumptions))
    return draft


def _system(draft: Draft, systems: list[RecordedSystem], key: str | None) -> RecordedSystem:
    draft.datasets = [Choice(str(k), system.label) for k, system in enumerate(systems, 1)]
    index = choose(draft.datasets, key, "dataset")
    draft.dataset = draft.datasets[index].key
    draft.assumptions += systems[index].notes
    return systems[index]


def _sheet(draft: Draft, sheets: dict[str, Grid | None], name: str | None) -> str:
    if not sheets:
        raise InputError("the workbook is empty")
    draft.sheets = [Choice(title, title) for title in sheets]
    if name is None and len(sheets) > 1:
        likely = [title for title, grid in sheets.items() if not grid or may_hold_tie_lines(grid)]
        if len(likely) != 1:
            raise ask(draft.sheets, None, "sheet")
        name = likely[0]
        draft.assumptions.append(f"Only the sheet {quoted(name)} has tie lines, and was read.")
    draft.sheet = draft.sheets[choose(draft.sheets, name, "sheet")].key
    return draft.sheet
