"""Downloads of a fit result. A new format is one module and one entry of `FORMATS`."""

from collections.abc import Callable
from dataclasses import dataclass

from tieline.errors import InputError
from tieline.regression.result import FitResult
from tieline.report.exports.csv_sheet import render_csv
from tieline.report.exports.json_result import render_json


@dataclass(frozen=True)
class ExportFormat:
    """`extension` has no leading dot."""

    label: str
    media_type: str
    extension: str
    render: Callable[[FitResult], bytes]


FORMATS: dict[str, ExportFormat] = {
    "json": ExportFormat("JSON", "application/json", "json", render_json),
    "csv": ExportFormat("CSV", "text/csv; charset=utf-8", "csv", render_csv),
}


def export_format(name: str) -> ExportFormat:
    if name not in FORMATS:
        raise InputError(f"there is no export format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name]


def export(result: FitResult, format: str) -> bytes:
    return export_format(format).render(result)
