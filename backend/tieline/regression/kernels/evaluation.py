"""The objective and the soundness limits at one point, with their slopes: a sum over the blocks."""

import math

from tieline.arrays import Array
from tieline.compiled import inner, integers, matrix, vector
from tieline.regression.kernels.binary_block import add_binary
from tieline.regression.kernels.limits import Guard, Limits
from tieline.regression.kernels.packing import (
    FACTS,
    KIND,
    MEMORY_END,
    MEMORY_START,
    MOST_LIMITS,
    OWN,
    Packed,
    integers_in,
)
from tieline.regression.kernels.points_block import add_points
from tieline.regression.kernels.tie_line_block import add_tie_lines

# The kinds of block.
TIE_LINE_BLOCK, BINARY_BLOCK, POINTS_BLOCK = range(3)


@inner
def evaluate(
    packed: Packed,
    guard: Guard,
    objective: int,
    point: Array,
    ceiling: float,
    memory: Array,
    normal: Array,
    limits: Limits,
) -> float:
    """The objective; perhaps infinite if, with its penalty, it passes `ceiling`.

    `memory` carries the blocks' guesses from one point to the next, and is NaN at first. Slopes
    are skipped if `normal` is empty.
    """
    cost, limits.used[0] = 0.0, 0
    _clear(normal)
    for block in range(len(packed.places)):
        cost += _add(packed, block, guard, objective, point, ceiling - cost, memory, normal, limits)
        if not cost <= ceiling:
            return math.inf
    return cost


@inner
def _clear(normal: Array) -> None:
    for v in range(len(normal)):
        for u in range(normal.shape[1]):
            normal[v, u] = 0.0


@inner
def _add(
    packed: Packed,
    block: int,
    guard: Guard,
    objective: int,
    point: Array,
    ceiling: float,
    memory: Array,
    normal: Array,
    limits: Limits,
) -> float:
    """A block works in the variables that it depends on, which are `own` in rising order."""
    facts, own = integers_in(packed, block, FACTS)[0], integers_in(packed, block, OWN)[0]
    count, first = len(own) if normal.shape[1] else 0, limits.used[0]
    values, share = vector(len(own)), matrix(count + 1, count)
    kept = memory[facts[MEMORY_START] : facts[MEMORY_END]]
    found = Limits(
        limits.rows[first : first + facts[MOST_LIMITS]], integers(1, 1)[0], limits.weight
    )
    found.used[0] = 0
    _clear(share)
    for v in range(len(own)):
        values[v] = point[own[v]]

    if facts[KIND] == TIE_LINE_BLOCK:
        cost = add_tie_lines(packed, block, guard, objective, values, ceiling, kept, share, found)
    elif facts[KIND] == POINTS_BLOCK:
        cost = add_points(packed, block, guard, values, share, found)
    else:
        cost = add_binary(packed, block, values, share)

    limits.used[0] += found.used[0]
    for v in range(count - 1, -1, -1):
        normal[-1, own[v]] += share[count, v]
        for u in range(v + 1):
            normal[own[v], own[u]] += share[v, u]
        for r in range(found.used[0] if own[v] != v else 0):
            found.rows[r, own[v]], found.rows[r, v] = found.rows[r, v], 0.0
    return cost
