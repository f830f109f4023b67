"""What the web application asks of a queue. The database, not the queue, remembers the jobs."""

from typing import Protocol

from tieline.settings import Settings
from tieline.store.database import Database


class Queue(Protocol):
    def start(self) -> None:
        """Begin to run whatever is waiting, including what an earlier process left."""

    def stop(self) -> None: ...

    def notify(self) -> None:
        """A job has been stored. Returns at once and never fails."""

    def answers(self) -> bool: ...

    def is_compiling(self) -> bool:
        """Whether the workers are known to be compiling the kernels, as at the first start."""


def open_queue(settings: Settings, database: Database) -> Queue:
    if settings.redis_url is None:
        from tieline.jobs.local_pool import LocalPool

        return LocalPool(settings, database)
    # Importing Celery takes time that a start without it need not spend.
    from tieline.jobs.celery_queue import CeleryQueue

    return CeleryQueue(settings, database)
