"""Fit one set of parameters to all the files: tie lines, vapour-liquid data, γ∞ and hE."""

import argparse
import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

from pydantic import Field, RootModel

from tieline.binary_data import DataSet
from tieline.cli.common.flags import add_flags, options_from
from tieline.cli.common.inputs import add_reader_options, load_data_sets
from tieline.errors import InputError, concerning
from tieline.models.vapour import Antoine, Dippr
from tieline.regression.joint.options import JointOptions

EQUATIONS = '{"water": {"form": "log10_mmHg_C", "A": 8.07131, "B": 1730.63, "C": 233.426}}'
_Equations = RootModel[dict[str, Annotated[Antoine | Dippr, Field(discriminator="form")]]]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="data files of any kind")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument(
        "--vapour-pressures",
        metavar="FILE.json",
        help=f"your own equations, in place of those that are looked up: {EQUATIONS}",
    )
    parser.add_argument(
        "--published",
        action="store_true",
        help="add the published binary data that Tieline proposes for each set of tie lines",
    )
    add_flags(parser, JointOptions)
    add_reader_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.regression.joint.matching import matched

    equations = _equations(arguments.vapour_pressures) if arguments.vapour_pressures else {}
    options = options_from(arguments, JointOptions, vapour_pressures=equations)
    names, data_sets = _read_all(arguments)
    if arguments.published:
        _add_proposed(names, data_sets)
    matched(data_sets, options, names)  # so that a refusal does not wait for the numerics

    from tieline.cli.common.results import print_joint_result
    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.regression.joint.fitting import fit_joint

    with explaining_compilation(), progress_line() as progress:
        result = fit_joint(data_sets, options, progress, names=names)
    for note in result.notes:
        print(note, file=sys.stderr)
    print_joint_result(result, as_json=arguments.json)
    return 0


def _read_all(arguments: argparse.Namespace) -> tuple[list[str], list[DataSet]]:
    """The data sets and their names. Every bad file is reported at once."""
    named: dict[str, DataSet] = {}
    errors, seen = [], set()
    uses = Counter(Path(path).name for path in arguments.files)
    for path in arguments.files:
        try:
            found = load_data_sets(path, arguments)
        except InputError as error:
            errors.append(str(error))
            continue
        if Path(path).resolve() in seen:
            errors.append(f"{path}: it is given twice; to make it count more, use --weights")
        seen.add(Path(path).resolve())
        name = path if uses[Path(path).name] > 1 else Path(path).name
        for number, data in enumerate(found, 1):
            named[f"{name}, set {number}" if len(found) > 1 else name] = data
    if errors:
        raise InputError("\n".join(errors))
    return [*named], [*named.values()]


def _add_proposed(names: list[str], data_sets: list[DataSet]) -> None:
    from tieline.cli.common.library import opened_library
    from tieline.measurements import Measurements
    from tieline.published import HOW_TO_GET
    from tieline.published.finding import Literature
    from tieline.published.proposal import for_joint_fit, proposal_for
    from tieline.published.sets import LoadedSet
    from tieline.store.published import has_index

    added: dict[str, LoadedSet] = {}
    with opened_library() as database:
        if not has_index(database):
            raise InputError(f"--published: {HOW_TO_GET}")
        for data in (each for each in data_sets if isinstance(each, Measurements)):
            literature = Literature(database, data.components)
            proposed = for_joint_fit(literature, proposal_for(literature, data).sets)
            added |= {each.about.id: each for each in proposed}
    for each in added.values():
        about = each.about
        print(
            f"Added {about.extent} of {' + '.join(about.names)}: {about.citation}", file=sys.stderr
        )
        names.append(each.filename)
        data_sets.append(each.data)
    if not added:
        print("The archive has no binary data to propose for these tie lines.", file=sys.stderr)


def _equations(path: str) -> dict[str, Antoine | Dippr]:
    from tieline.intake.documents import parse_json, record_of
    from tieline.intake.reading import file_content

    content = file_content(path)
    with concerning(path):
        if not isinstance(document := parse_json(content), dict):
            raise InputError(f"give an equation for each name, as in {EQUATIONS}")
        return record_of(document, _Equations).root
