"""The liquids that a feed forms."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.extrapolation import ExtrapolationWarning, notes_on_use
from tieline.equilibrium.global_stability import LIQUID, SAME_PHASE, gibbs_grid_of
from tieline.equilibrium.lattice import fine_lattice
from tieline.equilibrium.phase_search import search_phases
from tieline.equilibrium.reactions import no_reactions
from tieline.equilibrium.split import SPLIT, TRACE, split
from tieline.equilibrium.stability import fill_rivals
from tieline.errors import ConvergenceError, InputError
from tieline.models.fluid import only
from tieline.models.mixture import Mixture, mixture_at
from tieline.models.parameters import ParameterSet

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
        self._grid = gibbs_grid_of(only(mixture), self.lattice)

    def rivals(self, lines: Array) -> Array:
        """The lowest distance of a liquid from each tie line's tangent plane, by the lattice."""
        found, energies = np.empty(len(lines)), self._grid.energies[LIQUID]
        fill_rivals(self.mixture, self.lattice, energies, lines, SAME_PHASE, found)
        return found

    def stability(self, phases: Array) -> float:
        """Like `rivals`, but also look where a lattice is blind."""
        return self._search(phases / len(phases))[1]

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
        moles = self._search(moles)[0]
        if not len(moles):
            raise ConvergenceError(f"no stable state was found for the feed {feed.round(6)}")
        amounts = moles.sum(axis=1)
        order = np.argsort(-amounts)
        return amounts[order], moles[order] / amounts[order, None]

    def _search(self, start: Array) -> tuple[Array, float]:
        moles, steps, distance, _ = search_phases(self._grid, no_reactions(self.size), start)
        self.slow_steps += steps
        return moles, distance


def flash(parameter_set: ParameterSet, feed: Sequence[float], temperature: float) -> list[Phase]:
    """The liquids that `feed` (mole fractions) forms at `temperature` (K), largest first."""
    z = checked_fractions(parameter_set, feed, "feed")
    if not (math.isfinite(temperature) and temperature > 0):
        raise InputError(f"temperature: {temperature:g} is not a positive number of kelvin")
    amounts, phases = Surface(mixture_at(parameter_set, temperature)).flash(z)
    phases[:, z == 0] = 0
    for note in notes_on_use(parameter_set, feed, temperature):
        warnings.warn(note, ExtrapolationWarning, stacklevel=2)
    return [Phase(float(amount), x.tolist()) for amount, x in zip(amounts, phases, strict=True)]


def checked_fractions(
    parameter_set: ParameterSet, given: Sequence[float], place: str, basis: str = "mole"
) -> Array:
    z, names = np.array(given, dtype=float), parameter_set.components
    if z.shape != (len(names),):
        raise InputError(f"{place}: {z.size} fractions for the {len(names)} components {names}")
    for name, fraction in zip(names, z, strict=True):
        if not 0 <= fraction < math.inf:
            raise InputError(f"{place}: {fraction:g} for {name} is not a {basis} fraction")
    if abs(z.sum() - 1) > FEED_SUM_TOLERANCE:
        raise InputError(f"{place}: the {basis} fractions sum to {z.sum():g}, not 1")
    scaled: Array = z / z.sum()
    return scaled
