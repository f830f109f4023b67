"""`tieline equilibrium-study`."""

import argparse
import sys

HELP = "Compare the papers' optimizers on equilibrium problems"


def configure(parser: argparse.ArgumentParser) -> None:
    from tieline.cli.common.equilibrium_options import add_study_options

    parser.add_argument(
        "files", nargs="+", metavar="PROBLEM.json", help="each holds a problem, or a list of them"
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print the result as JSON")
    output.add_argument("--csv", action="store_true", help="print the tables as CSV")
    add_study_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.calculator.problem import EquilibriumProblem
    from tieline.cli.common.equilibrium_options import study_options
    from tieline.intake.documents import read_documents

    options = study_options(arguments)
    problems = [p for path in arguments.files for p in read_documents(path, EquilibriumProblem)]

    from tieline.calculator.study.running import study_equilibria
    from tieline.cli.common.equilibrium_text import describe_equilibrium_study
    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.kernel_cache import CALCULATOR
    from tieline.report.exports import export

    with explaining_compilation(CALCULATOR), progress_line() as progress:
        result = study_equilibria(problems, options, progress)
    for note in result.notes:
        print(note, file=sys.stderr)
    if arguments.csv:
        sys.stdout.buffer.write(export(result, "csv"))
    else:
        print(result.model_dump_json() if arguments.json else describe_equilibrium_study(result))
    return 0
