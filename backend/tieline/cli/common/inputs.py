"""The options of every command that reads tie lines, and how such a file is loaded."""

import argparse
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tieline.measurements import Measurements


def add_reader_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what a file leaves open")
    group.add_argument("--temperature", type=float, metavar="K", help="of every tie line, in K")
    group.add_argument("--basis", choices=("mole", "mass"), help="of the fractions in the file")
    group.add_argument("--sheet", metavar="NAME", help="of a workbook that has several")
    group.add_argument("--dataset", metavar="N", help="of a file that has several systems")
    group.add_argument(
        "--components",
        type=lambda names: names.split(";"),
        default=(),
        metavar="'A; B; C'",
        help="names for the components, in the order of their columns",
    )


def load(path: str, arguments: argparse.Namespace) -> "Measurements":
    from tieline.intake import read
    from tieline.intake.checks import check_data

    measurements = read(
        path,
        temperature=arguments.temperature,
        basis=arguments.basis,
        sheet=arguments.sheet,
        dataset=arguments.dataset,
        components=arguments.components,
    )
    show_notes(path, measurements.notes)
    # Uneven sums are among the notes.
    show_notes(path, (doubt.message for doubt in check_data(measurements)))
    return measurements


def show_notes(path: str, notes: Iterable[str]) -> None:
    for note in notes:
        print(f"{path}: {note}", file=sys.stderr)
