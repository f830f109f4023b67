"""Estimate the density of each phase of a fit result, and say which is on top."""

import argparse

from tieline.cli.common.inputs import add_named_numbers
from tieline.cli.common.text import describe

FLAGS = {"densities": "--density", "molar_masses": "--molar-mass"}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("result", metavar="RESULT.json", help="from `fit --json`, or a download")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_named_numbers(parser, "--density", "of a pure liquid, in kg/m³")
    add_named_numbers(parser, "--molar-mass", "in g/mol")
    parser.add_argument(
        "--measured",
        action="append",
        default=[],
        metavar="DENSITY.json",
        help="your own densities, from `density --json`",
    )


def run(arguments: argparse.Namespace) -> int:
    from pydantic import ValidationError

    from tieline.density.layering import LayeringOptions, which_floats
    from tieline.density.result import DensityResult
    from tieline.errors import InputError
    from tieline.intake.documents import read_document
    from tieline.refusals import describe_invalid
    from tieline.regression.result import FitResult
    from tieline.report.density.tables import layering_table, source_table

    try:
        options = LayeringOptions(
            densities=dict(arguments.density), molar_masses=dict(arguments.molar_mass)
        )
    except ValidationError as error:
        raise InputError(f"{describe_invalid(error)} (the units are kg/m³ and g/mol)") from None
    fits = [read_document(path, DensityResult) for path in arguments.measured]
    layering = which_floats(read_document(arguments.result, FitResult), options, fits)
    questions = [
        f"{one.question} Give it with {FLAGS[one.option]} '{one.component}=…'."
        for one in layering.missing
    ]
    text = describe(
        questions, [layering_table(layering), source_table(layering)], layering.warnings
    )
    print(layering.model_dump_json() if arguments.json else text)
    return 0
