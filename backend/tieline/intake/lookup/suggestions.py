"""All that is known of a name, for the user to confirm or override."""

from dataclasses import dataclass
from functools import lru_cache

from tieline.intake.lookup.blends import identify_substance
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.intake.lookup.uniquac_sizes import ETHANOL, group_sums


@dataclass(frozen=True)
class Suggestion:
    """`match` is empty if the name is unknown. `remark` says what is missing or doubtful."""

    match: str = ""
    cas: str | None = None
    molar_mass: float | None = None
    r: float | None = None
    q: float | None = None
    remark: str = ""


@lru_cache(maxsize=256)
def suggest(name: str) -> Suggestion:
    """Never raises: an unknown compound does not stand in the way of a fit of mole fractions."""
    try:
        substance = identify_substance(name)
    except UnknownCompoundError as error:
        return Suggestion(remark=f"Not identified: {error}.")
    identity = str(substance), substance.cas, substance.molar_mass
    try:
        r, q = group_sums(substance)
    except UnknownCompoundError:
        return Suggestion(*identity, remark="Its r and q are not known; only UNIQUAC needs them.")
    remark = "Many tables give r = 2.11 and q = 1.97." if substance.cas == ETHANOL else ""
    return Suggestion(*identity, r, q, remark)
