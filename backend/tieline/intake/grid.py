"""A file's cells with their positions: what every file format is turned into."""

import re
from dataclasses import dataclass
from functools import cached_property

from tieline.errors import InputError
from tieline.intake.numerals import parse_measured
from tieline.intake.size_limits import MAX_COLUMNS

LONGEST_QUOTATION = 80
ROWS_LISTED = 8
# A spreadsheet's #N/A, #DIV/0! or #WERT! in the first column is a damaged value, not a comment.
COMMENT_MARK = re.compile(r"""#(?!(?:N/?[ABDV]|¡?[^\W\d]+(?:/0)?[!?])(?:["\s,;|]|$))""")


class CellError(InputError):
    """Bad input at a place that a page can mark."""

    def __init__(self, message: str, row: int | None = None, column: int | None = None) -> None:
        super().__init__(message)
        self.row, self.column = row, column


@dataclass(frozen=True, slots=True)
class Cell:
    """Rows and columns count from 1, as an editor or a spreadsheet shows them."""

    text: str
    row: int
    column: int

    def error(self, cause: str, heading: str = "") -> InputError:
        label = f" ({quoted(heading)})" if heading else ""
        place = f"row {self.row}, column {self.column}{label}"
        return CellError(f"{place}: {cause}", self.row, self.column)


@dataclass(frozen=True)
class Row:
    """A row that is not blank, without the empty cells at its end. A `#` line is one cell."""

    number: int
    cells: tuple[Cell, ...]

    @property
    def text(self) -> str:
        return " ".join(cell.text for cell in self.cells if cell.text)

    @property
    def is_comment(self) -> bool:
        return len(self.cells) == 1 and bool(COMMENT_MARK.match(self.cells[0].text))

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.text]

    @cached_property
    def number_count(self) -> int:
        return sum(parse_measured(cell.text) is not None for cell in self.filled)

    def cell(self, column: int) -> Cell:
        """Empty beyond the row's end."""
        return (
            self.cells[column - 1] if column <= len(self.cells) else Cell("", self.number, column)
        )

    def error(self, cause: str) -> InputError:
        return CellError(f"row {self.number}: {cause}", self.number)


Grid = list[Row]


def make_row(number: int, texts: list[str]) -> Row | None:
    """None for a blank row. Runs of white space, non-breaking or not, become one space."""
    width = len(texts)
    while width and not texts[width - 1].strip():
        width -= 1
    require_few_columns(number, width)
    cells = (Cell(" ".join(texts[k].split()), number, k + 1) for k in range(width))
    return Row(number, tuple(cells)) if width else None


def require_few_columns(number: int, width: int) -> None:
    if width > MAX_COLUMNS:
        raise CellError(f"row {number}: there are more than {MAX_COLUMNS} columns", number)


def list_rows(rows: list[Row]) -> str:
    numbers = sorted({row.number for row in rows})
    listed = ", ".join(map(str, numbers[:ROWS_LISTED]))
    more = f" and {len(numbers) - ROWS_LISTED} more" if len(numbers) > ROWS_LISTED else ""
    return f"row {listed}" if len(numbers) == 1 else f"rows {listed}{more}"


def with_edits(grid: Grid, edits: dict[tuple[int, int], str]) -> Grid:
    """`edits[row, column]` replaces a cell, or adds one."""
    rows: dict[int, Row | None] = {row.number: row for row in grid}
    changed: dict[int, list[str]] = {}
    for (number, column), text in edits.items():
        if number not in changed:
            row = rows.get(number)
            changed[number] = [cell.text for cell in row.cells] if row else []
        texts = changed[number]
        texts += [""] * (column - len(texts))
        texts[column - 1] = text
    rows.update({number: make_row(number, texts) for number, texts in changed.items()})
    return [row for number in sorted(rows) if (row := rows[number])]


def quoted(text: str) -> str:
    """The user's own text, for a message."""
    return f"“{text}”" if len(text) <= LONGEST_QUOTATION else f"“{text[:LONGEST_QUOTATION]}…”"
