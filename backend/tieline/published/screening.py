"""How far each published set on a pair can be trusted: by itself, and beside the others.

No activity model is involved, so this is quick and needs no compiled code.
docs/method/published.md gives the rules.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from tieline.arrays import Array
from tieline.binary_data import BinaryData
from tieline.errors import InputError
from tieline.intake.lookup.substances import ATMOSPHERE, substances_of
from tieline.published.finding import Literature
from tieline.published.sets import load_sets
from tieline.regression.joint.vapour import (
    CONSISTENT,
    HIGHEST_PRESSURE,
    PURE_TOLERANCE,
    TERMS,
    PressureFit,
    Vapour,
    point_test,
    pure_factors,
    volatile,
)
from tieline.store.published import PublishedSet

# In K from the tie lines: what one unit of cost stands for, and how far a set may lie on average.
STEP = 30.0
FARTHEST = {"vle": 150.0, "gamma-infinity": 80.0, "excess-enthalpy": 50.0}
# Of each kind, and of the sets near 1 atm, only so many of the nearest are examined.
MOST_EXAMINED = 8
# Two good sets differ by at most the first at one temperature, and the second more for each K.
ALLOWED = {"vle": (0.03, 0.001), "gamma-infinity": (0.3, 0.015), "excess-enthalpy": (150.0, 20.0)}
# A smooth curve misses good pressures by at most this much in ln P.
SMOOTH = 0.04
# Excess enthalpies that leave a wider range of x without a point may be of a pair that splits.
ENTHALPY_HOLE = 0.3


@dataclass(eq=False)
class Screened:
    """A set with a `flaw` is neither proposed nor judged by. Otherwise a lower `cost` is better.

    Its `data` have the components in the order of the pair. `distance` is the mean one of its
    points from the tie lines, in K.
    """

    about: PublishedSet
    data: BinaryData
    distance: float
    flaw: str = ""
    cost: float = 0.0
    rows: NDArray[np.bool_] = field(init=False)
    # Only of vapour-liquid data.
    fit: PressureFit | None = None
    vapour: Vapour | None = None

    def __post_init__(self) -> None:
        self.T, self.x, self.values = np.array([self.data.T, self.data.x, self.data.values])
        self.rows = (self.x > 0) & (self.x < 1) | (self.data.kind == "gamma-infinity")

    @property
    def solutes(self) -> set[int]:
        """Of γ∞: which of the pair it has as the solute."""
        return {*self.x.astype(int).tolist()}

    @property
    def from_boiling(self) -> float:
        """Of vapour-liquid data: how far their pressures are from 1 atm, in ln P."""
        return float(np.abs(np.log(self.values[self.rows] / ATMOSPHERE)).mean())

    @property
    def hole(self) -> float:
        """The longest stretch of compositions without a point."""
        return float(np.diff(np.unique([0, 1, *self.x[self.rows]])).max())

    def disagreement(self, other: "Screened") -> float | None:
        """In units of what two good sets may differ by. None if they cannot be compared."""
        if other.data.kind != self.data.kind:
            return None
        both = [*self._misses(other), *other._misses(self)]
        return float(np.median(both)) if both else None

    def _misses(self, other: "Screened") -> list[float]:
        """Of the other's points, each against this set's nearest."""
        kind, own = self.data.kind, np.flatnonzero(self.rows)
        within = other.rows & (other.x >= self.x[own].min()) & (other.x <= self.x[own].max())
        if not within.any():
            return []
        # A γ∞ is compared with one of the same solute, however far that is in temperature.
        across = np.abs(other.x[:, None] - self.x[own]) * (100 if kind == "gamma-infinity" else 1)
        apart = np.abs(other.T[:, None] - self.T[own])
        nearest = (across + apart / 100).argmin(axis=1)
        gaps = apart[np.arange(len(nearest)), nearest]
        if self.fit and other.vapour:
            misses = np.log(self.fit.bubble_points(other.x, other.vapour)[0] / other.values)
        elif kind == "gamma-infinity":
            misses = np.log(self.values[own][nearest] / other.values)
        else:
            misses = np.array([*map(self._enthalpy, other.x, self.T[own][nearest])]) - other.values
        least, per_kelvin = ALLOWED[kind]
        found: list[float] = (np.abs(misses) / (least + per_kelvin * gaps))[within].tolist()
        return found

    def _enthalpy(self, x: float, temperature: float) -> float:
        isotherm = np.flatnonzero(self.rows & (np.abs(self.T - temperature) < 1))
        isotherm = isotherm[self.x[isotherm].argsort()]
        return float(np.interp(x, [0, *self.x[isotherm], 1], [0, *self.values[isotherm], 0]))


def screened(
    literature: Literature, pair: tuple[int, int], temperatures: tuple[float, float]
) -> list[Screened]:
    """The pair's sets that are nearest to these temperatures or to boiling, the nearest first."""
    components = [literature.components[k] for k in pair]
    sets = [each for each in literature.on(components) if each.kind != "tie-lines"]
    found = []
    for each in load_sets(literature.database, _worth_examining(sets, temperatures)):
        assert isinstance(each.data, BinaryData)
        is_turned = each.about.substances[0] != literature.substances[pair[0]]
        data = each.data.swapped() if is_turned else each.data
        found.append(Screened(each.about, data, _distance(np.array(data.T), temperatures)))
        _examine(found[-1])
    sound = [each for each in found if not each.flaw]
    dissents = [_dissent(each, sound) for each in sound]
    for one, dissent in zip(sound, dissents, strict=True):
        one.cost += dissent
        one.flaw = "disagrees with most other articles" * (dissent > 1)
    return sorted(found, key=lambda each: each.cost + each.distance / STEP)


def _distance(measured: Array, temperatures: tuple[float, float]) -> float:
    return float(np.abs(measured - measured.clip(*temperatures)).mean())


def _worth_examining(
    sets: Sequence[PublishedSet], temperatures: tuple[float, float]
) -> list[PublishedSet]:
    def nearness(each: PublishedSet) -> float:
        return _distance(np.linspace(*each.temperatures, 5), temperatures) + STEP / each.points

    def from_boiling(each: PublishedSet) -> float:
        return float(np.abs(np.log(np.divide(each.pressures or (), ATMOSPHERE))).max())

    by_kind = {kind: [each for each in sets if each.kind == kind] for kind in FARTHEST}
    ranked = [sorted(own, key=nearness) for own in by_kind.values()]
    ranked.append(sorted(by_kind["vle"], key=lambda each: from_boiling(each) + 1 / each.points))
    return [*dict.fromkeys(each for own in ranked for each in own[:MOST_EXAMINED])]


def _examine(one: Screened) -> None:
    kind = one.data.kind
    if kind == "vle":
        one.flaw = _examine_vapour(one)
    elif kind == "excess-enthalpy" and one.hole > ENTHALPY_HOLE:
        one.flaw = "covers only part of the range"
    is_boiling = kind == "vle" and not one.flaw and one.from_boiling < 0.2
    if not (one.flaw or is_boiling) and one.distance > FARTHEST[kind]:
        one.flaw = "far from your temperatures"
    one.cost += 1 / max(one.rows.sum(), 1) + (kind != "gamma-infinity") * 2 * one.hole


def _examine_vapour(one: Screened) -> str:
    """Its flaw, if it has one."""
    data = one.data
    if one.rows.any() and not (one.rows & (one.values <= HIGHEST_PRESSURE)).any():
        return f"above {HIGHEST_PRESSURE:g} kPa"
    one.cost += 2 * float(np.mean(one.values > HIGHEST_PRESSURE))
    one.rows &= one.values <= HIGHEST_PRESSURE
    if len(np.unique(one.x[one.rows])) <= TERMS:
        return "too few mixtures to check"
    try:
        known = zip(data.components, substances_of(data.components), strict=True)
        volatiles = [volatile(component, substance, {}) for component, substance in known]
        first, second = (factor or 1.0 for factor in pure_factors(data, volatiles))
        one.vapour = Vapour.at(volatiles, one.T, (first, second))
    except InputError:
        return "needs a vapour pressure that is not known"
    if max(first, second, 1 / first, 1 / second) > PURE_TOLERANCE:
        return "its pure liquids miss their vapour pressures"
    one.fit = PressureFit.of(data, one.vapour, one.rows)
    misses = np.log(one.fit.bubble_points(one.x, one.vapour)[0] / one.values)[one.rows]
    scatter = float(np.sqrt(np.mean(misses**2)))
    test = point_test(data, one.vapour, one.rows.astype(float), one.fit)
    if test and test.mean_y_miss > 2.5 * CONSISTENT:
        return "fails the point test by far"
    one.cost += scatter / SMOOTH + (test.mean_y_miss / CONSISTENT / 2 if test else 0.4)
    return "" if scatter <= SMOOTH else "no smooth curve follows its pressures"


def _dissent(one: Screened, sets: Sequence[Screened]) -> float:
    """Above 1 if most other articles disagree. One against one decides nothing."""
    by_article: dict[str, list[float]] = {}
    for other in sets:
        if other.about.doi != one.about.doi and (found := one.disagreement(other)) is not None:
            by_article.setdefault(other.about.doi, []).append(found)
    ranked = sorted(float(np.median(found)) for found in by_article.values())
    if len(ranked) < 2:
        return min(ranked[0], 1.0) if ranked else 0.5
    return ranked[(len(ranked) - 1) // 2]
