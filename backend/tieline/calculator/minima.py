"""The default solver: the lowest tangent-plane distance and the lowest Gibbs energy."""

from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.calculator.system import PhaseSystem
from tieline.equilibrium.global_stability import GibbsGrid, find_lowest_trial, gibbs_grid_of
from tieline.equilibrium.lattice import coarse_lattice
from tieline.equilibrium.phase_search import UNSTABLE, search_phases
from tieline.errors import InputError

REFINEMENT = 2
MOST_TILTS = 50


@dataclass(frozen=True)
class Minima:
    """For one transformed mole: `trial` is a composition, and `moles` is [phase, component]."""

    tpdf: float
    trial: Array
    g: float
    moles: Array


def find_minima(system: PhaseSystem) -> Minima:
    grid = gibbs_grid_of(system.fluid, coarse_lattice(len(system.plane), REFINEMENT))
    moles, _, distance, trial = search_phases(grid, system.reactions, system.feed_state[None])
    energy = system.checked(moles)[0]
    if distance >= UNSTABLE:
        distance, trial = 0.0, system.feed_state
    elif system.reactive:
        distance, trial = _per_transformed_mole(system, grid, distance, trial)
    return Minima(distance, trial, energy, moles)


def _per_transformed_mole(
    system: PhaseSystem, grid: GibbsGrid, distance: float, trial: Array
) -> tuple[float, Array]:
    """RTPDF is the ordinary distance over the transformed moles in a mole, at its lowest.

    Dinkelbach's method minimises that ratio by tilting the plane until it touches, so no
    composition has to be transformed back and negative transformed fractions are included.
    """
    ratio, nothing = 0.0, np.empty((0, len(trial)))
    for _ in range(MOST_TILTS):
        weight = float(system.weights @ trial)
        if weight < 1e-9:
            break
        ratio += distance / weight
        rival = np.empty_like(trial)
        distance = find_lowest_trial(grid, system.plane + ratio * system.weights, nothing, rival)
        if distance > -1e-13 * (1 - ratio):
            return ratio, rival if distance < 1e-9 else trial
        trial = rival
    raise InputError(
        "reference_components: with these, a phase that can form has no transformed moles, so the "
        "tangent-plane distance has no minimum; choose products"
    )
