"""Particle swarms on a ring.

Bonilla-Petriciolet and Segovia-Hernández, Fluid Phase Equilib. 289 (2010) 110, Eqs. 1 to 7.
"""

import math

import numpy as np
import scipy  # loads its filters on first use, which spares a default fit

from tieline.optimize.base import Optimizer


class ParticleSwarm(Optimizer):
    """`points` are each particle's best position. No particle passes a wall of the box."""

    def prepare(self) -> None:
        self.positions, self.velocities = self.points.copy(), np.zeros_like(self.points)
        # The particles start at random, so their order is as good as a random ring.
        self.reach = max(1, int(self.controls["neighbourhood"] * len(self.points) / 2))

    def coefficients(self) -> tuple[float, float, float]:
        """The weights of the old velocity, of the particle's best and of its neighbours' best."""
        controls, method = self.controls, self.plan.method
        own, shared, inertia = controls["c1"], controls["c2"], controls.get("w", 0.0)
        if method == "pso-d":
            shift = (controls["c1_end"] - own) * self.elapsed
            return 0.0, own + shift, shared - shift
        if method == "pso-di":
            inertia += (controls["w_end"] - inertia) * self.elapsed
        if method == "pso-cf":
            total = own + shared
            constriction = 2 / abs(2 - total - math.sqrt(total * total - 4 * total))
            return constriction, constriction * own, constriction * shared
        return inertia, own, shared

    def advance(self) -> None:
        order = np.argsort(self.values, kind="stable")
        ranks = scipy.ndimage.minimum_filter1d(np.argsort(order), 2 * self.reach + 1, mode="wrap")
        inertia, own, shared = self.coefficients()
        draws = self.random.random((2, *self.points.shape))
        velocities = inertia * self.velocities + own * draws[0] * (self.points - self.positions)
        velocities += shared * draws[1] * (self.points[order[ranks]] - self.positions)
        limit = self.controls["velocity_limit"] * (self.high - self.low)
        self.velocities = np.clip(velocities, -limit, limit)
        self.positions = np.clip(self.positions + self.velocities, self.low, self.high)
        self.keep_better(self.positions, self.evaluate(self.positions, self.values))
