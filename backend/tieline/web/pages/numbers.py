"""Reads for numbers.js whatever is typed into a field and is not yet spelled plainly."""

from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel, Field

from tieline.errors import InputError
from tieline.intake.typed_numbers import (
    AmbiguousNumberError,
    plain_entries,
    plain_number,
    plain_table,
)
from tieline.intake.typed_units import without_units
from tieline.web.documents import is_storable_text
from tieline.web.pages.formats import sentence

router = APIRouter()


class TypedField(BaseModel):
    """`kind` is the field's `data-number`, and its `label` may name a unit."""

    kind: Literal["one", "whole", "list", "whole-list", "table"]
    text: str = Field(max_length=20_000)
    label: str = Field("", max_length=2000)


class FieldReading(BaseModel):
    """The plain `text`, or else a `problem`, perhaps with texts to choose from, by their label."""

    text: str | None = None
    problem: str = ""
    choices: list[tuple[str, str]] = []


@router.post("/numbers")
def read_field(field: TypedField) -> FieldReading:
    if not is_storable_text(field.text + field.label):
        return FieldReading(problem="This holds a character that cannot be read.")
    try:
        if field.kind == "table":
            return FieldReading(text=plain_table(field.text))
        is_list = field.kind.endswith("list")
        text = without_units(field.text, field.label, is_list=is_list)
        if is_list:
            entries = plain_entries(text, whole=field.kind == "whole-list")
            return FieldReading(text=", ".join(entries))
        return FieldReading(text=plain_number(text))
    except AmbiguousNumberError as error:
        question = f"What does “{error.typed}” mean?"
        return FieldReading(problem=question, choices=list(error.choices.items()))
    except InputError as error:
        return FieldReading(problem=sentence(str(error)))
