"""The options of every command that reads tie lines, and how such a file is loaded."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tieline.measurements import Measurements


def add_reader_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what a file leaves open")
    group.add_argument("--temperature", type=float, metavar="K", help="of every tie line, in K")
    group.add_argument("--basis", choices=("mole", "mass"), help="of the fractions in the file")


def load(path: str, arguments: argparse.Namespace) -> "Measurements":
    from tieline.intake import read

    measurements = read(path, temperature=arguments.temperature, basis=arguments.basis)
    show_notes(path, measurements.notes)
    return measurements


def show_notes(path: str, notes: Iterable[str]) -> None:
    for note in notes:
        print(f"{path}: {note}", file=sys.stderr)


@contextmanager
def concerning(place: str) -> Iterator[None]:
    """Name the file in errors from code that never saw it."""
    from tieline.errors import TielineError

    try:
        yield
    except TielineError as error:
        raise type(error)(f"{place}: {error}") from None
