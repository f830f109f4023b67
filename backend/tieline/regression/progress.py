"""What a running fit tells its caller."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

REPORT_INTERVAL = 0.05


@dataclass(frozen=True)
class Progress:
    """`best_rmsd` is the objective's RMSD for the best candidate so far, None before the first."""

    fraction: float
    stage: str
    evaluations: int
    best_rmsd: float | None


# Called in the caller's thread, several times a second. Raising from it stops the fit.
ProgressCallback = Callable[[Progress], None]


class Tracker:
    """Collects a fit's convergence, and passes its progress on at a moderate pace."""

    def __init__(self, callback: ProgressCallback | None = None) -> None:
        self.evaluations = 0
        self.convergence: list[tuple[int, float]] = []
        self._callback = callback
        self._fraction, self._stage, self._reported = 0.0, "", -math.inf
        self._window = 0.0, 1.0

    def confine(self, low: float, high: float) -> None:
        """From now on, fractions from 0 to 1 stand for this part of the whole."""
        self._window = low, high

    def advance(self, fraction: float, stage: str) -> None:
        low, high = self._window
        self._fraction = max(self._fraction, low + fraction * (high - low))
        if stage != self._stage:
            self._stage, self._reported = stage, -math.inf
        self.heartbeat()

    def record(self, rmsd: float) -> None:
        if math.isfinite(rmsd) and not (self.convergence and self.convergence[-1][1] == rmsd):
            self.convergence.append((self.evaluations, rmsd))

    def heartbeat(self) -> None:
        if self._callback and time.monotonic() - self._reported >= REPORT_INTERVAL:
            best = self.convergence[-1][1] if self.convergence else None
            self._callback(Progress(self._fraction, self._stage, self.evaluations, best))
            self._reported = time.monotonic()
