"""The routes that every kind of job has, and those that open a share link."""

import operator
from datetime import datetime
from functools import partial, reduce
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Path, Request, Response
from pydantic import BaseModel, BeforeValidator, ConfigDict, WrapValidator, create_model

from tieline.jobs.job_kind import JobKind, Saved
from tieline.jobs.kinds import OFFERED, open_shared
from tieline.jobs.kinds.density import DENSITY, DensityRequest
from tieline.jobs.kinds.tie_lines import FIT
from tieline.regression.options import FitOptions
from tieline.regression.verdict import Match
from tieline.store import jobs, systems
from tieline.web import actions
from tieline.web.density.uploads import request_from_files
from tieline.web.dependencies import CurrentServices, CurrentWorkspace, share_url
from tieline.web.documents import validated
from tieline.web.downloads import job_download
from tieline.web.events import EventStream, JobProgress, stream_progress
from tieline.web.lists.api import Browser

router = APIRouter()

DEFAULT_OPTIONS = FitOptions()


class JobSummary(JobProgress):
    """`title` is the `name`, or without one a description."""

    name: str | None
    title: str
    created_at: datetime
    finished_at: datetime | None
    share_url: str | None


class FitSummary(JobSummary):
    """`rmsd`, `sound` and `match` are those of the result, null until the fit is done."""

    system_id: str
    options: dict[str, Any]
    rmsd: float | None
    sound: bool | None
    match: Match | None


class Renaming(BaseModel):
    """A `name` that is null or blank removes it."""

    model_config = ConfigDict(extra="forbid")

    name: jobs.JobName


class Share(BaseModel):
    url: str


class _Caller:
    """Starts and describes jobs for the sender of a request."""

    def __init__(
        self, request: Request, workspace: CurrentWorkspace, services: CurrentServices
    ) -> None:
        self.request, self.workspace, self.services = request, workspace, services

    def start(self, kind: JobKind[Any, Any], asked: BaseModel, *system_ids: str) -> dict[str, Any]:
        job = actions.start_job(self.workspace, self.services, kind, asked, *system_ids)
        return self.detail(Saved(kind, job, kind.result_of(self.services.database, job)))

    def summary(self, saved: Saved[Any, Any]) -> dict[str, Any]:
        """A route's response model picks what it shows."""
        job = actions.explain_wait(saved.job, self.services.queue)
        link = job.share_token and share_url(self.request, job.share_token)
        return vars(job) | {
            "title": saved.title,
            "system_id": job.system_id,
            "share_url": link,
            "match": job.standing.match if job.standing else None,
        }

    def detail(self, saved: Saved[Any, Any]) -> dict[str, Any]:
        asked = saved.request
        if saved.kind.inputs != "none":
            body = _BODIES[saved.kind.name]
            asked = body.model_construct(**dict(asked), systems=list(saved.job.systems))
        return self.summary(saved) | {"request": asked, "result": saved.result}


Caller = Annotated[_Caller, Depends()]

# By kind: the body that starts a job, and what is told of one.
_BODIES: dict[str, type[BaseModel]] = {}
_DETAILS: dict[str, type[BaseModel]] = {}


def _add_routes(kind: JobKind[Any, Any], summary: type[JobSummary]) -> None:
    name, prefix = kind.name, kind.name.title().replace("_", "")
    body = _BODIES[name] = kind.request
    if kind.inputs != "none":
        body = _BODIES[name] = create_model(
            f"{prefix}Request", __base__=body, __doc__="`systems` are ids.", systems=list[str]
        )
    fields: dict[str, Any] = {"request": body, "result": kind.result | None}
    detail = _DETAILS[name] = create_model(
        f"{prefix}Detail",
        __base__=summary,
        __doc__="Post `request`, changed or not, to run the job again.",
        **fields,
    )
    routes = APIRouter(prefix=f"/{kind.collection}", tags=[kind.collection])
    one, identifier = f"/{{{name}_id}}", Path(alias=f"{name}_id")

    def start(caller: Caller, asked: BaseModel) -> Any:
        if kind.inputs == "none":
            return caller.start(kind, asked)
        given = {field: getattr(asked, field) for field in asked.model_fields_set}
        system_ids = given.pop("systems")
        return caller.start(kind, kind.request(**given), *system_ids)

    # FastAPI reads the body's model from the annotation, which differs from kind to kind.
    start.__annotations__["asked"] = Annotated[body, WrapValidator(validated)]
    routes.post("", status_code=202, response_model=detail)(start)

    @routes.get("", response_model=list[summary])  # type: ignore[valid-type]
    def list_all(caller: Caller, browse: Browser) -> Any:
        """Without their requests and results. `sort` may also be name, and for fits rmsd."""
        return [caller.summary(saved) for saved in browse(kind.listing(caller.workspace))]

    @routes.get(one, response_model=detail)
    def get(caller: Caller, job_id: str = identifier) -> Any:
        return caller.detail(kind.open(caller.workspace, job_id))

    @routes.patch(one, response_model=detail)
    def rename(
        caller: Caller,
        renaming: Annotated[Renaming, WrapValidator(validated)],
        job_id: str = identifier,
    ) -> Any:
        jobs.rename_job(caller.workspace, name, job_id, renaming.name)
        return get(caller, job_id)

    @routes.delete(one, status_code=204)
    def delete(workspace: CurrentWorkspace, job_id: str = identifier) -> None:
        """Also stops it, and ends its share link."""
        jobs.delete_job(workspace, name, job_id)

    @routes.get(f"{one}/events", response_class=EventStream)
    def follow(caller: Caller, job_id: str = identifier) -> EventStream:
        """Server-sent events, each the whole state of progress. The last has a final `status`."""
        look = partial(jobs.get_job, caller.workspace, name, job_id)
        return stream_progress(look, caller.services)

    @routes.post(f"{one}/cancel", response_model=detail)
    def cancel(caller: Caller, job_id: str = identifier) -> Any:
        """What has already ended is left as it is."""
        jobs.cancel_job(caller.workspace, name, job_id)
        return get(caller, job_id)

    @routes.get(f"{one}/export", response_class=Response)
    def export(
        workspace: CurrentWorkspace, job_id: str = identifier, format: str = "json"
    ) -> Response:
        return job_download(kind.open(workspace, job_id), format)

    @routes.post(f"{one}/share")
    def share(caller: Caller, job_id: str = identifier) -> Share:
        """A job has one link at a time; asking again returns it."""
        return Share(url=share_url(caller.request, jobs.share_job(caller.workspace, name, job_id)))

    @routes.delete(f"{one}/share", status_code=204)
    def revoke(workspace: CurrentWorkspace, job_id: str = identifier) -> None:
        jobs.revoke_share(workspace, name, job_id)

    router.include_router(routes)


for _kind in OFFERED:
    _add_routes(_kind, FitSummary if _kind is FIT else JobSummary)


def _with_underscores(options: object) -> object:
    """`allow-unsound`, as on the command line, means `allow_unsound`."""
    if isinstance(options, dict):
        return {name.replace("-", "_"): value for name, value in options.items()}
    return options


@router.post(
    "/systems/{system_id}/fits", status_code=202, response_model=_DETAILS[FIT.name], tags=["fits"]
)
def start_fit(
    caller: Caller,
    system_id: str,
    options: Annotated[FitOptions, BeforeValidator(_with_underscores), Body()] = DEFAULT_OPTIONS,
) -> Any:
    return caller.start(FIT, options, system_id)


@router.get("/systems/{system_id}/fits", response_model=list[FitSummary], tags=["fits"])
def list_fits(caller: Caller, system_id: str, browse: Browser) -> Any:
    """Without their results. `sort` may also be name or rmsd."""
    system = systems.get_system(caller.workspace, system_id)
    return [caller.summary(fit) for fit in browse(FIT.listing(caller.workspace, system.id))]


@router.post(
    "/densities/files", status_code=202, response_model=_DETAILS[DENSITY.name], tags=["densities"]
)
def start_from_files(
    caller: Caller, asked: Annotated[DensityRequest, Depends(request_from_files)]
) -> Any:
    return caller.start(DENSITY, asked)


_ANY_RESULT = reduce(operator.or_, [kind.result for kind in OFFERED])


@router.get("/shared/{token}", response_model=_ANY_RESULT, tags=["shares"])
def get_shared_result(services: CurrentServices, token: str, response: Response) -> Any:
    response.headers["Cache-Control"] = "no-store"  # or a cache would outlive the revocation
    return open_shared(services.database, token).required_result()


@router.get("/shared/{token}/export", response_class=Response, tags=["shares"])
def export_shared_result(services: CurrentServices, token: str, format: str = "json") -> Response:
    return job_download(open_shared(services.database, token), format)
