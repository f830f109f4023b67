"""Soundness as limits c ≥ 0 that a search can follow: the list of them, and its commonest row.

Every limit keeps a margin, so that a fit on the edge of the sound region is still sound when its
parameters are rounded or judged on a grid. Values are in RT, or scaled to weigh about as much.
"""

import math
from typing import NamedTuple

from tieline.arrays import Array, Indices
from tieline.compiled import inner, vector
from tieline.regression.kernels.sensitivity import Isotherm, add_gibbs_slopes

# A stray gap may be this deep: comfortably less than chords.NEGLIGIBLE_DEPTH.
TOLERATED_DEPTH = 0.6e-4
# A fold gets far less: it kinks the binodal, and g is so flat there that a grid overrates it.
TOLERATED_FOLD = 1e-5
# The root of a gap's depth is linear in the parameters where the gap opens.
ROOT_WEIGHT = 0.25

# How much of soundness is guarded: nothing; the measured tie lines and the binaries; everything.
UNGUARDED, TIE_LINES, DIAGRAM = range(3)


class Guard(NamedTuple):
    """Unless `everywhere`, pairs and diagram are guarded at the extreme temperatures only."""

    level: int
    refinement: int
    everywhere: bool
    edge: Array
    cusp_margin: float


class Limits(NamedTuple):
    """`rows[: used[0]]` each hold the slopes of a limit followed by its value.

    `weight` times their `violation` adds to the objective.
    """

    rows: Array
    used: Indices
    weight: float


@inner
def violation(limits: Limits) -> float:
    total = 0.0
    for r in range(limits.used[0]):
        value = limits.rows[r, -1]
        total += 0.0 if value >= 0 else value * value
    return total


@inner
def new_limit(limits: Limits, value: float) -> int:
    """The index of a row with no slopes yet. A full list keeps the worse of its last and this."""
    index, last = limits.used[0], len(limits.rows) - 2
    if index <= last:
        limits.used[0] += 1
    elif value < limits.rows[last, -1]:
        index = last
    row = limits.rows[index]
    for v in range(len(row)):
        row[v] = 0.0
    row[-1] = value
    return int(index)


@inner
def add_height_slopes(
    isotherm: Isotherm, one: Array, other: Array, share: float, weight: float, row: Array
) -> None:
    """Add `weight` times the slopes of `chords.height`."""
    between = vector(len(one))
    for k in range(3):
        at = (0.0, share, 1.0)[k]
        for i in range(len(one)):
            between[i] = one[i] + at * (other[i] - one[i])
        add_gibbs_slopes(isotherm, between, weight * (share - 1, 1.0, -share)[k], row)


@inner
def depth_limit(depth: float, target: float, sense: float) -> tuple[float, float]:
    """The limit "deeper than `target`" (`sense` 1) or "shallower" (−1), and its slope in depth."""
    root = math.sqrt(max(depth, 1e-7))
    return sense * ROOT_WEIGHT * (root - math.sqrt(target)), sense * ROOT_WEIGHT / (2 * root)
