"""Fit one set of parameters to several data sets."""

import time
from collections.abc import Sequence

import numpy as np

from tieline.binary_data import DataSet
from tieline.measurements import Measurements
from tieline.models.parameters import ParameterSet, restricted
from tieline.progress import ProgressCallback, Tracker
from tieline.regression.evolution import evolve
from tieline.regression.fitting import MOST_CONVERGENCE_POINTS, fit
from tieline.regression.joint.matching import matched
from tieline.regression.joint.options import JointOptions
from tieline.regression.joint.reporting import joint_result
from tieline.regression.joint.result import JointResult
from tieline.regression.joint.setup import JointSetup, canonical, set_up
from tieline.regression.posing import pose
from tieline.regression.problem import Problem, usable_cores
from tieline.regression.search import best_fits
from tieline.regression.warmup import warm_up


def fit_joint(
    data_sets: Sequence[DataSet],
    options: JointOptions | None = None,
    progress: ProgressCallback | None = None,
    *,
    names: Sequence[str] | None = None,
    threads: int | None = None,
) -> JointResult:
    """The best sound parameters for all the data sets, with one set for each pair of substances.

    `names` are what messages and the result call the data sets.
    """
    options = options or JointOptions()
    setup = set_up(matched(data_sets, options, names), options)
    warm_up()
    started, tracker, variables = time.perf_counter(), Tracker(progress), canonical(setup.variables)
    substances = [setup.substances[name] for name in variables.names]
    with Problem(
        setup.blocks(), setup.options, tracker, threads or usable_cores(), variables
    ) as plain:
        middle = 0.7 if len(plain.systems) > 1 else 0.3 * (options.aim == "simulation")
        with tracker.part(0.0, middle):
            posing = pose(plain, substances, [])
        tracker.forget()
        with posing.problem() as problem:
            with tracker.part(middle, 0.85):
                point = _single(setup, problem, progress)
                if point is None:
                    plan = setup.options.plan()
                    point = (evolve(problem, plan) if plan else best_fits(problem, posing.seeds))[
                        0
                    ].point
            tracker.record(problem.rmsd(problem.cost_of(point)), final=True)
            convergence = tracker.convergence(MOST_CONVERGENCE_POINTS)
            tracker.advance(0.85, "Comparing the data sets")
            result = joint_result(setup, options, problem, point)
        effect = posing.effect(point)
    tracker.advance(1.0, "Done")
    course = {"evaluations": tracker.evaluations, "convergence": convergence, "prior": effect}
    return result.model_copy(update=course | {"seconds": time.perf_counter() - started})


def _single(
    setup: JointSetup, problem: Problem, progress: ProgressCallback | None
) -> np.ndarray | None:
    """One set of tie lines gets the very parameters that `fit` gives it."""
    data, *others = setup.matched.data_sets
    if others or not isinstance(data, Measurements):
        return None
    found: ParameterSet = fit(data, setup.options, progress, threads=problem.threads)
    return problem.encode_parameters(restricted(found, problem.names))
