"""Limits on a whole ternary diagram: one two-liquid region, and no third liquid anywhere."""

import math

from tieline.arrays import Array
from tieline.compiled import cube, inner, matrix, vector
from tieline.equilibrium.binodal import trace
from tieline.equilibrium.chords import height
from tieline.equilibrium.lattice import Lattice
from tieline.equilibrium.split import ON_EDGE
from tieline.regression.kernels.curvature_limits import guard_cusps, guard_islands
from tieline.regression.kernels.limits import (
    TOLERATED_FOLD,
    Limits,
    add_height_slopes,
    depth_limit,
    new_limit,
)
from tieline.regression.kernels.pair_limits import NO_GAP
from tieline.regression.kernels.sensitivity import RESPONSE_LAYERS, Isotherm, respond
from tieline.regression.kernels.tie_line_limits import keep_rival_out, rival_clearance

MOST_LINES = 160
# A waist of the region stays this deep, so that it is plainly one region.
NECK_DEPTH = 1.6e-4


@inner
def guard_diagram(
    isotherm: Isotherm,
    lattice: Lattice,
    energies: Array,
    start: Array,
    cusp_margin: float,
    allowed: Array,
    limits: Limits,
) -> None:
    """Follow the region of the tie line `start`.

    Fills `allowed[k]` for `guard_pair`, for the pair that lacks component k.
    """
    mixture, stride = isotherm.mixture, lattice.spacing
    lines, count = cube(MOST_LINES, 2, 3), 0
    for sense in range(-1, 2, 2):
        for s in range((count + 1) // 2):  # turn round, so that `start` comes last
            for p in range(2):
                for i in range(3):
                    far = count - 1 - s
                    lines[s, p, i], lines[far, p, i] = lines[far, p, i], lines[s, p, i]
        first = max(count - 1, 0)
        for i in range(3):
            lines[first, 0, i], lines[first, 1, i] = start[0, i], start[1, i]
        room = lines[first : first + MOST_LINES // 2]
        count = first + trace(mixture, float(sense), stride, 0.5 * stride, room)[0]

    for k in range(3):
        allowed[k], i = NO_GAP, 1 if k == 0 else 0
        for s in (0, count - 1):
            if lines[s, 0, k] + lines[s, 1, k] < ON_EDGE:
                allowed[k] = (lines[s, 0, i] + lines[s, 1, i]) / 2
    _guard_rivals(isotherm, lattice, energies, lines[:count], limits)
    _guard_outline(isotherm, lines[:count], limits)
    guard_cusps(isotherm, lines[:count], stride, cusp_margin, limits)
    guard_islands(isotherm, lattice, energies[1], lines[:count], limits)


@inner
def _guard_rivals(
    isotherm: Isotherm, lattice: Lattice, energies: Array, lines: Array, limits: Limits
) -> None:
    count = len(lines)
    rivals, clear = matrix(count, 3), matrix(count, 3)
    response = cube(RESPONSE_LAYERS, len(isotherm.loads), 3)
    for s in range(count):
        clear[s, 0], clear[s, 1], clear[s, 2] = rival_clearance(
            isotherm, lattice, energies, lines[s], True, rivals[s]
        )
    for s in range(count):
        before, after = clear[max(s - 1, 0), 0], clear[min(s + 1, count - 1), 0]
        if before >= clear[s, 0] <= after and clear[s, 0] < math.inf:
            respond(isotherm, lines[s], 0.5, response)
            clearance = clear[s, 0], clear[s, 1], clear[s, 2]
            keep_rival_out(isotherm, lines[s], rivals[s], clearance, response, limits)


@inner
def _guard_outline(isotherm: Isotherm, lines: Array, limits: Limits) -> None:
    """No fold in the binodal, which hides a third liquid, and no waist about to part."""
    depths = vector(len(lines))
    for s in range(len(lines)):
        depths[s] = height(isotherm.mixture, lines[s, 0], lines[s, 1], 0.5)
    for s in range(1, len(lines)):
        for p in range(2):
            fold = height(isotherm.mixture, lines[s - 1, p], lines[s, p], 0.5)
            if fold > -3 * TOLERATED_FOLD:
                row = limits.rows[new_limit(limits, TOLERATED_FOLD - fold)]
                add_height_slopes(isotherm, lines[s - 1, p], lines[s, p], 0.5, -1.0, row)
        if s + 1 < len(lines) and depths[s - 1] > depths[s] < min(depths[s + 1], 3e-3):
            value, slope = depth_limit(depths[s], NECK_DEPTH, 1.0)
            row = limits.rows[new_limit(limits, value)]
            add_height_slopes(isotherm, lines[s, 0], lines[s, 1], 0.5, slope, row)
