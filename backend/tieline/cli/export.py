"""`tieline export`."""

import argparse
import sys

HELP = "Write a fit result in another format"


def configure(parser: argparse.ArgumentParser) -> None:
    from tieline.report.exports import FORMATS

    parser.add_argument("result", metavar="RESULT.json", help="from `fit --json`, or a download")
    parser.add_argument(
        "--format", required=True, choices=list(FORMATS), help="written to standard output"
    )


def run(arguments: argparse.Namespace) -> int:
    from tieline.intake.documents import read_document
    from tieline.regression.result import FitResult
    from tieline.report.exports import export

    sys.stdout.buffer.write(export(read_document(arguments.result, FitResult), arguments.format))
    return 0
