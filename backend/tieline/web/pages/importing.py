"""The import page. The browser holds the file and the answers; nothing is stored until it saves."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from tieline.errors import InputError
from tieline.intake.checks import check_data
from tieline.intake.draft import InputProblem
from tieline.web import actions
from tieline.web.dependencies import CurrentServices
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.import_components import component_forms
from tieline.web.pages.import_grid import grid_view
from tieline.web.pages.rendering import render
from tieline.web.uploads import ReceivedUpload

router = APIRouter(route_class=PageRoute)


@router.get("/import")
def import_page(request: Request, services: CurrentServices) -> Response:
    return render(request, "import.html", max_components=services.settings.max_components)


@router.post("/import/needed")
def import_page_is_needed(services: CurrentServices, upload: ReceivedUpload) -> bool:
    """False for a clean file, and for one of which the page could show nothing."""
    draft = actions.draft_of(upload, services.settings)
    if draft.measurements or draft.binary:
        return bool(draft.assumptions)
    return bool(draft.questions or draft.cells or draft.sheets or draft.datasets)


@router.post("/import/reading")
def reading(
    request: Request,
    services: CurrentServices,
    upload: ReceivedUpload,
    page: Annotated[int | None, Form()] = None,
) -> Response:
    """The part of the page that changes with every answer."""
    draft = actions.draft_of(upload, services.settings)
    doubts = []
    if draft.measurements is not None:
        try:
            actions.require_fittable(draft.measurements, services.settings)
            doubts = check_data(draft.measurements, draft.sums)
        except InputError as error:
            draft.errors.append(InputProblem(str(error)))
    components = component_forms(draft, upload.answers)
    return render(
        request,
        "import/reading.html",
        filename=upload.filename,
        is_typed=not upload.content,
        is_of_densities=actions.is_of_densities(draft, upload),
        answers=upload.answers,
        draft=draft,
        asked={question.answer for question in draft.questions},
        doubts=doubts,
        components=components,
        max_components=services.settings.max_components,
        grid=grid_view(draft, upload.answers, [c.label for c in components], doubts, page),
    )
