"""Show how a tie-line file is understood."""

import argparse
import json

from tieline.cli.common.inputs import add_reader_options, load
from tieline.cli.common.text import legend, pair_cells, pair_headings, table


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a tie-line file")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reader_options(parser)


def run(arguments: argparse.Namespace) -> int:
    measurements = load(arguments.file, arguments)
    lines = list(
        zip(measurements.temperatures.tolist(), measurements.compositions.tolist(), strict=True)
    )
    if arguments.json:
        tie_lines = [{"T": temperature, "measured": phases} for temperature, phases in lines]
        print(json.dumps({"components": measurements.names, "tie_lines": tie_lines}))
        return 0
    if measurements.source:
        print(f"Source: {measurements.source}\n")
    print(legend(measurements.names))
    converted = ", converted from mass fractions" if measurements.basis == "mass" else ""
    print(f"\nTie lines in mole fractions{converted}")
    rows = (
        [str(number), f"{temperature:.2f}", *pair_cells(phases)]
        for number, (temperature, phases) in enumerate(lines, 1)
    )
    print(table([["", "T/K", *pair_headings(len(measurements.names))], *rows]))
    if measurements.cloud_points:
        print(f"\n{len(measurements.cloud_points)} cloud point(s), which are not fitted")
    return 0
