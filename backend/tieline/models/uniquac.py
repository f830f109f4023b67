"""UNIQUAC with z = 10 and τ = exp(m):

g^E/RT = Σ_i x_i [ln(φ_i/x_i) + 5 q_i ln(θ_i/φ_i) − q′_i ln Σ_j θ′_j τ_ji]

Abrams and Prausnitz, AIChE J. 21 (1975) 116, doi:10.1002/aic.690210115; q′, which a fit leaves
equal to q, is from Anderson and Prausnitz, Ind. Eng. Chem. Process Des. Dev. 17 (1978) 552.
"""

import math

from tieline.arrays import Array
from tieline.compiled import inline, inner, vector
from tieline.models.table import FACTOR, SHAPE, M

R, Q = 0, 1
HALF_COORDINATION = 5.0


@inner
def prepare(table: Array) -> None:
    for i in range(table.shape[1]):
        for j in range(table.shape[1]):
            table[FACTOR, i, j] = 1.0 if i == j else math.exp(table[M, i, j])


@inline
def _contact(table: Array, i: int) -> float:
    """q′_i."""
    contact: float = table[SHAPE, Q, i] + table[M, i, i]
    return contact


@inner
def _surroundings(
    table: Array, x: Array, theta: Array, around: Array
) -> tuple[float, float, float]:
    """Fill θ′ and around_i = Σ_j θ′_j τ_ji; return the mean r, q and q′."""
    volume = area = contact = 0.0
    for i in range(len(x)):
        volume += x[i] * table[SHAPE, R, i]
        area += x[i] * table[SHAPE, Q, i]
        contact += x[i] * _contact(table, i)
        around[i] = 0.0
    for j in range(len(x)):
        theta[j] = x[j] * _contact(table, j) / contact
        for i in range(len(x)):
            around[i] += theta[j] * table[FACTOR, j, i]
    return volume, area, contact


@inner
def excess(table: Array, x: Array) -> float:
    theta, around = vector(len(x)), vector(len(x))
    volume, area, _ = _surroundings(table, x, theta, around)
    total = 0.0
    for i in range(len(x)):
        q, bulk = table[SHAPE, Q, i], table[SHAPE, R, i] / volume
        flatness = q / (area * bulk)
        total += x[i] * (math.log(bulk) + q * math.log(flatness**5 / around[i]))
        if table[M, i, i] != 0:
            total -= x[i] * table[M, i, i] * math.log(around[i])
    return total


@inner
def activity(table: Array, x: Array, ln_gamma: Array, jacobian: Array) -> None:
    size = len(x)
    theta, around, bulk, roundness = vector(size), vector(size), vector(size), vector(size)
    volume, area, contact = _surroundings(table, x, theta, around)
    for i in range(size):
        around[i] = 1 / around[i]
        bulk[i] = table[SHAPE, R, i] / volume
        roundness[i] = bulk[i] * area / table[SHAPE, Q, i]
    for i in range(size):
        q, q_prime = table[SHAPE, Q, i], _contact(table, i)
        per_area = math.log(around[i] / roundness[i] ** 5) - HALF_COORDINATION * (1 - roundness[i])
        per_contact = 1.0
        for j in range(size):
            per_contact -= theta[j] * table[FACTOR, i, j] * around[j]
        ln_gamma[i] = 1 - bulk[i] + math.log(bulk[i]) + q * per_area + q_prime * per_contact
        if q_prime != q:
            ln_gamma[i] += (q_prime - q) * math.log(around[i])
        for k in range(i + 1):
            residual = 1 - table[FACTOR, k, i] * around[i] - table[FACTOR, i, k] * around[k]
            for j in range(size):
                residual += theta[j] * table[FACTOR, i, j] * table[FACTOR, k, j] * around[j] ** 2
            shape = HALF_COORDINATION * (1 - roundness[i]) * (1 - roundness[k])
            total = (1 - bulk[i]) * (1 - bulk[k]) - q * table[SHAPE, Q, k] / area * shape
            total += q_prime * _contact(table, k) / contact * residual
            jacobian[i, k] = jacobian[k, i] = total


@inner
def coefficient_slopes(table: Array, x: Array, slopes: Array) -> None:
    size = len(x)
    theta, around = vector(size), vector(size)
    _surroundings(table, x, theta, around)
    for k in range(size):
        for j in range(size):
            row, reach = k * size + j, table[FACTOR, k, j] / around[j]
            local = theta[k] * reach * theta[j] / around[j]
            for i in range(size):
                slopes[row, i] = _contact(table, i) * table[FACTOR, i, j] * local
            slopes[row, j] -= _contact(table, j) * theta[k] * reach
            slopes[row, k] -= _contact(table, k) * theta[j] * reach
