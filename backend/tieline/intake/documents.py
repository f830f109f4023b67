"""JSON files that hold one of Tieline's records: parameter files, problems and results."""

import json
import os
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from tieline.errors import InputError, concerning
from tieline.intake.decoding import decode
from tieline.intake.grid import quoted
from tieline.intake.reading import file_content
from tieline.models.terms import TERMS
from tieline.refusals import findings_of

Document = TypeVar("Document", bound=BaseModel)
FINDINGS_LISTED = 4


def read_document(path: str | os.PathLike[str], record: type[Document]) -> Document:
    content = file_content(path)
    with concerning(os.fspath(path)):
        return record_of(parse_json(content), record)


def read_documents(path: str | os.PathLike[str], record: type[Document]) -> list[Document]:
    content = file_content(path)
    with concerning(os.fspath(path)):
        return records_of(parse_json(content), record)


def records_of(document: object, record: type[Document]) -> list[Document]:
    """From one object, or from a list of them."""
    if not isinstance(document, list) or not document:
        return [record_of(document, record)]
    records = []
    for number, entry in enumerate(document, 1):
        with concerning(f"entry {number}"):
            records.append(record_of(entry, record))
    return records


def record_of(document: object, record: type[Document]) -> Document:
    if not isinstance(document, dict):
        required = [name for name, field in record.model_fields.items() if field.is_required()]
        *keys, last = required[:3]
        raise InputError(f"expected one JSON object with {', '.join(keys)} and {last}")
    if isinstance(document.get("model"), str):
        document["model"] = document["model"].strip().lower()  # people write NRTL
    for term in TERMS if "parameters" in document else ():
        if isinstance(document.get(term), list):
            raise InputError(f"{term} would be ignored here; move it into parameters")
    try:
        return record.model_validate(document)
    except ValidationError as error:
        raise InputError(describe_refusal(error)) from None


def parse_json(content: bytes) -> object:
    text, guesses = decode(content, remedy="give a JSON file")
    if guesses:
        raise InputError("the text is not UTF-8; save the file in that encoding")
    if not text.strip():
        raise InputError("the file is empty")
    try:
        # Strict parsing would refuse a tab inside a name.
        return json.loads(text, object_pairs_hook=_without_repeats, strict=False)
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON ({error.msg.removesuffix(' at')})"
        if error.msg == "Extra data":
            cause = "more follows the first JSON value; keep one object in a file"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Left alone, the parser keeps the last of two values without a word."""
    values: dict[str, Any] = {}
    for key, value in pairs:
        if key in values and values[key] != value:
            raise InputError(f"the key {quoted(key)} is given twice, with different values")
        values[key] = value
    return values


def describe_refusal(error: ValidationError) -> str:
    missing, findings = [], []
    for finding in findings_of(error.errors()):
        place = _place(finding.location)
        if finding.is_missing:
            missing.append(place)
        elif not place:
            findings.append(finding.cause)
        elif isinstance(finding.given, list | dict | None):
            findings.append(f"{place}: {finding.cause}")
        else:
            findings.append(f"{place} is {quoted(str(finding.given))}: {finding.cause}")
    if missing:
        findings.insert(0, f"missing: {_first_few(missing, ', ')}")
    return _first_few(findings, "; ")


def _first_few(texts: list[str], separator: str) -> str:
    more = f" and {len(texts) - FINDINGS_LISTED} more" if len(texts) > FINDINGS_LISTED else ""
    return separator.join(texts[:FINDINGS_LISTED]) + more


def _place(location: tuple[int | str, ...]) -> str:
    """Positions count from 1, as in every other message."""
    if location[:1] == ("problems",) and len(location) > 2 and isinstance(location[1], int):
        return f"problem {location[1] + 1}, {_place(location[2:])}"
    if len(location) > 1 and location[0] == "model":
        location = ("model", *location[2:])  # Pydantic puts the model's kind between
    keys = ".".join(part for part in location if isinstance(part, str))
    positions = [part + 1 for part in location if isinstance(part, int)]
    if keys.startswith(("parameters.", "model.")) and len(positions) == 2:
        return f"{keys}, row {positions[0]}, column {positions[1]}"
    return keys + "".join(f", entry {position}" for position in positions)
