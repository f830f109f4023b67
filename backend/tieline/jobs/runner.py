"""Runs one job. The local pool and Celery both call `run_job`."""

import json
import logging
import os
import pkgutil
from collections.abc import Callable

from sqlalchemy.exc import OperationalError

from tieline.errors import TielineError
from tieline.jobs.heartbeat import Heartbeat, LeaseLost
from tieline.jobs.kinds import KINDS, JobContext, Kinds
from tieline.regression.progress import ProgressCallback
from tieline.store.database import Database
from tieline.store.jobs import JsonObject
from tieline.store.leases import Lease, claim
from tieline.store.systems import load_measurements

logger = logging.getLogger(__name__)


def end_process() -> None:
    """The only way out of compiled code that does not return. Both pools replace the process."""
    os._exit(1)


def run_job(
    database: Database,
    job_id: str,
    holder: str,
    kinds: Kinds = KINDS,
    when_stuck: Callable[[], object] = end_process,
) -> None:
    """Does nothing unless the job is waiting, so it may be offered any number of times.

    If the database fails, this raises; the lease then runs out and the job is offered again.
    """
    lease = claim(database, job_id, holder)
    if lease is None:
        return
    logger.info("Job %s (%s) started", job_id, lease.kind)
    try:
        with Heartbeat(lease, when_stuck) as heartbeat:
            result = _compute(lease, kinds, heartbeat.report)
    except LeaseLost:
        logger.info("Job %s stopped", job_id)
    except OperationalError:
        raise
    except TielineError as error:
        logger.info("Job %s failed: %s", job_id, error)
        lease.fail(str(error))
    except Exception as error:
        logger.exception("Job %s failed", job_id)
        lease.fail(
            f"Tieline met an error of its own ({type(error).__name__}). "
            f"The server's log has the details under job {job_id}."
        )
    else:
        stored = lease.finish(result, heartbeat.convergence)
        logger.info("Job %s %s", job_id, "is done" if stored else "stopped")


def _compute(lease: Lease, kinds: Kinds, report: ProgressCallback) -> JsonObject:
    if lease.kind not in kinds:
        raise TielineError(f"this worker's version of Tieline has no job of kind {lease.kind!r}")
    measurements = None
    if lease.system_id is not None:
        measurements = load_measurements(lease.workspace, lease.system_id)
    run = pkgutil.resolve_name(kinds[lease.kind])
    model = run(JobContext(lease.options, measurements, report))
    text = model.model_dump_json()
    # NaN is written as null. Better a failed job than a result that can never be opened.
    type(model).model_validate_json(text)
    result: JsonObject = json.loads(text)
    return result
