"""A density fit on one sheet."""

from tieline.density.options import TITLES
from tieline.density.result import DensityResult
from tieline.report.density import tables
from tieline.report.exports.csv_sheet import Line, csv_bytes


def render_density_csv(result: DensityResult) -> bytes:
    sentences = [*tables.equation_lines(result), *result.warnings, *result.notes]
    lines: list[Line] = [["Model", TITLES[result.model]]]
    lines += [[text] for text in sentences]
    for table in (
        tables.error_table(result),
        tables.score_table(result.comparison),
        tables.mixture_table(result),
        tables.constant_table(result),
        tables.coefficient_table(result),
        *(tables.point_table(result, k) for k in range(len(result.mixtures))),
    ):
        if table.rows:
            lines += [[], [table.title], [*table.header], *([*row] for row in table.rows)]
    return csv_bytes(lines)
