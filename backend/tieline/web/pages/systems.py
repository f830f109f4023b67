"""The page of one system: its data as read, and its fits."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from tieline.intake.checks import check_data
from tieline.store.fits import list_fits
from tieline.store.systems import get_system, load_measurements, load_origin
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.fit_form import form_components
from tieline.web.pages.rendering import render

router = APIRouter(route_class=PageRoute)


@router.get("/systems/{system_id}")
def system_page(
    request: Request,
    workspace: CurrentWorkspace,
    system_id: str,
    blend: Annotated[tuple[str, ...], Query()] = (),
    model: str = "",
) -> Response:
    """The form's script asks again with `blend` and `model`, for the fields that depend on them."""
    measurements = load_measurements(workspace, system_id)
    origin = load_origin(workspace, system_id)
    return render(
        request,
        "system.html",
        system=get_system(workspace, system_id),
        measurements=measurements,
        origin=origin,
        doubts=check_data(measurements, origin.sums),
        form=form_components(measurements, blend, model),
        fits=list_fits(workspace, system_id),
    )
