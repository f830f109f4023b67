"""A few tie lines that stand for all of them, while starts are only being scouted."""

import math
from dataclasses import replace

import numpy as np

from tieline.arrays import Indices
from tieline.regression.blocks import TieLines
from tieline.regression.problem import Problem
from tieline.regression.variables import WIDE_SPAN

# A tie line sets about as many conditions as it has components.
CONDITIONS_PER_VARIABLE, FEWEST_LINES = 2.5, 8
# Unless this share of the tie lines or less is left, it is not worth the blur.
WORTHWHILE = 0.6
# The whole range of temperature counts like this distance in √x.
TEMPERATURE_SPAN = 0.5


class Thinning:
    """Neighbouring tie lines form groups, and each `draw` picks one to stand for each."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._random = problem, np.random.default_rng([problem.options.seed, 2])
        self._groups: list[Indices] = []
        if problem.is_plain:
            (system,) = problem.systems
            needed = CONDITIONS_PER_VARIABLE * len(problem.centre) / len(system.names)
            count = max(math.ceil(needed), FEWEST_LINES)
            if count <= WORTHWHILE * system.weights.any(axis=(1, 2)).sum():
                self._groups = _groups(system, count)

    def draw(self) -> Problem:
        if not self._groups:
            return self._problem
        (system,) = self._problem.systems
        sizes = system.weights.sum(axis=(1, 2))
        rows = [self._random.choice(g, p=sizes[g] / sizes[g].sum()) for g in self._groups]
        factors = [sizes[group].sum() for group in self._groups] / sizes[rows]
        weights = system.weights[rows] * factors[:, None, None]
        few = replace(system, measurements=system.measurements.select(rows), weights=weights)
        return self._problem.with_system(few)


def _groups(system: TieLines, count: int) -> list[Indices]:
    """Around centres that are each the farthest from those before. Unweighted lines are in none."""
    data, rows = system.measurements, np.flatnonzero(system.weights.any(axis=(1, 2)))
    warmth = TEMPERATURE_SPAN * data.temperatures / max(np.ptp(data.temperatures), WIDE_SPAN)
    places = np.column_stack([np.sqrt(data.compositions).reshape(len(data), -1), warmth])[rows]
    nearest, labels = np.full(len(rows), np.inf), np.zeros(len(rows), dtype=np.int64)
    centre = np.linalg.norm(places - places.mean(axis=0), axis=1).argmax()
    for label in range(count):
        distances = np.linalg.norm(places - places[centre], axis=1)
        labels[distances < nearest] = label
        nearest = np.minimum(nearest, distances)
        centre = nearest.argmax()
    return [rows[labels == label] for label in np.unique(labels)]
