"""A table's pressures, γ∞ or excess enthalpies, with their uncertainties, in our units."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from tieline.intake.binary.quantities import (
    BUBBLE_PRESSURE,
    ENTHALPY,
    EXAMPLES,
    GAMMA,
    Meaning,
    meaning,
)
from tieline.intake.blocks import RowBlock
from tieline.intake.captions import caption
from tieline.intake.columns import Columns, number_in
from tieline.intake.findings import UnansweredError
from tieline.intake.grid import Cell, quoted
from tieline.intake.numerals import is_below_detection, parse_measured
from tieline.intake.records import BLANKS, Observation
from tieline.intake.uncertainties import COVERAGE, in_cell
from tieline.intake.units import plain_signs
from tieline.intake.vocabulary import UNCERTAINTY
from tieline.intake.wording import ARITHMETIC, CITATION, ERROR_WORDS

ATMOSPHERE = 101.325
NOT_MEASURED = {*BLANKS, "n/a", "na"}
# Words of a title or a footnote that would change the values.
CHANGING = {
    BUBBLE_PRESSURE: r"\bgauge\b|\bvacuum\b|\b(?:bar|psi)g\b|\bpartial pressures?|\bdew[ -]\w+",
    GAMMA: r"(?<![^\W_])(?:ln|lg|log(?:10)?|logarithm\w*)(?![a-z])"
    r"|\bmolal\w+|\b(?:mass|weight)[ -](?:frac|bas)\w+",
    ENTHALPY: r"\bpartial molar|\bper (?:k?g|gram|mole? of \w+)|\bk?J ?[/·] ?k?g\b|\bsign\b",
}
POWER = r"(?<![\d.=] )(?<![\d.])(?:[×·*] ?)?10\^-?\d(?! ?[·*×]? ?[xyw](?![a-z]))"
# "101 325 Pa", "50 and 100 kPa", "10^5 Pa", or "101,3 kPa" that a comma has parted.
PARTED_PRESSURE = re.compile(
    r"(?<![\w.,(])\d+[ ,]\d{3} ?(?:[kMh]?Pa|mbar)"
    r"|(?<![\w.,(])[\d.]+(?:,? (?:and |to |or )?| ?[-–^] ?)[\d.]+\)? ?"
    r"(?:[kMh]?Pa|m?bar|atm|mm ?Hg|[Tt]orr)"
)
SYMBOLS = {BUBBLE_PRESSURE: "[pP]", ENTHALPY: r"[hH]\S{0,4}E\S{0,2}", GAMMA: r"(?:γ|gamma)[^()]*"}


@dataclass(frozen=True)
class ValueRead:
    value: float
    uncertainty: float | None = None


class ValueReader:
    def __init__(self, columns: Columns) -> None:
        self.columns, self.quantity = columns, columns.layout.quantity or BUBBLE_PRESSURE
        self.prose = {row: plain_signs(CITATION.sub("", caption(row))) for row in columns.prose}
        cells = [cell.text for record in columns.records for cell in record.rows[0].filled]
        self.marks = {
            m
            for text in cells
            for m in re.findall(r"^-?0([.,])\d|\d([.,])(?:\d\d?|\d{4,})$", text)
            for m in m
            if m
        }
        self._question_prose()

    def read(self, record: Observation) -> Iterator[tuple[int, float, ValueRead]]:
        """The column, temperature and value of each point in the row."""
        block, row = record.block, record.rows[0]
        own = block.layout.columns(self.quantity.name)
        if not own:
            yield 0, self.columns.temperature(record), ValueRead(self._titled_pressure(block))
        for column in own:
            cell = row.cell(column)
            if not cell.text and len(own) == 1 and self._is_printed_once(block, column):
                cell = record.conditions[column]
            if cell.text.lower() in NOT_MEASURED:
                if len(own) == 1:
                    self.columns.notes.append(f"Row {row.number} has no value and was left out.")
                continue
            yield column, self.columns.temperature(record, column), self._value(record, cell)

    def _is_printed_once(self, block: RowBlock, column: int) -> bool:
        """A few gaps are omissions; many mean that a pressure holds for the rows below."""
        gaps = sum(not row.cell(column).text for row in block.rows)
        is_isobar = bool(block.layout.columns("temperature")) and all(
            row.cell(c).text for row in block.rows for c in block.layout.columns("temperature")
        )
        return self.quantity is BUBBLE_PRESSURE and is_isobar and 2 * gaps > len(block.rows)

    def _meaning(self, block: RowBlock, column: int) -> Meaning:
        heading = block.layout.headings.get(column)
        return meaning(heading, self.quantity) if heading else Meaning()

    def _question_prose(self) -> None:
        layout = self.columns.layout
        said = [
            self._meaning(self.columns.blocks[0], c) for c in layout.columns(self.quantity.name)
        ]
        for row, text in self.prose.items():
            text = ERROR_WORDS.split(text)[0]
            found = [
                *re.finditer(f"(?i){CHANGING[self.quantity]}|{POWER}", text),
                *ARITHMETIC.finditer(text),
            ]
            for words in (match[0].strip() for match in found):
                if words.lower().startswith("l") and all(each.logarithm for each in said):
                    continue
                question = f"row {row.number}: {quoted(words)} may change what the values mean. "
                question += "Are they right as they stand?"
                self.columns.confirm(
                    words, question, f"head their column like {EXAMPLES[self.quantity]}"
                )

    def _titled_pressure(self, block: RowBlock) -> float:
        texts = [(row, caption(row)) for row in self.columns.prose_of(block)]
        for row, text in texts:
            if (parted := PARTED_PRESSURE.search(plain_signs(text))) and row in block.titles:
                cause = f"the pressure {quoted(parted[0])} could be read in two ways; "
                cause += "write it like 101.3 kPa"
                raise UnansweredError("columns", str(row.error(cause)))
        if block.pressure:
            self.columns.notes.append(f"A title gives the pressure: {block.pressure:g} kPa.")
            return block.pressure
        if any(
            re.search(r"(?i)(?:atmospheric|normal|ambient) pressure", text) for _, text in texts
        ):
            question = f"was the atmospheric pressure {ATMOSPHERE} kPa?"
            self.columns.confirm("atmospheric pressure", question, "add a column P/kPa")
            return ATMOSPHERE
        place = (block.layout.header or block.rows)[0]
        cause = "there is no pressure; add a column P/kPa, or a title like “P = 101.3 kPa”"
        raise UnansweredError("columns", str(place.error(cause)))

    def _size(self, block: RowBlock, column: int) -> float:
        """Of the column's unit. A number before a unit in the text makes it some other value's."""
        if not self.quantity.units:
            return 1.0
        others = (self._meaning(block, c).unit for c in block.layout.columns(self.quantity.name))
        stated = {unit for unit in others if unit}
        for text in () if stated else self.prose.values():
            rest = re.sub(r"\d\)? ?\S+", " ", ERROR_WORDS.split(text)[0].replace("^-1", "^-one"))
            if unit := self.quantity.split_unit(rest.replace("^-one", "^-1"))[1]:
                stated.add(unit)
        unit = self._meaning(block, column).unit or (stated.pop() if len(stated) == 1 else None)
        if unit is None:
            top = (block.layout.header or block.rows)[-1].cell(column)
            cause = f"the {self.quantity.name} has no unit; head it like {EXAMPLES[self.quantity]}"
            raise UnansweredError("columns", str(top.error(cause, block.layout.heading(column))))
        if self.quantity.size(unit) != 1:
            ours = next(iter(self.quantity.units))
            self.columns.notes.append(f"Values were converted from {unit} to {ours}.")
        return self.quantity.size(unit)

    def _value(self, record: Observation, cell: Cell) -> ValueRead:
        block = record.block
        heading, said = block.layout.heading(cell.column), self._meaning(block, cell.column)
        if is_below_detection(cell.text) or "%" in cell.text:
            raise cell.error(f"{quoted(cell.text)} is not a measured value", heading)
        grouped = re.fullmatch(r"[-−]?[1-9]\d{0,2}([.,])\d{3}", cell.text)
        if grouped and self.marks - {grouped[1]}:
            cause = f"{quoted(cell.text)} could have decimals or thousands, as other numbers "
            cause += "have another decimal mark; write it as they are"
            raise UnansweredError("columns", str(cell.error(cause, heading)))
        printed, size = number_in(cell, heading), self._size(block, cell.column)
        value = said.sign * printed * size
        if said.logarithm:
            if abs(printed) > 100:
                raise cell.error(f"{cell.text} is too large for the logarithm of a γ∞", heading)
            base = 1 if said.logarithm == "ln" else math.log(10)
            value = math.exp(base * printed)
            size = base * value
            self.columns.notes.append(f"γ∞ was worked out from its {said.logarithm}.")
        if value <= 0 and self.quantity is not ENTHALPY:
            raise cell.error(f"the value is {cell.text}; it must be above 0", heading)
        spread = self._uncertainty(record, cell, size, abs(value))
        return ValueRead(float(f"{value:.13g}"), spread and float(f"{spread:.6g}"))

    def _uncertainty(
        self, record: Observation, cell: Cell, size: float, value: float
    ) -> float | None:
        """From the cell, a column or a footnote. `size` is what a printed 1 amounts to."""
        layout, symbol = record.block.layout, SYMBOLS[self.quantity]
        if (own := in_cell(cell.text, 1)) is not None:
            return own * size
        statements: list[tuple[str, str, float | None]] = []
        for column in layout.columns("uncertainty"):
            heading = plain_signs(layout.heading(column))
            rest = UNCERTAINTY.sub("", self.quantity.split_unit(heading)[0]).strip(" /()[]%")
            is_own = (
                re.fullmatch(rf"(?:ln[ _]?)?{symbol}", rest)
                and len(layout.columns(self.quantity.name)) == 1
            )
            if is_own or (not rest and column == cell.column + 1):
                statements.append((heading, record.rows[0].cell(column).text.lstrip("± "), size))
        for text in self.prose.values():
            stated = rf"(\b[uU]_?[rc]?\({symbol}\)) ?[=≤<] ?±? ?"
            stated += r"(\d+(?:\.\d+)?)(?![\d,]| ?[×x·e])( ?[^\s,;]*)"
            statements += [(m[1] + m[3], m[2], None) for m in re.finditer(stated, text)]
        for heading, text, default in statements:
            number, unit = parse_measured(text), self.quantity.split_unit(heading)[1]
            factor = self.quantity.size(unit) if unit else default
            if "%" in heading + text or re.search(r"\b[uU]_?r", heading):
                factor = value / 100 if "%" in heading and "%" not in text else value
            if number is not None and number >= 0 and factor:
                return number * factor / (COVERAGE if re.match(r"U|(?i:expanded)", heading) else 1)
        return None
