"""The way in and the workspace as a whole: the access password, the key, export and import."""

import hmac
import logging
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO

from fastapi import APIRouter, HTTPException, Request, Response, UploadFile
from fastapi.responses import StreamingResponse
from pydantic import BaseModel

from tieline import archive
from tieline.errors import InputError
from tieline.store.disk import is_disk_full
from tieline.store.errors import ConflictError
from tieline.store.workspaces import UNKNOWN_KEY, admit, find_workspace
from tieline.web.access.addresses import client_of
from tieline.web.access.cookies import KEY_COOKIE, TICKET_COOKIE, send_cookie
from tieline.web.dependencies import CurrentServices, CurrentWorkspace, Services
from tieline.web.problems import TEMPORARY_DISK_FULL

CHUNK_BYTES = 1 << 18
IF_PROXY = (
    ". If that is your proxy, put this address in FORWARDED_ALLOW_IPS: "
    "until then, all its clients share one limit on wrong passwords"
)

router = APIRouter(tags=["workspace"])
logger = logging.getLogger(__name__)


class WorkspaceKey(BaseModel):
    key: str


@router.post("/workspace/key")
def show_key(request: Request, services: CurrentServices, _: CurrentWorkspace) -> WorkspaceKey:
    """The key that the caller holds. A POST, since it stores a workspace that is still empty."""
    _require_shared_mode(services)
    return WorkspaceKey(key=request.state.key)


@router.put("/workspace/key", status_code=204)
def use_key(request: Request, services: CurrentServices, chosen: WorkspaceKey) -> None:
    """Points the caller's cookie at the workspace with this key."""
    _require_shared_mode(services)
    key = chosen.key.strip()
    if find_workspace(services.database, key) is None:
        raise InputError(UNKNOWN_KEY)
    send_cookie(request, KEY_COOKIE, key)


@router.get("/workspace/export", response_class=Response)
def export_workspace(workspace: CurrentWorkspace) -> Response:
    """Every system, uploaded file and result, without the key and the share links."""
    # Through a file, so that a slow download holds no database connection.
    try:
        with ExitStack() as on_failure:
            file = on_failure.enter_context(tempfile.TemporaryFile())
            archive.export_workspace(workspace, file)
            file.flush()
            on_failure.pop_all()
    except OSError as error:
        if is_disk_full(error):
            raise HTTPException(507, TEMPORARY_DISK_FULL) from None
        raise
    headers = {
        "Content-Disposition": 'attachment; filename="tieline-workspace.jsonl.gz"',
        "Content-Length": str(file.tell()),
    }
    return StreamingResponse(_drained(file), headers=headers, media_type="application/gzip")


@router.post("/workspace/import", status_code=201)
def import_workspace(
    workspace: CurrentWorkspace, services: CurrentServices, file: UploadFile
) -> archive.Imported:
    """Adds the whole of an export to what is here, under new ids, or changes nothing."""
    return archive.import_workspace(workspace, file.file, services.settings)


def _require_shared_mode(services: Services) -> None:
    if services.settings.mode == "personal":
        raise ConflictError("with TIELINE_MODE=personal there is one workspace, and it has no key")


def _drained(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while chunk := file.read(CHUNK_BYTES):
            yield chunk


class Password(BaseModel):
    password: str


@router.post("/access", status_code=204)
def give_password(request: Request, services: CurrentServices, given: Password) -> None:
    """Sets the cookie that the other routes ask for. Does nothing if there is no password."""
    password = services.settings.access_password
    if password is None:
        return
    address, is_proxy = client_of(request.scope)
    is_right = hmac.compare_digest(_encoded(given.password), _encoded(password))
    services.guesses.count(address, is_right=is_right)
    if not is_right:
        logger.warning("A wrong access password came from %s%s", address, IF_PROXY * is_proxy)
        raise HTTPException(401, "that is not this server's access password")
    send_cookie(request, TICKET_COOKIE, admit(services.database, password))


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogatepass")
