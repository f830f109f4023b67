"""Find the liquids that a feed forms."""

import argparse
import json
import sys
import warnings
from dataclasses import asdict

from tieline.cli.common.inputs import number, numbers, parameters_in
from tieline.cli.common.text import legend, table
from tieline.report.numbers import fraction


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("parameters", metavar="PARAMETERS.json", help="parameters, or a result")
    parser.add_argument(
        "--feed", required=True, type=numbers, metavar="X1,X2,...", help="mole fractions, in order"
    )
    parser.add_argument("--temperature", required=True, type=number, metavar="K", help="in K")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    from tieline.errors import concerning
    from tieline.intake.documents import parse_json
    from tieline.intake.reading import file_content

    content = file_content(arguments.parameters)
    with concerning(arguments.parameters):
        document = parse_json(content)
        parameter_set = parameters_in(document)

    from tieline.cli.common.waiting import explaining_compilation
    from tieline.equilibrium.extrapolation import (
        ExtrapolationWarning,
        extrapolation_notes,
        notes_on_use,
    )
    from tieline.equilibrium.flash import flash

    quietly = warnings.catch_warnings(action="ignore", category=ExtrapolationWarning)
    with concerning(arguments.parameters), explaining_compilation(), quietly:
        phases = flash(parameter_set, arguments.feed, arguments.temperature)
    notes = extrapolation_notes(_measured_temperatures(document), arguments.temperature)
    notes += notes_on_use(parameter_set, arguments.feed, arguments.temperature)
    for note in notes:
        print(note, file=sys.stderr)
    if arguments.json:
        print(json.dumps({"phases": [asdict(phase) for phase in phases], "notes": notes}))
        return 0
    print(legend(parameter_set.components))
    liquids = "One liquid" if len(phases) == 1 else f"{len(phases)} liquids"
    print(f"\n{liquids} at {arguments.temperature:g} K, in mole fractions")
    headings = [f"x{k}" for k in range(1, len(parameter_set.components) + 1)]
    rows = ([fraction(value) for value in (phase.amount, *phase.x)] for phase in phases)
    print(table([["amount", *headings], *rows]))
    return 0


def _measured_temperatures(document: object) -> list[float]:
    """Those of a result. A parameter file may hold anything besides its parameters."""
    match document:
        case {"tie_lines": [*lines]}:
            found = (line.get("T") for line in lines if isinstance(line, dict))
            return [t for t in found if isinstance(t, float | int) and 0 < t < 1e6]
    return []
