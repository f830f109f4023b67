"""Downloads of a density fit."""

from collections.abc import Callable
from dataclasses import dataclass

from tieline.density.options import TITLES
from tieline.density.result import DensityResult
from tieline.errors import InputError
from tieline.report.density import tables
from tieline.report.density.script import render_python
from tieline.report.exports.csv_sheet import Line, csv_bytes


@dataclass(frozen=True)
class DensityFormat:
    """`extension` has no leading dot."""

    label: str
    media_type: str
    extension: str
    render: Callable[[DensityResult], bytes]


def _render_json(result: DensityResult) -> bytes:
    return (result.model_dump_json(indent=2) + "\n").encode()


def _render_csv(result: DensityResult) -> bytes:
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


DENSITY_FORMATS = {
    "json": DensityFormat("JSON", "application/json", "json", _render_json),
    "csv": DensityFormat("CSV", "text/csv; charset=utf-8", "csv", _render_csv),
    "python": DensityFormat("Python", "text/plain; charset=utf-8", "py", render_python),
}


def export_density(result: DensityResult, format: str) -> bytes:
    if format not in DENSITY_FORMATS:
        choices = ", ".join(DENSITY_FORMATS)
        raise InputError(f"there is no export format {format!r}; choose from {choices}")
    return DENSITY_FORMATS[format].render(result)
