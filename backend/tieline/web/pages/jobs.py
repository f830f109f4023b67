"""The page of a job of any kind, for its owner and behind a share link."""

import time
from datetime import timedelta
from importlib import import_module
from typing import Any

from fastapi import APIRouter, Path, Request, Response

from tieline.errors import ConvergenceError, InputError
from tieline.jobs.job_kind import JobKind, Saved
from tieline.jobs.kinds import OFFERED, open_shared
from tieline.store.jobs import get_job
from tieline.store.overview import has_superseded_input
from tieline.store.systems import get_systems
from tieline.store.tables import now
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentServices, CurrentWorkspace, share_url
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.job_page import ANY_FIGURE, JobPage, Viewing
from tieline.web.pages.rendering import render

# Most fits end sooner than a page of progress would load.
QUICK_JOB = timedelta(seconds=0.4)
LOOK_SECONDS = 0.02

router = APIRouter(route_class=PageRoute)

_PAGES: dict[str, JobPage[Any, Any]] = {k.name: import_module(k.page).PAGE for k in OFFERED}


@router.get("/shared/{token}")
def shared_page(request: Request, services: CurrentServices, token: str) -> Response:
    return _render(request, open_shared(services.database, token), None, path=f"/shared/{token}")


def _add_routes(page: JobPage[Any, Any]) -> None:
    kind = page.kind
    one, identifier = f"/{kind.collection}/{{{kind.name}_id}}", Path(alias=f"{kind.name}_id")
    router.include_router(page.router)

    @router.get(one)
    def job_page(
        request: Request,
        services: CurrentServices,
        workspace: CurrentWorkspace,
        job_id: str = identifier,
    ) -> Response:
        saved = _open_patiently(kind, workspace, job_id)
        return _render(
            request,
            saved,
            workspace,
            job=saved.job,
            path=f"/{kind.collection}/{saved.job.id}",
            share_link=share_url(request, token) if (token := saved.job.share_token) else "",
            is_compiling=services.queue.is_compiling(),
            is_personal=services.settings.mode == "personal",
            has_password=services.settings.access_password is not None,
        )

    @router.get(f"{one}/edit")
    def reopened_form(
        request: Request, workspace: CurrentWorkspace, job_id: str = identifier
    ) -> Response:
        return page.reopen(request, workspace, Saved(kind, get_job(workspace, kind.name, job_id)))


for _page in _PAGES.values():
    _add_routes(_page)


def _open_patiently(kind: JobKind[Any, Any], workspace: Workspace, job_id: str) -> Saved[Any, Any]:
    saved = kind.open(workspace, job_id)
    started = saved.job.started_at
    # No later than from now, as a worker's clock may be ahead.
    deadline = min(started or now() - QUICK_JOB, now()) + QUICK_JOB
    while saved.job.status == "running" and now() < deadline:
        time.sleep(LOOK_SECONDS)
        saved = kind.open(workspace, job_id)
    return saved


def _render(
    request: Request, saved: Saved[Any, Any], workspace: Workspace | None, **context: Any
) -> Response:
    """The page, or with `?figure=NAME` one of the pieces that its script asks for.

    The template of a share link is not given the job, so that it cannot reveal an id.
    """
    page, figure = _PAGES[saved.kind.name], request.query_params.get("figure")
    if figure is None:
        default_title = saved.kind.title(saved) if saved.job.name else ""
        context |= {
            "title": saved.title,
            "default_title": default_title,
            "subtitle": page.subtitle(saved),
        }
        context |= {"kind": saved.kind, "result": saved.result, "read_only": workspace is None}
        database = request.app.state.services.database
        context["is_superseded"] = has_superseded_input(database, saved.job)
        context["inputs"] = get_systems(workspace, saved.job.systems) if workspace else []
        context |= page.for_owner(workspace, saved) if workspace else {}
        return render(request, page.template, 200, **context, **page.helpers)
    draw = page.figures.get(figure, page.figures.get(ANY_FIGURE))
    if draw is None or saved.result is None:
        raise InputError(f"figure: there is none named {figure!r} here")
    try:
        drawn = draw(Viewing(request, saved.result, workspace))
    except ConvergenceError as error:
        raise InputError(f"figure: it cannot be drawn with these choices, as {error}") from error
    if isinstance(drawn, Response):
        return drawn
    return render(request, "result/panels.html", panels=drawn, figure=figure)
