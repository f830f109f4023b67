"""Bacterial foraging, without signals between cells. Passino, IEEE Control Syst. 22 (2002) 52.

iBFO adapts the chance of dispersal: Noorzad, Pirdashti, Dragoi and Babaei Nobijari (2022), Eq. 11.
Its branch for minimising is misprinted there; this one mirrors the branch for maximising.
"""

import numpy as np

from tieline.optimize.base import Optimizer


class BacterialForaging(Optimizer):
    """An iteration is one chemotactic step; reproduction and dispersal follow when they are due."""

    def prepare(self) -> None:
        # The sum of a cell's values over its life, that at its birth included.
        self.hardship = np.zeros(len(self.points))

    def advance(self) -> None:
        if (self.iteration - 1) % self.controls["lifetime"] == 0:
            self.hardship = self.values.copy()
        self._tumble_and_swim()
        self.hardship += self.values
        if self.iteration % self.controls["lifetime"] == 0:
            self._reproduce()
        if self.iteration % (self.controls["lifetime"] * self.controls["generations"]) == 0:
            self._disperse()

    def _tumble_and_swim(self) -> None:
        moves = self.random.uniform(-1, 1, self.points.shape)
        length = self.controls["step"] * self.controls["shrink"] ** self.elapsed
        moves *= length * (self.high - self.low) / np.linalg.norm(moves, axis=1, keepdims=True)
        moving = np.arange(len(moves))
        for _ in range(1 + int(self.controls["swims"])):
            moved = np.clip(self.points[moving] + moves[moving], self.low, self.high)
            before, values = self.values[moving], self.evaluate(moved)
            self.points[moving], self.values[moving] = moved, values
            moving = moving[values < before]
            if not len(moving):
                break

    def _reproduce(self) -> None:
        order, half = np.argsort(self.hardship, kind="stable"), len(self.points) // 2
        order[-half:] = order[:half]
        self.points, self.values = self.points[order], self.values[order]

    def dispersal_chance(self) -> float:
        values = self.values[np.isfinite(self.values)]
        if self.plan.method == "bfo" or len(np.unique(values)) < 2:
            return self.controls["dispersal"]
        return float((values.mean() - values.min()) / (values.max() - values.min()))

    def _disperse(self) -> None:
        dispersed = self.random.random(len(self.points)) < self.dispersal_chance()
        if dispersed.any():
            self.points[dispersed] = self.anywhere(int(dispersed.sum()))
            self.values[dispersed] = self.evaluate(self.points[dispersed])
