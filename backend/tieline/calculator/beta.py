"""The two minimisations in β variables, and their search by optimizers that only know a box.

Bonilla-Petriciolet and Segovia-Hernández, Fluid Phase Equilib. 289 (2010) 110, Eqs. 12 to 15 and
24 to 29, with the sums of Eqs. 25 and 28 running over the earlier phases only.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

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
# A feed with less than this share of a trial phase's amount leaves too small a corner to find.
SCARCE = 1e-3
# Transformed moles in one real mole. Some components have none.
FEWEST_MOLES = 1e-9

Posed = TypeVar("Posed", bound="Objective")


class Objective(ABC):
    """`lowest` is the global minimum and `trivial` the value of the unsplit feed.

    The authors share out transformed moles, which cannot give a phase a negative amount of one.
    With `is_real` the real moles are shared out instead, which takes more variables.
    """

    def __init__(
        self, system: PhaseSystem, is_real: bool, best: Array, lowest: float, trivial: float
    ) -> None:
        self.system, self.is_real, self.lowest, self.trivial = system, is_real, lowest, trivial
        self._best = best.clip(0, 1)
        self.task = Task(self.values, np.array([[0.0] * len(best), [1.0] * len(best)]))

    @abstractmethod
    def values(self, betas: Array) -> Array:
        """One value for each row."""

    @property
    def target(self) -> float:
        """A value succeeds if it is no higher. The trivial one does only for a stable feed."""
        depth = self.trivial - self.lowest
        return self.lowest + (min(TOLERANCE, SHARE_LEFT * depth) if depth > 0 else TOLERANCE)

    @property
    def is_reachable(self) -> bool:
        """Whether the variables nearest to the known minimum succeed."""
        return bool(self.values(self._best[None])[0] <= self.target)

    def _reacted(self, moles: Array) -> tuple[Array, Array]:
        return self.system.reacted(moles) if self.is_real else self.system.one_phase(moles)


class TangentPlaneDistance(Objective):
    """TPDF, or RTPDF with reactions: β_i is the share of component i in the trial phase.

    In real moles its square is a share of one mole, since a feed may have next to none of a
    product. The square widens the corners, where nearly pure phases lie.
    """

    def __init__(self, system: PhaseSystem, minima: Minima, is_real: bool = False) -> None:
        self._whole = 1.0 * ~system.absent if is_real else system.transformed_feed
        trial = minima.trial if is_real else system.stoichiometry.transform @ minima.trial
        self._power = 2 if is_real else 1
        best = _shares(trial, self._whole).clip(0) ** (1 / self._power)
        super().__init__(system, is_real, best / best.max(), minima.tpdf, 0.0)

    def _distances(self, betas: Array) -> tuple[Array, Array]:
        # With every β at zero there is no phase; the whole stands in for it.
        system, moles = self.system, np.maximum(betas**self._power, 1e-100) * self._whole
        moles /= moles.sum(axis=1, keepdims=True)
        if not self.is_real:
            return system.distances(moles)
        moles, energies = system.reacted(moles)
        transformed = moles @ system.stoichiometry.transform.T
        above = energies - transformed @ system.plane[system.stoichiometry.kept]
        return moles, above / np.maximum(transformed.sum(axis=1), FEWEST_MOLES)

    def values(self, betas: Array) -> Array:
        return self._distances(betas)[1]

    def trial(self, beta: Array) -> Array:
        """Real moles."""
        moles: Array = self._distances(beta[None])[0][0]
        return moles


class GibbsEnergy(Objective):
    """g, or ĝ with reactions: β_ij is the share of what is left of component i in phase j.

    The authors take the number of phases as known; here it comes from the default solver. In real
    moles a last β for each reaction says how far it runs, between its two ends, before the sharing.
    """

    def __init__(self, system: PhaseSystem, minima: Minima, is_real: bool = False) -> None:
        self.phases, stoichiometry = max(2, len(minima.moles)), system.stoichiometry
        lowest = minima.g if len(minima.moles) > 1 else system.feed_energy
        known = minima.moles if is_real else minima.moles @ stoichiometry.transform.T
        left = known[::-1].cumsum(axis=0)[::-1]
        best = [_shares(known, left)[: self.phases - 1].ravel()]
        if is_real:
            feed = system.feed_state[None]
            extents = np.linalg.lstsq(stoichiometry.nu, left[0] - feed[0])[0]
            for nu, extent in zip(stoichiometry.nu.T, extents, strict=True):
                least, most = _extents(feed, nu)
                best.append(_shares(extent - least, most - least))
                feed = feed + extent.clip(least, most) * nu
        super().__init__(system, is_real, np.concatenate(best), lowest, system.feed_energy)

    def _feeds(self, betas: Array) -> Array:
        if not self.is_real:
            return self.system.transformed_feed
        reactions = self.system.stoichiometry.nu.T
        feeds: Array = self.system.feed_state[None]
        for nu, beta in zip(reactions, betas[:, -len(reactions) :].T, strict=True):
            least, most = _extents(feeds, nu)
            feeds = np.maximum(feeds + np.outer(least + beta * (most - least), nu), 0)
        return feeds

    def _shared_out(self, betas: Array) -> Array:
        left = self._feeds(betas)
        moles = np.empty((self.phases, len(betas), left.shape[-1]))
        for j in range(self.phases - 1):
            moles[j] = betas[:, j * moles.shape[2] : (j + 1) * moles.shape[2]] * left
            left = left - moles[j]
        moles[-1] = left
        return moles.reshape(-1, moles.shape[2])

    def values(self, betas: Array) -> Array:
        energies = self._reacted(self._shared_out(betas))[1]
        totals: Array = energies.reshape(self.phases, -1).sum(axis=0)
        return totals

    def moles(self, beta: Array) -> Array:
        """Real moles, [phase, component]."""
        return self._reacted(self._shared_out(beta[None]))[0]


def _shares(parts: Array, wholes: Array) -> Array:
    shares: Array = np.divide(parts, wholes, out=np.zeros(np.shape(parts)), where=wholes > 0)
    return shares


def _extents(feeds: Array, nu: Array) -> tuple[Array, Array]:
    """How far a reaction can run backwards and forwards in each feed."""
    return -(feeds[:, nu > 0] / nu[nu > 0]).min(axis=1), (feeds[:, nu < 0] / -nu[nu < 0]).min(
        axis=1
    )


def objectives_of(system: PhaseSystem, minima: Minima) -> tuple[TangentPlaneDistance, GibbsEnergy]:
    """In the authors' variables wherever those can reach the minimum."""
    transform, feed = system.stoichiometry.transform, system.transformed_feed
    # A difference of amounts may cancel in the feed, though no phase is near that.
    is_difference = (transform < 0).any(axis=1)
    is_lost = feed < SCARCE * np.abs(transform @ minima.trial) / (system.weights @ minima.trial)
    is_real = bool((is_lost & is_difference).any())

    def posed(kind: Callable[[PhaseSystem, Minima, bool], Posed]) -> Posed:
        objective = kind(system, minima, is_real)
        if is_real or not is_difference.any() or objective.is_reachable:
            return objective
        return kind(system, minima, True)

    return posed(TangentPlaneDistance), posed(GibbsEnergy)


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
    distance, energy = objectives_of(system, exact)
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
