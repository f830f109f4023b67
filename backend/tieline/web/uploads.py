"""A file and the answers about it, as a form sends them."""

import json
from dataclasses import dataclass
from functools import partial
from pathlib import PureWindowsPath
from typing import Annotated, Any

from fastapi import Depends, Form, UploadFile
from pydantic import ValidationError

from tieline.errors import InputError
from tieline.intake.answers import LONGEST_NAME, MAX_COMPONENTS, Answers
from tieline.intake.draft import Draft, make_draft
from tieline.intake.grid import quoted
from tieline.intake.lookup.suggestions import suggest
from tieline.intake.typed_numbers import meanings, typed_number
from tieline.measurements import Basis
from tieline.refusals import describe_invalid
from tieline.settings import Settings
from tieline.web.answering import read_typed, require_same_part, take_owners, without_strays
from tieline.web.body_limit import upload_too_large
from tieline.web.dependencies import CurrentServices
from tieline.web.documents import is_storable_text

MAX_FILENAME_LENGTH = 200
OWN_FIELDS = ("temperature", "basis", "sheet", "dataset")


@dataclass(frozen=True)
class Upload:
    content: bytes
    filename: str
    answers: Answers


def receive_upload(
    services: CurrentServices,
    file: UploadFile,
    temperature: Annotated[float | None, Form(gt=0, allow_inf_nan=False, description="K")] = None,
    basis: Annotated[Basis | None, Form()] = None,
    sheet: Annotated[str | None, Form()] = None,
    dataset: Annotated[str | None, Form()] = None,
    answers: Annotated[str, Form(description="JSON; the other fields outrank it")] = "{}",
) -> Upload:
    content, filename = received_file(file, services.settings)
    given = json_object(answers, "answers")
    if temperature is not None and given.get("temperature_unit") == "C":
        raise InputError("temperature: this field is in K, but the answers name °C")
    fields = dict(zip(OWN_FIELDS, (temperature, basis, sheet, dataset), strict=True))
    require_same_part(given, fields)
    given |= {name: value for name, value in fields.items() if value is not None}
    return answered_upload(content, filename, given, services.settings)


def answered_upload(
    content: bytes, filename: str, given: dict[str, Any], settings: Settings
) -> Upload:
    owners = take_owners(given)
    read = partial(read_within_limits, content, filename, settings=settings)
    return Upload(content, filename, without_strays(_answers(given), owners, read))


def read_within_limits(
    content: bytes, filename: str, answers: Answers, settings: Settings
) -> Draft:
    lines, points = settings.max_tie_lines, settings.max_density_points
    return make_draft(content, filename, answers, max_tie_lines=lines, max_points=points)


ReceivedUpload = Annotated[Upload, Depends(receive_upload)]


def received_file(file: UploadFile, settings: Settings) -> tuple[bytes, str]:
    """Its content, and a name that is safe to show."""
    content = file.file.read()
    if len(content) > settings.max_upload_bytes:
        raise upload_too_large(settings)
    return content, _presentable(file.filename or "")


def json_object(text: str, field: str) -> dict[str, Any]:
    try:
        given = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{field}: this is not JSON: {error}") from None
    if not isinstance(given, dict):
        raise InputError(f"{field}: expected a JSON object")
    return given


def _answers(given: dict[str, Any]) -> Answers:
    read_typed(given)
    components = given.get("components")
    for component in components[:MAX_COMPONENTS] if isinstance(components, list) else ():
        if isinstance(component, dict) and isinstance(component.get("molar_mass"), str):
            component["molar_mass"] = typed_molar_mass(component["molar_mass"][:LONGEST_NAME])
    masses = given.get("molar_masses")
    for name, mass in list(masses.items())[:MAX_COMPONENTS] if isinstance(masses, dict) else ():
        if isinstance(mass, str):
            given["molar_masses"][name] = typed_molar_mass(mass[:LONGEST_NAME])
    try:
        answers = Answers.model_validate(given)
    except ValidationError as error:
        raise InputError(describe_invalid(error)) from None
    texts = [answers.sheet, answers.dataset, *(edit.text for edit in answers.edits)]
    texts += [text for component in answers.components for text in (component.name, component.cas)]
    texts += [*answers.confirmed, *answers.molar_masses]
    if not all(is_storable_text(text or "") for text in texts):
        raise InputError("answers: a text holds a NUL or half a character")
    return answers


def typed_molar_mass(text: str) -> float:
    """From a number or a formula."""
    if meanings(text):
        return typed_number(text, "molar mass")
    molar_mass = suggest(text).molar_mass
    if molar_mass is None:
        raise InputError(f"molar mass: {quoted(text)} is neither a number nor a known formula")
    return molar_mass


def _presentable(filename: str) -> str:
    """The name alone, without directories or control characters."""
    name = "".join(filter(str.isprintable, PureWindowsPath(filename).name))
    return name[-MAX_FILENAME_LENGTH:].strip() or "upload"
