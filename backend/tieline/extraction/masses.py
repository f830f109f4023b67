"""The molar masses for working in mass. Data in mole fractions often come without them."""

from typing import NamedTuple

from tieline.errors import InputError
from tieline.intake.lookup.molar_masses import with_molar_masses
from tieline.measurements import Component
from tieline.models.parameters import ParameterSet


class MolarMasses(NamedTuple):
    """`values` is None unless all are known. `notes` show the matches of a look-up."""

    values: list[float] | None
    notes: list[str]


def molar_masses_of(parameter_set: ParameterSet) -> MolarMasses:
    """Those of a result, or else looked up."""
    if (stated := getattr(parameter_set, "molar_masses", None)) and all(stated):
        return MolarMasses(stated, [])
    names = parameter_set.components
    numbers = getattr(parameter_set, "cas_numbers", None) or [None] * len(names)
    try:
        found, matches = with_molar_masses(
            [Component(name, cas=cas) for name, cas in zip(names, numbers, strict=True)]
        )
    except InputError:
        return MolarMasses(None, [])
    values = [each.molar_mass for each in found if each.molar_mass]
    return MolarMasses(values, [f"The molar masses were looked up. {' '.join(matches)}"])
