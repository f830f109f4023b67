"""Text to a grid, for cells separated by commas, semicolons, tabs or bars."""

import csv
import re
from itertools import chain

from tieline.errors import InputError
from tieline.intake.grid import COMMENT_MARK, Grid, make_row
from tieline.intake.numerals import parse_number

DELIMITERS = ",;\t|"
# The header, titles, footnotes and `#` lines.
MAX_OTHER_ROWS = 1000
SAMPLED_LINES = 200
SAMPLED_CHARACTERS = 2000
EXCEL_SEPARATOR_LINE = re.compile(r'"?sep=."?[,;\s]*', re.IGNORECASE)
COMMENT = re.compile(r'[\s,;|]*(?:"\s*)?' + COMMENT_MARK.pattern)


def split_cells(text: str, max_tie_lines: int | None = None) -> Grid:
    lines = text.split("\n")
    if EXCEL_SEPARATOR_LINE.fullmatch(lines[0]):
        lines[0] = ""
    delimiter = _find_delimiter(lines)
    numbered = enumerate(lines, 1)
    grid = []
    for number, line in numbered:
        if not line.strip(delimiter + " "):
            continue
        if COMMENT.match(line):
            texts = [_comment_text(line, delimiter)]
        else:
            # A quoted cell may run on over the following lines, which the reader then takes.
            source = chain([line + "\n"], (later + "\n" for _, later in numbered))
            texts = _next_record(source, delimiter, number)
        if row := make_row(number, texts):
            grid.append(row)
        if max_tie_lines is not None and len(grid) > max_tie_lines + MAX_OTHER_ROWS:
            raise InputError(
                "tie lines: the file has far more rows than this server's limit of "
                f"{max_tie_lines:,} (TIELINE_MAX_TIE_LINES)"
            )
    return grid


def _find_delimiter(lines: list[str]) -> str:
    """The one that yields the most numbers. Counting marks would mistake decimal commas."""
    table = [line for line in lines if line.strip() and not COMMENT.match(line)]
    sample = [line[:SAMPLED_CHARACTERS] for line in table[:SAMPLED_LINES]]

    def merit(delimiter: str) -> tuple[int, int]:
        cells = [cell.strip(' "%') for line in sample for cell in line.split(delimiter)]
        return sum(parse_number(cell) is not None for cell in cells), len(cells)

    return max(DELIMITERS, key=merit)


def _next_record(source: "chain[str]", delimiter: str, number: int) -> list[str]:
    try:
        texts = next(csv.reader(source, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"row {number}: a cell is far too long for a table") from None
    if texts and texts[-1].endswith("\n") and next(source, None) is None:
        raise InputError(f"row {number}, column {len(texts)}: a quotation mark is never closed")
    return texts


def _comment_text(line: str, delimiter: str) -> str:
    """A `#` line as it was before a spreadsheet split, quoted and padded it."""
    line = line.strip(DELIMITERS + " ")
    if line.startswith('"') or (f'{delimiter}"' in line and line.count('"') % 2 == 0):
        line = delimiter.join(
            next(csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter))
        )
    return line.strip(DELIMITERS + " ")
