"""Blends named like "cyclohexane + toluene (70:30 by mass)", whose constants are their members'."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from tieline.intake.lookup.compounds import Compound, UnknownCompoundError, identify
from tieline.measurements import Component

# With spaces, unlike the sign in "(+)-limonene".
PLUS = " + "
RATIO = re.compile(r"(.+)\( ?(\d+(?:\.\d+)?(?: ?[:/] ?\d+(?:\.\d+)?)+)[ ,]*([^()]*?) ?\)")
BY_MASS = re.compile(r"(by )?(mass|weight)|w/w|wt\.? ?%?", re.IGNORECASE)
BY_MOLE = re.compile(r"(by )?moles?|molar|mol/mol|mol ?%?", re.IGNORECASE)


@dataclass(frozen=True)
class Blend:
    """`shares` are the members' mole fractions."""

    members: list[Compound]
    shares: list[float]

    def mean(self, values: Iterable[float]) -> float:
        return sum(share * value for share, value in zip(self.shares, values, strict=True))

    @property
    def molar_mass(self) -> float:
        return self.mean(member.molar_mass for member in self.members)

    @property
    def cas(self) -> None:
        return None

    def __str__(self) -> str:
        parts = (f"{100 * x:.1f} mol % {m}" for x, m in zip(self.shares, self.members, strict=True))
        return "a blend of " + " and ".join(parts)


def identify_component(component: Component) -> Compound | Blend:
    """A CAS number outranks the name, which may be a private label."""
    return identify_substance(component.cas or component.name)


@lru_cache(maxsize=4096)
def is_substance(name: str) -> bool:
    try:
        identify_substance(name)
    except UnknownCompoundError:
        return False
    return True


def identify_substance(name: str) -> Compound | Blend:
    if PLUS not in name:
        return identify(name)
    match = RATIO.fullmatch(name.strip())
    if not match:
        raise UnknownCompoundError(
            "the blend's ratio is not stated; end its name like “(70:30 by mass)”"
        )
    names, ratio, basis = match[1].split(PLUS), match[2], match[3]
    amounts = [float(amount) for amount in re.split("[:/]", ratio)]
    if len(amounts) != len(names) or not all(amounts):
        raise UnknownCompoundError(
            f"the ratio {ratio} does not give each of the {len(names)} members a share above 0"
        )
    by_mass = BY_MASS.fullmatch(basis)
    if not by_mass and not BY_MOLE.fullmatch(basis):
        raise UnknownCompoundError(
            f"it is not clear whether {ratio} is by mass or by mole; end the name with "
            f"“({ratio} by mass)” or “({ratio} by mole)”, converting any other kind of ratio"
        )
    members = [_member(member.strip()) for member in names]
    if by_mass:
        amounts = [mass / m.molar_mass for mass, m in zip(amounts, members, strict=True)]
    return Blend(members, [amount / sum(amounts) for amount in amounts])


def _member(name: str) -> Compound:
    try:
        return identify(name)
    except UnknownCompoundError as error:
        raise UnknownCompoundError(f"for its member “{name}”, {error}") from None
