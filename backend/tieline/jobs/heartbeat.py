"""Keeps a running job's lease alive and its progress stored, and notices when it must stop."""

import logging
import math
import threading
import time
from collections.abc import Callable
from typing import Self

from sqlalchemy.exc import SQLAlchemyError

from tieline.jobs.allowance import Allowance
from tieline.progress import Progress
from tieline.store.database import cause_of
from tieline.store.leases import LEASE_SECONDS, Lease

BEAT_SECONDS = 0.2
RENEW_SECONDS = LEASE_SECONDS / 5
# How long a job that has lost its lease may take to notice.
GRACE_SECONDS = 1.5
MAX_CONVERGENCE_POINTS = 200

logger = logging.getLogger(__name__)


class LeaseLost(BaseException):
    """Like KeyboardInterrupt, it passes through a job's own error handling."""


class Heartbeat:
    """Beats in a thread of its own, so that a silent job keeps its lease and `report` is cheap."""

    def __init__(
        self, lease: Lease, allowance: Allowance, when_stuck: Callable[[], object]
    ) -> None:
        self.convergence: list[tuple[int, float]] = []
        self._lease = lease
        self._allowance = allowance
        self._when_stuck = when_stuck
        self._progress = (0.0, "Starting")
        self._lost = threading.Event()
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._beat, name="heartbeat", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()

    def report(self, progress: Progress) -> None:
        if self._lost.is_set():
            raise LeaseLost
        self._progress = (min(1.0, max(0.0, progress.fraction)), progress.stage)
        if progress.best_rmsd is not None and math.isfinite(progress.best_rmsd):
            point = (int(progress.evaluations), float(progress.best_rmsd))
            self.convergence = _extended(self.convergence, point)

    def _beat(self) -> None:
        stored, renewed_at = None, time.monotonic()
        while not self._ended.wait(BEAT_SECONDS):
            state = (*self._progress, self.convergence)
            try:
                self._allowance.enforce(*self._progress)
                if state != stored or time.monotonic() - renewed_at > RENEW_SECONDS:
                    held = self._lease.renew(*state)
                    stored, renewed_at = state, time.monotonic()
                else:
                    held = self._lease.is_held()
            except SQLAlchemyError as error:
                logger.warning(
                    "Job %s: the lease was not renewed: %s", self._lease.job_id, cause_of(error)
                )
                self._ended.wait(1)
                continue
            if not held:
                self._lost.set()
                if not self._ended.wait(GRACE_SECONDS):
                    logger.warning("Job %s does not stop; its worker does", self._lease.job_id)
                    self._when_stuck()
                return


def _extended(curve: list[tuple[int, float]], point: tuple[int, float]) -> list[tuple[int, float]]:
    """A new list, because the beating thread may be reading the old one."""
    if curve and curve[-1] == point:
        return curve
    if len(curve) >= 2 and curve[-2][1] == curve[-1][1] == point[1]:
        return [*curve[:-1], point]  # a plateau needs only its ends
    if len(curve) >= MAX_CONVERGENCE_POINTS:
        # Drop the point with the closest neighbours, which thins the curve evenly.
        crowded = min(range(1, len(curve) - 1), key=lambda k: curve[k + 1][0] - curve[k - 1][0])
        return [*curve[:crowded], *curve[crowded + 1 :], point]
    return [*curve, point]
