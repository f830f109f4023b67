"""The equilibrium of a feed: add a liquid while the stability test finds one, and relax."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.lattice import fill_gibbs, fine_lattice
from tieline.equilibrium.multiphase import FLOOR, relax, total_gibbs
from tieline.equilibrium.split import SPLIT, TRACE, split
from tieline.equilibrium.stability import best_rival, settle
from tieline.errors import ConvergenceError, InputError
from tieline.models.mixture import Mixture, ln_gamma_and_jacobian, mixture_at
from tieline.models.parameters import ParameterSet

# A trial liquid must lie this far below the tangent plane, in RT, to count as a new phase.
UNSTABLE = -1e-10
SAME_PHASE = 5e-4
MOST_ROUNDS, MOST_SLOW_STEPS = 25, 600
FEED_SUM_TOLERANCE = 0.02


@dataclass(frozen=True)
class Phase:
    """A liquid: its share of the feed's moles, and its mole fractions."""

    amount: float
    x: list[float]


class Surface:
    """The Gibbs energy of a mixture on a fine lattice, shared by all flashes at its temperature."""

    def __init__(self, mixture: Mixture) -> None:
        self.mixture = mixture
        self.size = mixture.table.shape[1]
        self.slow_steps = 0
        self.lattice = fine_lattice(self.size)
        self.energies = np.empty(len(self.lattice.points))
        self._distances = np.empty_like(self.energies)
        fill_gibbs(mixture, self.lattice, self.energies)

    def rival(self, phases: Array) -> tuple[float, Array]:
        """The liquid lowest against the tangent plane of `phases`, by the lattice alone."""
        rival = np.zeros(self.size)
        distance = best_rival(
            self.mixture, self.lattice, self.energies, phases, SAME_PHASE, self._distances, rival
        )
        return distance, rival

    def stability(self, phases: Array) -> tuple[float, Array]:
        """Like `rival`, but if that finds nothing, also look where a lattice is blind."""
        lowest, rival = self.rival(phases)
        if lowest < UNSTABLE:
            return lowest, rival
        plane = np.log(phases[0]) + ln_gamma_and_jacobian(self.mixture, phases[0])[0]
        for trial in [*np.eye(self.size), *(t for x in phases for t in self._soft_trials(x))]:
            distance = settle(self.mixture, plane, trial, phases, SAME_PHASE)
            if distance < lowest:
                lowest, rival = distance, trial
        return lowest, rival

    def _soft_trials(self, x: Array) -> list[Array]:
        """Liquids along the flattest direction, where a gap narrower than the lattice would be."""
        root = np.sqrt(x)
        jacobian = ln_gamma_and_jacobian(self.mixture, x)[1]
        values, vectors = np.linalg.eigh(root[:, None] * jacobian * root)
        if values[0] > -0.7:
            return []
        return [(root + step * vectors[:, 0]) ** 2 for step in (-0.15, -0.03, 0.03, 0.15)]

    def flash(self, feed: Array, guess: Array | None = None) -> tuple[Array, Array]:
        """Amounts and compositions of the phases, largest first. Absent components are TRACE.

        A `guess` of two phases saves time and does not change the answer.
        """
        feed = np.maximum(feed, TRACE)
        moles = feed[None, :]
        if guess is not None:
            ln_ratio, phases = np.log((guess[0] + 1e-6) / (guess[1] + 1e-6)), np.empty_like(guess)
            outcome, amount = split(self.mixture, feed, ln_ratio, phases)
            if outcome == SPLIT:
                moles = phases * [[amount], [1 - amount]]
        limit = self.slow_steps + MOST_SLOW_STEPS
        for round_ in itertools.count():
            amounts = moles.sum(axis=1)
            phases = moles / amounts[:, None]
            distance, rival = self.stability(phases)
            if distance >= UNSTABLE:
                break
            if round_ == MOST_ROUNDS or self.slow_steps > limit:
                raise ConvergenceError(f"no stable state was found for the feed {feed.round(6)}")
            before, moles = moles, self._relax(feed, self._with_phase(moles, rival))
            gain = total_gibbs(self.mixture, before) - total_gibbs(self.mixture, moles)
            if len(moles) == len(before) and gain < 1e-15 and distance > -1e-7:
                break  # on the boundary: the new phase has no amount to speak of
        order = np.argsort(-amounts)
        return amounts[order], phases[order]

    def _with_phase(self, moles: Array, rival: Array) -> Array:
        """Draw some of `rival` from the phases, little enough that the Gibbs energy falls."""
        feed, energy = moles.sum(axis=0), total_gibbs(self.mixture, moles)
        amount = 0.5
        while True:
            # Saturating, so that a trace component cannot be overdrawn.
            new = feed * amount * rival / (feed + amount * rival)
            extended = np.vstack([moles * (feed / (feed + amount * rival)), new])
            if amount < 1e-8 or total_gibbs(self.mixture, extended) < energy:
                return extended
            amount /= 4

    def _relax(self, feed: Array, moles: Array) -> Array:
        if len(moles) == 2:
            phases = np.empty_like(moles)
            ln_moles = np.log(np.maximum(moles, FLOOR))
            outcome, amount = split(self.mixture, feed, ln_moles[0] - ln_moles[1], phases)
            if outcome == SPLIT:
                return phases * [[amount], [1 - amount]]
        moles, iterations = relax(self.mixture, moles)
        self.slow_steps += iterations
        return moles


def flash(parameter_set: ParameterSet, feed: Sequence[float], temperature: float) -> list[Phase]:
    """The liquids that `feed` (mole fractions) forms at `temperature` (K), largest first."""
    z = checked_fractions(parameter_set, feed, "feed")
    if not (math.isfinite(temperature) and temperature > 0):
        raise InputError(f"temperature: {temperature:g} is not a positive number of kelvin")
    amounts, phases = Surface(mixture_at(parameter_set, temperature)).flash(z)
    phases[:, z == 0] = 0
    return [Phase(float(amount), x.tolist()) for amount, x in zip(amounts, phases, strict=True)]


def checked_fractions(parameter_set: ParameterSet, given: Sequence[float], place: str) -> Array:
    z, names = np.array(given, dtype=float), parameter_set.components
    if z.shape != (len(names),):
        raise InputError(f"{place}: {z.size} fractions for the {len(names)} components {names}")
    for name, fraction in zip(names, z, strict=True):
        if not 0 <= fraction < math.inf:
            raise InputError(f"{place}: {fraction:g} for {name} is not a mole fraction")
    if abs(z.sum() - 1) > FEED_SUM_TOLERANCE:
        raise InputError(f"{place}: the mole fractions sum to {z.sum():g}, not 1")
    scaled: Array = z / z.sum()
    return scaled
