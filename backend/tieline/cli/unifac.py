"""Predict the tie lines of each file with UNIFAC, and give the RMSD."""

import argparse

from tieline.cli.common.flags import add_flags, options_from
from tieline.cli.common.inputs import add_reader_options, load
from tieline.cli.common.text import describe
from tieline.errors import concerning
from tieline.option_fields import Options, like
from tieline.regression.options import FitOptions


class GroupOptions(Options):
    groups: dict[str, str] = like(FitOptions, "groups", {})


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="tie-line files")
    parser.add_argument("--json", action="store_true", help="print one JSON object per line")
    add_flags(parser, GroupOptions)
    add_reader_options(parser)


def run(arguments: argparse.Namespace) -> int:
    groups = options_from(arguments, GroupOptions).groups
    systems = [(path, load(path, arguments)) for path in arguments.files]

    from tieline.cli.common.waiting import explaining_compilation
    from tieline.regression.comparison import compare_unifac
    from tieline.report.unifac_tables import SOURCES, unifac_tables

    for path, measurements in systems:
        with concerning(path), explaining_compilation():
            comparison = compare_unifac(measurements, groups)
        if arguments.json:
            print(comparison.model_dump_json(ensure_ascii=True), flush=True)
        else:
            print(describe([path], unifac_tables(comparison), []), end="\n\n", flush=True)
    if not arguments.json:
        print(SOURCES)
    return 0
