"""One query for all open progress streams, so that many of them do not slow the server."""

import asyncio
import logging

from fastapi.concurrency import run_in_threadpool
from sqlalchemy.exc import SQLAlchemyError

from tieline.store.database import Database, cause_of
from tieline.store.jobs import Job, watch_jobs

LOOK_SECONDS = 0.25

logger = logging.getLogger(__name__)
# The look that is next due: the jobs it will cover, and what it will find.
_due: dict[
    tuple[asyncio.AbstractEventLoop, Database], tuple[set[str], asyncio.Task[dict[str, Job]]]
] = {}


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
