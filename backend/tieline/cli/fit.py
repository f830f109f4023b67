"""`tieline fit`."""

import argparse
from typing import TYPE_CHECKING

from tieline.cli.common.inputs import add_reader_options, load, show_notes

if TYPE_CHECKING:
    from tieline.measurements import Measurements
    from tieline.regression.options import FitOptions

HELP = "Fit a model to the tie lines of each file"


def configure(parser: argparse.ArgumentParser) -> None:
    from tieline.cli.common.fit_options import add_fit_options

    parser.add_argument("files", nargs="+", metavar="FILE", help="tie-line files")
    parser.add_argument("--json", action="store_true", help="print one JSON result per line")
    add_fit_options(parser)
    add_reader_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.cli.common.fit_options import fit_options
    from tieline.errors import concerning

    options = fit_options(arguments)
    fits = _load_all(arguments, options)

    from tieline.cli.common.results import print_result
    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.regression.fitting import fit
    from tieline.regression.warmup import warm_up

    with explaining_compilation():
        warm_up()
    for number, (path, measurements) in enumerate(fits):
        with concerning(path), progress_line() as progress:
            result = fit(measurements, options, progress)
        if number and not arguments.json:
            print("\n")
        print_result(result, path, as_json=arguments.json)
    return 0


def _load_all(
    arguments: argparse.Namespace, options: "FitOptions"
) -> "list[tuple[str, Measurements]]":
    """Every bad file is reported at once, before a long run has begun."""
    from tieline.errors import InputError

    fits, errors = [], []
    for path in arguments.files:
        try:
            measurements = load(path, arguments)
            _vet(measurements, path, options)
            fits.append((path, measurements))
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError("\n".join(errors))
    return fits


def _vet(measurements: "Measurements", path: str, options: "FitOptions") -> None:
    """Also tries the look-ups, so that an unknown compound does not stop a run halfway."""
    from tieline.errors import concerning
    from tieline.regression.preparation import prepare
    from tieline.regression.validation import validate

    with concerning(path):
        validate(measurements, options)
        show_notes(path, prepare(measurements, options).notes)
