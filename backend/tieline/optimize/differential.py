"""Differential evolution. Storn and Price, J. Global Optim. 11 (1997) 341."""

from collections.abc import Iterator

import numpy as np

from tieline.arrays import Array, Indices
from tieline.optimize.base import Optimizer

# How many other members each mutation draws.
PARTNERS = {
    "rand1": 3,
    "best1": 2,
    "rand2": 5,
    "best2": 4,
    "current-to-best1": 2,
    "current-to-rand1": 3,
}
# Draws are made for about this many trials at once. NumPy's cost per call would otherwise be most
# of the work between evaluations, which only one thread can do.
TRIALS_AHEAD = 4000


def distinct_others(random: np.random.Generator, size: int, count: int, times: int = 1) -> Indices:
    """`[count, times * size]`: for each member, `count` different others, so many `times` over."""
    chosen = np.empty((count + 1, times * size), dtype=np.int32)
    chosen[0] = np.tile(np.arange(size), times)
    chosen[1:] = random.random((count, times * size)) * (size - np.arange(1, count + 1))[:, None]
    # Each draw counts among those not yet taken; undo the takings from the last to the first.
    for taken in range(count - 1, -1, -1):
        chosen[taken + 1 :] += chosen[taken + 1 :] >= chosen[taken]
    return chosen[1:].astype(np.int64)


def _partners(random: np.random.Generator, size: int, count: int) -> Iterator[Indices]:
    while True:
        chosen = distinct_others(random, size, count, max(1, TRIALS_AHEAD // size))
        yield from chosen.reshape(count, -1, size).swapaxes(0, 1)


def _crossover_draws(random: np.random.Generator, size: int, genes: int) -> Iterator[Array]:
    """One gene of each trial gets a draw below any rate, so that it always crosses."""
    trials = size * max(1, TRIALS_AHEAD // size)
    while True:
        draws = random.random((trials, genes))
        draws[np.arange(trials), random.integers(genes, size=trials)] = -1
        yield from draws.reshape(-1, size, genes)


class DifferentialEvolution(Optimizer):
    """One of the six mutations, then binomial crossover. A gene that leaves the box is redrawn."""

    def prepare(self) -> None:
        size, genes = self.points.shape
        self._partners = {name: _partners(self.random, size, n) for name, n in PARTNERS.items()}
        self._crossover_draws = _crossover_draws(self.random, size, genes)
        self._lows, self._highs = np.tile(self.low, (size, 1)), np.tile(self.high, (size, 1))

    def advance(self) -> None:
        mutants = self.mutate(self.plan.method.removeprefix("de-"), self.controls["F"])
        trials = self.cross(mutants, self.controls["CR"])
        outside = (trials < self._lows) | (trials > self._highs)
        if np.count_nonzero(outside):
            trials = np.where(outside, self.anywhere(len(trials)), trials)
        self.keep_better(trials, self.evaluate(trials, self.values))

    def mutate(self, strategy: str, factor: float | Array) -> Array:
        x, best = self.points, self.points[self.values.argmin()]
        others = x.take(next(self._partners[strategy]), axis=0)
        differences = others[-2] - others[-1]
        if strategy.endswith("2"):
            differences += others[-4] - others[-3]
        if strategy == "current-to-best1":
            base = x + factor * (best - x)
        elif strategy == "current-to-rand1":
            base = x + self.random.random((len(x), 1)) * (others[0] - x)
        else:
            base = best if strategy.startswith("best") else others[0]
        mutants: Array = base + factor * differences
        return mutants

    def cross(self, mutants: Array, rate: float | Array) -> Array:
        return np.where(next(self._crossover_draws) < rate, mutants, self.points)
