"""`tieline fit`."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from tieline.cli.common.inputs import add_reader_options, concerning, load, show_notes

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

    options = fit_options(arguments)
    systems = _load_all(arguments, options)

    from tieline.cli.common.results import print_result
    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.regression.fitting import fit
    from tieline.regression.warmup import warm_up

    with explaining_compilation():
        warm_up()
    for number, (path, measurements) in enumerate(zip(arguments.files, systems, strict=True)):
        with concerning(path), progress_line() as progress:
            result = fit(measurements, options, progress)
        if number and not arguments.json:
            print("\n")
        print_result(result, path, as_json=arguments.json)
    return 0


def _load_all(arguments: argparse.Namespace, options: "FitOptions") -> "list[Measurements]":
    """Every bad file is reported at once, before a long run has begun."""
    from tieline.errors import InputError

    systems, errors = [], []
    for path in arguments.files:
        try:
            systems.append(_validated(load(path, arguments), path, options))
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError("\n".join(errors))
    return systems


def _validated(measurements: "Measurements", path: str, options: "FitOptions") -> "Measurements":
    from tieline.intake.lookup import with_uniquac_sizes
    from tieline.regression.validation import validate

    with concerning(path):
        if options.model == "uniquac":
            components, notes = with_uniquac_sizes(measurements.components)
            show_notes(path, notes)
            measurements = replace(measurements, components=components)
        validate(measurements, options)
    return measurements
