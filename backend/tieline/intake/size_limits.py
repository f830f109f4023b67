"""How large a table may be, and a look at a file's bytes that refuses a larger one cheaply."""

import re
from dataclasses import dataclass

from tieline.errors import InputError

MAX_CELLS = 500_000
MAX_ROWS, MAX_COLUMNS = 1_048_576, 500
LONGEST_LINE = 50_000
# The header, titles, footnotes and `#` lines.
MAX_OTHER_ROWS = 1000
# In every encoding that is read, a line break or a separator has its ASCII byte, padded with zeros.
SEPARATORS = b",;\t|"
FILLING = SEPARATORS + b" \0"
FILLED_LINE = re.compile(rb"[^\r\n,;\t| \0][^\r\n]*")
RULE_SIGNS = b"-=_+:" + FILLING
WIDEST_CHARACTER = 4


@dataclass(frozen=True)
class RowLimit:
    """The most rows that a table may have, and what to say of more."""

    rows: int = MAX_ROWS
    refusal: str = f"there are more than {MAX_ROWS:,} rows"

    def require(self, rows: int) -> None:
        if rows > self.rows:
            raise InputError(self.refusal)


ANY_ROWS = RowLimit()


def tie_line_limit(max_tie_lines: int | None) -> RowLimit:
    """A tie line may take a row for each phase."""
    if max_tie_lines is None:
        return ANY_ROWS
    return RowLimit(
        2 * max_tie_lines + MAX_OTHER_ROWS,
        "tie lines: the file has far more rows than this server's limit of "
        f"{max_tie_lines:,} (TIELINE_MAX_TIE_LINES)",
    )


def point_limit(max_points: int, is_setting: bool) -> RowLimit:
    whose, setting = (
        ("this server's", " (TIELINE_MAX_DENSITY_POINTS)") if is_setting else ("the", "")
    )
    return RowLimit(
        max_points + MAX_OTHER_ROWS,
        f"points: the file has far more rows than {whose} limit of {max_points:,}{setting}",
    )


def require_few_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"there are more than {MAX_CELLS:,} cells; copy the table to a file of its own"
        )


def line_too_long(number: int) -> InputError:
    return InputError(f"row {number}: a cell is far too long, or line breaks are missing")


def require_small_text(content: bytes, limit: RowLimit) -> None:
    """Keeps nothing and stops at the limit, whereas cells take thirty times the file's size."""
    rows = cells = 0
    for found in FILLED_LINE.finditer(content):
        start, end = found.span()
        if end - start > WIDEST_CHARACTER * LONGEST_LINE:
            raise line_too_long(max(content.count(mark, 0, start) for mark in b"\r\n") + 1)
        line = found[0].rstrip(FILLING)
        # Ruled lines may part all rows. They are none, but take as long to pass as a cell does.
        rows += bool(line.lstrip(RULE_SIGNS))
        cells += _cell_count(line)
        if rows > limit.rows or cells > MAX_CELLS:
            limit.require(rows)
            require_few_cells(cells)


def _cell_count(line: bytes) -> int:
    """By whichever separator gives the most."""
    if line.isalnum():
        return 1
    words = len(line.replace(b"\0", b"").split())
    return max(words, max(map(line.count, SEPARATORS)) + 1)
