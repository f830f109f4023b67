"""Limits on a binary: no stray gap, and a gap or none where the user declared it."""

import math

from tieline.arrays import Array
from tieline.compiled import inline, inner, integers, matrix, vector
from tieline.equilibrium.chords import binary_gaps, rise
from tieline.regression.kernels.limits import (
    ROOT_WEIGHT,
    TOLERATED_DEPTH,
    Limits,
    add_height_slopes,
    depth_limit,
    new_limit,
)
from tieline.regression.kernels.sensitivity import Isotherm

UNDECLARED, MISCIBLE, PARTLY_MISCIBLE = range(3)
# In place of a composition inside the one gap that a pair may have.
NO_GAP, DEEPEST_GAP = -1.0, 2.0

DECLARED_DEPTH = 4e-4
# The root of the depth that a gap gains per unit of negative curvature, as in a regular solution.
ROOT_PER_CURVATURE = 0.85
MOST_GAPS = 4
# A miscible pair keeps this curvature (1 if ideal), since the lattice can step over its lowest.
MISCIBLE_CURVATURE = 0.02


@inner
def guard_pair(
    isotherm: Isotherm, i: int, j: int, edge: Array, declared: int, allowed: float, limits: Limits
) -> None:
    """`allowed` is a fraction of i inside the gap that may stay, or NO_GAP or DEEPEST_GAP."""
    energies, depths, gaps = vector(edge.shape[1]), vector(MOST_GAPS), integers(MOST_GAPS, 3)
    count = binary_gaps(isotherm.mixture, i, j, edge, energies, gaps, depths)
    kept = deepest = -1
    for g in range(count):
        if deepest < 0 or depths[g] > depths[deepest]:
            deepest = g
        if edge[0, gaps[g, 0]] <= allowed <= edge[0, gaps[g, 2]]:
            kept = g
    if kept < 0 and (allowed != NO_GAP or declared == PARTLY_MISCIBLE):
        kept = deepest
    if declared == MISCIBLE:
        kept = -1
    tolerated = 0.0 if declared == MISCIBLE else TOLERATED_DEPTH
    margin = ROOT_WEIGHT * ROOT_PER_CURVATURE * MISCIBLE_CURVATURE if declared == MISCIBLE else 0.0

    for g in range(count):
        if g != kept:
            limit = depth_limit(depths[g], tolerated, -1.0)
        elif declared == PARTLY_MISCIBLE:
            limit = depth_limit(depths[g], DECLARED_DEPTH, 1.0)
        else:
            continue
        _add(
            isotherm,
            i,
            j,
            edge,
            (gaps[g, 0], gaps[g, 1], gaps[g, 2]),
            (limit[0] - margin, limit[1]),
            limits,
        )

    # Where the next gap would open, so that a step sees it coming.
    softest, lowest, before, here = 0, math.inf, 1.0, 1.0
    for p in range(1, len(energies) - 1):
        after = _per_rise(edge, p) * rise(edge, energies, p - 1, p, p + 1)
        free = p > 2 and before >= here <= after and here < lowest
        for g in range(count if free else 0):
            free = free and not gaps[g, 0] < p - 1 < gaps[g, 2]
        if free:
            softest, lowest = p - 1, here
        before, here = here, after
    if declared == PARTLY_MISCIBLE and count == 0:
        sense, target = -1.0, DECLARED_DEPTH
        if softest == 0 or lowest > 0.9:  # near ideal, the softest point is rounding noise
            softest, lowest = len(energies) // 2, 1.0
    elif lowest < 0.4 and (count > 0 or allowed == NO_GAP or declared == MISCIBLE):
        sense, target = 1.0, tolerated
    else:
        return
    value = sense * ROOT_WEIGHT * (math.sqrt(target) + ROOT_PER_CURVATURE * lowest) - margin
    slope = sense * ROOT_WEIGHT * ROOT_PER_CURVATURE * _per_rise(edge, softest)
    _add(isotherm, i, j, edge, (softest - 1, softest, softest + 1), (value, slope), limits)


@inline
def _per_rise(edge: Array, p: int) -> float:
    """Turns the rise of a point over its neighbours into a curvature that is 1 if ideal."""
    steps = (edge[0, p] - edge[0, p - 1]) * (edge[0, p + 1] - edge[0, p])
    return float(-2 * edge[0, p] * edge[1, p] / steps)


@inner
def _add(
    isotherm: Isotherm,
    i: int,
    j: int,
    edge: Array,
    points: tuple[int, int, int],
    limit: tuple[float, float],
    limits: Limits,
) -> None:
    start, middle, end = points
    ends = matrix(2, isotherm.mixture.table.shape[1])
    for k in range(ends.shape[1]):
        ends[0, k] = ends[1, k] = 0.0
    ends[0, i], ends[0, j] = edge[0, start], edge[1, start]
    ends[1, i], ends[1, j] = edge[0, end], edge[1, end]
    share = (edge[0, middle] - edge[0, start]) / (edge[0, end] - edge[0, start])
    row = limits.rows[new_limit(limits, limit[0])]
    add_height_slopes(isotherm, ends[0], ends[1], share, limit[1], row)
