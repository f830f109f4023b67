"""Compare solvents for one extraction duty, from a fit of each."""

import argparse
import sys

from tieline.cli.common.duty import add_duty_flags, given
from tieline.cli.common.inputs import number
from tieline.cli.common.text import describe


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("results", nargs="+", metavar="RESULT.json", help="fits that share a solute and a carrier")
    add("--solute-fraction", required=True, type=number, metavar="X", help="in the feed")
    add("--target", type=number, metavar="0.95", help="the recovery wanted (default: 0.95)")
    amount = parser.add_mutually_exclusive_group()
    amount.add_argument(
        "--times-minimum", type=number, metavar="1.5", help="of each solvent (default: 1.5)"
    )
    amount.add_argument("--solvent-ratio", type=number, metavar="S/F", help="the same for all")
    add("--carrier", metavar="NAME", help="or its number; default: that of the first fit")
    add_duty_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.extraction.records import Duty
    from tieline.intake.documents import read_document, record_of
    from tieline.regression.result import FitResult

    duty = record_of(given(arguments, "solute_fraction", "times_minimum", "carrier"), Duty)
    results = [read_document(path, FitResult) for path in arguments.results]

    from tieline.cli.common.waiting import explaining_compilation
    from tieline.extraction.comparison import compare_solvents
    from tieline.report import extraction_tables as tables

    with explaining_compilation():
        found = compare_solvents(results, duty)
    if arguments.json:
        print(found.model_dump_json())
    elif arguments.csv:
        sys.stdout.buffer.write(tables.comparison_csv(found))
    else:
        heading = [tables.duty_text(found), *filter(None, [tables.conclusion(found)])]
        heading.append("In brackets: each fit's 95 % limits.")
        print(describe(heading, [tables.comparison_table(found)], tables.comparison_notes(found)))
    return 0
