"""What the columns of a density table hold, told from their headings."""

import re
from dataclasses import dataclass, field, replace

from tieline.intake.answers import TemperatureUnit
from tieline.intake.captions import stated_temperature
from tieline.intake.densities.answers import DensityUnit
from tieline.intake.grid import Cell, Row, quoted
from tieline.intake.numerals import SUPERSCRIPTS, is_below_detection, parse_number
from tieline.intake.temperatures import LIKE_TEMPERATURE
from tieline.intake.vocabulary import (
    BASIS_WORDS,
    IDENTIFIER,
    NAME_COLUMN,
    OTHER_BASIS,
    PERCENT,
    REMARK,
    TEMPERATURE,
    is_other_quantity,
    mentioned_bases,
)
from tieline.measurements import Basis

DIGITS = SUPERSCRIPTS | str.maketrans("₀₁₂₃₄₅₆₇₈₉−–", "0123456789--")
THOUSANDTH = r"10\^?-3"
# As in ρ/(10³ kg/m³), once its digits are plain.
THOUSAND_KG = r"(?<![\d.])10\^?3 ?[×x·*]? ?(?=kg)"
DENSITY = re.compile(
    rf"(?:{THOUSANDTH} ?[×x·*]? ?)?(?:(?:measured|experimental|exp\.?|liquid|mixture|mass)[ _])*"
    r"(?:densit(?:y|ies|é)|densidade?|dichte|dens\.?|rho|[ρϱ]|d)(?:,? (?:rho|ρ|d))?"
    r"(?:[ _,]?\(?(?:exp(?:tl?|erimental)?|meas(?:ured)?|mix(?:ture)?)\.?\)?)?(?![^\W\d_])(.*)",
    re.IGNORECASE,
)
DERIVED = re.compile(r"calc|\bcal\b|pred|fit|\blit|model|unc|err|dev|std|\bsd\b", re.IGNORECASE)
_PER = r"(?: ?/ ?|[ _]per[ _]|[ _·⋅.*×]*)"
UNITS: dict[DensityUnit, re.Pattern[str]] = {
    "kg/m3": re.compile(rf"(?<![a-z])(?:kg{_PER}m\^?-?3|g{_PER}(?:l(?:\^?-1)?|dm\^?-?3))\b", re.I),
    "g/cm3": re.compile(
        rf"(?<![a-z])(?:g{_PER}(?:cm\^?-?3|ml(?:\^?-1)?|cc)|kg{_PER}(?:l(?:\^?-1)?|dm\^?-?3))\b",
        re.IGNORECASE,
    ),
}
SYMBOL = re.compile(r"(100 ?[·×*]? ?)?([xwXW])(?:(?=[\d_ (\[,:/%])|$)(.*)")
PRESSURE = re.compile(r"(?:p|pressure)(?:[ _,]*[/(\[]?(?:[km]?pa|m?bar|atm|psia?).*| ?)", re.I)
SYSTEM = re.compile(r"system|mixture", re.IGNORECASE)


@dataclass(frozen=True)
class FractionColumn:
    """`number` is the 2 of x2. `scale` turns a cell into a fraction."""

    heading: Cell
    name: str = ""
    number: int | None = None
    basis: Basis | None = None
    scale: float = 1.0
    # The basis is in words, where x or w only hint at it.
    is_explicit: bool = False


@dataclass(frozen=True)
class DensityColumn:
    """`temperature` is set where each temperature has a column of its own."""

    heading: Cell
    unit: DensityUnit | None
    temperature: tuple[float, TemperatureUnit | None] | None = None


@dataclass
class Columns:
    fractions: list[FractionColumn] = field(default_factory=list)
    densities: list[DensityColumn] = field(default_factory=list)
    temperature: Cell | None = None
    pressure: Cell | None = None
    # A column for each component's name, or one for "A + B".
    names: list[Cell] = field(default_factory=list)
    ignored: list[Cell] = field(default_factory=list)


def names_density(row: Row) -> bool:
    texts = (cell.text.translate(DIGITS) for cell in row.filled if len(cell.text) < 60)
    return any(map(DENSITY.fullmatch, texts))


def is_header(row: Row) -> bool:
    texts = [cell.text.translate(DIGITS) for cell in row.filled]
    is_short = all(len(text) < 30 for text in texts)
    has_fraction = any(SYMBOL.fullmatch(text) or mentioned_bases(text) for text in texts)
    has_temperature = any(TEMPERATURE.fullmatch(text) for text in texts)
    # Not `number_count`: nD heads refractive indices, and is no “not detected”.
    numbers = row.number_count - sum(text.isalpha() and is_below_detection(text) for text in texts)
    if numbers > 1:
        return has_fraction and not SYMBOL.fullmatch(texts[-1]) and parse_number(texts[0]) is None
    is_titled = names_density(row) + has_fraction + has_temperature > (0 if is_short else 1)
    return len(texts) > 1 and is_titled and not (numbers and has_temperature)


def mentioned_unit(text: str) -> DensityUnit | None:
    text = text.translate(DIGITS)
    found = [unit for unit, spelling in UNITS.items() if spelling.search(text)]
    if found == ["kg/m3"] and re.search(f"{THOUSANDTH}|{THOUSAND_KG}", text):
        return "g/cm3"
    return found[0] if len(found) == 1 else None


def read_columns(header: list[Row]) -> Columns:
    """The rows of a header are joined, so that a unit may stand under its quantity."""
    columns = Columns()
    for column in range(1, max(len(row.cells) for row in header) + 1):
        parts = (row.cell(column).text for row in header)
        text = " ".join(part for part in parts if part.strip("-–—()[]"))
        if text:
            _assign(Cell(text, header[0].number, column), columns)
    if not columns.fractions:
        bare = [cell for cell in columns.ignored if _may_be_a_name(cell.text)]
        columns.fractions = [_fraction(cell) for cell in bare]
        columns.ignored = [cell for cell in columns.ignored if cell not in bare]
    _keep_one_basis(columns)
    if columns.temperature is None:
        for cell in columns.ignored:
            if LIKE_TEMPERATURE.search(cell.text) and not is_other_quantity(cell.text):
                raise cell.error("if this is the temperature, head it T/K or T/°C", cell.text)
    if not columns.densities:
        raise header[0].error("no column holds densities; head one density/(kg/m3) or rho/(g/cm3)")
    if not columns.fractions:
        raise header[0].error("no column holds a composition; head one like “x water” or “w1”")
    stated = [column.temperature for column in columns.densities]
    if len(stated) > 1 and (None in stated or len(set(stated)) < len(stated)):
        second = columns.densities[1].heading
        raise second.error(
            "this is a second column of densities; keep one, or head each with its temperature",
            second.text,
        )
    return columns


def _keep_one_basis(columns: Columns) -> None:
    """Tables often give the same compositions twice, as x and as w."""
    moles, masses = ([c for c in columns.fractions if c.basis == b] for b in ("mole", "mass"))
    if moles and [(c.name, c.number) for c in moles] == [(c.name, c.number) for c in masses]:
        columns.ignored += [column.heading for column in masses]
        # Beside a w, an x can only be a mole fraction.
        kept = (column for column in columns.fractions if column not in masses)
        columns.fractions = [replace(c, is_explicit=True) if c in moles else c for c in kept]


def _assign(cell: Cell, columns: Columns) -> None:
    text = cell.text.translate(DIGITS)
    density = DENSITY.fullmatch(text)
    if TEMPERATURE.fullmatch(text):
        if columns.temperature:
            raise cell.error("this is a second column of temperatures; keep one", text)
        columns.temperature = cell
    elif density and not DERIVED.search(density[1]) and not re.match(r"[dD]-", text):
        columns.densities.append(_density(cell, text, density[1]))
    elif re.fullmatch(r"(?:[Tt](?: ?/ ?\S+)? ?=? ?)?[-\d.,]+ ?(?:K|\W?C)?", text):
        columns.densities.append(_density(cell, text, text))
    elif PRESSURE.fullmatch(text):
        columns.pressure = cell
    elif NAME_COLUMN.fullmatch(text) or SYSTEM.fullmatch(text):
        columns.names.append(cell)
    elif (SYMBOL.fullmatch(text) or mentioned_bases(text)) and not is_other_quantity(text):
        columns.fractions.append(_fraction(cell))
    else:
        columns.ignored.append(cell)


def _density(cell: Cell, text: str, rest: str) -> DensityColumn:
    unit, rest = mentioned_unit(text), re.sub(THOUSAND_KG, "", rest)
    for spelling in UNITS.values():
        rest = spelling.sub("", rest)
    rest = re.sub(rf"{THOUSANDTH}|\b(?:in|at)\b|[_()\[\]×·*@]", " ", rest).strip(" /,:")
    if not rest:
        return DensityColumn(cell, unit)
    value = parse_number(rest)
    temperature = stated_temperature(rest) if value is None else (value, None)
    if temperature is None or re.search(r"[^\W\dKCTto]", rest.replace("deg", "")):
        raise cell.error(
            f"the unit {quoted(rest)} is not known; give densities in kg/m3 or g/cm3", cell.text
        )
    return DensityColumn(cell, unit, temperature)


def _fraction(cell: Cell) -> FractionColumn:
    name = cell.text.translate(DIGITS)
    if OTHER_BASIS.search(name):
        raise cell.error("only mole and mass fractions can be read", cell.text)
    scale = 0.01 if PERCENT.search(name) else 1.0
    worded = min(mentioned_bases(name), default=None)
    for words in (*BASIS_WORDS.values(), PERCENT, re.compile(r"\bof\b|[(\[] ?-? ?[)\]]")):
        name = words.sub("", name).strip(" _,:/")
    basis, number = worded, None
    if symbol := SYMBOL.fullmatch(name):
        basis = worded or ("mole" if symbol[2] in "xX" else "mass")
        name, scale = symbol[3], 0.01 if symbol[1] else scale
    # The 1 of "x 1-butanol" and "x 1,2-ethanediol" belongs to the name.
    if numbered := re.fullmatch(r"[_ ]?\(?([1-9])\)?((?:[ _(\[:/]|, ).*|)", name):
        number, name = int(numbered[1]), numbered[2]
    name = name.strip(" _,:/")
    if name[:1] + name[-1:] == "()":
        name = name[1:-1].strip()
    return FractionColumn(cell, name, number, basis, scale, worded is not None)


def _may_be_a_name(text: str) -> bool:
    is_known = is_other_quantity(text) or IDENTIFIER.fullmatch(text) or REMARK.search(text)
    return not is_known and not LIKE_TEMPERATURE.search(text) and "/" not in text
