"""The same rows as xlsx, xls or ods. A cell is a value, or a `Formatted` number."""

import io
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape

import openpyxl
import xlwt

ODS = "application/vnd.oasis.opendocument.spreadsheet"
SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{kind}:1.0"'
    for name, kind in [(n, n) for n in ("office", "table", "text", "manifest")]
    + [("number", "datastyle")]
)


class Formatted(NamedTuple):
    """`code` is Excel's number format, and `text` what LibreOffice stores as its outcome."""

    value: object
    code: str = "General"
    text: str = ""


def _cells(rows):
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if cell != "":
                yield r, c, cell if isinstance(cell, Formatted) else Formatted(cell)


def _saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for r, c, cell in _cells(rows):
            sheet.cell(r + 1, c + 1, cell.value).number_format = cell.code
    return _saved(book)


def xls(sheets):
    book, styles = xlwt.Workbook(), {}
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for r, c, cell in _cells(rows):
            if cell.code not in styles:
                styles[cell.code] = xlwt.easyxf(num_format_str=cell.code)
            sheet.write(r, c, cell.value, styles[cell.code])
    return _saved(book)


def ods_cell(cell, repeats=1):
    value, code, text = cell if isinstance(cell, Formatted) else Formatted(cell)
    start = f'<table:table-cell table:number-columns-repeated="{repeats}"'
    if value == "":
        return start + "/>"
    kind = "percentage" if code.endswith("0%") else "float"
    stored = '"string"' if isinstance(value, str) else f'"{kind}" office:value="{value}"'
    shown = f"<text:p>{escape(text or str(value))}</text:p>"
    return f"{start} office:value-type={stored}>{shown}</table:table-cell>"


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods(sheets):
    """As LibreOffice does, it fills each sheet up with repeated empty cells."""
    rest = ods_cell("", 16_000)
    return ods_of(
        {
            title: "".join(ods_row("".join(map(ods_cell, row)) + rest) for row in rows)
            + ods_row(rest, 1_000_000)
            for title, rows in sheets.items()
        }
    )


def ods_of(tables, styles=""):
    body = "".join(
        f'<table:table table:name="{t}">{xml}</table:table>' for t, xml in tables.items()
    )
    parts = {
        "mimetype": ODS,
        "META-INF/manifest.xml": f"<manifest:manifest {SPACES}/>",
        "styles.xml": f"<office:document-styles {SPACES}>{styles}</office:document-styles>",
        "content.xml": f"<office:document-content {SPACES}><office:body><office:spreadsheet>{body}"
        "</office:spreadsheet></office:body></office:document-content>",
    }
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return stream.getvalue()


WRITERS = [xlsx, xls, ods]
