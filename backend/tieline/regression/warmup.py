"""Compile every kernel once, for all processes of this installation."""

from functools import cache

import numpy as np
from filelock import FileLock

from tieline.compiled import cache_directory
from tieline.measurements import Component, Measurements


def is_compiled() -> bool:
    return (cache_directory() / "complete").exists()


@cache
def warm_up() -> None:
    """Load the kernels; the first time, compile them or wait for the process that does."""
    if is_compiled():
        _exercise()
        return
    cache_directory().mkdir(parents=True, exist_ok=True)
    with FileLock(cache_directory() / "lock"):
        _exercise()
        (cache_directory() / "complete").touch()


def _exercise() -> None:
    """Call each kernel that Python calls, with the types that a fit gives it."""
    from tieline.regression.kernels.descent import Effort
    from tieline.regression.kernels.evaluation import DIAGRAM
    from tieline.regression.options import FitOptions
    from tieline.regression.problem import Problem
    from tieline.regression.progress import Tracker
    from tieline.regression.selection import candidate_at
    from tieline.regression.trust.linear import Responder

    line = np.array([[[0.9, 0.05, 0.05], [0.05, 0.05, 0.9]]])
    measurements = Measurements(tuple(map(Component, "ABC")), np.array([300.0]), line)
    point = np.array([0.0, 2.0, 0.0, 0.0, 2.0, 0.0])
    with Problem(measurements, FitOptions(), Tracker()) as problem:
        candidate = candidate_at(problem, point)
        assert candidate is not None
        Responder(problem, candidate).ln_slopes(300.0, candidate.verdict.calculated[0])
        problem.descend(point[None], problem.guard(DIAGRAM), Effort(problem.objective, 1, 1.0, 0.0))
