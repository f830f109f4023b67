"""`tieline study`."""

import argparse
import sys

from tieline.cli.common.inputs import add_reader_options, load

HELP = "Compare optimizers, objectives, models or settings over repeated fits"


def configure(parser: argparse.ArgumentParser) -> None:
    from tieline.cli.common.study_options import add_study_options

    parser.add_argument("files", nargs="+", metavar="FILE", help="tie-line files")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print the result as JSON")
    output.add_argument("--csv", action="store_true", help="print the tables and every run as CSV")
    add_study_options(parser)
    add_reader_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.cli.common.study_options import study_options
    from tieline.regression.studies.design import feasible_fits

    options = study_options(arguments)
    systems = [load(path, arguments) for path in arguments.files]
    feasible_fits(systems, options)  # before the wait for the numerical code

    from tieline.cli.common.study_text import describe_study
    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.errors import TielineError
    from tieline.regression.studies.running import study
    from tieline.regression.warmup import warm_up
    from tieline.report.exports import export

    with explaining_compilation():
        warm_up()
    with progress_line() as progress:
        result = study(systems, options, progress)
    if not result.pooled:
        raise TielineError(f"every run failed; {arguments.files[0]}: {result.runs[0].error}")
    if arguments.csv:
        sys.stdout.buffer.write(export(result, "csv"))
    else:
        print(result.model_dump_json() if arguments.json else describe_study(result))
    return 0
