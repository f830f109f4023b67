"""How far the Gibbs energy rises above a chord: the depth of a gap."""

import math

from tieline.arrays import Array, Indices
from tieline.compiled import inner, kernel, vector
from tieline.models.mixture import Mixture, gibbs

# A gap or three-liquid region shallower than this, in RT, is below what tie lines can show.
NEGLIGIBLE_DEPTH = 1e-4
# Above this, a depth need only be known to be large.
PLAINLY_DEEP = 5e-3


@inner
def height(mixture: Mixture, one: Array, other: Array, share: float) -> float:
    """g above the chord, `share` of the way from `one` to `other`."""
    between = vector(len(one))
    for i in range(len(one)):
        between[i] = one[i] + share * (other[i] - one[i])
    chord = (1 - share) * gibbs(mixture, one) + share * gibbs(mixture, other)
    return gibbs(mixture, between) - chord


@kernel
def hump(mixture: Mixture, one: Array, other: Array) -> tuple[float, float]:
    """The greatest height above the chord, and where it is."""
    share, highest, stride = 0.5, height(mixture, one, other, 0.5), 0.25
    if highest > PLAINLY_DEEP:
        return highest, share
    for _ in range(4):
        centre = share
        for side in range(-1, 2, 2):
            value = height(mixture, one, other, centre + side * stride)
            if value > highest:
                highest, share = value, centre + side * stride
        stride /= 2
    return highest, share


@kernel
def binary_gaps(
    mixture: Mixture, i: int, j: int, edge: Array, energies: Array, gaps: Indices, depths: Array
) -> int:
    """Count the gaps of the pair i, j by the lower convex hull of g over the binary lattice `edge`.

    Fills `energies`, and for each gap its depth and the points (start, deepest, end).
    """
    x, hull, corners = vector(mixture.table.shape[1]), vector(len(edge)), 0
    for k in range(len(x)):
        x[k] = 0.0
    for p in range(len(edge)):
        x[i], x[j] = edge[p, 0], edge[p, 1]
        energies[p] = gibbs(mixture, x)
        while corners > 1:
            if rise(edge, energies, int(hull[corners - 2]), int(hull[corners - 1]), p) <= 0:
                break
            corners -= 1
        hull[corners] = p
        corners += 1

    count = 0
    for corner in range(1, corners):
        start, end = int(hull[corner - 1]), int(hull[corner])
        if end > start + 1 and count < len(depths):
            depths[count], gaps[count, 0], gaps[count, 2] = -math.inf, start, end
            for p in range(start + 1, end):
                depth = rise(edge, energies, start, p, end)
                if depth > depths[count]:
                    depths[count], gaps[count, 1] = depth, p
            count += 1
    return count


@inner
def rise(edge: Array, energies: Array, start: int, middle: int, end: int) -> float:
    """`height` for three points of a binary lattice."""
    share = (edge[middle, 0] - edge[start, 0]) / (edge[end, 0] - edge[start, 0])
    return float(energies[middle] - (1 - share) * energies[start] - share * energies[end])
