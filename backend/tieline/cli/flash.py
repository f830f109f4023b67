"""`tieline flash`."""

import argparse
import json
from dataclasses import asdict

from tieline.cli.common.text import fraction, legend, table

HELP = "Find the liquids that a feed forms"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("parameters", metavar="PARAMETERS.json", help="parameters, or a fit result")
    parser.add_argument(
        "--feed",
        required=True,
        type=_fractions,
        metavar="X1,X2,...",
        help="mole fractions, in the order of the components",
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


def _fractions(text: str) -> list[float]:
    fractions = []
    for position, part in enumerate(text.split(","), 1):
        try:
            fractions.append(float(part))
        except ValueError:
            raise argparse.ArgumentTypeError(
                f"entry {position}, “{part}”, is not a number; write the feed as 0.4,0.2,0.4"
            ) from None
    return fractions
