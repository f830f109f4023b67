"""The global stability test: every state of a fluid, on a lattice and where that is blind."""

import math
from typing import NamedTuple

import numpy as np

from tieline.arrays import Array
from tieline.compiled import exposed, inner, matrix, vector
from tieline.equilibrium.lattice import Lattice, fill_gibbs
from tieline.equilibrium.stability import best_rival, curvature, settle, tangent_plane
from tieline.models.fluid import ABSENT, Fluid, is_vapour, states
from tieline.models.mixture import Mixture, activity, excess
from tieline.optimize.cholesky import factorize_shifted, solve

SAME_PHASE = 5e-4
MANY = 6
# A phase is soft if its lowest curvature, 1 in an ideal solution, is below this.
SOFT = 0.3
SOFT_STEPS = (-0.15, -0.03, 0.03, 0.15)
INVERSE_ITERATIONS = 12
LIQUID, VAPOUR, SCRATCH = range(3)


class GibbsGrid(NamedTuple):
    """`energies` has g on the lattice for each state, and a row of scratch."""

    fluid: Fluid
    lattice: Lattice
    energies: Array


def gibbs_grid_of(fluid: Fluid, lattice: Lattice) -> GibbsGrid:
    energies = np.empty((3, len(lattice.points)))
    for row, state in enumerate(states(fluid)):
        fill_gibbs(state, lattice, energies[row])
    return GibbsGrid(fluid, lattice, energies)


@inner
def fill_plane(fluid: Fluid, x: Array, plane: Array) -> None:
    """ln a_i, in the state of lower Gibbs energy."""
    tangent_plane(fluid.vapour if is_vapour(fluid, x) else fluid.liquid, x, plane)


@inner
def lowest_trial(grid: GibbsGrid, plane: Array, phases: Array, rival: Array) -> float:
    """The lowest minimum of the distance from `plane`, other than at `phases`; fills `rival`."""
    fluid, size = grid.fluid, len(plane)
    known, trial, direction = matrix(len(phases), size), vector(size), vector(size)
    lowest = math.inf
    for row in (LIQUID, VAPOUR):
        state = fluid.vapour if row == VAPOUR else fluid.liquid
        if state.kind == ABSENT:
            continue
        trivial = known[: _in_state(fluid, state, phases, known)]
        energies, scratch = grid.energies[row], grid.energies[SCRATCH]
        distance = best_rival(
            state, grid.lattice, energies, plane, trivial, SAME_PHASE, scratch, trial
        )
        lowest = _keep_lower(distance, trial, lowest, rival)
        for corner in range(size):
            # With many components the lattice is too thin to show a liquid of two of them.
            for partner in range(0 if size >= MANY else corner, corner + 1):
                for i in range(size):
                    trial[i] = 0.5 * (i == corner) + 0.5 * (i == partner)
                lowest = _try(state, plane, trial, trivial, lowest, rival)
        for p in range(len(phases)):
            # Between two phases, and at a phase that is in the other state.
            for q in range(p + (len(trivial) < len(phases))):
                for i in range(size):
                    trial[i] = math.sqrt(phases[p, i]) + math.sqrt(phases[q, i])
                    trial[i] *= trial[i] / 4
                lowest = _try(state, plane, trial, trivial, lowest, rival)
            # Along the flattest direction, where a gap narrower than the lattice would be.
            if softest(state, phases[p], direction) < SOFT:
                for step in SOFT_STEPS:
                    for i in range(size):
                        trial[i] = (math.sqrt(phases[p, i]) + step * direction[i]) ** 2
                    lowest = _try(state, plane, trial, trivial, lowest, rival)
    return lowest


find_lowest_trial = exposed(lowest_trial)


@inner
def _in_state(fluid: Fluid, state: Mixture, phases: Array, known: Array) -> int:
    """Copy the phases that are in this state, as all are where a cubic has one root."""
    found = 0
    for p in range(len(phases)):
        own = fluid.vapour if is_vapour(fluid, phases[p]) else fluid.liquid
        if own.kind == state.kind or excess(state, phases[p]) <= excess(own, phases[p]):
            for i in range(phases.shape[1]):
                known[found, i] = phases[p, i]
            found += 1
    return found


@inner
def _try(
    state: Mixture, plane: Array, trial: Array, known: Array, lowest: float, rival: Array
) -> float:
    return _keep_lower(settle(state, plane, trial, known, SAME_PHASE), trial, lowest, rival)


@inner
def _keep_lower(distance: float, trial: Array, lowest: float, rival: Array) -> float:
    if not distance < lowest:
        return lowest
    for i in range(len(rival)):
        rival[i] = trial[i]
    return distance


@inner
def softest(mixture: Mixture, x: Array, direction: Array) -> float:
    """Roughly the lowest curvature of g at x; fills its `direction` in √x."""
    size = len(x)
    jacobian, scaled, factor = matrix(size, size), matrix(size, size), matrix(size, size)
    activity(mixture, x, direction, jacobian)
    curvature(x, jacobian, scaled)
    shift, growth = factorize_shifted(scaled, factor), 1.0
    for i in range(size):
        direction[i] = math.sin(2.0 * i + 0.5)  # any start without a symmetry
    for _ in range(INVERSE_ITERATIONS):
        solve(factor, direction)
        growth = 0.0
        for i in range(size):
            growth += direction[i] * direction[i]
        growth = math.sqrt(growth)
        for i in range(size):
            direction[i] /= growth
    return 1 / growth - shift
