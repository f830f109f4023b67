"""The rows of the blocks, gathered into tie lines and cloud points, and these into data sets."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from tieline.intake.answers import ColumnRole, Phase
from tieline.intake.blocks import RowBlock, masked
from tieline.intake.captions import stated_names
from tieline.intake.grid import Cell, Row, quoted
from tieline.intake.layout import PHASES
from tieline.intake.numerals import parse_measured
from tieline.intake.preamble import ENTRY
from tieline.intake.vocabulary import (
    CALCULATED,
    FEED,
    PHASE_WORD,
    VAPOUR,
    in_phase_order,
    matched_phase,
    phase_label,
)

BLANKS = {"", "-", "–", "—", "−", "--", "…", "..."}
IGNORED = ColumnRole(kind="ignore")
# The cell of each component that has a column.
Liquid = dict[int, Cell]


@dataclass(eq=False)
class Observation:
    """Two liquids are a tie line, and one is a cloud point."""

    block: RowBlock
    rows: list[Row]
    temperature: Cell | None
    liquids: list[Liquid]
    feed: Liquid = field(default_factory=dict)
    # The pressure and the columns that are not read, filled down where they are printed once.
    conditions: dict[int, Cell] = field(default_factory=dict)


@dataclass(eq=False)
class DataSet:
    label: str
    # As the title or the name columns give them, in the order of the components' numbers.
    listed_names: list[str]
    records: list[Observation] = field(default_factory=list)
    empty_rows: list[Row] = field(default_factory=list)
    # A database has columns for more components than most of its systems have.
    unused: set[int] = field(default_factory=set)

    @property
    def tie_lines(self) -> list[Observation]:
        return [record for record in self.records if len(record.liquids) == 2]


def gather(blocks: list[RowBlock], hidden: Sequence[Row] = ()) -> list[DataSet]:
    """One data set for each system, whatever its temperatures.

    A `hidden` row is left out, but what is printed in it once still holds for the rows below.
    """
    datasets: dict[tuple[object, ...], DataSet] = {}
    carried: Cell | None = None
    for block, previous in zip(blocks, [None, *blocks], strict=False):
        layout = block.layout
        naming = sorted(layout.columns("name"), key=lambda c: layout.roles[c].component or 0)
        telling = layout.columns("system") + naming
        latest = dict.fromkeys(telling, "")
        members: dict[DataSet, list[Observation]] = defaultdict(list)
        shown = {row.number for row in block.rows}
        rows = sorted(block.rows + _within(block, hidden), key=lambda row: row.number)
        is_continued = (
            previous and previous.label == block.label and previous.temperature is block.temperature
        )
        temperatures = _temperature_cells(block, rows, carried if is_continued else None)
        carried = temperatures[-1]
        width = max(len(row.cells) for row in rows)
        unread = [
            c
            for c in range(1, width + 1)
            if layout.roles.get(c, IGNORED).kind in ("ignore", "pressure")
        ]
        unread += [column for column in layout.columns("pressure") if column > width]
        conditions: dict[int, Cell] = {}
        for row, temperature in zip(rows, temperatures, strict=True):
            if row.number in shown or not any(CALCULATED.fullmatch(c.text) for c in row.filled):
                latest = {column: row.cell(column).text or latest[column] for column in telling}
            conditions = {
                c: row.cell(c) if row.cell(c).text or c not in conditions else conditions[c]
                for c in unread
            }
            if row.number not in shown:
                continue
            key = (*_identity(block), *latest.values())
            if key not in datasets:
                names = [latest[column] for column in naming] or _names(block, row, latest)
                named = " + ".join(filter(None, layout.names))
                parts = [block.label, block.level, *latest.values(), "" if block.label else named]
                datasets[key] = DataSet(", ".join(filter(None, parts)), names)
            phases: tuple[Phase | None, ...] = (*PHASES, None)
            liquids = [liquid for phase in phases if (liquid := _liquid(block, row, phase))]
            cells = [cell for liquid in liquids for cell in liquid.values()]
            if layout.quantity:
                liquid = {k: row.cell(column) for k, column in layout.fractions(None).items()}
                members[datasets[key]].append(
                    Observation(block, [row], temperature, [liquid], {}, conditions)
                )
            elif all(parse_measured(cell.text) == 0 for cell in cells) and not (
                layout.is_clean and len(row.filled) < 2
            ):
                datasets[key].empty_rows.append(row)
            elif block.is_binodal and layout.is_positional:
                members[datasets[key]] += [
                    Observation(block, [row], temperature, [x]) for x in liquids
                ]
            elif not liquids:
                raise row.error("the row has a number but no fractions")
            else:
                record = Observation(
                    block, [row], temperature, liquids, _liquid(block, row, "feed"), conditions
                )
                members[datasets[key]].append(record)
        for dataset, records in members.items():
            is_long = layout.has_two_phases and layout.fractions(None) and layout.columns("phase")
            dataset.records += _paired(records) if is_long else records
    found = list(datasets.values())
    return found if blocks[0].layout.quantity else _with_binodals(found)


def _identity(block: RowBlock) -> tuple[object, ...]:
    """Blocks that differ in this are not of one data set."""
    layout = block.layout
    identity = (block.label, block.level, *(name.casefold() for name in layout.names))
    if layout.quantity:
        headings = map(layout.heading, layout.columns("fraction"))
        return (
            *identity,
            *headings,
            *(row.number for row in block.comments if ENTRY.fullmatch(row.text)),
        )
    bases = {found.basis for found in layout.found.values()}
    return (*identity, bases == {"mass"})


def _names(block: RowBlock, row: Row, latest: dict[int, str]) -> list[str]:
    """A column that tells the systems apart may name them like "water + ethanol"."""
    for column, text in latest.items():
        if " + " in text and (names := stated_names(text)):
            return names
        if block.layout.quantity and block.layout.heading(column).lower() in ("system", "mixture"):
            raise row.cell(column).error("name the mixture's components, like “water + ethanol”")
    return block.names


def _within(block: RowBlock, hidden: Sequence[Row]) -> list[Row]:
    """The hidden rows of numbers from the text above the block to its end."""
    rows = [row for row in hidden if block.start < row.number < block.rows[-1].number]
    return [masked(row, block.span) for row in rows if row.number_count > 1]


def _liquid(block: RowBlock, row: Row, phase: Phase | None) -> Liquid:
    cells = {k: row.cell(column) for k, column in block.layout.fractions(phase).items()}
    return {} if all(cell.text in BLANKS for cell in cells.values()) else cells


def _temperature_cells(block: RowBlock, rows: list[Row], carried: Cell | None) -> list[Cell | None]:
    columns = block.layout.columns("temperature")
    if not columns:
        return [None] * len(rows)
    if len(columns) > 1:
        raise block.rows[0].cell(columns[1]).error(f"column {columns[0]} is the temperature")
    cells = [row.cell(columns[0]) for row in rows]
    shown = {row.number for row in block.rows}
    # The label of a hidden row may stand where its temperature would.
    cells = [c if c.row in shown or c.text[:1].isdigit() else replace(c, text="") for c in cells]
    # A few gaps are omissions; many mean that a temperature holds for the rows below it.
    if block.layout.quantity or 2 * sum(not cell.text for cell in cells) >= len(cells):
        if carried and carried.column == columns[0] and not cells[0].text:
            cells[0] = carried
        for k in range(1, len(cells)):
            cells[k] = cells[k] if cells[k].text else cells[k - 1]
    is_empty = not any(cell.text for cell in cells)
    return [None if is_empty else cell for cell in cells]


def _paired(records: list[Observation]) -> list[Observation]:
    """One row for each phase: the nth row of one liquid goes with the nth of the other."""
    layout = records[0].block.layout
    cells = [record.rows[0].cell(layout.columns("phase")[0]) for record in records]
    labels: list[str] = []
    for cell in cells:
        if not cell.text and not labels:
            raise cell.error("the phase is missing")
        match = PHASE_WORD.search(cell.text[:100])
        label = matched_phase(match) if match else phase_label(cell.text)
        labels.append(label or labels[-1])
    liquids = in_phase_order(labels)
    if len(liquids) > 2:
        cell = cells[labels.index(liquids[2])]
        raise cell.error(f"{quoted(cell.text)} is a third liquid; a tie line has two")
    if len(liquids) < 2:
        return [r for r, label in zip(records, labels, strict=True) if label in liquids]
    groups: dict[tuple[object, str], dict[str, list[Observation]]] = {}
    for record, label, name in zip(records, labels, _identifiers(records), strict=True):
        temperature = parse_measured(record.temperature.text) if record.temperature else None
        groups.setdefault((temperature, name), defaultdict(list))[label].append(record)
    paired = []
    for group in groups.values():
        group.pop(VAPOUR, None)
        first, second, feeds = group[liquids[0]], group[liquids[1]], group[FEED]
        if len(first) != len(second):
            lonely = max(first, second, key=len)[-1]
            raise lonely.rows[0].error(
                f"the phases do not pair up: this tie line or temperature has {len(first)} "
                f"row(s) of {quoted(liquids[0])} and {len(second)} of {quoted(liquids[1])}"
            )
        for k, (one, other) in enumerate(zip(first, second, strict=True)):
            feed = feeds[k].liquids[0] if len(feeds) == len(first) else {}
            both = [one.liquids[0], other.liquids[0]]
            paired.append(
                Observation(
                    one.block, one.rows + other.rows, one.temperature, both, feed, one.conditions
                )
            )
    return sorted(paired, key=lambda record: record.rows[0].number)


def _identifiers(records: list[Observation]) -> list[str]:
    column = records[0].block.layout.identifier
    names = [""]
    for record in records:
        names.append((record.rows[0].cell(column).text if column else "") or names[-1])
    # A number that no two rows share counts rows, not tie lines.
    return names[1:] if len(set(names[1:])) < len(records) else [""] * len(records)


def _with_binodals(datasets: list[DataSet]) -> list[DataSet]:
    """The data sets that have tie lines. A lone one takes the cloud points of its components."""
    kept = [dataset for dataset in datasets if dataset.tie_lines]
    if len(kept) == 1:
        names = kept[0].records[0].block.layout.names
        for other in datasets:
            if other is not kept[0] and other.listed_names == kept[0].listed_names:
                kept[0].records += [
                    record
                    for record in other.records
                    if record.block.layout.names == names
                    and not record.block.layout.columns("system")
                ]
    return kept
