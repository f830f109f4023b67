"""The balances and equilibria of all stages at once, solved by Newton's method.

The unknowns are logarithms of flows, so an iterate need not lie in the two-liquid region, and a
trace keeps its digits.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.split import TRACE
from tieline.models.mixture import Mixture, activity, ln_gammas

RAFFINATE, EXTRACT = 0, 1
# The columns of a routing: these two, and then each stage's raffinate and extract.
FEED, SOLVENT = 0, 1
RATIO = -1
TOLERANCE = 1e-12
# Rounding may stop Newton's method this far from the tolerance.
GOOD_ENOUGH = 1e-10
LONGEST_STEP = 3.0
MOST_ITERATIONS = 25
DEEPEST = -650.0
SAME_LIQUID = 1e-3


@dataclass(frozen=True)
class Cascade:
    """`ln_flows[stage, phase, component]` leave the stages, per mole of feed.

    `routing[stage, stream]` is the share of each stream that enters the stage.
    """

    ln_flows: Array
    ln_ratio: float
    routing: Array

    def __len__(self) -> int:
        return len(self.ln_flows)

    @property
    def unknowns(self) -> Array:
        return np.append(self.ln_flows, self.ln_ratio)

    @property
    def fractions(self) -> Array:
        flows = np.exp(self.ln_flows)
        fractions: Array = flows / flows.sum(axis=2, keepdims=True)
        return fractions

    @property
    def contrasts(self) -> Array:
        contrasts: Array = np.diff(self.fractions, axis=1)[:, 0]
        return contrasts

    def at(self, unknowns: Array) -> Self:
        return type(self)(unknowns[:-1].reshape(self.ln_flows.shape), unknowns[-1], self.routing)


class Equations:
    """A cascade holds only the components that are `present`."""

    def __init__(self, mixture: Mixture, feed: Array, solvent: Array) -> None:
        self.mixture = mixture
        self.present = np.flatnonzero(feed + solvent)
        self._inlets = np.array([feed, solvent])[:, self.present]
        self._size = len(feed)

    def widened(self, values: Array, absent: float = 0.0) -> Array:
        wide = np.full((*values.shape[:-1], self._size), absent)
        wide[..., self.present] = values
        return wide

    def solve(self, start: Cascade, held: int = RATIO) -> Cascade | None:
        """The unknown `held` keeps its value. None says only that this start led nowhere."""
        cascade, unknowns, before = start, start.unknowns, np.inf
        free = np.delete(np.arange(len(unknowns)), held)
        for _ in range(MOST_ITERATIONS):
            mismatch, slopes = self._linearised(cascade)
            size = np.abs(mismatch).max()
            if size < TOLERANCE or before / 2 < size < GOOD_ENOUGH:
                is_same_split = (cascade.contrasts * start.contrasts).sum(axis=1).min() > 0
                is_split = np.abs(cascade.contrasts).max(axis=1).min() > SAME_LIQUID
                return cascade if is_split and is_same_split else None
            try:
                step = np.linalg.solve(slopes[:, free], -mismatch)
            except np.linalg.LinAlgError:
                return None
            if not np.isfinite(step).all():
                return None
            unknowns = unknowns.copy()
            unknowns[free] += step / max(1.0, np.abs(step).max() / LONGEST_STEP)
            cascade, before = start.at(np.maximum(unknowns, DEEPEST)), size
        return None

    def follow(
        self,
        start: Cascade,
        change: Callable[[Cascade, float], Cascade],
        shortest: float,
        held: int = RATIO,
    ) -> tuple[Cascade, bool]:
        """Keep `start` solved while `change` takes it from 0 to 1, in steps down to `shortest`.

        Returns the last solution, and whether that is the one at 1.
        """
        done, step = 0.0, 1.0
        while done < 1 and step >= shortest:
            step = min(step, 1 - done)
            if found := self.solve(change(start, done + step), held):
                start, done, step = found, done + step, 1.5 * step
            else:
                step /= 3
        return start, done >= 1

    def responses(
        self, cascade: Cascade, held: int, asked: int, neighbours: list[Mixture]
    ) -> Array:
        """To first order, how the unknown `asked` changes if the mixture becomes each neighbour."""
        slopes = self._linearised(cascade)[1]
        chosen = np.delete(np.eye(slopes.shape[1])[asked], held)
        weights = np.linalg.solve(np.delete(slopes, held, axis=1).T, chosen)[len(slopes) // 2 :]
        x = self.widened(cascade.fractions, TRACE).reshape(-1, self._size)
        own = ln_gammas(self.mixture, x)
        changes = np.array([ln_gammas(each, x) - own for each in neighbours])[:, :, self.present]
        mismatches = changes[:, RAFFINATE::2] - changes[:, EXTRACT::2]
        moved: Array = -mismatches.reshape(len(neighbours), -1) @ weights
        return moved

    def _linearised(self, cascade: Cascade) -> tuple[Array, Array]:
        """ln(in / out) and then ln(a in the raffinate / a in the extract), and their slopes."""
        count, _, size = cascade.ln_flows.shape
        flows, x = np.exp(cascade.ln_flows), cascade.fractions
        inlets = self._inlets * [[1.0], [np.exp(cascade.ln_ratio)]]
        entering = cascade.routing[:, :, None] * np.vstack([inlets, flows.reshape(-1, size)])
        inflows, outflows = entering.sum(axis=1), flows.sum(axis=1)
        shares = entering / inflows[:, None]

        wide = self.widened(x, TRACE).reshape(-1, self._size)
        ln_gamma, jacobians = np.empty_like(wide), np.empty((*wide.shape, self._size))
        for liquid in zip(wide, ln_gamma, jacobians, strict=True):
            activity(self.mixture, *liquid)
        ln_a = np.log(x) + ln_gamma[:, self.present].reshape(x.shape)
        jacobians = jacobians[:, self.present][:, :, self.present].reshape(*x.shape, size)
        responses = np.eye(size) + (jacobians - 1) * x[:, :, None, :]

        slopes = np.zeros((2, count, size, count, 2, size))
        stages, parts = np.arange(count), np.arange(size)
        through = shares[:, 2:].reshape(count, count, 2, size)
        through[stages, stages] -= flows / outflows[:, None]
        slopes[0, :, parts, :, :, parts] = through.transpose(3, 0, 1, 2)
        slopes[1, stages, :, stages] = responses.transpose(0, 2, 1, 3) * [[1.0], [-1.0]]
        by_ratio = np.append(shares[:, SOLVENT], np.zeros(count * size))
        mismatch = np.append(np.log(inflows / outflows), ln_a[:, RAFFINATE] - ln_a[:, EXTRACT])
        return mismatch, np.column_stack([slopes.reshape(len(mismatch), -1), by_ratio])


def stream(stage: int, phase: int) -> int:
    """Its column in a routing."""
    return 2 + 2 * stage + phase


def counter_current(count: int) -> Array:
    """The feed enters the first stage, and the solvent the last."""
    routing = np.zeros((count, stream(count, 0)))
    for stage in range(count):
        routing[stage, stream(stage - 1, RAFFINATE) if stage else FEED] = 1
        routing[stage, stream(stage + 1, EXTRACT) if stage + 1 < count else SOLVENT] = 1
    return routing


def cross_current(count: int) -> Array:
    """The stages share the solvent equally."""
    routing = counter_current(count)
    routing[:, SOLVENT::2] = 0
    routing[:, SOLVENT] = 1 / count
    return routing


def side_by_side(count: int, first: int) -> Array:
    """Counter-current, but stages `first` and the next share their inflows and pool their outflows.

    Together they then act as one stage.
    """
    routing, pair = counter_current(count), [first, first + 1]
    routing[np.ix_(pair, range(stream(first, 0), stream(first + 2, 0)))] = 0
    routing[pair] = routing[pair].mean(axis=0)
    for phase in (RAFFINATE, EXTRACT):
        both = [stream(stage, phase) for stage in pair]
        routing[:, both] = routing[:, both].sum(axis=1, keepdims=True)
    return routing
