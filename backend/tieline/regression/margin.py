"""How near a sound ternary diagram comes to having a third liquid.

Where a stretch of the binodal lies almost in one tangent plane, its two ends and the opposite
phase are almost three coexisting liquids. Rounded parameters, or a check on a grid, can tip it.
"""

import itertools

import numpy as np

from tieline.equilibrium.chords import humps
from tieline.equilibrium.diagram import PhaseDiagram
from tieline.equilibrium.split import TRACE
from tieline.models.mixture import Mixture, ln_gammas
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
    triangles = []
    for lines in diagram.branches:
        ln_gamma = ln_gammas(mixture, lines.reshape(-1, 3)).reshape(lines.shape)
        energies = (x_ln_x(lines) + lines * ln_gamma).sum(axis=2)
        planes = np.log(np.maximum(lines[:, 0], TRACE)) + ln_gamma[:, 0]
        apart = np.abs(lines[:, 0] - lines[:, 1]).max(axis=1) > SHORTEST_TIE_LINE
        for side, flatness in itertools.product(range(2), FLATNESSES):
            flat = energies[:, side] - planes @ lines[:, side].T < flatness
            rows = np.flatnonzero(apart & (flat.sum(axis=1) > SHORTEST_STRETCH))
            first, last = flat[rows].argmax(axis=1), -1 - flat[rows, ::-1].argmax(axis=1)
            corners = lines[first, side], lines[last, side], lines[rows, 1 - side]
            triangles += list(np.stack(corners, axis=1))
    sides = np.reshape(triangles, (-1, 3, 3))[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2, 3)
    return float(humps(mixture, sides).reshape(-1, 3).min(axis=1).max(initial=0.0))
