"""What every population optimizer is: a seeded object that you step."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from tieline.arrays import Array

# Takes points as rows and returns one value for each.
Function = Callable[[Array], Array]


class Optimizer(ABC):
    """Minimises `function` in the box `bounds[0] ≤ x ≤ bounds[1]`, from the rows of `start`.

    `points` and `values` are the present population; `best_point` is the best ever evaluated.
    """

    def __init__(
        self, function: Function, bounds: Array, start: Array, random: np.random.Generator
    ) -> None:
        self._function, self.random = function, random
        self.low, self.high = bounds
        self.evaluations = 0
        self.best_point, self.best_value = np.array(start[0]), np.inf
        self.points = np.array(start, dtype=float)
        self.values = self.evaluate(self.points)

    def evaluate(self, points: Array) -> Array:
        values = self._function(points)
        values = np.where(np.isnan(values), np.inf, values)
        self.evaluations += len(points)
        best = values.argmin()
        if values[best] < self.best_value:
            self.best_point, self.best_value = points[best].copy(), float(values[best])
        return values

    def anywhere(self, count: int) -> Array:
        return self.random.uniform(self.low, self.high, (count, len(self.low)))

    @abstractmethod
    def step(self) -> None:
        """One iteration."""
