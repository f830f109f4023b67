"""The pages of studies: the form with the list, and one study as far as it has got."""

from fastapi import APIRouter, Request, Response

from tieline.jobs.job_kind import Saved
from tieline.jobs.kinds.tie_lines import STUDY
from tieline.regression.studies.design import StudyOptions
from tieline.regression.studies.result import StudyResult
from tieline.report import study_conclusions, study_tables
from tieline.report.figures import studies as study_figures
from tieline.store.studies import StudyPlan
from tieline.store.systems import list_systems
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.lists.view import system_picker
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.job_page import JobPage
from tieline.wording import counted

router = APIRouter(route_class=PageRoute)

Study = Saved[StudyOptions, StudyResult]


@router.get("/studies")
def studies_page(request: Request, workspace: CurrentWorkspace) -> Response:
    return _form(request, workspace, None)


def _form(request: Request, workspace: Workspace, earlier: Study | None) -> Response:
    chosen = [*earlier.job.systems] if earlier else request.query_params.getlist("system")
    chosen = chosen or [system.id for system in list_systems(workspace, "tie-lines", limit=1)]
    return PAGE.render_form(
        request,
        workspace,
        "studies.html",
        systems=system_picker(request, workspace, chosen, "tie-lines"),
        most_runs=request.app.state.services.settings.max_study_runs,
        given=earlier and earlier.request,
    )


def _design(study: Study) -> str:
    options, systems = study.request, StudyPlan.model_validate(study.job.options).systems
    variants = counted(len(options.compare.variants()), "variant")
    subject = systems[0].name if len(systems) == 1 else counted(len(systems), "system")
    return f"{variants} × {counted(options.repeats, 'repeat')} on {subject}"


PAGE: JobPage[StudyOptions, StudyResult] = JobPage(
    STUDY,
    router,
    _form,
    _design,
    "study.html",
    {"tables": study_tables, "conclusions": study_conclusions, "figures": study_figures},
)
