"""A grid in the clean tie-line form, interpreted as measurements."""

import re

import numpy as np

from tieline.errors import InputError
from tieline.intake.grid import Grid, Row, quoted
from tieline.intake.header import EXAMPLE, Header, is_header, parse_header
from tieline.intake.lookup import with_molar_masses
from tieline.intake.numerals import parse_number
from tieline.intake.preamble import BASES, Preamble
from tieline.intake.values import check_width, list_rows, read_fractions, read_temperatures
from tieline.measurements import Basis, Measurements

MENTIONS_MASS = re.compile(
    r"(?<!molar )(?<!molecular )\b(mass|weight|wt|w/w)\b(?! transfer)", re.IGNORECASE
)
MASS_FRACTION_SYMBOL = re.compile(r"w(\d|[_ (])")
DECIMAL = re.compile(r"\d[.,]\d")
MOLE_BASIS_NOTE = (
    "The file has no `# basis:` line, so the numbers were read as mole fractions. If they are "
    "mass fractions, add the line `# basis: mass`."
)


def interpret(grid: Grid, *, temperature: float | None, basis: Basis | None) -> Measurements:
    if basis is not None and basis not in BASES:
        raise InputError(f"the basis option is {basis!r}; it must be mole or mass")
    if not grid:
        raise InputError("the file is empty")
    preamble = Preamble([row for row in grid if row.is_comment])
    header, rows, prose = _find_table([row for row in grid if not row.is_comment])
    for row in rows:
        check_width(row, header)
    temperatures, temperature_notes = read_temperatures(rows, header, temperature)
    fractions, fraction_notes = read_fractions(rows, header)
    components = preamble.components(header.names)

    notes = [*temperature_notes, *fraction_notes]
    notes += _describe_left_out(header, prose, preamble.remarks)
    basis = preamble.basis(basis)
    if basis is None:
        _refuse_hint_of_mass_basis(header, [*preamble.remarks, *prose])
        basis = "mole"
        notes.append(MOLE_BASIS_NOTE)
    if basis == "mass":
        components, matches = with_molar_masses(components)
        notes += matches
        fractions = fractions / np.array([component.molar_mass for component in components])
    return Measurements(components, temperatures, fractions, basis, preamble.source, tuple(notes))


def _find_table(rows: list[Row]) -> tuple[Header, list[Row], list[Row]]:
    """The header, the rows of numbers, and the titles above and footnotes below them."""
    if not rows:
        raise InputError("the file has only `#` lines and no table")
    start = next((k for k, row in enumerate(rows) if is_header(row) or not _is_prose(row)), 0)
    if not is_header(rows[start]):
        # The row above the first numbers is the one that was meant as the header.
        raise rows[max(start - 1, 0)].error(
            f"expected a header that names each component and its phase, such as “{EXAMPLE}”"
        )
    header = parse_header(rows[start])
    end = len(rows)
    while end > start + 1 and _is_footnote(rows[end - 1], header):
        end -= 1
    if end == start + 1:
        raise header.row.error("there are no tie lines under the header")
    for row in rows[start + 1 : end]:
        if is_header(row):
            raise row.error("a second header; keep one table in a file")
    return header, rows[start + 1 : end], rows[:start] + rows[end:]


def _is_prose(row: Row) -> bool:
    """A title may hold a comma and a year, but it is not mostly numbers."""
    numbers = sum(parse_number(cell.text) is not None for cell in row.cells)
    return numbers <= len(row.cells) / 2


def _is_footnote(row: Row, header: Header) -> bool:
    """A damaged last tie line must be refused, not dropped as a footnote."""
    is_text = any(map(str.isalpha, row.text)) or not any(map(str.isdigit, row.text))
    is_short = len(row.cells) < header.needed_width
    return is_short and _is_prose(row) and is_text and not row.text[0].isdigit()


def _describe_left_out(header: Header, prose: list[Row], remarks: list[Row]) -> list[str]:
    notes = [
        f"Column {cell.column} ({quoted(cell.text)}) was left out." for cell in header.left_out
    ]
    if prose:
        notes.append(f"Text outside the table was left out: {list_rows(prose)}.")
    fractions = 2 * len(header.names)
    if hidden := [row for row in remarks if len(DECIMAL.findall(row.text)) >= fractions]:
        notes.append(f"Numbers behind a # were left out: {list_rows(hidden)}.")
    return notes


def _refuse_hint_of_mass_basis(header: Header, remarks: list[Row]) -> None:
    question = "but the basis is not stated; add the line `# basis: mass` or `# basis: mole`"
    for row in remarks:
        if MENTIONS_MASS.search(row.text):
            raise row.error(f"{quoted(row.text)} suggests mass fractions, {question}")
    for cell in header.phases[0]:
        if MASS_FRACTION_SYMBOL.match(cell.text) or MENTIONS_MASS.search(cell.text):
            raise cell.error(f"{quoted(cell.text)} suggests mass fractions, {question}")
