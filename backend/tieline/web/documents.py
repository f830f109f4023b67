"""What arrives as JSON or is typed into a form, refused in the words of the command line."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from tieline.errors import InputError
from tieline.intake.documents import describe_refusal, parse_json, record_of, records_of

Document = TypeVar("Document", bound=BaseModel)


def validated(given: object, validate: Callable[[object], Document]) -> Document:
    """Positions in a refusal count from 1."""
    try:
        return validate(_storable(given))
    except ValidationError as error:
        raise InputError(describe_refusal(error)) from None


def uploaded_document(content: bytes, record: type[Document]) -> Document:
    return record_of(_storable(parse_json(content)), record)


def uploaded_documents(content: bytes, record: type[Document]) -> list[Document]:
    return records_of(_storable(parse_json(content)), record)


def _storable(document: object) -> object:
    if not all(map(is_storable_text, _texts(document))):
        raise InputError("a text holds a NUL or half a character")
    return document


def _texts(document: object) -> Iterator[str]:
    pending = [document]
    while pending:
        value = pending.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, dict):
            pending += [*value, *value.values()]
        elif isinstance(value, list | tuple):
            pending += value


def is_storable_text(text: str) -> bool:
    return not any(c == "\0" or "\ud800" <= c <= "\udfff" for c in text)
