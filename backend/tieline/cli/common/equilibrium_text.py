"""An equilibrium as plain text."""

from tieline.calculator.result import EquilibriumResult
from tieline.calculator.study.result import EquilibriumStudyResult
from tieline.cli.common.text import fraction, legend, table
from tieline.report import equilibrium_study_tables as tables


def describe_equilibrium(result: EquilibriumResult) -> str:
    problem, phases = result.problem, result.phases
    conditions = [
        f"{value:g} {unit}" for value, unit in ((problem.T, "K"), (problem.P, "kPa")) if value
    ]
    where = f" at {' and '.join(conditions)}" if conditions else ""
    headings = [f"x{k}" for k in range(1, len(problem.components) + 1)]
    rows = ([phase.type, f"{phase.moles:.6g}", *map(fraction, phase.x)] for phase in phases)
    lines = [
        legend(problem.components),
        "",
        f"The feed is {'stable' if result.stable else 'not stable'} as one phase{where}.",
        table([["phase", "moles", *headings], *rows]),
    ]
    if problem.reactions:
        headings = [f"X{i + 1}" for i in result.transformed_components]
        rows = ([p.type, f"{p.amount:.6g}", *map(fraction, p.X or [])] for p in phases)
        lines += [
            "",
            "In transformed moles and fractions",
            table([["phase", "amount", *headings], *rows]),
        ]
    return "\n".join(
        [
            *lines,
            "",
            f"Lowest tangent-plane distance  {result.tpdf_min:.9g} RT",
            f"Lowest Gibbs energy            {result.g_min:.9g} RT",
            f"Gibbs energy as one phase      {result.g_single_phase:.9g} RT",
        ]
    )


def describe_equilibrium_study(result: EquilibriumStudyResult) -> str:
    grids = [tables.contest_grid(result, contest) for contest in result.contests]
    grids = grids or [tables.cases_grid(result, [0], ["Successes"])]
    parts = [
        f"{grid.title}\n{table([grid.header, *([*map(grid.shown, row)] for row in grid.rows)])}"
        for grid in (*grids, tables.overall_grid(result))
    ]
    return "\n\n".join([*parts, f"{tables.SUCCESS} Brackets hold the evaluations of a success."])
