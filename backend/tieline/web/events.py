"""A job's progress as server-sent events.

Progress is read from the database, so a stream works wherever the worker is and can be reopened at
any time. Between looks it holds neither a thread nor a connection.
One query serves all streams.
"""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Callable

from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, ConfigDict, computed_field
from sqlalchemy.exc import SQLAlchemyError

from tieline.jobs.kernels import COMPILING
from tieline.store.database import Database, cause_of
from tieline.store.jobs import Job, Status, watch_jobs
from tieline.web.actions import explain_wait
from tieline.web.dependencies import Services

# Proxies close a connection that stays silent.
KEEP_ALIVE_SECONDS = 15.0
LOOK_SECONDS = 0.25

logger = logging.getLogger(__name__)
# The look that is next due: the jobs it will cover, and what it will find.
_due: dict[
    tuple[asyncio.AbstractEventLoop, Database], tuple[set[str], asyncio.Task[dict[str, Job]]]
] = {}


class JobProgress(BaseModel):
    """`convergence` is the whole curve so far, as [evaluations, best RMSD] pairs."""

    model_config = ConfigDict(from_attributes=True)

    id: str
    status: Status
    progress: float
    stage: str
    convergence: list[tuple[int, float]]
    error: str | None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def compiling(self) -> bool:
        """Whether the job waits for the compilation that follows an installation."""
        return self.stage == COMPILING


class EventStream(StreamingResponse):
    media_type = "text/event-stream"


def stream_progress(look: Callable[[], Job], services: Services) -> EventStream:
    """One event now and one for each change, until the job has ended or is gone."""
    job = look()  # an unknown job is refused while a status can still be sent
    headers = {"Cache-Control": "no-store, no-transform", "X-Accel-Buffering": "no"}
    return EventStream(_events(job, services), headers=headers)


async def _events(job: Job | None, services: Services) -> AsyncIterator[str]:
    sent, sent_at = "", time.monotonic()
    while job is not None and not services.closing.is_set():
        state = JobProgress.model_validate(explain_wait(job, services.queue)).model_dump_json()
        if state != sent or time.monotonic() - sent_at > KEEP_ALIVE_SECONDS:
            yield f"data: {state}\n\n" if state != sent else ": waiting\n\n"
            sent, sent_at = state, time.monotonic()
        if job.is_finished:
            return
        job = await next_look(services.database, job.id)


async def next_look(database: Database, job_id: str) -> Job | None:
    """The job a moment from now. None if it is gone or the database does not answer."""
    key = asyncio.get_running_loop(), database
    if key not in _due:
        _due[key] = set(), asyncio.create_task(_look(database))
    job_ids, look = _due[key]
    job_ids.add(job_id)
    # Shielded, or one client's leaving would cancel the look for all.
    return (await asyncio.shield(look)).get(job_id)


async def _look(database: Database) -> dict[str, Job]:
    try:
        await asyncio.sleep(LOOK_SECONDS)
    finally:
        job_ids, _ = _due.pop((asyncio.get_running_loop(), database))
    try:
        return await run_in_threadpool(watch_jobs, database, job_ids)
    except SQLAlchemyError as error:
        logger.warning("Progress streams end, for their clients to reopen: %s", cause_of(error))
        return {}
