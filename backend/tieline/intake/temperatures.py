"""The temperature of each row, from its column, a title or the user."""

import re

from tieline.errors import InputError
from tieline.intake.answers import HIGHEST_TEMPERATURE, LOWEST_TEMPERATURE, Answers, TemperatureUnit
from tieline.intake.findings import UnansweredError
from tieline.intake.grid import quoted
from tieline.intake.numerals import is_below_detection, parse_measured
from tieline.intake.records import Observation
from tieline.intake.vocabulary import LIKE_TEMPERATURE, TEMPERATURE, is_other_quantity

SAME_TEMPERATURE = 0.01
ZERO_CELSIUS = 273.15
SUSPICIOUSLY_COLD, SUSPICIOUSLY_HOT = 200.0, 2 * ZERO_CELSIUS


def requested_temperature(answers: Answers) -> float | None:
    if answers.temperature is None:
        return None
    kelvin = _in_kelvin(answers.temperature, answers.temperature_unit)
    if cause := implausible(kelvin):
        raise InputError(f"the temperature option: {cause}")
    return kelvin


def read_temperature(
    record: Observation, answers: Answers, notes: list[str], column: int | None = None
) -> float:
    """In K. The user's answer stands in for a missing one, and must agree with the file's.

    The heading of a `column` of measured values may state their temperature.
    """
    requested = requested_temperature(answers)
    cell, stated, layout = record.temperature, record.block.temperature, record.block.layout
    unit: TemperatureUnit | None
    if not cell:
        _question_unread_column(record, answers)
    if cell:
        heading = layout.heading(cell.column)
        value, unit = with_unit(cell.text)
        if value is None:
            cause = f"{quoted(cell.text)} is not a number" if cell.text else "the cell is empty"
            raise cell.error(cause, heading)
        if match := TEMPERATURE.fullmatch(heading):
            unit = unit or (
                "K" if match["K"] else "C" if match["C"] else "F" if match["F"] else None
            )
        elif heading and not unit and not answers.temperature_unit:
            unit = _unit_within(heading, cell.column)
        if cell.row != record.rows[0].number and len(record.rows) == 1:
            notes.append("A row with no temperature took the one above it.")
    elif column in layout.temperatures:
        cell, heading, (value, unit) = layout.headings[column], "", layout.temperatures[column]
    elif stated:
        cell, heading, value, unit = stated.row.filled[0], "", stated.value, stated.unit
        notes.append(f"The temperature was taken from row {cell.row}: {quoted(stated.row.text)}.")
    elif requested is None:
        raise UnansweredError(
            "temperature",
            f"row {(layout.header or record.block.rows)[0].number}: there is no temperature",
            "add a column T/K, or give it in K with --temperature",
        )
    else:
        return requested
    unit = unit or answers.temperature_unit
    if unit is None and requested and abs(value + ZERO_CELSIUS - requested) <= SAME_TEMPERATURE:
        unit = "C"
    if unit is None and value < (LOWEST_TEMPERATURE if layout.is_clean else SUSPICIOUSLY_COLD):
        raise UnansweredError(
            "temperature_unit",
            f"column {cell.column}: the temperature has no unit, and is very low for K",
            "head the column T/°C or T/K, or give the temperature in K with --temperature",
        )
    kelvin = _in_kelvin(value, unit)
    if doubt := implausible(kelvin):
        raise cell.error(f"{doubt}; head a column of Celsius T/°C", heading)
    if requested is not None and abs(kelvin - requested) > SAME_TEMPERATURE:
        raise cell.error(f"the file says {kelvin:g} K, but {requested:g} K was asked for", heading)
    if unit in ("C", "F"):
        doubt = " They are very high: if they are K already, head the column T/K."
        notes.append(
            f"Temperatures were converted from °{unit} to K." + doubt * (kelvin > SUSPICIOUSLY_HOT)
        )
    elif unit is None:
        notes.append("The temperature has no unit and was read as K.")
    if unit in ("K", None) and kelvin < SUSPICIOUSLY_COLD:
        notes.append(f"{kelvin:g} K is very cold. If it is °C, head the column T/°C.")
    return kelvin


def _unit_within(heading: str, column: int) -> TemperatureUnit | None:
    """For a column that the user calls the temperature, whatever its heading."""
    if not (bracket := re.search(r"[(\[/°].*", heading)):
        return None
    if match := TEMPERATURE.fullmatch(f"T {bracket[0]}"):
        return "K" if match["K"] else "C" if match["C"] else "F" if match["F"] else None
    raise UnansweredError(
        "temperature_unit",
        f"column {column}: {quoted(bracket[0])} is no known unit of temperature",
        "head the column T/K, T/°C or T/°F",
    )


def implausible(kelvin: float) -> str | None:
    if LOWEST_TEMPERATURE <= kelvin <= HIGHEST_TEMPERATURE:
        return None
    return f"{kelvin:g} K is outside {LOWEST_TEMPERATURE:g} to {HIGHEST_TEMPERATURE:g} K"


def _question_unread_column(record: Observation, answers: Answers) -> None:
    """One temperature for all rows must not override a column that was merely not recognised."""
    layout = record.block.layout
    for column in layout.columns("ignore"):
        heading = layout.heading(column)
        is_open = column not in answers.columns and not is_other_quantity(heading)
        if is_open and LIKE_TEMPERATURE.search(heading):
            raise UnansweredError(
                "columns",
                f"column {column} ({quoted(heading)}) may be the temperature",
                "head it T/K or T/°C, or remove it",
            )


def with_unit(text: str) -> tuple[float | None, TemperatureUnit | None]:
    if is_below_detection(text) or "%" in text:
        return None, None
    spellings: dict[str, TemperatureUnit] = {"K": "K", "°C": "C", "℃": "C", "°F": "F"}
    for spelling, unit in spellings.items():
        if text.endswith(spelling):
            return parse_measured(text.removesuffix(spelling).strip()), unit
    return parse_measured(text), None


def _in_kelvin(value: float, unit: TemperatureUnit | None) -> float:
    if unit == "F":
        value = (value - 32) / 1.8
    return round(value + ZERO_CELSIUS, 10) if unit in ("C", "F") else value


def from_kelvin(kelvin: float, unit: TemperatureUnit) -> float:
    celsius = kelvin - ZERO_CELSIUS
    return {"K": kelvin, "C": celsius, "F": 1.8 * celsius + 32}[unit]
