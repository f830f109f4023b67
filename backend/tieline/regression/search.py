"""The default search: many cheap descents, then ever stricter ones from the best of them."""

import os

import numpy as np

from tieline.arrays import Array
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.evaluation import DIAGRAM, TIE_LINES, UNGUARDED
from tieline.regression.kernels.objectives import MISMATCH
from tieline.regression.problem import Batch, Problem, distinct
from tieline.regression.starts import offspring, random_starts

P = dict(
    n=200,
    rounds=3,
    kids=80,
    keep=16,
    free=0.5,
    it0=12,
    it1=12,
    it2=25,
    w1=20,
    w2=40,
    w3=400,
    par=8,
    mis=4,
    top=6,
)
P.update(eval(os.environ.get("TUNE", "{}")))


def search(problem: Problem, random: np.random.Generator, seeds: Array) -> Batch:
    """Distinct good points, the best first. `seeds` are points worth starting from."""
    tracker = problem.tracker
    tracker.advance(0.0, "Searching from many starts")
    starts = random_starts(problem, random, P["n"])
    scouted = _scout(problem, starts, P["mis"])
    tried = distinct(scouted, 2 * P["keep"]).points
    best = _refine(problem, np.concatenate([seeds, tried]))
    for round_ in range(P["rounds"]):
        tracker.record(problem.rmsd(best.costs[0]))
        tracker.advance((round_ + 2) / (P["rounds"] + 3), "Improving the best fits")
        children = offspring(problem, random, best.points[: P["par"]], P["kids"])
        scouted = _scout(problem, children, 2)
        fresh = distinct(Batch(tried, np.zeros(len(tried)), np.zeros(len(tried))) + scouted, 999)
        fresh = fresh.points[fresh.merits > 0][: P["keep"]]
        tried = np.concatenate([tried, fresh])
        best = distinct(best + _refine(problem, fresh), 999)
    return best


def _scout(problem: Problem, starts: Array, matching: int) -> Batch:
    free, light = problem.guard(UNGUARDED), problem.guard(TIE_LINES)
    points = problem.descend(starts, free, Effort(MISMATCH, matching, 0.0, 1e-2)).points
    some = int(P["free"] * len(points))
    points[:some] = problem.descend(
        points[:some], free, Effort(problem.objective, P["it0"], 0.0, 1e-2)
    ).points
    return problem.descend(points, light, Effort(problem.objective, P["it1"], float(P["w1"]), 1e-2))


def _refine(problem: Problem, points: Array) -> Batch:
    full = problem.guard(DIAGRAM)
    rough = problem.descend(points, full, Effort(problem.objective, P["it2"], float(P["w2"]), 3e-3))
    return distinct(
        problem.descend(
            distinct(rough, P["top"]).points,
            full,
            Effort(problem.objective, 30, float(P["w3"]), 1e-3),
        ),
        999,
    )
