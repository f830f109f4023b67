"""NRTL: g^E/RT = Σ_j x_j Σ_k x_k τ_kj G_kj / Σ_k x_k G_kj, with τ = m and G = exp(−α τ).

Renon and Prausnitz, AIChE J. 14 (1968) 135, doi:10.1002/aic.690140124.
"""

import math

from tieline.arrays import Array
from tieline.compiled import inline, inner, vector, wide
from tieline.models.table import FACTOR, SHAPE, M


@inner
def prepare(table: Array) -> None:
    for i in range(table.shape[1]):
        for j in range(table.shape[1]):
            table[FACTOR, i, j] = math.exp(-table[SHAPE, i, j] * table[M, i, j])


@inline
def _column(table: Array, x: Array, j: int) -> tuple[float, float]:
    """Around a molecule j: the mean τ_kj, and 1 / Σ_k x_k G_kj."""
    weights = weighted = 0.0
    for k in range(len(x)):
        weight = x[k] * table[FACTOR, k, j]
        weights += weight
        weighted += weight * table[M, k, j]
    inverse = 1 / weights
    return weighted * inverse, inverse


@inline
def excess(table: Array, x: Array) -> float:
    total = 0.0
    for j in range(len(x)):
        total += x[j] * _column(table, x, j)[0]
    return total


@wide
def add_excess(table: Array, fractions: Array, energies: Array) -> None:
    """Add `excess` for each column of `fractions`."""
    count = len(energies)
    weights, weighted = vector(count), vector(count)
    for j in range(len(fractions)):
        for p in range(count):
            weights[p], weighted[p] = fractions[j, p], 0.0
        for k in range(len(fractions)):
            factor, tau = table[FACTOR, k, j], table[M, k, j]
            for p in range(count if k != j else 0):
                weight = fractions[k, p] * factor
                weights[p] += weight
                weighted[p] += weight * tau
        for p in range(count):
            energies[p] += fractions[j, p] * weighted[p] / weights[p]


@inline
def activity(table: Array, x: Array, ln_gamma: Array, jacobian: Array, work: Array) -> None:
    """`work` is scratch, with one row more than the `jacobian`."""
    size = len(x)
    pull, share = work, work[size]  # pull[i, j] = ∂(mean τ around j)/∂x_i
    for j in range(size):
        mean, inverse = _column(table, x, j)
        ln_gamma[j], share[j] = mean, x[j] * inverse
        for i in range(size):
            pull[i, j] = table[FACTOR, i, j] * (table[M, i, j] - mean) * inverse
    for i in range(size):
        for j in range(size):
            ln_gamma[i] += x[j] * pull[i, j]
        for k in range(i + 1):
            total = pull[i, k] + pull[k, i]
            for j in range(size):
                total -= share[j] * (
                    table[FACTOR, i, j] * pull[k, j] + table[FACTOR, k, j] * pull[i, j]
                )
            jacobian[i, k] = jacobian[k, i] = total


@inline
def coefficient_slopes(table: Array, x: Array, layers: int, slopes: Array) -> None:
    size = len(x)
    for j in range(size):
        mean, inverse = _column(table, x, j)
        share = x[j] * inverse
        for k in range(size):
            if k == j:
                continue
            tau, weight = table[M, k, j], table[FACTOR, k, j]
            for layer in range(layers):
                weight_slope = -weight * (table[SHAPE, k, j] if layer == M else tau)
                lift = (tau - mean) * weight_slope + (weight if layer == M else 0.0)
                mean_slope, spread = x[k] * lift * inverse, x[k] * weight_slope * inverse
                row = (layer * size + k) * size + j
                for i in range(size):
                    change = mean_slope + (table[M, i, j] - mean) * spread
                    slopes[row, i] = -share * table[FACTOR, i, j] * change
                slopes[row, j] += mean_slope
                slopes[row, k] += share * lift
