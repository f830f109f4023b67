"""Whether the application can do its work."""

from fastapi import APIRouter, Response
from pydantic import BaseModel
from sqlalchemy.exc import SQLAlchemyError

from tieline.store.scheduling import live_workers
from tieline.web.dependencies import CurrentServices

router = APIRouter(tags=["health"])


class Health(BaseModel):
    database: bool
    queue: bool
    workers: bool
    compiling: bool
    disk_full: bool


@router.get("/health", responses={503: {"model": Health}})
def health(services: CurrentServices, response: Response) -> Health:
    """200 when the database and the queue answer, and the database's disk is not full.

    Without live `workers`, and while they are `compiling`, fits are accepted and wait.
    """
    try:
        database, workers = True, bool(live_workers(services.database))
        disk_full = services.database.disk.is_full()
    except SQLAlchemyError:
        database = workers = disk_full = False
    state = Health(
        database=database,
        queue=services.queue.answers(),
        workers=workers,
        compiling=services.queue.is_compiling(),
        disk_full=disk_full,
    )
    if state.disk_full or not (state.database and state.queue):
        response.status_code = 503
    return state
