"""What a running calculation tells its caller."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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
        self.evaluations = self.iterations = self.best_iteration = 0
        self._callback = callback
        self._history: list[tuple[int, float]] = []
        self._fraction, self._stage, self._reported = 0.0, "", -math.inf
        self._start, self._width = 0.0, 1.0

    @contextmanager
    def part(self, low: float, high: float) -> Iterator[None]:
        """Inside, fractions from 0 to 1 stand for this part of the whole."""
        outer = self._start, self._width
        self._start, self._width = self._start + low * self._width, (high - low) * self._width
        yield
        self._start, self._width = outer

    def advance(self, fraction: float, stage: str) -> None:
        self._fraction = max(self._fraction, self._start + fraction * self._width)
        if stage != self._stage:
            self._stage, self._reported = stage, -math.inf
        self.heartbeat()

    def record(self, rmsd: float, final: bool = False) -> None:
        """Note an improvement. The `final` figure is kept even if it is none."""
        if rmsd < (self._history[-1][1] if self._history and not final else math.inf):
            self._history.append((self.evaluations, rmsd))

    def forget(self) -> None:
        """The objective has changed, so its earlier values do not belong on the same curve."""
        self._history.clear()

    def convergence(self, most: int) -> list[tuple[int, float]]:
        stride = -(-len(self._history) // most)
        return self._history[:-1:stride] + self._history[-1:]

    def heartbeat(self) -> None:
        if self._callback and time.monotonic() - self._reported >= REPORT_INTERVAL:
            best = self._history[-1][1] if self._history else None
            self._callback(Progress(self._fraction, self._stage, self.evaluations, best))
            self._reported = time.monotonic()
