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
from tieline.web.documents import is_storable_text
from tieline.web.pages.formats import sentence

router = APIRouter()


class TypedField(BaseModel):
    """`kind` is the field's `data-number`."""

    kind: Literal["one", "whole", "list", "whole-list", "table"]
    text: str = Field(max_length=20_000)


class FieldReading(BaseModel):
    """The plain `text`, or else a `problem`, perhaps with texts to choose from, by their label."""

    text: str | None = None
    problem: str = ""
    choices: list[tuple[str, str]] = []


@router.post("/numbers")
def read_field(field: TypedField) -> FieldReading:
    if not is_storable_text(field.text):
        return FieldReading(problem="This holds a character that cannot be read.")
    try:
        if field.kind == "table":
            return FieldReading(text=plain_table(field.text))
        if field.kind.endswith("list"):
            entries = plain_entries(field.text, whole=field.kind == "whole-list")
            return FieldReading(text=", ".join(entries))
        return FieldReading(text=plain_number(field.text))
    except AmbiguousNumberError as error:
        question = f"What does “{error.typed}” mean?"
        return FieldReading(problem=question, choices=list(error.choices.items()))
    except InputError as error:
        return FieldReading(problem=sentence(str(error)))
