"""One repeat of one optimizer, for all its stopping rules and finishes at once.

A shorter search is the beginning of a longer one, so each variant ends exactly as it would alone.
"""

import copy
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tieline.calculator.study.options import EquilibriumStudyOptions, SearchVariant
from tieline.optimize import running
from tieline.optimize.base import Optimizer, Task
from tieline.optimize.options import LocalFinish, Plan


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
