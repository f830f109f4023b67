"""The page behind a share link: one result, with no id and nothing to change."""

from fastapi import APIRouter, Request, Response

from tieline.regression.studies.result import StudyResult
from tieline.store.shares import load_shared_result
from tieline.store.standalone.saved import Saved
from tieline.web.density import floats
from tieline.web.dependencies import CurrentServices
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.result_figures import render_result
from tieline.web.pages.standalone import render_saved
from tieline.web.pages.studies import render_study_page

router = APIRouter(route_class=PageRoute)


@router.get("/shared/{token}")
def shared_page(request: Request, services: CurrentServices, token: str) -> Response:
    result = load_shared_result(services.database, token)
    if isinstance(result, Saved):
        return render_saved(request, "shared_standalone.html", result, token=token)
    if isinstance(result, StudyResult):
        return render_study_page(request, "shared_study.html", result, token=token)
    if request.query_params.get("figure") == floats.VIEW:
        return floats.render_floats(request, result, workspace=None)
    return render_result(request, "shared.html", result, token=token)
