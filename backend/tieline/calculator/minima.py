"""The default solver: the lowest tangent-plane distance and the lowest Gibbs energy."""

from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.calculator.system import LARGEST_IMBALANCE, System
from tieline.equilibrium.lattice import coarse_lattice
from tieline.equilibrium.multiphase import imbalance, total_gibbs
from tieline.equilibrium.phase_search import UNSTABLE, find_phases
from tieline.equilibrium.survey import Survey, lowest_trial, survey_of
from tieline.errors import ConvergenceError, InputError

REFINEMENT = 2
MOST_TILTS = 50


@dataclass(frozen=True)
class Minima:
    """For one transformed mole: `trial` is a composition, and `moles` is [phase, component]."""

    tpdf: float
    trial: Array
    g: float
    moles: Array


def find_minima(system: System) -> Minima:
    size = len(system.plane)
    survey = survey_of(system.fluid, coarse_lattice(size, REFINEMENT))
    moles, trial = np.empty((size + 2, size)), np.empty(size)
    moles[0] = system.feed_state
    count, _, distance = find_phases(survey, system.reactions, moles, 1, trial)
    moles = moles[:count]
    if not count or not imbalance(system.fluid, system.reactions, moles) < LARGEST_IMBALANCE:
        raise ConvergenceError("no equilibrium was found; the parameters may be too extreme")
    if distance >= UNSTABLE:
        distance, trial = 0.0, system.feed_state
    elif system.reactive:
        distance, trial = _per_transformed_mole(system, survey, distance, trial)
    return Minima(distance, trial, total_gibbs(system.fluid, system.reactions, moles), moles)


def _per_transformed_mole(
    system: System, survey: Survey, distance: float, trial: Array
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
        distance = lowest_trial(survey, system.plane + ratio * system.weights, nothing, rival)
        if distance > -1e-13 * (1 - ratio):
            return ratio, rival if distance < 1e-9 else trial
        trial = rival
    raise InputError(
        "reference_components: with these, a phase that can form has no transformed moles, so the "
        "tangent-plane distance has no minimum; choose products"
    )
