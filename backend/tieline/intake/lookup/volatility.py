"""Vapour pressures and SRK's constants by name, in the units of an equilibrium problem."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from tieline.intake.lookup.blends import Blend, identify_substance
from tieline.intake.lookup.compounds import Compound, UnknownCompoundError
from tieline.intake.lookup.critical import critical_constants
from tieline.intake.lookup.index import entry
from tieline.intake.lookup.indexing import LANDOLT
from tieline.measurements import Component
from tieline.models.vapour import Antoine, Dippr

RANGE_SLACK_KELVIN = 10.0
LN_PRESSURE_TOLERANCE = 0.1


@dataclass(frozen=True)
class VapourCurve:
    """`form` and `coefficients` are those of a problem file, and `valid` is in K."""

    compound: Compound
    source: str
    form: str
    coefficients: dict[str, float]
    valid: tuple[float, float]

    def equation(self) -> Antoine | Dippr:
        values = {**self.coefficients, "form": self.form, "valid": self.valid}
        return (Dippr if "E" in values else Antoine).model_validate(values)


@dataclass(frozen=True)
class SrkConstants:
    """`values` holds those of Tc (K), Pc (kPa) and omega that are tabulated."""

    compound: Compound
    source: str
    values: dict[str, float]


def vapour_curve(name: str, *, unconfirmed: bool = False) -> VapourCurve:
    """The first curve that agrees with the measured boiling point; some rows are far off.

    Failing that, one that is `unconfirmed` because no boiling point was measured in its range.
    """
    compound = identify_substance(name)
    if isinstance(compound, Blend):
        raise UnknownCompoundError("a blend has no vapour pressure of its own")
    cause = "no vapour pressure is tabulated"
    for curve in _tabulated(compound):
        miss = _miss_at_boiling_point(curve)
        # One in twenty of Landolt-Börnstein's rows misses by over 30 %, so none is taken on trust.
        is_trusted = curve.source != LANDOLT if miss is None else miss < LN_PRESSURE_TOLERANCE
        if is_trusted:
            return curve
        cause = "no measured boiling point confirms the vapour pressure tabulated"
    for curve in _tabulated(compound) if unconfirmed else ():
        if _miss_at_boiling_point(curve) is None:
            return curve
    raise UnknownCompoundError(f"{cause} for {compound}")


def _tabulated(compound: Compound) -> Iterator[VapourCurve]:
    for source, form, values, (low, high) in entry("vapour curves", compound.cas) or []:
        coefficients = dict(zip("ABCDE", values, strict=False))
        yield VapourCurve(compound, source, form, coefficients, (low, high))


def _miss_at_boiling_point(curve: VapourCurve) -> float | None:
    """|ln(P / 1 atm)|, or None if no boiling point was measured in the curve's range."""
    low, high = curve.valid
    boiling: float = entry("boiling point", curve.compound.cas) or math.nan
    if not low - RANGE_SLACK_KELVIN <= boiling <= high + RANGE_SLACK_KELVIN:
        return None
    a, b, c, *more = curve.coefficients.values()
    if more:
        ln_pascals = a + b / boiling + c * math.log(boiling) + more[0] * math.pow(boiling, more[1])
    else:
        ln_pascals = a + b / (boiling + c)
    return abs(ln_pascals - math.log(101_325))


def srk_constants(name: str) -> SrkConstants:
    found = critical_constants(Component(name))
    given = {"Tc": found.Tc, "Pc": found.Pc and found.Pc / 1000, "omega": found.omega}
    values = {key: value for key, value in given.items() if value is not None}
    if not values:
        raise UnknownCompoundError(f"no critical constants are tabulated for {found.compound}")
    source = ", ".join(dict.fromkeys(found.sources[key] for key in values))
    return SrkConstants(found.compound, source, values)
