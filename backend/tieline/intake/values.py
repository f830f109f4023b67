"""The rows under the header as numbers, each checked where it stands."""

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.intake.grid import Cell, Row, quoted
from tieline.intake.header import PHASES, Header
from tieline.intake.numerals import parse_number

# Published phases sum to between 0.99 and 1.01. Further off, a number was mistyped or left out.
WORST_SUM_ERROR = 0.02 + 1e-9
ROUNDING_ERROR = 0.002 + 1e-9
IDENTICAL_PHASES = 1e-6
SAME_TEMPERATURE = 0.01
ZERO_CELSIUS = 273.15
LOWEST_TEMPERATURE, HIGHEST_TEMPERATURE = 100.0, 2000.0
SUSPICIOUSLY_COLD = 200.0
ROWS_LISTED = 8


def check_width(row: Row, header: Header) -> None:
    found, expected = len(row.cells), len(header.row.cells)
    counts = f"the row has {found} columns but the header (row {header.row.number}) has {expected}"
    if found < header.needed_width:
        heading = header.row.cells[found]
        raise Cell("", row.number, heading.column).error(
            f"a value is missing: {counts}", heading.text
        )
    if found > expected:
        raise row.cells[expected].error(f"there is a value too many: {counts}")
    for cell, heading in zip(row.cells, header.row.cells, strict=False):
        if cell.text and not heading.text:
            raise cell.error(f"{quoted(cell.text)} stands in a column that has no heading")


def read_temperatures(
    rows: list[Row], header: Header, requested: float | None
) -> tuple[Array, list[str]]:
    """In K. `requested` stands in for a missing column, and must agree with one that is there."""
    if requested is not None and (cause := _implausible(requested)):
        raise InputError(f"the temperature option: {cause}")
    heading = header.temperature
    if heading is None:
        if requested is None:
            raise header.row.error(
                "there is no temperature; add a column T/K, or give it in K with --temperature"
            )
        return np.full(len(rows), requested), []
    temperatures = []
    for row in rows:
        cell = row.cells[heading.column - 1]
        kelvin = _number(cell, cell.text, heading)
        if header.temperature_unit == "°C":
            kelvin = round(kelvin + ZERO_CELSIUS, 10)
        if cause := _implausible(kelvin):
            raise cell.error(f"{cause}; head a column of Celsius T/°C", heading.text)
        if requested is not None and abs(kelvin - requested) > SAME_TEMPERATURE:
            raise cell.error(
                f"the file says {kelvin:g} K, but {requested:g} K was asked for", heading.text
            )
        temperatures.append(kelvin)
    notes = []
    if header.temperature_unit == "°C":
        notes.append("Temperatures were converted from °C to K.")
    elif header.temperature_unit is None:
        notes.append("The temperature column has no unit and was read as K.")
    if header.temperature_unit != "°C" and min(temperatures) < SUSPICIOUSLY_COLD:
        notes.append(f"{min(temperatures):g} K is very cold. If it is °C, head the column T/°C.")
    return np.array(temperatures), notes


def read_fractions(rows: list[Row], header: Header) -> tuple[Array, list[str]]:
    """`fractions[row, phase, component]` on the file's own basis, as printed."""
    fractions = np.array(
        [
            [[_fraction(row, heading) for heading in phase] for phase in header.phases]
            for row in rows
        ]
    )
    notes = []
    sums = fractions.sum(axis=2)
    whole = 100 if abs(np.median(sums) / 100 - 1) <= WORST_SUM_ERROR else 1
    if whole == 100:
        notes.append("The phases sum to 100, so the numbers were read as percentages.")
    errors = np.abs(sums / whole - 1)
    for k, row in enumerate(rows):
        for phase, headings in enumerate(header.phases):
            if errors[k, phase] > WORST_SUM_ERROR:
                raise InputError(
                    f"row {row.number}, {_columns(headings)}: phase {PHASES[phase]} sums to "
                    f"{sums[k, phase]:.4g}, not {whole}; look for a mistyped number"
                )
        first, second = fractions[k] / sums[k, :, None]
        if np.abs(first - second).max() < IDENTICAL_PHASES:
            raise InputError(
                f"row {row.number}, {_columns(header.phases[1])}: phase II is identical to "
                "phase I, so this is not a tie line; correct the row or remove it"
            )
    if uneven := [row for k, row in enumerate(rows) if errors[k].max() > ROUNDING_ERROR]:
        notes.append(
            f"In {list_rows(uneven)} a phase does not sum to {whole} (at worst "
            f"{sums.flat[errors.argmax()]:.4g}). Every phase was scaled to sum to 1."
        )
    for k, name in enumerate(header.names):
        if not fractions[:, :, k].any():
            notes.append(f"{name} is 0 in every phase, so the data say nothing about it.")
    return fractions / whole, notes


def list_rows(rows: list[Row]) -> str:
    listed = ", ".join(str(row.number) for row in rows[:ROWS_LISTED])
    more = f" and {len(rows) - ROWS_LISTED} more" if len(rows) > ROWS_LISTED else ""
    return f"row {listed}" if len(rows) == 1 else f"rows {listed}{more}"


def _fraction(row: Row, heading: Cell) -> float:
    cell = row.cells[heading.column - 1]
    value = _number(cell, cell.text.removesuffix("%"), heading)
    if value < 0:
        raise cell.error(f"{cell.text} is negative, which a fraction cannot be", heading.text)
    if value > 100 * (1 + WORST_SUM_ERROR):
        raise cell.error(f"{quoted(cell.text)} is too large for a fraction", heading.text)
    return value / 100 if cell.text.endswith("%") else value


def _number(cell: Cell, numeral: str, heading: Cell) -> float:
    value = parse_number(numeral)
    if value is None:
        cause = f"{quoted(cell.text)} is not a number" if cell.text else "the cell is empty"
        raise cell.error(cause, heading.text)
    return value


def _implausible(kelvin: float) -> str | None:
    if LOWEST_TEMPERATURE <= kelvin <= HIGHEST_TEMPERATURE:
        return None
    return f"{kelvin:g} K is outside {LOWEST_TEMPERATURE:g} to {HIGHEST_TEMPERATURE:g} K"


def _columns(headings: list[Cell]) -> str:
    numbers = sorted(heading.column for heading in headings)
    if numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"columns {numbers[0]} to {numbers[-1]}"
    return "columns " + ", ".join(map(str, numbers))
