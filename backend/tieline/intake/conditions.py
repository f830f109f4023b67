"""Columns that are not read but vary, such as the pressure or a salt: never pooled in silence."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from tieline.intake.answers import Answers
from tieline.intake.findings import Draft
from tieline.intake.grid import quoted
from tieline.intake.headings import unmarked
from tieline.intake.layout import Layout
from tieline.intake.numerals import parse_measured
from tieline.intake.quantities import PRESSURE
from tieline.intake.records import DataSet, Observation
from tieline.intake.units import split_unit
from tieline.intake.vocabulary import (
    IDENTIFIER,
    LIKE_TEMPERATURE,
    PHASE_WORD,
    REMARK,
    VAPOUR,
    is_harmless,
    is_other_quantity,
    matched_phase,
)

# Covers the weather and the altitude of laboratories at atmospheric pressure.
SAME_PRESSURE = 1.4
SALT = re.compile(r"^(?:na|k|li|ca|mg|\(?nh4)[\d)]*(?:cl|br|i|so4|no3|co3|h)|(?:ide|ate)$|^\[")
ADDITIVE = re.compile(r"salt|additive|electrolyte|solvent|surfactant|\bIL\b", re.IGNORECASE)
SYMBOL = re.compile(r"(?<![^\W\d_])[xwyzmn][_ ]?\d?(?![a-z])", re.IGNORECASE)


def pressure_of(record: Observation) -> float | None:
    """In kPa, where a column or a title gives it with its unit."""
    layout = record.block.layout
    for column in layout.columns("pressure"):
        rest, unit = PRESSURE.split_unit(layout.heading(column))
        value = parse_measured(record.conditions[column].text)
        if unit and value and value > 0 and not re.search(r"\d", rest):
            return value * PRESSURE.size(unit)
    return record.block.pressure


def split_by_conditions(datasets: list[DataSet], answers: Answers) -> list[DataSet]:
    """A condition that was held at a few levels makes a data set of each."""
    parts = []
    for dataset in datasets:
        lines = dataset.tie_lines
        names = [*lines[0].block.layout.names, *dataset.listed_names]
        varying = _varying(lines, answers, tuple(name.casefold() for name in names if name))
        held = [(h, levels) for h, levels in varying if 2 * len(set(levels)) <= len(levels)]
        if not held:
            parts.append(dataset)
            continue
        groups: dict[str, list[Observation]] = {}
        for k, line in enumerate(lines):
            label = ", ".join(f"{heading} = {levels[k]}" for heading, levels in held)
            groups.setdefault(label, []).append(line)
        parts += [
            replace(dataset, label=", ".join(filter(None, [dataset.label, label])), records=records)
            for label, records in groups.items()
        ]
    return parts


def question_conditions(
    draft: Draft, answers: Answers, records: list[Observation], names: tuple[str, ...]
) -> None:
    for heading, levels in _varying(records, answers, names):
        draft.confirm(
            answers,
            heading,
            f"{quoted(heading)} is not read, but it varies ({levels[0]} to {levels[-1]}). Are all "
            "rows of one system, whatever it says?",
            "keep the rows of one value, or give it columns as a component",
        )


def pressure_range(records: list[Observation]) -> tuple[float, float] | None:
    """As printed, if the pressure is not one and the same."""
    levels = [value for text in _pressures(records) if (value := parse_measured(text))]
    is_varied = levels and max(levels) > SAME_PRESSURE * min(levels)
    return (min(levels), max(levels)) if is_varied else None


def _pressures(records: list[Observation]) -> list[str]:
    return [
        record.conditions[columns[0]].text
        if (columns := record.block.layout.columns("pressure"))
        else f"{record.block.pressure or 0:g}"
        for record in records
    ]


def _varying(
    records: list[Observation], answers: Answers, names: tuple[str, ...]
) -> Iterator[tuple[str, list[str]]]:
    """The heading of each such column, and its value in each record."""
    layout = records[0].block.layout
    # Beside a vapour, the pressure is a result.
    if pressure_range(records) and not _has_vapour(layout):
        heading = next(map(layout.heading, layout.columns("pressure")), "") or "p/kPa"
        if heading not in answers.confirmed:
            yield heading, _pressures(records)
    for column in records[0].conditions:
        heading = layout.heading(column) or f"column {column}"
        is_settled = column in answers.columns or heading in answers.confirmed
        if is_settled or column in layout.explained or column in layout.columns("pressure"):
            continue
        cells = (record.conditions.get(column) for record in records)
        values = [parse_measured(cell.text) if cell else None for cell in cells]
        numbers = [value for value in values if value is not None]
        if len(set(numbers)) < 2 or 2 * len(numbers) < len(values):
            continue
        is_held = 2 * len(set(numbers)) <= len(numbers)
        is_counter = all(b - a in (0, 1) or b == 1 for a, b in pairwise(numbers))
        if column not in layout.headings:
            is_condition = not is_counter
        elif re.fullmatch("pH", heading, re.IGNORECASE):
            is_condition = is_held
        else:
            is_condition = not _is_explained(heading, names) and (
                is_held or not is_counter or numbers[0] == 0
            )
        if is_condition:
            yield heading, ["none" if value is None else f"{value:g}" for value in values]


def _has_vapour(layout: Layout) -> bool:
    if layout.quantity and layout.quantity.name == "pressure":
        return True
    texts = [cell.text for cell in layout.headings.values()]
    phases = (matched_phase(match) for text in texts for match in PHASE_WORD.finditer(text))
    return VAPOUR in phases or any(re.match(r"y[\d_ ]", text) for text in texts)


def _is_explained(heading: str, names: tuple[str, ...]) -> bool:
    """A result, a label, or an amount of one of the components, such as its share of the feed."""
    if is_other_quantity(heading) or IDENTIFIER.fullmatch(heading) or REMARK.search(heading):
        return True
    if LIKE_TEMPERATURE.search(heading):
        return True
    rest = split_unit(heading.replace("_", " "))[0].casefold()
    for name in sorted(names, key=len, reverse=True):
        rest = rest.replace(name, " ")
    if any(SALT.search(name) and "yl " not in name for name in names):
        rest = re.sub(r"salt|\bil\b", " ", rest)
    is_feed = re.search("feed|ratio", rest)
    if ADDITIVE.search(rest) and not is_feed:
        return False
    found = unmarked({0: SYMBOL.sub(" ", PHASE_WORD.sub(" ", rest))})
    return not found or all(map(is_harmless, re.findall(r"[^\W\d]+", found[0].name)))
