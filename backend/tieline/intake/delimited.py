"""Text to a grid, for cells separated by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from itertools import chain, islice

from tieline.errors import InputError
from tieline.intake.grid import COMMENT_MARK, Grid, make_row
from tieline.intake.numerals import parse_measured
from tieline.intake.preamble import ENTRY
from tieline.intake.size_limits import (
    ANY_ROWS,
    LONGEST_LINE,
    RowLimit,
    line_too_long,
    require_few_cells,
)
from tieline.intake.spacing import align_columns, split_headings, split_values

DELIMITERS = ",;\t|"
SAMPLED_LINES = 100
SAMPLED_CHARACTERS = 2000
EXCEL_SEPARATOR_LINE = re.compile(r'"?sep=."?[,;\s]*', re.IGNORECASE)
FUSED = re.compile(r"^\s*[\d(). ±]*[\d)](?:[;|]|\s)+(?:[\d<]|n\.d)")
RULE = re.compile(r"(?=.*[-=_─]{3})[-=_─+|: \t]+")
COMMENT = re.compile(r'[\s,;|]*(?:"\s*)?' + COMMENT_MARK.pattern)


def split_cells(text: str, limit: RowLimit = ANY_ROWS) -> Grid:
    # A spreadsheet may write a million empty rows at the end.
    end = text.find("\n", len(text.rstrip(DELIMITERS + " \n")))
    text = text if end < 0 else text[:end]
    ANY_ROWS.require(text.count("\n"))
    lines = text.split("\n")
    if EXCEL_SEPARATOR_LINE.fullmatch(lines[0]):
        lines[0] = ""
    delimiter = _find_delimiter(lines)
    numbered = enumerate(lines, 1)
    grid, cells = [], 0
    for number, line in numbered:
        if len(line) > LONGEST_LINE:
            raise line_too_long(number)
        if not line.strip(delimiter + " ") or RULE.fullmatch(line):
            continue
        if COMMENT.match(line):
            texts = [_comment_text(line, delimiter)]
        elif delimiter == " ":
            texts = split_values(line)
        else:
            # A quoted cell may run on over the following lines, which the reader then takes.
            source = chain([line + "\n"], (later + "\n" for _, later in numbered))
            texts = _next_record(source, delimiter, number)
        if row := make_row(number, texts):
            grid.append(row)
            require_few_cells(cells := cells + len(row.cells))
        limit.require(len(grid))
    _uncomment_header(grid, lines, delimiter)
    return align_columns(grid, lines) if delimiter == " " else grid


def _find_delimiter(lines: list[str]) -> str:
    """The one that yields the most numbers. Counting marks would mistake decimal commas."""
    table = (line for line in lines if line.strip() and not COMMENT.match(line[:100]))
    sample = [line[:SAMPLED_CHARACTERS] for line in islice(table, SAMPLED_LINES)]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [split_values(s) if delimiter == " " else s.split(delimiter) for s in sample]
        return sum(map(_number_score, rows)), sum(map(len, rows))

    best = max(DELIMITERS, key=merit)
    # Spaces also find the numbers in names and remarks, so they have to win clearly.
    return " " if merit(" ")[0] > 1.5 * merit(best)[0] else best


def _number_score(texts: list[str]) -> int:
    """The numbers in a line, less the cells in which numbers are still fused."""
    others = [text for text in texts if parse_measured(text.strip().strip('"')) is None]
    score = len(texts) - len(others) - 2 * sum(bool(FUSED.search(text)) for text in others)
    return score if score > 1 else 0


def _uncomment_header(grid: Grid, lines: list[str], delimiter: str) -> None:
    """NumPy and gnuplot put a # before the header, and people head a row counter with one."""
    first = next((k for k, row in enumerate(grid) if not row.is_comment), 0)
    if not first or grid[first].number_count < 2 or ENTRY.fullmatch(grid[first - 1].text):
        return
    number, width = grid[first - 1].number, len(grid[first].cells)
    line = lines[number - 1].strip()
    for text in (line.lstrip("# "), line):
        texts = split_headings(text, width) if delimiter == " " else text.split(delimiter)
        row = make_row(number, [text.strip('" ') for text in texts])
        if row and len(row.cells) == width and not row.number_count:
            grid[first - 1], lines[number - 1] = row, text
            return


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
