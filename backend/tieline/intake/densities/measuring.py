"""A section's numbers, in K, mole fractions and kg/m³."""

import re
from collections.abc import Iterator

import numpy as np

from tieline.errors import InputError
from tieline.intake.answers import TemperatureUnit
from tieline.intake.captions import caption, stated_temperature
from tieline.intake.densities import compositions
from tieline.intake.densities.answers import DensityAnswers, DensityQuestionError, DensityUnit
from tieline.intake.densities.data import (
    HIGHEST_DENSITY,
    LOWEST_DENSITY,
    DensityMixture,
    DensityPoint,
)
from tieline.intake.densities.headings import DensityColumn, mentioned_unit
from tieline.intake.densities.sections import DataSection, Line
from tieline.intake.grid import Cell, list_rows, quoted
from tieline.intake.numerals import parse_measured
from tieline.intake.preamble import Preamble
from tieline.intake.temperatures import (
    SAME_TEMPERATURE,
    SUSPICIOUSLY_COLD,
    ZERO_CELSIUS,
    implausible,
    with_unit,
)
from tieline.intake.vocabulary import TEMPERATURE

KG_PER_M3: dict[DensityUnit, float] = {"kg/m3": 1.0, "g/cm3": 1000.0}
NOT_MEASURED = ("", "-", "–", "—", "n/a", "na")
# Covers the weather and the altitude of laboratories at atmospheric pressure.
SAME_PRESSURE = 1.4
# 1,033.1, 1.033,1 or 1 033,1: a second mark shows that the first one groups the digits.
GROUPED = re.compile(r"([1-9]\d?)(?:([,.])(?=\d{3}(?!\2)[.,])|[ '’])(\d{3}(?:[.,]\d+)?)")
SUSPICIOUSLY_HOT = 2 * ZERO_CELSIUS


def measure(section: DataSection, answers: DensityAnswers, file: str) -> DensityMixture:
    notes: list[str] = []
    preamble = Preamble([row for row in section.prose if row.is_comment])
    _require_one_pressure(section)
    values, is_complete = compositions.read_fractions(section)
    readings = list(_readings(section, answers, notes))
    if not readings:
        raise section.lines[0].row.error("the column of densities is empty")
    names, fractions = compositions.arrange(section, values, is_complete, preamble, answers)
    basis = compositions.find_basis(section, preamble, answers, notes)
    names, masses = compositions.complete_components(names, preamble, answers, notes)
    if len(names) > values.shape[1]:
        notes.append("The fraction of one component was found by difference.")
    if basis == "mass":
        fractions = fractions / masses / (fractions / masses).sum(axis=1, keepdims=True)
    if ignored := section.columns.ignored:
        notes.append(f"Columns not read: {', '.join(quoted(cell.text) for cell in ignored)}.")
    return DensityMixture(
        components=names,
        molar_masses=masses,
        points=[
            DensityPoint(T=T, x=fractions[k].tolist(), density=rho, row=section.lines[k].row.number)
            for k, T, rho in readings
        ],
        basis=basis,
        file=file,
        source=preamble.source,
        notes=list(dict.fromkeys(notes)),
    )


def _readings(
    section: DataSection, answers: DensityAnswers, notes: list[str]
) -> Iterator[tuple[int, float, float]]:
    """The line, temperature and density of each point."""
    units = [_unit(section, column, answers) for column in section.columns.densities]
    heading, last, skipped = section.columns.temperature, None, []
    for k, line in enumerate(section.lines):
        if heading and (line.row.cell(heading.column).text or last is None):
            last = line.row.cell(heading.column)
        elif heading:
            notes.append("A row with no temperature took the one above it.")
        for column, unit in zip(section.columns.densities, units, strict=True):
            cell = line.row.cell(column.heading.column)
            if cell.text.lower() in NOT_MEASURED:
                skipped.append(line.row)
                continue
            stated = _in_column(last, heading.text) if heading and last else _in_words(line, column)
            kelvin = _kelvin(stated, answers, notes)
            yield k, kelvin, _density(cell, column.heading.text, unit)
    if skipped:
        notes.append(f"A density is missing in {list_rows(skipped)}.")


def _unit(section: DataSection, column: DensityColumn, answers: DensityAnswers) -> DensityUnit:
    """A unit in the first of several headings, or in a caption, holds for all."""
    others = {other.unit for other in section.columns.densities if other.unit}
    others = others or {u for text in section.captions if (u := mentioned_unit(text))}
    stated = column.unit or (others.pop() if len(others) == 1 else None)
    heading = column.heading
    if stated and answers.unit not in (None, stated):
        raise heading.error(f"the file says {stated}, but {answers.unit} was asked for")
    if unit := stated or answers.unit:
        return unit
    raise DensityQuestionError(
        "unit",
        str(heading.error("the density has no unit", heading.text)),
        "head the column density/(kg/m3) or density/(g/cm3), or give --unit",
    )


def _density(cell: Cell, heading: str, unit: DensityUnit) -> float:
    if grouped := GROUPED.fullmatch(cell.text):
        cell = Cell(grouped[1] + grouped[3], cell.row, cell.column)
    value = compositions.number_in(cell, heading)
    if value <= 0:
        kind = "negative" if value else "zero"
        raise cell.error(f"the density {cell.text} is {kind}; it must be above 0", heading)
    density = round(value * KG_PER_M3[unit], 9)
    if not LOWEST_DENSITY <= density <= HIGHEST_DENSITY:
        raise cell.error(f"no liquid has a density of {value:g} {unit}; check the unit", heading)
    return density


Stated = tuple[float, TemperatureUnit | None, Cell]


def _in_column(cell: Cell, heading: str) -> Stated:
    value, unit = with_unit(cell.text)
    if value is None:
        cause = f"{quoted(cell.text)} is not a temperature" if cell.text else "the cell is empty"
        raise cell.error(cause, heading)
    if match := TEMPERATURE.fullmatch(heading):
        if match["F"]:
            raise cell.error("give the temperature in K or °C, not °F", heading)
        unit = unit or ("K" if match["K"] else "C" if match["C"] else None)
    return value, unit, cell


def _in_words(line: Line, column: DensityColumn) -> Stated | None:
    if column.temperature:
        return *column.temperature, column.heading
    if line.caption and (stated := stated_temperature(caption(line.caption))):
        return *stated, line.caption.filled[0]
    if line.caption:
        raise line.caption.error("this does not give one temperature in K or °C; add a column T/K")
    return None


def _kelvin(stated: Stated | None, answers: DensityAnswers, notes: list[str]) -> float:
    if stated is None:
        if answers.temperature is None:
            hint = "add a column T/K, or give it in K with --temperature"
            raise DensityQuestionError("temperature", "there is no temperature", hint)
        return answers.temperature
    value, unit, cell = stated
    unit = unit or answers.temperature_unit
    if unit is None and value < SUSPICIOUSLY_COLD:
        raise DensityQuestionError(
            "temperature_unit",
            str(cell.error(f"the temperature {value:g} has no unit, and is very low for K")),
            "write K or °C in the heading, or give --temperature-unit",
        )
    kelvin = round(value + ZERO_CELSIUS, 10) if unit == "C" else value
    if cause := implausible(kelvin):
        raise cell.error(f"{cause}; head a column of Celsius T/°C")
    if answers.temperature and abs(kelvin - answers.temperature) > SAME_TEMPERATURE:
        raise cell.error(f"the file says {kelvin:g} K, but {answers.temperature:g} K was asked for")
    if unit is None:
        notes.append("The temperature has no unit and was read as K.")
    elif unit == "C":
        doubt = " They are very high: if they are K already, head the column T/K."
        notes.append("Temperatures were converted from °C." + doubt * (kelvin > SUSPICIOUSLY_HOT))
    elif kelvin < SUSPICIOUSLY_COLD:
        notes.append("Some temperatures are very low. If they are °C, head the column T/°C.")
    return kelvin


def _require_one_pressure(section: DataSection) -> None:
    if heading := section.columns.pressure:
        read = (parse_measured(line.row.cell(heading.column).text) for line in section.lines)
        values = np.array([value for value in read if value is not None])
        if values.size and values.max() > SAME_PRESSURE * values.min():
            raise InputError(
                f"column {heading.column} ({quoted(heading.text)}): the pressure runs from "
                f"{values.min():g} to {values.max():g}, and the models have no pressure term; "
                "keep the rows of one pressure"
            )
