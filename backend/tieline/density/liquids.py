"""The volume of each pure liquid of a system: given, measured by the user, or looked up."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tieline.arrays import Array
from tieline.density import redlich_kister
from tieline.density.calculator import beyond_the_data
from tieline.density.points import Points
from tieline.density.result import DensityResult, RedlichKister
from tieline.errors import InputError
from tieline.intake.densities.data import SAME_MOLAR_MASS
from tieline.intake.lookup.blends import Blend, identify_component
from tieline.intake.lookup.compounds import Compound, UnknownCompoundError
from tieline.intake.lookup.liquid_density import LiquidDensity, liquid_density
from tieline.measurements import Component

WATER = "7732-18-5"
# Relative errors. A liquid's purity limits a measurement more than the densimeter does.
MEASURED_ERROR = 0.001
NEARLY_PURE = 0.98
FEWEST_SPARE_POINTS = 2


@dataclass(frozen=True)
class Ingredient:
    component: Component

    @cached_property
    def identity(self) -> Compound | Blend | str:
        """The compound, or why there is none."""
        try:
            found = identify_component(self.component)
        except UnknownCompoundError as error:
            return str(error)
        stated = self.component.molar_mass
        if stated and abs(found.molar_mass / stated - 1) > 0.01:
            return f"the name stands for {found}, whose molar mass is not {stated:g} g/mol"
        return found

    @property
    def molar_mass(self) -> float | None:
        found = None if isinstance(self.identity, str) else self.identity.molar_mass
        return self.component.molar_mass or found

    @property
    def cas(self) -> str | None:
        return None if isinstance(self.identity, str) else self.identity.cas

    @property
    def is_salt(self) -> bool:
        return isinstance(self.identity, Compound) and "." in (self.identity.smiles or "")

    def is_same(self, other: "Ingredient") -> bool:
        if self.component.name.casefold() == other.component.name.casefold():
            # A label such as "IL" may stand for another substance in each file.
            ours, theirs = self.component.molar_mass, other.component.molar_mass
            return not (ours and theirs and abs(ours / theirs - 1) > SAME_MOLAR_MASS)
        return self.cas is not None and self.cas == other.cas

    def looked_up(self, T: float) -> LiquidDensity:
        """Raises `UnknownCompoundError` with the reason."""
        found = self.identity
        if isinstance(found, str):
            raise UnknownCompoundError(found)
        if isinstance(found, Compound):
            one = liquid_density(found, T)
            return LiquidDensity(one.value, one.error, f"{one.source}, for {found}")
        members = [liquid_density(member, T) for member in found.members]
        volume = found.mean(
            compound.molar_mass / one.value
            for compound, one in zip(found.members, members, strict=True)
        )
        mixing = 0.04 if any(member.cas == WATER for member in found.members) else 0.015
        error = max(one.error for one in members) + mixing
        return LiquidDensity(found.molar_mass / volume, error, f"tables, added up for {found}")


@dataclass(frozen=True)
class Measured:
    """One of the user's mixtures, smoothed by Redlich-Kister whatever model they fitted to it.

    `members` are the system's components in the mixture's order, None for a stranger.
    """

    label: str
    members: list[int | None]
    points: Points
    series: RedlichKister
    error: float

    def volume(self, T: float, x: Array) -> float:
        return float(redlich_kister.molar_volumes(self.series, np.array([T]), x[None])[0])

    def covers(self, T: float, x: Array) -> bool:
        return not beyond_the_data(self.points, [""] * len(x), T, x)

    def pure(self, component: int, T: float) -> LiquidDensity | None:
        if component not in self.members:
            return None
        place = self.members.index(component)
        nearest = self.points.x[self.points.x[:, place].argmax()]
        if nearest[place] < NEARLY_PURE or not self.covers(T, nearest):
            return None
        corner = np.eye(len(nearest))[place]
        if not self.points.determine(T, corner):
            return None
        volume = self.volume(T, corner)
        source = f"your densities of {self.label}"
        return LiquidDensity(1000 * self.points.masses[place] / volume, self.error, source)


def measured_mixtures(
    fits: Sequence[DensityResult], substances: Sequence[Ingredient]
) -> list[Measured]:
    """Those that share a component with the system, the most exact first."""
    found = []
    for fit in fits:
        for mixture, fitted in zip(fit.data.mixtures, fit.mixtures, strict=True):
            theirs = map(Ingredient, map(Component, mixture.components, mixture.molar_masses))
            members = [
                next((k for k, ours in enumerate(substances) if ours.is_same(one)), None)
                for one in theirs
            ]
            points = Points.of(mixture)
            if all(member is None for member in members):
                continue
            try:
                series = fitted.redlich_kister or redlich_kister.correlate(points)
            except InputError:
                continue
            if len(points.T) - redlich_kister.coefficient_count(series) >= FEWEST_SPARE_POINTS:
                smoothed = redlich_kister.molar_volumes(series, points.T, points.x)
                error = MEASURED_ERROR + float(np.abs(smoothed / points.volumes - 1).max())
                found.append(Measured(mixture.label, members, points, series, error))
    return sorted(found, key=lambda one: one.error)
