"""A solvent blend of fixed ratio as one pseudo-component."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tieline.arrays import Array
from tieline.errors import InputError
from tieline.measurements import Component, Measurements
from tieline.models.parameters import ComponentReference, component_index

# A member's share of the blend may differ this much from phase to phase without a warning.
STEADY_SHARE = 0.1
# In a phase with less of the blend, its ratio is mostly rounding.
SUBSTANTIAL = 0.02


def members_of(
    measurements: Measurements, references: Sequence[ComponentReference]
) -> tuple[list[int], Array]:
    """The blend's components, and their mole ratio over all measured phases."""
    names = measurements.names
    members = sorted({component_index(names, reference, "blend") for reference in references})
    if not 2 <= len(members) < len(names) or len(members) < len(references):
        raise InputError("blend: name at least two different components, and leave one out")
    totals = measurements.compositions[:, :, members].sum(axis=(0, 1))
    if not totals.any():
        raise InputError("blend: none of its components is in any tie line")
    return members, totals / totals.sum()


def blended(
    measurements: Measurements, references: Sequence[ComponentReference]
) -> tuple[Measurements, list[str]]:
    """The tie lines with the blend in the place of its first member, and any warning."""
    if not references:
        return measurements, []
    members, shares = members_of(measurements, references)
    parts = [measurements.components[i] for i in members]

    def mean(constant: str) -> float | None:
        values = [getattr(part, constant) for part in parts]
        return None if None in values else float(shares @ values)

    ratio = ":".join(f"{100 * share:.0f}" for share in shares)
    name = f"{' + '.join(part.name for part in parts)} ({ratio} by mole)"
    components, fractions = list(measurements.components), measurements.compositions.copy()
    components[members[0]] = Component(name, mean("molar_mass"), mean("r"), mean("q"))
    own = fractions[:, :, members].reshape(-1, len(members))
    fractions[:, :, members[0]] = own.sum(axis=1).reshape(-1, 2)
    kept = [i for i in range(len(components)) if i not in members[1:]]
    uncertainties = measurements.uncertainties
    if uncertainties is not None:
        uncertainties = uncertainties.copy()
        uncertainties[:, :, members[0]] = np.linalg.norm(uncertainties[:, :, members], axis=2)
        uncertainties = uncertainties[:, :, kept]
    merged = replace(
        measurements,
        components=tuple(components[i] for i in kept),
        compositions=fractions[:, :, kept],
        cloud_points=(),
        feeds=(),
        uncertainties=uncertainties,
    )

    own = own[own.sum(axis=1) > SUBSTANTIAL]
    drift = np.abs(own / own.sum(axis=1, keepdims=True) - shares).max(initial=0)
    if drift <= STEADY_SHARE:
        return merged, []
    return merged, [
        f"The blend {name} does not keep its ratio: in one phase a member's share is "
        f"{100 * drift:.0f} percentage points off. A fit without the blend describes this better."
    ]
