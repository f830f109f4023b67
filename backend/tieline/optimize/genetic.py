"""A real-coded genetic algorithm: tournaments, blend crossover, Gaussian mutation and elitism.

The crossover is BLX-α: Eshelman and Schaffer, Found. Genet. Algorithms 2 (1993) 187.
"""

import math

import numpy as np

from tieline.optimize.base import Optimizer


class GeneticAlgorithm(Optimizer):
    """Mutations shrink to nothing over the planned iterations."""

    def advance(self) -> None:
        controls, random, size = self.controls, self.random, len(self.points)
        order = np.argsort(self.values, kind="stable")
        elite = order[: math.ceil(controls["elite"] * size)]
        shape = size - len(elite), self.points.shape[1]
        ranks = random.integers(size, size=(2, shape[0], int(controls["tournament"]))).min(axis=2)
        mothers, fathers = self.points[order[ranks]]
        shares = random.uniform(-controls["blend"], 1 + controls["blend"], shape)
        shares *= random.random((shape[0], 1)) < controls["crossover"]
        children = mothers + shares * (fathers - mothers)
        spread = controls["spread"] * (1 - self.elapsed) * (self.high - self.low)
        children += (random.random(shape) < controls["mutation"]) * random.normal(0, spread, shape)
        children = np.clip(children, self.low, self.high)
        self.values = np.concatenate([self.values[elite], self.evaluate(children)])
        self.points = np.vstack([self.points[elite], children])
