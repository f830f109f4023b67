"""Runs a study on equilibrium problems.

One repeat of an optimizer serves all its stopping rules and finishes at once. A shorter search is
the beginning of a longer one, so each variant ends exactly as it would alone.
"""

import copy
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from tieline.arrays import Array
from tieline.calculator.beta import Objective
from tieline.calculator.problem import EquilibriumProblem
from tieline.calculator.study.cases import pose, summarise
from tieline.calculator.study.result import (
    EquilibriumStudyOptions,
    EquilibriumStudyResult,
    SearchVariant,
)
from tieline.calculator.warmup import warm_up_calculator
from tieline.optimize import running
from tieline.optimize.base import Optimizer, Task
from tieline.optimize.options import LocalFinish, Plan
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


class Ending(NamedTuple):
    value: float
    evaluations: int
    seconds: float
    at_limit: bool


class _Polish(NamedTuple):
    value: float
    evaluations: int
    seconds: float


# The places in the study's list, with the variants there.
Served = dict[int, SearchVariant]


def searches_of(options: EquilibriumStudyOptions) -> list[tuple[Plan, Served]]:
    """The fewest population runs that serve every variant."""
    searches: dict[tuple[str, int], tuple[Plan, Served]] = {}
    for number, variant in enumerate(options.variants()):
        plan = options.plan(variant.optimizer, variant.iterations)
        if not plan.is_scheduled:
            plan = options.plan(variant.optimizer, max(options.iterations))
        searches.setdefault((plan.method, plan.most_iterations), (plan, {}))[1][number] = variant
    return list(searches.values())


def run_repeat(task: Task, plan: Plan, served: Served, seed: int) -> Iterator[tuple[int, Ending]]:
    started, waiting = time.thread_time(), dict(served)
    optimizer = running.create(task, plan, np.random.default_rng(seed))
    # A finish depends on the best point alone, which the iteration that found it stands for.
    polished: dict[tuple[int, LocalFinish], _Polish] = {}
    while waiting:
        optimizer.step()
        ended = [number for number, variant in waiting.items() if _has_ended(optimizer, variant)]
        if not ended:
            continue
        seconds = time.thread_time() - started
        for number in ended:
            variant = waiting.pop(number)
            key = optimizer.best_iteration, variant.finish
            if key not in polished:
                polished[key] = _polish(optimizer, variant.finish)
            value, more, longer = polished[key]
            at_limit = optimizer.iteration >= variant.iterations
            yield number, Ending(value, optimizer.evaluations + more, seconds + longer, at_limit)
        started = time.thread_time() - seconds


def _has_ended(optimizer: Optimizer, variant: SearchVariant) -> bool:
    return optimizer.has_reached(variant.iterations, variant.stagnation)


def _polish(optimizer: Optimizer, finish: LocalFinish) -> _Polish:
    if finish == "none":
        return _Polish(optimizer.best_value, 0, 0.0)
    started, twin = time.thread_time(), copy.copy(optimizer)
    running.finish(twin, finish)
    spent = twin.evaluations - optimizer.evaluations
    return _Polish(twin.best_value, spent, time.thread_time() - started)
