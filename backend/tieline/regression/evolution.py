"""A fit by one of the population optimizers."""

import numpy as np

from tieline.arrays import Array
from tieline.optimize.base import Optimizer, Task
from tieline.optimize.options import Plan
from tieline.optimize.running import create, finish, run
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.limits import DIAGRAM, UNGUARDED
from tieline.regression.kernels.objectives import ACTIVITY
from tieline.regression.problem import Batch, Problem, distinct
from tieline.regression.selection import (
    MOST_JUDGED,
    Candidate,
    acceptable,
    candidate_at,
    polish,
    ranked,
)

STRICTNESS = 300.0
# Once its values agree to this factor, a population has nearly the same tie lines throughout. The
# flashes then start from one member's, which the guard makes safe: a stable split is unique.
SETTLED = 1.05


def evolve(problem: Problem, plan: Plan) -> list[Candidate]:
    options, tracker = problem.options, problem.tracker
    random, start = np.random.default_rng(options.seed), None
    share = 0.25 if options.start == "two-step" else 0.0
    if options.start == "two-step":
        with tracker.part(0.0, share):
            start = _second_population(_run(problem, ACTIVITY, plan, random, None, first=True))
    with tracker.part(share, 0.95):
        optimizer = _run(problem, problem.objective, plan, random, start, first=False)
    tracker.iterations, tracker.best_iteration = optimizer.iteration, optimizer.best_iteration

    if options.finish in ("nelder-mead", "quasi-newton"):
        tracker.advance(0.95, "Finishing with a local search")
        before = optimizer.evaluations
        finish(optimizer, options.finish)
        tracker.evaluations += optimizer.evaluations - before
    tracker.advance(0.98, "Checking soundness")
    judged = polish if options.finish == "least-squares" else candidate_at
    candidates = []
    for point in distinct(_survivors(optimizer), MOST_JUDGED).points:
        if candidate := judged(problem, point):
            candidates.append(candidate)
            if acceptable(problem, candidate):
                break
    return ranked(problem, candidates)[:1]


def task_of(problem: Problem, objective: int) -> Task:
    """The objective, raised by any unsoundness unless that is allowed."""
    effort, guard = Effort(objective, strictness=STRICTNESS), problem.guard(DIAGRAM)

    def contest(points: Array, to_beat: Array) -> Array:
        is_settled = guard.level > UNGUARDED and to_beat.max() < SETTLED * to_beat.min()
        guesses = problem.guesses_at(points[to_beat.argmin()]) if is_settled else np.nan
        return problem.descend(points, guard, effort, to_beat, guesses).penalised

    return Task(
        lambda points: problem.descend(points, guard, effort).penalised, problem.bounds, contest
    )


def _run(
    problem: Problem,
    objective: int,
    plan: Plan,
    random: np.random.Generator,
    start: Array | None,
    first: bool,
) -> Optimizer:
    tracker, before = problem.tracker, problem.tracker.evaluations

    def watch(optimizer: Optimizer) -> None:
        tracker.evaluations = before + optimizer.evaluations
        if not first:  # another objective's values do not belong on the same curve
            tracker.record(problem.rmsd(optimizer.best_value))
        tracker.advance(optimizer.elapsed, "Matching activities" if first else "Searching")

    return run(create(task_of(problem, objective), plan, random, start), watch)


def _second_population(first: Optimizer) -> Array:
    """The first step's best distinct points, and at least as many random ones.

    A population that has converged has no differences left to move by.
    """
    size = len(first.points)
    kept = distinct(_survivors(first), size // 2).points
    return np.vstack([kept, first.anywhere(size - len(kept))])


def _survivors(optimizer: Optimizer) -> Batch:
    """The population, with the best point ever in the place of the worst if it has been lost."""
    points, values = optimizer.points.copy(), optimizer.values.copy()
    if optimizer.best_value < values.min():
        worst = values.argmax()
        points[worst], values[worst] = optimizer.best_point, optimizer.best_value
    return Batch(points, values, values)
