"""The import page. The browser holds the file and the answers; nothing is stored until it saves."""

from itertools import chain
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from tieline.errors import InputError
from tieline.intake.draft import Choice, InputProblem
from tieline.intake.kinds import KINDS
from tieline.web import actions
from tieline.web.dependencies import CurrentServices
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.import_components import component_forms
from tieline.web.pages.import_grid import grid_view
from tieline.web.pages.import_kinds import IMPORTED
from tieline.web.pages.rendering import render
from tieline.web.uploads import ReceivedUpload

# No sheet may have a slash in its name. import-parts.js leaves this one unanswered.
EVERY_SHEET = Choice("/", "Every sheet with such data (the first is shown)")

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
    kind, preview = IMPORTED[draft.kind], None
    if draft.data is not None:
        try:
            preview = kind.preview(draft, services.settings)
        except InputError as error:
            draft.errors.append(InputProblem(str(error)))
    doubts = preview.doubts if preview else ()
    lacking = (q.about for q in draft.questions if q.answer == "molar_masses")
    components = component_forms(draft, upload.answers)
    sheets, sheet = draft.sheets, draft.sheet
    if KINDS[draft.kind].pools_sheets and len(sheets) > 1:
        sheets = [EVERY_SHEET, *sheets]
        sheet = EVERY_SHEET.key if sheet and upload.answers.sheet is None else sheet
    return render(
        request,
        "import/reading.html",
        sheets=sheets,
        sheet=sheet,
        filename=upload.filename,
        is_typed=not upload.content,
        imported=kind,
        data_kinds={name: KINDS[name].title.capitalize() for name in IMPORTED},
        quantity=KINDS[draft.kind].quantity,
        preview=preview,
        weighed=sorted({*upload.answers.molar_masses, *chain.from_iterable(lacking)}),
        answers=upload.answers,
        draft=draft,
        asked={question.answer for question in draft.questions},
        doubts=doubts,
        components=components,
        max_components=services.settings.max_components,
        grid=grid_view(draft, upload.answers, [c.label for c in components], doubts, page),
    )
