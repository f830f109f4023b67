"""A component's UNIFAC groups: stored ones first, then from its structure, or as typed."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import lru_cache

from tieline.errors import InputError
from tieline.intake.lookup.blends import Blend, identify_substance
from tieline.intake.lookup.compounds import Compound, UnknownCompoundError
from tieline.intake.lookup.index import entry
from tieline.intake.lookup.structures import fragmented, inchi_of, plain_groups
from tieline.intake.lookup.subgroups import (
    Groups,
    UnifacVariant,
    for_lle,
    parse_groups,
    subgroups,
)
from tieline.wording import listed

# Groups are blind to it. Other constants are not, so `identify` does not drop it.
STEREO_PREFIX = re.compile(
    r"(?:^|(?<= \+ ))"
    r"(?:(?:\((?:\d*[rsez],? ?)+\)|\((?:[+\-−±]|\.?\+/?-\.?)\)|cis|trans|meso|rac|dl|[dl])-)+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Assignment:
    """Each variant is either in `groups`, or in `missing` with the cause."""

    groups: dict[UnifacVariant, Groups] = field(default_factory=dict)
    missing: dict[UnifacVariant, str] = field(default_factory=dict)
    source: str = ""


@lru_cache(maxsize=1024)
def groups_of(name: str) -> Assignment:
    """Never raises."""
    causes = []
    for spelling in dict.fromkeys([name, STEREO_PREFIX.sub("", name.strip())]):
        try:
            found = identify_substance(spelling)
            return _of_blend(found) if isinstance(found, Blend) else _of_compound(found)
        except UnknownCompoundError as error:
            causes.append(str(error))
    return Assignment(missing={"modified": causes[0], "lle": causes[0]})


@lru_cache(maxsize=256)
def typed_groups(text: str) -> Assignment:
    """From subgroups with their counts, or from a SMILES."""
    text = text.strip()
    if ":" in text:
        return _assignment({}, parse_groups(text), "as typed")
    try:
        stored = entry("groups of SMILES", text)
        if not stored and not plain_groups(text):
            stored = entry("groups of InChI", inchi_of(text))
        found = _of_structure(text, *_counted(stored))
    except UnknownCompoundError as error:
        raise InputError(f"no groups follow from “{text}”, as {error}") from None
    return replace(found, source=f"from the SMILES {text}")


def stored_groups(compound: Compound) -> tuple[Groups, Groups]:
    """DDBST's for original and modified UNIFAC. Either may be empty."""
    return _counted(entry("groups", compound.cas))


def _counted(stored: list[list[tuple[int, int]]] | None) -> tuple[Groups, Groups]:
    """A group that the tables do not describe is of no use."""
    original, modified = map(dict, stored or [[], []])
    return (
        original if original.keys() <= subgroups("original").keys() else {},
        modified if modified.keys() <= subgroups("modified").keys() else {},
    )


def _of_compound(compound: Compound) -> Assignment:
    if not compound.smiles:
        raise UnknownCompoundError("only its formula is known, which does not give its groups")
    try:
        found = _of_structure(compound.smiles, *stored_groups(compound))
    except UnknownCompoundError as error:
        raise UnknownCompoundError(f"no groups are stored for {compound}, and {error}") from None
    return replace(found, source=f"{found.source} {compound}")


def _of_structure(smiles: str, original: Groups, modified: Groups) -> Assignment:
    if modified:
        return _assignment(original, modified, "stored by DDBST for")
    try:
        modified = plain_groups(smiles) or fragmented(smiles)
    except UnknownCompoundError as error:
        if not (lle := for_lle(original, "original")[0]):
            raise
        cause = f"no groups of this model are stored, and {error}"
        return Assignment({"lle": lle}, {"modified": cause}, "stored by DDBST for")
    return _assignment(original, modified, "from the structure of")


def _assignment(original: Groups, modified: Groups, source: str) -> Assignment:
    lle, lacking = for_lle(original, "original") if original else for_lle(modified, "modified")
    if lacking:
        cause = f"this model has no group {listed(lacking)}"
        return Assignment({"modified": modified}, {"lle": cause}, source)
    return Assignment({"modified": modified, "lle": lle}, {}, source)


def _of_blend(blend: Blend) -> Assignment:
    members, mean = [*map(_of_compound, blend.members)], Assignment(source=f"the mean of {blend}")
    variant: UnifacVariant
    for variant in ("modified", "lle"):
        counts = defaultdict[int, float](float)
        for compound, member, share in zip(blend.members, members, blend.shares, strict=True):
            if variant in member.missing:
                mean.missing[variant] = f"for its member {compound.name}, {member.missing[variant]}"
            for k, count in member.groups.get(variant, {}).items():
                counts[k] += share * count
        if variant not in mean.missing:
            mean.groups[variant] = dict(counts)
    return mean
