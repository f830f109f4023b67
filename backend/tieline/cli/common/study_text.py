"""A study as plain text."""

from tieline.cli.common.text import table
from tieline.regression.studies.result import StudyResult
from tieline.report.study_tables import Table, describe_success, pooled_table, system_tables


def describe_study(result: StudyResult) -> str:
    tables = filter(None, [*system_tables(result), pooled_table(result)])
    parts = [*map(_as_text, tables)]
    if result.profiles:
        rows = [
            [profile.label, f"{profile.steps[0][1]:.0%}", f"{profile.steps[-1][1]:.0%}"]
            for profile in result.profiles
        ]
        parts.append(
            f"Performance profile (problems: {result.profiles[0].problems})\n"
            + table([["", "Fewest evaluations", "Solved"], *rows])
        )
    return "\n\n".join([*parts, describe_success(result)])


def _as_text(shown: Table) -> str:
    blank = ["–"] * len(shown.headings)
    rows = [[row.label, row.mark, *(row.cells or blank)] for row in shown.rows]
    notes = [f"  {row.label}: {row.note}" for row in shown.rows if row.note]
    return "\n".join([shown.title, table([["", "Verdict", *shown.headings], *rows]), *notes])
