"""How far the Gibbs energy rises above a chord: the depth of a gap."""

import math

import numpy as np
from numpy.typing import ArrayLike

from tieline.arrays import Array, Indices
from tieline.compiled import cube, inline, inner, integers, kernel, vector
from tieline.models import nrtl
from tieline.models.mixture import NRTL, Mixture, excess, gibbs
from tieline.models.table import LAYERS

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


def humps(mixture: Mixture, chords: ArrayLike) -> Array:
    """The greatest height of g above each of the `chords[chord, end, component]`."""
    ends = np.array(chords, dtype=float, order="C")
    found = np.empty(len(ends))
    _fill_humps(mixture, ends, found)
    return found


@kernel
def _fill_humps(mixture: Mixture, chords: Array, found: Array) -> None:
    for c in range(len(chords)):
        found[c] = _hump(mixture, chords[c, 0], chords[c, 1])


@inner
def _hump(mixture: Mixture, one: Array, other: Array) -> float:
    share, highest, stride = 0.5, height(mixture, one, other, 0.5), 0.25
    if highest > PLAINLY_DEEP:
        return highest
    for _ in range(4):
        centre = share
        for side in range(-1, 2, 2):
            value = height(mixture, one, other, centre + side * stride)
            if value > highest:
                highest, share = value, centre + side * stride
        stride /= 2
    return highest


@inner
def _fill_pair(mixture: Mixture, i: int, j: int, edge: Array, energies: Array) -> None:
    x, own = vector(mixture.table.shape[1]), cube(LAYERS, 2, 2)
    for p in range(len(energies)):
        energies[p] = edge[2, p]
    if mixture.kind == NRTL:
        for layer in range(LAYERS):
            own[layer, 0, 1] = mixture.table[layer, i, j]
            own[layer, 1, 0] = mixture.table[layer, j, i]
        nrtl.add_excess(own, edge[:2], energies)
        return
    for k in range(len(x)):
        x[k] = 0.0
    for p in range(len(energies)):
        x[i], x[j] = edge[0, p], edge[1, p]
        energies[p] += excess(mixture, x)


@kernel
def binary_gaps(
    mixture: Mixture, i: int, j: int, edge: Array, energies: Array, gaps: Indices, depths: Array
) -> int:
    """Count the gaps of the pair i, j by the lower convex hull of g over an `edge_table`.

    Fills `energies`, and for each gap its depth and the points (start, deepest, end).
    """
    hull, corners, x = integers(1, len(energies))[0], 0, edge[0]
    _fill_pair(mixture, i, j, edge, energies)
    for p in range(len(energies)):
        while corners > 1:
            start, last = hull[corners - 2], hull[corners - 1]
            above = (energies[last] - energies[start]) * (x[p] - x[start])
            if above <= (energies[p] - energies[start]) * (x[last] - x[start]):
                break
            corners -= 1
        hull[corners] = p
        corners += 1

    count = 0
    for corner in range(1, corners):
        start, end = hull[corner - 1], hull[corner]
        if end > start + 1 and count < len(depths):
            depths[count], gaps[count, 0], gaps[count, 2] = -math.inf, start, end
            for p in range(start + 1, end):
                depth = rise(edge, energies, start, p, end)
                if depth > depths[count]:
                    depths[count], gaps[count, 1] = depth, p
            count += 1
    return count


@inline
def rise(edge: Array, energies: Array, start: int, middle: int, end: int) -> float:
    """`height` for three points of a binary lattice."""
    share = (edge[0, middle] - edge[0, start]) / (edge[0, end] - edge[0, start])
    return float(energies[middle] - (1 - share) * energies[start] - share * energies[end])
