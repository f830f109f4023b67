"""UNIQUAC's r and q by name, as sums over the compound's UNIFAC groups."""

from collections.abc import Sequence
from dataclasses import replace

from tieline.errors import InputError
from tieline.intake.lookup.blends import Blend, identify_component
from tieline.intake.lookup.compounds import Compound, UnknownCompoundError
from tieline.intake.lookup.groups import stored_groups
from tieline.intake.lookup.subgroups import subgroups
from tieline.measurements import Component

ETHANOL = "64-17-5"
ETHANOL_NOTE = (
    " Many tables give ethanol r = 2.11 and q = 1.97 instead; `# r:` and `# q:` set them."
)


def with_uniquac_sizes(components: Sequence[Component]) -> tuple[tuple[Component, ...], list[str]]:
    """The components with every missing r and q filled in, and a note for each match."""
    completed, notes = [], []
    for component in components:
        if component.r is None or component.q is None:
            try:
                compound = identify_component(component)
                r, q = group_sums(compound)
            except UnknownCompoundError as error:
                raise InputError(
                    f"UNIQUAC needs r and q of “{component.name}”, but {error}. Add the lines "
                    f"`# r:` and `# q:`, each with {len(components)} values in column order, "
                    "separated by semicolons (? for one to be looked up)"
                ) from error
            found = {"r": r, "q": q}
            filled = [f"{key} = {found[key]:g}" for key in found if getattr(component, key) is None]
            notes.append(
                f"{component.name} → {compound}: {' and '.join(filled)} from UNIFAC groups."
                + (ETHANOL_NOTE if compound.cas == ETHANOL else "")
            )
            component = replace(component, r=component.r or r, q=component.q or q, cas=compound.cas)
        completed.append(component)
    return tuple(completed), notes


def group_sums(compound: Compound | Blend) -> tuple[float, float]:
    if isinstance(compound, Blend):
        volumes, areas = zip(*map(group_sums, compound.members), strict=True)
        return round(compound.mean(volumes), 4), round(compound.mean(areas), 4)
    if compound.cas is None:
        raise UnknownCompoundError("a formula says neither which isomer is meant nor its groups")
    groups = stored_groups(compound)[0]
    if not groups:
        raise UnknownCompoundError(f"no UNIFAC groups are known for {compound}")
    table = subgroups("original")
    r = sum(count * table[k].volume for k, count in groups.items())
    q = sum(count * table[k].area for k, count in groups.items())
    return round(r, 4), round(q, 4)
