"""The header of a table in which each row is one liquid and a quantity measured on it."""

import re
from dataclasses import replace

from tieline.intake.answers import ColumnRole
from tieline.intake.captions import stated_temperature
from tieline.intake.grid import Grid, Row
from tieline.intake.header import sort_columns, with_fractions
from tieline.intake.headings import Fraction, unmarked
from tieline.intake.layout import Layout
from tieline.intake.numerals import is_below_detection, parse_number
from tieline.intake.quantities import Quantity
from tieline.intake.vocabulary import LIKE_TEMPERATURE, TEMPERATURE

AT_TEMPERATURE = re.compile(r"(?:[Tt](?: ?/ ?\S+)? ?=? ?)?[-\d.,]+ ?(?:K|\W?[CF])?")
LONGEST_HEADING = 60


def speaks_of(grid: Grid, quantity: Quantity) -> bool:
    """Whether a header names the quantity, or a title does above a column for each temperature."""
    is_in_title = False
    for row in grid:
        if row.is_comment or row.number_count == len(row.filled):
            continue
        for cell in row.filled:
            is_named = quantity.word.search(cell.text) or quantity.split_unit(cell.text)[1]
            if is_named and len(row.filled) > 1 and quantity.follows(cell.text) is not None:
                return True
            is_in_title |= bool(quantity.word.search(cell.text))
        is_wide = (
            is_in_title and sum(bool(AT_TEMPERATURE.fullmatch(c.text)) for c in row.filled) > 1
        )
        if is_wide and is_header(row, quantity):
            return True
    return False


def _names(row: Row, quantity: Quantity) -> bool:
    texts = (cell.text for cell in row.filled if len(cell.text) < LONGEST_HEADING)
    return any(quantity.follows(text) is not None for text in texts)


def _is_fraction(found: Fraction) -> bool:
    return found.symbol in ("x", "w") or bool(found.unit.basis) or found.unit.measure == "other"


def is_header(row: Row, quantity: Quantity) -> bool:
    texts = [cell.text for cell in row.filled]
    if len(texts) < 2 or row.number_count == len(texts):
        return False
    found = unmarked({k: text for k, text in enumerate(texts) if len(text) < 200})
    has_fraction = any(map(_is_fraction, found.values()))
    has_temperature = any(map(TEMPERATURE.fullmatch, texts))
    # nD heads refractive indices, and is no “not detected”.
    numbers = row.number_count - sum(text.isalpha() and is_below_detection(text) for text in texts)
    if numbers > 1:
        return 0 in found and _is_fraction(found[0]) and parse_number(texts[-1]) is not None
    is_short = all(len(text) < 30 for text in texts)
    is_titled = _names(row, quantity) + has_fraction + has_temperature > (0 if is_short else 1)
    return is_titled and not (numbers and has_temperature)


def read_header(above: list[Row], rows: list[Row], quantity: Quantity) -> Layout | None:
    """The last row of headings, with any row of units or temperatures under it."""
    headers = [k for k, row in enumerate(above) if is_header(row, quantity)]
    if not headers:
        return None
    # Units such as "mol %" can pass for headings themselves.
    last = max(headers, key=lambda k: (_names(above[k], quantity), k))
    below = above[last + 1 : last + 2]
    is_units = below and len(below[0].filled) > 1 and "=" not in below[0].cells[0].text
    header = [above[last], *(below if is_units else [])]
    layout, texts = sort_columns(header, len(header), rows, quantity)
    for column, heading in layout.headings.items():
        rest = quantity.follows(heading.text)
        if rest is None and AT_TEMPERATURE.fullmatch(heading.text):
            rest = heading.text
        if rest is not None:
            layout.roles[column] = ColumnRole(kind=quantity.name)
            texts.pop(column, None)
            _read_rest(layout, column, rest, quantity)
    found = unmarked({c: text for c, text in texts.items() if not LIKE_TEMPERATURE.search(text)})
    fractions = {column: f for column, f in found.items() if _is_fraction(f)}
    fractions = _on_one_basis(layout, fractions or found)
    return with_fractions(layout, texts, fractions) if fractions else layout


def require_columns(layout: Layout, place: Row, quantity: Quantity) -> None:
    columns = layout.columns(quantity.name)
    if not columns:
        example = f"{quantity.name}/({next(iter(quantity.units))})"
        raise place.error(f"no column holds {quantity.plural}; head one {example}")
    if not layout.columns("fraction"):
        raise place.error("no column holds a composition; head one like “x water” or “w1”")
    stated = [layout.temperatures.get(column) for column in columns]
    if len(stated) > 1 and (None in stated or len(set(stated)) < len(stated)):
        raise place.cell(columns[1]).error(
            f"this is a second column of {quantity.plural}; keep one, or head each with its "
            "temperature",
            layout.heading(columns[1]),
        )


def _on_one_basis(layout: Layout, fractions: dict[int, Fraction]) -> dict[int, Fraction]:
    """Tables often give the same compositions twice, as x and as w."""
    usable = {c: f for c, f in fractions.items() if f.unit.measure == "fraction"} or fractions
    moles, masses = (
        {c: f for c, f in usable.items() if f.basis == basis} for basis in ("mole", "mass")
    )
    if not moles or not masses:
        same = {(f.name, f.number) for f in usable.values()}
        return {c: f for c, f in fractions.items() if c in usable or (f.name, f.number) not in same}
    if [(f.name, f.number) for f in moles.values()] != [
        (f.name, f.number) for f in masses.values()
    ]:
        cell = layout.headings[max(fractions)]
        raise cell.error("the columns mix mole and mass fractions; keep one kind", cell.text)
    layout.explained |= set(fractions)
    # Beside a w, an x can only be a mole fraction.
    return {c: replace(f, unit=replace(f.unit, basis="mole")) for c, f in moles.items()}


def _read_rest(layout: Layout, column: int, rest: str, quantity: Quantity) -> None:
    """After the quantity's name may stand a unit and a temperature, and nothing else."""
    cell = layout.headings[column]
    rest, unit = quantity.split_unit(rest)
    rest = re.sub(r"\b(?:in|at)\b|[_()\[\]×·*@]", " ", rest).strip(" /,:x")
    is_scaled = not unit and re.match(r"\d+\^|10+ ?\D", cell.text)
    if not rest and not is_scaled:
        return
    value = parse_number(rest)
    temperature = stated_temperature(rest) if value is None else (value, None)
    if temperature is None or re.search(r"[^\W\dKCFTto]", rest.replace("deg", "")):
        raise cell.error(quantity.unknown_unit(rest or cell.text), cell.text)
    layout.temperatures[column] = temperature
