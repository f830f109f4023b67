"""The templates and what they may call."""

from fastapi import Request
from fastapi.responses import HTMLResponse

from tieline.intake.checks import labels_by_tie_line
from tieline.jobs.kinds import OFFERED
from tieline.models.catalogue import models_with
from tieline.optimize.catalogue import METHODS
from tieline.option_fields import describe
from tieline.regression.options import FitOptions
from tieline.regression.presets import PRESETS
from tieline.regression.studies.design import StudyOptions
from tieline.regression.trust.records import rounded
from tieline.regression.verdict import standing_of
from tieline.report import reliability
from tieline.report.exports import formats_of
from tieline.report.figures.binary_data import binary_data_panel
from tieline.report.figures.deviations import convergence_figure
from tieline.report.figures.diagrams import measured_diagrams
from tieline.report.tables import parameter_table
from tieline.report.templating import template_environment
from tieline.resources import frontend_directory
from tieline.store.jobs import LONGEST_JOB_NAME
from tieline.store.systems import LONGEST_NOTE, LONGEST_SYSTEM_NAME
from tieline.web.pages import formats
from tieline.web.pages.navigation import NAVIGATION
from tieline.web.pages.search_facts import search_facts
from tieline.web.pairs.sources import savable_pairs

_templates = template_environment()
_templates.filters.update(
    binary_data_panel=binary_data_panel,
    convergence_figure=convergence_figure,
    described=lambda options: describe(options.__class__),
    fraction=formats.fraction,
    fraction_tables=formats.fraction_tables,
    labelled=formats.labelled,
    labels_by_tie_line=labels_by_tie_line,
    marks=reliability.marks,
    measured_diagrams=measured_diagrams,
    in_unit=parameter_table,
    numbered=formats.numbered,
    options_summary=formats.options_summary,
    parameter=formats.parameter,
    percent=formats.percent,
    plain=formats.plain,
    rounded=rounded,
    savable_pairs=savable_pairs,
    search_facts=search_facts,
    sentence=formats.sentence,
    symbol=formats.symbol,
    typeset=formats.typeset,
    with_error=formats.with_error,
)
_templates.globals.update(optimizers=METHODS, presets=PRESETS, kinds=OFFERED)
_templates.globals.update(formats_of=formats_of, standing_of=standing_of, models_with=models_with)
_templates.globals.update(default_options=FitOptions(), default_study=StudyOptions(repeats=3))
_templates.globals.update(
    navigation_entries=NAVIGATION,
    longest_job_name=LONGEST_JOB_NAME,
    longest_system_name=LONGEST_SYSTEM_NAME,
    longest_note=LONGEST_NOTE,
    stylesheets={path.stem for path in (frontend_directory() / "styles").iterdir()},
)


def render(request: Request, template: str, status: int = 200, **context: object) -> HTMLResponse:
    page = render_text(request, template, status=status, **context)
    # A stored copy would outlive a deletion or a revoked link.
    return HTMLResponse(page, status, headers={"Cache-Control": "no-store"})


def render_text(request: Request, template: str, **context: object) -> str:
    """Every address in a template starts with `root` or `api`, which hold the path prefix."""
    root = request.scope.get("root_path", "").rstrip("/")
    return _templates.get_template(template).render(root=root, api=f"{root}/api/v1", **context)
