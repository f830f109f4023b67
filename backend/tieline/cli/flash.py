"""Find the liquids that a feed forms."""

import argparse
import json
from dataclasses import asdict

from tieline.cli.common.inputs import numbers
from tieline.cli.common.text import fraction, legend, table


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("parameters", metavar="PARAMETERS.json", help="parameters, or a fit result")
    parser.add_argument(
        "--feed", required=True, type=numbers, metavar="X1,X2,...", help="mole fractions, in order"
    )
    parser.add_argument("--temperature", required=True, type=float, metavar="K", help="in K")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    from tieline.errors import concerning
    from tieline.intake.documents import read_document
    from tieline.models.parameters import ParameterSet

    parameter_set = read_document(arguments.parameters, ParameterSet)

    from tieline.cli.common.waiting import explaining_compilation
    from tieline.equilibrium.flash import flash

    with concerning(arguments.parameters), explaining_compilation():
        phases = flash(parameter_set, arguments.feed, arguments.temperature)
    if arguments.json:
        print(json.dumps({"phases": [asdict(phase) for phase in phases]}))
        return 0
    print(legend(parameter_set.components))
    liquids = "One liquid" if len(phases) == 1 else f"{len(phases)} liquids"
    print(f"\n{liquids} at {arguments.temperature:g} K, in mole fractions")
    headings = [f"x{k}" for k in range(1, len(parameter_set.components) + 1)]
    rows = ([fraction(value) for value in (phase.amount, *phase.x)] for phase in phases)
    print(table([["amount", *headings], *rows]))
    return 0
