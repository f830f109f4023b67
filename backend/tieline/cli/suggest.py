"""Suggest the feeds to measure next, as masses to weigh."""

import argparse

from tieline.cli.common.flags import add_flags, options_from
from tieline.cli.common.inputs import show_notes
from tieline.cli.common.text import describe
from tieline.errors import concerning
from tieline.regression.planning.records import FeedOptions


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("result", metavar="RESULT.json", help="from `fit --json`, or a download")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_flags(parser, FeedOptions)


def run(arguments: argparse.Namespace) -> int:
    from tieline.intake.documents import read_document
    from tieline.regression.result import FitResult

    options = options_from(arguments, FeedOptions)
    result = read_document(arguments.result, FitResult)

    from tieline.cli.common.waiting import explaining_compilation
    from tieline.regression.planning.suggesting import suggest_feeds
    from tieline.report.feed_tables import feed_table, headline_of

    with concerning(arguments.result), explaining_compilation():
        plan = suggest_feeds(result, options)
    show_notes(arguments.result, plan.notes)
    text = describe([headline_of(plan)], [feed_table(plan)], plan.warnings)
    print(plan.model_dump_json() if arguments.json else text)
    return 0
