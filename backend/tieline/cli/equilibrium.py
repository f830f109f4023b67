"""Test a feed's stability and find its phases, with or without reactions."""

import argparse

from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.result import EquilibriumOptions, EquilibriumResult
from tieline.cli.common.flags import add_flags, options_from
from tieline.cli.common.inputs import show_notes
from tieline.cli.common.text import describe, legend, table
from tieline.errors import concerning
from tieline.report.numbers import fraction


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM.json", help="a problem, or an earlier result")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.epilog = EquilibriumOptions.__doc__
    add_flags(parser, EquilibriumOptions)


def run(arguments: argparse.Namespace) -> int:
    from tieline.intake.documents import read_document

    options = options_from(arguments, EquilibriumOptions)
    problem = read_document(arguments.problem, EquilibriumProblem)

    from tieline.calculator.solving import equilibrate
    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.kernel_cache import CALCULATOR

    with (
        concerning(arguments.problem),
        explaining_compilation(CALCULATOR),
        progress_line() as progress,
    ):
        result = equilibrate(problem, options, progress)
    show_notes(arguments.problem, result.notes)
    print(result.model_dump_json() if arguments.json else _text(result))
    return 0


def _text(result: EquilibriumResult) -> str:
    from tieline.report.equilibrium_inputs import parameter_tables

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
    if parameters := describe([], parameter_tables(problem), []):
        lines += ["", parameters]
    return "\n".join(
        [
            *lines,
            "",
            f"Lowest tangent-plane distance  {result.tpdf_min:.9g} RT",
            f"Lowest Gibbs energy            {result.g_min:.9g} RT",
            f"Gibbs energy as one phase      {result.g_single_phase:.9g} RT",
        ]
    )
