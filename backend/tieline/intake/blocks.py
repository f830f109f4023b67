"""A grid cut into blocks of numbers, each with its layout and what the text above it says."""

from dataclasses import dataclass, field, replace
from itertools import groupby

from tieline.errors import InputError
from tieline.intake import captions
from tieline.intake.answers import Answers, ColumnRole, TemperatureUnit
from tieline.intake.findings import NoTieLinesError, UnansweredError
from tieline.intake.grid import Grid, Row
from tieline.intake.header import read_header, sort_columns
from tieline.intake.headings import CLEAN
from tieline.intake.layout import MAPPING_HINT, Layout
from tieline.intake.numerals import parse_measured
from tieline.intake.phases import SAMPLED_ROWS, by_sums, numbers, sum_to_whole
from tieline.intake.preamble import ENTRY
from tieline.intake.vocabulary import SYMBOL_START

MAX_BLOCKS = 300
# Fewer numbers in a row, under no known header, are constants or conditions.
NARROWEST_TABLE = 4


@dataclass(frozen=True)
class StatedTemperature:
    value: float
    unit: TemperatureUnit | None
    row: Row


@dataclass(eq=False)
class RowBlock:
    """Rows of numbers with no text between them."""

    rows: list[Row]
    layout: Layout
    # The text above this block and above the earlier ones that it continues.
    titles: list[Row] = field(default_factory=list)
    label: str = ""
    names: list[str] = field(default_factory=list)
    temperature: StatedTemperature | None = None
    is_binodal: bool = False


def find_blocks(grid: Grid, answers: Answers) -> list[RowBlock]:
    runs = _runs(
        [row for row in grid if not (row.is_comment and ENTRY.fullmatch(row.text))], answers
    )
    if len(runs) > MAX_BLOCKS:
        raise InputError(f"text breaks the numbers into more than {MAX_BLOCKS} blocks")
    blocks: list[RowBlock] = []
    unread: list[Row] = []
    for above, rows in runs:
        previous = blocks[-1] if blocks else None
        if layout := _layout(above, rows[:SAMPLED_ROWS], previous, answers):
            titles = unread + [row for row in above if row not in layout.header]
            blocks.append(_described(RowBlock(rows, layout), titles, previous))
            unread = []
        elif len(runs) > 1 and max(row.number_count for row in rows) < NARROWEST_TABLE:
            unread += above + rows
        else:
            raise _unknown_columns(above, rows)
    if runs and not blocks:
        raise _unknown_columns(*runs[0])
    if not blocks:
        table = [row for row in grid if not row.is_comment]
        if not table:
            raise NoTieLinesError("the file has only `#` lines and no table")
        raise NoTieLinesError(f"row {table[-1].number}: there are no tie lines, only text")
    return blocks


def _unknown_columns(above: list[Row], rows: list[Row]) -> InputError:
    place = next((row for row in above[::-1] if not row.is_comment), rows[0])
    if not above and sum_to_whole(numbers(rows)):
        return NoTieLinesError(
            f"row {place.number}: there are no tie lines: each row is the composition of one "
            "liquid, as on a binodal curve"
        )
    return UnansweredError(
        "columns",
        f"row {place.number}: it is not clear which columns hold which component of which phase",
        MAPPING_HINT,
    )


def _runs(grid: Grid, answers: Answers) -> list[tuple[list[Row], list[Row]]]:
    """Pairs of text and the numbers under it."""
    header = set(answers.header_rows or ())
    is_full = [row.number not in header and _is_numbers(row) for row in grid]
    is_data = list(is_full)
    for k, row in enumerate(grid):
        # A damaged row must be refused, not dropped as text.
        is_adjacent = (k > 0 and is_data[k - 1]) or any(is_full[k + 1 : k + 2])
        starts_with_number = parse_measured(row.filled[0].text) is not None
        if is_adjacent and starts_with_number and row.number not in header:
            is_data[k] = is_full[k] or not _is_caption(row)
    runs = []
    above: list[Row] = []
    for holds_data, group in groupby(zip(is_data, grid, strict=True), key=lambda pair: pair[0]):
        rows = [row for _, row in group]
        if holds_data:
            runs.append((above, rows))
        else:
            above = rows
    return runs


def _is_numbers(row: Row) -> bool:
    if row.is_comment or row.number_count < 2 or _is_caption(row):
        return False
    return row.number_count >= NARROWEST_TABLE or 2 * row.number_count >= len(row.filled)


def _is_caption(row: Row) -> bool:
    """Component numbers under phase labels, or conditions spread over cells."""
    texts = [cell.text for cell in row.filled]
    if texts == [str(k + 1) for k in range(len(texts) // 2)] * 2:
        return True
    is_short = row.number_count < min(len(texts), 3) and len(texts) < 7
    return is_short and captions.mentions_temperature(captions.caption(row))


def _layout(
    above: list[Row], rows: list[Row], previous: RowBlock | None, answers: Answers
) -> Layout | None:
    text = [row for row in above if not row.is_comment]
    is_given = answers.header_rows is not None
    if answers.header_rows is not None:
        text = [row for row in text if row.number in answers.header_rows]
    # A line such as "T = 298.15 K" may stand between the header and the numbers.
    while text and not is_given and _is_caption_line(text[-1], len(rows[0].filled)):
        text = text[:-1]
    is_mapped = any(role.kind == "fraction" for role in answers.columns.values())
    try:
        layout = read_header(text, rows, is_given=is_given)
    except InputError:
        if not is_mapped:
            raise
        layout = None
    if layout and not layout.has_two_phases:
        layout = _names_for_two_phases(layout, rows) or _if_one_liquid(layout, rows)
    if layout is None and previous and not _is_wide(text, rows):
        return previous.layout
    if layout is None and not _is_wide(text, rows):
        layout = by_sums(rows)
    if layout is None and is_mapped:
        layout = sort_columns(text, 1, rows)[0] if _is_wide(text, rows) else Layout()
    if layout and answers.columns:
        layout = _remapped(layout, answers.columns)
    return layout


def _is_caption_line(row: Row, width: int) -> bool:
    if len(row.filled) < 2:
        return True
    text = captions.caption(row)
    if len(row.filled) >= min(width, 6) or any(
        SYMBOL_START.match(cell.text) or CLEAN.fullmatch(cell.text) for cell in row.filled
    ):
        return False
    return " + " in text or captions.mentions_temperature(text)


def _is_wide(text: list[Row], rows: list[Row]) -> bool:
    """Whether the last row of text was meant as a header."""
    return bool(text) and len(text[-1].filled) > max(2, 0.6 * len(rows[0].filled))


def _names_for_two_phases(layout: Layout, rows: list[Row]) -> Layout | None:
    """The components named once, above the columns of both phases."""
    positional = by_sums(rows)
    if not positional or len(positional.names) != len(layout.names):
        return None
    named = set(layout.fractions(None).values())
    if named != set(positional.fractions("I").values()):
        return None
    return replace(
        layout, roles=layout.roles | positional.roles, notes=positional.notes, is_positional=True
    )


def _if_one_liquid(layout: Layout, rows: list[Row]) -> Layout | None:
    """A title with a comma in it also looks like the names of components."""
    table = numbers(rows)
    columns = [column - 1 for column in layout.fractions(None).values()]
    if max(columns, default=0) >= table.shape[1] or by_sums(rows):
        return None
    is_few = len(columns) < NARROWEST_TABLE and table.shape[1] <= max(layout.headings)
    return layout if sum_to_whole(table[:, columns]) or (layout.symbol_basis and is_few) else None


def _remapped(layout: Layout, columns: dict[int, ColumnRole]) -> Layout:
    roles = layout.roles | columns
    if any(role.kind == "temperature" for role in columns.values()):
        guessed = set(layout.columns("temperature")) - set(columns)
        roles |= dict.fromkeys(guessed, ColumnRole(kind="ignore"))
    seen: dict[ColumnRole, int] = {}
    for column, role in sorted(roles.items()):
        if role.kind in ("fraction", "name") and role.component is None:
            raise UnansweredError("columns", f"column {column} needs a component")
        if role.kind == "fraction" and seen.setdefault(role, column) != column:
            raise UnansweredError("columns", f"columns {seen[role]} and {column} have one role")
    count = max((role.component or 0 for role in seen), default=0) + 1
    is_changed = any(layout.roles.get(column) != role for role, column in seen.items())
    return replace(
        layout,
        roles=roles,
        names=(layout.names + [""] * count)[:count],
        doubtful=[column for column in layout.doubtful if column not in columns],
        notes=[] if is_changed else layout.notes,
        is_positional=False,
    )


def _described(block: RowBlock, titles: list[Row], previous: RowBlock | None) -> RowBlock:
    if previous:
        block.titles, block.label, block.names = previous.titles, previous.label, previous.names
        block.is_binodal = previous.is_binodal and block.layout is previous.layout
    block.titles = (block.titles + titles)[-SAMPLED_ROWS:]
    is_stated = False
    for row in titles[-SAMPLED_ROWS:]:
        text = captions.caption(row)
        if captions.mentions_temperature(text):
            is_stated, found = True, captions.stated_temperature(text)
            block.temperature = StatedTemperature(*found, row) if found else None
        if (is_binodal := captions.announces_cloud_points(text)) is not None:
            block.is_binodal = is_binodal
        if names := captions.stated_names(text):
            block.names, block.label = names, " + ".join(names)
        elif not row.is_comment and (label := captions.system_label(text)):
            is_named_here = block.names and (not previous or block.names is not previous.names)
            if not is_named_here and block.layout.has_two_phases:
                block.label, block.names = label, []
    if previous and not is_stated:
        is_shared = previous.temperature and previous.temperature.row in block.titles[:1]
        if block.label == previous.label or is_shared:
            block.temperature = previous.temperature
    return block
