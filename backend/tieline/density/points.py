"""A mixture's points as arrays."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from tieline.arrays import Array
from tieline.intake.densities.data import DensityMixture

PURE = 1 - 1e-6
# Temperatures that follow each other more closely are one isotherm.
SAME_ISOTHERM = 0.25
# Fractions are rounded, so a point this near a line of compositions counts as on it.
ROUNDED = 0.001
MOST_GAIN = 4.0


@dataclass(frozen=True)
class Points:
    """`x[point, component]`, and `masses[component]` in g/mol."""

    T: Array
    x: Array
    density: Array
    masses: Array

    @classmethod
    def of(cls, mixture: DensityMixture) -> Self:
        T, x, density = zip(*((p.T, p.x, p.density) for p in mixture.points), strict=True)
        return cls(np.array(T), np.array(x), np.array(density), np.array(mixture.molar_masses))

    @property
    def volumes(self) -> Array:
        return reciprocal(self.density, self.x, self.masses)

    def isotherms(self) -> list[np.typing.NDArray[np.intp]]:
        """The points of each temperature, coldest first."""
        order = np.argsort(self.T, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(self.T[order]) > SAME_ISOTHERM) + 1)

    @property
    def has_mixtures(self) -> bool:
        return bool((self.x.max(axis=1) < PURE).any())

    def determine(self, T: float, x: Array) -> bool:
        """Whether even an ideal mixture's volume would follow from the data at this state.

        One composition, or one line through a ternary, says nothing of its surroundings.
        """
        warming = (self.T - np.clip(T, self.T.min(), self.T.max())) / 100
        design = np.hstack([self.x, self.x * warming[:, None]])
        return is_determined(design, np.append(x, 0 * x))


def is_determined(design: Array, row: Array) -> bool:
    """Whether least squares on `design` predicts `row` without much amplifying the noise."""
    information = design.T @ design + (ROUNDED / MOST_GAIN) ** 2 * np.eye(len(row))
    return bool(row @ np.linalg.solve(information, row) <= MOST_GAIN**2)


def reciprocal(values: Array, x: Array, masses: Array) -> Array:
    """Molar volumes in cm³/mol from densities in kg/m³, or the reverse."""
    return 1000 * (x @ masses) / values
