"""Downloads of a fit result. A new format is one module and one entry of `FORMATS`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import get_args

import numpy as np

from tieline.errors import InputError
from tieline.models.parameters import ModelName
from tieline.regression.result import FitResult
from tieline.report.exports.aspen import render_aspen
from tieline.report.exports.chemsep import render_chemsep
from tieline.report.exports.clapeyron import render_clapeyron
from tieline.report.exports.csv_sheet import render_csv
from tieline.report.exports.dwsim import render_dwsim
from tieline.report.exports.html_report import render_html
from tieline.report.exports.json_result import render_json
from tieline.report.exports.latex import render_latex
from tieline.report.exports.python_scripts import render_phasepy, render_thermo
from tieline.report.exports.unit_sheet import render_units
from tieline.report.exports.workbook import render_workbook

ZIP = "application/zip", "zip"
TEXT = "text/plain; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
LOCAL_COMPOSITION: tuple[ModelName, ...] = "nrtl", "uniquac"


@dataclass(frozen=True)
class ExportFormat:
    """`extension` has no leading dot. A format that needs two files for a model is `zipped`."""

    label: str
    media_type: str
    extension: str
    writer: Callable[[FitResult], bytes]
    models: tuple[ModelName, ...] = get_args(ModelName)
    zipped: tuple[ModelName, ...] = ()

    def refusal(self, result: FitResult) -> str | None:
        """Why this format cannot hold the result, if it cannot."""
        if result.model not in self.models:
            return (
                f"the {self.label} format holds NRTL or UNIQUAC, and this model is {result.model}"
            )
        alpha = np.array(result.parameters.alpha or 0)
        if self.models == LOCAL_COMPOSITION and not np.array_equal(alpha, alpha.T):
            return f"the {self.label} format holds one α for each pair, and here α_ij ≠ α_ji"
        return None

    def file_type(self, result: FitResult) -> tuple[str, str]:
        return ZIP if result.model in self.zipped else (self.media_type, self.extension)

    def render(self, result: FitResult) -> bytes:
        if reason := self.refusal(result):
            raise InputError(f"format: {reason}")
        return self.writer(result)


FORMATS: dict[str, ExportFormat] = {
    "json": ExportFormat("JSON", "application/json", "json", render_json),
    "csv": ExportFormat("CSV", "text/csv; charset=utf-8", "csv", render_csv),
    "html": ExportFormat("Report", "text/html; charset=utf-8", "html", render_html),
    "xlsx": ExportFormat("Excel workbook", XLSX, "xlsx", render_workbook),
    "units": ExportFormat(
        "Parameters in every unit", "text/csv; charset=utf-8", "csv", render_units
    ),
    "latex": ExportFormat("LaTeX tables", TEXT, "tex", render_latex),
    "aspen": ExportFormat("Aspen Plus", TEXT, "inp", render_aspen, LOCAL_COMPOSITION),
    "dwsim": ExportFormat("DWSIM", "application/json", "json", render_dwsim, LOCAL_COMPOSITION),
    "chemsep": ExportFormat("ChemSep", TEXT, "ipd", render_chemsep, LOCAL_COMPOSITION),
    "clapeyron": ExportFormat(
        "Clapeyron.jl", TEXT, "csv", render_clapeyron, LOCAL_COMPOSITION, zipped=("uniquac",)
    ),
    "thermo": ExportFormat("thermo", TEXT, "py", render_thermo, LOCAL_COMPOSITION),
    "phasepy": ExportFormat("phasepy", TEXT, "py", render_phasepy, LOCAL_COMPOSITION),
}


def export_format(name: str) -> ExportFormat:
    if name not in FORMATS:
        raise InputError(f"there is no export format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name]


def export(result: FitResult, format: str) -> bytes:
    return export_format(format).render(result)
