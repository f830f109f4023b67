"""Molar masses by name."""

from collections.abc import Sequence
from dataclasses import replace

from tieline.errors import InputError
from tieline.intake.lookup.blends import identify_component
from tieline.intake.lookup.compounds import UnknownCompoundError
from tieline.measurements import Component


def with_molar_masses(components: Sequence[Component]) -> tuple[tuple[Component, ...], list[str]]:
    """The components with every missing molar mass filled in, and a note for each match."""
    completed, notes = [], []
    for component in components:
        if component.molar_mass is None:
            try:
                compound = identify_component(component)
            except UnknownCompoundError as error:
                raise InputError(
                    f"the molar mass of “{component.name}” is needed, but {error}. Add the line "
                    f"`# molar_mass:` with {len(components)} values in g/mol, in column order, "
                    "separated by semicolons (? for one to be looked up); or, on the import page, "
                    "enter the molar mass or a formula"
                ) from None
            cas = component.cas or compound.cas
            component = replace(component, molar_mass=compound.molar_mass, cas=cas)
            notes.append(f"{component.name} → {compound}: {compound.molar_mass:.3f} g/mol.")
        completed.append(component)
    return tuple(completed), notes
