"""A fit as CSV: the whole on one sheet, or its parameters in every unit of the literature."""

from collections.abc import Iterator
from itertools import permutations
from typing import get_args

from tieline.models.catalogue import MODELS, Unit
from tieline.models.parameters import ParameterSet, equations_of, units_of
from tieline.models.terms import with_unit
from tieline.regression.joint.result import JointResult
from tieline.regression.ranking import ranked
from tieline.regression.result import FitResult
from tieline.report import tables
from tieline.report.exports.origins import provenance_of
from tieline.report.exports.provenance import statements
from tieline.report.exports.sheets import joint_sheets
from tieline.report.implications import implication_tables
from tieline.report.reliability import describe_fixed_solute
from tieline.report.steering import departures, fixed_by_pair, prior_statements, tie_line_marks
from tieline.report.tables import Line, csv_bytes


def render_csv(result: FitResult) -> bytes:
    parts = (_summary, _parameters, _estimates, _implications, _residuals, _tie_lines)
    return csv_bytes(*(part(result) for part in parts))


def render_joint_csv(result: JointResult) -> bytes:
    return csv_bytes(*(table.lines() for sheet in joint_sheets(result).values() for table in sheet))


def render_units(result: ParameterSet) -> bytes:
    in_unit = provenance_of(result).parameter_table
    return csv_bytes(
        ([statement] for statement in statements(result)),
        tables.component_table(result).lines(),
        *(in_unit(unit).lines() for unit in get_args(Unit)),
    )


def _summary(result: FitResult) -> Iterator[Line]:
    yield ["Components", *result.components]
    if result.source:
        yield ["Source", result.source]
    if roles := result.find_roles():
        for role, name in vars(roles.named(result.components)).items():
            yield [role.capitalize(), name]
    yield ["Verdict", result.verdict.headline.lower()]
    for topic, answer in result.verdict.answers().items():
        yield [topic, answer.summary, answer.detail]
    if steered := departures(result.options):
        yield ["Steering", steered]
    yield ["Aim", result.aim]
    for statement in prior_statements(result):
        yield ["Prior", statement]
    for fault in result.faults:
        yield ["Fault", fault]
    for warning in ranked(result.warnings):
        yield ["Warning", warning]
    for note in result.notes:
        yield ["Note", note]
    yield ["RMSD (mole fraction)", result.rmsd]
    if result.leave_one_out:
        yield ["Leave-one-out RMSD", result.leave_one_out.rmsd]
    if (fixed := result.fixed_solute) and fixed.rmsd is not None:
        yield ["Fixed-solute RMSD", fixed.rmsd, describe_fixed_solute(fixed)]
    yield ["Objective", result.objective]
    yield ["Objective RMSD", result.objective_rmsd]
    yield ["Optimizer", result.optimizer]
    if result.seed is not None:
        yield ["Seed", result.seed]
    if result.version:
        yield ["Tieline version", result.version]


def _parameters(result: FitResult) -> Iterator[Line]:
    values, names = result.parameters, result.components
    yield []
    yield ["Model", MODELS[result.model].title]
    for equation in equations_of(result):
        yield ["Equation", equation]
    yield ["Units", units_of(result)]
    yield []
    matrices = {with_unit(f"{n}_ij", n).replace(" ", ""): m for n, m in values.matrices.items()}
    fixed = fixed_by_pair(result)
    yield ["Component i", "Component j", *matrices, *["Fixed in this pair"] * bool(fixed)]
    for i, j in permutations(range(len(names)), 2):
        mark = [fixed.get((min(i, j), max(i, j)), "")] * bool(fixed)
        yield [names[i], names[j], *(matrix[i][j] for matrix in matrices.values()), *mark]
    if values.r is not None and values.q is not None:
        yield []
        yield ["Component", "r", "q"]
        for name, r, q in zip(names, values.r, values.q, strict=True):
            yield [name, r, q]
    if values.Q is not None:
        yield []
        yield ["Q", values.Q]


def _estimates(result: FitResult) -> Iterator[Line]:
    if result.uncertainty is None:
        return
    yield []
    yield ["Fitted parameter", "Value", "Standard error", "Remark"]
    yield from tables.estimate_table(result).rows


def _implications(result: FitResult) -> Iterator[Line]:
    for table in implication_tables(result):
        yield from table.lines()


def _marks(result: FitResult) -> list[list[str]]:
    """A column with its heading, which has no cells if every tie line counted alike."""
    marks = tie_line_marks(result)
    return [[cell] * any(marks) for cell in ("Remark", *marks)]


def _residuals(result: FitResult) -> Iterator[Line]:
    if not result.residuals:
        return
    left_out = result.leave_one_out.tie_lines if result.leave_one_out else []
    marks = _marks(result)
    yield []
    yield ["Tie line", "RMSD", "Outlier", *["Leave-one-out RMSD"] * bool(left_out), *marks[0]]
    for k, residual in enumerate(result.residuals):
        yield [
            k + 1,
            residual.rmsd,
            "yes" if residual.outlier else "no",
            *left_out[k : k + 1],
            *marks[k + 1],
        ]


def _tie_lines(result: FitResult) -> Iterator[Line]:
    columns = [f"{name} ({phase})" for phase in ("I", "II") for name in result.components]
    marks = _marks(result)
    yield []
    yield ["Tie lines in mole fractions"]
    yield [
        "Tie line",
        "T/K",
        *(f"{column} {kind}" for kind in ("measured", "calculated") for column in columns),
        *marks[0],
    ]
    for number, line in enumerate(result.tie_lines, 1):
        yield [
            number,
            line.T,
            *(x for phase in (*line.measured, *line.calculated) for x in phase),
            *marks[number],
        ]
