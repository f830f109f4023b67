"""The routes that every kind of stand-alone job has."""

from datetime import datetime
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Request, Response
from pydantic import BaseModel, WrapValidator, create_model

from tieline.store import jobs, shares
from tieline.store.standalone.saved import load_saved
from tieline.web import actions
from tieline.web.dependencies import CurrentServices, CurrentWorkspace, share_url
from tieline.web.documents import validated
from tieline.web.events import EventStream, JobProgress, stream_progress
from tieline.web.routes.shares import Share
from tieline.web.standalone.offer import Offer


class JobSummary(JobProgress):
    title: str
    created_at: datetime
    finished_at: datetime | None
    share_url: str | None


def router_for(offer: Offer[Any, Any]) -> APIRouter:
    kind, name = offer.kind, offer.kind.name
    router = APIRouter(prefix=f"/{kind.collection}", tags=[kind.collection])
    one, identifier = f"/{{{name}_id}}", Path(alias=f"{name}_id")
    fields: dict[str, Any] = {"request": (kind.request, ...), "result": (kind.result | None, ...)}
    detail = create_model(
        f"{name.title().replace('_', '')}Detail",
        __base__=JobSummary,
        **fields,
    )

    def facts(
        request: Request, services: CurrentServices, job: jobs.Job, asked: BaseModel
    ) -> dict[str, Any]:
        return vars(actions.explain_wait(job, services.queue)) | {
            "title": offer.title(asked),
            "share_url": job.share_token and share_url(request, job.share_token),
        }

    def start(
        request: Request, workspace: CurrentWorkspace, services: CurrentServices, asked: BaseModel
    ) -> JobSummary:
        offer.check_limits(asked, services.settings)
        stored, lengthy = asked.model_dump(mode="json"), offer.is_lengthy(asked)
        job = actions.start_job(workspace, services, name, stored, None, lengthy=lengthy)
        return detail(**facts(request, services, job, asked), request=asked, result=None)

    # FastAPI reads the body's model from the annotation, which differs from kind to kind.
    start.__annotations__["asked"] = Annotated[kind.request, WrapValidator(validated)]
    router.post("", status_code=202, response_model=detail)(start)

    if offer.from_files:

        @router.post("/files", status_code=202, response_model=detail)
        def start_from_files(
            request: Request,
            workspace: CurrentWorkspace,
            services: CurrentServices,
            asked: Annotated[BaseModel, Depends(offer.from_files)],
        ) -> JobSummary:
            return start(request, workspace, services, asked)

    @router.get("")
    def list_all(
        request: Request, workspace: CurrentWorkspace, services: CurrentServices
    ) -> list[JobSummary]:
        """Newest first, without their requests and results."""
        return [
            JobSummary(**facts(request, services, job, kind.request.model_validate(job.options)))
            for job in jobs.list_jobs(workspace, name)
        ]

    @router.get(one, response_model=detail)
    def get(
        request: Request,
        workspace: CurrentWorkspace,
        services: CurrentServices,
        job_id: str = identifier,
    ) -> JobSummary:
        saved = load_saved(workspace, kind, job_id)
        summary = facts(request, services, saved.job, saved.request)
        return detail(**summary, request=saved.request, result=saved.result)

    @router.delete(one, status_code=204)
    def delete(workspace: CurrentWorkspace, job_id: str = identifier) -> None:
        """Also stops it, and ends its share link."""
        jobs.delete_job(workspace, name, job_id)

    @router.get(f"{one}/events", response_class=EventStream)
    def follow(
        workspace: CurrentWorkspace, services: CurrentServices, job_id: str = identifier
    ) -> EventStream:
        """Server-sent events, as for a fit."""
        return stream_progress(partial(jobs.get_job, workspace, name, job_id), services)

    @router.post(f"{one}/cancel", response_model=detail)
    def cancel(
        request: Request,
        workspace: CurrentWorkspace,
        services: CurrentServices,
        job_id: str = identifier,
    ) -> JobSummary:
        """One that has already ended is left as it is."""
        jobs.cancel_job(workspace, name, job_id)
        return get(request, workspace, services, job_id)

    @router.get(f"{one}/export", response_class=Response)
    def export(
        workspace: CurrentWorkspace, job_id: str = identifier, format: str = "json"
    ) -> Response:
        return offer.download(load_saved(workspace, kind, job_id), format)

    @router.post(f"{one}/share")
    def share(request: Request, workspace: CurrentWorkspace, job_id: str = identifier) -> Share:
        """As for a fit."""
        return Share(url=share_url(request, shares.share_job(workspace, name, job_id)))

    @router.delete(f"{one}/share", status_code=204)
    def revoke(workspace: CurrentWorkspace, job_id: str = identifier) -> None:
        shares.revoke_share(workspace, name, job_id)

    return router
