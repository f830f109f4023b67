"""The two minimisations in β variables, and their search by optimizers that only know a box.

Bonilla-Petriciolet and Segovia-Hernández, Fluid Phase Equilib. 289 (2010) 110, Eqs. 12 to 15 and
24 to 29, with the sums of Eqs. 25 and 28 running over the earlier phases only.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from tieline.arrays import Array
from tieline.calculator.result import EquilibriumOptions
from tieline.calculator.system import Minima, PhaseSystem
from tieline.equilibrium.multiphase import prune_phases
from tieline.errors import InputError
from tieline.optimize import running
from tieline.optimize.base import Optimizer, Task
from tieline.progress import ProgressCallback, Tracker

# Their test of success, over RT.
TOLERANCE = 1e-5
# Where the minimum is shallower than that, a search must still cover all but this share of it.
SHARE_LEFT = 0.1


class Objective(ABC):
    """`lowest` is the global minimum and `trivial` the value of the unsplit feed."""

    def __init__(self, system: PhaseSystem, variables: int, lowest: float, trivial: float) -> None:
        if system.transformed_feed.min() < 0:
            raise InputError(
                "optimizer: β variables cannot share out a negative transformed amount, which this "
                "feed has; use auto, or other reference_components"
            )
        self.system, self.lowest, self.trivial = system, lowest, trivial
        self.task = Task(self.values, np.array([[0.0] * variables, [1.0] * variables]))

    @abstractmethod
    def values(self, betas: Array) -> Array:
        """One value for each row."""

    @property
    def target(self) -> float:
        """A value succeeds if it is no higher. The trivial one does only for a stable feed."""
        depth = self.trivial - self.lowest
        return self.lowest + (min(TOLERANCE, SHARE_LEFT * depth) if depth > 0 else TOLERANCE)


class TangentPlaneDistance(Objective):
    """TPDF, or RTPDF with reactions: β_i is the share of component i in the trial phase."""

    def __init__(self, system: PhaseSystem, minima: Minima) -> None:
        super().__init__(system, len(system.transformed_feed), minima.tpdf, 0.0)

    def _fractions(self, betas: Array) -> Array:
        # With every β at zero there is no phase; the feed stands in for it.
        moles = np.maximum(betas, 1e-100) * self.system.transformed_feed
        fractions: Array = moles / moles.sum(axis=1, keepdims=True)
        return fractions

    def values(self, betas: Array) -> Array:
        return self.system.distances(self._fractions(betas))[1]

    def trial(self, beta: Array) -> Array:
        """Real moles."""
        moles: Array = self.system.distances(self._fractions(beta[None]))[0][0]
        return moles


class GibbsEnergy(Objective):
    """g, or ĝ with reactions: β_ij is the share of what is left of component i in phase j.

    The authors take the number of phases as known; here it comes from the default solver.
    """

    def __init__(self, system: PhaseSystem, minima: Minima) -> None:
        self.phases = max(2, len(minima.moles))
        lowest = minima.g if len(minima.moles) > 1 else system.feed_energy
        variables = (self.phases - 1) * len(system.transformed_feed)
        super().__init__(system, variables, lowest, system.feed_energy)

    def _shared_out(self, betas: Array) -> Array:
        left = self.system.transformed_feed
        moles = np.empty((self.phases, len(betas), len(left)))
        for j in range(self.phases - 1):
            moles[j] = betas[:, j * moles.shape[2] : (j + 1) * moles.shape[2]] * left
            left = left - moles[j]
        moles[-1] = left
        return moles.reshape(-1, moles.shape[2])

    def values(self, betas: Array) -> Array:
        energies = self.system.one_phase(self._shared_out(betas))[1]
        totals: Array = energies.reshape(self.phases, -1).sum(axis=0)
        return totals

    def moles(self, beta: Array) -> Array:
        """Real moles, [phase, component]."""
        return self.system.one_phase(self._shared_out(beta[None]))[0]


def search(
    objective: Objective,
    options: EquilibriumOptions,
    watch: Callable[[Optimizer], None] = lambda _: None,
) -> Optimizer:
    if (plan := options.plan()) is None:
        raise InputError("optimizer: auto does not search in β variables")
    random = np.random.default_rng(options.seed)
    optimizer = running.run(running.create(objective.task, plan, random), watch)
    if options.finish != "none":
        running.finish(optimizer, options.finish)
    return optimizer


def search_minima(
    system: PhaseSystem,
    exact: Minima,
    options: EquilibriumOptions,
    progress: ProgressCallback | None,
) -> tuple[Minima, int, bool]:
    """What the two searches found, their evaluations, and whether both succeeded."""
    distance, energy = TangentPlaneDistance(system, exact), GibbsEnergy(system, exact)
    tracker = Tracker(progress)

    def watched(objective: Objective, stage: str, start: float) -> Optimizer:
        return search(objective, options, lambda o: tracker.advance(start + o.elapsed / 2, stage))

    first = watched(distance, "Testing stability", 0.0)
    second = watched(energy, "Minimising the Gibbs energy", 0.5)
    moles = energy.moles(second.best_point)
    moles, g = moles[: prune_phases(moles)], second.best_value
    if g > system.feed_energy - 1e-13:  # no better than not splitting at all
        moles, g = system.feed_state[None], system.feed_energy
    found = Minima(first.best_value, distance.trial(first.best_point), g, moles)
    success = first.best_value <= distance.target and g <= energy.target
    return found, first.evaluations + second.evaluations, success
