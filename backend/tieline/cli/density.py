"""Fit a model to the mixture densities of all the files together."""

import argparse
import re
import sys

from tieline.cli.common.flags import add_flags, options_from
from tieline.cli.common.inputs import (
    add_components,
    add_confirmations,
    add_named_numbers,
    named_number,
    number,
    numbers,
    show_notes,
)
from tieline.cli.common.text import describe
from tieline.density.options import TITLES, DensityOptions
from tieline.density.result import DensityResult


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="density files")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--compare", action="store_true", help="fit every model")
    instead.add_argument("--export", choices=("json", "csv", "python"), help="print a download")
    instead.add_argument(
        "--at", type=numbers, metavar="T,X1,...", help="calculate at K and mole fractions"
    )
    parser.add_argument(
        "--constants",
        type=_constants,
        action="append",
        default=[],
        metavar="'NAME: Tc=...'",
        help=DensityOptions.model_fields["constants"].description,
    )
    add_flags(parser, DensityOptions, single=True)

    reader = parser.add_argument_group("what a file leaves open")
    reader.add_argument("--unit", choices=("kg/m3", "g/cm3"), help="of the densities")
    reader.add_argument("--basis", choices=("mole", "mass"), help="of the fractions")
    reader.add_argument("--temperature", type=number, metavar="K", help="of every point, in K")
    reader.add_argument(
        "--temperature-unit", choices=("K", "C", "F"), help="of the file's temperatures"
    )
    reader.add_argument("--sheet", metavar="NAME", help="default: all that have densities")
    add_components(reader)
    add_confirmations(reader)
    add_named_numbers(reader, "--molar-mass", "in g/mol")


def run(arguments: argparse.Namespace) -> int:
    from tieline.intake.densities.answers import DensityAnswers
    from tieline.intake.densities.reading import read_densities

    constants: dict[str, dict[str, float]] = {}
    for name, values in arguments.constants:
        constants.setdefault(name, {}).update(values)
    options = options_from(arguments, DensityOptions, constants=constants)
    answers = {name: getattr(arguments, name, None) for name in DensityAnswers.model_fields}
    data = read_densities(
        *arguments.files, **answers | {"molar_masses": dict(arguments.molar_mass)}
    )
    for mixture in data.mixtures:
        show_notes(mixture.file, mixture.notes)

    from tieline.cli.common.waiting import progress_line
    from tieline.density.fitting import compare_density, fit_density
    from tieline.report.density.tables import comparison_table

    if arguments.compare:
        with progress_line() as progress:
            comparison = compare_density(data, options, progress)
        warnings = [f"{r.model}: {text}" for r in comparison.results for text in r.warnings]
        warnings += [f"{model} was not fitted: {why}" for model, why in comparison.refusals.items()]
        text = describe([], [comparison_table(comparison)], warnings)
        print(comparison.model_dump_json() if arguments.json else text)
        return 0
    with progress_line() as progress:
        result = fit_density(data, options, progress)
    for note in result.notes:
        print(note, file=sys.stderr)
    _show(result, arguments)
    return 0


def _show(result: DensityResult, arguments: argparse.Namespace) -> None:
    from tieline.density.calculator import density_at
    from tieline.report.density import tables

    if arguments.export or arguments.at or arguments.json:
        show_notes("warning", result.warnings)
    if arguments.export:
        from tieline.report.exports import export

        sys.stdout.buffer.write(export(result, arguments.export))
    elif arguments.at:
        T, *x = arguments.at
        for one in [density_at(result, x, T, mixture=k) for k in range(len(result.mixtures))]:
            text = describe([f"{one.mixture}: {one.density:.2f} kg/m³"], [], one.warnings)
            print(one.model_dump_json() if arguments.json else text)
    elif arguments.json:
        print(result.model_dump_json())
    else:
        heading = [f"{TITLES[result.model]}: AAD {result.aad_percent:.3g} %"]
        shown = tables.error_table, tables.mixture_table, tables.constant_table
        parts = (table(result) for table in (*shown, tables.coefficient_table))
        print(describe(heading + tables.equation_lines(result), parts, result.warnings))


def _constants(text: str) -> tuple[str, dict[str, float]]:
    name, colon, values = text.rpartition(":")
    if not colon:
        raise argparse.ArgumentTypeError("begin with the name, as in 'water: Tc=647.1, Pc=22.06'")
    return name.strip(), dict(map(named_number, re.split(r";|,(?!\d)", values)))
