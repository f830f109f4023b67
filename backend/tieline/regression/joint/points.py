"""A set of binary data as a block of the fit, and against the model."""

from collections.abc import Sequence
from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tieline.arrays import Array
from tieline.binary_data import BinaryData
from tieline.equilibrium.pairs import ANY_DEPTH, pair_gaps
from tieline.errors import InputError
from tieline.models.catalogue import R_JOULES
from tieline.models.mixture import ln_gammas, mixture_at
from tieline.models.parameters import ParameterSet
from tieline.regression.blocks import Block
from tieline.regression.joint.result import BinaryFit
from tieline.regression.joint.vapour import (
    HIGHEST_PRESSURE,
    PURE_TOLERANCE,
    Vapour,
    Volatile,
    point_test,
    pure_factors,
)
from tieline.regression.kernels import points_block as slots
from tieline.regression.kernels.evaluation import POINTS_BLOCK
from tieline.wording import counted

# What a good model leaves of good data: in ln P, ln γ∞ and J/mol; and in a vapour fraction.
EXPECTED = {"vle": 0.015, "gamma-infinity": 0.15, "excess-enthalpy": 150.0}
EXPECTED_Y = 0.015
MEASURES = {"vle": "ln P", "gamma-infinity": "ln γ∞", "excess-enthalpy": "hᴱ / (J/mol)"}
_QUANTITIES = {
    "vle": slots.BUBBLE_POINT,
    "gamma-infinity": slots.LN_GAMMA,
    "excess-enthalpy": slots.ENTHALPY,
}
# A set that is off by its expected error weighs like so many mole fractions, each so far off:
# ten ternary tie lines, however many points it has. With under FEWEST, it weighs less.
FRACTIONS, FRACTION_ERROR, FEWEST = 60, 0.006, 3
# The errors of one set are much alike, so a standard error counts at most this many points.
DOZEN = 12
# Beyond this many errors, a point pulls no harder.
KNEE = 3.0
# In K, to either side. An excess enthalpy is the slope of g in T.
STEP = 0.01
# Over two liquids the vapour stays within this, while the liquid moves by at least that.
FLAT_Y, FLAT_P, FLAT_T, FLAT_WIDTH = 0.002, 0.001, 0.06, 0.15


class BinaryPoints(Block):
    """`is_one_liquid` keeps the pair from splitting at the temperatures of the data."""

    kind = POINTS_BLOCK

    def __init__(self, data: BinaryData, weight: float, volatiles: Sequence[Volatile] = ()) -> None:
        self.data, self.names, self.weight, self.volatiles = data, data.names, weight, [*volatiles]
        self.at, self.x, self.values = np.array([data.T, data.x, data.values])
        self.y = np.array(data.y or [None] * len(data), dtype=float)
        self.used, self.remarks, self.warnings = np.ones(len(data)), list[str](), list[str]()
        self.is_one_liquid, self.has_two_liquids, self.factors = False, False, (1.0, 1.0)
        self.is_decisive = data.kind == "vle"
        if data.kind != "gamma-infinity":
            self.used *= (self.x > 0) & (self.x < 1)
        if data.kind == "vle":
            self._prepare_vapour()
        if not self.used.any():
            raise InputError("it has no point on a mixture of one liquid")
        self._rows = np.flatnonzero(self.used)[np.argsort(self.at[self.used > 0], kind="stable")]
        steps = [-STEP, STEP] if data.kind == "excess-enthalpy" else [0.0]
        self.temperatures = np.add.outer(self.at[self._rows], steps).ravel()
        self.conditions = min(len(self._rows), DOZEN)
        self.count, self.most_limits = round(FRACTIONS * min(len(self._rows) / FEWEST, 1)), 16

    def _prepare_vapour(self) -> None:
        if (too_high := self.values > HIGHEST_PRESSURE).any():
            limit = f"above {HIGHEST_PRESSURE:g} kPa, where our vapour model no longer holds"
            self.warnings.append(f"Left out: {counted(too_high.sum(), 'point')} {limit}.")
        flat = self._over_two_liquids()
        if flat.any():
            self.remarks.append(f"Left out: {counted(flat.sum(), 'point')} over two liquids.")
        self.used, self.has_two_liquids, factors = (
            self.used * ~(too_high | flat),
            bool(flat.any()),
            [],
        )
        for each, factor in zip(
            self.volatiles, pure_factors(self.data, self.volatiles), strict=True
        ):
            is_near = factor is not None and 1 / PURE_TOLERANCE < factor < PURE_TOLERANCE
            factors.append(factor if factor and is_near else 1.0)
            about = f"vapour pressure of {each.name}"
            if factor and not is_near:
                self.warnings.append(
                    f"Its pure points are {factor:.3g} times the {about} ({each.source}). Check "
                    "the unit of pressure, the order of the components, or give the equation."
                )
            elif factor and abs(factor - 1) > 0.005:
                self.remarks.append(f"The {about} is scaled by {factor:.3f} to its pure points.")
            elif not factor and not each.is_confirmed:
                self.warnings.append(f"Nothing confirms the {about} ({each.source}).")
            low, high = each.equation.valid or (0, np.inf)
            if not factor and (self.at.min() < low - 10 or self.at.max() > high + 10):
                self.remarks.append(f"The {about} is extrapolated beyond {low:g} to {high:g} K.")
        self.factors = factors[0], factors[1]
        self.vapour = Vapour.at(self.volatiles, self.at, self.factors)

    def _over_two_liquids(self) -> NDArray[np.bool_]:
        """Three or more points that differ only in the liquid, without boiling like a pure one."""
        alike = np.abs(np.subtract.outer(self.at, self.at)) < FLAT_T
        alike &= np.abs(np.log(np.divide.outer(self.values, self.values))) < FLAT_P
        alike &= ~(np.abs(np.subtract.outer(self.y, self.y)) > FLAT_Y)
        alike &= (self.x > 0) & (self.x < 1)
        # Without a vapour to tell, a flat azeotrope would pass for two liquids.
        least = np.where(np.isnan(self.y), 3 * FLAT_WIDTH, FLAT_WIDTH)
        widths = np.array([np.ptp(self.x[row]) if row.sum() >= 3 else 0 for row in alike])
        flat: NDArray[np.bool_] = widths >= least
        return flat

    @property
    def widest_hole(self) -> float:
        """The longest stretch of compositions without a point."""
        return float(np.diff(np.unique([0, 1, *self.x[self.used > 0]])).max())

    def errors(self) -> Array:
        """The expected one, or a larger one that is stated."""
        stated = np.array(self.data.uncertainties or [0] * len(self.data), dtype=float)
        relative = 1 if self.data.kind == "excess-enthalpy" else self.values
        errors: Array = np.hypot(EXPECTED[self.data.kind], np.nan_to_num(stated) / relative)
        return errors

    def arrays(self, refinement: int) -> list[NDArray[Any]]:
        each = FRACTION_ERROR * np.sqrt(self.weight * self.count / len(self._rows))
        rows = np.zeros((len(self.data), slots.COLUMNS))
        rows[:, slots.X], rows[:, slots.KNEE] = self.x, KNEE * each
        rows[:, slots.ROOT] = each / self.errors()
        if self.data.kind == "excess-enthalpy":
            per_joule = -2 * STEP / (R_JOULES * self.at**2)
            rows[:, slots.VALUE] = per_joule * self.values
            rows[:, slots.ROOT] /= per_joule
        elif self.data.kind == "gamma-infinity":
            rows[:, slots.VALUE] = np.log(self.values)
        else:
            pressures = self.values[:, None]
            rows[:, slots.Y] = np.nan_to_num(self.y)
            rows[:, slots.Y_ROOT] = each / EXPECTED_Y * np.isfinite(self.y)
            rows[:, slots.PURE : slots.DIMERS] = self.vapour.monomers / pressures
            rows[:, slots.DIMERS :] = np.sqrt(self.vapour.constants * pressures)
        return [rows[self._rows], np.array([[_QUANTITIES[self.data.kind], self.is_one_liquid]])]

    def faults(self, parameter_set: ParameterSet) -> list[str]:
        low, high = self.temperatures[[0, -1]]
        for t in np.unique(np.linspace(low, high, 5)) if self.is_one_liquid else ():
            if pair_gaps(mixture_at(parameter_set, t), ANY_DEPTH)[0, 1]:
                pair = " + ".join(self.names)
                return [f"At {t:g} K the model splits {pair}, whose vapour data show one liquid."]
        return []

    def calculated(self, parameter_set: ParameterSet) -> tuple[Array, Array | None]:
        """The values, and the vapour. Over the model's two liquids, it is that of either."""
        liquids = np.column_stack([self.x, 1 - self.x])

        def at(temperatures: Array) -> Array:
            rows = zip(temperatures, liquids, strict=True)
            return np.vstack([ln_gammas(mixture_at(parameter_set, t), x[None]) for t, x in rows])

        if self.data.kind == "gamma-infinity":
            return np.exp((at(self.at) * (1 - liquids)).sum(axis=1).clip(max=600)), None
        if self.data.kind == "excess-enthalpy":
            rise = (liquids * (at(self.at + STEP) - at(self.at - STEP))).sum(axis=1) / (2 * STEP)
            return -R_JOULES * self.at**2 * rise, None
        for t in () if self.is_one_liquid else np.unique(self.at):
            for gap in pair_gaps(mixture_at(parameter_set, t))[0, 1]:
                liquids[(self.at == t) & (self.x > gap[0, 0]) & (self.x < gap[1, 0])] = gap[0]
        return self.vapour.over(liquids * np.exp(at(self.at).clip(max=300)))

    def boiling(self, parameter_set: ParameterSet) -> dict[str, list[float]]:
        """The model's bubble point at each measured pressure; nothing if it is not found."""
        moved, slopes = copy(self), None
        moved.at, before = self.at + 0.5, (self.at, self.calculated(parameter_set)[0])
        for _ in range(12):
            try:
                moved.vapour = Vapour.at(self.volatiles, moved.at, self.factors)
            except InputError:
                break
            pressures, y = moved.calculated(parameter_set)
            misses = np.log(pressures / self.values)
            if y is not None and np.abs(misses).max() < 1e-4:
                return {"boiling_T": moved.at.tolist(), "boiling_y": y.tolist()}
            if slopes is None:  # ln P is nearly straight in 1/T
                slopes = np.log(pressures / before[1]) / (1 / moved.at - 1 / before[0])
            if not (np.isfinite(misses) & (slopes < 0)).all():
                break
            moved.at = 1 / (1 / moved.at - misses / slopes).clip(0.7 / self.at, 1.3 / self.at)
        return {}

    def deviation(self, values: Array) -> float:
        is_relative = self.data.kind != "excess-enthalpy"
        misses = np.log(values / self.values) if is_relative else values - self.values
        return float(np.sqrt(np.mean(misses[self._rows] ** 2)))

    def fit(self, parameter_set: ParameterSet) -> BinaryFit:
        values, y = self.calculated(parameter_set)
        found: dict[str, Any] = {"calculated": values.tolist(), "in_fit": (self.used > 0).tolist()}
        if y is not None:
            misses = (y - self.y)[(self.used > 0) & np.isfinite(self.y)]
            found |= {
                "calculated_y": y.tolist(),
                "y_deviation": np.sqrt(np.mean(misses**2)) if len(misses) else None,
                "pressure_factors": self.factors,
                "consistency": point_test(self.data, self.vapour, self.used),
            }
        if self.data.is_isobaric:
            found |= self.boiling(parameter_set)
        return BinaryFit(data=self.data, **found)
