"""The equilibrium: add a phase while the stability test finds one, and relax."""

import math

import numpy as np

from tieline.arrays import Array
from tieline.compiled import inner, kernel, matrix, vector
from tieline.equilibrium.global_stability import GibbsGrid, fill_plane, lowest_trial
from tieline.equilibrium.multiphase import FLOOR, add_phase, relax, total_gibbs
from tieline.equilibrium.newton import normalise
from tieline.equilibrium.reactions import Reactions
from tieline.equilibrium.split import SPLIT, split
from tieline.models.fluid import ABSENT, Fluid

# A trial phase must lie this far below the tangent plane, in RT, to count as a new one.
UNSTABLE = -1e-10
MOST_ROUNDS, MOST_SLOW_STEPS = 25, 600
# So close to a boundary, in RT, a new phase may have no amount to speak of.
ON_BOUNDARY = -1e-7
NEGLIGIBLE_AMOUNT = 1e-9


def search_phases(
    grid: GibbsGrid, reactions: Reactions, start: Array
) -> tuple[Array, int, float, Array]:
    """From moles `[phase, component]` that are in equilibrium with each other, to stable ones.

    Returns those (none if it fails), the steps that `relax` took, and the start's lowest
    tangent-plane distance with its composition.
    """
    size = start.shape[1]
    moles, rival = np.empty((size + 2, size)), np.empty(size)
    moles[: len(start)] = start
    phases, steps, distance = _search(grid, reactions, moles, len(start), rival)
    return moles[:phases], steps, distance, rival


@kernel
def _search(
    grid: GibbsGrid, reactions: Reactions, moles: Array, phases: int, first_rival: Array
) -> tuple[int, int, float]:
    fluid, size = grid.fluid, moles.shape[1]
    x, extended = matrix(len(moles), size), matrix(len(moles), size)
    plane, rival = vector(size), vector(size)
    slow_steps, first_distance = 0, math.inf
    for round_ in range(MOST_ROUNDS + 1):
        for p in range(phases):
            normalise(moles[p], x[p])
        fill_plane(fluid, x[0], plane)
        distance = lowest_trial(grid, plane, x[:phases], rival)
        if round_ == 0:
            first_distance = distance
            for i in range(size):
                first_rival[i] = rival[i]
        if distance >= UNSTABLE:
            return phases, slow_steps, first_distance
        if round_ == MOST_ROUNDS or slow_steps > MOST_SLOW_STEPS or phases == len(moles):
            break
        before, energy = phases, total_gibbs(fluid, reactions, moles[:phases])
        add_phase(fluid, reactions, moles[:phases], rival, extended[: phases + 1])
        phases, available = phases + 1, normalise(extended[phases], plane)
        if not _split_quickly(fluid, reactions, extended[:phases]):
            phases, steps = relax(fluid, reactions, extended[:phases])
            if steps < 0:
                break
            slow_steps += steps
        for p in range(phases):
            for i in range(size):
                moles[p, i] = extended[p, i]
        is_idle = (
            phases == before and energy - total_gibbs(fluid, reactions, moles[:phases]) < 1e-15
        )
        if is_idle and (distance > ON_BOUNDARY or available < NEGLIGIBLE_AMOUNT):
            return phases, slow_steps, first_distance
    return 0, slow_steps, first_distance


@inner
def _split_quickly(fluid: Fluid, reactions: Reactions, moles: Array) -> bool:
    """Two liquids that do not react; False for anything else."""
    size = moles.shape[1]
    if len(moles) != 2 or fluid.vapour.kind != ABSENT or len(reactions.conserved) != size:
        return False
    feed, ln_ratio, phases = vector(size), vector(size), matrix(2, size)
    for i in range(size):
        feed[i] = moles[0, i] + moles[1, i]
        ln_ratio[i] = math.log(max(moles[0, i], FLOOR) / max(moles[1, i], FLOOR))
    outcome, amount = split(fluid.liquid, feed, ln_ratio, phases)
    if outcome != SPLIT:
        return False
    for i in range(size):
        moles[0, i], moles[1, i] = amount * phases[0, i], (1 - amount) * phases[1, i]
    return True
