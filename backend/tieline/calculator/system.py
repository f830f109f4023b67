"""A problem as arrays, for one transformed mole of feed, and the default solver of its minima."""

from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.calculator.problem import EquilibriumProblem, stoichiometry_of
from tieline.calculator.result import FoundPhase, State
from tieline.equilibrium.global_stability import GibbsGrid, find_lowest_trial, gibbs_grid_of
from tieline.equilibrium.lattice import coarse_lattice
from tieline.equilibrium.multiphase import appraise, react
from tieline.equilibrium.phase_search import UNSTABLE, search_phases
from tieline.equilibrium.reactions import Reactions
from tieline.equilibrium.split import TRACE
from tieline.errors import ConvergenceError, InputError
from tieline.models.fluid import only
from tieline.models.mixture import IDEAL, Mixture
from tieline.models.stated_fluids import Conditions, describe, fluid_of

# Each reaction is pushed this far in ln K, either way, for other starts.
PUSH = 10.0
LARGEST_IMBALANCE = 1e-7
ABSENT_BELOW = 1e4 * TRACE
REFINEMENT = 2
MOST_TILTS = 50


class PhaseSystem:
    """`feed_state` has the real moles of the unsplit feed, and `plane` its ln activities.

    `scale` is the problem's transformed moles. With no reactions they are the real ones.
    """

    def __init__(self, problem: EquilibriumProblem) -> None:
        at = Conditions(problem.components, problem.T or np.nan, problem.P or np.nan)
        self.fluid = fluid_of(problem.model, at)
        self.stoichiometry = stoichiometry = stoichiometry_of(problem)
        self.reactive = bool(problem.reactions)
        self.reactions = Reactions(stoichiometry.transform, stoichiometry.standard)
        self.weights = stoichiometry.weights
        self.scale = float(self.weights @ stoichiometry.feed)
        self.transformed_feed = stoichiometry.transform @ stoichiometry.feed / self.scale
        starts = self._starts(np.maximum(stoichiometry.feed / self.scale, TRACE))
        self.absent = (stoichiometry.feed == 0) & (starts.max(axis=0) < ABSENT_BELOW)
        energies = np.empty(len(starts))
        react(self.fluid, self.reactions, starts, energies)
        self.feed_state, self.feed_energy = starts[energies.argmin()], float(energies.min())
        self.plane = self.checked(self.feed_state[None])[1]

    def _starts(self, feed: Array) -> Array:
        """A liquid far from ideal may have several chemical equilibria, so begin on all sides."""
        if not self.reactive:
            return feed[None]
        nu, ideal = self.stoichiometry.nu, only(Mixture(IDEAL, 0 * self.fluid.liquid.table))
        pushes = PUSH * np.linalg.pinv(nu)
        starts = np.tile(feed, (2 * len(pushes) + 1, 1))
        for start, standard in zip(starts, [0 * feed, *pushes, *-pushes], strict=True):
            pushed = self.reactions._replace(standard=np.ascontiguousarray(standard))
            react(ideal, pushed, start[None], np.empty(1))
        return starts

    def checked(self, moles: Array) -> tuple[float, Array]:
        """The Gibbs energy and ln activities of phases, which must be in equilibrium."""
        plane = np.empty(moles.shape[1])
        if len(moles):
            energy, imbalance = appraise(self.fluid, self.reactions, moles, plane)
            if imbalance < LARGEST_IMBALANCE:
                return energy, plane
        raise ConvergenceError("no equilibrium was found; the parameters may be too extreme")

    def one_phase(self, transformed: Array) -> tuple[Array, Array]:
        """Real moles and Gibbs energies of phases with these rows of transformed moles, all ≥ 0."""
        transformed = np.maximum(transformed, TRACE)
        return self._reacted(self._partly_reacted(transformed) if self.reactive else transformed)

    def reacted(self, moles: Array) -> tuple[Array, Array]:
        """Like `one_phase`, for rows of real moles."""
        return self._reacted(np.maximum(moles, TRACE))

    def _reacted(self, moles: Array) -> tuple[Array, Array]:
        energies = np.empty(len(moles))
        react(self.fluid, self.reactions, moles, energies)
        return moles, energies

    def distances(self, fractions: Array) -> tuple[Array, Array]:
        """Like `one_phase` for rows that sum to 1, with the distances from the feed's plane."""
        moles, energies = self.one_phase(fractions)
        return moles, energies - fractions @ self.plane[self.stoichiometry.kept]

    def _partly_reacted(self, transformed: Array) -> Array:
        transform, kept = self.stoichiometry.transform, self.stoichiometry.kept
        references = self.stoichiometry.references
        needs = transform[:, references]
        most = 1 / (np.maximum(needs, 0) / transformed[:, :, None]).max(axis=1)
        moles = np.empty((len(transformed), transform.shape[1]))
        moles[:, references] = made = most * (0.5 / len(references))
        moles[:, kept] = transformed - made @ needs.T
        return moles

    def state(self, moles: Array) -> State:
        x = moles / moles.sum()
        kind, compressibility = describe(self.fluid, x)
        x[self.absent & (x < ABSENT_BELOW**0.5)] = 0
        transformed = None
        if self.reactive:
            transformed = (self.stoichiometry.transform @ x / (self.weights @ x)).tolist()
        return State(type=kind, x=x.tolist(), X=transformed, Z=compressibility)

    def phases(self, moles: Array) -> list[FoundPhase]:
        """Largest first, in the amounts of the problem's feed."""
        found = [
            FoundPhase(
                **dict(self.state(row)),
                amount=self.scale * (self.weights @ row),
                moles=self.scale * row.sum(),
            )
            for row in moles
        ]
        return sorted(found, key=lambda phase: -phase.amount)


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
