"""A file's cells with their positions: what every file format is turned into."""

import re
from dataclasses import dataclass

from tieline.errors import InputError

LONGEST_QUOTATION = 80
MAX_ROWS, MAX_COLUMNS = 1_048_576, 500
# A spreadsheet's #N/A, #DIV/0! or #WERT! in the first column is a damaged value, not a comment.
COMMENT_MARK = re.compile(r"""#(?!(?:N/?[ABDV]|¡?[^\W\d]+(?:/0)?[!?])(?:["\s,;|]|$))""")


@dataclass(frozen=True)
class Cell:
    """Rows and columns count from 1, as an editor or a spreadsheet shows them."""

    text: str
    row: int
    column: int

    def error(self, cause: str, heading: str = "") -> InputError:
        label = f" ({quoted(heading)})" if heading else ""
        return InputError(f"row {self.row}, column {self.column}{label}: {cause}")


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
        return bool(COMMENT_MARK.match(self.cells[0].text))

    def error(self, cause: str) -> InputError:
        return InputError(f"row {self.number}: {cause}")


Grid = list[Row]


def make_row(number: int, texts: list[str]) -> Row | None:
    """None for a blank row. Runs of white space, non-breaking or not, become one space."""
    cells = [Cell(" ".join(text.split()), number, column) for column, text in enumerate(texts, 1)]
    while cells and not cells[-1].text:
        cells.pop()
    return Row(number, tuple(cells)) if cells else None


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
