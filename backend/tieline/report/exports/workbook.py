"""An xlsx workbook: summary, parameters in every unit, standard errors and data."""

import io
from collections.abc import Sequence
from typing import Any

from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.report import tables
from tieline.report.exports.provenance import one_line
from tieline.report.exports.sheets import Sheets, fit_sheets, joint_sheets
from tieline.report.markup import unmarked_text

COLUMN_WIDTH = 19


def render_workbook(result: FitResult | JointResult) -> bytes:
    return workbook_of(
        fit_sheets(result) if isinstance(result, FitResult) else joint_sheets(result)
    )


def workbook_of(sheets: Sheets) -> bytes:
    from openpyxl import Workbook  # slow to import
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.worksheets[0])
    for name, contents in sheets.items():
        if not contents:
            continue
        sheet = book.create_sheet(name)
        lines = (line for table in contents for line in _lines(table))
        for row, (values, is_bold) in enumerate(lines, 1):
            for column, value in enumerate(values, 1):
                _fill(cell := sheet.cell(row, column), value)
                cell.font = Font(bold=is_bold)
        sheet.sheet_format.defaultColWidth = COLUMN_WIDTH
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _lines(table: tables.Table) -> list[tuple[Sequence[tables.Cell], bool]]:
    """Each with whether it is bold."""
    headings = [[table.title], *[table.groups] * bool(table.groups), table.header]
    return [
        *((heading, True) for heading in headings),
        *((row, table.is_subheading(row)) for row in table.rows),
        *(([note], False) for note in table.notes),
        ([], False),
    ]


def _fill(cell: Any, value: tables.Cell) -> None:
    if isinstance(value, str):
        cell.value = one_line(unmarked_text(value))
        cell.data_type = "s"  # or openpyxl would store "=1+1" as a formula
    elif isinstance(value, tables.Rounded):
        digits = "General" if value.decimals is None else f"{0:.{value.decimals}f}"
        cell.value = float(value)
        cell.number_format = digits + f'"{value.marks}"' * bool(value.marks)
    else:
        cell.value = value
