"""Which compound each component is, for formats that must say so in their target's terms."""

from tieline.intake.lookup.blends import Blend, identify_substance
from tieline.intake.lookup.compounds import Compound, UnknownCompoundError
from tieline.models.parameters import ParameterSet
from tieline.report.exports.origins import provenance_of


def cas_numbers(result: ParameterSet) -> list[str | None]:
    """A stated number outranks the name, which may be a private label."""
    stated = provenance_of(result).cas_numbers or [None] * len(result.components)
    return [
        number or (found.cas if (found := _looked_up(name)) else None)
        for name, number in zip(result.components, stated, strict=True)
    ]


def molar_masses(result: ParameterSet) -> list[float | None]:
    """In g/mol."""
    if stated := provenance_of(result).molar_masses:
        return list(stated)
    named = zip(result.components, cas_numbers(result), strict=True)
    found = (_looked_up(number or name) for name, number in named)
    return [each.molar_mass if each else None for each in found]


def _looked_up(name: str) -> Compound | Blend | None:
    try:
        return identify_substance(name)
    except UnknownCompoundError:
        return None
