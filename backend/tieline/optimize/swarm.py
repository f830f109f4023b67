"""Particle swarms on a ring.

Bonilla-Petriciolet and Segovia-Hernández, Fluid Phase Equilib. 289 (2010) 110.
"""

import numpy as np

from tieline.arrays import Array
from tieline.optimize.base import Function, Optimizer

COGNITIVE, SOCIAL = 3.0, 1.0
NEIGHBOURHOOD = 0.25
VELOCITY_LIMIT = 0.5


class ParticleSwarm(Optimizer):
    """PSO-C: constant accelerations and no inertia. `points` are each particle's best position."""

    def __init__(
        self, function: Function, bounds: Array, start: Array, random: np.random.Generator
    ) -> None:
        super().__init__(function, bounds, start, random)
        self.positions = self.points.copy()
        size = len(start)
        reach = max(1, round(NEIGHBOURHOOD * size / 2))
        self.neighbours = (np.arange(size)[:, None] + np.arange(-reach, reach + 1)) % size

    def step(self) -> None:
        best = self.values[self.neighbours].argmin(axis=1)
        leaders = self.points[self.neighbours[np.arange(len(best)), best]]
        own, shared = self.random.random((2, *self.points.shape))
        velocities = COGNITIVE * own * (self.points - self.positions)
        velocities += SOCIAL * shared * (leaders - self.positions)
        limit = VELOCITY_LIMIT * (self.high - self.low)
        moved = self.positions + np.clip(velocities, -limit, limit)
        self.positions = np.clip(moved, self.low, self.high)
        values = self.evaluate(self.positions)
        better = values < self.values
        self.points[better], self.values[better] = self.positions[better], values[better]
