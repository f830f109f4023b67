"""A workbook (xlsx, xls or ods) to one grid for each sheet."""

from collections.abc import Generator, Iterator
from contextlib import closing

from tieline.errors import InputError
from tieline.intake.decoding import normalized
from tieline.intake.grid import COMMENT_MARK, Grid, make_row, require_few_columns
from tieline.intake.size_limits import ANY_ROWS, RowLimit, require_few_cells
from tieline.intake.workbook import ods, xls, xlsx
from tieline.intake.workbook.guards import MAX_AREA, REMEDY, require_small_zip, too_many_cells
from tieline.intake.workbook.values import Rows, Sheet, Value

ZIP = b"PK\x03\x04"
SIGNATURE = (ZIP, b"\xd0\xcf\x11\xe0")
LONGEST_CELL = 1000
_Texts = list[tuple[int, list[str]]]


def read_sheets(content: bytes, limit: RowLimit = ANY_ROWS) -> dict[str, Grid | None]:
    """The sheets that are not empty, with the values that formulas last had.

    A sheet with more rows than the `limit` is None: another may still be the one that is wanted.
    """
    try:
        with closing(_sheets(content, limit)) as sheets:
            found = dict(_texts_of(sheets, limit))
    except InputError:
        raise
    # The libraries meet a damaged file with almost any kind of exception.
    except Exception as error:
        raise InputError(
            f"this is a damaged workbook, one with a password, or not xlsx, xls or ods; {REMEDY}"
        ) from error
    return {
        title: None if rows is None else [row for each in rows if (row := make_row(*each))]
        for title, rows in found.items()
        if rows != []
    }


def _sheets(content: bytes, limit: RowLimit) -> Generator[Sheet]:
    if not content.startswith(ZIP):
        return xls.sheets(content, limit.rows)
    is_open_document = "content.xml" in require_small_zip(content)
    return ods.sheets(content, limit.rows) if is_open_document else xlsx.sheets(content)


def _texts_of(sheets: Iterator[Sheet], limit: RowLimit) -> Iterator[tuple[str, _Texts | None]]:
    """Plain texts, since cells are too costly to make before the whole is known to be small."""
    area = cells = 0

    def filled(rows: Rows) -> _Texts | None:
        nonlocal area, cells
        kept = []
        for number, values in rows:
            if (area := area + len(values) + 1) > MAX_AREA:
                raise too_many_cells()
            if texts := _texts(values):
                require_few_columns(number, len(texts))
                require_few_cells(cells := cells + len(texts))
                kept.append((number, texts))
            if len(kept) > limit.rows:
                return None
        return kept

    for title, rows in sheets:
        yield title, None if rows is None else filled(rows)


def _texts(values: list[Value]) -> list[str]:
    texts = [normalized(str(value)[:LONGEST_CELL]) if value != "" else "" for value in values]
    while texts and not texts[-1].strip():
        texts.pop()
    if texts and COMMENT_MARK.match(texts[0]):
        words = sum(isinstance(value, str) and value != "" for value in values)
        if words <= 3 or ":" in texts[0]:
            # A spreadsheet splits a `#` line at its commas or semicolons. A header stays apart.
            return ["; ".join(filter(None, texts))]
    return texts
