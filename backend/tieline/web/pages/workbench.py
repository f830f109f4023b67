"""The workbench of a finished fit. Its script posts the whole form, as texts by field name."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Body, Request, Response
from fastapi.responses import JSONResponse, RedirectResponse

from tieline.errors import ConvergenceError
from tieline.extraction.records import FLOW_UNITS
from tieline.jobs.kinds.tie_lines import FIT, add_result
from tieline.report.figures.overlays import Overlays
from tieline.store.errors import ConflictError, NotFoundError
from tieline.store.jobs import get_job
from tieline.store.systems import get_systems
from tieline.store.workspaces import Workspace
from tieline.web import actions
from tieline.web.dependencies import CurrentServices, CurrentWorkspace
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.rendering import render
from tieline.web.problems import problem
from tieline.web.workbench.bench import Bench, open_bench
from tieline.web.workbench.fields import Fields
from tieline.web.workbench.gate import NotNowError, turn_to_calculate
from tieline.web.workbench.refit import refit_options

router = APIRouter(route_class=PageRoute)

Texts = Annotated[dict[str, str] | None, Body()]


@router.get("/fits/{fit_id}/workbench")
def workbench_page(request: Request, workspace: CurrentWorkspace, fit_id: str) -> Response:
    if get_job(workspace, FIT.name, fit_id).status != "done":
        return RedirectResponse(f"../{fit_id}", 303)
    bench = open_bench(workspace, fit_id)
    overlays = Overlays(bench.result, bench.temperature)
    return render(
        request,
        "workbench.html",
        bench=bench,
        result=bench.result,
        overlays=overlays,
        flow_units=FLOW_UNITS,
        inputs=get_systems(workspace, bench.fit.systems),
    )


@router.post("/fits/{fit_id}/workbench/trial")
def try_out(
    request: Request, workspace: CurrentWorkspace, fit_id: str, texts: Texts = None
) -> Response:
    def calculate(bench: Bench) -> dict[str, Any]:
        with turn_to_calculate():
            # Not before: a server on which nobody opens a workbench never loads the kernels.
            from tieline.web.workbench.answer import answer
            from tieline.web.workbench.trial import Trial

            return answer(request, Trial.of(bench, Fields(texts or {})))

    return _as_json(workspace, fit_id, calculate)


@router.post("/fits/{fit_id}/workbench/save")
def save(workspace: CurrentWorkspace, fit_id: str, texts: Texts = None) -> Response:
    def store(bench: Bench) -> dict[str, Any]:
        with turn_to_calculate():
            from tieline.web.workbench.trial import Trial

            result = Trial.of(bench, Fields(texts or {})).as_result()
        return {"id": add_result(workspace, bench.fit.system_id, result)}

    return _as_json(workspace, fit_id, store)


@router.post("/fits/{fit_id}/workbench/refit")
def refit(
    workspace: CurrentWorkspace, services: CurrentServices, fit_id: str, texts: Texts = None
) -> Response:
    def start(bench: Bench) -> dict[str, Any]:
        options = refit_options(bench, Fields(texts or {}))
        return {"id": actions.start_job(workspace, services, FIT, options, bench.fit.system_id).id}

    return _as_json(workspace, fit_id, start)


def _as_json(
    workspace: Workspace, fit_id: str, step: Callable[[Bench], dict[str, Any]]
) -> Response:
    try:
        return JSONResponse(step(open_bench(workspace, fit_id)))
    except NotNowError as reason:
        return JSONResponse({"waiting": str(reason)}, 202)
    except NotFoundError as error:
        return problem(404, str(error))
    except ConflictError as error:
        return problem(409, str(error))
    except ConvergenceError as error:
        return problem(422, str(error))
