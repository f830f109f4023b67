"""Critical constants by name, from the compilations in `chemicals`."""

from dataclasses import dataclass

from tieline.intake.lookup.blends import Blend, identify_component
from tieline.intake.lookup.compounds import Compound, UnknownCompoundError
from tieline.intake.lookup.indexing import ESTIMATES
from tieline.measurements import Component


@dataclass(frozen=True)
class CriticalConstants:
    """Tc in K, Pc in Pa, Vc in m³/mol; None where no compilation has the value.

    `sources` names the compilation of each constant that was found.
    """

    compound: Compound
    Tc: float | None
    Pc: float | None
    Vc: float | None
    Zc: float | None
    omega: float | None
    sources: dict[str, str]


def critical_constants(component: Component) -> CriticalConstants:
    """Raises `UnknownCompoundError` unless the component is one definite compound."""
    from chemicals import acentric, critical

    compound = identify_component(component)
    if isinstance(compound, Blend):
        raise UnknownCompoundError("a blend has no critical constants of its own")
    if compound.cas is None:
        raise UnknownCompoundError("the compound database has only its formula")
    values: dict[str, float | None] = {}
    sources = {}
    for name in ("Tc", "Pc", "Vc", "Zc", "omega"):
        module = acentric if name == "omega" else critical
        methods = getattr(module, f"{name}_methods")(compound.cas)
        method = next((method for method in methods if method not in ESTIMATES), None)
        values[name] = float(getattr(module, name)(compound.cas, method=method)) if method else None
        if method:
            sources[name] = method
    return CriticalConstants(compound, **values, sources=sources)
