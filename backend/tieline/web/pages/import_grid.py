"""The file's own cells on the import page, with the reading of each row and column."""

from collections.abc import Sequence
from dataclasses import dataclass

from tieline.intake.checks import Doubt, labels_by_tie_line
from tieline.intake.draft import Answers, ColumnRole, Draft
from tieline.intake.kinds import KINDS
from tieline.intake.quantities import Quantity
from tieline.intake.size_limits import MAX_COLUMNS, MAX_ROWS

CELLS_PER_PAGE = 1500
MOST_ROWS_PER_PAGE = 100
ROWS_OF_AN_EMPTY_TABLE = 6
LONGEST_NUMBER = 24
PHASE_LABELS = {"I": "I", "II": "II", "feed": "Feed", "vapour": "Vapour", None: "Row’s phase"}
QUANTITY_LABELS = {"gamma": "γ∞", "enthalpy": "Excess enthalpy"}
IGNORE = ColumnRole(kind="ignore")


@dataclass(frozen=True)
class GridRow:
    """`texts` has one entry if the row is a line of prose, and otherwise one for each column."""

    number: int
    texts: list[str]
    reading: str
    is_used: bool
    is_header: bool
    doubts: list[str]


@dataclass(frozen=True)
class GridView:
    """A role is written as the JSON that answers it. `choices` are in groups, with labels."""

    roles: list[str]
    choices: dict[str, dict[str, str]]
    rows: list[GridRow]
    faults: set[tuple[int | None, int | None]]
    edited: set[tuple[int, int]]
    pages: list[str]
    page: int


def grid_view(
    draft: Draft, answers: Answers, names: Sequence[str], doubts: Sequence[Doubt], page: int | None
) -> GridView:
    """Without a `page`, that of the first error or else of the first tie line is shown."""
    texts = {row.number: [cell.text for cell in row.cells] for row in draft.cells}
    roles = draft.columns | answers.columns
    width = min(max([1, *map(len, texts.values()), *roles]), MAX_COLUMNS)
    numbers = _row_numbers(draft, answers)
    size = max(1, min(MOST_ROWS_PER_PAGE, CELLS_PER_PAGE // width))
    pages = [numbers[start : start + size] for start in range(0, len(numbers), size)]
    if page is None:
        faulty = [problem.row for problem in draft.errors if problem.row in texts]
        chosen = [number for number, kind in draft.rows.items() if kind in ("tie line", "point")]
        page = numbers.index([*faulty, *chosen, numbers[0]][0]) // size
    page = min(max(page, 0), len(pages) - 1)

    tie_lines, readings = _tie_lines_by_row(draft), row_readings(draft)
    labels = labels_by_tie_line(doubts)
    skipped = set(answers.skipped_rows)
    rows = []
    for number in pages[page]:
        cells, indices = texts.get(number, []), tie_lines.get(number, [])
        kind = draft.rows.get(number, "")
        if not (len(cells) == 1 and kind in ("text", "") and len(cells[0]) > LONGEST_NUMBER):
            cells = (cells + [""] * width)[:width]
        rows.append(
            GridRow(
                number,
                cells,
                readings.get(number, ""),
                is_used=number not in skipped,
                is_header=kind == "header",
                doubts=[label for index in indices for label in labels.get(index, [])],
            )
        )
    return GridView(
        roles=[_json(roles.get(column, IGNORE)) for column in range(1, width + 1)],
        choices=_choices(names, KINDS[draft.kind].quantity),
        rows=rows,
        faults={(problem.row, problem.column) for problem in draft.errors},
        edited={(edit.row, edit.column) for edit in answers.edits},
        pages=[f"Rows {numbers[0]} to {numbers[-1]}" for numbers in pages],
        page=page,
    )


def row_readings(draft: Draft) -> dict[int, str]:
    """What each row was taken for, in words."""
    single = {row: found[0] for row, found in _tie_lines_by_row(draft).items() if len(found) == 1}
    kinds: dict[int, str] = {row.number: draft.rows.get(row.number, "") for row in draft.cells}
    return kinds | {row: f"tie line {index + 1}" for row, index in single.items()}


def _tie_lines_by_row(draft: Draft) -> dict[int, list[int]]:
    tie_lines: dict[int, list[int]] = {}
    for index, number in enumerate(draft.measurements.source_rows if draft.measurements else ()):
        tie_lines.setdefault(number, []).append(index)
    return tie_lines


def _row_numbers(draft: Draft, answers: Answers) -> list[int]:
    """A row that was emptied keeps its place, and there is always a free one to type in."""
    numbers = {row.number for row in draft.cells} | {edit.row for edit in answers.edits}
    if not draft.cells or len(numbers) < ROWS_OF_AN_EMPTY_TABLE:
        numbers |= set(range(1, ROWS_OF_AN_EMPTY_TABLE + 1))
    last = draft.cells[-1].number if draft.cells else 0
    return sorted(numbers | set(range(last + 1, min(last + 2, MAX_ROWS) + 1)))


def _choices(names: Sequence[str], quantity: Quantity | None) -> dict[str, dict[str, str]]:
    def fractions(phase: str | None) -> dict[str, str]:
        return {
            _json(
                ColumnRole.model_validate({"kind": "fraction", "phase": phase, "component": k})
            ): f"{'Fraction' if quantity and not phase else PHASE_LABELS[phase]}: {name}"
            for k, name in enumerate(names)
        }

    general = {"ignore": "Not used", "temperature": "Temperature", "pressure": "Pressure"}
    general["uncertainty"] = "Uncertainty of the fractions before"
    liquids = {
        "Phase I": fractions("I"),
        "Phase II": fractions("II"),
        "Feed": fractions("feed"),
        "One row per phase": {_json(ColumnRole(kind="phase")): "Which phase", **fractions(None)},
    }
    if quantity:
        general[quantity.name] = QUANTITY_LABELS.get(quantity.name, quantity.name.capitalize())
        liquids = {} if quantity.name == "gamma" else {"The liquid": fractions(None)}
        if quantity.name == "pressure":
            liquids["The vapour"] = fractions("vapour")
    naming = ("Solute", "Solvent") if quantity and quantity.name == "gamma" else ()
    return {
        "General": {
            _json(ColumnRole.model_validate({"kind": kind})): label
            for kind, label in general.items()
        },
        **liquids,
        "Several systems": {
            _json(ColumnRole(kind="system")): "Which system",
            **{
                _json(ColumnRole(kind="name", component=k)): naming[k]
                if k < len(naming)
                else f"Name {k + 1}"
                for k in range(len(names))
            },
        },
    }


def _json(role: ColumnRole) -> str:
    return role.model_dump_json(exclude_none=True)
