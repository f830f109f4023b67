"""Refuses an oversized request while it arrives, before it can fill memory or disk."""

from fastapi import HTTPException
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tieline.archive.reading import archive_limit
from tieline.settings import Settings
from tieline.store.errors import TooLargeError
from tieline.web.problems import API_ROOT

# The limit is on the file; a form adds boundaries, headers and a few short fields.
FORM_ALLOWANCE_BYTES = 16_384


def upload_too_large(settings: Settings) -> TooLargeError:
    return TooLargeError("the upload", settings.max_upload_bytes, "TIELINE_MAX_UPLOAD_BYTES")


class BodyLimit:
    """Starlette's own limit answers in plain text and does not say what the limit is."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app = app
        self.settings = settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        limit: float = self.settings.max_upload_bytes
        refusal = upload_too_large(self.settings)
        if scope["path"] == f"{scope.get('root_path', '')}{API_ROOT}/workspace/import":
            limit, refusal = archive_limit(self.settings)
        limit += FORM_ALLOWANCE_BYTES
        announced = Headers(scope=scope).get("content-length", "")
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            if announced.isdecimal() and int(announced) > limit:
                raise HTTPException(413, str(refusal))
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise HTTPException(413, str(refusal))
            return message

        await self.app(scope, receive_within_limit, send)
