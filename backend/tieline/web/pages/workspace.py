"""The page of the workspace: its key, export and import."""

from fastapi import APIRouter, Request, Response

from tieline.store.systems import list_systems
from tieline.web.dependencies import CurrentServices, CurrentWorkspace
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render

router = APIRouter(route_class=PageRoute)


@router.get("/workspace")
def workspace_page(
    request: Request, services: CurrentServices, workspace: CurrentWorkspace
) -> Response:
    is_shared, count = services.settings.mode == "shared", len(list_systems(workspace))
    return render(request, "workspace.html", is_shared=is_shared, system_count=count)
