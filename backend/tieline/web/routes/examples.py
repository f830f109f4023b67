"""Data to start from: the bundled examples and the template."""

from fastapi import APIRouter, Response

from tieline.intake.examples import template
from tieline.web import actions
from tieline.web.dependencies import CurrentServices, CurrentWorkspace
from tieline.web.downloads import download
from tieline.web.routes.systems import SystemDetail, in_detail

router = APIRouter(tags=["examples"])


@router.post("/examples/{name}", status_code=201)
def add_example(workspace: CurrentWorkspace, services: CurrentServices, name: str) -> SystemDetail:
    """Makes a system of a bundled example, as if its file had been uploaded."""
    return in_detail(workspace, actions.add_example(workspace, services.settings, name))


@router.get("/template", response_class=Response)
def download_template() -> Response:
    """A tie-line file to overwrite with one's own numbers."""
    return download(template(), "tieline-template", "csv", "text/csv; charset=utf-8")
