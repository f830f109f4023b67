"""Records that arrive as JSON, refused in the words of the command line."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from tieline.errors import InputError
from tieline.intake.decoding import decode
from tieline.intake.documents import describe_refusal, parse_object

Record = TypeVar("Record", bound=BaseModel)


def validated(given: object, validate: Callable[[object], Record]) -> Record:
    """Positions in a refusal count from 1."""
    if not all(map(is_storable_text, _texts(given))):
        raise InputError("a text holds a NUL or half a character")
    try:
        return validate(given)
    except ValidationError as error:
        raise InputError(describe_refusal(error)) from None


def uploaded_document(content: bytes, record: type[Record]) -> Record:
    text, guesses = decode(content, remedy="give a JSON file")
    if guesses:
        raise InputError("the text is not UTF-8; save the file in that encoding")
    return validated(parse_object(text, record), record.model_validate)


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
