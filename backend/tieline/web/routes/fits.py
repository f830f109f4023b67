"""Fits: start one, follow it, stop it, and take its result."""

from datetime import datetime
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Body, Request, Response
from pydantic import BeforeValidator

from tieline.jobs.queue import Queue
from tieline.regression.options import FitOptions
from tieline.regression.result import FitResult
from tieline.store import fits, jobs, systems
from tieline.store.workspaces import Workspace
from tieline.web import actions
from tieline.web.dependencies import CurrentServices, CurrentWorkspace, share_url
from tieline.web.downloads import result_download
from tieline.web.events import EventStream, JobProgress, stream_progress

router = APIRouter(tags=["fits"])

DEFAULT_OPTIONS = FitOptions()


class FitSummary(JobProgress):
    """`rmsd` and `sound` are those of the result, null until the fit is done."""

    system_id: str
    options: dict[str, Any]
    created_at: datetime
    finished_at: datetime | None
    rmsd: float | None
    sound: bool | None
    share_url: str | None = None


class FitDetail(FitSummary):
    result: FitResult | None


def _with_underscores(options: object) -> object:
    """`allow-unsound`, as on the command line, means `allow_unsound`."""
    if isinstance(options, dict):
        return {name.replace("-", "_"): value for name, value in options.items()}
    return options


@router.post("/systems/{system_id}/fits", status_code=202)
def start_fit(
    request: Request,
    workspace: CurrentWorkspace,
    services: CurrentServices,
    system_id: str,
    options: Annotated[FitOptions, BeforeValidator(_with_underscores), Body()] = DEFAULT_OPTIONS,
) -> FitDetail:
    fit = actions.start_fit(workspace, services, system_id, options)
    return _in_detail(request, workspace, services.queue, fit)


@router.get("/systems/{system_id}/fits")
def list_fits(
    request: Request, workspace: CurrentWorkspace, services: CurrentServices, system_id: str
) -> list[FitSummary]:
    """Newest first, without their results."""
    system = systems.get_system(workspace, system_id)
    return [_summary(request, services.queue, fit) for fit in fits.list_fits(workspace, system.id)]


@router.get("/fits/{fit_id}")
def get_fit(
    request: Request, workspace: CurrentWorkspace, services: CurrentServices, fit_id: str
) -> FitDetail:
    return _in_detail(request, workspace, services.queue, fits.get_fit(workspace, fit_id))


@router.get("/fits/{fit_id}/events", response_class=EventStream)
def follow_fit(workspace: CurrentWorkspace, services: CurrentServices, fit_id: str) -> EventStream:
    """Server-sent events, each the whole state of progress. The last has a final `status`."""
    return stream_progress(partial(jobs.get_job, workspace, fits.FIT, fit_id), services)


@router.post("/fits/{fit_id}/cancel")
def cancel_fit(
    request: Request, workspace: CurrentWorkspace, services: CurrentServices, fit_id: str
) -> FitDetail:
    """A fit that has already ended is left as it is."""
    jobs.cancel_job(workspace, fits.FIT, fit_id)
    return get_fit(request, workspace, services, fit_id)


@router.get("/fits/{fit_id}/export", response_class=Response)
def export_fit(workspace: CurrentWorkspace, fit_id: str, format: str = "json") -> Response:
    return result_download(fits.load_result(workspace, fit_id), format)


def _summary(request: Request, queue: Queue, fit: fits.Fit) -> FitSummary:
    summary = FitSummary.model_validate(actions.explain_wait(fit, queue))
    if fit.share_token is not None:
        summary.share_url = share_url(request, fit.share_token)
    return summary


def _in_detail(request: Request, workspace: Workspace, queue: Queue, fit: fits.Fit) -> FitDetail:
    result = fits.load_result(workspace, fit.id) if fit.status == "done" else None
    return FitDetail(**dict(_summary(request, queue, fit)), result=result)
