"""Where the default search starts from."""

import itertools

import numpy as np

from tieline.arrays import Array
from tieline.models.table import LAYERS, SHAPE, M
from tieline.regression.problem import Problem
from tieline.regression.variables import ALPHA_RANGE

LEVELS = (0.0, 0.05, 0.25, 0.5, 0.75, 0.95, 1.0)
# With the user's own bounds, this share of the starts is spread evenly between them.
SHARE_SPREAD_EVENLY = 0.15


def random_starts(problem: Problem, random: np.random.Generator, count: int) -> Array:
    """Parameters that do not yet depend on temperature."""
    size, model = len(problem.names), problem.variables.model
    tables = np.zeros((count, 1, LAYERS, size, size))
    levels = random.random((count, size, size))
    tables[:, 0, M] = np.interp(levels, LEVELS, model.starts)
    if problem.options.bounds:
        low, high = problem.options.bounds
        even = random.random(count) < SHARE_SPREAD_EVENLY
        outside = (tables[:, 0, M] < low) | (tables[:, 0, M] > high) | even[:, None, None]
        tables[:, 0, M][outside] = random.uniform(low, high, outside.sum())
    if "alpha" in model.extras:
        tables[:, 0, SHAPE] = random.uniform(*ALPHA_RANGE, (count, size, size))
    return problem.encode(np.repeat(tables, len(problem.temperatures), axis=1))


def offspring(problem: Problem, random: np.random.Generator, parents: Array, count: int) -> Array:
    """Copies of `parents` with one or two pairs, or halves of a pair, taken from elsewhere.

    The fits of one system tend to differ pair by pair, so this hops between their basins.
    """
    cells = [(v.first, v.second) for v in problem.variables.free]
    groups = [
        [cell in chosen for cell in cells]
        for i, j in itertools.combinations_with_replacement(problem.names, 2)
        for chosen in ([(i, j), (j, i)], [(i, j), (j, i)], [(i, j)], [(j, i)])
        if any(cell in chosen for cell in cells)
    ]
    picks = np.array(groups)[random.integers(len(groups), size=(2, count))]
    replaced = picks[0] | (picks[1] & (random.random((count, 1)) < 0.4))
    donors = random_starts(problem, random, count)
    related = random.random(count) < 0.25
    donors[related] = parents[random.integers(len(parents), size=related.sum())]
    favoured = (len(parents) * random.random(count) ** 2).astype(int)
    return np.where(replaced, donors, parents[favoured])
