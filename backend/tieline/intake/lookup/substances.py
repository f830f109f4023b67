"""What is known of a component besides the data: its UNIFAC groups and its vapour pressure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from tieline.errors import InputError, concerning
from tieline.intake.lookup.blends import identify_substance
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.lookup.groups import Assignment, groups_of, typed_groups
from tieline.intake.lookup.subgroups import Groups, UnifacVariant
from tieline.intake.lookup.volatility import vapour_curve
from tieline.measurements import Component
from tieline.models.parameters import component_index
from tieline.models.vapour import Antoine, Dippr

# COOH and HCOOH, in modified UNIFAC.
ACID_GROUPS = {42, 43}
# In kPa.
ATMOSPHERE = 101.325


@dataclass(frozen=True)
class Substance:
    """`no_groups` and `no_vapour` say why modified UNIFAC has no groups, or there is no curve."""

    name: str
    match: str = ""
    assignment: Assignment = field(default_factory=Assignment)
    vapour: Antoine | Dippr | None = None
    no_vapour: str = ""

    @property
    def groups(self) -> Mapping[UnifacVariant, Groups]:
        return self.assignment.groups

    @property
    def no_groups(self) -> str:
        return self.assignment.missing.get("modified", "")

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


def substances_of(
    components: Sequence[Component], groups: Mapping[str, str] | None = None
) -> list[Substance]:
    """Only the user's `groups` can be refused: an unknown compound does not hinder a fit."""
    typed = typed_assignments([component.name for component in components], groups or {})
    return [
        replace(_substance(one.name, identity), assignment=typed.get(k) or groups_of(identity))
        for k, one in enumerate(components)
        for identity in [one.cas or one.name]
    ]


def typed_assignments(names: list[str], groups: Mapping[str, str]) -> dict[int, Assignment]:
    """`groups` has a text for some components, which it names or numbers."""
    typed = {}
    for reference, text in groups.items():
        k = component_index(names, reference, "groups")
        with concerning(f"groups of {names[k]}"):
            if k in typed:
                raise InputError("they are given twice")
            typed[k] = typed_groups(text)
    return typed


@lru_cache(maxsize=1024)
def _substance(name: str, identity: str) -> Substance:
    match = ""
    try:
        match = str(identify_substance(identity))
        curve = vapour_curve(identity)
    except UnknownCompoundError as error:
        return Substance(name, match, no_vapour=str(error))
    return Substance(name, match, vapour=curve.equation())
