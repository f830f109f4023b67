"""The page of one system: its data as read, and its fits."""

from fastapi import APIRouter, Request, Response

from tieline.store.fits import list_fits
from tieline.store.systems import get_system, load_measurements
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render

router = APIRouter(route_class=PageRoute)


@router.get("/systems/{system_id}")
def system_page(request: Request, workspace: CurrentWorkspace, system_id: str) -> Response:
    return render(
        request,
        "system.html",
        system=get_system(workspace, system_id),
        measurements=load_measurements(workspace, system_id),
        fits=list_fits(workspace, system_id),
    )
