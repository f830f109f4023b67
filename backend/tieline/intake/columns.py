"""The typed columns of a data set as numbers: what the builder of every kind of data works with."""

import re
from collections.abc import Iterator
from functools import cached_property

from tieline.intake import captions
from tieline.intake.answers import Answers
from tieline.intake.asides import question_odd_rows
from tieline.intake.basis import find_basis
from tieline.intake.blocks import RowBlock
from tieline.intake.conditions import question_conditions
from tieline.intake.findings import Draft, UnansweredError
from tieline.intake.grid import Cell, Row, list_rows, quoted
from tieline.intake.layout import Layout
from tieline.intake.numerals import footnote_mark, is_below_detection, parse_measured
from tieline.intake.preamble import Preamble
from tieline.intake.quantities import Quantity
from tieline.intake.records import BLANKS, DataSet, Liquid, Observation
from tieline.intake.temperatures import read_temperature
from tieline.intake.units import Unit
from tieline.intake.values import WORST_SUM_ERROR, printed_value
from tieline.intake.wording import Statement, Wording, read_wording, strange_part
from tieline.measurements import Basis

BY_DIFFERENCE = re.compile(r"bal(?:ance|\.)?|rest|remainder|by diff\w*\.?|q\.s\.", re.IGNORECASE)
# 1,033.1, 1.033,1 or 1 033,1: a second mark shows that the first one groups the digits.
GROUPED = re.compile(r"([1-9]\d?)(?:([,.])(?=\d{3}(?!\2)[.,])|[ '’])(\d{3}(?:[.,]\d+)?)")
_FRACTIONS = {("fraction", False), ("fraction", True)}
MOST_FOOTNOTES = 30
UNIT_HINT = "state the unit in each heading, like “water (wt%)” or “10^4 x2”"


class Columns:
    """Reads the `records` of one data set, and asks about whatever could change their meaning."""

    def __init__(
        self,
        draft: Draft,
        answers: Answers,
        dataset: DataSet,
        records: list[Observation],
        preamble: Preamble,
    ) -> None:
        self.draft, self.answers, self.dataset, self.preamble = draft, answers, dataset, preamble
        self.records = records
        self.blocks = list(dict.fromkeys(record.block for record in records))
        self.layout = self.blocks[0].layout
        self.notes = draft.assumptions
        self.liquids = [(r, liquid) for r in records for liquid in r.liquids]
        listed = [*self.layout.names, *dataset.listed_names]
        self.names = tuple(dict.fromkeys(name.casefold() for name in listed if name))
        self._quantity_units: dict[tuple[RowBlock, int], str | None] = {}
        self._units: dict[tuple[RowBlock, int], Unit] = {}

    def confirm(self, about: str, question: str, otherwise: str) -> bool:
        return self.draft.confirm(self.answers, about, question, otherwise)

    def temperature(self, record: Observation, column: int | None = None) -> float:
        return read_temperature(record, self.answers, self.notes, column)

    @cached_property
    def footnotes(self) -> list[Row]:
        """The text under the data set, as far as the title of another."""
        last, rows = max(record.rows[-1].number for record in self.records), []
        for row in self.draft.cells:
            if row.number > last and self.draft.rows[row.number] == "text" and not row.is_comment:
                if self.draft.datasets and captions.is_title(captions.caption(row)):
                    break
                rows.append(row)
        return rows[:MOST_FOOTNOTES]

    def prose_of(self, block: RowBlock) -> list[Row]:
        """Titles, `#` lines and footnotes, and the rows of a header that no heading took in."""
        rows = [*self.preamble.remarks, *block.titles, *block.layout.loose_rows, *self.footnotes]
        return list({row.number: row for row in rows}.values())

    @cached_property
    def prose(self) -> dict[Row, Wording]:
        rows = dict.fromkeys(row for block in self.blocks for row in self.prose_of(block))
        return {row: self._wording(row) for row in rows}

    def _wording(self, row: Row) -> Wording:
        return read_wording(captions.caption(row), self.names, self.layout.quantity)

    def unit(self, block: RowBlock, column: int) -> Unit:
        """Of a column of fractions: its heading's, or else what the text around says."""
        if (block, column) not in self._units:
            self._units[block, column] = self._find_unit(block, column)
        return self._units[block, column]

    def _find_unit(self, block: RowBlock, column: int) -> Unit:
        own, stated = block.layout.unit(column), []
        for row in self.prose_of(block):
            for statement in self._wording(row).statements:
                if not statement.unit.is_plain and self._concerns(statement, block, column):
                    stated.append((row, statement))
        stated.sort(key=lambda pair: pair[1].component is None)
        unit = own
        for row, statement in stated:
            said = statement.unit
            is_misplaced = row in block.foreign_titles or _stands_above_some(row, said)
            is_symbolic = block.layout.symbol_basis and said.measure != "fraction"
            if unit.is_plain and said.measure != "other" and not (is_misplaced or is_symbolic):
                if said.text not in self.answers.confirmed or said.measure != "fraction":
                    unit = said
                    if not said.is_percent:
                        self.notes.append(f"Row {row.number} gives the unit: {quoted(said.text)}.")
            elif (said.measure, said.divisor) != (unit.measure, unit.divisor):
                is_outranked = unit is not own and statement.component is None
                if not said.is_percent and not (is_outranked and stated[0][1].component):
                    self._doubt(row, said.text, said.name)
        return unit

    def _concerns(self, statement: Statement, block: RowBlock, column: int) -> bool:
        index = block.layout.roles[column].component or 0
        if not isinstance(statement.component, str):
            return statement.component in (None, index + 1)
        names = block.layout.names if any(block.layout.names) else self.dataset.listed_names
        return index >= len(names) or names[index].casefold() == statement.component

    def _doubt(self, row: Row, words: str, meaning: str = "") -> None:
        said = f"means {meaning}, not a mole or mass fraction" if meaning else "was not understood"
        self.confirm(
            words,
            f"row {row.number}: {quoted(words)} {said}. Are the numbers right without it?",
            UNIT_HINT,
        )

    def question_text(self) -> None:
        """Refuse the units that cannot be converted, and ask about the words not understood."""
        if self.draft.is_recorded:
            return
        for block in self.blocks:
            for column in block.layout.columns("fraction"):
                unit = self.unit(block, column)
                if unit.measure == "other" and block.layout.roles[column].phase != "feed":
                    raise block.layout.headings[column].error(
                        f"{quoted(unit.text)} is {unit.name}; only mole and mass fractions, and "
                        "what converts to them, can be read",
                        block.layout.heading(column),
                    )
        for row, wording in self.prose.items():
            for words in wording.doubts:
                self._doubt(row, words)
        for layout in dict.fromkeys(block.layout for block in self.blocks):
            self._question_headings(layout)
        question_odd_rows(self.draft, self.answers, self.records)
        question_conditions(self.draft, self.answers, self.records, self.names)
        self._note_marks()
        self._note_percentages()

    def _question_headings(self, layout: Layout) -> None:
        listed = tuple(name.casefold() for name in self.dataset.listed_names)
        for column in layout.columns("fraction"):
            if words := strange_part(layout, column, listed, self.is_closed):
                cause = f"{quoted(words)} was not understood. Is it part of a name, or harmless?"
                place = layout.headings[column].error(cause, layout.heading(column))
                self.confirm(words, str(place), UNIT_HINT)

    def _note_marks(self) -> None:
        marked = [
            r.rows[0] for r, x in self.liquids if any(footnote_mark(c.text) for c in x.values())
        ]
        if marked:
            self.notes.append(f"Footnote marks were passed over in {list_rows(marked)}.")

    @cached_property
    def measures(self) -> set[str]:
        return {unit.measure for r, x in self.liquids for _, _, unit in self._cells(r, x)}

    def basis(self) -> Basis:
        cells = {(r.block, cell.column) for r, x in self.liquids for cell in x.values()}
        units = [block.layout.unit(column) for block, column in cells]
        return find_basis(self.draft, self.answers, self.layout, units, self.prose, self.preamble)

    @cached_property
    def absent(self) -> set[int]:
        """Columns that are left to difference throughout. One empty cell is a slip."""
        texts: dict[int, set[str]] = {}
        for _, liquid in self.liquids:
            for cell in liquid.values():
                texts.setdefault(cell.column, set()).add(cell.text)
        absent = {c for c, found in texts.items() if all(map(BY_DIFFERENCE.fullmatch, found))}
        if len(self.records) > 1:
            absent |= {column for column, found in texts.items() if found == {""}}
            for column in (c for c, found in texts.items() if found <= BLANKS and c not in absent):
                sums = [
                    sum(parse_measured(cell.text) or 0 for cell in liquid.values())
                    for _, liquid in self.liquids
                    if column in {cell.column for cell in liquid.values()}
                ]
                # Dashes beside numbers that make up the whole are zeros.
                if any(min(abs(total - 1), abs(total / 100 - 1)) > 1e-3 for total in sums):
                    absent.add(column)
        return absent

    def _cells(self, record: Observation, liquid: Liquid) -> Iterator[tuple[int, Cell, Unit]]:
        for component, cell in liquid.items():
            is_absent = cell.column in self.absent and not parse_measured(cell.text)
            if not is_absent and component not in self.dataset.unused:
                yield component, cell, self.unit(record.block, cell.column)

    def _sums(self, *, is_percent: bool, fewest: int = 1) -> list[float]:
        """Of the printed numbers, in each liquid, under headings in percent or with no scale."""
        sums = []
        for record, liquid in self.liquids:
            numbers = [
                parse_measured(cell.text) or 0.0
                for _, cell, unit in self._cells(record, liquid)
                if (unit.is_percent if is_percent else unit.is_plain) and "%" not in cell.text
            ]
            if len(numbers) >= fewest:
                sums.append(sum(numbers))
        return sums

    @cached_property
    def whole(self) -> float:
        """What the numbers with no scale of their own are parts of."""
        sums = sorted(self._sums(is_percent=False))
        percent = self.answers.percent
        if percent is None:
            percent = bool(sums) and (sums[len(sums) // 2] + sums[(len(sums) - 1) // 2]) / 2 > 2
            percent |= 2 * sum(total > 2 for total in sums) >= len(sums) > 2
        return 100.0 if percent else 1.0

    def _note_percentages(self) -> None:
        is_said = self.hundred == 100 and bool(self._sums(is_percent=True))
        self.draft.percent = is_said or self.whole == 100
        if self.draft.percent and self.answers.percent is None:
            self.notes.append("The numbers were read as percentages.")

    @cached_property
    def hundred(self) -> float:
        """What the numbers that are said to be percentages are parts of."""
        if self.answers.percent is not None:
            return 100.0 if self.answers.percent else 1.0
        sums = self._sums(is_percent=True, fewest=2)
        if 2 * sum(abs(total - 1) <= WORST_SUM_ERROR for total in sums) > len(self.liquids):
            self.notes.append("The numbers are called percentages, but they sum to 1.")
            return 1.0
        return 100.0

    @property
    def are_small_percentages(self) -> bool:
        """Whether the numbers would also do as fractions, and only a word says otherwise."""
        sums = self._sums(is_percent=True)
        is_open = self.answers.percent is None and self.hundred == 100
        return is_open and len(sums) == len(self.liquids) and max(sums) <= 1 + WORST_SUM_ERROR

    def small_percentages(self) -> UnansweredError:
        return UnansweredError(
            "percent",
            "the numbers are called percentages, but none is above 1, so that every liquid would "
            "be nearly the same pure component. Are they percentages or fractions?",
            "give --percent or --no-percent",
        )

    def divisor(self, block: RowBlock, cell: Cell) -> float:
        """A percent sign in the cell counts once, whatever its heading repeats."""
        unit = self.unit(block, cell.column)
        if "%" not in cell.text:
            return (
                self.whole if unit.is_plain else self.hundred if unit.is_percent else unit.divisor
            )
        if not (unit.is_plain or unit.divisor == 100):
            cause = f"{quoted(cell.text)} is a percentage, but the unit is {quoted(unit.text)}"
            raise cell.error(cause, block.layout.heading(cell.column))
        return 1.0

    def values(self, record: Observation, liquid: Liquid) -> dict[int, float]:
        """By component, with every scale taken out. Amounts are parts of their sum."""
        block, values = record.block, {}
        rows = block.rows if liquid is record.feed else record.rows
        for component, cell, unit in self._cells(record, liquid):
            if is_below_detection(cell.text) or (cell.text and cell.text in BLANKS):
                self.notes.append("Dashes and values below detection (n.d., <…) were read as 0.")
            value = printed_value(cell, rows, block.layout) / self.divisor(block, cell)
            is_open = unit.is_plain and self.whole == 1 and value <= 100 * (1 + WORST_SUM_ERROR)
            if unit.measure == "fraction" and value > 1 + WORST_SUM_ERROR and not is_open:
                heading = block.layout.heading(cell.column)
                raise cell.error(f"{quoted(cell.text)} is too large for a fraction", heading)
            values[component] = value
        return values

    @cached_property
    def is_closed(self) -> bool:
        """Whether the columns make up the whole, which shows them to be fractions."""
        closed = 0
        for record, liquid in self.liquids:
            parts = [
                (parse_measured(cell.text) or 0) / self.divisor(record.block, cell)
                for _, cell, _ in self._cells(record, liquid)
            ]
            closed += len(parts) > 1 and abs(sum(parts) - 1) <= WORST_SUM_ERROR
        return closed > 0.7 * len(self.liquids)

    def as_fractions(
        self,
        record: Observation,
        liquid: Liquid,
        values: dict[int, float],
        components: list[tuple[str, float | None]],
    ) -> dict[int, float]:
        """Amounts, ratios and molalities converted. `components` are names with molar masses."""
        units = {(u.measure, u.is_loose): (c, u) for _, c, u in self._cells(record, liquid)}
        missing = [components[k] for k in range(len(components)) if k not in values]
        if set(units) <= {("fraction", False)} or (not missing and set(units) <= _FRACTIONS):
            return values
        cell, unit = next(pair for key, pair in units.items() if key != ("fraction", False))
        heading, total = record.block.layout.heading(cell.column), sum(values.values())
        said = f"{quoted(unit.text)} is {unit.name}, not a fraction"
        if len({measure for measure, _ in units}) > 1:
            raise cell.error(f"{said}, unlike the other columns of this liquid", heading)
        if unit.measure == "amount":
            if missing or not total:
                raise cell.error(f"{said}; to convert it, every component needs a column", heading)
            self.notes.append(f"Amounts in {unit.text} were converted to fractions.")
            return {k: value / total for k, value in values.items()}
        place = f"column {cell.column} ({quoted(heading)})"
        if unit.is_loose:
            question = f"{place}: is {quoted(unit.text)} of the whole liquid, not of its solvent?"
            self.confirm(unit.text, question, "name the solvent, like “g/100 g water”")
            return values
        solvent, molar_mass = missing[0] if len(missing) == 1 else ("", None)
        if not solvent or unit.solvent.casefold() not in ("", "solvent", solvent.casefold()):
            raise cell.error(f"{said}; to convert it, only the solvent may lack a column", heading)
        if unit.measure == "molality" and molar_mass is None:
            raise cell.error(f"{said}; to convert it, {solvent} needs a molar mass", heading)
        question = f"{place}: {said}. Shall it be converted, with {solvent} alone as the solvent?"
        self.confirm(unit.text, question, "give mole or mass fractions")
        self.notes.append(f"Values in {unit.text} were converted to fractions.")
        per_solvent = molar_mass if unit.measure == "molality" and molar_mass else 1.0
        return {k: x * per_solvent / (1 + total * per_solvent) for k, x in values.items()}

    def quantity_unit(self, block: RowBlock, column: int, quantity: Quantity) -> str | None:
        """A unit in one of several headings, or in a caption, holds for all."""
        if (block, column) not in self._quantity_units:
            self._quantity_units[block, column] = self._find_quantity_unit(block, column, quantity)
        return self._quantity_units[block, column]

    def _find_quantity_unit(self, block: RowBlock, column: int, quantity: Quantity) -> str | None:
        layout = block.layout
        headed = {
            c: quantity.split_unit(layout.heading(c))[1] for c in layout.columns(quantity.name)
        }
        stated = {unit for unit in headed.values() if unit}
        for row in [] if stated else self.prose_of(block):
            text = captions.caption(row)
            if unit := quantity.split_unit(text)[1]:
                stated.add(unit)
            elif match := re.search(
                rf"(?i)(?:{quantity.word.pattern}) ?(?:\(|/|in )(\w+ ?/ ?\w+)", text
            ):
                raise row.error(quantity.unknown_unit(match[1]))
        return headed[column] or (stated.pop() if len(stated) == 1 else None)


def _stands_above_some(row: Row, unit: Unit) -> bool:
    """A scale in a row of its own may be meant for the columns under it only."""
    is_placed = len(row.filled) > 1 and all(len(cell.text) < 25 for cell in row.filled)
    return not unit.is_percent and (is_placed or (row.filled[0].column > 1 and not unit.basis))


def number_in(cell: Cell, heading: str) -> float:
    """For a quantity that may run into thousands."""
    grouped = GROUPED.fullmatch(cell.text)
    value = parse_measured(grouped[1] + grouped[3] if grouped else cell.text)
    if value is None:
        cause = f"{quoted(cell.text)} is not a number" if cell.text else "the cell is empty"
        raise cell.error(cause, heading)
    return value
