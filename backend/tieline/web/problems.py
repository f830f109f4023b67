"""Every refusal of the API is {"detail": a sentence}, with a status that says whose move it is."""

import logging
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from sqlalchemy.exc import OperationalError

from tieline.errors import InputError
from tieline.refusals import Finding, dotted, findings_of
from tieline.store.disk import DISK_FULL, is_disk_full
from tieline.store.errors import ConflictError, NotFoundError, TooLargeError

API_ROOT = "/api/v1"
MAX_FINDINGS = 10
TEMPORARY_DISK_FULL = (
    "the server's disk for temporary files is full; free some space there, or set TMPDIR to a "
    "folder on another disk"
)

logger = logging.getLogger(__name__)


class ProblemDetail(BaseModel):
    detail: str


PROBLEM_RESPONSES: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": ProblemDetail, "description": "Refused; `detail` names the cause"}
}


def answer_errors_as_json(api: FastAPI) -> None:
    @api.exception_handler(NotFoundError)
    async def not_found(_: Request, error: NotFoundError) -> JSONResponse:
        return problem(404, str(error))

    @api.exception_handler(ConflictError)
    async def conflict(_: Request, error: ConflictError) -> JSONResponse:
        return problem(409, str(error))

    @api.exception_handler(InputError)
    async def bad_input(_: Request, error: InputError) -> JSONResponse:
        return problem(413 if isinstance(error, TooLargeError) else 422, str(error))

    api.add_exception_handler(RequestValidationError, bad_request)

    @api.exception_handler(OperationalError)
    async def no_database(_: Request, error: OperationalError) -> JSONResponse:
        return problem(*database_failure(error))

    api.add_exception_handler(400, unreadable_body)


def database_failure(error: OperationalError) -> tuple[int, str]:
    """Logs it, and gives the status and the cause."""
    if is_disk_full(error):
        logger.error("The database's disk is full: %s", error.orig)
        return 507, DISK_FULL
    logger.error("The database does not answer: %s", error.orig)
    return 503, "the database does not answer; try again shortly"


async def unreadable_body(_: Request, error: Exception) -> JSONResponse:
    """A large upload waits in a temporary file, and FastAPI blames the client if that fails."""
    if is_disk_full(error.__cause__):
        return problem(507, TEMPORARY_DISK_FULL)
    return problem(400, getattr(error, "detail", "the body cannot be read"))


async def bad_request(_: Request, error: Exception) -> JSONResponse:
    errors = error.errors()[:MAX_FINDINGS] if isinstance(error, RequestValidationError) else []
    if errors and errors[0]["type"] == "json_invalid":
        cause, character = errors[0]["ctx"]["error"], errors[0]["loc"][1] + 1
        return problem(422, f"the body is not JSON: {cause} at character {character}")
    return problem(422, "; ".join(map(_describe, findings_of(errors))))


def _describe(finding: Finding) -> str:
    part, *field = finding.location
    if isinstance(finding.given, bytes) and not field:
        return "the body must be sent with Content-Type: application/json"
    if not field and finding.is_own:
        return finding.cause  # it names its own place
    return f"{dotted(field) or part}: {finding.cause}"


def problem(status: int, detail: str) -> JSONResponse:
    # The message may quote the request, and JSON can carry half a character that UTF-8 cannot.
    return JSONResponse({"detail": detail.encode(errors="replace").decode()}, status)
