"""One file on the density form. Whatever it leaves open is settled on the import page."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tieline.errors import InputError
from tieline.intake.densities.data import DensityData
from tieline.settings import Settings
from tieline.web import actions
from tieline.web.uploads import answered_upload

# In the form's `texts`, this and a component's name give its molar mass.
MOLAR_MASS = "molar_mass:"


@dataclass
class Source:
    """`asked` are the answers that it lacks."""

    name: str
    data: DensityData | None = None
    error: str = ""
    question: str = ""
    asked: list[str] = field(default_factory=list)


def read_source(content: bytes, filename: str, given: dict[str, Any], settings: Settings) -> Source:
    try:
        upload = answered_upload(content, filename, given | {"kind": "densities"}, settings)
    except InputError as error:
        return Source(filename, error=f"{filename}: {error}")
    draft = actions.draft_of(upload, settings)
    place = draft.place or filename
    return Source(
        filename,
        draft.densities,
        error=f"{place}: {draft.errors[0].message}" if draft.errors else "",
        question=f"{place}: {draft.questions[0].text}" if draft.questions else "",
        asked=[question.answer for question in draft.questions],
    )


def answers_of(texts: Mapping[str, str]) -> dict[str, Any]:
    """From fields that are named after the answers, as the first release's form sent them."""
    given: dict[str, Any] = {"molar_masses": {}}
    for name, text in texts.items():
        if not text.strip():
            continue
        if name.startswith(MOLAR_MASS):
            given["molar_masses"][name.removeprefix(MOLAR_MASS)] = text
        elif name == "components":
            given[name] = [{"name": each.strip()} for each in text.split(";")]
        elif name in ("unit", "basis", "temperature", "temperature_unit"):
            given[name] = text
    return given
