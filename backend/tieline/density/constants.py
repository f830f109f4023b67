"""Critical constants: looked up, overridden by the user, and held against the temperatures."""

from collections.abc import Mapping, Sequence

from scipy.constants import R

from tieline.density.options import CriticalValues
from tieline.density.result import Constants
from tieline.errors import InputError
from tieline.intake.densities.data import SAME_MOLAR_MASS, DensityData
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.lookup.critical import critical_constants
from tieline.measurements import Component
from tieline.wording import listed

GIVEN = "given"
FROM_SI = {"Tc": 1.0, "Pc": 1e-6, "Vc": 1e6, "omega": 1.0}
PLAUSIBLE_ZC = (0.05, 0.6)


class MissingConstantsError(InputError):
    """`missing` lists, by component, the fields of `CriticalValues` that the user must give.

    The message adds to `cause` how to give them on the command line.
    """

    def __init__(self, cause: str, hint: str, missing: dict[str, list[str]]) -> None:
        super().__init__(f"{cause}. {hint}")
        self.cause, self.missing = cause, missing


def constants_of(
    data: DensityData, given: Mapping[str, CriticalValues] | None = None
) -> list[Constants]:
    """What is known of each component. The first look-up takes a second or two."""
    given, components = given or {}, data.components
    for name in given.keys() - components.keys():
        raise InputError(f"constants: “{name}” is not one of {listed(list(components))}")
    return [_constants(name, mass, given.get(name)) for name, mass in components.items()]


def _constants(name: str, molar_mass: float, given: CriticalValues | None) -> Constants:
    values = given.model_dump(exclude_none=True) if given else {}
    sources, origin = dict.fromkeys(values, GIVEN), {}
    try:
        found = critical_constants(Component(name))
        if abs(found.compound.molar_mass / molar_mass - 1) > SAME_MOLAR_MASS:
            raise UnknownCompoundError(
                f"the name stands for {found.compound} of {found.compound.molar_mass:.2f} g/mol, "
                f"and the data say {molar_mass:g}"
            )
        origin = {"match": str(found.compound), "cas": found.compound.cas}
        for key in (FROM_SI.keys() & found.sources.keys()) - values.keys():
            values[key] = float(f"{getattr(found, key) * FROM_SI[key]:.10g}")
            sources[key] = f"chemicals ({found.sources[key]})"
    except UnknownCompoundError as error:
        origin = {"problem": str(error)}
    if given and {"Tc", "Pc", "Vc"} <= values.keys():
        compressibility = values["Pc"] * values["Vc"] / (R * values["Tc"])
        if not PLAUSIBLE_ZC[0] < compressibility < PLAUSIBLE_ZC[1]:
            raise InputError(
                f"constants: those of “{name}” give Zc = {compressibility:.3g}, where liquids have "
                "0.2 to 0.3; give Tc in K, Pc in MPa and Vc in cm³/mol"
            )
    sources = {key: sources[key] for key in FROM_SI if key in sources}
    return Constants.model_validate({"name": name, "sources": sources, **values, **origin})


def require(data: DensityData, constants: Sequence[Constants], needed: Sequence[str]) -> None:
    missing, causes = {}, []
    for one in constants:
        if keys := [key for key in needed if getattr(one, key) is None]:
            file = next(m.file for m in data.mixtures if one.name in m.components)
            missing[one.name] = keys
            causes.append(
                f"{file}{': ' * bool(file)}this model needs {listed(keys)} of “{one.name}”, but "
                f"{one.problem or 'no compilation has that'}"
            )
    if missing:
        name, keys = next(iter(missing.items()))
        example = f"--constants '{name}: {', '.join(f'{key}=…' for key in keys)}'"
        advice = f"Give them in K, MPa and cm³/mol ({example}), or fit redlich-kister"
        raise MissingConstantsError(". ".join(causes), advice, missing)


def check_temperatures(
    data: DensityData, constants: Sequence[Constants], strictly: bool
) -> list[str]:
    """Refuses a point above the critical temperature of all its components, or `strictly` of any.

    Returns a warning for each component that is above its own in a point that passes.
    """
    critical = {one.name: one.Tc for one in constants if one.Tc}
    warnings = {}
    for mixture in data.mixtures:
        for index, point in enumerate(mixture.points):
            present = [name for name, x in zip(mixture.components, point.x, strict=True) if x]
            above = [name for name in present if critical.get(name, float("inf")) <= point.T]
            if above and (strictly or above == present):
                limits = listed([f"{name} ({critical[name]:g} K)" for name in above])
                raise InputError(
                    f"{mixture.place(index)}: {point.T:g} K is above the critical temperature of "
                    f"{limits}, where there is no such liquid; check the temperature and its unit"
                )
            for name in above:
                warnings[name] = (
                    f"Some points are above the critical temperature of {name} "
                    f"({critical[name]:g} K); check the unit of temperature."
                )
    return list(warnings.values())
