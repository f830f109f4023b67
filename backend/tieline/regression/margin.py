"""How near a sound ternary diagram comes to having a third liquid.

Where a stretch of the binodal lies almost in one tangent plane, its two ends and the opposite
phase are almost three coexisting liquids. Rounded parameters, or a check on a grid, can tip it.
"""

import itertools

import numpy as np

from tieline.arrays import Array
from tieline.equilibrium.chords import hump
from tieline.equilibrium.diagram import PhaseDiagram
from tieline.equilibrium.split import TRACE
from tieline.models.mixture import Mixture, ln_gamma_and_jacobian
from tieline.numerics import x_ln_x
from tieline.regression.kernels.limits import TOLERATED_DEPTH, TOLERATED_FOLD

# Degrees of "almost in one plane", in RT.
FLATNESSES = (1e-5, 2.5e-5, 5e-5)
# Fewer neighbouring tie lines than this, or a shorter one, span no depth to speak of.
SHORTEST_STRETCH, SHORTEST_TIE_LINE = 3, 0.02


def has_margin(mixture: Mixture, diagram: PhaseDiagram) -> bool:
    folded = max(diagram.triangle_depths, default=0) > 2 * TOLERATED_FOLD
    return not folded and near_triangle_depth(mixture, diagram) < TOLERATED_DEPTH


def near_triangle_depth(mixture: Mixture, diagram: PhaseDiagram) -> float:
    """The depth of the deepest three-liquid region that so slight a change in g could open."""
    depths = [0.0]
    for lines in diagram.branches:
        ln_gammas = np.array(
            [[ln_gamma_and_jacobian(mixture, x)[0] for x in line] for line in lines]
        )
        energies = (x_ln_x(lines) + lines * ln_gammas).sum(axis=2)
        planes = np.log(np.maximum(lines[:, 0], TRACE)) + ln_gammas[:, 0]
        for side, flatness in itertools.product(range(2), FLATNESSES):
            flat = energies[:, side] - planes @ lines[:, side].T < flatness
            apart = np.abs(lines[:, 0] - lines[:, 1]).max(axis=1) > SHORTEST_TIE_LINE
            for s in np.flatnonzero(apart & (flat.sum(axis=1) > SHORTEST_STRETCH)):
                first, last = lines[np.flatnonzero(flat[s])[[0, -1]], side]
                depths.append(_depth(mixture, first, last, lines[s, 1 - side]))
    return max(depths)


def _depth(mixture: Mixture, one: Array, two: Array, three: Array) -> float:
    return min(hump(mixture, *side)[0] for side in ((one, two), (two, three), (three, one)))
