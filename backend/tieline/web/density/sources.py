"""One file on the density form: what it holds, or else what is wrong with it or left open."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tieline.errors import InputError, concerning
from tieline.intake.answers import LONGEST_NAME
from tieline.intake.densities.answers import DensityAnswers, DensityQuestionError
from tieline.intake.densities.data import DensityData
from tieline.intake.densities.reading import read_density_bytes
from tieline.intake.temperatures import implausible
from tieline.intake.typed_numbers import typed_number
from tieline.web.documents import validated
from tieline.web.uploads import typed_molar_mass

# A field is named after the answer that it gives, or by this and a component's name.
MOLAR_MASS = "molar_mass:"
CHOICES = ("unit", "basis", "temperature_unit")


@dataclass
class Source:
    """`texts` are its fields, which stay once answered. Those in `asked` are still open."""

    name: str
    texts: dict[str, str] = field(default_factory=dict)
    data: DensityData | None = None
    error: str = ""
    question: str = ""
    asked: list[str] = field(default_factory=list)


def read_source(content: bytes, filename: str, texts: Mapping[str, str], max_points: int) -> Source:
    source = Source(filename, {name: text for name, text in texts.items() if text.strip()})
    try:
        source.data = read_density_bytes(
            content, filename, _answers(source.texts, filename), max_points
        )
    except DensityQuestionError as error:
        source.question = error.question
        source.asked = [MOLAR_MASS + name for name in error.names] or [error.answer]
        source.texts = source.texts | {name: texts.get(name, "") for name in source.asked}
    except InputError as error:
        source.error = str(error)
    return source


def _answers(texts: Mapping[str, str], filename: str) -> DensityAnswers:
    given: dict[str, Any] = {name: texts[name] for name in CHOICES if name in texts}
    with concerning(filename):
        if "temperature" in texts:
            given["temperature"] = typed_number(texts["temperature"], "temperature")
            if cause := implausible(given["temperature"]):
                raise InputError(f"temperature: {cause}")
        if "components" in texts:
            given["components"] = texts["components"].split(";")
        given["molar_masses"] = {
            name.removeprefix(MOLAR_MASS): typed_molar_mass(text[:LONGEST_NAME])
            for name, text in texts.items()
            if name.startswith(MOLAR_MASS)
        }
        return validated(given, DensityAnswers.model_validate)
