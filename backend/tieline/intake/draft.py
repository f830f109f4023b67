"""A file and the user's answers, read as far as they allow."""

from dataclasses import replace

from tieline.binary_data import BinaryData, extent
from tieline.errors import InputError
from tieline.intake.answers import Answers, ColumnRole, ComponentAnswer, EditedCell
from tieline.intake.binary.writing import clean_table
from tieline.intake.choices import ask, choose
from tieline.intake.densities.data import MAX_POINTS
from tieline.intake.findings import Choice, Draft, InputProblem, NoTieLinesError, Question
from tieline.intake.grid import Grid, make_row, quoted, with_edits
from tieline.intake.kinds import KINDS, TIE_LINES, Kind, kind_of, speaks_of
from tieline.intake.measuring import may_hold_tie_lines
from tieline.intake.opening import OpenedFile, open_file
from tieline.intake.shapes import TURNED, straighten
from tieline.intake.size_limits import RowLimit, point_limit, tie_line_limit
from tieline.intake.table import read_table
from tieline.intake.thermoml.binaries import binary_sets
from tieline.intake.thermoml.record import Article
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
    content: bytes,
    filename: str,
    answers: Answers,
    *,
    max_tie_lines: int | None = None,
    max_points: int | None = None,
) -> Draft:
    """Never raises for bad input: see the draft's `questions` and `errors`.

    A table typed from nothing is empty `content` with `answers.edits`.
    """
    draft = Draft(answers.kind or TIE_LINES.name, filename)
    limits = {
        "tie lines": tie_line_limit(max_tie_lines),
        "densities": point_limit(max_points or MAX_POINTS, max_points is not None),
    }
    with draft.reporting():
        contents = open_file(content, _widest(limits, answers, max_points))
        draft.assumptions += contents.notes
        if answers.sheet is not None and contents.sheets is None:
            draft.assumptions.append(
                "The file is no workbook, so the choice of sheet has no effect."
            )
        grid, system, sheets = contents.grid, None, []
        if contents.sheets is not None:
            sheets = _sheets(draft, contents.sheets, answers)
            grid = contents.sheet(sheets[0])
            draft.place = f"{filename}, sheet {quoted(sheets[0])}"
        elif contents.article is not None:
            if draft.kind == "densities":
                raise InputError(
                    f"{draft.kind} are not read from ThermoML; save the table as CSV or xlsx"
                )
            system = _system(draft, contents.article, answers)
        edits = {(edit.row, edit.column): edit.text for edit in answers.edits}
        grid = system.grid if system else straighten(grid, draft.assumptions)
        draft.cells = with_edits(grid, edits)
        kind = KINDS[draft.kind] if system else kind_of(draft.cells, answers)
        draft.kind, draft.is_recorded = kind.name, system is not None
        limits.get(kind.name, limits[TIE_LINES.name]).require(len(draft.cells))
        kind.build(read_table(draft, answers, kind.quantity), draft, answers)
        if system and draft.measurements:
            draft.measurements = system.completed(draft.measurements)
        for title in sheets[1:]:
            _add_sheet(draft, kind, contents, f"{filename}, sheet {quoted(title)}", title, answers)
    if TURNED in draft.assumptions:
        draft.errors = [replace(e, message=f"{e.message}. {TURNED[:-1]}") for e in draft.errors]
    draft.assumptions = list(dict.fromkeys(draft.assumptions))
    return draft


def _widest(limits: dict[str, RowLimit], answers: Answers, max_points: int | None) -> RowLimit:
    """Until the header is read, a file may be of any kind that the caller has a limit for."""
    if answers.kind or max_points is None:
        return limits.get(answers.kind or "", limits[TIE_LINES.name])
    widest = max(limit.rows for limit in limits.values())
    of_densities = f"for densities the limit is {max_points:,} (TIELINE_MAX_DENSITY_POINTS)"
    return RowLimit(widest, f"{limits[TIE_LINES.name].refusal}; {of_densities}")


def _add_sheet(
    draft: Draft, kind: Kind, contents: OpenedFile, place: str, title: str, answers: Answers
) -> None:
    """Answers about rows and columns are for the sheet that is shown."""
    if not draft.data:
        return
    general = Answers.model_validate(
        answers.model_dump(exclude={"columns", "header_rows", "skipped_rows", "edits"})
    )
    other = Draft(kind.name, place, densities=draft.densities)
    with other.reporting():
        other.cells = straighten(contents.sheet(title), other.assumptions)
        kind.build(read_table(other, general, kind.quantity), other, general)
    said = f"sheet {quoted(title)}: "
    draft.errors += [InputProblem(said + error.message) for error in other.errors]
    draft.questions += [replace(asked, text=said + asked.text) for asked in other.questions]
    draft.assumptions += other.assumptions
    draft.densities = None if other.errors or other.questions else other.densities
    draft.components = ()
    if not draft.densities:
        draft.place = place.removesuffix(f", sheet {quoted(title)}")


def _system(draft: Draft, article: Article, answers: Answers) -> RecordedSystem:
    """Tie lines come first, and an article's only ones need no choosing."""
    others = [data for data in binary_sets(article) if answers.kind in (None, data.kind)]
    try:
        systems = read_systems(article) if answers.kind in (None, TIE_LINES.name) else []
    except NoTieLinesError:
        if not others:
            raise
        systems = []
    if not systems and not others:
        raise InputError(f"this ThermoML record has no data of the kind {answers.kind}")
    key = "1" if answers.dataset is None and len(systems) == 1 else answers.dataset
    count = len(systems)
    labels = [system.label for system in systems] + [_label(data) for data in others]
    draft.datasets = [Choice(str(k), label) for k, label in enumerate(labels, 1)]
    try:
        index = choose(draft.datasets[: count * (key is not None)], key, "dataset")
    except InputError:
        index = choose(draft.datasets, key, "dataset")
    draft.dataset = draft.datasets[index].key
    if index < count:
        system = systems[index]
    else:
        data = others[index - count]
        rows = (make_row(k, texts) for k, texts in enumerate(clean_table(data), 1))
        system, draft.kind = (
            RecordedSystem(labels[index], list(filter(None, rows)), data.notes, {}),
            data.kind,
        )
    draft.assumptions += system.notes
    return system


def _label(data: BinaryData) -> str:
    levels, unit = (data.values, "kPa") if data.is_isobaric else (data.T, "K")
    span = " to ".join(dict.fromkeys(f"{level:g}" for level in (min(levels), max(levels))))
    return f"{' + '.join(data.names)} ({extent(data.kind, len(data))} at {span} {unit})"


def _sheets(draft: Draft, sheets: dict[str, Grid | None], answers: Answers) -> list[str]:
    """The titles of those to read. The first is shown."""
    if not sheets:
        raise InputError("the workbook is empty")
    draft.sheets = [Choice(title, title) for title in sheets]
    if answers.sheet is not None or len(sheets) == 1:
        draft.sheet = draft.sheets[choose(draft.sheets, answers.sheet, "sheet")].key
        return [draft.sheet]
    likely: dict[str, Kind] = {}
    for title, cells in sheets.items():
        grid = straighten(cells, []) if cells else []
        kind = kind_of(grid, answers)
        if not grid or (
            speaks_of(grid, kind.quantity) if kind.quantity else may_hold_tie_lines(grid)
        ):
            likely[title] = kind
    # Beside other data, a sheet of densities describes the same liquids.
    likely = {title: kind for title, kind in likely.items() if not kind.pools_sheets} or likely
    draft.sheets_with_data = list(likely)
    kind = next(iter(likely.values()), KINDS[draft.kind])
    if not likely or (len(likely) > 1 and not kind.pools_sheets):
        raise ask(draft.sheets, None, "sheet")
    draft.sheet = next(iter(likely))
    if kind.pools_sheets:
        draft.assumptions += [
            f"The sheet {quoted(t)} was not read." for t in sheets if t not in likely
        ]
    else:
        draft.assumptions.append(
            f"Only the sheet {quoted(draft.sheet)} has {kind.title}, and was read."
        )
    return list(likely)
