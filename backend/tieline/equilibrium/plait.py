"""The plait point: where a ternary's two liquids become one."""

from collections.abc import Callable

import numpy as np

from tieline.arrays import Array
from tieline.models.mixture import Mixture, ln_gamma_and_jacobian

DIFFERENCE_STEP = 1e-5
LONGEST_STEP = 0.2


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

    point = composition(_root(lambda by: critical_conditions(mixture, composition(by), along)))
    # Where two plait points are about to merge the conditions are singular; the middle is as good.
    return point if np.abs(np.sqrt(point) - np.sqrt(middle)).max() < np.abs(along).max() else middle


def _root(conditions: Callable[[Array], Array]) -> Array:
    """Newton's method from the origin, which is close; SciPy's takes half a second to import."""
    point = np.zeros(2)
    for _ in range(20):
        here = conditions(point)
        slopes = [conditions(point + step) - here for step in DIFFERENCE_STEP * np.eye(2)]
        step = DIFFERENCE_STEP * np.linalg.lstsq(np.transpose(slopes), -here)[0]
        length = np.abs(step).max()
        point += step * LONGEST_STEP / max(length, LONGEST_STEP)
        if length < 1e-6:
            break
    return point
