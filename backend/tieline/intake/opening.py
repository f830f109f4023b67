"""A file's bytes to its cells. The kind of file is told by its content, since names mislead."""

from dataclasses import dataclass, field

from tieline.errors import InputError
from tieline.intake import workbook
from tieline.intake.decoding import beginning, decode
from tieline.intake.delimited import split_cells
from tieline.intake.grid import Grid, quoted
from tieline.intake.size_limits import ANY_ROWS, RowLimit, require_small_text
from tieline.intake.thermoml.record import Article, is_structured, read_article

REMEDY = "save the table as CSV or xlsx"


@dataclass
class OpenedFile:
    """Of a text table its `grid`, of a workbook its `sheets`, of ThermoML its `article`."""

    limit: RowLimit
    grid: Grid = field(default_factory=list)
    # None for a sheet with too many rows.
    sheets: dict[str, Grid | None] | None = None
    article: Article | None = None
    notes: list[str] = field(default_factory=list)

    def sheet(self, title: str) -> Grid:
        if (grid := (self.sheets or {})[title]) is None:
            raise InputError(f"sheet {quoted(title)}: {self.limit.refusal}")
        return grid


def open_file(content: bytes, limit: RowLimit = ANY_ROWS) -> OpenedFile:
    """A table far past the `limit` is refused without being read."""
    if content.startswith(workbook.SIGNATURE):
        sheets = workbook.read_sheets(content, limit)
        if sheets and not any(sheets.values()):
            raise InputError(limit.refusal)
        return OpenedFile(limit, sheets=sheets)
    if not is_structured(beginning(content, REMEDY)):
        require_small_text(content, limit)
    text, notes = decode(content, REMEDY)
    if is_structured(text):
        return OpenedFile(limit, article=read_article(text), notes=notes)
    return OpenedFile(limit, split_cells(text, limit), notes=notes)
