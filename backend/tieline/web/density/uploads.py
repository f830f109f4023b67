"""Density files as the API takes them: one set of answers for all, and the options beside it."""

from collections.abc import Iterable
from typing import Annotated, TypeVar

from fastapi import Form, UploadFile
from pydantic import BaseModel

from tieline.density.options import DensityOptions
from tieline.errors import InputError, concerning
from tieline.intake.densities.answers import DensityAnswers, DensityQuestionError
from tieline.intake.densities.data import MAX_MIXTURES, DensityData
from tieline.intake.densities.reading import family, read_density_bytes
from tieline.jobs.kinds.density import DensityRequest
from tieline.settings import Settings
from tieline.store.limits import require_densities_within_limits
from tieline.web.dependencies import CurrentServices
from tieline.web.documents import validated
from tieline.web.uploads import json_object, received_file

Document = TypeVar("Document", bound=BaseModel)


def request_from_files(
    services: CurrentServices,
    file: list[UploadFile],
    answers: Annotated[str, Form(description="JSON: what the files leave open")] = "{}",
    options: Annotated[str, Form(description="JSON")] = "{}",
    compare: Annotated[bool, Form()] = False,
) -> DensityRequest:
    given = _record(answers, "answers", DensityAnswers)
    chosen = _record(options, "options", DensityOptions)
    require_few_files(file)
    parts = (
        read_density_bytes(
            *received_file(upload, services.settings), given, services.settings.max_density_points
        )
        for upload in file
    )
    try:
        data = family_within_limits(parts, services.settings)
    except DensityQuestionError as error:
        raise InputError(f"{error.question} (field answers.{error.answer})") from None
    return DensityRequest(data=data, options=chosen, compare=compare)


def require_few_files(files: list[UploadFile]) -> None:
    if len(files) > MAX_MIXTURES:
        raise InputError(f"there are {len(files)} files, and a family has at most {MAX_MIXTURES}")


def family_within_limits(parts: Iterable[DensityData], settings: Settings) -> DensityData:
    """Takes no further part once the limits are passed."""
    data = None
    for part in parts:
        data = family([data, part]) if data else part
        require_densities_within_limits(data, settings)
    if data is None:
        raise InputError("file: add a file of densities")
    return validated(data.model_dump(), DensityData.model_validate)


def _record(text: str, field: str, record: type[Document]) -> Document:
    given = json_object(text, field)
    with concerning(field):
        return validated(given, record.model_validate)
