"""`tieline equilibrium`."""

import argparse

from tieline.cli.common.inputs import show_notes

HELP = "Test a feed's stability and find its phases, with or without reactions"


def configure(parser: argparse.ArgumentParser) -> None:
    from tieline.cli.common.equilibrium_options import add_search_options

    parser.add_argument("problem", metavar="PROBLEM.json", help="a problem, or an earlier result")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_search_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.calculator.problem import EquilibriumProblem
    from tieline.cli.common.equilibrium_options import search_options
    from tieline.errors import concerning
    from tieline.intake.documents import read_document

    options = search_options(arguments)
    problem = read_document(arguments.problem, EquilibriumProblem)

    from tieline.calculator.solving import equilibrate
    from tieline.cli.common.equilibrium_text import describe_equilibrium
    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.kernel_cache import CALCULATOR

    with (
        concerning(arguments.problem),
        explaining_compilation(CALCULATOR),
        progress_line() as progress,
    ):
        result = equilibrate(problem, options, progress)
    show_notes(arguments.problem, result.notes)
    print(result.model_dump_json() if arguments.json else describe_equilibrium(result))
    return 0
