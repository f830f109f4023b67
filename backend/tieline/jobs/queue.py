"""What every queue does. The database, not the queue, remembers the jobs."""

import time
from typing import Protocol

from sqlalchemy.exc import SQLAlchemyError

from tieline.store.database import Database
from tieline.store.leases import LEASE_SECONDS, recover
from tieline.store.scheduling import Load, current_load, forget_silent_workers, live_workers
from tieline.store.staging import sweep_staging_areas
from tieline.store.studies import settle_studies

ROUND_SECONDS = 0.5
# A job that this process accepts does not wait for a round.
IDLE_ROUND_SECONDS = 1.0
# What one round spends on removing an import that was cut off.
SWEEP_SECONDS = 1.0


class Queue(Protocol):
    def start(self) -> None:
        """Begin to run whatever is waiting, including what an earlier process left."""

    def stop(self) -> None: ...

    def notify(self) -> None:
        """A job has been stored. Returns at once and never fails."""

    def answers(self) -> bool: ...

    def is_compiling(self) -> bool:
        """Whether the workers are known to be compiling the kernels, as at the first start."""


class Caretaker:
    """The web process's round on either queue: orphaned jobs, live workers, progress of studies."""

    def __init__(self, database: Database) -> None:
        # As of the last round: each live worker, and whether it is compiling.
        self.workers: dict[str, bool] = {}
        self.load = Load()
        self._database = database
        self._recover_after = self._forget_after = 0.0

    def make_round(self) -> None:
        try:
            self.workers = live_workers(self._database)
            self.load = current_load(self._database)
            if self.load.unfinished:
                settle_studies(self._database)
            if self.load.running and time.monotonic() > self._recover_after:
                recover(self._database)
                self._recover_after = time.monotonic() + LEASE_SECONDS / 10
            if time.monotonic() > self._forget_after:
                forget_silent_workers(self._database)
                sweep_staging_areas(self._database, SWEEP_SECONDS)
                self._forget_after = time.monotonic() + LEASE_SECONDS
        except SQLAlchemyError:
            # Nobody can renew a lease during an outage. Let the workers do so before judging.
            self._recover_after = time.monotonic() + LEASE_SECONDS
            raise

    def pause(self) -> float:
        """Seconds until the next round."""
        return ROUND_SECONDS if self.load.unfinished else IDLE_ROUND_SECONDS

    def is_compiling(self) -> bool:
        return any(self.workers.values())
