"""What routes and pages are given: the running services, and the caller's workspace."""

import threading
from dataclasses import dataclass, field, replace
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from tieline.jobs.queue import Queue
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.workspaces import (
    UNKNOWN_KEY,
    Workspace,
    establish,
    find_workspace,
    is_key,
    new_key,
    personal_workspace,
    workspace_of,
)
from tieline.web.access.addresses import READING_METHODS
from tieline.web.access.cookies import KEY_COOKIE, send_cookie
from tieline.web.access.guesses import Guesses


@dataclass(frozen=True)
class Services:
    settings: Settings
    database: Database
    queue: Queue
    # Set when the server begins to shut down, so that open streams end.
    closing: threading.Event = field(default_factory=threading.Event)
    guesses: Guesses = field(default_factory=Guesses)


async def current_services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


CurrentServices = Annotated[Services, Depends(current_services)]


_bearer = HTTPBearer(auto_error=False, description="A workspace's key, in place of the cookie")


async def current_workspace(
    request: Request,
    services: CurrentServices,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> Workspace:
    """The one place that decides whose data a request may see."""
    if services.settings.mode == "personal":
        return personal_workspace(services.database)
    limit = services.settings.max_workspace_bytes
    if bearer is not None:
        request.state.key = bearer.credentials
        found = await run_in_threadpool(find_workspace, services.database, bearer.credentials)
        if found is None:
            raise HTTPException(401, UNKNOWN_KEY, {"WWW-Authenticate": "Bearer"})
        return replace(found, max_bytes=limit)
    held = request.cookies.get(KEY_COOKIE, "")
    key = request.state.key = held if is_key(held) else new_key()
    # Opening a page renews the cookie, so it lasts for as long as it is used.
    if key != held or "text/html" in request.headers.get("accept", ""):
        send_cookie(request, KEY_COOKIE, key)
    workspace = workspace_of(services.database, key)
    if request.method not in READING_METHODS:
        await run_in_threadpool(establish, workspace)
    return replace(workspace, max_bytes=limit)


CurrentWorkspace = Annotated[Workspace, Depends(current_workspace)]


def share_url(request: Request, token: str) -> str:
    """Absolute, and under the path prefix if the application has one."""
    return f"{str(request.base_url).rstrip('/')}/shared/{token}"
