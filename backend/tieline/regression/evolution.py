"""A fit by one of the papers' population optimizers."""

import numpy as np

from tieline.arrays import Array
from tieline.optimize.base import Optimizer
from tieline.optimize.differential import DifferentialEvolution
from tieline.optimize.swarm import ParticleSwarm
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.evaluation import DIAGRAM
from tieline.regression.problem import Batch, Problem, distinct
from tieline.regression.selection import MOST_JUDGED, Candidate, acceptable, candidate_at, ranked

OPTIMIZERS: dict[str, type[Optimizer]] = {"de-rand1": DifferentialEvolution, "pso-c": ParticleSwarm}
POPULATION_PER_VARIABLE = 10
ITERATIONS = 600
STRICTNESS = 300.0


def evolve(problem: Problem) -> list[Candidate]:
    random = np.random.default_rng(problem.options.seed)
    options, tracker, bounds = problem.options, problem.tracker, problem.bounds
    guard, effort = problem.guard(DIAGRAM), Effort(problem.objective, 0, STRICTNESS, 0.0)
    size = options.population or max(20, POPULATION_PER_VARIABLE * bounds.shape[1])
    iterations = options.iterations or ITERATIONS

    def merit(points: Array) -> Array:
        return problem.descend(points, guard, effort).merits

    tracker.advance(0.0, "Searching")
    start = random.uniform(bounds[0], bounds[1], (size, bounds.shape[1]))
    optimizer = OPTIMIZERS[options.optimizer](merit, bounds, start, random)
    for iteration in range(iterations):
        tracker.record(problem.rmsd(optimizer.best_value))
        tracker.advance(0.95 * iteration / iterations, "Searching")
        optimizer.step()

    tracker.advance(0.95, "Checking soundness")
    finalists = distinct(Batch(optimizer.points, optimizer.values, optimizer.values), MOST_JUDGED)
    candidates = []
    for point in finalists.points:
        if candidate := candidate_at(problem, point):
            candidates.append(candidate)
            if acceptable(problem, candidate):
                break
    return ranked(problem, candidates)[:1]
