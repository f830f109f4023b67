"""Design an extraction: streams, recovery, stages needed and minimum solvent."""

import argparse
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from tieline.cli.common.duty import add_duty_flags, given
from tieline.cli.common.inputs import number, numbers, parameters_in
from tieline.cli.common.text import describe, legend

if TYPE_CHECKING:
    from tieline.models.parameters import ParameterSet


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("parameters", metavar="RESULT.json", help="a result, or parameters")
    add(
        "--feed",
        required=True,
        type=numbers,
        metavar="X1,X2,...",
        help="fractions in order; for a fit, or just the solute's fraction in the carrier",
    )
    add("--solvent", type=numbers, metavar="X1,X2,...", help="default: the fit's solvent, pure")
    add("--solvent-ratio", required=True, type=number, metavar="S/F", help="all solvent over feed")
    add("--stages", type=int, help="1 to 30 (default: 1)")
    add("--arrangement", choices=("counter-current", "cross-current"), help="default: the first")
    add("--target", type=number, metavar="0.95", help="a recovery, to find stages and solvent for")
    add("--molar-masses", type=numbers, metavar="M1,M2,...", help="in g/mol, if the file has none")
    add_duty_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.errors import InputError, concerning
    from tieline.extraction.records import ExtractionTask
    from tieline.intake.documents import parse_json, record_of
    from tieline.intake.reading import file_content
    from tieline.regression.result import FitResult

    content = file_content(arguments.parameters)
    values = given(arguments, "feed", "solvent", "stages", "arrangement", "molar_masses")
    with concerning(arguments.parameters):
        document = parse_json(content)
        parameter_set = parameters_in(document)
        with suppress(InputError):
            parameter_set = record_of(document, FitResult)
        values = _completed(values, parameter_set)
    task = record_of(values, ExtractionTask)

    from tieline.cli.common.waiting import explaining_compilation
    from tieline.extraction.design import extract
    from tieline.report import extraction_tables as tables

    with concerning(arguments.parameters), explaining_compilation():
        found = extract(parameter_set, task)
    if arguments.json:
        print(found.model_dump_json())
    elif arguments.csv:
        sys.stdout.buffer.write(tables.stream_csv(found))
    else:
        facts = [f"{label}: {value}" for label, value in tables.target_facts(found).values()]
        facts += ["In brackets: the fit's 95 % limits."] * any(
            n.limits for n in found.ratios_needed
        )
        heading = [legend(found.components), "", tables.headline(found), *facts]
        print(describe(heading, tables.stream_tables(found), found.notes + found.cautions))
    return 0


def _completed(values: dict[str, Any], fit: "ParameterSet") -> dict[str, Any]:
    """With what a fit knows of its temperature and of its components' roles."""
    from tieline.errors import InputError
    from tieline.intake.roles import roles_of
    from tieline.models.parameters import component_index
    from tieline.regression.result import FitResult

    if not isinstance(fit, FitResult) or not (roles := fit.find_roles()):
        for name in ("temperature", "solvent", "solute"):
            if name not in values:
                raise InputError(f"give --{name}: only a fit of three or more components knows it")
        return values
    names, feed = fit.components, values["feed"]
    if "solute" in values:
        solute = component_index(names, values["solute"], "solute")
        roles = roles_of(fit.measurements(), solute) or roles
    if len(feed) == 1:
        if not 0 < feed[0] < 1:
            raise InputError(f"feed: {feed[0]:g} is not a fraction between 0 and 1")
        shares = {roles.solute: feed[0], roles.carrier: 1 - feed[0]}
        feed = [shares.get(k, 0.0) for k in range(len(names))]
    pure = [float(k == roles.solvent) for k in range(len(names))]
    usual = {"temperature": fit.middle_temperature(), "solvent": pure}
    return usual | values | {"feed": feed, "solute": names[roles.solute]}
