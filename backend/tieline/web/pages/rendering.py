"""The templates and what they may call."""

from typing import get_args

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tieline.intake.checks import labels_by_tie_line
from tieline.optimize.catalogue import METHODS
from tieline.regression.options import FitOptions
from tieline.regression.presets import PRESETS
from tieline.report import figures, phrases, reliability
from tieline.report.equations import EMPIRICAL_CAVEAT, describe_model
from tieline.report.exports import FORMATS
from tieline.report.figures.labels import temperature_span
from tieline.report.tables import parameter_table
from tieline.resources import frontend_directory
from tieline.web.pages import formats
from tieline.web.pages.search_facts import search_facts


def _option_choices(name: str) -> tuple[str, ...]:
    return get_args(FitOptions.model_fields[name].annotation)


_templates = Environment(
    loader=FileSystemLoader(frontend_directory() / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters.update(
    convergence_figure=figures.convergence_figure,
    counted=phrases.counted,
    describe_model=describe_model,
    describe_pair=reliability.describe_pair,
    describe_fixed_solute=reliability.describe_fixed_solute,
    fraction=formats.fraction,
    fraction_tables=formats.fraction_tables,
    labels_by_tie_line=labels_by_tie_line,
    marks=reliability.marks,
    measured_diagrams=figures.measured_diagrams,
    in_unit=parameter_table,
    numbered=formats.numbered,
    options_summary=formats.options_summary,
    parameter=formats.parameter,
    plain=formats.plain,
    search_facts=search_facts,
    sentence=formats.sentence,
    significant=phrases.significant,
    symbol=formats.symbol,
    temperature_span=temperature_span,
    typeset=formats.typeset,
    with_error=formats.with_error,
)
_templates.globals.update(optimizers=METHODS, presets=PRESETS)
_templates.globals.update(empirical_caveat=EMPIRICAL_CAVEAT)
_templates.globals.update(
    default_options=FitOptions(), export_formats=FORMATS, option_choices=_option_choices
)


def render(request: Request, template: str, status: int = 200, **context: object) -> HTMLResponse:
    """Every address in a template starts with `root` or `api`, which hold the path prefix."""
    root = request.scope.get("root_path", "").rstrip("/")
    page = _templates.get_template(template).render(
        root=root, api=f"{root}/api/v1", status=status, **context
    )
    # A stored copy would outlive a deletion or a revoked link.
    return HTMLResponse(page, status, headers={"Cache-Control": "no-store"})
