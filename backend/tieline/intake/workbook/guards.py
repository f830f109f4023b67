"""What is checked before a library may open a workbook."""

import io
import zipfile
from functools import partial
from itertools import chain

from tieline.errors import InputError
from tieline.intake.xml_safety import CHUNK, count_elements

MAX_UNPACKED_BYTES = 30_000_000
MAX_PARTS = 2000
MAX_SHEETS = 200
MAX_ELEMENTS = 500_000
# Only the cells and strings of xlsx are streamed. Any other element becomes a large object.
MAX_OTHER_ELEMENTS = 100_000
# Empty rows and cells, which a sheet need not store, count too.
MAX_AREA = 3_000_000
REMEDY = "copy the table to a new workbook, or save it as CSV"


def too_large() -> InputError:
    return InputError(f"the workbook is too large; {REMEDY}")


def too_many_cells() -> InputError:
    return InputError(f"the workbook has too many cells; {REMEDY}")


def require_few_sheets(count: int) -> None:
    if count > MAX_SHEETS:
        raise InputError(f"the workbook has more than {MAX_SHEETS} sheets; {REMEDY}")


def require_small_zip(content: bytes) -> list[str]:
    """The names of its parts."""
    # The list of parts is itself built in memory.
    if content.count(b"PK\x01\x02") > 2 * MAX_PARTS:
        raise too_large()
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
            remaining -= _elements(archive, part, remaining)
            if remaining < 0:
                raise too_large()
        return archive.namelist()


def _elements(archive: zipfile.ZipFile, part: zipfile.ZipInfo, remaining: int) -> int:
    with archive.open(part) as stream:
        first = stream.read(CHUNK)
        chunks = chain([first], iter(partial(stream.read, CHUNK), b""))
        is_xml = first[:1000].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"<", b"")
        is_passed_over = part.filename.endswith((".vml", ".svg", ".bin"))
        if first and is_xml and not is_passed_over:
            holds_cells = any(name in part.filename for name in ("sheets/", "Strings", "Chain"))
            limit = remaining if holds_cells else min(remaining, MAX_OTHER_ELEMENTS)
            return count_elements(chunks, limit)
        # The manifest may call any part a sheet, whatever its name.
        return sum(chunk.count(b"<") for chunk in chunks)
