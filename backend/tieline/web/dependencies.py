"""What routes and pages are given: the running services, and the caller's workspace."""

import threading
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request

from tieline.jobs.queue import Queue
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.workspaces import Workspace, personal_workspace


@dataclass(frozen=True)
class Services:
    settings: Settings
    database: Database
    queue: Queue
    # Set when the server begins to shut down, so that open streams end.
    closing: threading.Event = field(default_factory=threading.Event)


async def current_services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


CurrentServices = Annotated[Services, Depends(current_services)]


async def current_workspace(services: CurrentServices) -> Workspace:
    """The one place that decides whose data a request may see."""
    return personal_workspace(services.database)


CurrentWorkspace = Annotated[Workspace, Depends(current_workspace)]


def share_url(request: Request, token: str) -> str:
    """Absolute, and under the path prefix if the application has one."""
    return f"{str(request.base_url).rstrip('/')}/shared/{token}"
