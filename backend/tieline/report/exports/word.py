"""A Word document of paragraphs, tables with a journal's three rules, and figures."""

import io
from collections.abc import Sequence
from typing import Any

import docx
from docx.enum.table import WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from tieline.report.markup import stretches, with_subscripts
from tieline.report.page_fitting import COLUMN_GAP, Strip, row_blocks, strips
from tieline.report.tables import Cell, Table

FONT = "Times New Roman"
PAGE, MARGIN = (210, 297), 18
_WIDTH = Mm(PAGE[0] - 2 * MARGIN).pt
# A table of up to this many rows is not divided between pages.
_MOST_ROWS_KEPT = 30
# In twentieths of a point. Less than the gap, so that a wider font breaks no number.
_CELL_MARGIN = 30


class WordFile:
    def __init__(self, title: str) -> None:
        self.document: Any = docx.Document()
        self.document.core_properties.title = title
        self.document.core_properties.author = self.document.core_properties.comments = ""
        section = self.document.sections[0]
        section.page_width, section.page_height = map(Mm, PAGE)
        for side in ("left", "right", "top", "bottom"):
            setattr(section, f"{side}_margin", Mm(MARGIN))
        styles = self.document.styles
        self._styles = {name: styles[name] for name in ("Normal", "Caption", "Heading 1")}
        for name in ("Table text", "Table note"):
            self._styles[name] = styles.add_style(name, styles["Normal"].type)
        sizes = {"Normal": 11, "Caption": 10, "Heading 1": 13, "Table text": 9, "Table note": 9}
        for name, style in self._styles.items():
            for theme_fonts in style.element.xpath("w:rPr/w:rFonts"):
                theme_fonts.attrib.clear()
            style.font.name, style.font.size = FONT, Pt(sizes[name])
            style.font.color.rgb, style.font.bold = RGBColor(0, 0, 0), name == "Heading 1"
            spacing = style.paragraph_format
            spacing.space_after, spacing.line_spacing = Pt(1 if "Table" in name else 6), 1.05
            spacing.space_before = Pt({"Caption": 14, "Heading 1": 16}.get(name, 1))

    def add(self, text: str, style: str = "Normal") -> Any:
        paragraph = self.document.add_paragraph(style=self._styles[style])
        _write(paragraph, text)
        return paragraph

    def add_table(self, table: Table, number: int) -> None:
        for part, strip in enumerate(strips(table, _WIDTH)):
            caption = self._caption(f"Table {number}.", "(continued)" if part else table.title)
            caption.paragraph_format.keep_with_next = True
            self._grid(strip)
        for k, note in enumerate(table.notes, 1):
            self.add(note, "Table note").paragraph_format.keep_with_next = k < len(table.notes)

    def add_figure(self, png: bytes, width: float, caption: str, number: int) -> None:
        """`width` is in mm."""
        paragraph = self.add("")
        paragraph.add_run().add_picture(io.BytesIO(png), width=Mm(width))
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
        paragraph.paragraph_format.keep_with_next = True
        self._caption(f"Figure {number}.", caption).paragraph_format.space_before = Pt(0)

    def content(self) -> bytes:
        self.document.save(content := io.BytesIO())
        return content.getvalue()

    def _caption(self, label: str, text: str) -> Any:
        paragraph = self.add("", "Caption")
        paragraph.paragraph_format.keep_together = True
        paragraph.add_run(label + " ").bold = True
        _write(paragraph, text)
        return paragraph

    def _grid(self, strip: Strip) -> None:
        table, count = strip.table, len(strip.widths)
        grid = self.document.add_table(0, count)
        grid.autofit, grid.alignment = False, WD_TABLE_ALIGNMENT.CENTER
        stretch = (_WIDTH - COLUMN_GAP * count) / sum(strip.widths)
        for column, width in zip(grid.columns, strip.widths, strict=True):
            column.width = Pt(width * stretch + COLUMN_GAP)
        margins = OxmlElement("w:tblCellMar")
        for side in ("left", "right"):
            margins.append(_element(side, w=str(_CELL_MARGIN), type="dxa"))
        grid._tbl.tblPr.insert_element_before(margins, "w:tblLook")
        centre, right = WD_ALIGN_PARAGRAPH.CENTER, WD_ALIGN_PARAGRAPH.RIGHT
        sides = [WD_ALIGN_PARAGRAPH.LEFT]
        sides += [centre if table.is_text(k) else right for k in range(1, count)]

        def add_row(
            entries: Sequence[tuple[Cell, int]], is_header: bool, is_kept: bool
        ) -> list[Any]:
            """`entries` are cells with the number of columns that each spans."""
            row, start, filled = grid.add_row(), 0, []
            for flag in ("cantSplit", *["tblHeader"] * is_header):
                row._tr.get_or_add_trPr().append(_element(flag))
            cells = row.cells
            for value, span in entries:
                cell = cells[start].merge(cells[start + span - 1]) if span > 1 else cells[start]
                paragraph = cell.paragraphs[0]
                paragraph._p.style = self._styles["Table text"].style_id
                paragraph.paragraph_format.keep_with_next = is_kept or None
                paragraph.alignment = centre if span > 1 and is_header else sides[start]
                if span == count:
                    paragraph.paragraph_format.space_before = Pt(5)
                shown = table.shown(value)
                if isinstance(value, str):
                    _write(paragraph, shown, strip.font_size)
                else:
                    digits = shown.rstrip("†‡§")
                    _write(paragraph, digits.replace("-", "−"), strip.font_size)
                    if marks := shown.removeprefix(digits):
                        paragraph.add_run(marks).font.superscript = True
                filled.append(cell)
                start += span
            return filled

        header = [(with_subscripts(heading), 1) for heading in table.header]
        top = add_row(table.spans() or header, True, True)
        _rule(top, "top", 8)
        if table.groups:
            _rule([cell for cell in top if cell.text], "bottom", 2)
        last = add_row(header, True, True) if table.groups else top
        _rule(last, "bottom", 4)
        blocks = row_blocks(table)
        for block in blocks:
            for row in block:
                is_kept = row is not block[-1] or len(table.rows) <= _MOST_ROWS_KEPT
                is_kept = bool(table.notes) if row is table.rows[-1] else is_kept
                last = add_row([(cell, count // len(row)) for cell in row], False, is_kept)
        _rule(last, "bottom", 8)


def _write(paragraph: Any, text: str, size: float | None = None) -> None:
    for words, is_italic, script in stretches(text):
        run = paragraph.add_run(
            "".join(c if c.isprintable() or c == "\xa0" else " " for c in words)
        )
        if is_italic:
            run.italic = True
        if script:
            setattr(run.font, "subscript" if script == "sub" else "superscript", True)
        if size and size < 9:
            run.font.size = Pt(size)


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def _rule(cells: Sequence[Any], side: str, eighths: int) -> None:
    for cell in cells:
        properties = cell._tc.get_or_add_tcPr()
        if (borders := properties.find(qn("w:tcBorders"))) is None:
            properties.append(borders := _element("tcBorders"))
        borders.append(_element(side, val="single", sz=str(eighths), color="000000"))
