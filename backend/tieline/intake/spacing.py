"""Tables whose cells are separated by spaces, as pasted from a PDF, where names have spaces too."""

import re

from tieline.intake.grid import Grid, Row, make_row
from tieline.intake.numerals import parse_measured
from tieline.intake.vocabulary import PHASE_WORD, SYMBOL_START, TEMPERATURE

VALUE = re.compile(
    r'"[^"]*"|(?:[<≤] )?\S+(?: (?:±|\+/-) ?\S+| \(\d+\)| [×·] 10\S+| %| phase\b)*', re.IGNORECASE
)
WIDE_GAP = re.compile(r"\s*\t\s*|\s{2,}")
# A unit, a phase mark or a factor stays with its heading.
HEADING = re.compile(
    r'"[^"]*"|(?:100 )?[^\s/]+(?: ?/ ?\S+| \([^()]*\)| \[[^\[\]]*\]| (?:II?|%)(?!\S))*'
)
MARKED_HEADING = re.compile(
    r"(?:T|Temp\w*|P)(?: ?/ ?\S+| ?\((?!II?\))[^()]*\))?(?= |$)|No\.|\S.*?\(\w+\)(?= |$)|\S+",
    re.IGNORECASE,
)
LONGEST_HEADER = 2000


def split_values(line: str) -> list[str]:
    return [text.strip('"') for text in VALUE.findall(" ".join(line.split()))]


def split_headings(line: str, width: int) -> list[str]:
    """`width` headings if some way of splitting gives that many."""
    plain = " ".join(line.split())[:LONGEST_HEADER]
    gapped, worded = WIDE_GAP.split(line.strip()), HEADING.findall(plain)
    for texts in (gapped, MARKED_HEADING.findall(plain), worded):
        is_sentence = texts is not gapped and re.search(r" (at|of|for|and|=|\+) ", plain)
        if len(texts) == width and not is_sentence:
            return [text.strip('"') for text in texts]
    if len(worded) > 1 and all(SYMBOL_START.match(text) for text in worded):
        # The headings of the first columns are in the row above.
        return [""] * max(width - len(worded), 0) + worded
    if len(gapped) > 1:
        return gapped
    return worded if 2 * len(worded) == width and not re.search(r"[=+:]|\d\d", plain) else [plain]


def align_columns(grid: Grid, lines: list[str]) -> Grid:
    """Split each row of text to suit the numbers under it."""
    aligned: Grid = []
    width = 0
    for row in reversed(grid):
        if _is_numbers(row):
            width = max(width, len(row.cells)) if aligned and _is_numbers(aligned[-1]) else 0
            width = width or len(row.cells)
        elif not row.is_comment:
            line = lines[row.number - 1]
            texts = split_headings(line, width) if width else [line]
            is_misfit = len(texts) != width or bool({"phase", "layer"} & set(map(str.lower, texts)))
            if is_misfit and len(PHASE_WORD.findall(line[:LONGEST_HEADER])) > 1:
                texts = _phase_labels(line)
            row = make_row(row.number, texts) or row
        aligned.append(row)
    return _indent_under_temperature(aligned[::-1])


def _phase_labels(line: str) -> list[str]:
    """Where such labels stood above the columns is lost; their order is not."""
    plain = " ".join(line.split())
    first = HEADING.match(plain)
    if first and TEMPERATURE.fullmatch(first[0]):
        return [first[0], plain[first.end() :]]
    return [plain]


def _is_numbers(row: Row) -> bool:
    starts_with_number = parse_measured(row.cells[0].text) is not None
    is_mostly = row.number_count >= 2 and 2 * row.number_count >= len(row.cells)
    return is_mostly or (starts_with_number and row.number_count == len(row.cells))


def _indent_under_temperature(grid: Grid) -> Grid:
    """Articles print a temperature in the first row of its block only."""
    indented, full_width = [], 0
    for row in grid:
        if not _is_numbers(row):
            full_width = 0
        elif (parse_measured(row.cells[0].text) or 0) > 150:
            full_width = len(row.cells)
        elif len(row.cells) == full_width - 1:
            row = make_row(row.number, ["", *(cell.text for cell in row.cells)]) or row
        indented.append(row)
    return indented
