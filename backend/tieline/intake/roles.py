"""Which component is the solute, which carries it in the feed, and which extracts it."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.intake.lookup.compounds import UnknownCompoundError, identify
from tieline.intake.orientation import swapped_rows, usual_contrast
from tieline.measurements import Component, Measurements, RoleNames
from tieline.models.parameters import ComponentReference, component_index

# A series of tie lines starts near the edge without solute. A component counts as starting there
# if its leanest tie line has at most this much more of it than any other's has of that one.
NEAR_THE_EDGE = 0.15
UNDETECTED = 1e-4
_IONIC = re.compile(
    r"\[.+\] ?\[|(ol|in|on|-)ium\b|imide$|\b(ionic|il|des|eutectic|choline)\b", re.IGNORECASE
)
_FUEL = re.compile(r"\b(oils?|\w*diesel|gasoline|kerosene|naphtha|fuel)\b", re.IGNORECASE)
# Those of aromatics and biodiesel plants: sulfolane, the glycols, glycerol, DMSO, DMF, NMP and
# N-formylmorpholine.
_POLAR_SOLVENTS = {
    *("126-33-0", "107-21-1", "111-46-6", "112-27-6", "112-60-7", "57-55-6"),
    *("56-81-5", "67-68-5", "68-12-2", "872-50-4", "4394-85-8"),
}


class Roles(NamedTuple):
    """Components and phases count from 0. `extract` is the phase that is richer in solvent."""

    solute: int
    carrier: int
    solvent: int
    extract: int

    @property
    def raffinate(self) -> int:
        return 1 - self.extract

    def named(self, names: Sequence[str]) -> RoleNames:
        return RoleNames(names[self.solute], names[self.carrier], names[self.solvent])


def roles_of(
    measurements: Measurements, solute: int | None = None, solvent: int | None = None
) -> Roles | None:
    """None for a binary. The arguments outrank the user's choice, which outranks the guess.

    A chosen component that is no longer there, as after blending, leaves its role to the guess.
    """
    names = measurements.names
    if len(names) < 3:
        return None
    taken = {role: k for role, k in (("solute", solute), ("solvent", solvent)) if k is not None}
    for role, name in vars(measurements.roles).items() if measurements.roles else ():
        if role not in taken and name in names and names.index(name) not in taken.values():
            taken[role] = names.index(name)

    def free() -> list[int]:
        return [k for k in range(len(names)) if k not in taken.values()]

    contrast = usual_contrast(measurements.compositions)
    if "solute" not in taken:
        taken["solute"] = _likely_solute(measurements, contrast, free())
    if not {"carrier", "solvent"} & taken.keys():
        ends = min(free(), key=lambda k: contrast[k]), max(free()[::-1], key=lambda k: contrast[k])
        taken["solvent"] = max(ends, key=lambda k: (_as_solvent(measurements.components[k]), k))
    for role, other in (("carrier", "solvent"), ("solvent", "carrier")):
        if role not in taken:
            taken[role] = min(free(), key=lambda k: contrast[k] * contrast[taken[other]])
    return Roles(**taken, extract=int(contrast[taken["solvent"]] < contrast[taken["carrier"]]))


def checked_roles(
    measurements: Measurements,
    solute: ComponentReference,
    carrier: ComponentReference,
    solvent: ComponentReference,
) -> RoleNames:
    """A user's choice, by names or numbers from 1. Raises InputError unless it can be meant."""
    names = measurements.names
    if len(names) < 3:
        raise InputError("solute: a binary has no solute")
    given = {"solute": solute, "carrier": carrier, "solvent": solvent}
    places = [component_index(names, reference, role) for role, reference in given.items()]
    if len(set(places)) < 3:
        raise InputError("the solute, the carrier and the solvent must be three components")
    chosen = RoleNames(*(names[k] for k in places))
    if usual_contrast(measurements.compositions)[places[1:]].prod() > 0:
        raise InputError(
            f"{chosen.carrier} and {chosen.solvent} gather in the same liquid, so one cannot "
            "extract from the other; choose a carrier and a solvent that separate"
        )
    return chosen


def _likely_solute(measurements: Measurements, contrast: Array, candidates: list[int]) -> int:
    """Of the components that the tie lines start without, the one that is shared most evenly."""

    def leaves_two_liquids(k: int) -> bool:
        others = np.delete(contrast, k)
        return bool(others.min() < 0 < others.max())

    candidates = [*filter(leaves_two_liquids, candidates)] or candidates
    candidates = [k for k in candidates if not _IONIC.search(measurements.names[k])] or candidates
    measured = measurements.compositions
    leanest = measured.max(axis=1).min(axis=0)
    edge = leanest[candidates].min() + NEAR_THE_EDGE
    rows, first = np.arange(len(measured)), swapped_rows(measured)
    one, other = (measured[rows, phase].mean(axis=0) + UNDETECTED for phase in (first, 1 - first))
    unevenness = np.abs(np.log(one / other))
    return min((k for k in candidates if leanest[k] <= edge), key=lambda k: unevenness[k])


@lru_cache(maxsize=1024)
def _as_solvent(component: Component) -> int:
    """Tie lines cannot tell which way an extraction runs, so custom ranks the two liquids."""
    if _IONIC.search(component.name):
        return 2
    if _FUEL.search(component.name):
        return -3
    try:
        compound = identify(component.cas or component.name)
    except UnknownCompoundError:
        return 0
    if compound.formula == "H2O":
        return -2
    return (
        -1 if re.fullmatch(r"C\d*H\d+", compound.formula) else int(compound.cas in _POLAR_SOLVENTS)
    )
