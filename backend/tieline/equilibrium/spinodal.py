"""A ternary's spinodal: the contour on which the Gibbs energy's lowest curvature is zero."""

import itertools
from collections import defaultdict
from functools import cache

import numpy as np

from tieline.arrays import Array, Indices
from tieline.equilibrium.binodal import mark_concave
from tieline.models.mixture import Mixture

STEPS = 120
HALVINGS = 20

# The two grid points between which the curvature changes sign, the concave one first.
Crossing = tuple[int, int]


def spinodal(mixture: Mixture) -> list[Array]:
    """Paths of compositions. Each runs from edge to edge of the triangle, or is closed."""
    points, cells = _grid()
    concave = _is_concave(mixture, points)
    links: dict[Crossing, list[Crossing]] = defaultdict(list)
    for cell in cells[concave[cells].sum(axis=1) % 3 > 0].tolist():
        one, other = (
            (p, q) for p, q in itertools.permutations(cell, 2) if concave[p] and not concave[q]
        )
        links[one].append(other)
        links[other].append(one)
    paths = []
    for start in sorted(links, key=lambda crossing: len(links[crossing])):  # loose ends first
        path = [start]
        while links[path[-1]]:
            path.append(links[path[-1]].pop())
            links[path[-1]].remove(path[-2])
        if len(path) > 1:
            inside, outside = points[np.array(path).T]
            paths.append(_bisect(mixture, inside, outside))
    return paths


def _is_concave(mixture: Mixture, points: Array) -> np.typing.NDArray[np.bool_]:
    curvature = np.empty(len(points))
    mark_concave(mixture, np.ascontiguousarray(points.T), curvature)
    return curvature < 0


def _bisect(mixture: Mixture, inside: Array, outside: Array) -> Array:
    for _ in range(HALVINGS):
        middle = (inside + outside) / 2
        concave = _is_concave(mixture, middle)[:, None]
        inside, outside = np.where(concave, middle, inside), np.where(concave, outside, middle)
    return (inside + outside) / 2


@cache
def _grid() -> tuple[Array, Indices]:
    """Compositions, crowded towards the edges, and the corners of the triangles between them."""
    nodes = [(i, j) for i in range(STEPS + 1) for j in range(STEPS + 1 - i)]
    index = {node: p for p, node in enumerate(nodes)}
    cells = [
        (index[corner], index[i + 1, j], index[i, j + 1])
        for i, j in nodes
        for corner in ((i, j), (i + 1, j + 1))
        if i + j < STEPS and corner in index
    ]
    points = np.sin(np.pi / 2 / STEPS * np.array([(i, j, STEPS - i - j) for i, j in nodes])) ** 2
    return points / points.sum(axis=1, keepdims=True), np.array(cells)
