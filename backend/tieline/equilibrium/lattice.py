"""Grids of compositions, crowded towards the edges, where solubilities are small."""

import itertools
import math
from functools import cache
from typing import NamedTuple

import numpy as np

from tieline.arrays import Array, Indices
from tieline.compiled import kernel, vector
from tieline.models import nrtl
from tieline.models.mixture import NRTL, Mixture, excess
from tieline.numerics import x_ln_x

# Points in a lattice for the search's penalties, and in one that a verdict rests on.
COARSE = {2: 49, 3: 231}
COARSE_OTHERWISE = 400
FINE = {2: 801, 3: 5000}
FINE_OTHERWISE = 12000


class Lattice(NamedTuple):
    """`neighbours[p]` lists the points next to p, and p itself where the edge leaves none.

    Neighbours differ by about `spacing` in √x. `fractions[i, p]` lie by component, for vector
    instructions. The points come in rows, along which the last component gives way to the one
    before it.
    """

    fractions: Array
    ideal: Array
    neighbours: Indices
    spacing: float

    @property
    def points(self) -> Array:
        return self.fractions.T


def coarse_lattice(components: int, refinement: int = 1) -> Lattice:
    return _lattice(components, refinement * COARSE.get(components, COARSE_OTHERWISE))


def fine_lattice(components: int) -> Lattice:
    return _lattice(components, FINE.get(components, FINE_OTHERWISE))


@cache
def edge_points(steps: int) -> Array:
    """A binary's compositions in rising order, with extra ones down to 1e-6 from either end."""
    half = np.sin(np.pi / 4 * np.linspace(0, 1, steps // 2 + 1)) ** 2
    half = np.concatenate([[0], np.geomspace(1e-6, half[2], 10)[:-1], half[2:]])
    first = np.concatenate([half, 1 - half[-2::-1]])
    return np.column_stack([first, first[::-1]])


@cache
def edge_table(steps: int) -> Array:
    """`edge_points` for kernels: a row for each fraction, and one for the ideal part of g."""
    points = edge_points(steps)
    return np.array([*points.T, x_ln_x(points).sum(axis=1)])


@cache
def _lattice(components: int, most_points: int) -> Lattice:
    steps = 2
    while math.comb(steps + components, components - 1) <= most_points:
        steps += 1
    bars = np.array(list(itertools.combinations(range(steps + components - 1), components - 1)))
    grid = np.diff(bars, prepend=-1, append=steps + components - 1) - 1
    # Python integers where the keys outgrow 64 bits, as they do with very many components.
    whole = np.int64 if (steps + 2) ** components < 2**62 else object
    place = np.array([(steps + 2) ** i for i in reversed(range(components))], dtype=whole)
    keys = grid.astype(whole) @ place  # in rising order
    moves = [gain - loss for gain, loss in itertools.permutations(place, 2)]
    wanted = keys[:, None] + np.array(moves, dtype=whole)
    found = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    neighbours = np.where(keys[found] == wanted, found, np.arange(len(keys))[:, None])
    points = np.sin(np.pi / 2 * grid / steps) ** 2
    points /= points.sum(axis=1, keepdims=True)
    fractions = np.ascontiguousarray(points.T)
    return Lattice(fractions, x_ln_x(points).sum(axis=1), neighbours, math.pi / 2 / steps)


@kernel
def fill_gibbs(mixture: Mixture, lattice: Lattice, energies: Array) -> None:
    x = vector(len(lattice.fractions))
    for p in range(len(energies)):
        energies[p] = lattice.ideal[p]
    if mixture.kind == NRTL:
        nrtl.add_excess(mixture.table, lattice.fractions, energies)
        return
    for p in range(len(energies)):
        for i in range(len(x)):
            x[i] = lattice.fractions[i, p]
        energies[p] += excess(mixture, x)
