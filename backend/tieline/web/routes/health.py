"""Whether the application can do its work."""

from fastapi import APIRouter, Response
from pydantic import BaseModel

from tieline.web.dependencies import CurrentServices

router = APIRouter(tags=["health"])


class Health(BaseModel):
    database: bool
    queue: bool
    compiling: bool


@router.get("/health", responses={503: {"model": Health}})
def health(services: CurrentServices, response: Response) -> Health:
    """200 when the database and the queue answer. Fits are accepted while `compiling`, and wait."""
    state = Health(
        database=services.database.answers(),
        queue=services.queue.answers(),
        compiling=services.queue.is_compiling(),
    )
    if not (state.database and state.queue):
        response.status_code = 503
    return state
