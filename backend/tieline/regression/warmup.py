"""Ready the kernels of a fit."""

import threading
from functools import cache

import numpy as np

from tieline.kernel_cache import FITS, build, is_compiled
from tieline.measurements import Component, Measurements
from tieline.regression.options import FitOptions
from tieline.regression.variables import variables_of

_LINE = np.array([[[0.9, 0.05, 0.05], [0.05, 0.05, 0.9]]])
_SAMPLE = Measurements(tuple(map(Component, "ABC")), np.array([300.0]), _LINE)
_POINT = np.array([0.0, 2.0, 0.0, 0.0, 2.0, 0.0])


@cache
def warm_up() -> None:
    """Load the kernels; the first time, compile them."""
    _build()
    _exercise()


def start_compiling() -> None:
    """In the background, so that the compounds can be indexed meanwhile."""
    if not is_compiled(FITS):
        threading.Thread(target=_build, name="compiling", daemon=True).start()


def _build() -> None:
    build(FITS, _exercise, _exercise_verdict)


def _exercise() -> None:
    """Call each kernel that Python calls, with the types that a fit gives it."""
    from tieline.progress import Tracker
    from tieline.regression.kernels.descent import Effort
    from tieline.regression.kernels.limits import DIAGRAM
    from tieline.regression.problem import Problem

    with Problem.of(_SAMPLE, FitOptions(), Tracker()) as problem:
        effort = Effort(problem.objective, iterations=1, strictness=1.0)
        problem.descend(_POINT[None], problem.guard(DIAGRAM), effort)
    _exercise_verdict()


def _exercise_verdict() -> None:
    from tieline.models.mixture import gibbs, ln_gamma_and_jacobian, ln_gammas, mixture_at
    from tieline.regression.kernels.sensitivity import RESPONSE_LAYERS, Isotherm, respond
    from tieline.regression.soundness import judge

    variables = variables_of(_SAMPLE.names, _SAMPLE.temperatures, FitOptions())
    judge(_SAMPLE, variables.decode(_POINT), {})
    mixture = mixture_at(variables.decode(_POINT), 300.0)
    ln_gammas(mixture, _LINE[0])
    _, targets, loads = variables.dependence(_SAMPLE.names, _SAMPLE.temperatures)
    response = np.empty((RESPONSE_LAYERS, len(_POINT), 3))
    respond(Isotherm(mixture, targets, loads[0]), _LINE[0], 0.5, response)
    ln_gamma_and_jacobian(mixture, _LINE[0, 0])
    gibbs(mixture, _LINE[0, 0])
