"""Densities of pure liquids by name, from correlations of measurements; none is estimated."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from tieline.intake.lookup.compounds import Compound, UnknownCompoundError

# thermo's names, best first, with what we allow for the relative error of each.
CORRELATIONS = {
    "HEOS_FIT": ("reference equation of state", 0.002),
    "DIPPR_PERRY_8E": ("DIPPR correlation in Perry's Handbook", 0.007),
    "VDI_PPDS": ("PPDS correlation in the VDI Heat Atlas", 0.007),
}
# A solid solute is taken as a supercooled liquid, this far below its correlation's range.
MOST_SUPERCOOLING = 120.0
ERROR_PER_KELVIN_SUPERCOOLED = 2e-4
# Near its critical point a liquid swells, but not when it is dissolved in another.
NEAR_CRITICAL, NEAR_CRITICAL_ERROR = 0.85, 0.15
ROOM_TEMPERATURE, ROOM_RANGE, HIGHEST_MELTING_POINT = 295.65, 60.0, 305.0
HANDBOOK_ERROR = 0.01
# Most liquids expand by less than this per kelvin.
EXPANSION = 0.0013


@dataclass(frozen=True)
class LiquidDensity:
    """In kg/m³, with a relative `error`."""

    value: float
    error: float
    source: str


def liquid_density(compound: Compound, T: float) -> LiquidDensity:
    """Raises `UnknownCompoundError` if no table has the liquid at this temperature."""
    if compound.cas is None:
        raise UnknownCompoundError("the compound database has only its formula")
    found = _correlated(compound, T) or _from_handbook(compound.cas, T)
    if found is None:
        raise UnknownCompoundError(f"no table has {compound} as a liquid at {T:g} K")
    return found


@lru_cache(maxsize=256)
def _correlations(compound: Compound) -> Any:
    from thermo import VolumeLiquid

    return VolumeLiquid(CASRN=compound.cas, MW=compound.molar_mass)


def _correlated(compound: Compound, T: float) -> LiquidDensity | None:
    volume = _correlations(compound)
    limits = {name: volume.T_limits[name] for name in CORRELATIONS if name in volume.all_methods}
    reach = {name: max(low - T, 0) for name, (low, high) in limits.items() if high > T}
    if not reach or min(reach.values()) > MOST_SUPERCOOLING:
        return None
    name = min(reach, key=reach.__getitem__)
    source, error = CORRELATIONS[name]
    value = compound.molar_mass / 1000 / volume.calculate(T + reach[name], name)
    if reach[name]:
        # Polynomial fits run wild outside their range, so the line is continued from its end.
        warmer = compound.molar_mass / 1000 / volume.calculate(T + reach[name] + 10, name)
        value += (value - warmer) * reach[name] / 10
        source += ", continued below its range"
    error += ERROR_PER_KELVIN_SUPERCOOLED * reach[name]
    if NEAR_CRITICAL * max(high for _, high in limits.values()) < T:
        error = NEAR_CRITICAL_ERROR
    return LiquidDensity(value, error, source)


def _from_handbook(cas: str, T: float) -> LiquidDensity | None:
    """The table gives crystals' densities too, and those of gases when they are liquefied."""
    from chemicals.miscdata import CRC_organic_data as table

    distance = abs(T - ROOM_TEMPERATURE)
    if cas not in table.index or distance > ROOM_RANGE:
        return None
    density, melting, boiling, refraction = (
        float(table.at[cas, key]) for key in ("rho", "Tm", "Tb", "RI")
    )
    is_molten = refraction > 0 if math.isnan(melting) else melting < HIGHEST_MELTING_POINT
    if not (density > 0 and is_molten) or boiling < ROOM_TEMPERATURE:
        return None
    source = "CRC Handbook, at room temperature"
    return LiquidDensity(density, HANDBOOK_ERROR + EXPANSION * distance, source)
