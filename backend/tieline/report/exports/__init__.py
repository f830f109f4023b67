"""Downloads of every kind of result. A new format is a writer and one entry of `FORMATS`."""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np
from pydantic import BaseModel

from tieline.calculator.result import EquilibriumResult
from tieline.calculator.study.result import EquilibriumStudyResult
from tieline.density.result import DensityResult
from tieline.errors import InputError
from tieline.models.parameters import ParameterSet
from tieline.models.terms import formula
from tieline.regression.article.result import ArticleResult
from tieline.regression.joint.result import JointResult
from tieline.regression.result import FitResult
from tieline.regression.studies.result import StudyResult
from tieline.report.equilibrium_study_tables import render_equilibrium_study_csv
from tieline.report.equilibrium_words import render_equilibrium_csv, render_problem
from tieline.report.exports.aspen import render_aspen
from tieline.report.exports.assembled import AssembledSet
from tieline.report.exports.chemsep import chemsep_caution, render_chemsep
from tieline.report.exports.clapeyron import clapeyron_caution, render_clapeyron
from tieline.report.exports.csv_sheet import render_csv, render_joint_csv, render_units
from tieline.report.exports.dwsim import dwsim_caution, render_dwsim
from tieline.report.exports.html_report import render_html, render_joint_html
from tieline.report.exports.latex import render_joint_latex, render_latex
from tieline.report.exports.origins import given_pairs
from tieline.report.exports.python_scripts import render_phasepy, render_thermo
from tieline.report.exports.workbook import render_workbook
from tieline.report.study_tables import render_study_csv

JSON, CSV = "application/json", "text/csv; charset=utf-8"
HTML = "text/html; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"

Result = TypeVar("Result", bound=BaseModel)


@dataclass(frozen=True)
class ExportFormat(Generic[Result]):
    """`extension` has no leading dot. A page lists the format under its `audience`."""

    label: str
    purpose: str
    extension: str
    writer: Callable[[Result], bytes]
    media_type: str = "text/plain; charset=utf-8"
    audience: str = ""
    # What keeps the format from holding a result, to follow "the LABEL format".
    obstacle: Callable[[Result], str | None] = lambda _: None
    # What the user must still do to the file before its target reads it rightly.
    caution: Callable[[Result], str | None] = lambda _: None
    is_zipped: Callable[[Result], bool] = lambda _: False
    # Otherwise the writer can do with the request, as when a job has failed.
    needs_result: bool = True

    def refusal(self, result: Result) -> str | None:
        """Why this format cannot hold the result, if it cannot."""
        obstacle = self.obstacle(result)
        return obstacle and f"the {self.label} format {obstacle}"

    def file_type(self, result: Result) -> tuple[str, str]:
        is_zipped = self.is_zipped(result)
        return ("application/zip", "zip") if is_zipped else (self.media_type, self.extension)

    def render(self, result: Result) -> bytes:
        if reason := self.refusal(result):
            raise InputError(f"format: {reason}")
        return self.writer(result)


def _simulator_obstacle(result: ParameterSet, lacking: str = "") -> str | None:
    """`lacking` are the temperature terms that the format has no place for."""
    if result.model not in ("nrtl", "uniquac"):
        return f"holds NRTL or UNIQUAC, and this model is {result.model}"
    if not given_pairs(result):
        return "would be empty, because no pair has parameters"
    alpha = np.array(result.parameters.alpha or 0)
    if not np.array_equal(alpha, alpha.T):
        return "holds one α for each pair, and here α_ij ≠ α_ji"
    lost = [term for term in lacking if np.any(result.parameters.terms.get(term, 0))]
    return (
        f"has no place for {formula(lost)}; fit without it, or use thermo or Aspen Plus"
        if lost
        else None
    )


def _lacking(terms: str) -> Callable[[ParameterSet], str | None]:
    return partial(_simulator_obstacle, lacking=terms)


def _render_json(result: BaseModel) -> bytes:
    return (result.model_dump_json(indent=2) + "\n").encode()


def _on_demand(writer: str) -> Callable[[Any], bytes]:
    """For a writer that imports the numerics, which a server does not load at its start."""
    return lambda result: pkgutil.resolve_name(f"tieline.report.{writer}")(result)


_Format = ExportFormat[Any]
_PAPER, _CODE = "For a paper or a colleague", "For your own code"
_json = partial(_Format, "JSON", "The whole result, at full precision.", "json", _render_json, JSON)
_csv = partial(_Format, "CSV", extension="csv", media_type=CSV)
_paper = partial(_Format, audience=_PAPER)
_simulator = partial(_Format, audience="For a simulator", obstacle=_simulator_obstacle)
_script = partial(
    _simulator, purpose="A Python script that builds the model.", extension="py", audience=_CODE
)

_WORKBOOK = _paper(
    "Excel workbook", "Parameters and tie lines as sheets.", "xlsx", render_workbook, XLSX
)
_report = partial(
    _paper,
    "Report",
    "Data, figures, method and settings in one file that prints well.",
    "html",
    media_type=HTML,
)
_latex = partial(_paper, "LaTeX tables", "Tables to paste into a manuscript.", "tex")
_sheet = partial(_csv, "The same numbers on one sheet.", audience=_CODE)

# These take any parameter set that has a provenance.
_PARAMETERS = {
    "units": _paper(
        "Parameters in every unit", "τ, K, J/mol and cal/mol, as CSV.", "csv", render_units, CSV
    ),
    "aspen": _simulator("Aspen Plus", "Lines for an input file.", "inp", render_aspen),
    "dwsim": _simulator(
        "DWSIM",
        "Interaction parameters as JSON, under DWSIM's own names for the compounds.",
        "json",
        render_dwsim,
        JSON,
        obstacle=_lacking("e"),
        caution=dwsim_caution,
    ),
    "chemsep": _simulator(
        "ChemSep", "An interaction-parameter file.", "ipd", render_chemsep, caution=chemsep_caution
    ),
    "clapeyron": _simulator(
        "Clapeyron.jl",
        "Database files, to load with userlocations and puremodel = BasicIdeal.",
        "csv",
        render_clapeyron,
        obstacle=_lacking("ef"),
        caution=clapeyron_caution,
        is_zipped=lambda result: result.model == "uniquac",
    ),
    "json": _json(audience=_CODE),
}
_SCRIPTS = {
    "thermo": _script("thermo", writer=render_thermo),
    "phasepy": _script("phasepy", writer=render_phasepy, obstacle=_lacking("ef")),
}

FORMATS: dict[type[BaseModel], dict[str, ExportFormat[Any]]] = {
    FitResult: {
        "html": _report(render_html),
        "xlsx": _WORKBOOK,
        "latex": _latex(render_latex),
        **_PARAMETERS,
        "csv": _sheet(writer=render_csv),
        **_SCRIPTS,
    },
    JointResult: {
        "html": _report(render_joint_html),
        "xlsx": replace(_WORKBOOK, purpose="Parameters and data sets as sheets."),
        "latex": _latex(render_joint_latex),
        **_PARAMETERS,
        "csv": _sheet(writer=render_joint_csv),
        **_SCRIPTS,
    },
    AssembledSet: _PARAMETERS | _SCRIPTS,
    ArticleResult: {
        "zip": _Format(
            "Everything",
            "The three files below, each figure as PDF, SVG and PNG, and every fit.",
            "zip",
            _on_demand("article.files:render_article_zip"),
            "application/zip",
        ),
        "docx": _Format(
            "Word",
            "Methods, references, tables and figures.",
            "docx",
            _on_demand("article.files:render_article_word"),
            DOCX,
        ),
        "latex": _Format(
            "LaTeX",
            "Methods, references and tables. The zip has it with the figures.",
            "tex",
            _on_demand("article.files:render_article_latex"),
        ),
        "xlsx": _Format(
            "Excel workbook",
            "The tables, at full precision.",
            "xlsx",
            _on_demand("article.files:render_article_workbook"),
            XLSX,
        ),
        "json": _json(),
    },
    StudyResult: {
        "csv": _csv("The tables, and every run with its seed.", writer=render_study_csv),
        "json": _json(),
    },
    EquilibriumResult: {
        "csv": _csv("The verdict and the phases on one sheet.", writer=render_equilibrium_csv),
        "json": _json(),
        "problem": _Format(
            "Problem file",
            "Opens here, or with tieline equilibrium.",
            "json",
            render_problem,
            JSON,
            needs_result=False,
        ),
    },
    EquilibriumStudyResult: {
        "csv": _csv("Every variant on every case.", writer=render_equilibrium_study_csv),
        "json": _json(),
    },
    DensityResult: {
        "python": _Format(
            "Python",
            "The fitted equation. It runs with no other package.",
            "py",
            _on_demand("density.script:render_python"),
        ),
        "json": _json(),
        "csv": _csv(
            "Errors, coefficients and every point.",
            writer=_on_demand("density.tables:render_density_csv"),
        ),
    },
}


def formats_of(result_type: type[BaseModel]) -> Mapping[str, ExportFormat[Any]]:
    """Any result can be had as JSON."""
    listed = (formats for known, formats in FORMATS.items() if issubclass(result_type, known))
    return next(listed, {"json": _json()})


def export_format(result_type: type[BaseModel], name: str) -> ExportFormat[Any]:
    formats = formats_of(result_type)
    if name not in formats:
        choices = ", ".join(sorted(formats, key=lambda each: (each != "json", each != "csv")))
        raise InputError(f"format: there is no export format {name!r}; choose from {choices}")
    return formats[name]


def export(result: BaseModel, format: str) -> bytes:
    """The file that the page of a result offers under that name."""
    return export_format(type(result), format).render(result)


export_density = export
