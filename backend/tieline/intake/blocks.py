"""A grid cut into blocks of numbers, each with its layout and what the text above it says."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import Protocol

from tieline.errors import InputError
from tieline.intake import captions, one_liquid
from tieline.intake.answers import Answers, ColumnRole, TemperatureUnit
from tieline.intake.binary import header as binary_header
from tieline.intake.findings import NoTieLinesError, UnansweredError
from tieline.intake.grid import Cell, Grid, Row, quoted
from tieline.intake.header import read_header, read_phase_headings, sort_columns
from tieline.intake.headings import CLEAN
from tieline.intake.layout import MAPPING_HINT, Layout
from tieline.intake.numerals import parse_measured
from tieline.intake.phases import SAMPLED_ROWS, by_sums, numbers, sum_to_whole
from tieline.intake.preamble import ENTRY
from tieline.intake.quantities import DENSITY, PRESSURE, Quantity
from tieline.intake.units import split_unit
from tieline.intake.vocabulary import SYMBOL_START, TEMPERATURE

MAX_BLOCKS = 300
# Fewer numbers in a row, under no known header, are constants or conditions.
NARROWEST_TABLE = 4
MOST_SIDE_BY_SIDE = 12
LIKE_A_NUMBER = re.compile(r"\(?\d*[.,]\d+\S{0,4}$")
# The columns of one of several tables that stand side by side. None is all columns.
Span = frozenset[int] | None
Run = tuple[list[Row], list[Row], Span]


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
    # In kPa.
    pressure: float | None = None
    # The amount of an additive, where titles that name the same components differ in it.
    level: str = ""
    # Those of the titles that stand above another table.
    foreign_titles: list[Row] = field(default_factory=list)
    # The `#` lines above this block, or above the one that it continues.
    comments: list[Row] = field(default_factory=list)
    # The number of the last row of text above.
    start: int = 0
    span: Span = None


class HeaderRules(Protocol):
    """A module that types the columns of the tables of some quantities."""

    def speaks_of(self, grid: Grid, quantity: Quantity) -> bool: ...
    def is_header(self, row: Row, quantity: Quantity) -> bool: ...
    def read_header(
        self, above: list[Row], rows: list[Row], quantity: Quantity
    ) -> Layout | None: ...
    def require_columns(self, layout: Layout, place: Row, quantity: Quantity) -> None: ...


def rules_for(quantity: Quantity) -> HeaderRules:
    if quantity is DENSITY:
        return one_liquid
    return binary_header


def find_blocks(grid: Grid, answers: Answers, quantity: Quantity | None = None) -> list[RowBlock]:
    """With a `quantity`, each row is one liquid and that quantity; without, it is two liquids."""
    entries = [row for row in grid if row.is_comment and ENTRY.fullmatch(row.text)]
    numbered = {row.number for row in entries}
    plain = _runs(
        [row for row in grid if quantity or row.number not in numbered], answers, quantity
    )
    if len(plain) > MAX_BLOCKS:
        raise InputError(f"text breaks the numbers into more than {MAX_BLOCKS} blocks")
    runs = list(_side_by_side(plain, quantity))
    blocks: list[RowBlock] = []
    unread: list[Row] = []
    for above, rows, span in runs:
        previous = blocks[-1] if blocks else None
        mapped = {c: role for c, role in answers.columns.items() if span is None or c in span}
        own = answers.model_copy(update={"columns": mapped})
        if layout := _layout(above, rows[:SAMPLED_ROWS], previous, own, quantity):
            header = {row.number for row in layout.header + layout.unit_rows}
            text = unread + [row for row in above if row.number not in header]
            block = RowBlock(rows, layout, start=above[-1].number if above else 0, span=span)
            block.comments = [row for row in text if row.is_comment]
            blocks.append(
                _described(block, [r for r in text if r.number not in numbered], previous)
            )
            unread = []
        elif quantity or (len(runs) > 1 and max(r.number_count for r in rows) < NARROWEST_TABLE):
            unread += above + rows
        else:
            raise _unknown_columns(above, rows)
    if quantity and not blocks:
        if quantity is not DENSITY:
            raise InputError(f"there is no table of {quantity.plural} with rows of numbers")
        raise InputError(
            f"there is no table of {quantity.plural}; it needs a header like “T/K,x water,x"
            f" ethanol,"
            f"{quantity.name}/({next(iter(quantity.units))})” above rows of numbers"
        )
    if runs and not blocks:
        raise _unknown_columns(*runs[0][:2])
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


def masked(row: Row, span: Span) -> Row:
    """The row with only these columns filled, each in its own place."""
    if span is None:
        return row
    cells = [cell if cell.column in span else replace(cell, text="") for cell in row.cells]
    while cells and not cells[-1].text:
        cells.pop()
    return Row(row.number, tuple(cells))


def _side_by_side(
    runs: list[tuple[list[Row], list[Row]]], quantity: Quantity | None
) -> Iterator[Run]:
    """Tables that stand side by side, one after the other."""
    k = 0
    while k < len(runs):
        spans, end = _spans(*runs[k], quantity), k + 1
        if not spans:
            yield *runs[k], None
        while spans and end < len(runs) and all(len(r.filled) <= len(spans) for r in runs[end][0]):
            end += 1
        is_captioned = any(len(row.filled) == len(spans) for row in runs[k][0])
        for span in spans:
            for j, (above, rows) in enumerate(runs[k:end]):
                # A line that stands alone is for all the tables, unless each has its own.
                text = [
                    row if len(row.filled) == 1 and not (j and is_captioned) else masked(row, span)
                    for row in above
                ]
                shared = span & spans[0] & spans[1]
                parts = [masked(row, span) for row in rows if masked(row, span - shared).cells]
                if parts:
                    yield [row for row in text if row.cells], parts, span
        k = end


def _spans(above: list[Row], rows: list[Row], quantity: Quantity | None) -> list[frozenset[int]]:
    """The columns of each table, if a heading recurs and each recurrence begins a whole table."""
    header = [row for row in above if len(row.filled) > 1][-3:]
    if not header or len(header[-1].filled) < NARROWEST_TABLE:
        return []
    cells, width = header[-1].filled, max(len(row.cells) for row in header + rows[:SAMPLED_ROWS])
    lead = cells[0].column - min(row.filled[0].column for row in header)
    for anchor in cells[:3]:
        places = [cell.column for cell in cells if cell.text == anchor.text]
        for step, shift in ((s, d) for s in (1, 2, 3, 4) for d in dict.fromkeys((lead, 0))):
            starts = [place - shift for place in places[::step]]
            if not 1 < len(starts) <= MOST_SIDE_BY_SIDE or starts[0] < 1:
                continue
            shared = frozenset(range(1, starts[0]))
            spans = [shared | frozenset(range(*ends)) for ends in pairwise([*starts, width + 1])]
            if all(_is_whole_table(header, rows, span, shared, quantity) for span in spans):
                return spans
    return []


def _is_whole_table(
    header: list[Row],
    rows: list[Row],
    span: frozenset[int],
    shared: frozenset[int],
    quantity: Quantity | None,
) -> bool:
    text = [part for row in header if (part := masked(row, span)).cells]
    sample = [part for row in rows[:SAMPLED_ROWS] if (part := masked(row, span)).cells]
    try:
        layout = sample and text and _layout(text, sample, None, Answers(), quantity)
    except InputError:
        return False
    if not layout or not layout.header:
        return False
    is_captioned = any(
        len(own := [cell for cell in row.filled if cell.column not in shared]) == 1
        and (captions.mentions_temperature(own[0].text) or " + " in own[0].text)
        for row in text
    )
    is_apart = is_captioned or bool(set(layout.columns("temperature")) - shared)
    has_shared_fractions = bool(shared & set(layout.columns("fraction")))
    if quantity:
        return is_apart or not has_shared_fractions
    is_guessed = layout.is_positional or layout.is_by_symbol
    return layout.has_two_phases and not has_shared_fractions and (is_apart or not is_guessed)


def _runs(
    grid: Grid, answers: Answers, quantity: Quantity | None
) -> list[tuple[list[Row], list[Row]]]:
    """Pairs of text and the numbers under it."""
    header = set(answers.header_rows or ())
    if quantity:
        header |= {row.number for row in grid if rules_for(quantity).is_header(row, quantity)}
    is_full = [row.number not in header and _is_numbers(row, quantity) for row in grid]
    is_data = list(is_full)
    for k, row in enumerate(grid):
        # A damaged row must be refused, not dropped as text.
        is_adjacent = (k > 0 and is_data[k - 1]) or any(is_full[k + 1 : k + 2])
        starts_with_number = parse_measured(row.filled[0].text) is not None
        is_damaged = not is_full[k] and not row.is_comment and _is_damaged(row, quantity)
        if is_adjacent and (starts_with_number or is_damaged) and row.number not in header:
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


def _is_damaged(row: Row, quantity: Quantity | None) -> bool:
    count = sum(bool(LIKE_A_NUMBER.match(cell.text)) for cell in row.filled)
    is_of_temperatures = any(word.endswith(("K", "C")) for word in row.text.split())
    return (
        count >= (1 if quantity else 2) and 2 * count >= len(row.filled) and not is_of_temperatures
    )


def _is_numbers(row: Row, quantity: Quantity | None) -> bool:
    if quantity:
        return not row.is_comment and (
            row.number_count > 1 or binary_header.is_lone_gamma(row, quantity)
        )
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
    above: list[Row],
    rows: list[Row],
    previous: RowBlock | None,
    answers: Answers,
    quantity: Quantity | None,
) -> Layout | None:
    text = [row for row in above if not row.is_comment]
    is_given = answers.header_rows is not None
    if answers.header_rows is not None:
        text = [row for row in text if row.number in answers.header_rows]
    # A line such as "T = 298.15 K" may stand between the header and the numbers.
    while text and not is_given and _is_caption_line(text[-1], len(rows[0].filled)):
        if len(text) > 1 and _is_units(text[-1], text[-2]):
            break
        if quantity and len(text[-1].filled) > 1:
            break
        text = text[:-1]
    units = text[-1:] if len(text) > 1 and _is_units(text[-1], text[-2]) else []
    if units:
        text = [*text[:-2], _with_units(text[-2], text[-1])]
    if quantity:
        layout = _one_liquid_layout(text, rows, previous, answers, quantity)
    else:
        layout = _two_liquid_layout(text, above, rows, previous, answers)
    if layout and layout.header and text and layout.header[-1] is text[-1]:
        layout.unit_rows = units
    return layout


def _is_units(row: Row, headings: Row) -> bool:
    """Whether each cell of the row completes the heading above it."""
    if len(headings.filled) < 2 or not all(headings.cell(c.column).text for c in row.filled):
        return False
    texts = [cell.text for cell in row.filled]
    symbols = sum(bool(SYMBOL_START.match(cell.text)) for cell in headings.filled)
    if all(map(_is_unit, texts)):
        # A lone unit in the first column is the unit of all, unless it is that column's own.
        is_own = len(texts) > 1 or row.filled[0].column > 1
        return is_own or bool(
            TEMPERATURE.fullmatch(headings.cells[0].text) and not split_unit(texts[0])[1].text
        )
    if len(texts) == 1:
        return bool(
            re.fullmatch(r"[(\[°].{1,20}|deg.{1,12}", texts[0])
            and not re.search(r"\d\d|cont", texts[0])
        )
    return (
        symbols > 1
        and not any(map(SYMBOL_START.match, texts))
        and not row.number_count
        and "=" not in row.text
        and " + " not in row.text
    )


def _is_unit(text: str) -> bool:
    rest, unit = split_unit(text)
    is_condition = TEMPERATURE.fullmatch(f"T {text}") or PRESSURE.split_unit(text)[1]
    return bool(is_condition and len(text) < 12 and not re.search(r"\d", text)) or not (
        rest if unit.text else text
    ).strip("-–—()[]/ ")


def _with_units(headings: Row, units: Row) -> Row:
    def joined(cell: Cell) -> Cell:
        unit = units.cell(cell.column).text
        is_repeated = TEMPERATURE.fullmatch(cell.text) and unit.strip("()[]") in cell.text[1:]
        if not unit.strip("-–—()[]") or is_repeated:
            return cell
        is_enclosed = unit[0] in "([/" or not split_unit(unit)[1].text
        return replace(cell, text=f"{cell.text} {unit}" if is_enclosed else f"{cell.text} ({unit})")

    return Row(headings.number, tuple(map(joined, headings.cells)))


def _one_liquid_layout(
    text: list[Row],
    rows: list[Row],
    previous: RowBlock | None,
    answers: Answers,
    quantity: Quantity,
) -> Layout | None:
    layout = rules_for(quantity).read_header(text, rows, quantity)
    if layout is None and previous:
        return previous.layout
    if layout is None and answers.columns:
        layout = (
            sort_columns(text, 1, rows, quantity)[0]
            if _is_wide(text, rows)
            else Layout(quantity=quantity)
        )
    if layout and answers.columns:
        layout = _remapped(layout, answers.columns)
    if layout:
        rules_for(quantity).require_columns(layout, (layout.header or rows)[0], quantity)
    return layout


def _two_liquid_layout(
    text: list[Row], above: list[Row], rows: list[Row], previous: RowBlock | None, answers: Answers
) -> Layout | None:
    is_mapped = any(role.kind == "fraction" for role in answers.columns.values())
    try:
        layout = read_header(text, rows, is_given=answers.header_rows is not None)
    except InputError:
        if not is_mapped:
            raise
        layout = None
    if not (layout and layout.has_two_phases):
        layout = read_phase_headings(text, above, rows) or layout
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
        is_mapped=is_changed,
    )


def _names_in(row: Row) -> list[str]:
    return captions.stated_names(captions.caption(row))


def _described(block: RowBlock, titles: list[Row], previous: RowBlock | None) -> RowBlock:
    quantity = block.layout.quantity
    has_entries = any(ENTRY.fullmatch(row.text) for row in block.comments)
    if previous and quantity and has_entries:
        if block.layout is previous.layout and not any(map(_names_in, titles)):
            raise block.comments[0].error("repeat the header under the `#` lines of a new mixture")
        previous = None
    if previous:
        block.titles, block.label, block.names = previous.titles, previous.label, previous.names
        block.is_binodal = previous.is_binodal and block.layout is previous.layout
        block.pressure, block.level = previous.pressure, previous.level
        block.foreign_titles = previous.foreign_titles
    block.titles = (block.titles + titles)[-SAMPLED_ROWS:]
    is_stated = False
    for row in titles[-SAMPLED_ROWS:]:
        text = captions.caption(row)
        if captions.mentions_temperature(text):
            is_stated, found = True, captions.stated_temperature(text)
            block.temperature = StatedTemperature(*found, row) if found else None
        block.pressure = captions.stated_pressure(text) or block.pressure
        if (is_binodal := captions.announces_cloud_points(text)) is not None:
            block.is_binodal = is_binodal
        if names := captions.stated_names(text):
            block.names, block.label = names, " + ".join(names)
            block.level = ", ".join(captions.STATED_LEVEL.findall(text))
        elif not row.is_comment and (label := captions.system_label(text)):
            is_named_here = block.names and (not previous or block.names is not previous.names)
            if not is_named_here and block.layout.has_two_phases:
                block.label, block.names = label, []
            elif previous and quantity and not is_named_here and not any(map(_names_in, titles)):
                if [c.text for c in block.layout.headings.values()] == [
                    c.text for c in previous.layout.headings.values()
                ]:
                    raise row.error(
                        f"{quoted(row.text)} stands between the numbers. If another mixture "
                        "begins here, name it like “water + ethanol”; if not, put # before the line"
                    )
                block.label, block.names = label, []
            elif is_named_here and (levels := captions.STATED_LEVEL.findall(text)):
                block.level = ", ".join(levels)
    if previous and block.label == previous.label:
        block.comments = previous.comments + block.comments
    elif previous and block.layout is not previous.layout:
        own = {row.number for row in titles}
        block.foreign_titles = [row for row in previous.titles if row.number not in own]
    if previous and not is_stated:
        is_shared = previous.temperature and previous.temperature.row in block.titles[:1]
        if block.label == previous.label or is_shared:
            block.temperature = previous.temperature
    return block
