"""What is known of a component besides the data: its UNIFAC groups and its vapour pressure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

import numpy as np
from pydantic import TypeAdapter

from tieline.intake.lookup.blends import Blend, identify_substance
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.lookup.volatility import vapour_curve
from tieline.measurements import Component
from tieline.models.vapour import Antoine, Dippr

UnifacVariant = Literal["modified", "lle"]
Groups = Mapping[int, float]
# COOH and HCOOH, in modified UNIFAC.
ACID_GROUPS = {42, 43}
# In kPa.
ATMOSPHERE = 101.325


@dataclass(frozen=True)
class Substance:
    """`groups` count subgroups by thermo's numbers. `no_groups` and `no_vapour` say why not."""

    name: str
    match: str = ""
    groups: Mapping[UnifacVariant, Groups] = field(default_factory=dict)
    no_groups: str = ""
    vapour: Antoine | Dippr | None = None
    no_vapour: str = ""

    @property
    def boiling_point(self) -> float | None:
        """In K, at 1 atm."""
        if self.vapour is None:
            return None
        temperatures = np.arange(100.0, 900.0, 5.0)
        excess = np.array([*map(self.vapour.ln_kilopascals, temperatures)]) - np.log(ATMOSPHERE)
        for k in np.flatnonzero((excess[:-1] <= 0) & (excess[1:] > 0))[:1]:
            return float(1 / np.interp(0, excess[k : k + 2], 1 / temperatures[k : k + 2]))
        return None

    @property
    def is_carboxylic_acid(self) -> bool:
        return bool(ACID_GROUPS & self.groups.get("modified", {}).keys())


def substances_of(components: Sequence[Component]) -> list[Substance]:
    """Never raises: an unknown compound does not stand in the way of a fit."""
    return [_substance(component.name, component.cas or component.name) for component in components]


@lru_cache(maxsize=1024)
def _substance(name: str, identity: str) -> Substance:
    from thermo.unifac import UNIFAC_group_assignment_DDBST

    try:
        compound = identify_substance(identity)
    except UnknownCompoundError as error:
        return Substance(name, no_groups=str(error), no_vapour=str(error))
    found = {}
    if not isinstance(compound, Blend) and compound.cas:
        found = UNIFAC_group_assignment_DDBST(compound.cas, "MODIFIED_UNIFAC")
    groups: dict[UnifacVariant, Groups] = {"modified": found} if found else {}
    no_groups = "" if found else f"no UNIFAC groups are stored for {compound}"
    try:
        curve = vapour_curve(identity)
    except UnknownCompoundError as error:
        return Substance(name, str(compound), groups, no_groups, no_vapour=str(error))
    vapour: Antoine | Dippr = TypeAdapter(Antoine | Dippr).validate_python(
        curve.coefficients | {"form": curve.form, "valid": curve.valid}
    )
    return Substance(name, str(compound), groups, no_groups, vapour)
