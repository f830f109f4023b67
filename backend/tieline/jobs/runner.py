"""Runs one claimed job, and stores how it ended."""

import json
import logging
import os
import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from sqlalchemy.exc import OperationalError

from tieline.errors import TielineError
from tieline.jobs.allowance import Allowance
from tieline.jobs.heartbeat import Heartbeat, LeaseLost
from tieline.jobs.job_kind import JobContext, Runner
from tieline.progress import ProgressCallback
from tieline.published.judging import with_published
from tieline.store.database import cause_of
from tieline.store.disk import DISK_FULL, is_disk_full
from tieline.store.jobs import JsonObject
from tieline.store.leases import Lease
from tieline.store.scheduling import Turn
from tieline.store.systems import load_data_set

RETRY_SECONDS = 1.0
# Beyond this the trouble may be the statement and not the connection.
OUTAGE_SECONDS = 600.0

Value = TypeVar("Value")

logger = logging.getLogger(__name__)


def end_process() -> None:
    """The only way out of compiled code that does not return. Both pools replace the process."""
    os._exit(1)


def run_job(turn: Turn, allowance: Allowance, run: Runner) -> None:
    """If the database stays away, this raises; the lease then runs out and the job waits again."""
    lease, threads, started = turn.lease, threads_for(turn), time.monotonic()
    logger.info("Job %s (%s) started, attempt %d", lease.job_id, lease.kind, lease.attempt)
    try:
        with Heartbeat(lease, allowance, when_stuck=end_process) as heartbeat:
            result = _compute(lease, run, heartbeat.report, threads)
    except LeaseLost:
        outcome = "stopped"
    except OperationalError:
        raise
    except TielineError as error:
        outcome = _fail(lease, str(error))
    except Exception as error:
        logger.exception("Job %s met an error", lease.job_id)
        outcome = _fail(
            lease,
            f"Tieline met an error of its own ({type(error).__name__}). "
            f"The server's log has the details under job {lease.job_id}.",
        )
    else:
        outcome = _patiently(lease, lambda: _finish(lease, result, heartbeat.convergence))
    logger.info("Job %s %s (%.1f s)", lease.job_id, outcome, time.monotonic() - started)


def threads_for(turn: Turn) -> int:
    """Jobs side by side use the cores better than threads do, so threads are for quiet times."""
    if turn.others_wait:
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, (cores or 1) // turn.running)


def _compute(lease: Lease, run: Runner, report: ProgressCallback, threads: int) -> JsonObject:
    systems = _patiently(
        lease, lambda: [load_data_set(lease.workspace, each) for each in lease.system_ids]
    )
    model = run(JobContext(lease.kind, lease.options, systems, report, threads))
    model = _patiently(lease, partial(with_published, lease.workspace.database, model))
    text = model.model_dump_json()
    # NaN is written as null. Better a failed job than a result that can never be opened.
    type(model).model_validate_json(text)
    result: JsonObject = json.loads(text)
    return result


def _finish(lease: Lease, result: JsonObject, convergence: list[tuple[int, float]]) -> str:
    try:
        return "is done" if lease.finish(result, convergence) else "stopped"
    except OperationalError as error:
        if not is_disk_full(error):
            raise
    return f"failed: {DISK_FULL}" if lease.fail(DISK_FULL) else "stopped"


def _fail(lease: Lease, reason: str) -> str:
    return f"failed: {reason}" if _patiently(lease, lambda: lease.fail(reason)) else "stopped"


def _patiently(lease: Lease, query: Callable[[], Value]) -> Value:
    """An hour's work should not be lost because the database restarts as it ends."""
    deadline = time.monotonic() + OUTAGE_SECONDS
    while True:
        try:
            return query()
        except OperationalError as error:
            if time.monotonic() > deadline:
                raise
            logger.warning("Job %s waits for the database: %s", lease.job_id, cause_of(error))
            time.sleep(RETRY_SECONDS)
