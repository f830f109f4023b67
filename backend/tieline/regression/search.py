"""The default search: rounds of many cheap descents, and stricter ones from the best of them."""

import numpy as np

from tieline.arrays import Array
from tieline.regression.kernels.descent import Effort
from tieline.regression.kernels.evaluation import DIAGRAM, TIE_LINES, UNGUARDED
from tieline.regression.kernels.objectives import MISMATCH
from tieline.regression.problem import Batch, Problem, distinct
from tieline.regression.starts import offspring, random_starts

# In each round: so many starts are scouted, so many of those refined, and so many finished.
# Up to twice as many with more variables than a ternary's six.
SCOUTED, REFINED, FINISHED = 110, 10, 4
PARENTS, REMEMBERED = 8, 24
# Rounds of random starts alone; later ones are mostly offspring of the best points.
RANDOM_ROUNDS, RANDOM_LATER = 2, 0.2
# The search ends after this many rounds per variable that gain less than 0.5 % in the RMSD.
PATIENCE, GAIN = 0.6, 1.005**2
MOST_PATIENCE = 10


def search(problem: Problem, random: np.random.Generator, seeds: Array, wary: bool) -> Batch:
    """Distinct good points, the best first. `seeds` are points worth starting from.

    A `wary` search is slower: it looks closer, at every temperature, and forgives less.
    """
    tracker, options, size = problem.tracker, problem.options, len(problem.centre)
    patience = options.stagnation or min(max(round(PATIENCE * size), RANDOM_ROUNDS), MOST_PATIENCE)
    scouted = options.population or round(SCOUTED * min(max(size / 6, 1), 2))
    kept, strangers = max(scouted * REFINED // SCOUTED, FINISHED), round(RANDOM_LATER * scouted)
    best, tried = _refine(problem, seeds, wary), seeds
    last_gain, lowest = 0, np.inf
    for round_ in range(options.iterations or 4 * patience):
        stage = (
            "Searching from many starts" if round_ < RANDOM_ROUNDS else "Improving the best fits"
        )
        tracker.advance(round_ / (max(last_gain, 1) + patience + 1), stage)
        if round_ < RANDOM_ROUNDS or not len(best):
            starts = random_starts(problem, random, scouted)
        else:
            children = offspring(problem, random, best.points[:PARENTS], scouted - strangers)
            starts = np.concatenate([children, random_starts(problem, random, strangers)])
        fresh = distinct(_scout(problem, starts), kept, avoided=tried).points
        refined = _refine(problem, fresh, wary)
        tried = np.concatenate([tried, fresh, refined.points])
        best = distinct(best + refined, REMEMBERED)
        tracker.iterations += 1
        if len(best):
            tracker.record(problem.rmsd(best.merits[0]))
            if GAIN * best.merits[0] + problem.negligible_cost < lowest:
                last_gain, lowest = round_, best.merits[0]
                tracker.best_iteration = tracker.iterations
        if round_ >= last_gain + patience:
            break
    return best


def improve(problem: Problem, point: Array) -> Batch:
    """Descend from `point`, both directly and by way of matching activities."""
    return _refine(problem, np.vstack([point, _scout(problem, point[None]).points]), wary=False)


def _scout(problem: Problem, starts: Array) -> Batch:
    """Match activities first, because the objective is flat where the model does not split.

    Every other start then ignores soundness for a while: some sound optima lie behind unsound land.
    """
    free, light = problem.guard(UNGUARDED), problem.guard(TIE_LINES)
    points = np.array(starts)
    # Only a few steps, or the starts would lose their variety.
    brief = np.arange(len(points)) % 4 < 2
    for rows, steps in ((brief, 1), (~brief, 3)):
        points[rows] = problem.descend(
            points[rows], free, Effort(MISMATCH, steps, 0.0, 1e-2)
        ).points
    points[::2] = problem.descend(points[::2], free, Effort(problem.objective, 8, 0.0, 1e-2)).points
    return problem.descend(points, light, Effort(problem.objective, 9, 20.0, 1e-2))


def _refine(problem: Problem, points: Array, wary: bool) -> Batch:
    guard, severity = problem.guard(DIAGRAM, 1 + wary, everywhere=wary), 4 if wary else 1
    rough = problem.descend(points, guard, Effort(problem.objective, 25, 40.0 * severity, 3e-3))
    finalists = distinct(rough, FINISHED).points
    return problem.descend(finalists, guard, Effort(problem.objective, 30, 400.0 * severity, 1e-3))
