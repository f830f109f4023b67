"""The pages of joint fits, and the routes of their scripts."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, WrapValidator

from tieline.errors import InputError
from tieline.jobs.job_kind import Saved
from tieline.jobs.kinds.joint import JOINT
from tieline.jobs.kinds.tie_lines import FIT, add_result
from tieline.models.catalogue import MODELS
from tieline.regression.joint.options import JointOptions
from tieline.regression.joint.result import JointResult
from tieline.regression.joint.vapour import HIGHEST_PRESSURE
from tieline.regression.options import SIMULATED
from tieline.report import joint_tables
from tieline.report.figures.binary_data import binary_data_panel
from tieline.report.figures.style import Panel
from tieline.report.figures.view import Scene
from tieline.store.errors import NotFoundError
from tieline.store.jobs import LONGEST_JOB_NAME, list_jobs, rename_job
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.documents import validated
from tieline.web.equilibrium.layout import PRESSURE_FORMS
from tieline.web.equilibrium.pages import calculator_page
from tieline.web.joint import result_page
from tieline.web.joint.form import DECLARATIONS, JointForm, key_of, texts_of
from tieline.web.lists.view import system_picker
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.fits import view_of
from tieline.web.pages.job_page import ANY_FIGURE, JobPage, Viewing
from tieline.web.pages.rendering import render
from tieline.wording import counted

router = APIRouter(route_class=PageRoute)

JointFit = Saved[JointOptions, JointResult]
_HELPERS = {
    "key_of": key_of,
    "declarations": DECLARATIONS,
    "simulated": SIMULATED,
    "highest_pressure": HIGHEST_PRESSURE,
    "pressure_forms": {key: form for key, form in PRESSURE_FORMS.items() if key != "value_kPa"},
}


class Entered(BaseModel):
    """The `texts` of the fields that follow the data sets, and the other `options`."""

    texts: dict[str, str]
    options: dict[str, Any]


Posted = Annotated[Entered, WrapValidator(validated)]


@router.get("/joint")
def form_page(
    request: Request,
    workspace: CurrentWorkspace,
    chosen: Annotated[tuple[str, ...], Query(alias="with")] = (),
    aim: str = "",
) -> Response:
    usual = JointOptions(aim="simulation" if aim == "simulation" else "closest")
    texts = {f"use.{each}": "on" for each in chosen}
    return _form_page(request, workspace, texts, None, default_joint=usual)


@router.post("/joint/form")
def redraw(request: Request, workspace: CurrentWorkspace, entered: Posted) -> Response:
    form = JointForm(workspace, entered.texts, entered.options)
    return render(request, "joint/form.html", 200, given=None, **_context(request, form))


@router.post("/joint/request")
def read(workspace: CurrentWorkspace, entered: Posted) -> Response:
    """The body for the API."""
    form = JointForm(workspace, entered.texts, entered.options)
    return JSONResponse(_body(form.options(), [system.id for system in form.chosen]))


@router.get("/joint-fits/{joint_id}/equilibrium")
def in_calculator(request: Request, workspace: CurrentWorkspace, joint_id: str) -> Response:
    sheet = result_page.sheet_of_joint(_finished(JOINT.open(workspace, joint_id)))
    return calculator_page(request, workspace, sheet)


@router.post("/joint-fits/{joint_id}/workbench")
def as_fit(workspace: CurrentWorkspace, joint_id: str, number: int = 1) -> dict[str, str]:
    """Keeps one set's part of the result as a fit of its system, once, for the workbench."""
    joint = JOINT.open(workspace, joint_id)
    parts = dict(enumerate(zip(joint.job.systems, _finished(joint).data_sets, strict=False), 1))
    if number not in parts or (result := parts[number][1].tie_lines) is None:
        raise InputError(f"number: this joint fit has no tie lines as set {number}")
    system_id, options = parts[number][0], result.model_dump(mode="json")["options"]
    for fit in list_jobs(workspace, FIT.name, system_id):
        if fit.status == "done" and fit.options == options:
            return {"id": fit.id}
    fit_id = add_result(workspace, system_id, result)
    rename_job(workspace, FIT.name, fit_id, f"From the joint fit {joint.title}"[:LONGEST_JOB_NAME])
    return {"id": fit_id}


def _finished(fit: JointFit) -> JointResult:
    if fit.result is None:
        raise NotFoundError("this joint fit has no result")
    return fit.result


def _body(options: JointOptions, ids: Sequence[str]) -> dict[str, Any]:
    return options.model_dump(mode="json") | {"systems": [*ids]}


def _context(request: Request, form: JointForm) -> dict[str, Any]:
    outline = form.outline(request.app.state.services.settings)
    return _HELPERS | {"form": form, "outline": outline, "default_joint": JointOptions()}


def _form_page(
    request: Request,
    workspace: Workspace,
    texts: Mapping[str, str],
    given: JointOptions | None,
    **more: object,
) -> Response:
    form = JointForm(workspace, texts, given.model_dump(mode="json") if given else {})
    # Not ids that are somebody else's, nor what the look-up is about to fill in.
    own = {f"use.{system.id}" for system in form.chosen}
    texts = {field: text for field, text in texts.items() if given or field in own}
    context = _context(request, form) | more
    context["systems"] = system_picker(request, workspace, [each.id for each in form.chosen])
    return PAGE.render_form(request, workspace, "joint.html", given=given, texts=texts, **context)


def _reopen(request: Request, workspace: Workspace, fit: JointFit) -> Response:
    texts = texts_of(workspace, [*fit.job.systems], fit.request)
    return _form_page(request, workspace, texts, fit.request)


def _subtitle(fit: JointFit) -> str:
    count = len(fit.result.data_sets if fit.result else fit.job.systems)
    words = f"Joint {MODELS[fit.request.model].title} fit to {counted(count, 'data set')}"
    return words + ", for a simulator" * (fit.request.aim == "simulation")


def _figure(viewing: Viewing[JointResult]) -> Sequence[Panel]:
    from tieline.report.figures.gallery import draw  # slow to import

    name = viewing.request.query_params["figure"]
    fit = {f"set-{k}": fit for k, fit in enumerate(viewing.result.data_sets, 1)}.get(name)
    if fit and fit.tie_lines:
        return draw(fit.tie_lines, "diagram", view_of(viewing))
    if fit and fit.binary:
        return [binary_data_panel(fit.binary.data, fit.binary)]
    raise InputError(f"figure: there is none named {name!r} here")


def _for_owner(_: Workspace, fit: JointFit) -> dict[str, object]:
    filled = fit.request.model_copy(update={"missing": "estimate"})
    return {"with_estimates": _body(filled, [*fit.job.systems])}


PAGE: JobPage[JointOptions, JointResult] = JobPage(
    JOINT,
    router,
    _reopen,
    _subtitle,
    template="joint/page.html",
    helpers=_HELPERS | {"page": result_page, "tables": joint_tables, "scene_of": Scene},
    for_owner=_for_owner,
    figures={ANY_FIGURE: _figure},
)
