"""The flags that `extract` and `solvents` share."""

import argparse
from typing import Any

from tieline.cli.common.inputs import number

SHARED = ("basis", "feed_flow", "flow_unit", "temperature", "target", "solute", "solvent_ratio")


def add_duty_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--basis", choices=("mole", "mass"), help="of fractions and ratios (default: mole)")
    add("--feed-flow", type=number, metavar="FLOW", help="in the flow unit (default: 1)")
    add("--flow-unit", metavar="UNIT", help="such as kg/h, t/h, lb/h, kmol/h or mol/s")
    add("--temperature", type=number, metavar="K", help="default: that of the fit")
    add("--solute", metavar="NAME", help="or its number; default: that of the fit")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print one JSON object")
    output.add_argument("--csv", action="store_true", help="print the tables as CSV")


def given(arguments: argparse.Namespace, *own: str) -> dict[str, Any]:
    values = {name: getattr(arguments, name) for name in (*SHARED, *own)}
    return {name: value for name, value in values.items() if value is not None}
