"""Tables that lost their shape in a paste, or stand on their side, put right before any edit."""

import re
from itertools import dropwhile, groupby, takewhile

from tieline.errors import InputError
from tieline.intake import captions
from tieline.intake.answers import Answers
from tieline.intake.blocks import find_blocks
from tieline.intake.grid import Grid, Row, make_row
from tieline.intake.headings import phase_of
from tieline.intake.kinds import kind_of
from tieline.intake.numerals import parse_measured
from tieline.intake.phases import by_sums
from tieline.intake.size_limits import MAX_COLUMNS
from tieline.intake.spacing import is_numbers
from tieline.intake.vocabulary import (
    IDENTIFIER,
    PHASE_WORD,
    SYMBOL_START,
    TEMPERATURE,
    is_other_quantity,
)

TURNED = "The table was turned on its side: its rows here are the columns of the file."
FOLDED = "The file has one cell in each line. They were set in rows under their headings."
DANGLING = re.compile(r"(?:[+=×(]|\b(?:of|at|and|in|for|the|mole|mass|T))$", re.IGNORECASE)
LOWEST_KELVIN = 150


def straighten(grid: Grid, notes: list[str]) -> Grid:
    if folded := _folded(grid):
        notes.append(FOLDED)
    grid = _realigned(_unwrapped(folded or grid))
    turned = _turned(grid)
    if turned and _is_table(turned) and not _is_table(grid):
        notes.append(TURNED)
        return turned
    return grid


def _texts(row: Row) -> list[str]:
    return [cell.text for cell in row.cells]


def _numbered(first: int, lines: list[list[str]]) -> Grid:
    return [row for k, texts in enumerate(lines, first) if (row := make_row(k, texts))]


def _is_table(grid: Grid) -> bool:
    quantity = kind_of(grid, Answers()).quantity
    try:
        layouts = [block.layout for block in find_blocks(grid, Answers(), quantity)]
    except InputError:
        return False
    return all(one.header and (quantity or one.has_two_phases) for one in layouts)


def _unwrapped(grid: Grid) -> Grid:
    """A title that runs over several lines becomes one."""
    rows: Grid = []
    for row in grid:
        last = rows[-1] if rows else None
        if last and all(len(r.cells) == 1 and not r.is_comment for r in (last, row)):
            joined = f"{last.text} {row.text}"
            is_prose = " " in last.text and len(joined) < captions.LONGEST_CAPTION
            if is_prose and not last.text.endswith(".") and _runs_on(last.text, row.text):
                rows[-1] = make_row(last.number, [joined]) or last
                continue
        rows.append(row)
    return rows


def _runs_on(first: str, second: str) -> bool:
    if DANGLING.search(first) and len(first) > 25:
        return True
    counts = [len(captions.stated_names(text)) for text in (first, second, f"{first} {second}")]
    return counts[2] > max(counts[:2]) and bool(re.search(r"\(\d\)|^\+", second))


def _folded(grid: Grid) -> Grid | None:
    """One cell in each line, as some PDF viewers copy. The sums must show the order to be right."""
    if any(len(row.cells) > 1 for row in grid):
        return None
    above = list(takewhile(lambda row: not row.number_count, grid))
    values = [row.text for row in takewhile(lambda row: row.number_count, grid[len(above) :])]
    headings = [row.text for row in takewhile(lambda r: SYMBOL_START.match(r.text), above[::-1])]
    width = len(headings)
    if not 4 <= width <= MAX_COLUMNS or len(values) % width:
        return None
    labels = [row.text for row in takewhile(lambda r: phase_of(r.text), above[-width - 1 :: -1])]
    titles = above[: max(len(above) - width - len(labels), 0)]
    body = [values[k : k + width] for k in range(0, len(values), width)]
    if not by_sums(_numbered(1, body)):
        return None
    below = [[row.text] for row in grid[len(above) + len(values) :]]
    return _numbered(1, [*map(_texts, titles), labels[::-1], headings[::-1], *body, *below])


def _turned(grid: Grid) -> Grid | None:
    """Headings down the first column, or the first two, and a measurement in each other column."""
    filled = [k for k, row in enumerate(grid) if row.number_count > 1]
    if len(filled) < 2 or filled[-1] - filled[0] >= MAX_COLUMNS:
        return None
    body, lines, phase = grid[filled[0] : filled[-1] + 1], [], ""
    for row in body:
        texts = _texts(row)
        label = list(takewhile(lambda text: parse_measured(text) is None, texts))
        if label and phase_of(label[0]):
            phase, label = label[0], label[1:]
        if row.number_count > 1:
            start = len(texts) - len(list(dropwhile(lambda t: parse_measured(t) is None, texts)))
            lines.append((phase, " ".join(filter(None, label)), texts[start:]))
        elif any(label):
            return None
    top = grid[filled[0] - 1] if filled[0] else None
    if top and not lines[0][0] and top.number_count == 0 and phase_of(top.text):
        first = takewhile(lambda line: not line[0], lines)
        lines = [(top.text, *line[1:]) for line in list(first)] + list(
            dropwhile(lambda line: not line[0], lines)
        )
    elif top and (len(top.filled) < len(lines[0][2]) or top.is_comment):
        top = None
    if len({len(line[2]) for line in lines}) > 1 or not all(line[1] for line in lines[1:]):
        return None
    headings = [
        (label or "No.") if _stands_apart(label) or not label else f"{phase} {label}".strip()
        for phase, label, _ in lines
    ]
    columns = [list(column) for column in zip(*(line[2] for line in lines), strict=True)]
    # Labels of the measurements, such as "Run 1", may also be their temperatures.
    if top and len(top.filled) >= len(columns):
        headings.append(top.cells[0].text if len(top.filled) > len(columns) else "No.")
        marks = [cell.text for cell in top.filled[-len(columns) :]]
        if any(map(captions.mentions_temperature, marks)):
            headings[-1] = "T"
        columns = [[*column, mark] for column, mark in zip(columns, marks, strict=True)]
    above = grid[: filled[0] - bool(top)]
    below = [_texts(row) for row in grid[filled[-1] + 1 :]]
    return above + _numbered((top or body[0]).number, [headings, *columns, *below])


def _stands_apart(heading: str) -> bool:
    """Whether this heads a column that is of no phase."""
    return bool(
        TEMPERATURE.fullmatch(heading)
        or IDENTIFIER.fullmatch(heading)
        or is_other_quantity(heading)
    )


def _realigned(grid: Grid) -> Grid:
    """A paste loses how far the cells of a header span, but not their order."""
    rows: Grid = []
    lead: list[str] = []
    for holds_numbers, group in groupby(grid, key=_is_data):
        run = list(group)
        if not holds_numbers:
            lead = lead if all(len(row.filled) < 2 for row in run) else []
            rows += run
            continue
        width = max(len(row.cells) for row in run)
        for k in range(len(rows) - 1, max(len(rows) - 3, 0), -1):
            if _is_data(rows[k]) or _is_data(rows[k - 1]):
                break
            if header := _spread(_texts(rows[k - 1]), _texts(rows[k]), width):
                lead, upper, lower = header
                rows[k - 1] = make_row(rows[k - 1].number, upper) or rows[k - 1]
                rows[k] = make_row(rows[k].number, lower) or rows[k]
                break
        rows += _indented(run, lead, width)
    return rows


def _is_data(row: Row) -> bool:
    return not row.is_comment and row.number_count > 1 and is_numbers(row)


def _spread(
    upper: list[str], lower: list[str], width: int
) -> tuple[list[str], list[str], list[str]] | None:
    """The headings before the phases, and both rows with each cell above its own column."""
    is_label = [bool(PHASE_WORD.search(text[:100])) and not _stands_apart(text) for text in upper]
    if not all(upper) or sum(is_label) < 2 or any(map(PHASE_WORD.search, lower)):
        return None
    lower = list(dropwhile(lambda text: not text, lower))
    before = list(takewhile(_stands_apart, lower))
    after = list(takewhile(_stands_apart, lower[len(before) :][::-1]))[::-1]
    core = lower[len(before) : len(lower) - len(after)]
    size, remainder = divmod(len(core), sum(is_label))
    if remainder or not size or not all(core) or len(lower) + is_label.count(False) != width:
        return None
    top, bottom = [""] * len(before), list(before)
    for text, is_phase in zip(upper, is_label, strict=True):
        top += [text, *[""] * (size - 1)] if is_phase else [""]
        bottom += core[:size] if is_phase else [text]
        core = core[size:] if is_phase else core
    return before + upper[: is_label.index(True)], top, bottom + after


def _indented(run: Grid, lead: list[str], width: int) -> Grid:
    """What an article prints in the first row of a block only is missing from the others."""
    firsts = {parse_measured(row.cells[0].text) for row in run if len(row.cells) == width}
    is_marked = all(value is None or value > LOWEST_KELVIN for value in firsts)
    rows = []
    for row in run:
        first, lacking = parse_measured(row.cells[0].text), width - len(row.cells)
        if lead and lacking > 0 and first is not None and first not in firsts:
            is_inner = first > LOWEST_KELVIN and None in firsts
            if is_inner or (first <= LOWEST_KELVIN and (is_marked or lacking == len(lead))):
                gap = [""] * min(lacking, len(lead) - is_inner)
                row = make_row(row.number, gap + _texts(row)) or row
        rows.append(row)
    return rows
