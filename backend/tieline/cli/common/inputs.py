"""The flags that supply what a file leaves open, and how data and parameters are loaded."""

import argparse
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from tieline.cli.common.flags import split_items
from tieline.errors import InputError

if TYPE_CHECKING:
    from tieline.binary_data import DataSet
    from tieline.measurements import Measurements
    from tieline.models.parameters import ParameterSet


def add_reader_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what a file leaves open")
    group.add_argument("--temperature", type=number, metavar="K", help="of every tie line, in K")
    group.add_argument("--basis", choices=("mole", "mass"), help="of the fractions in the file")
    group.add_argument("--sheet", metavar="NAME", help="of a workbook that has several")
    group.add_argument("--dataset", metavar="N", help="of a file that has several systems")
    add_components(group)
    add_confirmations(group)


def add_confirmations(group: "argparse._ActionsContainer") -> None:
    group.add_argument(
        "--percent",
        action=argparse.BooleanOptionalAction,
        help="whether the numbers are percentages",
    )
    group.add_argument(
        "--confirm",
        dest="confirmed",
        action="append",
        default=[],
        metavar="TEXT",
        help="say yes to the question that names this text",
    )


def add_components(group: "argparse._ActionsContainer") -> None:
    group.add_argument(
        "--components",
        type=lambda names: names.split(";"),
        default=(),
        metavar="'A; B; C'",
        help="names for the components, in the order of their columns",
    )


def load(path: str, arguments: argparse.Namespace) -> "Measurements":
    from tieline.intake import read

    measurements = read(path, **_answers(arguments))
    _show_doubts(path, measurements)
    return measurements


def load_data_set(path: str, arguments: argparse.Namespace) -> "DataSet":
    from tieline.intake.data_sets import read_data_set

    data = read_data_set(path, **_answers(arguments))
    _show_doubts(path, data)
    return data


def load_data_sets(path: str, arguments: argparse.Namespace) -> "list[DataSet]":
    from tieline import read_data_sets

    data_sets = read_data_sets(path, **_answers(arguments))
    for data in data_sets:
        _show_doubts(path, data)
    return data_sets


def _answers(arguments: argparse.Namespace) -> dict[str, Any]:
    names = "temperature", "basis", "sheet", "dataset", "components", "percent", "confirmed"
    return {name: getattr(arguments, name) for name in names}


def _show_doubts(path: str, data: "DataSet") -> None:
    from tieline.intake.checks import check_data
    from tieline.measurements import Measurements

    show_notes(path, data.notes)
    if isinstance(data, Measurements):
        # Uneven sums are among the notes.
        show_notes(path, (doubt.message for doubt in check_data(data)))


def parameters_in(document: object) -> "ParameterSet":
    """With what a joint or an assembled set knows of its pairs, if the document is a whole one."""
    from tieline.intake.documents import record_of
    from tieline.models.parameters import ParameterSet

    plain = record_of(document, ParameterSet)
    if isinstance(document, dict) and "missing_pairs" in document:
        from tieline.regression.joint.result import JointResult
        from tieline.report.exports.assembled import AssembledSet

        for record in (JointResult, AssembledSet):
            with suppress(InputError):
                return record_of(document, record)
        print("This is no whole result, so its missing_pairs are not heeded.", file=sys.stderr)
    return plain


def show_notes(path: str, notes: Iterable[str]) -> None:
    for note in notes:
        print(f"{path}: {note}", file=sys.stderr)


def number(text: str) -> float:
    """What `float` takes keeps its meaning; the option's own limits refuse "nan" and "inf"."""
    from tieline.intake.typed_numbers import plain_number  # slow to import

    with suppress(ValueError):
        return float(text)
    try:
        return float(plain_number(text))
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def named_number(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    if not name.strip() or not any(map(str.isdigit, value)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a name, an equals sign and a number")
    return name.strip(), number(value)


def add_named_numbers(parser: "argparse._ActionsContainer", flag: str, help: str) -> None:
    parser.add_argument(
        flag, type=named_number, action="append", default=[], metavar="NAME=VALUE", help=help
    )


def numbers(text: str) -> list[float]:
    values = []
    for position, part in enumerate(split_items(text), 1):
        try:
            values.append(number(part))
        except argparse.ArgumentTypeError as error:
            unknown = f"entry {position}, “{part}”, is not a number; write them as 0.4,0.2,0.4"
            cause = f"entry {position}: {error}" if "," in part else unknown
            raise argparse.ArgumentTypeError(cause) from None
    return values
