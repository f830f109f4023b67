"""The builder of tie lines."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.intake.answers import Answers
from tieline.intake.blocks import NARROWEST_TABLE, find_blocks
from tieline.intake.choices import choose
from tieline.intake.columns import Columns
from tieline.intake.conditions import pressure_of, split_by_conditions
from tieline.intake.findings import Choice, Draft, NoTieLinesError, UnansweredError
from tieline.intake.grid import Grid, list_rows, quoted
from tieline.intake.layout import PHASES
from tieline.intake.lookup import with_molar_masses
from tieline.intake.naming import (
    NAMES_HINT,
    Values,
    component_names,
    known_molar_mass,
    question_molar_masses,
    with_constants,
)
from tieline.intake.preamble import Preamble
from tieline.intake.records import DataSet, Liquid, Observation, gather
from tieline.intake.table import TypedTable, describe
from tieline.intake.temperatures import read_temperature
from tieline.intake.uncertainties import stated_uncertainties
from tieline.intake.values import (
    IDENTICAL_PHASES,
    ROUNDING_ERROR,
    check_width,
    complete,
    liquid_error,
)
from tieline.intake.vocabulary import CALCULATED
from tieline.measurements import CloudPoint, Component, Measurements, mole_uncertainties


def build_tie_lines(table: TypedTable, draft: Draft, answers: Answers) -> None:
    preamble = Preamble([row for row in table.grid if row.is_comment])
    dataset = _choose_dataset(table, draft, answers)
    describe(draft, table, dataset, preamble)
    layout = dataset.tie_lines[0].block.layout
    if not layout.is_clean:
        liquids = [liquid for record in dataset.records for liquid in record.liquids]
        used = {k for liquid in liquids for k, cell in liquid.items() if cell.text}
        dataset.unused = set(range(max(used) + 1, len(layout.names)))
    TieLineBuilder(Columns(draft, answers, dataset, dataset.tie_lines, preamble)).read()


def may_hold_tie_lines(grid: Grid) -> bool:
    try:
        return bool(gather(find_blocks(grid, Answers())))
    except NoTieLinesError:
        return False
    except InputError:
        return any(row.number_count >= NARROWEST_TABLE for row in grid)


def _choose_dataset(table: TypedTable, draft: Draft, answers: Answers) -> DataSet:
    if not table.datasets:
        if answers.columns and not table.blocks[0].layout.has_two_phases:
            raise UnansweredError("columns", "each of the two phases needs its columns")
        raise NoTieLinesError(
            f"row {table.blocks[0].rows[0].number}: there are no tie lines: no row gives the "
            "compositions of two liquids. Cloud points of a binodal curve alone cannot be fitted"
        )
    if draft.datasets:
        return table.datasets[0]  # the table is itself one data set of a ThermoML record
    datasets = split_by_conditions(table.datasets, answers)
    choices = [
        Choice(str(k), f"{dataset.label or 'no name'} (tie lines: {len(dataset.tie_lines)})")
        for k, dataset in enumerate(datasets, 1)
    ]
    key = answers.dataset
    if len(choices) > 1:
        draft.datasets = choices
        draft.rows.update({r.number: "other data set" for b in table.blocks for r in b.rows})
        measured = [
            choice
            for choice, one in zip(choices, datasets, strict=True)
            if not CALCULATED.match(one.label)
        ]
        if key is None and len(measured) == 1:
            key = measured[0].key
            draft.assumptions.append(
                f"{quoted(measured[0].label)} was read; the rest is calculated."
            )
    index = choose(choices, key, "dataset")
    draft.dataset = choices[index].key if draft.datasets else None
    return datasets[index]


class TieLineBuilder:
    """The numbers of one data set. Each step reports all that is wrong before giving up."""

    def __init__(self, columns: Columns) -> None:
        self.columns, self.lines, self.layout = columns, columns.records, columns.layout
        self.draft, self.dataset, self.answers = columns.draft, columns.dataset, columns.answers
        self.notes = columns.notes

    def read(self) -> None:
        draft, columns = self.draft, self.columns
        columns.question_text()
        temperatures, values = [], []
        for line in self.lines:
            with draft.reporting():
                for row in line.rows:
                    check_width(row, line.block.layout)
                values.append([columns.values(line, liquid) for liquid in line.liquids])
            with draft.reporting():
                temperatures.append(columns.temperature(line))
        with draft.reporting():
            draft.basis = columns.basis()
        if len(values) < len(self.lines):
            return
        draft.components = with_constants(self._names(values), columns.preamble, self.answers)
        if columns.are_small_percentages and set(values[0][0]) == set(values[0][1]):
            raise columns.small_percentages()
        question_molar_masses(columns, draft.components, are_used=False)
        fractions = self._tie_lines(values)
        if draft.errors or draft.questions or draft.basis is None:
            return
        weights = self._molar_masses() if draft.basis == "mass" else np.ones(fractions.shape[2])
        clouds = self._cloud_points(weights, set(temperatures))
        feeds = self._feeds(weights)
        uncertainties = stated_uncertainties(columns, len(weights))
        if draft.basis == "mass" and not np.isnan(uncertainties).all():
            uncertainties = mole_uncertainties(fractions, uncertainties, weights)
        if not draft.errors and not draft.questions:
            draft.measurements = Measurements(
                draft.components,
                np.array(temperatures),
                fractions / weights,
                draft.basis,
                columns.preamble.source,
                tuple(dict.fromkeys(self.notes)),
                cloud_points=clouds,
                feeds=feeds,
                source_rows=tuple(line.rows[0].number for line in self.lines),
                pressures=np.array([pressure_of(line) for line in self.lines], dtype=float),
                uncertainties=uncertainties,
            )

    @cached_property
    def _constants(self) -> list[tuple[str, float | None]]:
        """Only a molality needs molar masses before it is a fraction."""
        is_needed = "molality" in self.columns.measures
        return [(c.name, known_molar_mass(c) if is_needed else None) for c in self.draft.components]

    def _complete(
        self, record: Observation, liquid: Liquid, values: dict[int, float], phase: str
    ) -> tuple[Array, float]:
        fractions = self.columns.as_fractions(record, liquid, values, self._constants)
        return complete(
            fractions, liquid, len(self._constants), 100 if self.draft.percent else 1, phase
        )

    def _names(self, values: Values) -> list[str]:
        layout = replace(
            self.layout, names=self.layout.names[: min(self.dataset.unused, default=None)]
        )
        known = [name or f"component {k}" for k, name in enumerate(layout.names, 1)]
        self.draft.components = tuple(map(Component, known))
        names = component_names(
            layout,
            self.dataset.listed_names,
            values,
            self.answers,
            self.notes,
            is_whole="amount" in self.columns.measures,
        )
        if len(set(names)) < len(names):
            raise UnansweredError("components", "two components have the same name", NAMES_HINT)
        return names

    def _tie_lines(self, printed: Values) -> Array:
        count = len(self.draft.components)
        fractions, sums = np.zeros((len(printed), 2, count)), np.ones((len(printed), 2))
        for k, line in enumerate(self.lines):
            with self.draft.reporting():
                for p, phase in enumerate(PHASES):
                    fractions[k, p], sums[k, p] = self._complete(
                        line, line.liquids[p], printed[k][p], f"phase {phase}"
                    )
                first, second = fractions[k] / sums[k, :, None]
                if np.abs(first - second).max() < IDENTICAL_PHASES:
                    raise liquid_error(
                        line.liquids[1],
                        "phase II is identical to phase I, so this is not a tie line; correct "
                        "the row or remove it",
                    )
        self.draft.sums, errors = sums, np.abs(sums - 1)
        whole = 100 if self.draft.percent else 1
        if uneven := np.flatnonzero(errors.max(axis=1) > ROUNDING_ERROR).tolist():
            self.notes.append(
                f"In {list_rows([self.lines[k].rows[0] for k in uneven])} a phase does not sum to "
                f"{whole} (at worst {whole * sums.flat[errors.argmax()]:.4g}). Every "
                "phase was scaled to sum to 1."
            )
        for k, component in enumerate(self.draft.components):
            if not self.draft.errors and not fractions[:, :, k].any():
                self.notes.append(
                    f"{component.name} is 0 in every phase, so the data say nothing about it."
                )
        return fractions

    def _molar_masses(self) -> Array:
        components = self.draft.components
        for k, component in enumerate(components, 1):
            if component.name == f"component {k}" and component.molar_mass is None:
                text = f"mass fractions need molar masses, but component {k} has no name"
                raise UnansweredError("components", text, NAMES_HINT)
        try:
            self.draft.components, matches = with_molar_masses(components)
        except InputError as error:
            raise UnansweredError("components", str(error)) from None
        self.notes += matches
        return np.array([component.molar_mass for component in self.draft.components])

    def _moles(self, record: Observation, liquid: Liquid, weights: Array) -> tuple[float, ...]:
        values = self.columns.values(record, liquid)
        moles = self._complete(record, liquid, values, "the liquid")[0] / weights
        return tuple((moles / moles.sum()).tolist())

    def _cloud_points(self, weights: Array, measured_at: set[float]) -> tuple[CloudPoint, ...]:
        points, kept, unread = [], [], []
        answers = self.answers
        if len(measured_at) == 1:
            update = {"temperature": min(measured_at), "temperature_unit": "K"}
            isothermal = answers.model_copy(update=update)
        for record in self.dataset.records:
            if len(record.liquids) == 1:
                is_stated = record.temperature or record.block.temperature or len(measured_at) > 1
                try:
                    if record.block.layout.symbol_basis != self.layout.symbol_basis:
                        raise record.rows[0].error("another basis than that of the tie lines")
                    kelvin = read_temperature(record, answers if is_stated else isothermal, [])
                    points.append(
                        CloudPoint(kelvin, self._moles(record, record.liquids[0], weights))
                    )
                    kept += record.rows
                except InputError as error:
                    # Among tie lines, such a row may be a damaged one.
                    if record.block.layout.has_two_phases:
                        self.draft.report(error)
                    unread += record.rows
        if kept:
            self.notes.append(
                f"Rows with one liquid are cloud points, left out of the fit: {list_rows(kept)}."
            )
        if unread:
            self.notes.append(f"Cloud points that are unclear were left out: {list_rows(unread)}.")
        return tuple(points)

    def _feeds(self, weights: Array) -> tuple[tuple[float, ...] | None, ...]:
        feeds: list[tuple[float, ...] | None] = [None] * len(self.lines)
        for k, line in enumerate(self.lines):
            if line.feed:
                with suppress(InputError):
                    feeds[k] = self._moles(line, line.feed, weights)
        if unread := [
            r.rows[0] for r, x in zip(self.lines, feeds, strict=True) if r.feed and not x
        ]:
            self.notes.append(f"Feeds that are no composition were left out: {list_rows(unread)}.")
        return tuple(feeds) if any(feeds) else ()
