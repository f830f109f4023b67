"""The calculator's page, and the routes of its script. They store nothing."""

import zlib
from typing import Annotated, Any

from fastapi import APIRouter, Body, Request, Response, UploadFile
from pydantic import BaseModel

from tieline.calculator.doubts import doubts_of
from tieline.calculator.problem import MOST_COMPONENTS, EquilibriumProblem
from tieline.calculator.result import EquilibriumResult
from tieline.errors import InputError
from tieline.jobs.kinds.equilibrium import EQUILIBRIUM, EquilibriumRequest
from tieline.jobs.kinds.tie_lines import FIT
from tieline.report import equilibrium_inputs, equilibrium_words
from tieline.report.figures.style import Panel
from tieline.store.errors import ConflictError, NotFoundError
from tieline.store.workspaces import Workspace
from tieline.web.dependencies import CurrentWorkspace
from tieline.web.documents import is_storable_text, uploaded_document
from tieline.web.equilibrium import layout
from tieline.web.equilibrium.constants import fill_constants
from tieline.web.equilibrium.examples import EXAMPLES
from tieline.web.equilibrium.filling import sheet_of, sheet_of_fit
from tieline.web.equilibrium.reading import read_request
from tieline.web.equilibrium.sheet import BLANK, SRK_DEFAULTS, Sheet
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.job_page import JobPage, Viewing
from tieline.web.pages.rendering import render_text

router = APIRouter(route_class=PageRoute)


class Drawn(BaseModel):
    """The form, and the texts of all its fields, shown or not."""

    html: str
    texts: dict[str, str]


Texts = Annotated[dict[str, str], Body()]


@router.get("/equilibrium")
def form_page(request: Request, workspace: CurrentWorkspace, example: str = "") -> Response:
    if example and example not in EXAMPLES:
        raise NotFoundError("there is no such example")
    return calculator_page(
        request, workspace, EXAMPLES[example].sheet() if example else Sheet(BLANK)
    )


@router.get("/fits/{fit_id}/equilibrium")
def fit_page(request: Request, workspace: CurrentWorkspace, fit_id: str) -> Response:
    try:
        result = FIT.load_result(workspace, fit_id)
    except ConflictError as error:
        raise NotFoundError(str(error)) from None
    return calculator_page(request, workspace, sheet_of_fit(result))


@router.post("/equilibrium/form")
def redraw(request: Request, texts: Texts, action: str = "") -> Drawn:
    sheet = _received(texts)
    sheet.act(action)
    return _drawn(request, sheet)


@router.post("/equilibrium/file")
def open_file(request: Request, file: UploadFile) -> Drawn:
    problem = uploaded_document(file.file.read(), EquilibriumProblem)
    return _drawn(request, sheet_of(EquilibriumRequest(problem=problem)))


@router.post("/equilibrium/request")
def read(texts: Texts) -> EquilibriumRequest:
    """The body for the API."""
    return read_request(_received(texts))


def _received(texts: dict[str, str]) -> Sheet:
    if not all(map(is_storable_text, [*texts, *texts.values()])):
        raise InputError("a field holds a NUL or half a character")
    return Sheet(texts)


def calculator_page(request: Request, workspace: Workspace, sheet: Sheet) -> Response:
    context = _form_context(sheet)
    return PAGE.render_form(request, workspace, "equilibrium.html", examples=EXAMPLES, **context)


def _drawn(request: Request, sheet: Sheet) -> Drawn:
    html = render_text(request, "equilibrium/form.html", **_form_context(sheet))
    return Drawn(html=html, texts=sheet.texts)


def _form_context(sheet: Sheet) -> dict[str, Any]:
    remarks = fill_constants(sheet)
    try:
        doubts = doubts_of(read_request(sheet).problem)
    except InputError:  # not complete yet, or refused when it is sent
        doubts = []
    return {
        "sheet": sheet,
        "remarks": remarks,
        "doubts": doubts,
        "despite": f"despite.{zlib.crc32(repr(doubts).encode())}",
        "layout": layout,
        "srk_defaults": SRK_DEFAULTS,
        "most_components": MOST_COMPONENTS,
    }


def _tangent_plane(viewing: Viewing[EquilibriumResult]) -> list[Panel]:
    from tieline.report.figures.tangent_plane import tangent_plane_panels  # slow to import

    return tangent_plane_panels(viewing.result)


PAGE: JobPage[EquilibriumRequest, EquilibriumResult] = JobPage(
    EQUILIBRIUM,
    router,
    reopen=lambda request, workspace, saved: calculator_page(
        request, workspace, sheet_of(saved.request)
    ),
    subtitle=lambda saved: equilibrium_words.conditions_of(saved.request.problem),
    helpers={"words": equilibrium_words, "stated": equilibrium_inputs},
    figures={"tangent-plane": _tangent_plane},
)
