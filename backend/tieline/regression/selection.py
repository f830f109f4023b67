"""From good points to judged candidates, and from those to the answer."""

from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.errors import ConvergenceError, InputError
from tieline.models.parameters import ParameterSet
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.evaluation import DIAGRAM
from tieline.regression.problem import Batch, Problem
from tieline.regression.soundness import Verdict, judge

STRICTNESS = 2000.0
# If the verdict finds what the guard missed, descend again under a finer guard.
REFINEMENTS = (1, 2, 4)
MOST_JUDGED = 12


@dataclass(frozen=True)
class Candidate:
    point: Array
    cost: float
    parameter_set: ParameterSet
    verdict: Verdict


def candidate_at(problem: Problem, point: Array, cost: float) -> Candidate | None:
    """None if the parameters are too extreme to be judged."""
    parameter_set, heartbeat = problem.layout.decode(point), problem.tracker.heartbeat
    try:
        verdict = judge(problem.measurements, parameter_set, problem.declared, heartbeat)
    except (InputError, ConvergenceError):
        return None
    return Candidate(point, float(cost), parameter_set, verdict)


def polish(problem: Problem, point: Array) -> Candidate | None:
    """The nearest sound optimum, or failing that the last attempt at one."""
    candidate = None
    for refinement in REFINEMENTS:
        guard = problem.guard(DIAGRAM, refinement, everywhere=refinement > 1)
        for strictness in (100.0, 400.0, STRICTNESS)[0 if refinement > 1 else 2 :]:
            effort = Effort(problem.objective, 80, strictness, 2e-5)
            batch = problem.descend(point[None], guard, effort)
            point = batch.points[0]
        candidate = candidate_at(problem, point, batch.costs[0]) or candidate
        hopeless = batch.merits[0] > 30 * batch.costs[0]
        if problem.options.allow_unsound or hopeless or (candidate and candidate.verdict.sound):
            break
    return candidate


def choose(problem: Problem, batch: Batch) -> list[Candidate]:
    """Judge points in their order, until the rest cannot beat the best sound one."""
    candidates: list[Candidate] = []
    lowest = np.inf
    for point, merit in zip(batch.points[:MOST_JUDGED], batch.merits, strict=False):
        if merit > 1.02 * lowest:
            break
        if candidate := polish(problem, point):
            candidates.append(candidate)
            if candidate.verdict.sound or problem.options.allow_unsound:
                lowest = min(lowest, candidate.cost)
    return ranked(problem, candidates)


def ranked(problem: Problem, candidates: list[Candidate]) -> list[Candidate]:
    """Sound ones by their objective; then the others by how far off they truly are."""
    if not candidates:
        raise ConvergenceError("no parameters within the bounds could be evaluated; narrow them")

    def rank(candidate: Candidate) -> tuple[bool, float]:
        if candidate.verdict.sound or problem.options.allow_unsound:
            return False, candidate.cost
        return True, candidate.verdict.rmsd

    return sorted(candidates, key=rank)
