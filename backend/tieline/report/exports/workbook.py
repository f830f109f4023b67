"""An xlsx workbook: summary, parameters in every unit, standard errors and tie lines."""

import io
from collections.abc import Sequence
from typing import get_args

from tieline.models.catalogue import Unit
from tieline.regression.result import FitResult
from tieline.report import tables
from tieline.report.exports.provenance import one_line, statements
from tieline.report.implications import implication_tables

COLUMN_WIDTH = 19


def render_workbook(result: FitResult) -> bytes:
    from openpyxl import Workbook  # slow to import
    from openpyxl.styles import Font

    lines = [*statements(result), *result.notes, *filter(None, [result.source])]
    sheets = {
        "Summary": [tables.Table("Summary", [], [[line] for line in lines])],
        "Parameters": [
            tables.component_table(result),
            *(tables.parameter_table(result, unit) for unit in (None, *get_args(Unit))),
        ],
        "Standard errors": [tables.estimate_table(result)] if result.uncertainty else [],
        "Implications": implication_tables(result),
        "Tie lines": [tables.tie_line_table(result)],
    }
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
