"""Compile every kernel once, for all processes of this installation."""

import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
from filelock import FileLock

from tieline.compiled import cache_directory
from tieline.measurements import Component, Measurements
from tieline.regression.options import FitOptions
from tieline.regression.variables import lay_out

_LINE = np.array([[[0.9, 0.05, 0.05], [0.05, 0.05, 0.9]]])
_SAMPLE = Measurements(tuple(map(Component, "ABC")), np.array([300.0]), _LINE)
_POINT = np.array([0.0, 2.0, 0.0, 0.0, 2.0, 0.0])
_ASSIST = "import sys; sys.path[0] = sys.argv[1]; import {} as module; module.exercise_verdict()"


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
        if is_compiled():
            _exercise()
            return
        # A second process compiles the verdict's kernels, which this one then finds on disk.
        # If it fails, this one compiles them too.
        command = [sys.executable, "-c", _ASSIST.format(__name__), str(Path(__file__).parents[2])]
        quiet = subprocess.DEVNULL
        with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet):
            _exercise()
        (cache_directory() / "complete").touch()


def _exercise() -> None:
    """Call each kernel that Python calls, with the types that a fit gives it."""
    from tieline.models.mixture import mixture_at
    from tieline.regression.kernels.descent import Effort
    from tieline.regression.kernels.evaluation import DIAGRAM
    from tieline.regression.kernels.sensitivity import RESPONSE_LAYERS, Isotherm, respond
    from tieline.regression.problem import Problem
    from tieline.regression.progress import Tracker

    with Problem(_SAMPLE, FitOptions(), Tracker()) as problem:
        mixture = mixture_at(problem.layout.decode(_POINT), _SAMPLE.temperatures[0])
        isotherm = Isotherm(mixture, problem.coefficients.targets, problem.coefficients.loads[0])
        respond(isotherm, _LINE[0], 0.5, np.empty((RESPONSE_LAYERS, len(_POINT), 3)))
        effort = Effort(problem.objective, 1, 1.0, 0.0)
        problem.descend(_POINT[None], problem.guard(DIAGRAM), effort)
    exercise_verdict()


def exercise_verdict() -> None:
    from tieline.regression.soundness import judge

    judge(_SAMPLE, lay_out(_SAMPLE, FitOptions()).decode(_POINT), {})
