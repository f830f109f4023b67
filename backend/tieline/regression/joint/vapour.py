"""The vapour over a binary liquid: an ideal gas of monomers, and of carboxylic acids' dimers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy  # loads its optimizers on first use, which spares the web process
from numpy.typing import NDArray

from tieline.arrays import Array
from tieline.binary_data import BinaryData
from tieline.errors import InputError
from tieline.intake.lookup.blends import identify_component
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.lookup.substances import Substance
from tieline.intake.lookup.volatility import vapour_curve
from tieline.measurements import Component
from tieline.models.vapour import KPA_PER_MMHG, Antoine, Dippr
from tieline.regression.joint.result import ConsistencyTest, VapourPressureUsed

# In kPa. Above it, a real vapour's departure from an ideal one moves γ by several per cent.
HIGHEST_PRESSURE = 500.0
# log₁₀(K · mmHg) = A + B/T for 2 monomers ⇌ dimer, as in the DECHEMA Chemistry Data Series.
DIMERS = {
    "64-18-6": ("formic", -10.743, 3083.0),
    "64-19-7": ("acetic", -10.421, 3166.0),
    "79-09-4": ("propanoic", -10.843, 3316.0),
}
OTHER_ACIDS = "79-09-4"
# A set's pure points correct a vapour pressure that is this near them, and contradict another.
PURE_TOLERANCE = 1.1
# Fredenslund's limit on the mean miss in y, and the number of Legendre terms.
CONSISTENT, TERMS = 0.01, 4


@dataclass(frozen=True)
class Volatile:
    """One component. Unless `is_confirmed`, no boiling point vouches for its equation."""

    name: str
    equation: Antoine | Dippr
    source: str
    is_confirmed: bool = True
    dimers: tuple[str, float, float] | None = None

    def pressures(self, temperatures: Array) -> Array:
        found: Array = np.exp([self.equation.ln_kilopascals(t) for t in temperatures])
        if not (np.isfinite(found) & (found > 0)).all():
            raise InputError(
                f"the vapour-pressure equation of “{self.name}” gives no number between "
                f"{min(temperatures):g} and {max(temperatures):g} K; check its form and units"
            )
        return found

    def constants(self, temperatures: Array) -> Array:
        """Of its dimers, in 1/kPa."""
        _, a, b = self.dimers or ("", -np.inf, 0.0)
        found: Array = 10 ** (a + b / temperatures) / KPA_PER_MMHG
        return found

    def record(self) -> VapourPressureUsed:
        dimers = f"dimers with the constant of {self.dimers[0]} acid" if self.dimers else ""
        return VapourPressureUsed(
            component=self.name, equation=self.equation, source=self.source, dimers=dimers
        )


def volatile(
    component: Component, substance: Substance, given: Mapping[str, Antoine | Dippr]
) -> Volatile:
    name, dimers = component.name, None
    if substance.is_carboxylic_acid:
        try:
            cas = identify_component(component).cas
        except UnknownCompoundError:  # an acid by the user's own groups
            cas = None
        dimers = DIMERS.get(cas or "", DIMERS[OTHER_ACIDS])
    if name in given:
        return Volatile(name, given[name], "given by you", dimers=dimers)
    try:
        curve = vapour_curve(component.cas or name, unconfirmed=True)
    except UnknownCompoundError as error:
        raise InputError(
            f"its vapour-liquid data need the vapour pressure of “{name}”, but {error}. Give an "
            "equation for it in the option vapour_pressures"
        ) from None
    return Volatile(name, curve.equation(), curve.source, bool(substance.vapour), dimers)


@dataclass(frozen=True)
class Vapour:
    """`[point, component]`: the pure liquids' pressures in kPa, and their dimers' constants."""

    saturated: Array
    constants: Array

    @classmethod
    def at(
        cls, volatiles: list[Volatile], temperatures: Array, factors: tuple[float, float] = (1, 1)
    ) -> "Vapour":
        saturated = np.column_stack([each.pressures(temperatures) for each in volatiles])
        constants = np.column_stack([each.constants(temperatures) for each in volatiles])
        return cls(saturated * factors, constants)

    @property
    def monomers(self) -> Array:
        """Their pressure over each pure liquid."""
        found: Array = 2 * self.saturated / (1 + np.sqrt(1 + 4 * self.constants * self.saturated))
        return found

    def over(self, activities: Array) -> tuple[Array, Array]:
        """The pressure, and the first component's fraction as an analysis finds it.

        Two acids form mixed dimers at random.
        """
        monomers, roots = activities * self.monomers, np.sqrt(self.constants)
        paired = (roots * monomers).sum(axis=1, keepdims=True)
        amounts = monomers * (1 + 2 * roots * paired)
        return monomers.sum(axis=1) + paired[:, 0] ** 2, amounts[:, 0] / amounts.sum(axis=1)


def pure_factors(data: BinaryData, volatiles: list[Volatile]) -> list[float | None]:
    """For each component, the set's own pure pressures over the equation's; None without any."""
    temperatures, x, pressures = np.array([data.T, data.x, data.values])
    return [
        math.exp(np.log(pressures[own] / each.pressures(temperatures[own])).mean())
        if own.any()
        else None
        for each, own in zip(volatiles, (x == 1, x == 0), strict=True)
    ]


@dataclass(frozen=True)
class PressureFit:
    """g^E as a Legendre series, fitted to bubble pressures alone. It assumes no model."""

    terms: Array

    @classmethod
    def of(cls, data: BinaryData, vapour: Vapour, rows: NDArray[np.bool_]) -> "PressureFit":
        x = np.array(data.x)

        def misses(terms: Array) -> Array:
            found: Array = np.log(cls(terms).bubble_points(x, vapour)[0] / data.values)[rows]
            return found

        return cls(scipy.optimize.least_squares(misses, np.zeros(TERMS)).x)

    def bubble_points(self, x: Array, vapour: Vapour) -> tuple[Array, Array]:
        series, terms = np.polynomial.legendre, self.terms
        value, rise = (series.legval(2 * x - 1, c) for c in (terms, 2 * series.legder(terms)))
        excess, slope = x * (1 - x) * value, (1 - 2 * x) * value + x * (1 - x) * rise
        ln_gammas = np.column_stack([excess + (1 - x) * slope, excess - x * slope])
        return vapour.over(np.column_stack([x, 1 - x]) * np.exp(ln_gammas.clip(-30, 30)))


def point_test(
    data: BinaryData, vapour: Vapour, used: Array, fit: PressureFit | None = None
) -> ConsistencyTest | None:
    """Fit g^E to the pressures alone, and see whether the measured vapour follows from it.

    Van Ness, Byer and Gibbs, AIChE J. 19 (1973) 238, with the Legendre series of Fredenslund,
    Gmehling and Rasmussen (1977). None with too few vapour fractions.
    """
    x, y = np.array(data.x), np.array(data.y or [None] * len(data), dtype=float)
    mixed = (used > 0) & (x > 0) & (x < 1)
    if (mixed & np.isfinite(y)).sum() < TERMS + 2:
        return None
    predicted = (fit or PressureFit.of(data, vapour, mixed)).bubble_points(x, vapour)[1]
    miss = float(np.nanmean(np.abs(predicted - y)[mixed]))
    return ConsistencyTest(mean_y_miss=miss, is_passed=miss <= CONSISTENT)
