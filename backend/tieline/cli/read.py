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
    lines = measurements.as_json()
    if arguments.json:
        print(json.dumps({"components": measurements.names, "tie_lines": lines}))
        return 0
    if measurements.source:
        print(f"Source: {measurements.source}\n")
    print(legend(measurements.names))
    converted = ", converted from mass fractions" if measurements.basis == "mass" else ""
    print(f"\nTie lines in mole fractions{converted}")
    rows = [["", "T/K", *pair_headings(len(measurements.names))]]
    rows += [[str(k), f"{x['T']:.2f}", *pair_cells(x["measured"])] for k, x in enumerate(lines, 1)]
    if measurements.pressures is not None:
        pressures = (f"{line['P']:g}" if "P" in line else "" for line in lines)
        for row, text in zip(rows, ("P/kPa", *pressures), strict=True):
            row.insert(2, text)
    print(table(rows))
    if measurements.uncertainties is not None:
        print("\nUncertainties are stated; fit --uncertainty-weights uses them")
    if measurements.cloud_points:
        print(f"\n{len(measurements.cloud_points)} cloud point(s), which are not fitted")
    return 0
