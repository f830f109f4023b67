"""Compile every kernel once, for all processes of this installation."""

import subprocess
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
from filelock import FileLock

from tieline.compiled import cache_directory
from tieline.measurements import Component, Measurements
from tieline.regression.options import FitOptions
from tieline.regression.variables import lay_out

FITS = "complete"
_LINE = np.array([[[0.9, 0.05, 0.05], [0.05, 0.05, 0.9]]])
_SAMPLE = Measurements(tuple(map(Component, "ABC")), np.array([300.0]), _LINE)
_POINT = np.array([0.0, 2.0, 0.0, 0.0, 2.0, 0.0])
_CALL = "import sys; sys.path[0] = sys.argv[1]; import {} as module; module.{}()"


def is_compiled(part: str = FITS) -> bool:
    return (cache_directory() / part).exists()


@cache
def warm_up() -> None:
    """Load the kernels of a fit; the first time, compile them."""
    if is_compiled():
        _exercise()
    else:
        build(FITS, _exercise, _exercise_verdict)


def build(part: str, whole: Callable[[], None], last: Callable[[], None]) -> None:
    """Compile the kernels that `whole` calls, or wait for the process that does.

    `last` calls those that `whole` needs last.
    """
    cache_directory().mkdir(parents=True, exist_ok=True)
    with FileLock(cache_directory() / "lock"):
        if not is_compiled(part):
            _compile_elsewhere(whole, last)
        whole()  # this also compiles whatever they could not
        (cache_directory() / part).touch()


def _compile_elsewhere(*functions: Callable[[], None]) -> None:
    """In two processes, of which the first finds the second's kernels on disk as it needs them.

    Not in this one: two builds of a kernel can differ in the last bit, and a seed repeats a fit
    only if every process runs the build that is on disk.
    """
    quiet, root = subprocess.DEVNULL, str(Path(__file__).parents[2])
    commands = [
        [sys.executable, "-c", _CALL.format(function.__module__, function.__name__), root]
        for function in functions
    ]
    for child in [subprocess.Popen(c, stdin=quiet, stdout=quiet, stderr=quiet) for c in commands]:
        child.wait()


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
    _exercise_verdict()


def _exercise_verdict() -> None:
    from tieline.regression.soundness import judge

    judge(_SAMPLE, lay_out(_SAMPLE, FitOptions()).decode(_POINT), {})
