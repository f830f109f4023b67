"""The start page: new data, and everything stored so far."""

from collections import defaultdict

from fastapi import APIRouter, Request, Response

from tieline.intake.examples import EXAMPLES
from tieline.store.fits import list_fits
from tieline.store.systems import list_systems
from tieline.web.dependencies import CurrentServices, CurrentWorkspace
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render

router = APIRouter(route_class=PageRoute)


@router.get("/")
def home_page(request: Request, services: CurrentServices, workspace: CurrentWorkspace) -> Response:
    fits_by_system = defaultdict(list)
    for fit in list_fits(workspace):
        fits_by_system[fit.system_id].append(fit)
    return render(
        request,
        "home.html",
        is_shared=services.settings.mode == "shared",
        examples=EXAMPLES,
        systems=list_systems(workspace),
        fits_by_system=fits_by_system,
    )
