"""An xlsx workbook to one grid for each sheet."""

import io
import warnings
import zipfile

from tieline.errors import InputError
from tieline.intake.decoding import normalized
from tieline.intake.grid import COMMENT_MARK, Grid, make_row, require_few_cells
from tieline.intake.xml_safety import count_elements

SIGNATURE = b"PK\x03\x04"
MAX_UNPACKED_BYTES = 30_000_000
MAX_PARTS = 2000
MAX_SHEETS = 200
MAX_ELEMENTS = 500_000
# openpyxl makes a slow object of each element outside the cells and their strings.
MAX_OTHER_ELEMENTS = 100_000
# Empty rows and cells, which a sheet need not store, count too.
MAX_AREA = 3_000_000
REMEDY = "copy the tie lines to a new workbook, or save them as CSV"


def read_sheets(content: bytes) -> dict[str, Grid]:
    """The sheets that are not empty, with the values that formulas last had."""
    try:
        _require_small(content)
        return _load(content)
    except InputError:
        raise
    # zipfile and openpyxl meet a damaged file with almost any kind of exception.
    except Exception as error:
        raise InputError(f"this is a damaged workbook, or not xlsx; {REMEDY}") from error


def _require_small(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        # zipfile stops at the declared size, so a false one gains nothing.
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            megabytes = MAX_UNPACKED_BYTES // 10**6
            raise InputError(f"the workbook unpacks to more than {megabytes} MB; {REMEDY}")
        remaining = MAX_ELEMENTS
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(f"the workbook is compressed in an unusual way; {REMEDY}")
            with archive.open(part) as stream:
                data = stream.read(part.file_size)
            is_xml = data[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"<", b"")
            if data and is_xml and not part.filename.endswith((".vml", ".svg", ".bin")):
                holds_cells = any(name in part.filename for name in ("sheets/", "Strings", "Chain"))
                limit = remaining if holds_cells else min(remaining, MAX_OTHER_ELEMENTS)
                remaining -= count_elements(data, limit)
            else:
                # The manifest may call any part a sheet, whatever its name.
                remaining -= data.count(b"<")
            if remaining < 0:
                raise InputError(f"the workbook is too large; {REMEDY}")


def _load(content: bytes) -> dict[str, Grid]:
    import openpyxl  # a quarter of a second that text files need not wait

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False
        )
        if len(book.worksheets) > MAX_SHEETS:
            raise InputError(f"the workbook has more than {MAX_SHEETS} sheets; {REMEDY}")
        sheets, area, cells = {}, 0, 0
        for sheet in book.worksheets:
            # Some programs write a wrong size, which would cut rows off.
            sheet.reset_dimensions()
            grid = []
            for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                area += len(values) + 1
                if area > MAX_AREA:
                    raise InputError(f"the workbook has too many cells; {REMEDY}")
                if values and (row := make_row(number, _texts(values))):
                    grid.append(row)
                    require_few_cells(cells := cells + len(row.cells))
            if grid:
                sheets[sheet.title] = grid
    return sheets


def _texts(values: tuple[object, ...]) -> list[str]:
    texts = ["" if value is None else normalized(str(value)[:1000]) for value in values]
    is_header = sum(isinstance(value, str) for value in values) > 3 and ":" not in texts[0]
    if COMMENT_MARK.match(texts[0]) and not is_header:
        # A spreadsheet splits a `#` line at its commas or semicolons.
        return ["; ".join(filter(None, texts))]
    return texts
