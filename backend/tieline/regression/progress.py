"""What a running fit tells its caller."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """`best_rmsd` is the objective's RMSD for the best candidate so far, None before the first."""

    fraction: float
    stage: str
    evaluations: int
    best_rmsd: float | None


# Called in the caller's thread, several times a second. Raising from it stops the fit.
ProgressCallback = Callable[[Progress], None]
