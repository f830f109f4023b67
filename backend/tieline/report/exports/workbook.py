"""An xlsx workbook: summary, parameters in every unit, standard errors and data."""

import io
from collections.abc import Sequence

from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.report import tables
from tieline.report.exports.provenance import one_line
from tieline.report.exports.sheets import fit_sheets, joint_sheets

COLUMN_WIDTH = 19


def render_workbook(result: FitResult | JointResult) -> bytes:
    from openpyxl import Workbook  # slow to import
    from openpyxl.styles import Font

    sheets = fit_sheets(result) if isinstance(result, FitResult) else joint_sheets(result)
    book = Workbook()
    book.remove(book.worksheets[0])
    for name, contents in sheets.items():
        if not contents:
            continue
        sheet, row = book.create_sheet(name), 0
        for table in contents:
            block: list[Sequence[tables.Cell]] = [[table.title], table.header, *table.rows, []]
            for place, values in enumerate(block):
                row += 1
                for column, value in enumerate(values, 1):
                    cell = sheet.cell(
                        row, column, one_line(value) if isinstance(value, str) else value
                    )
                    cell.font = Font(bold=place < 2)
                    if isinstance(value, str):
                        cell.data_type = "s"  # or openpyxl would store "=1+1" as a formula
        sheet.sheet_format.defaultColWidth = COLUMN_WIDTH
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
