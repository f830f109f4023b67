"""The page of one fit: its progress while it runs, then its result or why there is none."""

from fastapi import APIRouter, Request, Response

from tieline.jobs.kernels import COMPILING
from tieline.store.fits import get_fit, load_result
from tieline.store.systems import get_system
from tieline.web.density import floats
from tieline.web.dependencies import CurrentWorkspace, share_url
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render
from tieline.web.pages.result_figures import render_result

router = APIRouter(route_class=PageRoute)


@router.get("/fits/{fit_id}")
def fit_page(request: Request, workspace: CurrentWorkspace, fit_id: str) -> Response:
    fit = get_fit(workspace, fit_id)
    if fit.status == "done":
        result = load_result(workspace, fit_id)
        if request.query_params.get("figure") == floats.VIEW:
            return floats.render_floats(request, result, workspace)
        link = share_url(request, fit.share_token) if fit.share_token else ""
        return render_result(request, "result.html", result, fit=fit, share_link=link)
    system = get_system(workspace, fit.system_id or "")
    return render(request, "fit.html", fit=fit, system=system, compiling_stage=COMPILING)
