"""How long a job may run: up to the time limit, and in a pool's spare place only briefly."""

import logging
import time

from tieline.jobs.kernels import COMPILING, LOADING
from tieline.store.scheduling import Pool, Turn, is_overfull

TRIAL_SECONDS = 10.0
# A trial ends early if after this long the job's pace points to more than a minute.
FIRST_LOOK_SECONDS = 2.0
HOPELESS_SECONDS = 60.0

logger = logging.getLogger(__name__)


class Allowance:
    """Ends a job by taking its lease away, as cancelling does."""

    def __init__(self, turn: Turn, pool: Pool, max_seconds: int) -> None:
        self._lease, self._pool, self._max_seconds = turn.lease, pool, max_seconds
        self._on_trial = turn.running > pool.places
        self._started = time.monotonic()

    def enforce(self, fraction: float, stage: str) -> None:
        if stage in (COMPILING, LOADING):  # not the job's doing
            self._started = time.monotonic()
        seconds = time.monotonic() - self._started
        if seconds > self._max_seconds:
            reason = (
                f"Stopped at the limit of {self._max_seconds} s for one job. "
                "Choose a smaller search, or raise TIELINE_MAX_JOB_SECONDS."
            )
            if self._lease.fail(reason):
                logger.warning("Job %s failed: %s", self._lease.job_id, reason)
        elif self._on_trial and _is_lengthy(seconds, fraction):
            # If a place has come free meanwhile, the job simply stays.
            if is_overfull(self._lease.workspace.database, self._pool) and self._lease.give_way():
                logger.info("Job %s is no quick one, and waits for a place", self._lease.job_id)
            self._on_trial = False


def _is_lengthy(seconds: float, fraction: float) -> bool:
    hopeless = seconds > FIRST_LOOK_SECONDS and seconds > fraction * HOPELESS_SECONDS
    return hopeless or seconds > TRIAL_SECONDS
