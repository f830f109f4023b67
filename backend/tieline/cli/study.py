"""Compare optimizers, objectives, models or settings over repeated fits."""

import argparse
import sys

from tieline.cli.common.flags import add_flags, options_from, split_items
from tieline.cli.common.inputs import add_reader_options, load
from tieline.cli.common.text import table
from tieline.errors import TielineError
from tieline.option_fields import describe
from tieline.regression.options import FitOptions
from tieline.regression.studies.design import Comparison, StudyOptions, feasible_fits
from tieline.regression.studies.result import StudyResult
from tieline.wording import counted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        f"To compare, repeat any of --{', --'.join(Comparison.model_fields)}, or give it several "
        "values with commas between them (not --bounds). Every combination is run."
    )
    parser.add_argument("files", nargs="+", metavar="FILE", help="tie-line files")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print the result as JSON")
    output.add_argument("--csv", action="store_true", help="print the tables and every run as CSV")
    add_flags(parser, StudyOptions, single=True)
    add_flags(parser, FitOptions)
    add_reader_options(parser)


def run(arguments: argparse.Namespace) -> int:
    options = _options(arguments)
    systems = [load(path, arguments) for path in arguments.files]
    feasible_fits(systems, options)  # before the wait for the numerical code
    print(f"{counted(options.run_count(len(systems)), 'run')}.", file=sys.stderr)

    from tieline.cli.common.waiting import explaining_compilation, progress_line
    from tieline.regression.studies.running import study
    from tieline.regression.warmup import warm_up
    from tieline.report.exports import export

    with explaining_compilation():
        warm_up()
    with progress_line() as progress:
        result = study(systems, options, progress)
    if not any(run.outcome for run in result.runs):
        raise TielineError(f"every run failed; {arguments.files[0]}: {result.runs[0].error}")
    if arguments.csv:
        sys.stdout.buffer.write(export(result, "csv"))
    else:
        print(result.model_dump_json() if arguments.json else describe_study(result))
    return 0


def _options(arguments: argparse.Namespace) -> StudyOptions:
    """A flag of the fit with several values is compared, and with one it is shared."""
    shared, compared = vars(arguments).copy(), {}
    for name, option in describe(Comparison).items():
        texts = shared[name] or []
        if option.kind != "pairs":
            texts = [item for text in texts for item in split_items(text)]
        if len(texts) > 1:
            separator = ";" if any("," in text for text in texts) else ","
            compared[name] = texts if option.kind == "pairs" else [separator.join(texts)]
            shared[name] = None
            # Some options need a population optimizer to belong to.
            is_needed = any(shared[each] for each in FitOptions.not_for_auto)
            if name == "optimizer" and is_needed and not shared["preset"]:
                shared[name] = [text for text in texts if text != "auto"][:1] or None
    compare = options_from(argparse.Namespace(**compared), Comparison)
    fit = options_from(argparse.Namespace(**shared), FitOptions)
    return options_from(arguments, StudyOptions, compare=compare, fit=fit)


def describe_study(result: StudyResult) -> str:
    from tieline.report.steering import departures
    from tieline.report.study_conclusions import findings_of
    from tieline.report.study_tables import describe_success, pooled_table, readable, system_tables

    parts = [f"{finding.headline}. {finding.evidence}" for finding in findings_of(result)]
    parts += filter(None, [departures(result.options.fit)])
    for shown in filter(None, [*system_tables(result), pooled_table(result)]):
        blank = ["–"] * len(shown.headings)
        rows = [[row.label, row.mark, *(row.cells or blank)] for row in shown.rows]
        notes = [f"  {row.label}: {row.note}" for row in shown.rows if row.note]
        grid = table([["", "Verdict", *shown.headings], *rows])
        parts.append("\n".join([shown.title, grid, *notes, shown.note]).rstrip())
    if result.profiles:
        rows = [
            [readable(profile.label), f"{profile.steps[0][1]:.0%}", f"{profile.steps[-1][1]:.0%}"]
            for profile in result.profiles
        ]
        parts.append(
            f"Performance profile (problems: {result.profiles[0].problems})\n"
            + table([["", "Fewest evaluations", "Solved"], *rows])
        )
    return "\n\n".join([*parts, describe_success(result)])
