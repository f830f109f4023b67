"""The cells of one data set, turned into measurements."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.intake.answers import Answers
from tieline.intake.basis import find_basis
from tieline.intake.findings import Draft, UnansweredError
from tieline.intake.grid import Row, list_rows
from tieline.intake.layout import PHASES
from tieline.intake.lookup import with_molar_masses
from tieline.intake.naming import NAMES_HINT, Values, component_names, with_constants
from tieline.intake.numerals import is_below_detection
from tieline.intake.preamble import Preamble
from tieline.intake.records import BLANKS, DataSet, Liquid, Observation
from tieline.intake.temperatures import read_temperature
from tieline.intake.values import (
    IDENTICAL_PHASES,
    ROUNDING_ERROR,
    WORST_SUM_ERROR,
    check_width,
    complete,
    liquid_error,
    printed_values,
)
from tieline.measurements import CloudPoint, Component, Measurements


class DataSetReader:
    """The numbers of one data set. Each step reports all that is wrong before giving up."""

    def __init__(self, draft: Draft, dataset: DataSet, answers: Answers, preamble: Preamble):
        self.draft, self.dataset, self.answers, self.preamble = draft, dataset, answers, preamble
        self.lines = dataset.tie_lines
        self.layout = self.lines[0].block.layout
        self.notes = draft.assumptions
        self.whole = 1.0
        self.unused = self._unused_components()
        self.empty_columns = self._empty_columns()

    def read(self) -> None:
        draft, answers = self.draft, self.answers
        temperatures, printed = [], []
        for line in self.lines:
            with draft.reporting():
                for row in line.rows:
                    check_width(row, line.block.layout)
                printed.append([self._printed(line, liquid) for liquid in line.liquids])
            with draft.reporting():
                temperatures.append(read_temperature(line, answers, self.notes))
        with draft.reporting():
            draft.basis = find_basis(self.layout, self._prose(), self.preamble, answers, self.notes)
        if len(printed) < len(self.lines):
            return
        self._find_whole(printed)
        values = [[{k: x[k] / self.whole for k in x} for x in pair] for pair in printed]
        draft.components = with_constants(self._names(values), self.preamble, answers)
        fractions = self._tie_lines(printed)
        if draft.errors or draft.questions or draft.basis is None:
            return
        weights = self._molar_masses() if draft.basis == "mass" else np.ones(fractions.shape[2])
        clouds = self._cloud_points(weights, set(temperatures))
        feeds = self._feeds(weights)
        if not draft.errors:
            draft.measurements = Measurements(
                draft.components,
                np.array(temperatures),
                fractions / weights,
                draft.basis,
                self.preamble.source,
                tuple(dict.fromkeys(self.notes)),
                cloud_points=clouds,
                feeds=feeds,
                source_rows=tuple(line.rows[0].number for line in self.lines),
            )

    def _unused_components(self) -> set[int]:
        """A database has columns for more components than most of its systems have."""
        liquids = [liquid for record in self.dataset.records for liquid in record.liquids]
        used = {k for liquid in liquids for k, cell in liquid.items() if cell.text}
        return set() if self.layout.is_clean else set(range(max(used) + 1, len(self.layout.names)))

    def _empty_columns(self) -> set[int]:
        """A column that is empty throughout is left to difference; one empty cell is a slip."""
        cells = [cell for line in self.lines for x in line.liquids for cell in x.values()]
        empty = {cell.column for cell in cells} - {cell.column for cell in cells if cell.text}
        return empty if len(self.lines) > 1 else set()

    def _printed(self, record: Observation, liquid: Liquid) -> dict[int, float]:
        cells = {
            k: cell
            for k, cell in liquid.items()
            if k not in self.unused and (cell.text or cell.column not in self.empty_columns)
        }
        if any(is_below_detection(c.text) or c.text in BLANKS for c in cells.values()):
            self.notes.append("Dashes and values below detection (n.d., <…) were read as 0.")
        rows = record.block.rows if liquid is record.feed else record.rows
        return printed_values(cells, rows, record.block.layout)

    def _prose(self) -> list[Row]:
        """The text that may speak of this data set: its titles, the footnotes, and `#` lines."""
        kinds, last = self.draft.rows, self.lines[-1].rows[-1].number
        text = [r for r in self.draft.cells if kinds[r.number] == "text" and not r.is_comment]
        footnotes = [row for row in text if row.number > last]
        rows = [*self.preamble.remarks, *self.lines[-1].block.titles, *self.layout.header[:-1]]
        return [*rows, *footnotes]

    def _find_whole(self, printed: Values) -> None:
        sums = [sum(x.values()) for pair in printed for x in pair]
        cells = [cell for liquid in self.lines[0].liquids for cell in liquid.values()]
        percent = self.answers.percent
        if percent is None:
            middle = float(np.median(sums))
            is_headed = set(self.layout.factors.values()) == {100}
            is_signed = any("%" in cell.text for cell in cells)
            is_unity = abs(middle - 1) <= WORST_SUM_ERROR
            percent = middle > 2 or (is_headed and not is_signed and not is_unity)
            percent |= 2 * sum(total > 2 for total in sums) >= len(sums) > 2
            if percent:
                self.notes.append("The numbers were read as percentages.")
        self.draft.percent, self.whole = percent, 100.0 if percent else 1.0

    def _names(self, values: Values) -> list[str]:
        layout = replace(self.layout, names=self.layout.names[: min(self.unused, default=None)])
        known = [name or f"component {k}" for k, name in enumerate(layout.names, 1)]
        self.draft.components = tuple(map(Component, known))
        names = component_names(layout, self.dataset.listed_names, values, self.answers, self.notes)
        if len(set(names)) < len(names):
            raise UnansweredError("components", "two components have the same name", NAMES_HINT)
        return names

    def _tie_lines(self, printed: Values) -> Array:
        count = len(self.draft.components)
        fractions, sums = np.zeros((len(printed), 2, count)), np.ones((len(printed), 2))
        for k, line in enumerate(self.lines):
            with self.draft.reporting():
                for p, phase in enumerate(PHASES):
                    fractions[k, p], sums[k, p] = complete(
                        printed[k][p], line.liquids[p], count, self.whole, f"phase {phase}"
                    )
                first, second = fractions[k] / sums[k, :, None]
                if np.abs(first - second).max() < IDENTICAL_PHASES:
                    raise liquid_error(
                        line.liquids[1],
                        "phase II is identical to phase I, so this is not a tie line; correct "
                        "the row or remove it",
                    )
        self.draft.sums, errors = sums, np.abs(sums - 1)
        if uneven := np.flatnonzero(errors.max(axis=1) > ROUNDING_ERROR).tolist():
            self.notes.append(
                f"In {list_rows([self.lines[k].rows[0] for k in uneven])} a phase does not sum to "
                f"{self.whole:g} (at worst {self.whole * sums.flat[errors.argmax()]:.4g}). Every "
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
        values = self._printed(record, liquid)
        moles = complete(values, liquid, len(weights), self.whole, "the liquid")[0] / weights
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
