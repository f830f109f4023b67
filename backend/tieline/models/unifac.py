"""UNIFAC: UNIQUAC's combinatorial part, and its residual part with groups in place of molecules.

Fredenslund, Jones and Prausnitz, AIChE J. 21 (1975) 1086, doi:10.1002/aic.690210607. The modified
model takes r^¾ in the first term: Weidlich and Gmehling, Ind. Eng. Chem. Res. 26 (1987) 1372.

The groups do not fit a table's usual layers, so it is one run of numbers: their count, a row for
each of r, q, r^power and the pure liquids' residual part, the areas, and Ψ.
"""

import math

import numpy as np

from tieline.arrays import Array
from tieline.compiled import inner, matrix, vector, view

R, Q, R_POWER, PURE = range(4)
HALF_COORDINATION = 5.0


def table_for(r: Array, areas: Array, psi: Array, power: float) -> Array:
    """`areas[i, m]` is the Q of all subgroups of main group m in component i."""
    q, size = areas.sum(axis=1), len(r)
    pure = -(areas * np.log(areas / q[:, None] @ psi)).sum(axis=1)
    run = np.concatenate([[len(psi)], r, q, r**power, pure, areas.ravel(), psi.ravel()])
    return np.pad(run, (0, -len(run) % size**2)).reshape(-1, size, size)


@view
def _parts(table: Array) -> tuple[Array, Array, Array]:
    run, size = table.reshape((table.size,)), table.shape[1]
    groups, start = int(run[0]), 1 + 4 * size
    end = start + size * groups
    psi = run[end : end + groups * groups].reshape((groups, groups))
    return run[1:start].reshape((4, size)), run[start:end].reshape((size, groups)), psi


@inner
def _surroundings(
    table: Array, x: Array, theta: Array, around: Array
) -> tuple[float, float, float]:
    """Fill the groups' θ and around_m = Σ_k θ_k Ψ_km; return the mean r, q and r^power."""
    sizes, areas, psi = _parts(table)
    volume = area = powered = 0.0
    for i in range(len(x)):
        volume += x[i] * sizes[R, i]
        area += x[i] * sizes[Q, i]
        powered += x[i] * sizes[R_POWER, i]
    for m in range(len(psi)):
        theta[m] = around[m] = 0.0
    for k in range(len(psi)):
        for i in range(len(x)):
            theta[k] += x[i] * areas[i, k] / area
        for m in range(len(psi)):
            around[m] += theta[k] * psi[k, m]
    return volume, area, powered


@inner
def excess(table: Array, x: Array) -> float:
    sizes, _, psi = _parts(table)
    theta, around, total = vector(len(psi)), vector(len(psi)), 0.0
    volume, area, powered = _surroundings(table, x, theta, around)
    for m in range(len(psi)):
        total -= area * theta[m] * math.log(around[m])
    for i in range(len(x)):
        roundness = sizes[R, i] / volume * area / sizes[Q, i]
        shape = HALF_COORDINATION * sizes[Q, i] * math.log(roundness)
        total += x[i] * (math.log(sizes[R_POWER, i] / powered) - shape - sizes[PURE, i])
    return total


@inner
def activity(table: Array, x: Array, ln_gamma: Array, jacobian: Array) -> None:
    sizes, areas, psi = _parts(table)
    size, groups = len(x), len(psi)
    theta, around, reach = vector(groups), vector(groups), matrix(size, groups)
    bulk, roundness = vector(size), vector(size)
    volume, area, powered = _surroundings(table, x, theta, around)
    for i in range(size):
        q = sizes[Q, i]
        bulk[i], roundness[i] = sizes[R_POWER, i] / powered, sizes[R, i] / volume * area / q
        shape = HALF_COORDINATION * (1 - roundness[i] + math.log(roundness[i]))
        ln_gamma[i] = 1 - bulk[i] + math.log(bulk[i]) + q * (1 - shape) - sizes[PURE, i]
        for m in range(groups):
            reach[i, m] = 0.0
            for k in range(groups):
                reach[i, m] += areas[i, k] * psi[k, m] / around[m]
            ln_gamma[i] -= areas[i, m] * math.log(around[m]) + theta[m] * reach[i, m]
        for k in range(i + 1):
            shape = HALF_COORDINATION * (1 - roundness[i]) * (1 - roundness[k])
            total = q * sizes[Q, k] * (1 - shape)
            for m in range(groups):
                total += (theta[m] * reach[i, m] - areas[i, m]) * reach[k, m]
                total -= areas[k, m] * reach[i, m]
            jacobian[i, k] = jacobian[k, i] = (1 - bulk[i]) * (1 - bulk[k]) + total / area
