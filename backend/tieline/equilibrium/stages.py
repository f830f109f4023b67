"""Equilibrium stages: one alone, in cross-current and in counter-current. Flows are in moles."""

import numpy as np
import scipy.optimize

from tieline.arrays import Array
from tieline.equilibrium.flash import Surface
from tieline.equilibrium.phase_search import UNSTABLE
from tieline.equilibrium.split import SPLIT, TRACE, split
from tieline.errors import ConvergenceError, InputError

RAFFINATE, EXTRACT = 0, 1
TOLERANCE = 1e-9
MOST_SUBSTITUTIONS = 400


class NoSplitError(InputError):
    """A stage does not form exactly two liquids."""


class Stages:
    """Each method returns the flows that leave the stages, as `[stage, phase, component]`."""

    def __init__(self, surface: Surface, feed: Array, solvent: Array) -> None:
        self.surface, self.feed, self.solvent = surface, feed, solvent
        # The extract is the liquid that is more like the solvent.
        self.towards_solvent = solvent / solvent.sum() - feed / feed.sum()

    def settle(self, inflow: Array, stage: int = 1) -> Array:
        amounts, phases = self.surface.flash(inflow / inflow.sum())
        if len(amounts) != 2:
            outcome = "a single liquid" if len(amounts) == 1 else f"{len(amounts)} liquids"
            raise NoSplitError(
                f"stage {stage} forms {outcome}, not two; change the amount of solvent"
            )
        order = np.argsort(phases @ self.towards_solvent)
        shares = (amounts[:, None] * phases)[order]
        flows: Array = inflow * shares / shares.sum(axis=0)
        return flows

    def cross_current(self, count: int) -> Array:
        """The solvent is shared equally between the stages."""
        flows, raffinate = [], self.feed
        for stage in range(1, count + 1):
            flows.append(self.settle(raffinate + self.solvent / count, stage))
            raffinate = flows[-1][RAFFINATE]
        return np.array(flows)

    def counter_current(self, shorter: Array | None = None) -> Array:
        """One stage more than the cascade `shorter`. The feed enters first and the solvent last."""
        if shorter is None:
            return self.settle(self.feed + self.solvent)[None]
        present = self.feed + self.solvent > 0
        known = np.log(shorter[:, RAFFINATE, present] / shorter[:, EXTRACT, present])
        # The profile is flattest at the pinch, and that is where another stage goes.
        flattest = np.abs(np.diff(known, axis=0)).max(axis=1).argmin() if len(known) > 1 else 0
        ln_ratios = np.zeros((len(shorter) + 1, len(present)))
        ln_ratios[:, present] = np.insert(known, flattest + 1, known[flattest], axis=0)
        flows = self._flows(self._converge(ln_ratios))
        for stage, leaving in enumerate(flows, 1):
            phases = np.maximum(leaving / leaving.sum(axis=1, keepdims=True), TRACE)
            if self.surface.stability(phases) < 100 * UNSTABLE:
                raise NoSplitError(f"stage {stage} of {len(flows)} forms a third liquid")
        return flows

    def _flows(self, ln_ratios: Array) -> Array:
        """Close every balance for given ratios of raffinate to extract.

        The elimination never subtracts, so that traces keep their digits.
        """
        ratios = np.exp(np.clip(ln_ratios, -200, 200))
        # The extract of stage j is `own[j]` plus `passed[j]` times the extract that enters it.
        own, passed = np.empty_like(ratios), np.empty_like(ratios)
        arriving, kept = self.feed, np.ones_like(self.feed)
        for j, ratio in enumerate(ratios):
            passed[j] = 1 / (kept + ratio)
            own[j] = arriving * passed[j]
            arriving, kept = ratio * own[j], kept * passed[j]
        extracts, entering = np.empty_like(ratios), self.solvent
        for j in reversed(range(len(ratios))):
            entering = extracts[j] = own[j] + passed[j] * entering
        return np.stack([ratios * extracts, extracts], axis=1)

    def _mismatch(self, flat: Array) -> Array:
        """How far each stage is from the equilibrium of what flows into it. NaN without a split."""
        ln_ratios = flat.reshape(-1, len(self.feed))
        settled, phases = ln_ratios.copy(), np.empty((2, len(self.feed)))
        for inflow, row in zip(self._flows(ln_ratios).sum(axis=1), settled, strict=True):
            feed = np.maximum(inflow / inflow.sum(), TRACE)
            if split(self.surface.mixture, feed, row, phases)[0] != SPLIT:
                row[:] = np.nan
        mismatch: Array = (settled - ln_ratios).ravel()
        return mismatch

    def _converge(self, start: Array) -> Array:
        """Substitution, safe but slow at a pinch, with Newton's method tried in between."""
        flat = start.ravel().copy()
        for iteration in range(MOST_SUBSTITUTIONS):
            mismatch = self._mismatch(flat)
            if np.isnan(mismatch).any():
                raise NoSplitError(
                    f"with {len(start)} stages, one of them forms a single liquid; use more solvent"
                )
            if np.abs(mismatch).max() < TOLERANCE:
                return flat.reshape(start.shape)
            flat += mismatch / max(1.0, 2 * np.abs(mismatch).max())
            if iteration % 25 == 3:
                found = scipy.optimize.root(self._mismatch, flat, tol=1e-12).x
                if np.abs(self._mismatch(found)).max() < TOLERANCE:
                    return found.reshape(start.shape)
        raise ConvergenceError(f"the cascade of {len(start)} stages did not converge")
