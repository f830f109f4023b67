"""Fit a model to the tie lines of each file."""

import argparse

from tieline.cli.common.flags import add_flags, options_from
from tieline.cli.common.inputs import add_reader_options, load, show_notes
from tieline.errors import InputError, concerning
from tieline.regression.options import FitOptions


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="tie-line files")
    parser.add_argument("--json", action="store_true", help="print one JSON result per line")
    add_flags(parser, FitOptions)
    add_reader_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.regression.preparation import prepare, validate
    from tieline.regression.warmup import start_compiling, warm_up

    options = options_from(arguments, FitOptions)
    start_compiling()
    # Every bad file is reported at once, before a long run has begun.
    fits, errors = [], []
    for path in arguments.files:
        try:
            measurements = load(path, arguments)
            with concerning(path):
                validate(measurements, options)
                # The look-ups too, so that an unknown compound does not stop a run halfway.
                show_notes(path, prepare(measurements, options).notes)
            fits.append((path, measurements))
        except InputError as error:
            errors.append(str(error))
    if errors:
        raise InputError("\n".join(errors))

    from tieline.cli.common.results import print_result
    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.regression.fitting import fit

    with explaining_compilation():
        warm_up()
    for number, (path, measurements) in enumerate(fits):
        with concerning(path), progress_line() as progress:
            result = fit(measurements, options, progress)
        if number and not arguments.json:
            print("\n")
        print_result(result, path, as_json=arguments.json)
    return 0
