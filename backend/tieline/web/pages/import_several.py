"""The page that imports several files, or all the data sets of one. Its script stores them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from tieline.binary_data import extent, kind_of
from tieline.errors import InputError
from tieline.intake.checks import check_data
from tieline.intake.data_sets import choices_of
from tieline.intake.draft import Draft
from tieline.report.figures.labels import temperature_span
from tieline.settings import Settings
from tieline.web import actions
from tieline.web.dependencies import CurrentServices
from tieline.web.pages.errors import PageRoute
from tieline.web.pages.formats import sentence
from tieline.web.pages.rendering import render
from tieline.web.uploads import ReceivedUpload, Upload

# Each data set takes another reading of the whole file.
MOST_READINGS = 60

router = APIRouter(route_class=PageRoute)


class FilePart(BaseModel):
    """One data set of a file, and the `answers` that pick it. An `obstacle` holds it back."""

    answers: dict[str, Any]
    place: str
    title: str = ""
    extent: str = ""
    obstacle: str = ""
    notes: list[str] = []
    needs_a_look: bool = False
    is_chosen: bool = False


@router.get("/import/several")
def several_page(request: Request) -> Response:
    return render(request, "import/several.html")


@router.post("/import/parts")
def parts_of_a_file(services: CurrentServices, upload: ReceivedUpload) -> list[FilePart]:
    return [*_PartReader(services.settings).parts(upload)]


class _PartReader:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.readings, self.has_tie_lines = settings, 0, False
        # A record lists its tie lines first. Its other sets need no reading to be offered.
        self.is_past_tie_lines = False

    def parts(self, upload: Upload) -> Iterator[FilePart]:
        self.readings += 1
        draft = actions.draft_of(upload, self.settings)
        choices = choices_of(draft, upload.answers)
        labels = {choice.key: choice.label for choice in draft.datasets}
        for choice in choices:
            one = replace(upload, answers=upload.answers.model_copy(update=choice))
            label = labels.get(choice.get("dataset", ""), "")
            if self.is_past_tie_lines:
                yield _part(one, title=label, is_chosen=not self.has_tie_lines)
            elif self.readings >= MOST_READINGS:
                cause = "The file has too many data sets to read at once. Open this one to add it."
                yield _part(one, title=label, obstacle=cause)
            else:
                yield from self.parts(one)
        if not choices:
            yield self._read(upload, draft, labels.get(draft.dataset or "", ""))

    def _read(self, upload: Upload, draft: Draft, label: str) -> FilePart:
        data, lines = draft.measurements or draft.binary, draft.measurements
        self.has_tie_lines |= draft.kind == "tie lines"
        self.is_past_tie_lines = draft.is_recorded and draft.kind != "tie lines"
        try:
            if draft.kind == "densities":
                raise InputError("these are densities, which have a fit of their own")
            if data is None:
                causes = [e.message for e in draft.errors] + [q.text for q in draft.questions]
                raise InputError(causes[0])
            actions.require_fittable(data, self.settings)
        except InputError as error:
            return _part(upload, title=label, obstacle=sentence(str(error)))
        if self.is_past_tie_lines and label:
            return _part(upload, title=label, is_chosen=not self.has_tie_lines)
        doubts = [doubt.message for doubt in check_data(lines)] if lines else []
        span = f" at {temperature_span(lines.temperatures.tolist())}" if lines else ""
        return _part(
            upload,
            title=" + ".join(data.names),
            extent=extent(kind_of(data), len(data)) + span + f", {draft.basis} basis" * bool(lines),
            notes=[*doubts, *draft.assumptions],
            needs_a_look=bool(doubts or (draft.assumptions and not draft.is_recorded)),
            is_chosen=True,
        )


def _part(upload: Upload, **found: Any) -> FilePart:
    answers = upload.answers.model_dump(mode="json", exclude_defaults=True)
    sheet = f", sheet {upload.answers.sheet}" * bool(upload.answers.sheet)
    return FilePart(answers=answers, place=upload.filename + sheet, **found)
