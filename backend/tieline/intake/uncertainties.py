"""The uncertainties that a table states: in cells, in columns or in a footnote."""

import re
from decimal import Decimal, InvalidOperation

import numpy as np

from tieline.arrays import Array
from tieline.intake.captions import caption
from tieline.intake.columns import Columns
from tieline.intake.grid import Cell
from tieline.intake.headings import unmarked
from tieline.intake.layout import Layout
from tieline.intake.numerals import ANNOTATED, parse_measured, parse_number
from tieline.intake.records import Observation
from tieline.intake.units import plain_signs, split_unit
from tieline.intake.vocabulary import CALCULATED, PHASE_WORD, UNCERTAINTY

COVERAGE = 2.0
_VALUE = (
    r"±? ?(?P<value>\d+(?:[.,]\d+)?(?:[eE]-\d+| ?[×x·] ?10\^?-\d)?)(?P<percent> ?(?:wt|mol"
    r"|mass)?\.? ?%)?"
)
SYMBOLIC = re.compile(
    r"\b(?P<u>[uU])_?(?P<relative>r)?c?\((?P<hundred>100 ?)?[xw]_?(?P<number>\d)?i?\)"
    rf"(?: ?= ?[uU]\([^()]*\))* ?[=≤<≈] ?{_VALUE}"
)
WORDED = re.compile(
    r"(?P<kind>relative |expanded )?uncertaint(?:y|ies)(?: (?:of|in|is|are|was|the|all|about|mole"
    rf"|mass|fractions?|compositions?|estimated|to|be))*[ :=]+{_VALUE}(?![\d.,]* ?(?:K|°|[kM]?Pa"
    rf"|bar))",
    re.IGNORECASE,
)


def stated_uncertainties(columns: Columns, count: int) -> Array:
    """`[record, liquid, component]`, on the basis of the table; NaN where none is stated."""
    found = np.full((len(columns.records), 2, count), np.nan)
    texts = [plain_signs(caption(row)) for row in columns.prose]
    are_calculated = any(re.search("parenthes|bracket", t) and CALCULATED.search(t) for t in texts)
    general = [match for text in texts for p in (WORDED, SYMBOLIC) for match in p.finditer(text)]
    partners = {block.layout: _partners(block.layout) for block in columns.blocks}
    for k, record in enumerate(columns.records):
        for p, liquid in enumerate(record.liquids):
            for component, cell in liquid.items():
                if (
                    component >= count
                    or columns.unit(record.block, cell.column).measure != "fraction"
                ):
                    continue
                partner = partners[record.block.layout].get(cell.column)
                own = _in_column(columns, record, cell, partner) if partner else None
                if own is None and not are_calculated:
                    own = in_cell(cell.text, columns.divisor(record.block, cell))
                if own is None:
                    own = _in_words(columns, record, cell, component, general)
                found[k, p, component] = own if own is not None and 0 <= own < 0.5 else np.nan
    return found


def in_cell(text: str, divisor: float) -> float | None:
    """In 0.123(4) the bracket counts in the last digit; in 0.123 (0.004) it stands alone."""
    match = ANNOTATED.fullmatch(text)
    if not match or not (written := match["bracket"] or match["spread"]):
        return None
    value, spread = parse_number(match["value"]), parse_number(written)
    if value is None or spread is None:
        return None
    if match["bracket"] and written.isdigit():
        try:
            spread *= 10.0 ** int(Decimal(match["value"].replace(",", ".")).as_tuple().exponent)
        except (InvalidOperation, OverflowError):
            return None
    elif match["bracket"] and value and spread > 0.5 * value:
        return None  # a calculated value
    power = parse_number(f"1e{match['power']}") if match["power"] else 1.0
    return spread * (power or 0) / (100 if "%" in text else divisor)


def _partners(layout: Layout) -> dict[int, int]:
    """The column of uncertainties for each column of fractions that has one."""
    partners: dict[int, int] = {}
    fractions = layout.columns("fraction")
    for column in layout.columns("uncertainty"):
        heading = re.sub(r"\(II?\)", "", PHASE_WORD.sub(" ", layout.heading(column)))
        rest = UNCERTAINTY.sub(" ", heading).replace("(", " ").replace(")", " ").strip()
        named = unmarked({column: rest}).get(column)
        free = [c for c in fractions if c < column and c not in partners]
        if named and (named.name or re.search(r"\d", rest)):
            for c in free:
                index = layout.roles[c].component or 0
                is_named = named.name.casefold() == layout.names[index].casefold() != ""
                if is_named or (named.number == index + 1):
                    partners[c] = column
                    break
        else:
            previous = column - 1
            while previous in free:
                partners[previous], previous = column, previous - 1
    return partners


def _in_column(columns: Columns, record: Observation, cell: Cell, column: int) -> float | None:
    heading = record.block.layout.heading(column)
    text = next(row for row in record.rows if row.number == cell.row).cell(column).text
    value, unit = parse_measured(text.lstrip("± ")), split_unit(heading)[1]
    divisor = columns.divisor(record.block, cell)
    is_relative = re.search(r"(?i)\bu_?r\b|rel|rsd", heading) or (
        unit.is_percent and divisor != 100
    )
    if value is None or is_relative:
        return None
    value /= 1 if "%" in text else divisor if unit.is_plain else unit.divisor
    return value / COVERAGE if re.search(r"\bU\b|(?i:expanded)", heading) else value


def _in_words(
    columns: Columns, record: Observation, cell: Cell, component: int, said: list[re.Match[str]]
) -> float | None:
    """A statement for one component outranks one for all."""
    for match in sorted(said, key=lambda match: not match.groupdict().get("number")):
        parts = match.groupdict()
        value = parse_measured(parts["value"])
        if value is None or parts.get("number") not in (None, str(component + 1)):
            continue
        kind, divisor = (parts.get("kind") or "").lower(), columns.divisor(record.block, cell)
        if parts["percent"] or parts.get("hundred"):
            value /= 100
        if parts.get("relative") or "relative" in kind:
            value *= (parse_measured(cell.text) or 0) / divisor
        elif divisor != 1 and not (parts["percent"] or parts.get("hundred") or parts.get("u")):
            return None  # on the printed scale or not, it does not say
        return value / COVERAGE if parts.get("u") == "U" or "expanded" in kind else value
    return None
