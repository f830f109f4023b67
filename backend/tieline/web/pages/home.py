"""The start page, with new data and all that is stored, and the page of the workspace."""

from collections import defaultdict

from fastapi import APIRouter, Request, Response

from tieline.intake.examples import EXAMPLES
from tieline.jobs.kinds.tie_lines import FIT
from tieline.store.jobs import list_jobs
from tieline.store.systems import list_systems
from tieline.web.dependencies import CurrentServices, CurrentWorkspace
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render

router = APIRouter(route_class=PageRoute)


@router.get("/")
def home_page(request: Request, services: CurrentServices, workspace: CurrentWorkspace) -> Response:
    fits_by_system = defaultdict(list)
    for fit in list_jobs(workspace, FIT.name):
        fits_by_system[fit.system_id].append(fit)
    return render(
        request,
        "home.html",
        is_shared=services.settings.mode == "shared",
        examples=EXAMPLES,
        systems=list_systems(workspace),
        fits_by_system=fits_by_system,
    )


@router.get("/workspace")
def workspace_page(
    request: Request, services: CurrentServices, workspace: CurrentWorkspace
) -> Response:
    is_shared, count = services.settings.mode == "shared", len(list_systems(workspace))
    return render(request, "workspace.html", is_shared=is_shared, system_count=count)
