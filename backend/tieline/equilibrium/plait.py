"""The plait point: where a ternary's two liquids become one."""

import numpy as np
import scipy.optimize

from tieline.arrays import Array
from tieline.models.mixture import Mixture, ln_gamma_and_jacobian

DIFFERENCE_STEP = 1e-5


def critical_conditions(mixture: Mixture, x: Array, along: Array) -> Array:
    """The lowest curvature of g at x, and its slope in that direction: both 0 at a plait point.

    `along` only chooses the sign of the direction.
    """

    def softest(root: Array) -> tuple[float, Array]:
        root = np.abs(root) / np.linalg.norm(root)
        jacobian = ln_gamma_and_jacobian(mixture, root**2)[1]
        values, vectors = np.linalg.eigh(root[:, None] * jacobian * root)
        return 1 + values[0], vectors[:, 0]

    root = np.sqrt(x)
    value, direction = softest(root)
    step = DIFFERENCE_STEP * np.copysign(1, direction @ along) * direction
    slope = (softest(root + step)[0] - softest(root - step)[0]) / (2 * DIFFERENCE_STEP)
    return np.array([value, slope])


def plait_point(mixture: Mixture, short_tie_line: Array) -> Array:
    """The plait point next to a very short tie line."""
    middle: Array = short_tie_line.mean(axis=0)
    along = np.sqrt(short_tie_line[0]) - np.sqrt(short_tie_line[1])

    def composition(change: Array) -> Array:
        x: Array = middle * np.exp(np.clip([*change, 0], -5, 5))
        return x / float(x.sum())

    solution = scipy.optimize.root(
        lambda change: critical_conditions(mixture, composition(change), along),
        np.zeros(2),
        method="hybr",
        options={"eps": 1e-10, "factor": 0.1},  # type: ignore[call-overload]
    )
    point = composition(solution.x)
    # Where two plait points are about to merge the conditions are singular; the middle is as good.
    return point if np.abs(np.sqrt(point) - np.sqrt(middle)).max() < np.abs(along).max() else middle
