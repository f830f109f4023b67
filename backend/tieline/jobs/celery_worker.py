"""The workers' side of Celery."""

import logging
import multiprocessing
import socket
import sys
from ctypes import c_bool
from functools import cache

from celery import signals

from tieline.jobs.celery_app import TASK, TIMEOUT_SECONDS, create_celery
from tieline.jobs.job_kind import Runner
from tieline.jobs.kinds import run_by_kind
from tieline.jobs.worker import Worker, log_to_standard_error
from tieline.settings import Settings
from tieline.store.scheduling import Pool
from tieline.store.tables import new_identifier

logger = logging.getLogger(__name__)


def run_worker(settings: Settings, runner: Runner = run_by_kind, *, precompile: bool = True) -> int:
    """Work until told to stop; returns the exit code."""
    pool = Pool(new_identifier(), settings.workers)
    # Shared with the forked processes. Celery alone would wait for their jobs, up to an hour.
    stopping = multiprocessing.RawValue(c_bool, False)

    @cache
    def worker() -> Worker:
        # First called after the fork: processes must not share connections.
        return Worker(settings, pool, new_identifier(), runner, lambda: bool(stopping.value))

    def take_jobs() -> None:
        worker().take_jobs()

    def set_up_logging(**_: object) -> None:
        log_to_standard_error()

    def start_process(**_: object) -> None:
        worker().start(precompile=precompile)

    def end_process(**_: object) -> None:
        if stopping.value:
            worker().wait_for_leave(TIMEOUT_SECONDS)

    def announce(**_: object) -> None:
        logger.info("The worker on %s is ready; places: %d", socket.gethostname(), pool.places)

    def stop(**_: object) -> None:
        stopping.value = True

    signals.setup_logging.connect(set_up_logging)
    signals.worker_process_init.connect(start_process)
    signals.worker_process_shutdown.connect(end_process)
    signals.worker_ready.connect(announce)
    signals.worker_shutting_down.connect(stop)
    celery = create_celery(settings)
    celery.task(name=TASK, shared=False)(take_jobs)
    service = celery.Worker(
        concurrency=pool.processes,
        # Celery's prefork pool does not work on Windows.
        pool_cls="solo" if sys.platform == "win32" else "prefork",
        quiet=True,
        without_gossip=True,
        without_mingle=True,
    )
    service.start()
    return int(service.exitcode or 0)
