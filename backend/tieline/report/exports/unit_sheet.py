"""The parameters in every unit of the literature, as CSV."""

import csv
import io
from typing import get_args

from tieline.models.catalogue import Unit
from tieline.regression.result import FitResult
from tieline.report.exports.provenance import statements
from tieline.report.exports.spreadsheet_text import as_text
from tieline.report.tables import Cell, component_table, parameter_table


def render_units(result: FitResult) -> bytes:
    lines: list[list[Cell]] = [[statement] for statement in statements(result)]
    for table in component_table(result), *(parameter_table(result, u) for u in get_args(Unit)):
        lines += [[], [table.title], [*table.header], *table.rows]
    sheet = io.StringIO()
    csv.writer(sheet).writerows(
        [as_text(cell) if isinstance(cell, str) else cell for cell in line] for line in lines
    )
    return sheet.getvalue().encode("utf-8-sig")
