"""Runs a study on equilibrium problems."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from tieline.arrays import Array
from tieline.calculator.beta import Objective
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.study.cases import pose
from tieline.calculator.study.options import EquilibriumStudyOptions
from tieline.calculator.study.repeat import Ending, run_repeat, searches_of
from tieline.calculator.study.result import EquilibriumStudyResult
from tieline.calculator.study.summary import summarise
from tieline.calculator.warmup import warm_up_calculator
from tieline.optimize.base import Task
from tieline.progress import ProgressCallback, Tracker
from tieline.regression.studies.design import seed_of


def study_equilibria(
    problems: Sequence[EquilibriumProblem],
    options: EquilibriumStudyOptions,
    progress: ProgressCallback | None = None,
) -> EquilibriumStudyResult:
    """Let every variant minimise TPDF and g of every problem, `options.repeats` times."""
    warm_up_calculator()
    tracker = Tracker(progress)
    posed, notes = pose(problems, lambda: tracker.advance(0.0, "Finding the global minima"))
    endings = np.empty((len(posed), len(options.variants()), options.repeats, len(Ending._fields)))
    done, total = 0, endings[..., 0].size
    stage = f"Repeat 1 of {options.repeats}"
    tasks = [_heard(each.objective, lambda: tracker.advance(done / total, stage)) for each in posed]
    # Repeat by repeat, so that progress is even although some cases are far slower than others.
    for repeat, case, (plan, served) in product(
        range(options.repeats), range(len(posed)), searches_of(options)
    ):
        stage = f"Repeat {repeat + 1} of {options.repeats}"
        for variant, ending in run_repeat(tasks[case], plan, served, seed_of(options.seed, repeat)):
            endings[case, variant, repeat] = ending
            done += 1
    return summarise(options, posed, endings, notes)


def _heard(objective: Objective, heartbeat: Callable[[], None]) -> Task:
    """So that even a long finish can be cancelled."""

    def values(betas: Array) -> Array:
        heartbeat()
        return objective.values(betas)

    return Task(values, objective.task.bounds)
