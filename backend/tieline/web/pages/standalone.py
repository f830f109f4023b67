"""The page of a stand-alone job of any kind: its progress, its result, or why there is none."""

from typing import Any

from fastapi import APIRouter, Path, Request, Response

from tieline.errors import ConvergenceError, InputError
from tieline.store.jobs import list_jobs
from tieline.store.standalone.kind import Kind
from tieline.store.standalone.saved import Saved, load_saved
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentWorkspace, share_url
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render
from tieline.web.standalone import offers


def router_for(kind: Kind) -> APIRouter:
    router, identifier = APIRouter(route_class=PageRoute), Path(alias=f"{kind.name}_id")

    @router.get(f"/{kind.collection}/{{{kind.name}_id}}")
    def job_page(
        request: Request, workspace: CurrentWorkspace, job_id: str = identifier
    ) -> Response:
        saved = load_saved(workspace, kind, job_id)
        link = share_url(request, saved.job.share_token) if saved.job.share_token else ""
        return render_saved(request, "standalone.html", saved, job=saved.job, share_link=link)

    return router


def render_saved(request: Request, page: str, saved: Saved[Any, Any], **context: Any) -> Response:
    """The page, or with `?figure=NAME` one of the figures that its script asks for."""
    offer, figure = offers()[saved.job.kind], request.query_params.get("figure")
    if figure is None:
        context |= {"offer": offer, "asked": saved.request, "result": saved.result, **offer.helpers}
        return render(request, page, **context)
    if figure in offer.views and saved.result is not None:
        return offer.views[figure](request, saved.result)
    if figure not in offer.figures or saved.result is None:
        raise InputError(f"figure: there is none named {figure!r} here")
    try:
        panels = offer.figures[figure](saved.result)
    except ConvergenceError as error:
        raise InputError(f"figure: it cannot be drawn, as {error}") from error
    return render(request, "result/panels.html", panels=panels, figure=figure)


def listing(workspace: Workspace, kind: Kind) -> dict[str, Any]:
    """What standalone/list.html needs."""
    saved = [
        Saved[Any, Any](job, kind.request.model_validate(job.options), None)
        for job in list_jobs(workspace, kind.name)
    ]
    return {"offer": offers()[kind.name], "saved": saved}
