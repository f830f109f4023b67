"""The sheets of a workbook of Excel 95 to 2003."""

import io
import struct
from collections.abc import Generator
from typing import Any

from tieline.intake.workbook.guards import (
    MAX_AREA,
    MAX_ELEMENTS,
    require_few_sheets,
    too_large,
    too_many_cells,
)
from tieline.intake.workbook.values import Rows, Sheet, Value, shown

# A record has a code and a length. That of a cell goes on with its row and column.
RECORD = struct.Struct("<HHHH")
BEGINNING, END = 0x809, 0x0A
RUN_OF_NUMBERS, RUN_OF_BLANKS = 0xBD, 0xBE
FILLED = {0x06, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x206, 0x27E, 0x406, RUN_OF_NUMBERS}
CELLS = FILLED | {0x201, RUN_OF_BLANKS}


def sheets(content: bytes, most_rows: int) -> Generator[Sheet]:
    import xlrd

    _require_finite_streams(content)
    book: Any = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    with book:
        require_few_sheets(book.nsheets)
        survey = _Survey(book.mem)
        # xlrd builds a sheet whole, and has no public way to learn its size before.
        for index, start in enumerate(book._sh_abs_posn):
            is_short = survey.has_few_rows(start, most_rows)
            yield book.sheet_names()[index], _rows(book, index) if is_short else None


def _require_finite_streams(content: bytes) -> None:
    """xlrd follows a small stream from sector to sector for ever if these form a ring."""
    from xlrd.compdoc import CompDoc

    document: Any = CompDoc(content, logfile=io.StringIO())
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and (
            entry.tot_size < document.min_size_std_stream
        ):
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("the sectors of a stream form a ring")
                seen.add(sector)
                sector = document.SSAT[sector]


class _Survey:
    """Counts the records and cells of all sheets, without keeping any."""

    def __init__(self, stream: bytes) -> None:
        self.stream, self.records, self.area = stream, 0, 0

    def has_few_rows(self, position: int, most_rows: int) -> bool:
        widths: dict[int, int] = {}
        filled, depth = set(), 0
        while position + RECORD.size <= len(self.stream):
            code, length, row, column = RECORD.unpack_from(self.stream, position)
            position += 4 + length
            self.records += 1
            if self.records > MAX_ELEMENTS:
                raise too_large()
            if code in CELLS:
                if code in (RUN_OF_NUMBERS, RUN_OF_BLANKS):
                    column = int.from_bytes(self.stream[position - 2 : position], "little")
                widths[row] = max(widths.get(row, 0), column + 1)
                if code in FILLED:
                    filled.add(row)
                    if len(filled) > most_rows:
                        return False
            # A chart in the sheet has a beginning and an end of its own.
            elif (depth := depth + (code == BEGINNING) - (code == END)) <= 0:
                break
        self.area += sum(widths.values())
        if self.area > MAX_AREA:
            raise too_many_cells()
        return True


def _rows(book: Any, index: int) -> Rows:
    sheet = book.sheet_by_index(index)
    for number in range(sheet.nrows):
        yield number + 1, [_value(book, cell) for cell in sheet.row(number)]
    book.unload_sheet(index)


def _value(book: Any, cell: Any) -> Value:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_NUMBER:
        form = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        number = int(cell.value) if cell.value.is_integer() else cell.value
        return shown(number, (form and form.format_str) or "General")
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        except (OverflowError, ValueError):
            return "#VALUE!"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
