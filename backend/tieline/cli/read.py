"""Show how a data file is understood."""

import argparse
import json
from typing import TYPE_CHECKING

from tieline.cli.common.inputs import add_reader_options, load_data_set
from tieline.cli.common.text import legend, pair_cells, pair_headings, table

if TYPE_CHECKING:
    from tieline.binary_data import BinaryData


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="tie lines, vapour-liquid data, γ∞ or excess enthalpies"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reader_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.binary_data import BinaryData  # slow to import

    measurements = load_data_set(arguments.file, arguments)
    if isinstance(measurements, BinaryData):
        _show_binary(measurements, as_json=arguments.json)
        return 0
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


def _show_binary(data: "BinaryData", *, as_json: bool) -> None:
    from tieline.binary_data import KIND_TITLES
    from tieline.intake.binary.writing import clean_table

    if as_json:
        fields = data.model_dump(exclude={"source", "notes"})
        print(json.dumps(fields | {"components": data.names}))
        return
    if data.source:
        print(f"Source: {data.source}\n")
    print(f"{KIND_TITLES[data.kind].capitalize()}; fractions are by mole")
    print(table(clean_table(data, digits=6)[2:]))
