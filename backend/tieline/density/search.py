"""A population optimizer's run, reported as progress."""

from dataclasses import replace

import numpy as np

from tieline.arrays import Array
from tieline.optimize.base import Function, Optimizer, Task
from tieline.optimize.options import Plan
from tieline.optimize.running import create, run
from tieline.progress import Tracker

# Points times candidates evaluated at once: few enough to stay in the cache and to report often.
BATCH = 32_768


def search(
    function: Function,
    bounds: Array,
    plan: Plan,
    random: np.random.Generator,
    tracker: Tracker,
    *,
    points: int,
    stage: str,
    foraging: dict[str, float],
) -> Array:
    """The best candidate. `foraging` are the controls that suit BFO to this function's scale."""
    if plan.method in ("bfo", "ibfo"):
        plan = replace(plan, controls=foraging | dict(plan.controls))
    size = max(1, BATCH // points)

    def in_batches(candidates: Array) -> Array:
        values = []
        for start in range(0, len(candidates), size):
            values.append(function(candidates[start : start + size]))
            tracker.evaluations += len(values[-1])
            tracker.heartbeat()
        return np.concatenate(values)

    def watch(optimizer: Optimizer) -> None:
        tracker.advance(optimizer.elapsed, stage)

    best: Array = run(create(Task(in_batches, bounds), plan, random), watch).best_point
    return best
