"""The header row: which column holds the temperature, and which each component of each phase."""

import re
from dataclasses import dataclass

from tieline.intake.grid import Cell, Row, quoted

PHASES = ("I", "II")
EXAMPLE = "T/K, water (I), acetone (I), toluene (I), water (II), acetone (II), toluene (II)"
LONGEST_NAME = 200
FRACTION_HEADING = re.compile(r"(.*?) ?\( ?(II?) ?\)", re.IGNORECASE)
TEMPERATURE_HEADING = re.compile(
    r"(?:t|temp\.?|temperature)[ _/,(\[]*(?:(k|kelvin)|((?:°|º|deg ?)? ?c|℃))? ?[)\]]?",
    re.IGNORECASE,
)
# Only these are left out. Any other heading might be a mistyped component.
BOOKKEEPING_HEADING = re.compile(
    r"(remark|comment|note|ref(erence)?|source)s?\.?|n[or]\.?|id|index|run|sample"
    r"|tie[ _-]?line( no\.?)?|(p|pressure)([ _/,(\[]+([km]?pa|m?bar|atm|mmhg)[)\]]?)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    """`phases[phase][component]` is the heading of that fraction's column."""

    row: Row
    names: list[str]
    phases: tuple[list[Cell], list[Cell]]
    temperature: Cell | None
    # "K", "°C", or None where the heading has no unit.
    temperature_unit: str | None
    left_out: list[Cell]

    @property
    def needed_width(self) -> int:
        """A row may stop short of remarks in the last columns."""
        return max(cell.column for cell in self.row.cells if cell not in self.left_out)


def is_header(row: Row) -> bool:
    """A title may end in "(I)" too, so it takes two such cells."""
    return sum(bool(FRACTION_HEADING.fullmatch(cell.text)) for cell in row.cells) >= 2


def parse_header(row: Row) -> Header:
    """Components are matched between the phases by name, so columns may come in any order."""
    temperature, unit = None, None
    columns: dict[str, dict[str, Cell]] = {phase: {} for phase in PHASES}
    names: dict[str, str] = {}
    left_out = []
    for cell in row.cells:
        if match := FRACTION_HEADING.fullmatch(cell.text):
            name, phase = match[1], match[2].upper()
            if not 0 < len(name) <= LONGEST_NAME:
                raise cell.error(f"a component needs a name of 1 to {LONGEST_NAME} characters")
            names.setdefault(name.casefold(), name)
            first = columns[phase].setdefault(name.casefold(), cell)
            if first is not cell:
                raise cell.error(f"column {first.column} has the same heading", cell.text)
        elif match := TEMPERATURE_HEADING.fullmatch(cell.text):
            if temperature:
                raise cell.error(f"column {temperature.column} is the temperature", cell.text)
            temperature, unit = cell, "K" if match[1] else "°C" if match[2] else None
        elif BOOKKEEPING_HEADING.fullmatch(cell.text):
            left_out.append(cell)
        elif cell.text:
            raise cell.error(
                f"the heading {quoted(cell.text)} is neither T/K nor a component with its phase, "
                "such as “water (I)” or “water (II)”. Correct it or remove the column; a name "
                "that contains a comma needs double quotes around it"
            )
    for phase, other in (PHASES, PHASES[::-1]):
        for key, cell in columns[phase].items():
            if key not in columns[other]:
                partner = quoted(f"{names[key]} ({other})")
                raise cell.error(f"there is no column {partner} to go with it", cell.text)
    if len(names) < 2:
        raise row.error("the header has one component; a tie line needs at least two")
    first_phase, second_phase = ([columns[phase][key] for key in names] for phase in PHASES)
    return Header(
        row, list(names.values()), (first_phase, second_phase), temperature, unit, left_out
    )
