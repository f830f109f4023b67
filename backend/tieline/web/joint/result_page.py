"""What the page of a joint result shows beyond its fields, and the calculator's form for it."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tieline.calculator.problem import EquilibriumProblem
from tieline.jobs.kinds.equilibrium import EquilibriumRequest
from tieline.models.stated import Fitted
from tieline.regression.joint.result import JointResult
from tieline.regression.trust.records import Estimate
from tieline.regression.variables import parameter_named
from tieline.report.joint_tables import temperature_range, uninformed
from tieline.web.equilibrium.filling import pressure_texts, sheet_of, verdict_words
from tieline.web.equilibrium.sheet import Sheet
from tieline.wording import listed


@dataclass(frozen=True)
class PairRow:
    """Each cell is a value and, if it was fitted, its estimate. A pair without data has none."""

    names: tuple[str, str]
    numbers: tuple[int, int]
    mark: str
    cells: list[tuple[float, Estimate | None]]


def pair_rows(result: JointResult) -> Iterator[PairRow]:
    values, gaps, names = result.parameters, uninformed(result), result.components
    marks, empty = gaps.marks(), {*map(frozenset, gaps.empty)}
    found = {parameter_named(each.name): each for each in result.estimates}
    for i, j in itertools.combinations(range(len(names)), 2):
        cells = [
            (matrix[row][column], found.get((term, row, column)))
            for term, matrix in values.terms.items()
            for row, column in ((i, j), (j, i))
        ]
        if values.alpha:
            cells += [(values.alpha[i][j], found.get(("alpha", i, j), found.get(("alpha", j, i))))]
        pair = frozenset((names[i], names[j]))
        shown = [] if pair in empty else cells
        yield PairRow((names[i], names[j]), (i + 1, j + 1), marks.get(pair, ""), shown)


def steering_of(result: JointResult) -> str:
    """A sentence on what did not count as usual, or was not fitted. Empty for a plain fit."""
    phrases = [
        f"set {number} at weight {fit.weight:g}" if fit.weight else f"set {number} only as a check"
        for number, fit in enumerate(result.data_sets, 1)
        if fit.weight != 1
    ]
    phrases += [f"{listed([*result.options.fixed])} fixed"] if result.options.fixed else []
    return f"Fitted with {'; '.join(phrases)}." if phrases else ""


def sheet_of_joint(result: JointResult) -> Sheet:
    """The feed starts inside one data set in the fit, so that it holds no pair without data."""
    fit = min(result.data_sets, key=lambda each: (not each.weight, not each.tie_lines))
    amounts, temperature = np.full(2, 0.5), fit.temperatures[0]
    if fit.tie_lines:
        line = fit.tie_lines.tie_lines[fit.points // 2]
        amounts, temperature = np.mean(line.measured, axis=0).round(4), line.T
    feed = dict(zip(fit.components, amounts.tolist(), strict=True))
    model = Fitted(
        kind="fit",
        model=result.model,
        parameters=result.parameters,
        measured=temperature_range(result),
        faults=result.faults,
    )
    remarks = [" ".join(verdict_words(result.verdict))]
    remarks += uninformed(result).statements(are_zeros=True)
    if acids := [each.component for each in result.vapour_pressures if each.dimers]:
        remarks.append(f"The fit allows for dimers of {listed(acids)}; the vapour here does not.")
    problem = EquilibriumProblem(
        components=result.components,
        T=temperature,
        feed=[feed.get(name, 0.0) for name in result.components],
        model=model,
        remarks=remarks,
    )
    sheet = sheet_of(EquilibriumRequest(problem=problem))
    keys = dict(zip(result.components, sheet.components, strict=True))
    for each in result.vapour_pressures:
        sheet.texts |= pressure_texts(each.equation, keys[each.component])
    return sheet
