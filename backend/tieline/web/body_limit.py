"""Refuses an oversized request while it arrives, before it can fill memory or disk."""

from fastapi import HTTPException
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# The limit is on the file; a form adds boundaries, headers and a few short fields.
FORM_ALLOWANCE_BYTES = 16_384


def too_large(max_upload_bytes: int) -> HTTPException:
    limit = f"{max_upload_bytes / 1e6:g} MB"
    return HTTPException(413, f"the upload is larger than {limit} (TIELINE_MAX_UPLOAD_BYTES)")


class BodyLimit:
    """Starlette's own limit answers in plain text and does not say what the limit is."""

    def __init__(self, app: ASGIApp, max_upload_bytes: int) -> None:
        self.app = app
        self.max_upload_bytes = max_upload_bytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        limit = self.max_upload_bytes + FORM_ALLOWANCE_BYTES
        announced = Headers(scope=scope).get("content-length", "")
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            if announced.isdecimal() and int(announced) > limit:
                raise too_large(self.max_upload_bytes)
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise too_large(self.max_upload_bytes)
            return message

        await self.app(scope, receive_within_limit, send)
