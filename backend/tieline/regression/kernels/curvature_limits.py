"""Limits on the curvature of g, which warns of a fault before it appears."""

import math

from tieline.arrays import Array
from tieline.compiled import cube, inner, matrix, vector
from tieline.equilibrium.binodal import covering, lowest_curvature, mark_concave, trace
from tieline.equilibrium.lattice import Lattice
from tieline.equilibrium.stability import curvature
from tieline.models.mixture import Mixture, activity
from tieline.optimize.cholesky import factorize, solve
from tieline.regression.kernels.limits import (
    ROOT_WEIGHT,
    Limits,
    add_height_slopes,
    new_limit,
)
from tieline.regression.kernels.sensitivity import RESPONSE_LAYERS, Isotherm, respond

CUSP_WEIGHT = 0.2
# The lowest curvature of g at a calculated phase, where no whole diagram is guarded.
FIRMNESS = 0.02
CLOSER_LINES = 14
PROBE, NUDGE = 1e-3, 1e-7


@inner
def guard_islands(
    isotherm: Isotherm, lattice: Lattice, convexity: Array, lines: Array, limits: Limits
) -> None:
    """Keep g convex at each soft spot outside the region. The edges are `guard_pair`'s."""
    x, fractions = vector(3), lattice.fractions
    mark_concave(isotherm.mixture, fractions, convexity)
    for p in range(len(convexity)):
        if not convexity[p] < 0.1:
            continue
        x[0], x[1], x[2] = fractions[0, p], fractions[1, p], fractions[2, p]
        softest = min(x[0], x[1], x[2]) > 0
        for k in range(lattice.neighbours.shape[1]):
            softest &= convexity[lattice.neighbours[p, k]] >= convexity[p]
        if not softest or covering(lines, x, len(lines) // 2):
            continue
        row = limits.rows[new_limit(limits, ROOT_WEIGHT * (convexity[p] + 0.002))]
        _add_curvature_slopes(isotherm, x, convexity[p], ROOT_WEIGHT, row)


@inner
def guard_cusps(
    isotherm: Isotherm, lines: Array, stride: float, margin: float, limits: Limits
) -> None:
    """A fold begins where the binodal touches the spinodal, so keep `margin` of curvature."""
    curvatures = vector(len(lines))
    for p in range(2):
        for s in range(len(lines)):
            curvatures[s] = lowest_curvature(isotherm.mixture, lines[s, p])
        for s in range(1, len(lines) - 1):
            if curvatures[s - 1] > curvatures[s] < min(curvatures[s + 1], 0.2):
                _guard_cusp(isotherm, lines[s - 1], p, curvatures[s], stride, margin, limits)


@inner
def _guard_cusp(
    isotherm: Isotherm,
    start: Array,
    p: int,
    known: float,
    stride: float,
    margin: float,
    limits: Limits,
) -> None:
    """Look closely at phase p beyond the tie line `start`, where the curvature dips to `known`."""
    mixture, closer = isotherm.mixture, cube(CLOSER_LINES, 2, 3)
    x, along, probe = vector(3), vector(3), vector(3)
    response = cube(RESPONSE_LAYERS, len(isotherm.loads), 3)
    for i in range(3):
        closer[0, 0, i], closer[0, 1, i] = start[0, i], start[1, i]
    lowest, softest = math.inf, 0
    for c in range(1, trace(mixture, 1.0, stride / 5, 0.5 * stride, closer)[0]):
        for i in range(3):  # between two points, so that a leap over a fold shows as negative
            probe[i] = (closer[c - 1, p, i] + closer[c, p, i]) / 2
        value = lowest_curvature(mixture, probe)
        if value > max(lowest, known):
            break
        if value < lowest:
            lowest, softest = value, c
            for i in range(3):
                x[i] = probe[i]
    if softest == 0:
        return
    row = limits.rows[new_limit(limits, CUSP_WEIGHT * (lowest - margin))]
    _add_curvature_slopes(isotherm, x, lowest, CUSP_WEIGHT, row)
    # The phase moves too; along the binodal that changes nothing, the dip being a minimum.
    respond(isotherm, closer[softest], 0.5, response)
    square = 0.0
    for i in range(3):
        along[i] = closer[softest, p, i] - closer[softest - 1, p, i]
        square += along[i] ** 2 / x[i]
    for v in range(len(isotherm.loads)):
        slide = 0.0
        for i in range(3):
            slide += response[p, v, i] * along[i] / square
        for i in range(3):
            probe[i] = x[i] + NUDGE * (x[i] * response[p, v, i] - slide * along[i])
        row[v] += CUSP_WEIGHT * (lowest_curvature(mixture, probe) - lowest) / NUDGE


@inner
def _add_curvature_slopes(
    isotherm: Isotherm, x: Array, lowest: float, weight: float, row: Array
) -> None:
    """The slopes of the `lowest` curvature at fixed x, from a short chord in the soft direction."""
    direction = vector(3)
    _soft_direction(isotherm.mixture, x, 1e-6 - lowest, direction)
    _add_chord_slopes(isotherm, x, direction, weight, row)


@inner
def _soft_direction(mixture: Mixture, x: Array, shift: float, direction: Array) -> None:
    """By inverse iteration; `shift` must make the curvature positive."""
    size = len(x)
    jacobian, hessian, factor = matrix(size, size), matrix(size, size), matrix(size, size)
    activity(mixture, x, direction, jacobian)
    curvature(x, jacobian, hessian)
    solvable = factorize(hessian, shift, factor)
    for i in range(size):
        direction[i] = (-0.7) ** i if solvable else 0.0
    for _ in range(3 if solvable else 0):
        solve(factor, direction)
        square = 0.0
        for i in range(size):
            square += direction[i] ** 2
        for i in range(size):
            direction[i] /= math.sqrt(square)


@inner
def _add_chord_slopes(
    isotherm: Isotherm, x: Array, direction: Array, weight: float, row: Array
) -> None:
    ends = matrix(2, len(x))
    for i in range(len(x)):
        offset = PROBE * math.sqrt(x[i]) * direction[i]
        ends[0, i], ends[1, i] = x[i] - offset, x[i] + offset
    add_height_slopes(isotherm, ends[0], ends[1], 0.5, -2 * weight / PROBE**2, row)


@inner
def _curvature_along(mixture: Mixture, x: Array, direction: Array) -> float:
    jacobian, total = matrix(len(x), len(x)), 1.0
    activity(mixture, x, vector(len(x)), jacobian)
    for i in range(len(x)):
        for k in range(len(x)):
            total += direction[i] * direction[k] * math.sqrt(x[i] * x[k]) * jacobian[i, k]
    return total


@inner
def keep_phases_firm(isotherm: Isotherm, phases: Array, response: Array, limits: Limits) -> None:
    """Keep calculated phases off the spinodal, where one is about to become two."""
    mixture, size, square = isotherm.mixture, phases.shape[1], 0.0
    direction, probe = vector(size), vector(size)
    jacobian, hessian, factor = matrix(size, size), matrix(size, size), matrix(size, size)
    for i in range(size):
        square += (phases[0, i] - phases[1, i]) ** 2
    margin = min(FIRMNESS, square / 10)  # near a plait point both phases are rightly soft
    for p in range(2):
        activity(mixture, phases[p], probe, jacobian)
        curvature(phases[p], jacobian, hessian)
        if factorize(hessian, -5 * margin, factor):  # firm in every direction, as most are
            continue
        _soft_direction(mixture, phases[p], 1e-6, direction)
        lowest = _curvature_along(mixture, phases[p], direction)
        if lowest > 5 * margin:
            continue
        row = limits.rows[new_limit(limits, CUSP_WEIGHT * (lowest - margin))]
        _add_chord_slopes(isotherm, phases[p], direction, CUSP_WEIGHT, row)
        for v in range(len(isotherm.loads)):
            for i in range(size):
                probe[i] = phases[p, i] * (1 + NUDGE * response[p, v, i])
            row[v] += CUSP_WEIGHT * (_curvature_along(mixture, probe, direction) - lowest) / NUDGE
