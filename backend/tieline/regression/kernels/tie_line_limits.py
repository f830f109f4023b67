"""Limits on one tie line: its midpoint splits, and no third liquid undercuts it."""

import math

from tieline.arrays import Array
from tieline.compiled import inner, vector
from tieline.equilibrium.chords import height
from tieline.equilibrium.lattice import Lattice
from tieline.equilibrium.stability import best_rival, separation, settle, tangent_plane
from tieline.regression.kernels.limits import (
    TOLERATED_FOLD,
    Limits,
    add_height_slopes,
    new_limit,
)
from tieline.regression.kernels.sensitivity import AMOUNT, POTENTIAL, Isotherm, add_gibbs_slopes

# A third liquid stays this far above the tangent plane, in RT.
RIVAL_MARGIN = 4e-4
# A midpoint stays this far from both calculated phases, or a fifth of a short tie line.
INSIDE_MARGIN = 4e-3
INSIDE_WEIGHT = 0.2
# With more components, the lattice is too thin to show a third liquid between the two phases.
RESOLVED_COMPONENTS = 4


@inner
def _length(phases: Array) -> float:
    square = 0.0
    for i in range(phases.shape[1]):
        square += (phases[0, i] - phases[1, i]) ** 2
    return math.sqrt(square)


@inner
def keep_inside(
    measured: Array, phases: Array, amount: float, response: Array, limits: Limits
) -> None:
    length, margin = _length(phases), min(INSIDE_MARGIN, _length(measured) / 5)
    share, sign = (amount, 1.0) if amount < 0.5 else (1 - amount, -1.0)
    if share * length > 6 * margin:
        return
    row = limits.rows[new_limit(limits, INSIDE_WEIGHT * (share * length - margin))]
    for v in range(response.shape[1]):
        growth = 0.0
        for i in range(phases.shape[1]):
            change = phases[0, i] * response[0, v, i] - phases[1, i] * response[1, v, i]
            growth += (phases[0, i] - phases[1, i]) * change / length
        row[v] = INSIDE_WEIGHT * (sign * response[AMOUNT, v, 0] * length + share * growth)


@inner
def demand_split(isotherm: Isotherm, measured: Array, limits: Limits) -> None:
    """Where the midpoint does not split the objective is flat: raise g between the phases."""
    scale = 8 / _length(measured) ** 2
    rise = scale * height(isotherm.mixture, measured[0], measured[1], 0.5)
    hyperbola = math.sqrt(rise * rise + 0.01)
    weight = INSIDE_WEIGHT * 2 * INSIDE_MARGIN
    row = limits.rows[new_limit(limits, -weight * (1 + 5 * (hyperbola - rise)))]
    slope = 5 * weight * scale * (1 - rise / hyperbola)
    add_height_slopes(isotherm, measured[0], measured[1], 0.5, slope, row)


@inner
def rival_clearance(
    isotherm: Isotherm,
    lattice: Lattice,
    energies: Array,
    phases: Array,
    lenient: bool,
    rival: Array,
) -> tuple[float, float, float]:
    """The limit on the best third liquid, and its slopes in that liquid's distance and barrier.

    A rival is born next to a phase with no barrier between them, so the margin grows with the
    barrier. `lenient` lets a rival pass whose barrier is negligible. `energies[1]` is scratch.
    """
    mixture = isotherm.mixture
    radius = 0.7 * min(lattice.spacing, 0.1)
    plane, trial = vector(len(rival)), vector(len(rival))
    tangent_plane(mixture, phases[0], plane)
    distance = best_rival(mixture, lattice, energies[0], plane, phases, radius, energies[1], rival)
    if len(rival) > RESOLVED_COMPONENTS:
        for i in range(len(rival)):
            trial[i] = (math.sqrt(phases[0, i]) + math.sqrt(phases[1, i])) ** 2 / 4
        between = settle(mixture, plane, trial, phases, radius)
        if between < distance:
            distance = between
            for i in range(len(rival)):
                rival[i] = trial[i]
    if distance > 50 * RIVAL_MARGIN:
        return distance - RIVAL_MARGIN, 1.0, 0.0
    barrier = height(mixture, rival, phases[_nearer(phases, rival)], 0.5)
    if lenient and TOLERATED_FOLD - barrier > distance - min(barrier, RIVAL_MARGIN):
        return TOLERATED_FOLD - barrier, 0.0, -1.0
    if barrier >= RIVAL_MARGIN:
        return distance - RIVAL_MARGIN, 1.0, 0.0
    if lenient:
        return distance - barrier, 1.0, -1.0
    # A measured midpoint must not form three liquids however shallow the third, so scale it up.
    scale = RIVAL_MARGIN / max(barrier, TOLERATED_FOLD)
    by_barrier = -scale * distance / barrier if barrier > TOLERATED_FOLD else 0.0
    return scale * distance - RIVAL_MARGIN, scale, by_barrier


@inner
def _nearer(phases: Array, x: Array) -> int:
    return 0 if separation(phases[0], x) < separation(phases[1], x) else 1


@inner
def keep_rival_out(
    isotherm: Isotherm,
    phases: Array,
    rival: Array,
    clearance: tuple[float, float, float],
    response: Array,
    limits: Limits,
) -> None:
    value, by_distance, by_barrier = clearance
    row = limits.rows[new_limit(limits, value)]
    add_gibbs_slopes(isotherm, rival, by_distance, row)
    for v in range(response.shape[1]):
        for i in range(len(rival)):
            row[v] -= by_distance * rival[i] * response[POTENTIAL, v, i]
    if by_barrier:
        add_height_slopes(isotherm, rival, phases[_nearer(phases, rival)], 0.5, by_barrier, row)
