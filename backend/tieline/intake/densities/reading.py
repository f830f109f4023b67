"""The entry points for densities, which raise what a draft would ask or report."""

import os
from collections.abc import Iterable
from typing import Any

from pydantic import ValidationError

from tieline.errors import InputError
from tieline.intake.answers import Answers
from tieline.intake.densities.answers import DensityAnswers, DensityQuestionError
from tieline.intake.densities.data import DensityData
from tieline.intake.draft import make_draft
from tieline.intake.reading import file_content
from tieline.refusals import describe_invalid


def read_densities(*paths: str | os.PathLike[str], **answers: Any) -> DensityData:
    """The mixtures of all the files, as one family. `answers` are fields of `DensityAnswers`."""
    try:
        given = DensityAnswers(**answers)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None
    return family(read_density_bytes(file_content(p), os.fspath(p), given) for p in paths)


def family(parts: Iterable[DensityData]) -> DensityData:
    try:
        return DensityData(mixtures=[mixture for part in parts for mixture in part.mixtures])
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None


def read_density_bytes(
    content: bytes,
    filename: str,
    answers: DensityAnswers | None = None,
    max_points: int | None = None,
) -> DensityData:
    """As `read_densities`, for an upload. Raises `DensityQuestionError` for what is left open."""
    given = (answers or DensityAnswers()).for_the_reader()
    draft = make_draft(content, filename, given, max_points=max_points)
    if draft.densities:
        return draft.densities
    if draft.errors:
        raise InputError(f"{draft.place}: {draft.errors[0].message}")
    asked = draft.questions[0]
    raise DensityQuestionError(
        asked.answer, f"{draft.place}: {asked.text}", asked.hint, asked.about
    )


def holds_densities(content: bytes) -> bool:
    return make_draft(content, "", Answers()).kind == "densities"
