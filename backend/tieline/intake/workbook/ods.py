"""The sheets of an OpenDocument workbook, as LibreOffice writes it."""

import io
import re
from collections.abc import Generator
from typing import Any

from tieline.errors import InputError
from tieline.intake.grid import require_few_columns
from tieline.intake.workbook.guards import require_few_sheets
from tieline.intake.workbook.values import NumberFormat, Rows, Sheet, Value

ROWS = "descendant::table:table-row"
CELLS = "table:table-cell | table:covered-table-cell"
# A cell holds its value, and the text that its format made of it.
DIGITS = re.compile(r"[-−]?[.,]?\d(?:[\d.,'’/\s]*\d)?[.,]?(?:[eE][-+]?\d+)?")


def sheets(content: bytes, most_rows: int) -> Generator[Sheet]:
    from odfdo import Document

    document: Any = Document(io.BytesIO(content))
    if "spreadsheet" not in document.get_type():
        raise InputError("this is a document, not a workbook; paste its table, or save it as CSV")
    factors = "//number:number[@number:display-factor != 1]"
    if any(part.get_elements(factors) for part in (document.content, document.styles)):
        raise InputError(
            "a number format of the workbook shows thousands or millions in place of the values; "
            "remove it, or save the table as CSV"
        )
    tables = document.body.get_elements("table:table")
    require_few_sheets(len(tables))
    for table in tables:
        is_long = table.get_elements(f"({ROWS}[*/text:p])[{most_rows + 1}]")
        yield table.name or "", None if is_long else _rows(table)


def _rows(table: Any) -> Rows:
    """A sheet ends in a million empty rows, stored as one. Only what is filled is repeated."""
    number = 1
    for row in table.get_elements(ROWS):
        values: list[Value] = []
        width = 0
        for cell in row.get_elements(CELLS):
            start, width = width, width + _repeats(cell, "columns")
            if (value := _value(cell)) != "":
                require_few_columns(number, width)
                values += [""] * (start - len(values)) + [value] * (width - start)
        first, number = number, number + _repeats(row, "rows")
        if values:
            yield from ((each, values) for each in range(first, number))


def _repeats(element: Any, what: str) -> int:
    return max(int(element.get_attribute(f"table:number-{what}-repeated") or 1), 1)


def _value(cell: Any) -> Value:
    if cell.tag == "table:covered-table-cell":  # hidden under a merged one
        return ""
    text = " ".join(paragraph.inner_text for paragraph in cell.get_elements("text:p"))
    kind, stored = cell.get_attribute("office:value-type"), cell.get_attribute("office:value")
    if kind in ("date", "time"):  # whose text may look like a number
        return str(cell.get_attribute(f"office:{kind}-value"))
    # A formula that failed may be stored as 0. A column too narrow for its number shows ###.
    is_error = text.startswith("Err:") or (text.startswith("#") and text.strip("#"))
    if kind not in ("float", "percentage", "currency") or stored is None or is_error:
        return text or str(cell.get_attribute("office:string-value") or "")
    number = int(stored) if stored.isdigit() else float(stored)
    if kind == "percentage":
        return NumberFormat(after="%", power=2).show(number)
    if digits := DIGITS.search(text):
        return NumberFormat(text[: digits.start()], text[digits.end() :]).show(number)
    return number
