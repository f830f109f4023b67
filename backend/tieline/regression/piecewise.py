"""Search a problem of several systems one system at a time, since they share only a few pairs.

Each system is searched alone. A few of them then lead in turn: the others are searched with the
leader's pairs held, and the points so assembled descend together.
"""

from collections.abc import Sequence

import numpy as np

from tieline.arrays import Array
from tieline.regression.problem import Batch, Problem, distinct
from tieline.regression.search import refine, search

MOST_LEADERS, STARTS_OF_A_LEADER = 3, 2
# A search with some pairs held has fewer variables, and starts from the system's own best points.
BRIEF = {"population": 80, "iterations": 5, "stagnation": 2}
SEEDS = 4


def piecewise(problem: Problem) -> Batch:
    """Distinct good points, the best first. On the way, NaN marks a variable that is unset."""
    parts, tracker = _parts(problem), problem.tracker
    unset, alone, points = np.full(len(problem.centre), np.nan), [], []
    for number, names in enumerate(parts):
        with tracker.part(0.5 * number / len(parts), 0.5 * (number + 1) / len(parts)):
            alone.append(_searched(problem, names, unset, None))
    leads = [
        (leader, start)
        for leader in np.unique(np.linspace(0, len(parts) - 1, MOST_LEADERS).round().astype(int))
        for start in alone[leader][: STARTS_OF_A_LEADER if len(parts) <= MOST_LEADERS else 1]
    ]
    for number, (leader, point) in enumerate(leads):
        waiting = [k for k in range(len(parts)) if k != leader]
        with tracker.part(0.5 + 0.4 * number / len(leads), 0.5 + 0.4 * (number + 1) / len(leads)):
            while waiting:
                k = max(waiting, key=lambda k: np.isfinite(point[_own(problem, parts[k])]).sum())
                point = _searched(problem, parts[k], point, alone[k][:SEEDS])[0]
                waiting.remove(k)
        points.append(np.where(np.isnan(point), problem.centre, point))
    tracker.advance(0.9, "Fitting the systems together")
    best = distinct(refine(problem, np.array(points), wary=False), SEEDS)
    if len(best) and len(parts) > 1:
        best = distinct(
            best + refine(problem, _swept(problem, parts, best.points[0]), False), SEEDS
        )
    tracker.forget()
    return best


def _parts(problem: Problem) -> list[set[str]]:
    """The sets of substances that no other block's contain."""
    every = sorted({tuple(sorted(block.names)) for block in problem.blocks})
    return [set(names) for names in every if not any(set(names) < set(other) for other in every)]


def _own(problem: Problem, names: set[str]) -> list[int]:
    return [
        v for v, free in enumerate(problem.variables.free) if {free.first, free.second} <= names
    ]


def _swept(problem: Problem, parts: Sequence[set[str]], point: Array) -> Array:
    """Now that the shared pairs have moved, a system's own may have a better basin."""
    users = np.bincount([v for names in parts for v in _own(problem, names)], minlength=len(point))
    for names in parts:
        held = point.copy()
        held[[v for v in _own(problem, names) if users[v] == 1]] = np.nan
        point = _searched(problem, names, held, point[None])[0]
    return point[None]


def _searched(problem: Problem, names: set[str], point: Array, seeds: Array | None) -> Array:
    """Copies of `point`, with good values for the unset variables of these substances."""
    own = _own(problem, names)
    free = [v for v in own if np.isnan(point[v])]
    if not free:
        return point[None]
    variables = problem.variables.part(names, {v: point[v] for v in own if v not in free})
    blocks = [block for block in problem.blocks if set(block.names) <= names]
    options = problem.options.model_copy(update={} if seeds is None else BRIEF)
    with Problem(blocks, options, problem.tracker, problem.threads, variables) as part:
        starts = np.empty((0, len(free))) if seeds is None else seeds[:, free]
        found = search(part, np.random.default_rng(options.seed), starts, wary=False).points
    points = np.tile(point, (max(len(found), 1), 1))
    points[:, free] = found if len(found) else problem.centre[free]
    return points
