"""The pages of studies: the form and the list, and one study as far as it has got."""

from fastapi import APIRouter, Request, Response

from tieline.regression.studies.result import StudyResult
from tieline.report import study_tables
from tieline.report.figures import studies as study_figures
from tieline.store.jobs import get_job, list_jobs
from tieline.store.studies import STUDY, StudyPlan, load_study
from tieline.store.systems import list_systems
from tieline.web.dependencies import CurrentServices, CurrentWorkspace, share_url
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render

router = APIRouter(route_class=PageRoute)


@router.get("/studies")
def studies_page(
    request: Request, services: CurrentServices, workspace: CurrentWorkspace
) -> Response:
    return render(
        request,
        "studies.html",
        systems=list_systems(workspace),
        studies=[
            (job, StudyPlan.model_validate(job.options)) for job in list_jobs(workspace, STUDY)
        ],
        most_runs=services.settings.max_study_runs,
    )


@router.get("/studies/{study_id}")
def study_page(
    request: Request, services: CurrentServices, workspace: CurrentWorkspace, study_id: str
) -> Response:
    study = get_job(workspace, STUDY, study_id)
    return render_study_page(
        request,
        "study.html",
        load_study(workspace, study_id),
        study=study,
        share_link=share_url(request, study.share_token) if study.share_token else "",
        is_compiling=services.queue.is_compiling(),
    )


def render_study_page(
    request: Request, template: str, result: StudyResult, **context: object
) -> Response:
    context |= {"result": result, "tables": study_tables, "figures": study_figures}
    return render(request, template, 200, **context)
