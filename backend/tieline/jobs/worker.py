"""What a worker process does, in the local pool and under Celery alike."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable

from sqlalchemy.exc import SQLAlchemyError

from tieline.jobs import kernels
from tieline.jobs.allowance import Allowance
from tieline.jobs.job_kind import Runner
from tieline.jobs.runner import RETRY_SECONDS, run_job
from tieline.settings import Settings
from tieline.store.database import Database, cause_of
from tieline.store.leases import LEASE_SECONDS, hand_back
from tieline.store.scheduling import Pool, announce_worker, claim_next, forget_worker

LOOK_SECONDS = 0.1
NICENESS = 5

logger = logging.getLogger(__name__)


class Worker:
    """Once `must_stop()` is true it takes no more jobs, and hands back the one it has."""

    def __init__(
        self,
        settings: Settings,
        pool: Pool,
        holder: str,
        runner: Runner,
        must_stop: Callable[[], bool],
    ) -> None:
        self._database = Database(settings)
        self._max_seconds = settings.max_job_seconds
        self._pool, self._holder, self._runner = pool, holder, runner
        self._must_stop = must_stop
        self._announced = threading.Event()
        self._attending = threading.Thread(target=self._attend, name="presence", daemon=True)

    def start(self, *, precompile: bool) -> None:
        if hasattr(os, "nice"):
            os.nice(NICENESS)  # pages stay quick while every core computes
        if precompile:
            kernels.prepare_kernels()
        self._attending.start()

    def wait_for_leave(self, seconds: float | None = None) -> None:
        """Until the worker has been told to stop and has handed back its job."""
        self._attending.join(seconds)

    def take_jobs(self) -> None:
        """Until there is none for this worker."""
        if self._attending.is_alive():
            # Or a job that ends the process would look like a worker that cannot start.
            self._announced.wait(LEASE_SECONDS)
        try:
            while not self._must_stop():
                turn = claim_next(self._database, self._pool, self._holder)
                if turn is None:
                    return
                run_job(turn, Allowance(turn, self._pool, self._max_seconds), self._runner)
        except SQLAlchemyError as error:
            logger.warning("The database does not answer: %s", cause_of(error))
            time.sleep(RETRY_SECONDS)

    def _attend(self) -> None:
        announced, announced_at = False, -math.inf
        while not self._must_stop():
            compiling = kernels.is_compiling()
            if compiling != announced or time.monotonic() - announced_at > LEASE_SECONDS / 5:
                announced, announced_at = compiling, time.monotonic()
                try:
                    announce_worker(
                        self._database, self._holder, LEASE_SECONDS, compiling=compiling
                    )
                except SQLAlchemyError as error:
                    logger.warning("The database does not answer: %s", cause_of(error))
                self._announced.set()
            time.sleep(LOOK_SECONDS)
        dismiss(self._database, self._holder)


def dismiss(database: Database, holder: str) -> None:
    """Tidy up after a worker that is shut down."""
    try:
        hand_back(database, holder)
        forget_worker(database, holder)
    except SQLAlchemyError as error:
        logger.warning("A running job stays so until its lease runs out: %s", cause_of(error))


def log_to_standard_error() -> None:
    logging.basicConfig(
        format="%(asctime)s %(levelname)s [%(process)d] %(message)s", datefmt="%Y-%m-%d %H:%M:%S"
    )
    logging.getLogger("tieline").setLevel(logging.INFO)
