"""Compare population optimizers on equilibrium problems."""

import argparse
import sys

from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.study.result import EquilibriumStudyOptions
from tieline.cli.common.flags import add_flags, options_from
from tieline.cli.common.text import table


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="PROBLEM.json", help="each holds a problem, or a list of them"
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print the result as JSON")
    output.add_argument("--csv", action="store_true", help="print the tables as CSV")
    parser.epilog = EquilibriumStudyOptions.__doc__
    add_flags(parser, EquilibriumStudyOptions)


def run(arguments: argparse.Namespace) -> int:
    from tieline.intake.documents import read_documents

    options = options_from(arguments, EquilibriumStudyOptions)
    problems = [p for path in arguments.files for p in read_documents(path, EquilibriumProblem)]

    from tieline.calculator.study.running import study_equilibria
    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.kernel_cache import CALCULATOR
    from tieline.report import equilibrium_study_tables as tables
    from tieline.report.exports import export
    from tieline.report.study_conclusions import findings_of_equilibria

    runs = 2 * len(problems) * len(options.variants()) * options.repeats
    print(f"Up to {runs:,} runs.", file=sys.stderr)
    with explaining_compilation(CALCULATOR), progress_line() as progress:
        result = study_equilibria(problems, options, progress)
    for note in result.notes:
        print(note, file=sys.stderr)
    if arguments.csv:
        sys.stdout.buffer.write(export(result, "csv"))
    elif arguments.json:
        print(result.model_dump_json())
    else:
        for finding in findings_of_equilibria(result):
            print(f"{finding.headline}. {finding.evidence}\n")
        grids = [tables.contest_grid(result, contest) for contest in result.contests]
        grids = grids or [tables.cases_grid(result, [0], ["Successes"])]
        for grid in (*grids, tables.overall_grid(result)):
            rows = [grid.header, *([*map(grid.shown, row)] for row in grid.rows)]
            print(f"{grid.title}\n{table(rows)}\n")
        print(f"{tables.SUCCESS} Brackets hold the evaluations of a success.")
    return 0
