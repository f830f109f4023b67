"""Run the jobs that a server queues on Redis."""

import argparse

from tieline.cli.common.interrupts import leaving_on_interrupt


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Set TIELINE_REDIS_URL and TIELINE_DATABASE_URL as for the server, "
        "and TIELINE_WORKERS to the number of jobs to run at once."
    )


@leaving_on_interrupt()
def run(arguments: argparse.Namespace) -> int:
    from tieline.errors import InputError
    from tieline.jobs.celery_worker import run_worker
    from tieline.jobs.worker import log_to_standard_error
    from tieline.settings import load_settings
    from tieline.store.database import Database
    from tieline.store.migration import migrate

    log_to_standard_error()
    settings = load_settings()
    if settings.redis_url is None:
        raise InputError(
            "TIELINE_REDIS_URL is not set. Without Redis no separate worker is needed: "
            "`tieline serve` runs its own"
        )
    database = Database(settings)
    migrate(database)
    database.close()
    return run_worker(settings)
