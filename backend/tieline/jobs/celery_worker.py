"""The workers' side of Celery."""

import sys
from functools import cache

from celery import signals

from tieline.jobs.celery_app import TASK, create_celery
from tieline.jobs.kernels import prepare_kernels
from tieline.jobs.kinds import KINDS, Kinds
from tieline.jobs.runner import run_job
from tieline.settings import Settings
from tieline.store.database import Database
from tieline.store.identifiers import new_identifier


def run_worker(settings: Settings, kinds: Kinds = KINDS, *, precompile: bool = True) -> int:
    """Work until told to stop; returns the exit code."""

    @cache
    def database() -> Database:
        # First called after the fork: processes must not share connections.
        return Database(settings)

    def run(job_id: str) -> None:
        run_job(database(), job_id, new_identifier(), kinds)

    def prepare(**_: object) -> None:
        prepare_kernels()

    celery = create_celery(settings)
    celery.task(name=TASK, shared=False)(run)
    if precompile:
        signals.worker_process_init.connect(prepare)
    worker = celery.Worker(
        concurrency=settings.workers,
        # Celery's prefork pool does not work on Windows.
        pool_cls="solo" if sys.platform == "win32" else "prefork",
        loglevel="INFO",
        quiet=True,
        without_gossip=True,
        without_mingle=True,
    )
    worker.start()
    return int(worker.exitcode or 0)
