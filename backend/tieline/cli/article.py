"""Fit the systems of an article, and write its tables, figures and methods as one zip."""

import argparse
import os
import sys
from dataclasses import astuple, replace
from pathlib import Path
from typing import TYPE_CHECKING

from tieline.cli.common.flags import add_flags, options_from
from tieline.cli.common.inputs import add_reader_options, load_data_sets
from tieline.errors import InputError, concerning
from tieline.regression.article.options import ArticleOptions

if TYPE_CHECKING:
    from tieline.measurements import Measurements
    from tieline.regression.article.result import ArticleResult

ROLES = ("solute", "carrier", "solvent")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="every system in them is fitted")
    parser.add_argument(
        "--literature",
        nargs="+",
        action="extend",
        default=[],
        metavar="FILE",
        help="earlier tie lines, which are only drawn for comparison",
    )
    parser.add_argument(
        "--output", metavar="FILE.zip", help="replaced if it exists. Default: a new article.zip"
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    for role in ROLES:
        parser.add_argument(
            f"--{role}", metavar="NAME", help="for D and S, in every system that has this component"
        )
    add_flags(parser, ArticleOptions)
    add_reader_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from tieline.regression.article.planning import planned

    options, output = options_from(arguments, ArticleOptions), _output(arguments.output)
    paths = [*arguments.files, *arguments.literature]
    found = _read_all(paths, arguments)
    for role in ROLES:
        name = getattr(arguments, role)
        if name and not any(name in data.names for sets in found.values() for data in sets):
            raise InputError(f"--{role}: no system has a component “{name}”")
    systems, literature = (
        [_with_roles(data, path, arguments) for path in part for data in found[path]]
        for part in (arguments.files, arguments.literature)
    )
    planned(systems, options, len(literature))  # so that a refusal does not wait for the numerics

    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.regression.article.running import fit_article
    from tieline.report.article.manuscript import things_to_check
    from tieline.report.exports import export

    with explaining_compilation(), progress_line() as progress:
        result = fit_article(systems, options, progress, literature=literature)
    try:
        output.write_bytes(export(result, "zip"))
    except OSError as error:
        raise InputError(f"{output}: cannot be written: {error.strerror}") from None
    print(result.model_dump_json() if arguments.json else _summary(result))
    for sentence in (*things_to_check(result), f"The article is in {output}."):
        print(sentence, file=sys.stderr)
    return 0


def _output(given: str | None) -> Path:
    """Checked before the fits, which take a while."""
    path = Path(given or "article.zip")
    if given is None and path.exists():
        raise InputError(f"{path}: it exists; name a file with --output, this one to replace it")
    if path.suffix.lower() != ".zip":
        raise InputError(f"--output {path}: the name must end in .zip")
    if path.is_dir() or not (path.parent.is_dir() and os.access(path.parent, os.W_OK)):
        raise InputError(f"--output {path}: no file can be written there")
    return path


def _read_all(paths: list[str], arguments: argparse.Namespace) -> "dict[str, list[Measurements]]":
    """The tie lines of each file. Every bad one is reported at once."""
    from tieline.measurements import Measurements

    found, errors = {}, []
    for k, path in enumerate(paths):
        if Path(path).resolve() in (Path(earlier).resolve() for earlier in paths[:k]):
            errors.append(f"{path}: it is given twice")
            continue
        try:
            data_sets = load_data_sets(path, arguments)
        except InputError as error:
            errors.append(str(error))
            continue
        found[path] = [data for data in data_sets if isinstance(data, Measurements)]
        if not found[path]:
            errors.append(f"{path}: there are no tie lines; `tieline joint` takes other data")
        elif others := len(data_sets) - len(found[path]):
            print(f"{path}: data sets of other kinds are left out: {others}.", file=sys.stderr)
    if errors:
        raise InputError("\n".join(errors))
    return found


def _with_roles(data: "Measurements", path: str, arguments: argparse.Namespace) -> "Measurements":
    """The roles that no flag gives are guessed around those that one does."""
    from tieline.intake.roles import checked_roles, roles_of
    from tieline.measurements import RoleNames

    given = [getattr(arguments, role) or "" for role in ROLES]
    named = [name for name in given if name in data.names]
    if len({*named}) < len(named):
        raise InputError("--solute, --carrier and --solvent must be three components")
    if not (named and (roles := roles_of(replace(data, roles=RoleNames(*given))))):
        return data
    with concerning(path):
        return replace(data, roles=checked_roles(data, *astuple(roles.named(data.names))))


def _summary(result: "ArticleResult") -> str:
    from tieline.cli.common.text import table
    from tieline.report.article.isotherms import roles_sentence, system_name
    from tieline.report.article.manuscript import fit_label
    from tieline.report.reliability import headline

    parts = []
    for system in result.systems:
        rows = [
            [fit_label(system, fit), f"{fit.result.rmsd:#.3g}", headline(fit.result)]
            if fit.result
            else [fit_label(system, fit), "–", "Not fitted"]
            for fit in system.fits
        ]
        heading = filter(None, [system_name(system, result), roles_sentence(system)])
        parts.append("\n".join([*heading, table([["", "RMSD", "Verdict"], *rows])]))
    return "\n\n".join(parts)
