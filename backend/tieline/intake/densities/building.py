"""The builder of densities: one mixture from each data set of a table."""

from collections.abc import Iterator

from pydantic import ValidationError

from tieline.errors import InputError
from tieline.intake.answers import Answers, ComponentAnswer
from tieline.intake.columns import Columns, number_in
from tieline.intake.composition import read_composition
from tieline.intake.conditions import pressure_range
from tieline.intake.densities.data import (
    HIGHEST_DENSITY,
    LOWEST_DENSITY,
    MAX_MIXTURES,
    MAX_POINTS,
    DensityData,
    DensityMixture,
    DensityPoint,
)
from tieline.intake.findings import Draft, UnansweredError
from tieline.intake.grid import Cell, list_rows
from tieline.intake.preamble import Preamble
from tieline.intake.quantities import DENSITY
from tieline.intake.records import BLANKS, Observation
from tieline.intake.table import TypedTable, describe
from tieline.refusals import describe_invalid

NOT_MEASURED = {*BLANKS, "n/a", "na"}


def build_densities(table: TypedTable, draft: Draft, answers: Answers) -> None:
    size = sum(len(block.rows) * len(block.layout.columns("density")) for block in table.blocks)
    if size > MAX_POINTS or len(table.datasets) > MAX_MIXTURES:
        raise InputError(f"the limit is {MAX_POINTS:,} points of {MAX_MIXTURES} mixtures")
    if len(table.datasets) > 1:
        # Constants that are given by position cannot hold for every mixture.
        named = [ComponentAnswer(name=one.name) for one in answers.components]
        answers = answers.model_copy(update={"components": tuple(named)})
    mixtures = list(draft.densities.mixtures if draft.densities else [])
    noted = len(draft.assumptions) * bool(mixtures)
    try:
        for dataset in table.datasets:
            preamble = Preamble(dataset.records[0].block.comments)
            describe(draft, table, dataset, preamble)
            columns = Columns(draft, answers, dataset, dataset.records, preamble)
            with draft.reporting():
                if mixture := _mixture(columns):
                    mixture.notes.extend(dict.fromkeys(draft.assumptions[noted:]))
                    mixtures.append(mixture)
            noted = len(draft.assumptions)
        if len(table.datasets) > 1:
            draft.components = ()
        if not draft.errors and not draft.questions:
            draft.densities = DensityData(mixtures=mixtures)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None


def _mixture(columns: Columns) -> DensityMixture | None:
    if pressures := pressure_range(columns.records):
        raise (
            columns.records[0]
            .rows[0]
            .error(
                "the pressure runs from {:g} to {:g}, and the models have no pressure term; keep"
                " the "
                "rows of one pressure".format(*pressures)
            )
        )
    columns.question_text()
    readings = list(_readings(columns))
    composition = read_composition(columns)
    if composition is None or columns.draft.basis is None:
        return None
    if not readings:
        raise columns.records[0].rows[0].error("the column of densities is empty")
    components, x = composition
    try:
        return DensityMixture(
            components=[component.name for component in components],
            molar_masses=[component.molar_mass or 0 for component in components],
            points=[
                DensityPoint(
                    T=T, x=x[k].tolist(), density=rho, row=columns.records[k].rows[0].number
                )
                for k, T, rho in readings
            ],
            basis=columns.draft.basis,
            file=columns.draft.place,
            source=columns.preamble.source,
        )
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None


def _readings(columns: Columns) -> Iterator[tuple[int, float, float]]:
    """The record, temperature and density of each point."""
    skipped = []
    for k, record in enumerate(columns.records):
        for column in record.block.layout.columns("density"):
            cell = record.rows[0].cell(column)
            if cell.text.lower() in NOT_MEASURED:
                skipped += record.rows
                continue
            with columns.draft.reporting():
                density = _density(columns, record, cell)
                yield k, columns.temperature(record, column), density
    if skipped:
        columns.notes.append(f"A density is missing in {list_rows(skipped)}.")


def _density(columns: Columns, record: Observation, cell: Cell) -> float:
    layout, asked = record.block.layout, columns.answers.unit
    heading, top = (
        layout.heading(cell.column),
        (layout.header or record.block.rows)[0].cell(cell.column),
    )
    stated = columns.quantity_unit(record.block, cell.column, DENSITY)
    if stated and asked not in (None, stated):
        raise top.error(f"the file says {stated}, but {asked} was asked for")
    if not (unit := stated or asked):
        raise UnansweredError(
            "unit",
            str(top.error("the density has no unit", heading)),
            "head the column density/(kg/m3) or density/(g/cm3), or give --unit",
        )
    value = number_in(cell, heading)
    if value <= 0:
        kind = "negative" if value else "zero"
        raise cell.error(f"the density {cell.text} is {kind}; it must be above 0", heading)
    density = round(value * DENSITY.size(unit), 9)
    if not LOWEST_DENSITY <= density <= HIGHEST_DENSITY:
        raise cell.error(f"no liquid has a density of {value:g} {unit}; check the unit", heading)
    return density
