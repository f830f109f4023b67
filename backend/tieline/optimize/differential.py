"""Differential evolution. Storn and Price, J. Global Optim. 11 (1997) 341."""

import numpy as np

from tieline.arrays import Array, Indices
from tieline.optimize.base import Optimizer

SCALE_FACTOR, CROSSOVER_RATE = 0.5, 0.9


def distinct_others(random: np.random.Generator, size: int, count: int) -> Indices:
    """`[count, size]`: for each individual, `count` different others."""
    chosen = np.arange(size)[None]
    for taken in range(1, count + 1):
        draw = random.integers(size - taken, size=size)
        for excluded in np.sort(chosen, axis=0):
            draw += draw >= excluded
        chosen = np.vstack([chosen, draw])
    return chosen[1:]


class DifferentialEvolution(Optimizer):
    """DE/rand/1/bin. A gene that leaves the box is drawn anew."""

    def step(self) -> None:
        size, dimensions = self.points.shape
        base, one, other = self.points[distinct_others(self.random, size, 3)]
        crossed = self.random.random((size, dimensions)) < CROSSOVER_RATE
        crossed[np.arange(size), self.random.integers(dimensions, size=size)] = True
        trials: Array = np.where(crossed, base + SCALE_FACTOR * (one - other), self.points)
        trials = np.where((trials < self.low) | (trials > self.high), self.anywhere(size), trials)
        values = self.evaluate(trials)
        better = values <= self.values
        self.points[better], self.values[better] = trials[better], values[better]
