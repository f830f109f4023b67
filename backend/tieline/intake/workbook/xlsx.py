"""The sheets of an xlsx workbook."""

import io
import warnings
from collections.abc import Generator
from contextlib import closing
from typing import Any

from tieline.intake.workbook.guards import require_few_sheets
from tieline.intake.workbook.values import Sheet, Value, shown


def sheets(content: bytes) -> Generator[Sheet]:
    import openpyxl  # a quarter of a second that text files need not wait

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False
        )
        with closing(book):
            require_few_sheets(len(book.worksheets))
            for sheet in book.worksheets:
                # Some programs write a wrong size, which would cut rows off.
                sheet.reset_dimensions()
                rows = (list(map(_value, cells)) for cells in sheet.iter_rows())
                yield sheet.title, enumerate(rows, 1)


def _value(cell: Any) -> Value:
    if type(cell.value) not in (int, float):
        return "" if cell.value is None else str(cell.value)
    try:
        return shown(cell.value, cell.number_format or "General")
    except IndexError:  # some programs name a style that they do not write
        return shown(cell.value, "General")
