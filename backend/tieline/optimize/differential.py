"""Differential evolution. Storn and Price, J. Global Optim. 11 (1997) 341."""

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


def distinct_others(random: np.random.Generator, size: int, count: int) -> Indices:
    """`[count, size]`: for each member, `count` different others."""
    chosen = np.empty((count + 1, size), dtype=np.int64)
    chosen[0] = np.arange(size)
    chosen[1:] = random.random((count, size)) * (size - np.arange(1, count + 1))[:, None]
    # Each draw counts among those not yet taken; undo the takings from the last to the first.
    for taken in range(count - 1, -1, -1):
        chosen[taken + 1 :] += chosen[taken + 1 :] >= chosen[taken]
    return chosen[1:]


class DifferentialEvolution(Optimizer):
    """One of the six mutations, then binomial crossover. A gene that leaves the box is redrawn."""

    def advance(self) -> None:
        mutants = self.mutate(self.plan.method.removeprefix("de-"), self.controls["F"])
        trials = self.cross(mutants, self.controls["CR"])
        outside = (trials < self.low) | (trials > self.high)
        if outside.any():
            trials = np.where(outside, self.anywhere(len(trials)), trials)
        self.keep_better(trials, self.evaluate(trials, self.values))

    def mutate(self, strategy: str, factor: float | Array) -> Array:
        x, best = self.points, self.points[self.values.argmin()]
        others = x[distinct_others(self.random, len(x), PARTNERS[strategy])]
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
        size, dimensions = mutants.shape
        crossed = self.random.random((size, dimensions)) < rate
        crossed[np.arange(size), self.random.integers(dimensions, size=size)] = True
        return np.where(crossed, mutants, self.points)
