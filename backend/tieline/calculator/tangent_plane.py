"""The tangent-plane distance over all compositions, for a figure."""

from dataclasses import dataclass

import numpy as np

from tieline.arrays import Array
from tieline.calculator.result import EquilibriumResult
from tieline.calculator.system import PhaseSystem
from tieline.equilibrium.lattice import coarse_lattice
from tieline.models.stated import PhaseType
from tieline.models.stated_fluids import describe

REFINEMENT = 8


@dataclass(frozen=True)
class TangentSurface:
    """`points` are fractions of `names`, transformed ones with reactions, and none is negative."""

    names: list[str]
    points: Array
    distances: Array
    types: list[PhaseType]
    transformed: bool


def tangent_surface(result: EquilibriumResult) -> TangentSurface | None:
    """None unless a composition has two or three coordinates. Binaries run in rising order."""
    problem = result.problem
    if len(problem.components) - len(problem.reactions) not in (2, 3):
        return None
    system = PhaseSystem(problem)
    kept = system.stoichiometry.kept
    # Away from a component that the feed lacks, the distance is infinite.
    usable = ~system.absent[kept]
    if usable.sum() < 2:
        return None
    points = coarse_lattice(int(usable.sum()), REFINEMENT).points
    fractions = np.zeros((len(points), len(kept)))
    fractions[:, usable] = points
    moles, distances = system.distances(fractions)
    return TangentSurface(
        [problem.components[i] for i in np.array(kept)[usable]],
        points,
        distances,
        [describe(system.fluid, row / row.sum())[0] for row in moles],
        system.reactive,
    )
